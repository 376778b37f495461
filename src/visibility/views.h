/* Which nodes may have a leg from a point, without a long expansion. A *view* is a cone that passes
 * a gate in the expansion along a node, and each side of a gate stores the views that come in.
 *
 *                         | left
 *                 . . . . +  high             An expansion from the point stops at the gates of
 *        point <  . . . . x . . . . > node    its patch. It sees a node if the line between them
 *                 . . . . +  low              meets the gate within both their cones.
 *                         | right
 *
 * That is computed in floats. At the very edge of a cone the node is a doubtful candidate, and an
 * exact line of sight decides, if a search comes to need that leg. O(1) time for each view. */
#ifndef PN_VISIBILITY_VIEWS_H
#define PN_VISIBILITY_VIEWS_H

#include "base/scratch.h"
#include "visibility/expansion.h"
#include "visibility/gates.h"

/* A candidate is the node on which a leg would arrive, and whether that leg is in doubt. */
static inline uint32_t pn_candidate(uint32_t node, bool doubt) { return 2 * node + doubt; }
static inline uint32_t pn_candidate_node(uint32_t candidate) { return candidate / 2; }
static inline bool pn_candidate_is_doubtful(uint32_t candidate) { return candidate % 2; }

typedef PN_SCRATCH(uint32_t, 1024) pn_candidates;

typedef struct {
    uint32_t half_edge; /* the side of the gate that it comes in to */
    uint32_t candidate;
    float along, off;   /* where the node lies; see views.c */
    uint16_t low, high; /* its stretch of the gate, from 0 at the right to UINT16_MAX */
} pn_view;

typedef PN_ARRAY(pn_view) pn_view_list;

/* The view of a cone along a node, as it passes a gate. */
pn_view pn_view_of(const pn_mesh *mesh, uint32_t node, const pn_window *window);

/* One cache line, laid out for vector instructions. Spare places hold views that nothing sees. */
enum { PN_BLOCK_VIEWS = 4 };

typedef struct {
    float along[PN_BLOCK_VIEWS], off[PN_BLOCK_VIEWS];
    uint16_t low[PN_BLOCK_VIEWS], high[PN_BLOCK_VIEWS];
    uint32_t candidates[PN_BLOCK_VIEWS];
} pn_view_block;

typedef struct {
    uint8_t *gates;
    uint32_t *starts; /* by half-edge, and one more; NULL if the views are not stored */
    pn_view_block *blocks;
} pn_views;

/* Files the views of some lists, at gates that are set. False if memory ran out. */
bool pn_views_file(pn_views *views, const pn_mesh *mesh, const pn_view_list *lists, size_t count);
void pn_views_free(pn_views *views);
size_t pn_views_bytes(const pn_views *views, const pn_mesh *mesh);

/* Adds the candidates that a point may see through a window of its expansion, at a gate. */
void pn_views_scan(const pn_views *views, const pn_mesh *mesh, pn_point eye,
                   const pn_window *window, pn_candidates *candidates);

#endif
