#include "voronoi/atlas.h"

#include "base/bits.h"

/* The highest chain between two faces: the number in (low, high] with the most trailing zeros. */
static uint32_t chain_between(uint32_t low, uint32_t high) {
    unsigned shift = pn_top_bit(low ^ high);
    return high >> shift << shift;
}

static uint32_t chain_of(const pn_level_edge *edge) {
    return chain_between(edge->faces[PN_BOTTOM], edge->faces[PN_TOP]);
}

bool pn_atlas_build(pn_atlas *atlas, const pn_level *level) {
    size_t face_count = level->ceilings.count;
    *atlas = (pn_atlas){PN_ALLOCATE(pn_link, level->edges.count),
                        PN_ALLOCATE_ZEROED(uint32_t, face_count + 1), (uint32_t)face_count};
    if (!atlas->links || !atlas->first_link) {
        return false;
    }
    for (size_t index = 0; index < level->edges.count; index++) {
        atlas->first_link[chain_of(&level->edges.items[index])]++;
    }
    for (size_t chain = 1; chain <= face_count; chain++) {
        atlas->first_link[chain] += atlas->first_link[chain - 1];
    }
    for (size_t index = level->edges.count; index-- > 0;) {
        const pn_level_edge *edge = &level->edges.items[index];
        const pn_bisector *bisector = &level->bisectors.items[edge->bisector];
        atlas->links[--atlas->first_link[chain_of(edge)]] =
            (pn_link){edge->x,
                      {(uint32_t)(bisector->lower - level->surfaces),
                       (uint32_t)(bisector->upper - level->surfaces)},
                      {edge->faces[PN_BOTTOM], edge->faces[PN_TOP]}};
    }
    return true;
}

void pn_atlas_free(pn_atlas *atlas) {
    free(atlas->links);
    free(atlas->first_link);
    *atlas = (pn_atlas){0};
}

size_t pn_atlas_bytes(const pn_atlas *atlas) {
    return atlas->first_link ? atlas->first_link[atlas->face_count] * sizeof(pn_link) +
                                   (atlas->face_count + 1) * sizeof(uint32_t)
                             : 0;
}

uint32_t pn_atlas_locate(const pn_atlas *atlas, const pn_scene *scene, const pn_surface *surfaces,
                         const pn_spot *spot) {
    double x = pn_spot_x(scene, spot);
    /* Both faces reach this x, so the edges between them there are stored between them. */
    uint32_t low = 0;
    uint32_t high = atlas->face_count - 1;
    while (low < high) {
        const uint32_t *first = &atlas->first_link[chain_between(low, high)];
        const pn_link *link = atlas->links + first[0];
        for (uint32_t count = first[1] - first[0]; count > 1; count -= count / 2) {
            link += link[count / 2].x <= x ? count / 2 : 0;
        }
        if (pn_is_above(scene, &surfaces[link->surfaces[PN_BOTTOM]],
                        &surfaces[link->surfaces[PN_TOP]], spot)) {
            low = link->faces[PN_TOP];
        } else {
            high = link->faces[PN_BOTTOM];
        }
    }
    return low;
}
