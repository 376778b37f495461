/* A matrix of distances among holes, by sweeps. They have the same bits as pair by pair. */
#ifndef PN_VISIBILITY_MATRIX_H
#define PN_VISIBILITY_MATRIX_H

#include "visibility/visibility.h"

/* The rows or the columns: points in parts with holes, none at a pinch. */
typedef struct {
    const pn_located *points; /* by number */
    const size_t *numbers;    /* of those that take part */
    size_t count;
    size_t stride; /* from one number's distances to the next one's */
} pn_matrix_side;

/* Without a hierarchy, it finds the legs of all nodes for this call alone. `*is_done` stays false
 * if those do not fit their budget. */
pn_status pn_visibility_matrix(const pn_visibility *visibility, const pn_matrix_side sides[2],
                               size_t workers, double *distances, bool *is_done);

#endif
