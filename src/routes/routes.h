/* Shortest paths in the parts with holes: a leg to a corner, legs between corners, and a leg from
 * a corner, each a tangent.
 *
 * Preparation stores the legs, landmarks that tell which legs lead the right way, and labels that
 * sum up whole chains of legs. Each table is left out if it would outgrow a budget that is linear
 * in m, and the searches then do without it. */
#ifndef PN_ROUTES_ROUTES_H
#define PN_ROUTES_ROUTES_H

#include "routes/labels.h"
#include "routes/landmarks.h"

/* All zeros in a region without holes. */
typedef struct {
    pn_shore shore;
    pn_network network;
    pn_landmarks landmarks; /* if the legs are stored */
    pn_labels labels;       /* likewise */
    bool is_prepared;
} pn_routes;

/* The mesh must stay where it is while the routes live. O(m). */
pn_status pn_routes_build(pn_routes *routes, const pn_mesh *mesh);
void pn_routes_free(pn_routes *routes);
size_t pn_routes_bytes(const pn_routes *routes);

/* On failure the routes are as they were. */
pn_status pn_routes_prepare(pn_routes *routes, const pn_stage_of_work *stage);

/* NULL if every invariant holds, else the one that is broken. */
const char *pn_routes_validate(const pn_routes *routes);

/* ---- Two points of one part ----------------------------------------------------------------- */

pn_status pn_routes_distance(const pn_routes *routes, pn_located from, pn_located to,
                             double *distance);

/* The same without the labels, for points that do not see each other. */
pn_status pn_routes_search(const pn_routes *routes, pn_station from, pn_station to,
                           double *distance);

/* Writes as many of the path's points as there is room for, and counts them all. */
pn_status pn_routes_path(const pn_routes *routes, pn_located from, pn_located to, pn_point *points,
                         size_t capacity, size_t *count);

#endif
