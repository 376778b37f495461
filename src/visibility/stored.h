/* The tables of pn_visibility_prepare in a saved region. */
#ifndef PN_VISIBILITY_STORED_H
#define PN_VISIBILITY_STORED_H

#include "base/archive.h"
#include "visibility/visibility.h"

/* Writes the tables of a prepared region with holes, or reads and checks them. Reading starts from
 * what pn_visibility_build made of a valid mesh, and sets `is_prepared` if it brought the tables.
 * After a failure, only pn_visibility_free is called.
 *
 * Any change in what is stored needs a new PN_TABLES_LAYOUT, in region/saved.h. */
bool pn_visibility_archive(pn_archive *archive, pn_visibility *visibility);

/* About what that writes. Spare room in the arrays does not count, so the same tables always give
 * the same file. */
size_t pn_visibility_stored_bytes(const pn_visibility *visibility);

#endif
