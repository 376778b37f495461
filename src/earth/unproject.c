/* The public call that brings rings to the Earth.
 *
 * Projected rings are surveyed for their size, their inside and the map's seam. Then their edges
 * are followed, and they are cut open at a meridian that they avoid, if there is one. The whole
 * result is ready before any of it is handed over. The time is about linear in the result. */
#include "base/ellipsoid.h"
#include "base/status.h"
#include "earth/follow.h"
#include "earth/jumps.h"
#include "earth/place.h"
#include "mesh/mesh.h"

/* The points that are looked up with the vertices: those inside the region, and one halfway between
 * its leftmost and rightmost vertices. One witness could lie within the tolerance of the boundary.
 */
enum { WITNESSES = 5, EXTRAS = WITNESSES + 1 };

/* In metres. The least tolerance stays well above the 3e-9 m that a double in degrees resolves. */
#define TOLERANCE_PER_RADIUS 1e-6
#define LEAST_TOLERANCE 1e-5
#define MOST_TOLERANCE 1.0

/* In tolerances. The rim may have been rounded to whole metres, and then pulled in by as much. At
 * any other cut, the slack only has to absorb the noise of an edge that runs along it. */
#define SEAM_SLACK 2.0
#define CUT_SLACK (1.0 / 16)

/* Copies the rings without repeated points, which also opens them. */
static bool gather(const pn_ring *rings, size_t ring_count, pn_ring_list *flat) {
    bool ok = true;
    for (size_t i = 0; ok && i < ring_count; i++) {
        size_t start = flat->points.count;
        const pn_point *points = rings[i].points;
        for (size_t j = 0; ok && j < rings[i].count; j++) {
            ok = pn_same_point(points[j], points[pn_after(j, rings[i].count)]) ||
                 PN_PUSH(flat->points, points[j]);
        }
        ok = ok && (flat->points.count > start || PN_PUSH(flat->points, points[0])) &&
             pn_ring_list_end(flat, i);
    }
    return ok;
}

/* A vertex may touch the middle of an edge. Once that edge bends, the two would part or cross, so
 * it needs a vertex there too. The mesh's loops have one. Rings that it refuses stay as they are.
 */
static bool add_touching_vertices(const pn_ring *rings, size_t ring_count, pn_ring_list *flat) {
    pn_mesh mesh;
    pn_status status = pn_mesh_build(&mesh, rings, ring_count, NULL);
    if (status != PN_OK || mesh.wedge_count == 0) {
        pn_mesh_free(&mesh);
        return status != PN_NO_MEMORY;
    }
    /* Vertices are numbered along each loop, so the edge that closes one runs back. */
    bool *ends_loop = PN_ALLOCATE_ZEROED(bool, mesh.vertex_count);
    bool ok = ends_loop != NULL;
    for (size_t side = 0; ok && side < 3 * (size_t)mesh.triangle_count; side++) {
        const pn_triangle *here = &mesh.triangles[side / 3];
        uint32_t from = here->corner[pn_next_corner((unsigned)(side % 3))];
        ends_loop[from] |= here->across[side % 3] == PN_NONE &&
                           here->corner[pn_previous_corner((unsigned)(side % 3))] < from;
    }
    flat->points.count = flat->ends.count = 0;
    for (uint32_t vertex = 0; ok && vertex < mesh.vertex_count; vertex++) {
        ok = PN_PUSH(flat->points, mesh.vertices[vertex]) &&
             (!ends_loop[vertex] || pn_ring_list_end(flat, SIZE_MAX));
    }
    free(ends_loop);
    pn_mesh_free(&mesh);
    return ok;
}

static int compare_doubles(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* The middle of the widest stretch of the region on the line at the height `y`. */
static bool find_witness(const pn_ring_list *flat, double y, pn_point *witness) {
    PN_ARRAY(double) crossings = {0};
    bool ok = true;
    for (size_t i = 0; i < flat->ends.count; i++) {
        pn_ring ring = pn_ring_list_at(flat, i);
        for (size_t j = 0; ok && j < ring.count; j++) {
            pn_point a = ring.points[j];
            pn_point b = ring.points[pn_after(j, ring.count)];
            ok = (a.y <= y) == (b.y <= y) ||
                 PN_PUSH(crossings, a.x + (y - a.y) / (b.y - a.y) * (b.x - a.x));
        }
    }
    *witness = flat->points.items[0];
    if (ok && crossings.count > 0) {
        qsort(crossings.items, crossings.count, sizeof(double), compare_doubles);
        double widest = 0;
        for (size_t i = 0; i + 1 < crossings.count; i += 2) {
            double width = crossings.items[i + 1] - crossings.items[i];
            *witness = width > widest ? (pn_point){crossings.items[i] + width / 2, y} : *witness;
            widest = pn_max(widest, width);
        }
    }
    free(crossings.items);
    return ok;
}

/* Lines through the tallest ring all meet the region. They keep off round shares of its height,
 * where level edges tend to be. */
static bool find_witnesses(const pn_ring_list *flat, pn_point witnesses[WITNESSES]) {
    double bottom = 0;
    double height = 0;
    for (size_t i = 0; i < flat->ends.count; i++) {
        pn_box box = pn_box_of_ring(pn_ring_list_at(flat, i));
        bottom = box.high.y - box.low.y > height ? box.low.y : bottom;
        height = pn_max(height, box.high.y - box.low.y);
    }
    bool ok = true;
    for (int i = 0; ok && i < WITNESSES; i++) {
        ok = find_witness(flat, bottom + height * (i + sqrt(2) - 1) / WITNESSES, &witnesses[i]);
    }
    return ok;
}

/* In degrees of arc. The region's radius is taken from the box of its directions. */
static double tolerance_for(const pn_point *places, size_t count) {
    pn_volume volume = pn_volume_empty();
    for (size_t i = 0; i < count; i++) {
        if (pn_is_place(places[i])) {
            volume = pn_volume_with(volume, pn_direction_of(places[i]));
        }
    }
    double radius = PN_EQUATOR_RADIUS * sqrt(pn_squared_chord(volume.low, volume.high)) / 2;
    double metres = pn_max(LEAST_TOLERANCE, pn_min(TOLERANCE_PER_RADIUS * radius, MOST_TOLERANCE));
    return metres / (PN_EQUATOR_RADIUS * PN_DEGREE);
}

/* The region spans the map if its leftmost and rightmost vertices are on one meridian, and the way
 * between them leads round the back of the Earth. Any other cut would lay its sides on each other.
 */
static bool find_seam(pn_point left, pn_point between, pn_point right, pn_cut *cut) {
    if (!pn_is_place(left) || !pn_is_place(between) || !pn_is_place(right) ||
        fabs(pn_longitude_near(between.x - left.x, 0)) < 90) {
        return false;
    }
    /* The sides are rounded alike, so the seam is midway. It is likely to be a round number. */
    double seam = (left.x + pn_longitude_near(right.x, left.x)) / 2;
    const double guesses[] = {round(seam * 60) / 60, seam};
    for (int i = 0; i < 2; i++) {
        cut->west = guesses[i] - 360 * floor((guesses[i] + 180) / 360);
        if (pn_is_on_cut(cut, left) && pn_is_on_cut(cut, right)) {
            return true;
        }
    }
    return false;
}

/* The antimeridian, unless edges cross it and leave some other whole degree free. */
static double free_meridian(const pn_ring_list *places) {
    bool is_taken[360] = {false}; /* the degree east of each meridian, from -180 on */
    for (size_t i = 0; i < places->ends.count; i++) {
        pn_ring ring = pn_ring_list_at(places, i);
        for (size_t j = 0; j < ring.count; j++) {
            pn_point a = ring.points[j];
            pn_point b = ring.points[pn_after(j, ring.count)];
            if (!pn_is_pole(a) && !pn_is_pole(b)) {
                /* Half a turn for the origin, and two more to keep both positive. */
                double from = fmod(a.x, 360) + 900;
                double to = from + remainder(b.x - a.x, 360);
                for (int x = (int)pn_min(from, to); x <= (int)pn_max(from, to); x++) {
                    is_taken[x % 360] = true;
                }
            }
        }
    }
    int widest = 0;
    int middle = 0;
    for (int x = 0, width = 0; is_taken[0] && is_taken[359] && x < 360; x++) {
        width = is_taken[x] ? 0 : width + 1;
        middle = width > widest ? x - width / 2 : middle;
        widest = width > widest ? width : widest;
    }
    return widest ? middle - 179.5 : -180;
}

/* `flat` has room for the extras after its points, and `places` for both. */
static pn_status carry(pn_follower follower, const pn_ring_list *flat, pn_point *places,
                       pn_ring_list *out) {
    size_t count = flat->points.count;
    pn_point *points = flat->points.items;
    size_t left = 0;
    size_t right = 0;
    for (size_t i = 0; i < count; i++) {
        left = points[i].x < points[left].x ? i : left;
        right = points[i].x > points[right].x ? i : right;
    }
    points[count + WITNESSES] =
        (pn_point){(points[left].x + points[right].x) / 2, (points[left].y + points[right].y) / 2};
    pn_status status = find_witnesses(flat, points + count)
                           ? pn_find_places(&follower, points, count + EXTRAS, places)
                           : PN_NO_MEMORY;
    if (status != PN_OK) {
        return status;
    }
    follower.tolerance = tolerance_for(places, count + WITNESSES);
    pn_point witnesses[WITNESSES];
    pn_cut cut = {.slack = SEAM_SLACK * follower.tolerance, .witnesses = witnesses};
    for (size_t i = count; i < count + WITNESSES; i++) {
        if (pn_is_place(places[i])) {
            witnesses[cut.witness_count++] = places[i];
        }
    }
    if (find_seam(places[left], places[count + WITNESSES], places[right], &cut)) {
        follower.seam = &cut;
    }
    pn_ring_list followed = {0};
    status = pn_follow(&follower, flat, places, &followed);
    if (status == PN_OK && !follower.seam) {
        cut.west = free_meridian(&followed);
        cut.slack = CUT_SLACK * follower.tolerance;
    }
    if (status == PN_OK && !pn_cut_open(&cut, &followed, out)) {
        status = PN_NO_MEMORY;
    }
    pn_ring_list_free(&followed);
    return status;
}

static pn_status from_projection(const pn_ring *rings, size_t ring_count, pn_follower follower,
                                 pn_ring_list *out) {
    pn_ring_list flat = {0};
    pn_point *places = NULL;
    if (gather(rings, ring_count, &flat) && add_touching_vertices(rings, ring_count, &flat) &&
        PN_RESERVE(flat.points, flat.points.count + EXTRAS)) {
        places = PN_ALLOCATE(pn_point, flat.points.count + EXTRAS);
    }
    pn_status status = places ? carry(follower, &flat, places, out) : PN_NO_MEMORY;
    free(places);
    pn_ring_list_free(&flat);
    return status;
}

static pn_status from_degrees(const pn_ring *rings, size_t ring_count, pn_ring_list *out,
                              pn_error *error) {
    for (size_t i = 0; i < ring_count; i++) {
        for (size_t j = 0; j < rings[i].count; j++) {
            pn_point point = rings[i].points[j];
            if (!pn_is_place(point)) {
                return pn_fail(error, PN_BAD_COORDINATE, i, point,
                               "the vertex (%.15g, %.15g) is no longitude and latitude", point.x,
                               point.y);
            }
        }
    }
    return pn_mend_jumps(rings, ring_count, out) ? PN_OK : PN_NO_MEMORY;
}

pn_status pn_rings_to_earth(const pn_ring *rings, size_t ring_count, pn_unprojection unproject,
                            pn_ring_taker take, void *context, pn_error *error) {
    if (!take) {
        return pn_report(error, PN_BAD_ARGUMENT);
    }
    pn_follower follower = {.unproject = unproject, .context = context, .error = error};
    pn_status status = pn_rings_check(rings, ring_count, &follower.box, error);
    if (status != PN_OK) {
        return status;
    }
    pn_ring_list out = {0};
    status = unproject ? from_projection(rings, ring_count, follower, &out)
                       : from_degrees(rings, ring_count, &out, error);
    for (size_t i = 0; status == PN_OK && i < out.ends.count; i++) {
        if (!take(context, pn_ring_list_at(&out, i), out.ends.items[i].source)) {
            status = PN_CANCELLED;
        }
    }
    pn_ring_list_free(&out);
    return status == PN_BAD_COORDINATE ? status : pn_report(error, status);
}
