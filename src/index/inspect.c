/* The public call for pictures: it picks a side, and gathers its sites. */
#include "index/index.h"

#include "base/bits.h"
#include "base/status.h"
#include "base/versioned.h"
#include "paper/inspect/structures.h"
#include "paper/voronoi/level_builder.h"
#include "paper/voronoi/order.h"

/* Lee's iteration is quadratic in k, and higher levels are a blur anyway. */
enum { LAST_SIDE_TO_PICK = 62, HIGHEST_LEVEL = 32 };

typedef struct {
    const pn_index *index;
    pn_local_region local;
    uint32_t root;
    pn_work work;
    pn_subproblem problem;
    pn_surfaces surfaces;
} inspection;

/* The root separator of the part with the most sites that has one. False if memory ran out. */
static bool find_root(inspection *view) {
    const pn_region *region = view->index->region;
    const pn_sites *sites = &view->index->sites;
    size_t *counts = PN_ALLOCATE_ZEROED(size_t, region->mesh.part_count);
    size_t most = 0;
    view->root = PN_NONE;
    for (size_t slot = 0; counts && slot < sites->slots.count; slot++) {
        if (sites->slots.items[slot].triangle != PN_NONE) {
            uint32_t part = pn_region_part(region, sites->slots.items[slot].triangle);
            uint32_t root = region->paths.decomposition.roots[part];
            if (root != PN_NONE && ++counts[part] > most) {
                most = counts[part];
                view->root = root;
            }
        }
    }
    bool counted = counts != NULL;
    free(counts);
    return counted;
}

/* Sets up the subproblem, and sorts its surfaces. A side that does not exist has none. */
static bool gather(inspection *view, size_t side) {
    const pn_separator *separators = view->local.paths.decomposition.separators;
    uint64_t turns = (uint64_t)side + 1;
    uint32_t separator = turns > 1 ? view->root : PN_NONE;
    for (unsigned bit = pn_top_bit(turns | 1); bit > 1 && separator != PN_NONE; bit--) {
        separator = separators[separator].child[turns >> (bit - 1) & 1];
    }
    view->surfaces.count = 0;
    if (separator == PN_NONE) {
        return true;
    }
    pn_divider divider =
        pn_divider_of_separator(&view->local, separator, turns & 1 ? PN_EAST : PN_WEST);
    view->problem = pn_subproblem_at(&view->local, &divider, &view->work);
    const pn_sites *sites = &view->index->sites;
    for (uint32_t slot = 0; slot < sites->slots.count; slot++) {
        const pn_site *site = &sites->slots.items[slot];
        if (site->triangle == PN_NONE ||
            pn_region_has_holes_at(view->index->region, site->triangle)) {
            continue;
        }
        pn_ranked_site ranked = {pn_local_place(&view->local, pn_site_place(site)), slot};
        if (pn_piece_holds(&separators[separator], ranked.place.rank) &&
            pn_side_of(separator, ranked.place.rank) == divider.near &&
            !PN_PUSH(view->surfaces, pn_surface_of(&view->problem, ranked, 0))) {
            return false;
        }
    }
    return pn_surfaces_sort(&view->problem, view->surfaces.items, (uint32_t)view->surfaces.count);
}

static double length_of(const pn_level *forest) {
    const pn_level_vertex *vertices = forest->vertices.items;
    double length = 0;
    for (size_t index = 0; index < forest->edges.count; index++) {
        const pn_level_edge *edge = &forest->edges.items[index];
        length += pn_length(vertices[edge->from].target.point, vertices[edge->to].target.point);
    }
    return length;
}

/* The side whose forest shows best. */
static bool pick_side(inspection *view, size_t least_sites, size_t *side) {
    double longest = -1;
    *side = 1;
    for (size_t tried = 1; tried <= LAST_SIDE_TO_PICK; tried++) {
        if (!gather(view, tried)) {
            return false;
        }
        if (view->surfaces.count < least_sites) {
            continue;
        }
        pn_level forest;
        pn_sample all = {view->surfaces.items, NULL, (uint32_t)view->surfaces.count};
        pn_outcome outcome = pn_level_build(&forest, &view->problem, all, 0);
        if (outcome == PN_BUILT && length_of(&forest) > longest) {
            longest = length_of(&forest);
            *side = tried;
        }
        pn_level_free(&forest);
        if (outcome == PN_OUT_OF_MEMORY) {
            return false;
        }
    }
    return true;
}

static pn_outcome draw(const inspection *view, const pn_inspect_options *options, pn_pen pen,
                       void *context) {
    pn_sketch sketch = {.problem = &view->problem, .pen = pen, .context = context};
    pn_subject subject = {view->surfaces.items, (uint32_t)view->surfaces.count,
                          (uint32_t)options->k, PN_ALLOCATE(uint8_t, view->surfaces.count)};
    pn_sketch_setting(&sketch);
    pn_outcome outcome =
        subject.marks ? pn_draw_structure(&sketch, options->structure, &subject) : PN_OUT_OF_MEMORY;
    for (uint32_t index = 0; outcome == PN_BUILT && index < subject.count; index++) {
        pen(context, (pn_mark)subject.marks[index],
            &view->index->sites.slots.items[subject.surfaces[index].slot].point, 1);
    }
    free(subject.marks);
    free(sketch.line.items);
    return sketch.failed ? PN_OUT_OF_MEMORY : outcome;
}

static pn_status inspect(inspection *view, pn_inspect_options *options, pn_pen pen, void *context,
                         pn_error *error) {
    const pn_region *region = view->index->region;
    size_t least_sites = options->k + (options->structure != PN_SHOW_DIAGRAM);
    if (!pn_local_region_open(&view->local, &region->paths, &region->locator) || !find_root(view) ||
        (options->side == 0 && !pick_side(view, least_sites, &options->side)) ||
        !gather(view, options->side)) {
        return pn_report(error, PN_NO_MEMORY);
    }
    if (view->root == PN_NONE) {
        return pn_fail(error, PN_UNSUPPORTED, PN_NO_ITEM, PN_NOWHERE,
                       "no site is in a part with a separator: one without holes, and with more "
                       "than three vertices");
    }
    if (view->surfaces.count < least_sites) {
        return pn_fail(error, PN_BAD_ARGUMENT, PN_NO_ITEM, PN_NOWHERE,
                       "side %zu has %zu sites, and the picture needs %zu", options->side,
                       view->surfaces.count, least_sites);
    }
    pn_outcome outcome = draw(view, options, pen, context);
    if (outcome == PN_UNCERTIFIED) {
        return pn_fail(error, PN_UNSUPPORTED, PN_NO_ITEM, PN_NOWHERE,
                       "rounding has spoilt the structure on side %zu; try another", options->side);
    }
    return pn_report(error, outcome == PN_BUILT ? PN_OK : PN_NO_MEMORY);
}

/* On the Earth, the caller's pen gets places. */
typedef struct {
    const pn_aspect *aspect;
    pn_pen pen;
    void *context;
    PN_ARRAY(pn_point) places;
    bool failed;
} earth_pen;

static void draw_on_earth(void *context, pn_mark mark, const pn_point *points, size_t count) {
    earth_pen *own = context;
    own->failed |= !PN_RESERVE(own->places, count);
    for (size_t index = 0; !own->failed && index < count; index++) {
        own->places.items[index] = pn_place_at(own->aspect, points[index]);
    }
    if (!own->failed) {
        own->pen(own->context, mark, own->places.items, count);
    }
}

static pn_status inspect_flat(const pn_index *index, pn_inspect_options *options, pn_pen pen,
                              void *context, pn_error *error) {
    const pn_earth *earth = &index->region->earth;
    earth_pen own = {.aspect = &earth->aspect, .pen = pen, .context = context};
    inspection view = {.index = index};
    pn_status status = earth->map ? inspect(&view, options, draw_on_earth, &own, error)
                                  : inspect(&view, options, pen, context, error);
    free(view.surfaces.items);
    pn_local_region_close(&view.local);
    free(own.places.items);
    return own.failed ? pn_report(error, PN_NO_MEMORY) : status;
}

/* The structures are planar, so the sites are copied onto a flat chart. */
static pn_status inspect_curved(const pn_index *index, pn_inspect_options *options, pn_pen pen,
                                void *context, pn_error *error) {
    pn_region *twin = NULL;
    pn_index *copy = NULL;
    pn_status status = pn_region_flatten(index->region, &twin);
    status = status == PN_OK
                 ? pn_index_create(twin, &(pn_index_options){.engine = PN_ENGINE_SEARCH}, &copy)
                 : status;
    for (uint32_t slot = 0; status == PN_OK && slot < index->sites.slots.count; slot++) {
        const pn_site *site = &index->sites.slots.items[slot];
        if (site->triangle != PN_NONE && !pn_index_find(copy, site->id, NULL)) {
            status = pn_index_insert(copy, site->id, pn_site_as_given(index, slot));
        }
    }
    status = status == PN_OK ? inspect_flat(copy, options, pen, context, error)
             : status == PN_UNSUPPORTED
                 ? pn_fail(error, status, PN_NO_ITEM, PN_NOWHERE,
                           "the region is too large for the flat map that the structures need")
                 : pn_report(error, status);
    pn_index_destroy(copy);
    pn_region_destroy(twin);
    return status;
}

pn_status pn_index_inspect(const pn_index *index, const pn_inspect_options *options, pn_pen pen,
                           void *context, pn_error *error) {
    static const size_t usual_k[] = {
        [PN_SHOW_DIAGRAM] = 2, [PN_SHOW_LEVEL] = 1, [PN_SHOW_CUTTING] = 8};
    pn_inspect_options chosen = {0};
    if (!index || !pen ||
        !pn_read_options(&chosen, sizeof chosen, PN_FIRST_INSPECT_OPTIONS_SIZE, options) ||
        (size_t)chosen.structure > PN_SHOW_CUTTING) {
        return pn_report(error, PN_BAD_ARGUMENT);
    }
    if (chosen.k == 0 || chosen.structure == PN_SHOW_FOREST) {
        chosen.k = usual_k[chosen.structure];
    }
    size_t highest = chosen.structure == PN_SHOW_CUTTING ? PN_MOST_SLOTS : HIGHEST_LEVEL;
    if (chosen.k > highest) {
        return pn_fail(error, PN_TOO_LARGE, PN_NO_ITEM, PN_NOWHERE, "k can be at most %zu",
                       highest);
    }
    return (pn_is_curved(&index->region->mesh.chart) ? inspect_curved : inspect_flat)(
        index, &chosen, pen, context, error);
}
