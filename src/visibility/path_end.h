/* One end of a path: a point, and the legs that it may take. It serves any number of searches. */
#ifndef PN_VISIBILITY_PATH_END_H
#define PN_VISIBILITY_PATH_END_H

#include "visibility/graph.h"

typedef struct {
    pn_viewpoint viewpoint;
    pn_candidates candidates;
    bool is_listed; /* Points that see each other need no legs, so the list waits to be needed. */
} pn_path_end;

static inline void pn_path_end_open(pn_path_end *end, const pn_mesh *mesh, pn_located at) {
    end->viewpoint = pn_viewpoint_at(mesh, at);
    end->is_listed = false;
    PN_SCRATCH_START(end->candidates);
}

/* False if memory ran out. */
static inline bool pn_path_end_list(pn_path_end *end, const pn_visibility_graph *graph) {
    if (!end->is_listed) {
        pn_candidates_from(graph, end->viewpoint, &end->candidates);
    }
    end->is_listed = true;
    return !end->candidates.failed;
}

static inline void pn_path_end_close(pn_path_end *end) { PN_SCRATCH_END(end->candidates); }

#endif
