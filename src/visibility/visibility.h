/* Shortest paths in the parts with holes, on the visibility graph: a leg to a reflex vertex, legs
 * between reflex vertices, and a leg from one, each a tangent. boundary.h defines the terms.
 *
 * Preparation stores the legs and views (graph.h), a hierarchy of shortcuts over the legs,
 * landmarks that tell which way a goal lies, and hub labels that sum up whole searches. Each keeps
 * to a budget that is linear in m, and the searches make do with what there is. */
#ifndef PN_VISIBILITY_VISIBILITY_H
#define PN_VISIBILITY_VISIBILITY_H

#include "visibility/labels.h"
#include "visibility/landmarks.h"
#include "visibility/path_end.h"

/* The steps that searches have spent for want of the tables. */
typedef struct {
    _Atomic uint64_t steps;
} pn_spent;

/* All zeros in a region without holes. */
typedef struct {
    pn_boundary boundary;
    pn_visibility_graph graph;
    pn_contraction hierarchy; /* if the legs are stored */
    pn_landmarks landmarks;   /* likewise */
    pn_labels labels;         /* likewise */
    pn_spent *spent;          /* apart, because queries write it */
    bool is_prepared;
} pn_visibility;

/* Neither this struct nor the mesh may move afterward. O(m). */
pn_status pn_visibility_build(pn_visibility *visibility, const pn_mesh *mesh);
void pn_visibility_free(pn_visibility *visibility);
size_t pn_visibility_bytes(const pn_visibility *visibility);

/* On failure nothing has changed. */
pn_status pn_visibility_prepare(pn_visibility *visibility, size_t threads, const pn_phase *phase);

typedef struct {
    pn_graph_budget graph;
    pn_contraction_budget contraction;
    uint64_t label_steps, bytes;
} pn_budget;

pn_budget pn_usual_budget(const pn_boundary *boundary);

/* Replaces any tables by those that fit a budget. On failure there are none. */
pn_status pn_visibility_prepare_within(pn_visibility *visibility, const pn_budget *budget,
                                       size_t threads, const pn_phase *phase);

/* Whether some paths across the core pass no hub. */
static inline bool pn_core_needs_crossing(const pn_visibility *visibility) {
    return visibility->labels.hub_count < visibility->hierarchy.core_size;
}

static inline void pn_visibility_charge(const pn_visibility *visibility, uint64_t steps) {
    if (!visibility->is_prepared) {
        visibility->spent->steps += steps;
    }
}

/* NULL if every invariant holds, else the one that is broken. */
const char *pn_visibility_validate(const pn_visibility *visibility);

/* ---- Two points of one part ----------------------------------------------------------------- */

pn_status pn_visibility_distance(const pn_visibility *visibility, pn_located from, pn_located to,
                                 double *distance);

/* The same from an end that serves many. It only lowers `*distance`, which is a cutoff at first. */
pn_status pn_visibility_reach(const pn_visibility *visibility, pn_path_end *from, pn_located to,
                              double *distance);

/* The length of the straight line, or infinity if that is blocked. */
double pn_straight_if_seen(const pn_boundary *boundary, pn_viewpoint one, pn_viewpoint other);

/* Whether that is the distance. */
static inline bool pn_is_shortest(const pn_boundary *boundary, double straight) {
    return straight < INFINITY && pn_is_sure(&boundary->mesh->chart, straight);
}

/* Writes as many of the path's points as there is room for, and counts them all. */
pn_status pn_visibility_path(const pn_visibility *visibility, pn_located from, pn_located to,
                             pn_point *points, size_t capacity, size_t *count);

#endif
