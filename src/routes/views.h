/* Which corners may have a leg from a point, without looking. A *view* is a cone that enters a
 * triangle when a heading looks, and each triangle stores its views.
 *
 * A side of a cone is a linear function on the triangle, so it is kept as its values at the three
 * corners, in a byte each. That settles most points. For the rest the view is only a doubtful
 * prospect, and an exact line of sight decides, if the search ever comes to need that leg. */
#ifndef PN_ROUTES_VIEWS_H
#define PN_ROUTES_VIEWS_H

#include "routes/scratch.h"
#include "routes/sight.h"

/* A prospect is the heading on which a leg would arrive, and whether that leg is in doubt. */
static inline uint32_t pn_prospect(uint32_t heading, bool doubt) { return 2 * heading + doubt; }
static inline uint32_t pn_prospect_heading(uint32_t prospect) { return prospect / 2; }
static inline bool pn_prospect_is_doubtful(uint32_t prospect) { return prospect % 2; }

typedef PN_SCRATCH(uint32_t, 1024) pn_prospects;

enum { PN_VIEW_VALUES = 6 };

typedef struct {
    uint32_t triangle, prospect;
    int8_t values[PN_VIEW_VALUES]; /* of the right side and then the left; positive inside */
} pn_view;

pn_view pn_view_of(const pn_mesh *mesh, uint32_t triangle, const pn_cone *cone, uint32_t heading);

typedef struct {
    size_t *starts; /* by triangle, and one more; NULL if the views are not stored */
    uint32_t *prospects;
    int8_t *values; /* for each triangle: the first value of all its views, then the second... */
    size_t bytes;
} pn_views;

/* False if memory ran out. Free them either way. */
bool pn_views_build(pn_views *views, const pn_mesh *mesh, const pn_view *loose, size_t count);
void pn_views_free(pn_views *views);

/* Adds the prospects of a point that is not a vertex. */
void pn_views_scan(const pn_views *views, const pn_mesh *mesh, pn_station from,
                   pn_prospects *prospects);

#endif
