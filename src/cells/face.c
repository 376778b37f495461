#include "cells/face.h"

/* A face with more is not tried for a junction. */
enum { MOST_AT_JUNCTION = 8 };

/* The share of the tolerance that a line may be off at three places along it. Between them a
 * border that bends once is off by under twice as much. The rest is for the inside of a face, and
 * for following the line in longitude and latitude. */
#define SAMPLED_SHARE 0.25

/* A bit for the side that the spoke lies along, or 0. */
static unsigned side_along(const pn_spoke *spoke) {
    return spoke->end_post && spoke->end_post != spoke->post
               ? spoke->post->sides & spoke->end_post->sides
               : 0;
}

/* A spoke may lie along a side only if no post is between its ends. */
static bool add_spoke(const pn_face *face, pn_face_work *work, pn_spoke spoke) {
    PN_SCRATCH_PUSH(work->spokes, spoke);
    unsigned side = side_along(&spoke);
    const pn_post *first = spoke.post < spoke.end_post ? spoke.post : spoke.end_post;
    const pn_post *last = spoke.post < spoke.end_post ? spoke.end_post : spoke.post;
    /* The list starts at the first corner, which is also the end of the last side. */
    return !side || (side == 4 && first->sides == 5 ? last == face->posts + face->post_count - 1
                                                    : last == first + 1);
}

/* ---- Lengths ---- */

static pn_ending shortest(const pn_face *face, pn_vector point, uint32_t site) {
    pn_ending best = {.length = INFINITY};
    for (size_t i = 0; i < face->beam_count; i++) {
        const pn_beam *beam = pn_face_beam(face, i);
        if (beam->site == site || beam->site == PN_NONE) {
            pn_ending by = pn_beam_reach(face->generators, beam, point);
            bool is_own =
                beam->site == site || pn_generator_at(face->generators, by.generator)->site == site;
            best = is_own && by.length < best.length ? by : best;
        }
    }
    return best;
}

/* The border at a post is where the length from one site equals that from another, or a level. */
typedef struct {
    uint32_t sites[2]; /* the second is PN_NONE for a level */
    double level;
} equation;

static equation equation_at(const pn_face *face, const pn_post *post) {
    pn_zone first = post->before < post->after ? post->before : post->after;
    pn_zone second = post->before < post->after ? post->after : post->before;
    if (second == PN_UNREACHED || pn_zone_site(first) == pn_zone_site(second)) {
        return (equation){{pn_zone_site(first), PN_NONE},
                          pn_band_top(face->bands, pn_zone_band(first))};
    }
    return (equation){{pn_zone_site(first), pn_zone_site(second)}, 0};
}

/* The difference of its two sides, and if need be its gradient. NaN if a site has no beam. */
static double imbalance(const pn_face *face, const equation *border, pn_vector point,
                        pn_vector *gradient) {
    pn_vector up = pn_upward(&face->generators->space, point);
    double value = -border->level;
    for (int i = 0; i < 2 && border->sites[i] != PN_NONE; i++) {
        pn_ending by = shortest(face, point, border->sites[i]);
        if (!by.bend) {
            return NAN;
        }
        value += i ? -by.length : by.length;
        if (gradient) {
            pn_vector way = pn_vector_minus(point, *by.bend);
            way = pn_vector_unit(pn_vector_along(way, up, -pn_vector_dot(way, up)));
            *gradient = i ? pn_vector_minus(*gradient, way) : way;
        }
    }
    return value;
}

/* Along a shortest path, another site only gains on the path's own. So between a line and the true
 * border, the error is greatest on the line. Where cells are thin a point may be beyond several
 * borders, whose errors then add up. */
static double error_of(const pn_face *face, const pn_face_work *work, double enough) {
    static const double shares[] = {0.5, 0.2, 0.8};
    double of_sites = 0;
    double of_levels = 0;
    for (size_t i = 0; i < work->spokes.count && of_sites + of_levels <= enough; i++) {
        const pn_spoke *spoke = &work->spokes.items[i];
        equation border = equation_at(face, spoke->post);
        pn_stride stride = {{spoke->post->station.at, spoke->end.at}, 0};
        double worst = 0;
        for (size_t j = 0; j < 3 && worst <= enough; j++) {
            pn_vector point = pn_stride_at(&face->generators->space, &stride, shares[j]);
            double error = fabs(imbalance(face, &border, point, NULL));
            /* A zone without a beam only ties with its neighbour, on the side itself. */
            worst = !isnan(error) ? pn_max(worst, error) : side_along(spoke) ? worst : INFINITY;
        }
        of_sites += border.sites[1] == PN_NONE ? 0 : worst;
        of_levels = border.sites[1] == PN_NONE ? pn_max(of_levels, worst) : of_levels;
    }
    return of_sites + of_levels;
}

/* ---- What the sides do not show ---- */

/* NULL unless the beam is that of a site in the face. */
static const pn_generator *site_within(const pn_face *face, const pn_beam *beam) {
    const pn_generator *own = pn_generator_at(face->generators, beam->funnel.apex);
    return beam->slot == PN_NONE && own->depth == 0 &&
                   pn_depth_in(face, own->ray.start) >= -face->bands->grain
               ? own
               : NULL;
}

/* Whether each site in the face has its first band on the sides. */
static bool shows_sites(const pn_face *face) {
    for (size_t i = 0; i < face->beam_count; i++) {
        const pn_generator *site = site_within(face, pn_face_beam(face, i));
        bool shows = !site || face->first_zone == pn_zone_of(site->site, 0);
        for (size_t j = 0; !shows && j < face->post_count; j++) {
            shows = face->posts[j].after == pn_zone_of(site->site, 0);
        }
        if (!shows) {
            return false;
        }
    }
    return true;
}

/* Whether each lies within that band as it is drawn. */
static bool keeps_sites(const pn_face *face, const pn_face_work *work) {
    for (size_t i = 0; i < face->beam_count; i++) {
        const pn_generator *site = site_within(face, pn_face_beam(face, i));
        for (size_t j = 0; site && j < work->spokes.count; j++) {
            const pn_post *post = work->spokes.items[j].post;
            pn_zone zone = pn_zone_of(site->site, 0);
            int side = (post->before == zone) - (post->after == zone);
            pn_vector step = pn_vector_minus(work->spokes.items[j].end.at, post->station.at);
            if (side == 0 || pn_vector_norm(step) == 0) {
                continue;
            }
            pn_ray ray = pn_ray_along(&face->generators->space, post->station.at, step);
            if (side * pn_left_of(&ray, site->ray.start) <= face->bands->grain) {
                return false;
            }
        }
    }
    return true;
}

/* Whether all the paths in the face have a way in common. The length then rises that way. */
static bool has_one_way(const pn_face *face) {
    const pn_space *space = &face->generators->space;
    pn_vector up = pn_upward(space, face->corners[0].at);
    pn_vector mean = {0, 0, 0};
    for (int round = 0; round < 2; round++) {
        for (size_t i = 0; i < 9 * (face->beam_count - face->hidden_count); i++) {
            pn_bundle funnel = pn_face_beam(face, i / 9)->funnel;
            uint32_t generator = (uint32_t[]){funnel.left, funnel.apex, funnel.right}[i / 3 % 3];
            pn_vector way = pn_vector_minus(
                face->corners[i % 3].at, pn_generator_at(face->generators, generator)->ray.start);
            way = pn_vector_unit(pn_vector_along(way, up, -pn_vector_dot(way, up)));
            if (round == 1 && pn_vector_dot(way, mean) < 0) {
                return false;
            }
            mean = round == 0 ? pn_vector_plus(mean, way) : mean;
        }
    }
    return true;
}

/* Where paths meet from all sides the length has a peak, which may be in a band of its own. */
static bool may_hide_a_peak(const pn_face *face, double tolerance) {
    size_t band = pn_band_in(face->bands, face->first_zone);
    for (size_t i = 0; i < face->post_count; i++) {
        size_t other = pn_band_in(face->bands, face->posts[i].after);
        band = other < band ? other : band;
    }
    double level = pn_band_top(face->bands, band);
    if (isinf(level) || (face->beam_count == 1 && site_within(face, pn_face_beam(face, 0)))) {
        return false;
    }
    double top = 0;
    double depth = INFINITY; /* no point is farther from the sides than half the shortest */
    for (const pn_face_side *side = face->sides; side < face->sides + 3; side++) {
        pn_shares shares = {pn_min(side->from, side->to), pn_max(side->from, side->to)};
        top = pn_max(top, pn_transect_top(side->transect, shares));
        depth = pn_min(depth, (shares.high - shares.low) * side->transect->stride.speed / 2);
    }
    return pn_min(depth, top + depth - level) > SAMPLED_SHARE * tolerance && !has_one_way(face);
}

/* ---- Chords ---- */

/* Pairs the posts as brackets, from that at `start` on. */
static bool pair_posts(const pn_face *face, size_t start, pn_face_work *work) {
    work->spokes.count = work->open_posts.count = 0;
    for (size_t i = 0; i < face->post_count; i++) {
        const pn_post *post = &face->posts[(start + i) % face->post_count];
        size_t last =
            work->open_posts.count > 0 ? work->open_posts.items[work->open_posts.count - 1] : i;
        const pn_post *other = &face->posts[(start + last) % face->post_count];
        if (last == i || other->before != post->after) {
            PN_SCRATCH_PUSH(work->open_posts, i);
            continue;
        }
        if (!add_spoke(face, work, (pn_spoke){post, other->station, other})) {
            return false;
        }
        work->open_posts.count--;
    }
    return work->open_posts.count == 0;
}

/* With four posts or more, the zones may be connected in two ways. */
static bool try_chords(const pn_face *face, double allowed, pn_face_work *work) {
    double error = pair_posts(face, 0, work) ? error_of(face, work, allowed) : INFINITY;
    if (face->post_count <= 2 || error <= face->bands->grain) {
        return error <= allowed;
    }
    double enough = pn_min(error, allowed);
    return (pair_posts(face, 1, work) && error_of(face, work, enough) <= enough) ||
           (error <= allowed && pair_posts(face, 0, work));
}

/* ---- A junction ---- */

static pn_vector middle_of(const pn_face *face) {
    pn_vector sum = pn_vector_plus(pn_vector_plus(face->corners[0].at, face->corners[1].at),
                                   face->corners[2].at);
    return pn_on_surface(&face->generators->space, pn_vector_times(sum, 1.0 / 3));
}

/* The point on all the posts' borders, by the method of Gauss and Newton. */
static bool find_junction(const pn_face *face, pn_vector *point) {
    const pn_space *space = &face->generators->space;
    pn_vector middle = *point = middle_of(face);
    double grain = face->bands->grain;
    for (int round = 0; round < 16 && pn_gap_in(space, middle, *point) < 4 * face->diameter;
         round++) {
        pn_vector up = pn_upward(space, *point);
        pn_vector axes[2] = {pn_vector_unit(
            pn_vector_cross(up, pn_vector_minus(face->corners[1].at, face->corners[0].at)))};
        axes[1] = pn_vector_cross(up, axes[0]);
        pn_point rows[2] = {{0, 0}, {0, 0}};
        pn_point sums = {0, 0};
        double worst = 0;
        for (size_t i = 0; i < face->post_count; i++) {
            pn_vector gradient = {0, 0, 0};
            equation border = equation_at(face, &face->posts[i]);
            double value = imbalance(face, &border, *point, &gradient);
            pn_point slope = {pn_vector_dot(gradient, axes[0]), pn_vector_dot(gradient, axes[1])};
            rows[0] = (pn_point){rows[0].x + slope.x * slope.x, rows[0].y + slope.x * slope.y};
            rows[1] = (pn_point){rows[0].y, rows[1].y + slope.y * slope.y};
            sums = (pn_point){sums.x + value * slope.x, sums.y + value * slope.y};
            worst = pn_max(worst, fabs(value));
        }
        double scale = -1 / (pn_cross(rows[0], rows[1]) * pn_unit_length(space));
        pn_vector step = pn_vector_along(pn_vector_times(axes[0], scale * pn_cross(sums, rows[1])),
                                         axes[1], scale * pn_cross(rows[0], sums));
        *point = pn_on_surface(space, pn_vector_plus(*point, step));
        if (pn_vector_norm(step) * pn_unit_length(space) <= grain) {
            return worst <= 4 * grain;
        }
    }
    return false;
}

/* A junction on a side is at a post. One next to a side would make a sliver. */
static bool place_junction(const pn_face *face, const pn_borders *borders, pn_spoke *centre) {
    pn_vector point;
    if (!find_junction(face, &point)) {
        return false;
    }
    double grain = face->bands->grain;
    for (size_t i = 0; i < face->post_count; i++) {
        *centre = (pn_spoke){NULL, face->posts[i].station, &face->posts[i]};
        if (pn_gap_in(&face->generators->space, point, centre->end.at) <= 16 * grain) {
            return true;
        }
    }
    *centre = (pn_spoke){NULL, pn_station_at(borders, point), NULL};
    return pn_depth_in(face, point) > grain;
}

/* A zone that came twice would be pinched there. */
static bool has_distinct_zones(const pn_face *face) {
    for (size_t i = 0; i < face->post_count; i++) {
        for (size_t j = 0; j < i; j++) {
            if (face->posts[i].after == face->posts[j].after) {
                return false;
            }
        }
    }
    return true;
}

static bool try_junction(const pn_face *face, const pn_borders *borders, double allowed,
                         pn_face_work *work) {
    pn_spoke centre;
    if (face->post_count < 3 || face->post_count > MOST_AT_JUNCTION || !has_distinct_zones(face) ||
        !place_junction(face, borders, &centre)) {
        return false;
    }
    work->spokes.count = 0;
    for (size_t i = 0; i < face->post_count; i++) {
        centre.post = &face->posts[i];
        if (centre.post != centre.end_post && !add_spoke(face, work, centre)) {
            return false;
        }
    }
    return error_of(face, work, allowed) <= allowed;
}

/* ---- Either ---- */

static double share_on(const pn_face *face, const pn_post *post, unsigned side) {
    return post->sides == 1U << side                      ? post->share
           : post->sides & 1U << pn_previous_corner(side) ? face->sides[side].from
                                                          : face->sides[side].to;
}

/* For a spoke along a side. The face is on the left of a side that runs counterclockwise. */
static pn_bank bank_of(const pn_face *face, const pn_spoke *spoke) {
    unsigned number = side_along(spoke) / 2;
    const pn_face_side *side = &face->sides[number];
    double from = share_on(face, spoke->post, number);
    double to = share_on(face, spoke->end_post, number);
    bool is_right = side->from > side->to;
    bool runs_with_side = (from > to) == is_right;
    return (pn_bank){side->transect->number,
                     is_right,
                     {pn_min(from, to), pn_max(from, to)},
                     {from < to ? spoke->post->station : spoke->end,
                      from < to ? spoke->end : spoke->post->station},
                     runs_with_side ? spoke->post->after : spoke->post->before,
                     runs_with_side ? spoke->post->before : spoke->post->after};
}

bool pn_draw_face(const pn_face *face, pn_face_work *work, pn_banks *banks, pn_borders *borders) {
    double allowed = SAMPLED_SHARE * borders->tolerance;
    if (!(pn_is_tiny_face(face) || shows_sites(face)) ||
        !(try_chords(face, allowed, work) || try_junction(face, borders, allowed, work)) ||
        !(pn_is_tiny_face(face) ||
          (keeps_sites(face, work) && !may_hide_a_peak(face, borders->tolerance)))) {
        return false;
    }
    for (size_t i = 0; i < work->spokes.count; i++) {
        const pn_spoke *spoke = &work->spokes.items[i];
        if (side_along(spoke)) {
            pn_add_bank(banks, bank_of(face, spoke));
        } else {
            pn_add_border(borders, spoke->post->station, spoke->end, spoke->post->before,
                          spoke->post->after);
        }
    }
    return true;
}

bool pn_is_small_face(const pn_face *face, double tolerance) {
    bool is_small = face->diameter <= SAMPLED_SHARE * tolerance;
    for (size_t i = 0; is_small && i < face->beam_count; i++) {
        is_small = !site_within(face, pn_face_beam(face, i));
    }
    return is_small;
}

void pn_draw_star(const pn_face *face, pn_borders *borders) {
    pn_station middle = pn_station_at(borders, middle_of(face));
    for (const pn_post *post = face->posts; post < face->posts + face->post_count; post++) {
        pn_add_border(borders, post->station, middle, post->before, post->after);
    }
}
