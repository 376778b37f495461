#include "voronoi/pieces.h"

#include "voronoi/tile.h"
#include "voronoi/trapezoids.h"

enum { NEWTON_STEPS = 4, CROWD = 4 };

typedef struct {
    pn_point point;
    int64_t id;
} resident;

typedef ARRAY(resident) resident_array;

typedef struct {
    prober asker;
    resident_array residents;
    ARRAY(tile) waiting;
    handover_array outline; /* the tile's vertices and handovers; each owns up to the next */
    size_array changes;     /* the places in `outline` where the owner changes */
    point_array ring;
    shape *pieces;
    size_t site_count;
} divider;

/* ---- Halving ---- */

static double along(pn_point point, bool is_x) { return is_x ? point.x : point.y; }

/* Cuts are vertical or horizontal, so a new vertex lies exactly on the side of a neighbour. */
static void halve(divider *work, const tile *whole) {
    box around = box_of(whole);
    pn_point units = greatest_units(work->asker.surface, around);
    bool is_x =
        units.x * (around.high.x - around.low.x) >= units.y * (around.high.y - around.low.y);
    double cut = (along(around.low, is_x) + along(around.high, is_x)) / 2;
    tile low = {.first_site = whole->first_site}, high = {.end_site = whole->end_site};
    for (size_t i = 0; i < whole->vertex_count; i++) {
        probe from = whole->vertices[i], to = whole->vertices[(i + 1) % whole->vertex_count];
        double start = along(from.point, is_x), end = along(to.point, is_x);
        if (start <= cut) {
            add_vertex(&low, from);
        }
        if (start >= cut) {
            add_vertex(&high, from);
        }
        if (fmin(start, end) < cut && cut < fmax(start, end)) {
            pn_point crossing = point_along(from.point, to.point, (cut - start) / (end - start));
            *(is_x ? &crossing.x : &crossing.y) = cut;
            probe vertex = probe_at(&work->asker, crossing);
            add_vertex(&low, vertex);
            add_vertex(&high, vertex);
        }
    }
    resident *residents = work->residents.items;
    low.end_site = low.first_site;
    for (size_t i = whole->first_site; i < whole->end_site; i++) {
        resident site = residents[i];
        if (along(site.point, is_x) < cut) {
            residents[i] = residents[low.end_site];
            residents[low.end_site++] = site;
        }
    }
    high.first_site = low.end_site;
    PUSH(work->waiting, low);
    PUSH(work->waiting, high);
}

/* ---- Dividing one tile ---- */

/* A stretch of no length has no owner: of several entries at one point, the last stays. */
static void trace_outline(divider *work, const tile *piece) {
    handover_array *outline = &work->outline;
    outline->count = work->changes.count = 0;
    for (size_t i = 0; i < piece->vertex_count; i++) {
        probe vertex = piece->vertices[i];
        PUSH(*outline, (handover){vertex.point, vertex.owner});
        find_handovers(&work->asker, vertex, piece->vertices[(i + 1) % piece->vertex_count],
                       outline);
    }
    size_t kept = 0;
    pn_point start = outline->items->point;
    for (size_t i = 0; i < outline->count; i++) {
        if (!same_point(outline->items[i].point,
                        i + 1 < outline->count ? outline->items[i + 1].point : start)) {
            outline->items[kept++] = outline->items[i];
        }
    }
    outline->count = kept;
    for (size_t i = 0; i < kept; i++) {
        if (outline->items[i].owner != outline->items[(i + kept - 1) % kept].owner) {
            PUSH(work->changes, i);
        }
    }
}

static handover change(const divider *work, size_t number) {
    return work->outline.items[work->changes.items[number % work->changes.count]];
}

/* Puts into `ring` the outline from one change to the next, closed through `hub` unless that is
 * NULL. Returns its owner. */
static int64_t trace_sector(divider *work, size_t number, const pn_point *hub) {
    size_t count = work->outline.count, changes = work->changes.count;
    size_t first = changes ? work->changes.items[number] : 0;
    size_t last = changes ? work->changes.items[(number + 1) % changes] : count - 1;
    work->ring.count = 0;
    for (size_t i = first; i != last; i = i + 1 < count ? i + 1 : 0) {
        PUSH(work->ring, work->outline.items[i].point);
    }
    PUSH(work->ring, work->outline.items[last].point);
    if (hub) {
        PUSH(work->ring, *hub);
    }
    PUSH(work->ring, work->outline.items[first].point);
    return work->outline.items[first].owner;
}

static size_t sector_count(const divider *work) {
    return work->changes.count ? work->changes.count : 1;
}

/* Whether each site in the tile falls to its own sector. With a hub, a sector need not be convex,
 * but a point is in it if it lies between the two spokes. */
static bool keeps_residents(divider *work, const tile *piece, const pn_point *hub) {
    for (size_t i = piece->first_site; i < piece->end_site; i++) {
        resident site = work->residents.items[i];
        bool is_home = work->changes.count == 0 && work->outline.items->owner == site.id;
        for (size_t j = 0; j < work->changes.count && !is_home; j++) {
            pn_point from = change(work, j).point, to = change(work, j + 1).point;
            pn_point meeting = hub ? *hub : point_along(from, to, 0.5);
            bool past_first = turn(meeting, from, site.point) > 0;
            bool before_last = turn(meeting, to, site.point) < 0;
            is_home = change(work, j).owner == site.id &&
                      (turn(meeting, from, to) > 0 ? past_first && before_last
                                                   : past_first || before_last);
        }
        if (!is_home) {
            return false;
        }
    }
    return true;
}

static bool find_junction(divider *work, const tile *piece, pn_point *hub) {
    int64_t owners[] = {change(work, 0).owner, change(work, 1).owner, change(work, 2).owner};
    *hub = centre_of(piece);
    for (int step = 0; step < NEWTON_STEPS; step++) {
        *hub = step_towards_junction(&work->asker, *hub, owners);
        if (!is_strictly_inside(piece, *hub)) {
            return false;
        }
    }
    for (size_t i = 0; i < 3; i++) {
        if (!follows_border(&work->asker, change(work, i).point, *hub, owners[i],
                            owners[(i + 2) % 3])) {
            return false;
        }
    }
    return true;
}

static void give_ring(divider *work, int64_t owner) {
    if (!(ring_area(work->ring.items, work->ring.count) > 0)) {
        return;
    }
    shape *pieces = &work->pieces[owner == NO_OWNER ? work->site_count : (size_t)owner];
    pieces->kind = SHAPE_POLYGONS;
    for (size_t i = 0; i < work->ring.count; i++) {
        PUSH(pieces->points, work->ring.items[i]);
    }
    shape_end_part(pieces, false);
}

static void hand_out(divider *work, const pn_point *hub) {
    for (size_t i = 0; i < sector_count(work); i++) {
        give_ring(work, trace_sector(work, i, hub));
    }
}

/* With two changes on one side, the stretch between them goes to the owner of the rest. */
static void give_grazed_side_away(divider *work) {
    trace_sector(work, 0, NULL);
    double first = ring_area(work->ring.items, work->ring.count);
    trace_sector(work, 1, NULL);
    int64_t owner = change(work, first < ring_area(work->ring.items, work->ring.count)).owner;
    for (size_t i = 0; i < work->outline.count; i++) {
        work->outline.items[i].owner = owner;
    }
    work->changes.count = 0;
}

static void divide_tile(divider *work, const tile *piece) {
    prober *asker = &work->asker;
    box around = box_of(piece);
    pn_point units = greatest_units(asker->surface, around);
    double size = length_in(units, around.low, around.high);
    bool is_speck = size < 64 * asker->grain * units.y;
    if (piece->end_site - piece->first_site > CROWD && !is_speck) {
        halve(work, piece);
        return;
    }
    trace_outline(work, piece);
    size_t changes = work->changes.count;
    pn_point centre = centre_of(piece);
    const pn_point *hub = changes > 2 ? &centre : NULL;
    bool fits = changes == 0;
    if (changes == 2) {
        handover a = change(work, 0), b = change(work, 1);
        fits = follows_border(asker, a.point, b.point, a.owner, b.owner);
        if (fits && on_one_side(piece, a.point, b.point, asker->grain)) {
            give_grazed_side_away(work);
        }
    } else if (changes == 3) {
        fits = find_junction(work, piece, &centre);
        centre = fits ? centre : centre_of(piece);
    }
    /* In a tile this small, every owner on the outline is within the tolerance everywhere. */
    fits = fits || size < asker->tolerance / 8;
    if (is_speck || (fits && keeps_residents(work, piece, hub))) {
        hand_out(work, hub);
    } else {
        halve(work, piece);
    }
}

/* ---- The region ---- */

static int by_place(const void *a, const void *b) {
    return compare_places(&((const resident *)a)->point, &((const resident *)b)->point);
}

/* The sites from left to right. Of several at one place, only the first has a cell. On the Earth, a
 * site is listed in each turn of longitude that the rings reach. */
static resident_array list_residents(divider *work, box bounds) {
    resident_array sorted = {0};
    RESERVE(sorted, work->site_count);
    for (size_t i = 0; i < work->site_count; i++) {
        const point_row *site = &work->asker.sites[i];
        if (site->skipped || probe_at(&work->asker, site->point).owner != (int64_t)i) {
            continue;
        }
        resident copy = {site->point, (int64_t)i};
        bool on_earth = work->asker.surface == PN_EARTH;
        copy.point.x -= on_earth ? 360 * floor((copy.point.x - bounds.low.x) / 360) : 0;
        do {
            PUSH(sorted, copy);
            copy.point.x += 360;
        } while (on_earth && copy.point.x < bounds.high.x);
    }
    qsort(sorted.items, sorted.count, sizeof *sorted.items, by_place);
    return sorted;
}

/* Starts the tile's `residents` afresh. `sorted` runs from left to right. */
static void gather_residents(divider *work, tile *piece, const resident *sorted, size_t count) {
    box around = box_of(piece);
    size_t low = 0, high = count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (sorted[middle].point.x < around.low.x) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    work->residents.count = 0;
    for (size_t i = low; i < count && sorted[i].point.x <= around.high.x; i++) {
        if (is_strictly_inside(piece, sorted[i].point)) { /* the outline finds those on it */
            PUSH(work->residents, sorted[i]);
        }
    }
    piece->end_site = work->residents.count;
}

/* Most tiles lie along the region's boundary, far from any border. The vertices need not have been
 * probed. */
static bool give_whole(divider *work, const tile *piece) {
    pn_point centre = centre_of(piece);
    pn_point units = greatest_units(work->asker.surface, box_of(piece));
    double radius = 0;
    work->ring.count = 0;
    for (size_t i = 0; i <= piece->vertex_count; i++) {
        pn_point vertex = piece->vertices[i < piece->vertex_count ? i : 0].point;
        radius = fmax(radius, length_in(units, centre, vertex));
        PUSH(work->ring, vertex);
    }
    int64_t owner;
    bool is_whole = has_one_owner(&work->asker, centre, radius, &owner);
    if (is_whole) {
        give_ring(work, owner);
    }
    return is_whole;
}

shape *divide_region(const water *lake, const point_list *sites, const pn_index *index,
                     double tolerance) {
    box bounds = lake->bounds;
    double size = length_between(lake->extent.low, lake->extent.high);
    double reach = fmax(hypot(bounds.low.x, bounds.low.y), hypot(bounds.high.x, bounds.high.y));
    divider work = {.site_count = sites->rows.count,
                    .pieces = ALLOCATE(shape, sites->rows.count + 1)};
    work.asker = (prober){.surface = lake->coords.surface,
                          .region = lake->region,
                          .index = index,
                          .sites = sites->rows.items,
                          .tolerance = tolerance,
                          .tie = 1e-12 * lake->size,
                          .grain = exp2(floor(log2(fmax(1e-9 * size, 1e-14 * reach))))};

    resident_array sorted = list_residents(&work, bounds);
    trapezoid_array trapezoids = cut_into_trapezoids(&lake->rings);
    for (size_t i = 0; i < trapezoids.count; i++) {
        tile piece = {0};
        for (size_t j = 0; j < 4; j++) {
            add_vertex(&piece, (probe){.point = trapezoids.items[i].vertices[j]});
        }
        if (give_whole(&work, &piece)) {
            continue;
        }
        for (size_t j = 0; j < piece.vertex_count; j++) {
            piece.vertices[j] = probe_at(&work.asker, piece.vertices[j].point);
        }
        gather_residents(&work, &piece, sorted.items, sorted.count);
        for (PUSH(work.waiting, piece); work.waiting.count > 0;) {
            piece = work.waiting.items[--work.waiting.count];
            if (piece.vertex_count >= 3) {
                divide_tile(&work, &piece);
            }
            progress_show("Dividing the region", (double)i / (double)trapezoids.count, 0);
        }
    }
    void *arrays[] = {
        trapezoids.items,   sorted.items,       work.residents.items, work.waiting.items,
        work.outline.items, work.changes.items, work.ring.items,      work.asker.neighbors.items};
    for (size_t i = 0; i < COUNT_OF(arrays); i++) {
        free(arrays[i]);
    }
    return work.pieces;
}
