/* What a region was made from: the sections of a saved region that every release can read. */
#ifndef PN_REGION_SOURCE_H
#define PN_REGION_SOURCE_H

#include "base/archive.h"

enum { PN_SOURCE_TEXTS = 3 };

/* The copy that a loaded region owns. All zeros is none. */
typedef struct {
    pn_point *points;
    pn_ring *rings;
    size_t ring_count;
    char *texts[PN_SOURCE_TEXTS]; /* crs, plane_crs and notes; NULL for an empty one */
} pn_kept_source;

void pn_kept_source_free(pn_kept_source *kept);
size_t pn_kept_source_bytes(const pn_kept_source *kept);

/* Tells the rings of a region from others, without a copy of them. */
uint64_t pn_rings_fingerprint(const pn_ring *rings, size_t ring_count);

bool pn_source_write(pn_archive *archive, const pn_region_source *source);
bool pn_source_read(pn_archive *archive, pn_kept_source *kept);

#endif
