#include "cells/face.h"

/* A face with more is split untried. */
enum { MOST_POSTS = 8 };

/* The share of the tolerance that a line may be off at three places along it. Between them a
 * border that bends once is off by under twice as much. The rest is for the inside of a face, and
 * for following the line in longitude and latitude. */
#define SAMPLED_SHARE 0.25

/* From a post to another or to a junction, with the post's `before` on the left. */
typedef struct {
    const pn_post *post;
    pn_station end;
} line;

typedef struct {
    line lines[MOST_POSTS];
    size_t count;
} drawing;

/* ---- Lengths ---- */

/* By the beams of one site, or of any for PN_NONE. */
static pn_ending shortest(const pn_face *face, pn_vector point, uint32_t site) {
    pn_ending best = {.length = INFINITY};
    for (size_t i = 0; i < face->beam_count; i++) {
        pn_ending by = pn_beam_reach(face->generators, pn_face_beam(face, i), point);
        if (by.length < best.length &&
            (site == PN_NONE || pn_generator_at(face->generators, by.generator)->site == site)) {
            best = by;
        }
    }
    return best;
}

/* How wrong it is to put a point in a zone, if its nearest site is `least` away. */
static double error_at(const pn_face *face, pn_vector point, double least, pn_zone zone) {
    size_t band = pn_band_in(face->bands, zone);
    double own = zone == PN_UNREACHED ? least : shortest(face, point, pn_zone_site(zone)).length;
    double below = band > 0 ? pn_band_top(face->bands, band - 1) - least : 0;
    return pn_max(pn_max(own - least, below),
                  zone == PN_UNREACHED ? 0 : own - pn_band_top(face->bands, band));
}

/* Along a shortest path, another site only gains on the path's own. So between a line and the true
 * border, the error is greatest on the line. */
static double error_of(const pn_face *face, const drawing *drawn, double enough) {
    static const double shares[] = {0.5, 0.2, 0.8};
    const pn_space *space = &face->generators->space;
    double worst = 0;
    for (const line *each = drawn->lines; each < drawn->lines + drawn->count; each++) {
        pn_stride stride = {{each->post->station.at, each->end.at}, 0};
        for (size_t i = 0; i < 3 && worst <= enough; i++) {
            pn_vector point = pn_stride_at(space, &stride, shares[i]);
            double least = shortest(face, point, PN_NONE).length;
            worst = pn_max(worst, pn_max(error_at(face, point, least, each->post->before),
                                         error_at(face, point, least, each->post->after)));
        }
    }
    return worst;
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

/* Whether each site in the face has its first band on the sides, and lies within that as drawn. */
static bool keeps_sites(const pn_face *face, const drawing *drawn) {
    for (size_t i = 0; i < face->beam_count; i++) {
        const pn_generator *site = site_within(face, pn_face_beam(face, i));
        pn_zone zone = site ? pn_zone_of(site->site, 0) : face->first_zone;
        bool shows = zone == face->first_zone;
        for (const line *each = drawn->lines; site && each < drawn->lines + drawn->count; each++) {
            int side = (each->post->before == zone) - (each->post->after == zone);
            pn_vector from = each->post->station.at;
            pn_ray ray =
                pn_ray_along(&face->generators->space, from, pn_vector_minus(each->end.at, from));
            if (side != 0 && side * pn_left_of(&ray, site->ray.start) <= 0 &&
                pn_vector_norm(ray.left) > 0) {
                return false;
            }
            shows = shows || side != 0;
        }
        if (!shows) {
            return false;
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
        for (size_t i = 0; i < 9 * face->beam_count; i++) {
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

/* Pairs the posts as brackets, from that at `start` on. A chord may lie along a side only if no
 * post is between its ends. */
static bool pair_posts(const pn_face *face, size_t start, drawing *drawn) {
    size_t open[MOST_POSTS];
    size_t depth = 0;
    drawn->count = 0;
    for (size_t i = 0; i < face->post_count; i++) {
        const pn_post *post = &face->posts[(start + i) % face->post_count];
        const pn_post *other =
            depth > 0 ? &face->posts[(start + open[depth - 1]) % face->post_count] : NULL;
        if (!other || other->before != post->after) {
            open[depth++] = i;
            continue;
        }
        if (face->post_count > 2 && (post->sides & other->sides)) {
            return false;
        }
        drawn->lines[drawn->count++] = (line){post, other->station};
        depth--;
    }
    return depth == 0;
}

/* With four posts or more, the zones may be connected in two ways. */
static bool try_chords(const pn_face *face, double allowed, drawing *drawn) {
    double least = INFINITY;
    for (size_t start = 0; start < (face->post_count > 2 ? 2 : 1); start++) {
        drawing tried;
        double error = pair_posts(face, start, &tried) ? error_of(face, &tried, allowed) : INFINITY;
        if (error < least) {
            least = error;
            *drawn = tried;
        }
    }
    return least <= allowed;
}

/* ---- A junction ---- */

/* What is 0 on the border at a post, with its gradient. */
static double imbalance(const pn_face *face, const pn_post *post, pn_vector point,
                        pn_vector *gradient) {
    pn_zone zones[2] = {post->before < post->after ? post->before : post->after,
                        post->before < post->after ? post->after : post->before};
    bool is_level = zones[1] == PN_UNREACHED || pn_zone_site(zones[0]) == pn_zone_site(zones[1]);
    double value = is_level ? -pn_band_top(face->bands, pn_zone_band(zones[0])) : 0;
    pn_vector up = pn_upward(&face->generators->space, point);
    *gradient = (pn_vector){0, 0, 0};
    for (int i = 0; i < 2 - is_level; i++) {
        pn_ending by = shortest(face, point, pn_zone_site(zones[i]));
        if (!by.bend) {
            return NAN;
        }
        pn_vector way = pn_vector_minus(point, *by.bend);
        way = pn_vector_unit(pn_vector_along(way, up, -pn_vector_dot(way, up)));
        value += i ? -by.length : by.length;
        *gradient = pn_vector_along(*gradient, way, i ? -1 : 1);
    }
    return value;
}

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
            pn_vector gradient;
            double value = imbalance(face, &face->posts[i], *point, &gradient);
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
static bool place_junction(const pn_face *face, const pn_borders *borders, pn_station *centre) {
    pn_vector point;
    if (!find_junction(face, &point)) {
        return false;
    }
    double grain = face->bands->grain;
    for (size_t i = 0; i < face->post_count; i++) {
        *centre = face->posts[i].station;
        if (pn_gap_in(&face->generators->space, point, centre->at) <= 16 * grain) {
            return true;
        }
    }
    *centre = pn_station_at(borders, point);
    return pn_depth_in(face, point) > grain;
}

static bool try_junction(const pn_face *face, const pn_borders *borders, double allowed,
                         drawing *drawn) {
    pn_station centre;
    if (face->post_count < 3 || !place_junction(face, borders, &centre)) {
        return false;
    }
    for (drawn->count = 0; drawn->count < face->post_count; drawn->count++) {
        drawn->lines[drawn->count] = (line){&face->posts[drawn->count], centre};
    }
    return error_of(face, drawn, allowed) <= allowed;
}

/* ---- Either ---- */

static bool holds_a_site(const pn_face *face) {
    for (size_t i = 0; i < face->beam_count; i++) {
        if (site_within(face, pn_face_beam(face, i))) {
            return true;
        }
    }
    return false;
}

bool pn_draw_face(const pn_face *face, pn_borders *borders) {
    double allowed = SAMPLED_SHARE * borders->tolerance;
    bool is_tiny = face->diameter <= 64 * face->bands->grain;
    drawing drawn = {.count = 0};
    if (face->post_count <= MOST_POSTS &&
        (face->post_count == 0 || try_chords(face, allowed, &drawn) ||
         try_junction(face, borders, allowed, &drawn)) &&
        (is_tiny || (keeps_sites(face, &drawn) && !may_hide_a_peak(face, borders->tolerance)))) {
        for (const line *each = drawn.lines; each < drawn.lines + drawn.count; each++) {
            pn_add_border(borders, each->post->station, each->end, each->post->before,
                          each->post->after);
        }
        return true;
    }
    if (!is_tiny && (face->diameter > allowed || holds_a_site(face))) {
        return false;
    }
    /* In so small a face, any drawing keeps the tolerance. */
    pn_station middle = pn_station_at(borders, middle_of(face));
    for (const pn_post *post = face->posts; post < face->posts + face->post_count; post++) {
        pn_add_border(borders, post->station, middle, post->before, post->after);
    }
    return true;
}
