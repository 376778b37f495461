/* polynear: nearest sites by the shortest path inside a polygon.
 *
 * A region is an immutable polygon. An index is a changing set of sites in a region.
 *
 * - The region is closed: points on its boundary are inside.
 * - A call that fails changes nothing, also when memory runs out.
 * - Any number of threads may query at once. An update needs the index to itself.
 * - Arguments are only read during the call, and results go into the caller's buffers.
 * - `options` and `error` may be NULL.
 *
 * Programs built against this header keep working with later releases. Enums may gain values, and
 * structs that open with `size` may gain fields, for which zero is the default. */
#ifndef POLYNEAR_H
#define POLYNEAR_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#if defined(__GNUC__)
#define PN_API __attribute__((visibility("default")))
#else
#define PN_API
#endif

#ifdef __cplusplus
extern "C" {
#endif

#define PN_VERSION "0.1.0"

/* The version of the library that is running. The text is static. */
PN_API const char *pn_version(void);

/* ---- Values and errors ---------------------------------------------------------------------- */

typedef struct {
    double x, y;
} pn_point;

/* Open or closed, in either direction. Vertices may repeat or be collinear. */
typedef struct {
    const pn_point *points;
    size_t count;
} pn_ring;

typedef struct {
    int64_t id;
    double distance;
} pn_neighbor;

typedef enum {
    PN_OK = 0,
    PN_NO_MEMORY = 1,
    PN_BAD_ARGUMENT = 2,   /* a null pointer, a negative radius, an unknown option */
    PN_BAD_COORDINATE = 3, /* NaN, infinite, or beyond the exact predicates or a pole */
    PN_BAD_REGION = 4,     /* edges cross or overlap, or a ring encloses nothing */
    PN_OUTSIDE = 5,        /* a point is not in the region */
    PN_ID_TAKEN = 6,
    PN_ID_UNKNOWN = 7,
    PN_UNSUPPORTED = 8,  /* the chosen engine cannot do this */
    PN_OFF_SCHEDULE = 9, /* not the update that the offline engine was told comes next */
    PN_TOO_LARGE = 10,   /* more vertices or sites than the library can number */
    PN_CANCELLED = 11,
    PN_IO_FAILED = 12, /* the caller's writer or reader said so */
    PN_BAD_FILE = 13,  /* not a saved region, or one that is cut short or damaged */
    PN_NEWER_FILE = 14 /* a saved region that only a later release can read */
} pn_status;

/* What a status means, in a few words. The text is static. */
PN_API const char *pn_status_message(pn_status status);

/* The details of a failure, for calls where the arguments alone do not show the place. */
typedef struct {
    pn_status status;
    size_t item;    /* the ring, or the row of a batch, from 0; SIZE_MAX if there is none */
    pn_point where; /* NaN if there is no such place */
    char message[256];
} pn_error;

/* Hears how far long work has come, from 0 to 1, on the calling thread. Return false to cancel. */
typedef bool (*pn_progress)(void *context, double fraction);

/* ---- Surfaces ------------------------------------------------------------------------------- */

/* On PN_EARTH, x and y are longitude and latitude in degrees, and all lengths are metres on WGS 84.
 *
 * - A region is a polygon in the rectangle of longitude and latitude, as in GeoJSON. Its edges are
 *   straight there, however long.
 * - Longitudes count modulo 360, and a cut along the antimeridian is no wall.
 * - A distance is within 1e-4 of the shortest path on the ellipsoid. */
typedef enum { PN_PLANE = 0, PN_EARTH = 1 } pn_surface_kind;

/* The length of one leg of a path, whatever is in its way. NaN if a point is not on the surface.
 * Beyond 19,300 km, it may exceed the shortest way round the Earth by up to 0.17%. */
PN_API double pn_straight_length(pn_surface_kind surface, pn_point from, pn_point to);

/* The point at a share of that length, from 0 to 1, or else NaN. Between the ends, its longitude is
 * within 180 degrees of that of `from`. */
PN_API pn_point pn_straight_point(pn_surface_kind surface, pn_point from, pn_point to,
                                  double share);

/* Points along a path, such as pn_region_path gives: its start, one after each `step` of its
 * length, and its end. `along` gets the length up to each, and may be NULL. `*count` is their
 * number, or 0 for no path. If that exceeds `capacity`, call again with more room. PN_TOO_LARGE if
 * there would be over ten million. */
PN_API pn_status pn_path_every(pn_surface_kind surface, pn_ring path, double step, pn_point *points,
                               double *along, size_t capacity, size_t *count);

/* Turns points of a map projection into longitude and latitude, in place, with NaN or infinity
 * where there is none. It gets batches, on the calling thread. Return false for PN_CANCELLED. */
typedef bool (*pn_unprojection)(void *context, pn_point *points, size_t count);

/* A bound on the relative error of a length that is measured in the projection's units as if they
 * were metres, in any direction, anywhere in the region. It is infinite if the projection breaks
 * down there. A region that lies wholly off the map gives PN_BAD_COORDINATE. */
PN_API pn_status pn_projection_error(const pn_ring *rings, size_t ring_count,
                                     pn_unprojection unproject, void *context, double *length_error,
                                     pn_error *error);

/* A projection whose error is no larger serves as a plane. UTM has 0.001 within its zones. */
#define PN_TRUE_ENOUGH 0.005

/* Gets a ring that lasts until it returns. `source` is the number of the ring that it was made
 * from, or SIZE_MAX if it may be made of several. Return false for PN_CANCELLED. */
typedef bool (*pn_ring_taker)(void *context, pn_ring ring, size_t source);

/* Makes rings for PN_EARTH. `take` is first called when nothing else can fail any more.
 *
 * With `unproject`, pass the whole region, already dissolved. Its edges are straight in the
 * projection, and are followed within 1e-6 of its radius, or a metre if that is less. The rings
 * come back closed, and cut at one meridian if need be. Nesting decides which are holes.
 *
 * Without it, pass one polygon at a time, shell first, in longitude and latitude as a file has it.
 * Then take what comes of its holes from what comes of its shell, and dissolve the polygons.
 *
 * - A ring that needs nothing comes back bit for bit. A hole moves by whole turns to its shell.
 * - A ring's edges of over 180 degrees are jumps across the antimeridian if one of them doubles
 *   back along its parallel, or is under 90 degrees the other way round: under 20 if it is level
 *   or the side of a box. They are not if one is a box's side of 360 degrees, or if they would
 *   make a cap of a ring that does not go round the pole in like steps.
 * - A ring that then winds round the Earth is the cap of the nearer pole. Only a cap, or a hole
 *   across the sides of a shell as wide as the world, is cut, and may give several rings. */
PN_API pn_status pn_rings_to_earth(const pn_ring *rings, size_t ring_count,
                                   pn_unprojection unproject, pn_ring_taker take, void *context,
                                   pn_error *error);

/* How a map draws lines, and who gets them. */
typedef struct {
    size_t size;
    pn_ring_taker take;
    /* To the map's coordinates and back. Without them, those are the library's. */
    pn_unprojection project, unproject;
    void *context; /* for all three */
    double period; /* after which x repeats on the map, such as 360; else 0 */
    /* No line strays by more. A path may also stray by a metre, or 1e-5 of the length of a leg. */
    double tolerance;
    pn_surface_kind surface;
    unsigned are_paths; /* 1 if their legs are shortest ways, and 0 for edges of polygons */
} pn_tracing;

/* Adds points to lines until a map, which joins points straight, draws them where they are. Each
 * line comes back once, in order, and still in the library's coordinates. Polygons that shared an
 * edge still do. PN_TOO_LARGE if they would gain over twenty million points. */
PN_API pn_status pn_lines_trace(const pn_ring *lines, size_t line_count, const pn_tracing *how);

/* ---- Untidy outlines ------------------------------------------------------------------------ */

/* The library overlays no polygons. These calls work out what to add or to cut, so that every
 * program that has an overlay arrives at the same region. Shapes stay in the caller's coordinates.
 */

/* What those coordinates are, and who gets the rings that are made. */
typedef struct {
    size_t size;
    pn_ring_taker take;
    /* On PN_EARTH, lengths are metres, and the coordinates are longitude and latitude unless this
     * is set. A projection is taken as it is wherever that is PN_TRUE_ENOUGH. */
    pn_unprojection unproject;
    void *context; /* for both */
    pn_surface_kind surface;
    unsigned unused; /* must be 0 */
} pn_drawing;

/* The shell, and then the holes. */
typedef struct {
    const pn_ring *rings;
    size_t ring_count;
} pn_polygon;

/* A straight line from one shore to another. */
typedef struct {
    pn_point from, to;
    double width;
} pn_gap;

/* As a `width`: gaps under 0.01, which rounding leaves, but no point at which polygons touch. */
#define PN_CRACKS (-1.0)

/* Makes convex plugs for the gaps under `width` between different polygons. `dissolved` is the
 * valid union of the `drawn` polygons; dissolve the plugs into it. Their `source` numbers the
 * pairs of polygons that they join, from 0, and never falls. `widest` may be NULL.
 *
 * A gap within one polygon stays, such as a pier. So does a spit where two polygons meet, unless
 * it is over 25 times as long as it is wide. */
PN_API pn_status pn_polygons_bridge(const pn_polygon *drawn, size_t drawn_count,
                                    const pn_polygon *dissolved, size_t dissolved_count,
                                    double width, const pn_drawing *drawing, pn_gap *widest,
                                    pn_error *error);

/* Makes simple polygons whose union is a channel of that width along each line, with round ends and
 * bends. Their `source` is the number of the line. In longitude and latitude, a step of over 180
 * degrees is a jump across the antimeridian, and the polygons run on past it. */
PN_API pn_status pn_lines_widen(const pn_ring *lines, size_t line_count, double width,
                                const pn_drawing *drawing, pn_error *error);

/* The least and the greatest corner of a box around the land and the points, with a margin that is
 * a share of its longer side. On the Earth it is the narrowest box, so it may run past the
 * antimeridian. It takes in a pole where the land calls for it, and is the whole Earth at most. */
PN_API pn_status pn_land_frame(const pn_ring *land, size_t ring_count, const pn_point *points,
                               size_t point_count, pn_surface_kind surface, double margin,
                               pn_point corners[2]);

#define PN_RIM_POINTS 64

/* Points around all the shortest paths within a box, which on the Earth bulge out of it. A frame
 * that holds them lengthens none. `land` and `box` are corners as above, and the box holds the
 * land. Returns the number of points, none of which is on the land. */
PN_API size_t pn_land_rim(const pn_point land[2], const pn_point box[2], pn_surface_kind surface,
                          pn_point rim[PN_RIM_POINTS]);

/* The corners of a box around all that is within `distance` of a point. A frame that holds them
 * cuts none of its reach off. On the Earth, the box is under a turn wide. */
PN_API void pn_reach_box(pn_surface_kind surface, pn_point point, double distance,
                         pn_point corners[2]);

/* ---- Regions -------------------------------------------------------------------------------- */

typedef struct pn_region pn_region;

typedef struct {
    size_t size;
    pn_progress progress;
    void *progress_context;
    /* Leave the tables of paths around holes to pn_region_prepare. Until then, answers are as
     * exact but take longer. It makes no difference to a region without holes. */
    bool defer_preparation;
    /* These are not fields. They make later ones start beyond the padding, which may be dirty. */
    unsigned char : 8;
    size_t : 0;
    size_t threads;          /* for preparation, whenever it happens; 0 uses every processor */
    pn_surface_kind surface; /* a saved region brings its own */
    unsigned unused;         /* must be 0 */
} pn_region_options;

static inline pn_region_options pn_region_defaults(void) {
    pn_region_options options = {sizeof options, NULL, NULL, false, 0, PN_PLANE, 0};
    return options;
}

/* Rings come in any order; nesting decides which are holes. The caller owns `*region`. */
PN_API pn_status pn_region_create(const pn_ring *rings, size_t ring_count,
                                  const pn_region_options *options, pn_region **region,
                                  pn_error *error);

/* Destroy the region's indexes first. NULL is allowed. */
PN_API void pn_region_destroy(pn_region *region);

/* Does the work that `defer_preparation` left, if any. It needs the region and its indexes to
 * itself. `progress` may be NULL. After PN_CANCELLED the region works as before. */
PN_API pn_status pn_region_prepare(pn_region *region, pn_progress progress, void *context);

/* Questions that are about to be asked. */
typedef struct {
    size_t size;
    size_t pairs;          /* distances and paths */
    size_t rows, columns;  /* of a matrix */
    size_t queries, sites; /* so many queries of an index with so many sites */
} pn_workload;

/* Whether pn_region_prepare would now save time. The region counts what its questions so far have
 * cost, and adds an estimate for `coming`, which may be NULL. It is false once the region is
 * prepared, and takes no longer than a query. */
PN_API bool pn_region_should_prepare(const pn_region *region, const pn_workload *coming);

PN_API bool pn_region_contains(const pn_region *region, pn_point point);

/* The point of the region nearest to `point` in a straight line: `point` itself if it is inside.
 * pn_region_contains holds for the result. */
PN_API pn_status pn_region_snap(const pn_region *region, pn_point point, pn_point *snapped);

/* The number of the part that holds the point, from 0, or SIZE_MAX if none does. Where several
 * touch, it is one of them. */
PN_API size_t pn_region_part_at(const pn_region *region, pn_point point);

/* Why no path joins two parts: the widest gap on the way from one to the other, if that way goes
 * from part to part by the narrowest gaps. Closing gaps that are a little wider would join them. */
PN_API pn_status pn_region_gap(const pn_region *region, size_t part, size_t other_part,
                               pn_gap *gap);

/* Sets `kept[i]` to whether ring i is a shore of the part with the largest area. The rings are
 * those that the region was made from, and each must be a shore of one part only. */
PN_API pn_status pn_region_mark_largest(const pn_region *region, const pn_ring *rings,
                                        size_t ring_count, bool *kept);

/* The length of the shortest path: infinite between separate parts. */
PN_API pn_status pn_region_distance(const pn_region *region, pn_point from, pn_point to,
                                    double *distance);

/* The distance from `from[i]` to `to[i]` for each i. `threads` = 0 uses every processor. On
 * failure, `error` names the first bad row. */
PN_API pn_status pn_region_distance_many(const pn_region *region, const pn_point *from,
                                         const pn_point *to, size_t count, unsigned threads,
                                         double *distances, pn_error *error);

/* The distance from `from[i]` to `to[j]` goes to `distances[i * to_count + j]`. Swapping two points
 * changes no bit of it, on a path of up to 1,000 diagonals of the region. `threads` is as above. On
 * failure, `error` names the first bad point: its `item` is i, or from_count + j. */
PN_API pn_status pn_region_distance_matrix(const pn_region *region, const pn_point *from,
                                           size_t from_count, const pn_point *to, size_t to_count,
                                           unsigned threads, double *distances, pn_error *error);

/* The shortest path: `from`, each bend, and `to`. `*count` is its number of points, or 0 between
 * separate parts. If that exceeds `capacity`, call again with more room. */
PN_API pn_status pn_region_path(const pn_region *region, pn_point from, pn_point to,
                                pn_point *points, size_t capacity, size_t *count);

typedef struct {
    size_t size; /* the caller sets this to sizeof(pn_region_stats) */
    size_t vertices, triangles, parts, holes;
    size_t bytes;
    pn_surface_kind surface;
} pn_region_stats;

PN_API pn_status pn_region_get_stats(const pn_region *region, pn_region_stats *stats);

/* ---- Saved regions -------------------------------------------------------------------------- */

/* Takes all `count` bytes. Return false to fail, or to cancel. */
typedef bool (*pn_writer)(void *context, const void *bytes, size_t count);

/* Gives up to `count` bytes, and returns how many: 0 at the end, or SIZE_MAX to fail. */
typedef size_t (*pn_reader)(void *context, void *bytes, size_t count);

/* What a region was made from. The library keeps the texts without reading them. Each may be NULL,
 * and an empty one comes back as NULL. */
typedef struct {
    size_t size;
    const pn_ring *rings; /* exactly as pn_region_create got them */
    size_t ring_count;
    const char *crs;       /* of the user's coordinates, as WKT */
    const char *plane_crs; /* of the rings, as WKT; NULL if it is `crs` */
    const char *notes;     /* lines of NAME=VALUE, for whatever else a program needs */
} pn_region_source;

/* Writes the source, and the region as it is: prepare it first, or loading will have to. Other
 * threads may query meanwhile. Rings that are not the region's give PN_BAD_ARGUMENT. After a
 * failure, discard what was written. */
PN_API pn_status pn_region_save(const pn_region *region, const pn_region_source *source,
                                pn_writer write, void *context, pn_error *error);

/* Reads a saved region, and no byte past its end. The caller owns `*region`.
 *
 * Tables that the file lacks, or has in the form of another release or kind of machine, are built
 * from its rings as by pn_region_create. `defer_preparation` only puts off that building: tables
 * that can be read are always used. */
PN_API pn_status pn_region_load(pn_reader read, void *context, const pn_region_options *options,
                                pn_region **region, pn_error *error);

/* The source of a loaded region, which owns the rings and texts. Any other region gives no rings
 * and no texts. The caller sets `source->size`. */
PN_API pn_status pn_region_get_source(const pn_region *region, pn_region_source *source);

/* ---- Indexes -------------------------------------------------------------------------------- */

typedef struct pn_index pn_index;

/* All engines give the same answers, but for the order of ties. They differ in speed and in what
 * they guarantee. */
typedef enum {
    PN_ENGINE_AUTO = 0,
    PN_ENGINE_SEARCH = 1,
    PN_ENGINE_GROUPS = 2,
    PN_ENGINE_INSERT_ONLY = 3, /* refuses to remove or move a site */
    PN_ENGINE_OFFLINE = 4,     /* takes only the updates of its schedule, in that order */
    PN_ENGINE_CUTTING = 5
} pn_engine;

/* "auto", "search", "groups", "insert-only", "offline" or "cutting"; NULL past the last engine. */
PN_API const char *pn_engine_name(pn_engine engine);

typedef enum { PN_INSERT = 0, PN_REMOVE = 1, PN_MOVE = 2 } pn_update_kind;

typedef struct {
    pn_update_kind kind;
    int64_t id;
    pn_point site; /* not read for PN_REMOVE */
} pn_update;

typedef struct {
    size_t size;
    pn_engine engine;
    /* For PN_ENGINE_OFFLINE: every update to come, each valid in its turn. It is copied. */
    const pn_update *schedule;
    size_t schedule_count;
} pn_index_options;

static inline pn_index_options pn_index_defaults(void) {
    pn_index_options options = {sizeof options, PN_ENGINE_AUTO, NULL, 0};
    return options;
}

/* The caller owns `*index`, which starts empty. The region must outlive it. Only `auto` and
 * `search` take a region with holes, or one that reaches over 9,000 km from its centre on the
 * Earth: the others give PN_UNSUPPORTED. */
PN_API pn_status pn_index_create(const pn_region *region, const pn_index_options *options,
                                 pn_index **index);

/* NULL is allowed. */
PN_API void pn_index_destroy(pn_index *index);

PN_API pn_status pn_index_insert(pn_index *index, int64_t id, pn_point site);
PN_API pn_status pn_index_remove(pn_index *index, int64_t id);
PN_API pn_status pn_index_move(pn_index *index, int64_t id, pn_point site);

/* Applies all the updates in order, or none: `error` then names the first bad row. This is also
 * the fast way to load many sites. */
PN_API pn_status pn_index_update(pn_index *index, const pn_update *updates, size_t count,
                                 pn_error *error);

PN_API size_t pn_index_count(const pn_index *index);

/* Whether the index holds `id`, and if so where. `site` may be NULL. */
PN_API bool pn_index_find(const pn_index *index, int64_t id, pn_point *site);

/* Lists every site, in no particular order. Each buffer has room for pn_index_count entries. */
PN_API pn_status pn_index_list(const pn_index *index, int64_t *ids, pn_point *sites);

/* Up to `k` sites, nearest first. Sites in other parts of the region are never neighbours.
 * `neighbors` has room for `k` entries, or for pn_index_count if that is less. */
PN_API pn_status pn_index_nearest(const pn_index *index, pn_point query, size_t k,
                                  pn_neighbor *neighbors, size_t *found);

/* The same, among the sites at most `radius` away. With k = pn_index_count it finds them all, in
 * time that depends on their number and not on `k`. */
PN_API pn_status pn_index_within(const pn_index *index, pn_point query, double radius, size_t k,
                                 pn_neighbor *neighbors, size_t *found);

/* pn_index_within for each query; `radius` may be infinite. Row i gets `found[i]` entries from
 * `neighbors[i * k]` on. `threads` = 0 uses every processor. On failure, `error` names the first
 * bad row. */
PN_API pn_status pn_index_nearest_many(const pn_index *index, const pn_point *queries, size_t count,
                                       double radius, size_t k, unsigned threads,
                                       pn_neighbor *neighbors, size_t *found, pn_error *error);

/* What an index has done since it was created. */
typedef struct {
    size_t size; /* the caller sets this to sizeof(pn_index_stats) */
    size_t sites, bytes;
    uint64_t distance_evaluations; /* lower bounds on distances count too */
    uint64_t forests_built, rebuilds;
    /* Forests and cuttings that rounding spoilt in every attempt. Answers are as exact without
     * them, but queries scan more sites. */
    uint64_t dropped_structures;
    /* A bound on the relative error of its distances on the Earth, and 0 on the plane. It is 1e-4
     * at most, unless the engine is one of the paper's four, which work on a flat map. */
    double length_error;
} pn_index_stats;

PN_API pn_status pn_index_get_stats(const pn_index *index, pn_index_stats *stats);

/* ---- Cells, reach and rasters --------------------------------------------------------------- */

/* The nearest site and its distance all over the region. Any number of threads may use it at once.
 */
typedef struct pn_cells pn_cells;

/* For the sites as they are now, up to `max_distance`, which may be infinite. It is as quick in a
 * region that is not prepared. Of several sites at one place, that of the lowest id counts.
 * `progress` may be NULL. The caller owns `*cells`, which need the region but not the index. */
PN_API pn_status pn_cells_create(const pn_index *index, double max_distance, pn_progress progress,
                                 void *context, pn_cells **cells);

/* NULL is allowed. */
PN_API void pn_cells_destroy(pn_cells *cells);

/* The nearest site to each point. It is quickest if neighbours follow one another, as the pixels of
 * a raster do. Where no site is within reach the distance is infinite, and outside the region it is
 * NaN; the id is then -1. `threads` = 0 uses every processor. */
PN_API pn_status pn_cells_sample(const pn_cells *cells, const pn_point *points, size_t count,
                                 unsigned threads, pn_neighbor *nearest);

/* One site's water in one band. It lasts until the taker returns. */
typedef struct {
    size_t size;
    bool has_site; /* if not, it is the parts of the region that no site reaches */
    int64_t id;
    size_t band;
    /* Rings are closed, with shells counterclockwise and holes clockwise. On the Earth their edges
     * are straight in longitude and latitude, and they are cut where the region's map is. */
    const pn_polygon *polygons;
    size_t polygon_count;
    double area; /* on the Earth, in square metres */
} pn_cell;

/* Return false for PN_CANCELLED. */
typedef bool (*pn_cell_taker)(void *context, const pn_cell *cell);

typedef struct {
    size_t size;
    /* No point of a cell is nearer to another site by more than this, nor beyond its band by more.
     * 0 takes pn_cells_tolerance. */
    double tolerance;
    /* Distances that part each cell into bands. They rise, from above 0 to below `max_distance`. */
    const double *levels;
    size_t level_count;
    pn_progress progress; /* may be NULL */
    pn_cell_taker take;
    void *context; /* for both */
} pn_cells_options;

/* A round number near a thousandth of the region's diagonal, or of twice `max_distance` if that is
 * less. A tolerance may be a thousand times finer. */
PN_API double pn_cells_tolerance(const pn_region *region, double max_distance);

/* Gives each cell that has any water, by rising id and band, and last the water that no site
 * reaches if `max_distance` is infinite. They cover all within reach, and do not overlap. Borders
 * are arcs of hyperbolas and circles, which are drawn as chords. `take` is first called when the
 * long work is done. PN_TOO_LARGE if the polygons would have over 50 million edges. */
PN_API pn_status pn_cells_draw(const pn_cells *cells, const pn_cells_options *options,
                               pn_error *error);

/* ---- Pictures of the paper's structures ----------------------------------------------------- */

typedef enum {
    PN_SHOW_FOREST = 0,  /* the Voronoi forest */
    PN_SHOW_DIAGRAM = 1, /* the Voronoi diagram of order k */
    PN_SHOW_LEVEL = 2,   /* the k-level: where the (k + 1)-th nearest site changes */
    PN_SHOW_CUTTING = 3  /* a k-shallow cutting, with one of its prisms */
} pn_structure;

typedef struct {
    size_t size;
    pn_structure structure;
    size_t k; /* 0 picks one */
    /* Where the sites are. The first separator makes sides 1 and 2, and side s is split into
     * 2s + 1 and 2s + 2. 0 picks a side with a large forest. */
    size_t side;
} pn_inspect_options;

typedef enum {
    PN_MARK_PIECE = 0, /* a ring around the piece beyond the separator */
    PN_MARK_SEPARATOR = 1,
    PN_MARK_BISECTOR = 2, /* the whole of one that holds an edge */
    PN_MARK_EDGE = 3,
    PN_MARK_LOWER_EDGE = 4, /* in a level, one of the diagram of the lower order */
    PN_MARK_PRISM_EDGE = 5,
    PN_MARK_CORNER = 6, /* a stored vertex */
    PN_MARK_BEND = 7,   /* a vertex between two arcs of an edge, which is not stored */
    PN_MARK_SITE = 8,
    PN_MARK_CEILING_SITE = 9,  /* one that has a face */
    PN_MARK_CONFLICT_SITE = 10 /* one in the prism's list */
} pn_mark;

/* Takes a dot, as one point, or a line. Skip the marks that you do not know. */
typedef void (*pn_pen)(void *context, pn_mark mark, const pn_point *points, size_t count);

/* Builds a structure for the sites on one side of a separator, whatever the index's engine, and
 * draws it. It looks in the part without holes that has the most sites. */
PN_API pn_status pn_index_inspect(const pn_index *index, const pn_inspect_options *options,
                                  pn_pen pen, void *context, pn_error *error);

#ifdef __cplusplus
}
#endif

#endif
