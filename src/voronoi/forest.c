#include "voronoi/forest.h"

/* Each face has a surface of its own, so only those are kept, under their faces' numbers. */
static bool keep_owners(pn_forest *forest, const pn_level *level) {
    forest->count = (uint32_t)level->ceilings.count;
    forest->owners = PN_ALLOCATE(pn_surface, forest->count);
    if (!forest->owners || !pn_atlas_build(&forest->atlas, level)) {
        return false;
    }
    for (uint32_t face = 0; face < forest->count; face++) {
        forest->owners[face] = level->surfaces[level->ceilings.items[face]];
    }
    for (size_t index = 0; index < level->edges.count; index++) {
        pn_link *link = &forest->atlas.links[index];
        link->surfaces[PN_BOTTOM] = link->faces[PN_BOTTOM];
        link->surfaces[PN_TOP] = link->faces[PN_TOP];
    }
    return true;
}

pn_outcome pn_forest_build(pn_forest *forest, const pn_scene *scene, const pn_surface *surfaces,
                           uint32_t count) {
    *forest = (pn_forest){0};
    pn_level level;
    pn_outcome outcome = pn_level_build(&level, scene, (pn_sample){surfaces, NULL, count}, 0);
    if (outcome == PN_BUILT && !keep_owners(forest, &level)) {
        pn_forest_free(forest);
        outcome = PN_OUT_OF_MEMORY;
    }
    pn_level_free(&level);
    return outcome;
}

void pn_forest_free(pn_forest *forest) {
    free(forest->owners);
    pn_atlas_free(&forest->atlas);
    *forest = (pn_forest){0};
}

size_t pn_forest_bytes(const pn_forest *forest) {
    return forest->count * sizeof(pn_surface) + pn_atlas_bytes(&forest->atlas);
}

void pn_forest_search(const pn_forest *forest, const pn_scene *scene, const pn_spot *spot,
                      pn_lowest *lowest) {
    if (forest->atlas.face_count > 0) {
        uint32_t face = pn_atlas_locate(&forest->atlas, scene, forest->owners, spot);
        pn_lowest_try(lowest, scene, &forest->owners[face], spot);
        return;
    }
    for (uint32_t index = 0; index < forest->count; index++) {
        pn_lowest_try(lowest, scene, &forest->owners[index], spot);
    }
}
