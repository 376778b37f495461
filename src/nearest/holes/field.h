/* For each node, the distance on to the nearest site: a Voronoi diagram on the visibility graph.
 *
 * A field is a snapshot, and an update only marks a slot, in O(1) time. Its distances stay lower
 * bounds for the sites that it knows, and each is exact while the site that set it lasts. A query
 * measures a few newer sites one by one. draft.h brings a field up to date. */
#ifndef PN_NEAREST_HOLES_FIELD_H
#define PN_NEAREST_HOLES_FIELD_H

#include "region/region.h"
#include "sites/sites.h"

/* What has happened to a slot since the snapshot: its site has gone, a new one has come, or both.
 */
enum { PN_GONE = 1, PN_NEW = 2 };

/* In place of a slot, where no site has been sought yet. It counts as one that has gone. */
#define PN_UNKNOWN (PN_NONE - 1)

/* With more new sites than this, a field is of no use. It only affects speed. */
enum { PN_MOST_NEW = 48 };

typedef struct {
    const pn_region *region;
    const pn_sites *sites;
    /* By node, to the nearest site by any path; and that site's slot, or PN_NONE. */
    double *remaining;
    uint32_t *owners;
    /* Likewise by one leg. */
    double *in_sight;
    uint32_t *seen;
    PN_ARRAY(uint8_t) changes;       /* by slot */
    size_t gone_count, new_count;    /* of slots so marked */
    uint32_t new_slots[PN_MOST_NEW]; /* all of them, unless `has_lost_track` */
    bool has_lost_track;
    /* Every site that it knows is in the extent, and in no closed pocket. */
    pn_extent extent;
    uint8_t *pockets;
} pn_field;

/* Its arrays are not filled yet. NULL if memory ran out. */
pn_field *pn_field_create(const pn_region *region, const pn_sites *sites);
void pn_field_destroy(pn_field *field);
size_t pn_field_bytes(const pn_field *field);

/* Makes a field of the same region equal to another, but for its pockets. False if memory ran out.
 */
bool pn_field_copy(pn_field *copy, const pn_field *field);

/* Takes the sites as they are now for its snapshot. False if memory ran out. */
bool pn_field_clear_marks(pn_field *field);

/* After false, the field is fit only to be destroyed. */
bool pn_field_insert(pn_field *field, uint32_t slot);
void pn_field_remove(pn_field *field, uint32_t slot);

static inline bool pn_field_is_exact(const pn_field *field) {
    return field->gone_count == 0 && field->new_count == 0 && !field->has_lost_track;
}

static inline bool pn_has_gone(const pn_field *field, uint32_t slot) {
    return slot < PN_UNKNOWN ? field->changes.items[slot] & PN_GONE : slot == PN_UNKNOWN;
}

/* NULL if no distance is too long for a site that it knows, or too short for an owner that lasts;
 * else what is wrong. It takes a search for each node. */
const char *pn_field_validate(const pn_field *field);

#endif
