#include "cutting/hierarchy.h"

#include "cutting/flood.h"
#include "cutting/sample.h"

enum { FIRST_SPACING = 8, FLOOR_RATIO = 3, SMALLEST_SAMPLE = 8 };

static pn_outcome add_floor(pn_hierarchy *hierarchy, const pn_scene *scene, pn_sample sample,
                            uint32_t spacing) {
    pn_level level;
    pn_floor floor = {.spacing = spacing};
    pn_outcome outcome = pn_level_build(&level, scene, sample, 0);
    if (outcome == PN_BUILT &&
        !(pn_prisms_build(&floor.prisms, &level) &&
          pn_flood_conflicts(&floor.prisms, &level, scene, hierarchy->count) &&
          PN_PUSH(hierarchy->floors, floor))) {
        pn_prisms_free(&floor.prisms);
        outcome = PN_OUT_OF_MEMORY;
    }
    pn_level_free(&level);
    return outcome;
}

bool pn_hierarchy_build(pn_hierarchy *hierarchy, const pn_scene *scene, const pn_surface *surfaces,
                        uint32_t count, pn_random *random) {
    *hierarchy = (pn_hierarchy){.surfaces = surfaces, .count = count};
    uint32_t *room = PN_ALLOCATE(uint32_t, count / FIRST_SPACING);
    bool allocated = room != NULL;
    for (uint32_t spacing = FIRST_SPACING; allocated && count / spacing >= SMALLEST_SAMPLE;
         spacing *= FLOOR_RATIO) {
        pn_outcome outcome = PN_UNCERTIFIED;
        for (int attempt = 0; outcome == PN_UNCERTIFIED && attempt < PN_SAMPLE_ATTEMPTS;
             attempt++) {
            pn_sample all = {surfaces, NULL, count};
            outcome = add_floor(hierarchy, scene,
                                pn_sample_draw(all, count / spacing, random, room), spacing);
        }
        allocated = outcome != PN_OUT_OF_MEMORY;
    }
    free(room);
    return allocated;
}

void pn_hierarchy_free(pn_hierarchy *hierarchy) {
    for (size_t index = 0; index < hierarchy->floors.count; index++) {
        pn_prisms_free(&hierarchy->floors.items[index].prisms);
    }
    free(hierarchy->floors.items);
    *hierarchy = (pn_hierarchy){0};
}

size_t pn_hierarchy_bytes(const pn_hierarchy *hierarchy) {
    size_t bytes = PN_BYTES(hierarchy->floors);
    for (size_t index = 0; index < hierarchy->floors.count; index++) {
        bytes += pn_prisms_bytes(&hierarchy->floors.items[index].prisms);
    }
    return bytes;
}

/* What one floor knows over a spot. Above the last floor, that is every surface. */
typedef struct {
    double complete_below;
    pn_conflicts list;
    uint32_t next, end; /* if there is no list */
} column;

static column column_over(const pn_hierarchy *hierarchy, size_t floor, const pn_scene *scene,
                          const pn_spot *spot) {
    if (floor == hierarchy->floors.count) {
        return (column){.complete_below = INFINITY, .end = hierarchy->count};
    }
    const pn_prisms *prisms = &hierarchy->floors.items[floor].prisms;
    uint32_t face = pn_atlas_locate(&prisms->atlas, scene, hierarchy->surfaces, spot);
    double ceiling = pn_height(scene, &hierarchy->surfaces[prisms->ceilings[face]], spot);
    const double rounding = 4e-15;
    return (column){
        .complete_below = ceiling * (1 - rounding),
        .list = pn_conflicts_of(prisms, pn_prisms_locate(prisms, face, pn_spot_x(scene, spot)))};
}

static inline uint32_t next_in(column *over) {
    if (over->list.at[0]) {
        return pn_conflicts_next(&over->list);
    }
    return over->next < over->end ? over->next++ : PN_NONE;
}

bool pn_hierarchy_below(const pn_hierarchy *hierarchy, const pn_scene *scene, const pn_spot *spot,
                        double height, uint32_t expected, pn_surface_list *found) {
    size_t floor = 0;
    while (floor < hierarchy->floors.count &&
           hierarchy->floors.items[floor].spacing < expected / 2) {
        floor++;
    }
    column over = column_over(hierarchy, floor, scene, spot);
    while (over.complete_below <= height) {
        over = column_over(hierarchy, ++floor, scene, spot);
    }
    for (uint32_t surface = next_in(&over); surface != PN_NONE; surface = next_in(&over)) {
        if (!PN_RESERVE(*found, found->count + 1)) {
            return false;
        }
        found->items[found->count] = surface;
        found->count += pn_height(scene, &hierarchy->surfaces[surface], spot) <= height;
    }
    return true;
}

void pn_hierarchy_lowest(const pn_hierarchy *hierarchy, const pn_scene *scene, const pn_spot *spot,
                         double height, pn_surface_taker take, void *context) {
    double taken_below = 0;
    for (size_t floor = 0; floor <= hierarchy->floors.count && taken_below <= height; floor++) {
        column over = column_over(hierarchy, floor, scene, spot);
        if (over.complete_below <= taken_below) {
            continue;
        }
        for (uint32_t surface = next_in(&over); surface != PN_NONE; surface = next_in(&over)) {
            double own = pn_height(scene, &hierarchy->surfaces[surface], spot);
            if (own >= taken_below && own < over.complete_below && own <= height) {
                height = take(context, &hierarchy->surfaces[surface]);
            }
        }
        taken_below = over.complete_below;
    }
}
