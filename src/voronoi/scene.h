/* The setting of sections 5 and 6 of the paper: sites before a wall, and their distance functions
 * over the piece beyond it.
 *
 *                   top
 *         sites      |    spots
 *         (near)     |--> x          (far)
 *                  bottom
 *
 * The paper assumes that no two sites tie at a vertex, and no four at a point. To make that so,
 * each site is set back from the wall by a random length of at most 1e-10 of the region's size.
 * An additive weight would break ties too, but can make a bisector cross the wall twice. */
#ifndef PN_VORONOI_SCENE_H
#define PN_VORONOI_SCENE_H

#include "paths/funnel.h"
#include "voronoi/stage.h"
#include "voronoi/waves.h"

#define PN_MOST_SETBACK 1e-10

/* A separator, or a chord of a box around one triangle. Beyond a chord is an open rectangle. */
typedef struct {
    uint32_t separator; /* PN_NONE for a chord */
    pn_side near;
    pn_point bottom, top;
    double depth; /* of a chord's rectangle */
} pn_wall;

pn_wall pn_wall_of_separator(const pn_stage *stage, uint32_t separator, pn_side near);

/* How far a point is from the wall, in a straight line. */
static inline double pn_wall_gap(const pn_wall *wall, pn_point point) {
    pn_point offset = pn_minus(point, wall->bottom);
    pn_point up = pn_minus(wall->top, wall->bottom);
    double share = pn_min(1, pn_max(0, pn_dot(offset, up) / pn_dot(up, up)));
    return pn_length(offset, (pn_point){share * up.x, share * up.y});
}

/* What the structures have done. */
typedef struct {
    uint64_t evaluations, forests, rebuilds;
    uint64_t pruned, purged, merges;
    uint64_t retries; /* constructions that failed their own checks */
} pn_work;

/* A wall, ready for use by one thread. */
typedef struct {
    const pn_stage *stage;
    pn_wall wall;
    pn_gate gate;
    pn_point normal; /* a unit vector, toward the far side */
    pn_work *work;
} pn_scene;

pn_scene pn_scene_at(const pn_stage *stage, const pn_wall *wall, pn_work *work);

static inline bool pn_is_chord(const pn_scene *scene) { return scene->wall.separator == PN_NONE; }

/* Constructions check their own results, since they round. Another random choice may succeed. */
typedef enum { PN_BUILT, PN_OUT_OF_MEMORY, PN_UNCERTIFIED } pn_outcome;

static inline pn_outcome pn_built_if(bool allocated) {
    return allocated ? PN_BUILT : PN_OUT_OF_MEMORY;
}

/* ---- The near side -------------------------------------------------------------------------- */

/* The graph of a site's distance function. Its funnel to the wall says all about it. */
typedef struct {
    pn_funnel funnel;
    uint32_t slot;
} pn_surface;

typedef PN_ARRAY(pn_surface) pn_surfaces;

/* The setback depends only on the slot and the seed. */
pn_surface pn_surface_of(const pn_scene *scene, pn_resident site, uint64_t seed);

/* Sorts by height at the bottom of the wall, which the structures all need: two surfaces cross
 * only if the earlier is lower at the bottom and the later at the top. False if memory ran out. */
bool pn_surfaces_sort(const pn_scene *scene, pn_surface *surfaces, uint32_t count);

/* ---- The far side --------------------------------------------------------------------------- */

typedef struct {
    pn_point point;
    pn_funnel funnel;
} pn_spot;

/* For a point of the wall itself, or any point beyond a chord. */
static inline pn_spot pn_spot_in_sight(const pn_scene *scene, pn_point point) {
    return (pn_spot){point,
                     {.apex = point,
                      .next = {PN_NONE, PN_NONE},
                      .first_bend = PN_NONE,
                      .side = pn_other_side(scene->wall.near)}};
}

pn_spot pn_spot_at(const pn_scene *scene, pn_ranked place);

/* False if the point is not on the far side. */
bool pn_spot_locate(const pn_scene *scene, pn_point point, pn_spot *spot);

/* How far from the wall's line the spot's apex is. Bisectors are monotone in this, and it orders
 * the spots that cannot see the wall as well. */
static inline double pn_spot_x(const pn_scene *scene, const pn_spot *spot) {
    return pn_max(0, pn_dot(scene->normal, pn_minus(spot->funnel.apex, scene->wall.bottom)));
}

/* ---- Between the two, in O(log^2 m) --------------------------------------------------------- */

static inline double pn_height(const pn_scene *scene, const pn_surface *surface,
                               const pn_spot *spot) {
    scene->work->evaluations++;
    return pn_is_chord(scene)
               ? pn_length(surface->funnel.apex, spot->point)
               : pn_funnel_join(&scene->gate, &surface->funnel, &spot->funnel).length;
}

/* The first height less the second. What the two paths share cancels exactly, so behind a common
 * bend this is the same number everywhere, however small. */
double pn_height_gap(const pn_scene *scene, const pn_surface *first, const pn_surface *second,
                     const pn_spot *spot);

/* Whether the spot is above the bisector of two surfaces, given in sorted order. */
static inline bool pn_is_above(const pn_scene *scene, const pn_surface *lower,
                               const pn_surface *upper, const pn_spot *spot) {
    if (pn_is_chord(scene)) {
        scene->work->evaluations += 2;
        return pn_squared_length_gap(lower->funnel.apex, upper->funnel.apex, spot->point) > 0;
    }
    return pn_height_gap(scene, lower, upper, spot) > 0;
}

pn_wave pn_wave_at(const pn_scene *scene, const pn_surface *surface, const pn_spot *spot);

#endif
