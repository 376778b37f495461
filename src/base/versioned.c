/* What release 0.1.0 fixed for good: the place and type of every public field, and the value of
 * every constant. Programs have these compiled in. A later release adds its own lines here, and
 * changes none. */
#include "base/versioned.h"

#include "polynear.h"

#include <assert.h>

#define WORD sizeof(size_t)

/* The first place from `offset` on for a 64-bit integer, which some 32-bit machines align to four
 * bytes and others to eight. */
#define WIDE(offset) (((offset) + _Alignof(int64_t) - 1) / _Alignof(int64_t) * _Alignof(int64_t))

/* NOLINTBEGIN(bugprone-macro-parentheses): a type cannot stand in parentheses there. */
#define FIELD(record, type, name, offset)                                                          \
    static_assert(offsetof(record, name) == (offset) &&                                            \
                      _Generic(((record *)0)->name, type : 1, default : 0),                        \
                  #record "." #name " is released")
/* NOLINTEND(bugprone-macro-parentheses) */

#define SIZE(record, size) static_assert(sizeof(record) == (size), #record " cannot grow")
#define VALUE(name, value) static_assert((name) == (value), #name " is released")

/* The size that released callers pass ends with the word that holds the last field they knew. */
#define FIRST_SIZE(record, last, size)                                                             \
    static_assert(offsetof(record, last) + WORD == (size) && sizeof(record) >= (size),             \
                  #record " has the wrong first size")

/* ---- Structs of a fixed size ---------------------------------------------------------------- */

FIELD(pn_point, double, x, 0);
FIELD(pn_point, double, y, 8);
SIZE(pn_point, 16);

FIELD(pn_ring, const pn_point *, points, 0);
FIELD(pn_ring, size_t, count, WORD);
SIZE(pn_ring, 2 * WORD);

FIELD(pn_polygon, const pn_ring *, rings, 0);
FIELD(pn_polygon, size_t, ring_count, WORD);
SIZE(pn_polygon, 2 * WORD);

FIELD(pn_gap, pn_point, from, 0);
FIELD(pn_gap, pn_point, to, 16);
FIELD(pn_gap, double, width, 32);
SIZE(pn_gap, 40);

FIELD(pn_neighbor, int64_t, id, 0);
FIELD(pn_neighbor, double, distance, 8);
SIZE(pn_neighbor, 16);

FIELD(pn_error, pn_status, status, 0);
FIELD(pn_error, size_t, item, WORD);
FIELD(pn_error, pn_point, where, 2 * WORD);
FIELD(pn_error, char *, message, 2 * WORD + 16);
SIZE(pn_error, 2 * WORD + 16 + 256);

FIELD(pn_update, pn_update_kind, kind, 0);
FIELD(pn_update, int64_t, id, WIDE(4));
FIELD(pn_update, pn_point, site, WIDE(4) + 8);
SIZE(pn_update, WIDE(4) + 24);

/* ---- Structs that may grow at the end ------------------------------------------------------- */

FIELD(pn_region_options, size_t, size, 0);
FIELD(pn_region_options, pn_progress, progress, WORD);
FIELD(pn_region_options, void *, progress_context, 2 * WORD);
FIELD(pn_region_options, bool, defer_preparation, 3 * WORD);
FIRST_SIZE(pn_region_options, defer_preparation, PN_FIRST_REGION_OPTIONS_SIZE);
FIELD(pn_region_options, size_t, threads, 4 * WORD);
FIELD(pn_region_options, pn_surface_kind, surface, 5 * WORD);

FIELD(pn_drawing, size_t, size, 0);
FIELD(pn_drawing, pn_ring_taker, take, WORD);
FIELD(pn_drawing, pn_unprojection, unproject, 2 * WORD);
FIELD(pn_drawing, void *, context, 3 * WORD);
FIELD(pn_drawing, pn_surface_kind, surface, 4 * WORD);
VALUE(PN_RIM_POINTS, 64);

FIELD(pn_tracing, size_t, size, 0);
FIELD(pn_tracing, pn_ring_taker, take, WORD);
FIELD(pn_tracing, pn_unprojection, project, 2 * WORD);
FIELD(pn_tracing, pn_unprojection, unproject, 3 * WORD);
FIELD(pn_tracing, void *, context, 4 * WORD);
FIELD(pn_tracing, double, period, WIDE(5 * WORD));
FIELD(pn_tracing, double, tolerance, WIDE(5 * WORD) + 8);
FIELD(pn_tracing, pn_surface_kind, surface, WIDE(5 * WORD) + 16);
FIELD(pn_tracing, unsigned, are_paths, WIDE(5 * WORD) + 20);

FIELD(pn_cells_options, size_t, size, 0);
FIELD(pn_cells_options, double, tolerance, WIDE(WORD));
FIELD(pn_cells_options, const double *, levels, WIDE(WORD) + 8);
FIELD(pn_cells_options, size_t, level_count, WIDE(WORD) + 8 + WORD);
FIELD(pn_cells_options, pn_progress, progress, WIDE(WORD) + 8 + 2 * WORD);
FIELD(pn_cells_options, pn_cell_taker, take, WIDE(WORD) + 8 + 3 * WORD);
FIELD(pn_cells_options, void *, context, WIDE(WORD) + 8 + 4 * WORD);

FIELD(pn_cell, size_t, size, 0);
FIELD(pn_cell, bool, has_site, WORD);
FIELD(pn_cell, int64_t, id, 2 * WORD);
FIELD(pn_cell, size_t, band, 2 * WORD + 8);
FIELD(pn_cell, const pn_polygon *, polygons, 3 * WORD + 8);
FIELD(pn_cell, size_t, polygon_count, 4 * WORD + 8);
FIELD(pn_cell, double, area, WIDE(5 * WORD + 8));

FIELD(pn_region_source, size_t, size, 0);
FIELD(pn_region_source, const pn_ring *, rings, WORD);
FIELD(pn_region_source, size_t, ring_count, 2 * WORD);
FIELD(pn_region_source, const char *, crs, 3 * WORD);
FIELD(pn_region_source, const char *, plane_crs, 4 * WORD);
FIELD(pn_region_source, const char *, notes, 5 * WORD);
FIRST_SIZE(pn_region_source, notes, PN_FIRST_REGION_SOURCE_SIZE);

FIELD(pn_index_options, size_t, size, 0);
FIELD(pn_index_options, pn_engine, engine, WORD);
FIELD(pn_index_options, const pn_update *, schedule, 2 * WORD);
FIELD(pn_index_options, size_t, schedule_count, 3 * WORD);
FIRST_SIZE(pn_index_options, schedule_count, PN_FIRST_INDEX_OPTIONS_SIZE);

FIELD(pn_inspect_options, size_t, size, 0);
FIELD(pn_inspect_options, pn_structure, structure, WORD);
FIELD(pn_inspect_options, size_t, k, 2 * WORD);
FIELD(pn_inspect_options, size_t, side, 3 * WORD);
FIRST_SIZE(pn_inspect_options, side, PN_FIRST_INSPECT_OPTIONS_SIZE);

FIELD(pn_region_stats, size_t, size, 0);
FIELD(pn_region_stats, size_t, vertices, WORD);
FIELD(pn_region_stats, size_t, triangles, 2 * WORD);
FIELD(pn_region_stats, size_t, parts, 3 * WORD);
FIELD(pn_region_stats, size_t, holes, 4 * WORD);
FIELD(pn_region_stats, size_t, bytes, 5 * WORD);

FIELD(pn_index_stats, size_t, size, 0);
FIELD(pn_index_stats, size_t, sites, WORD);
FIELD(pn_index_stats, size_t, bytes, 2 * WORD);
FIELD(pn_index_stats, uint64_t, distance_evaluations, WIDE(3 * WORD));
FIELD(pn_index_stats, uint64_t, forests_built, WIDE(3 * WORD) + 8);
FIELD(pn_index_stats, uint64_t, rebuilds, WIDE(3 * WORD) + 16);

/* ---- Enums ---------------------------------------------------------------------------------- */

VALUE(PN_OK, 0);
VALUE(PN_NO_MEMORY, 1);
VALUE(PN_BAD_ARGUMENT, 2);
VALUE(PN_BAD_COORDINATE, 3);
VALUE(PN_BAD_REGION, 4);
VALUE(PN_OUTSIDE, 5);
VALUE(PN_ID_TAKEN, 6);
VALUE(PN_ID_UNKNOWN, 7);
VALUE(PN_UNSUPPORTED, 8);
VALUE(PN_OFF_SCHEDULE, 9);
VALUE(PN_TOO_LARGE, 10);
VALUE(PN_CANCELLED, 11);
VALUE(PN_IO_FAILED, 12);
VALUE(PN_BAD_FILE, 13);
VALUE(PN_NEWER_FILE, 14);

VALUE(PN_PLANE, 0);
VALUE(PN_EARTH, 1);

VALUE(PN_ENGINE_AUTO, 0);
VALUE(PN_ENGINE_SEARCH, 1);
VALUE(PN_ENGINE_GROUPS, 2);
VALUE(PN_ENGINE_INSERT_ONLY, 3);
VALUE(PN_ENGINE_OFFLINE, 4);
VALUE(PN_ENGINE_CUTTING, 5);

VALUE(PN_INSERT, 0);
VALUE(PN_REMOVE, 1);
VALUE(PN_MOVE, 2);

VALUE(PN_SHOW_FOREST, 0);
VALUE(PN_SHOW_DIAGRAM, 1);
VALUE(PN_SHOW_LEVEL, 2);
VALUE(PN_SHOW_CUTTING, 3);

VALUE(PN_MARK_PIECE, 0);
VALUE(PN_MARK_SEPARATOR, 1);
VALUE(PN_MARK_BISECTOR, 2);
VALUE(PN_MARK_EDGE, 3);
VALUE(PN_MARK_LOWER_EDGE, 4);
VALUE(PN_MARK_PRISM_EDGE, 5);
VALUE(PN_MARK_CORNER, 6);
VALUE(PN_MARK_BEND, 7);
VALUE(PN_MARK_SITE, 8);
VALUE(PN_MARK_CEILING_SITE, 9);
VALUE(PN_MARK_CONFLICT_SITE, 10);
