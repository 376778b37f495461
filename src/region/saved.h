/* The numbers of the file format, which docs/format.md describes. */
#ifndef PN_REGION_SAVED_H
#define PN_REGION_SAVED_H

/* A release refuses a file with a higher number, and reads all lower ones. */
enum { PN_FORMAT = 1 };

/* A release ignores tables with any other number, and builds them again from the rings. Raise it
 * with each change in what pn_mesh_archive, pn_locator_archive or pn_visibility_archive store, or
 * in what that means to a query. */
enum { PN_TABLES_LAYOUT = 2 };

#endif
