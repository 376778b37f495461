#include "mesh/stored.h"

/* ---- The mesh ------------------------------------------------------------------------------- */

static const char *check_vertices(void *context, const void *items, size_t first, size_t end) {
    (void)context;
    const pn_point *vertices = items;
    bool in_range = true;
    for (size_t i = first; i < end; i++) {
        in_range &= pn_point_in_range(vertices[i]);
    }
    return in_range ? NULL : "a vertex is out of range";
}

/* pn_mesh_validate finds as many boundary edges as vertices. So if no two start at the same vertex,
 * each starts one, and Euler's formula leaves no room for a second fan. */
static bool check_mesh(pn_archive *archive, const pn_mesh *mesh) {
    const char *fault = pn_mesh_validate(mesh);
    if (fault) {
        return pn_archive_reject(archive, fault);
    }
    bool *starts_edge = PN_ALLOCATE_ZEROED(bool, mesh->vertex_count);
    if (!starts_edge) {
        return pn_archive_fail(archive, PN_NO_MEMORY);
    }
    bool repeats = false;
    for (uint32_t triangle = 0; triangle < mesh->triangle_count; triangle++) {
        const pn_triangle *here = &mesh->triangles[triangle];
        for (unsigned corner = 0; corner < 3; corner++) {
            bool is_boundary = here->across[corner] == PN_NONE;
            bool *seen = &starts_edge[here->corner[pn_next_corner(corner)]];
            repeats |= is_boundary & *seen;
            *seen |= is_boundary;
        }
    }
    free(starts_edge);
    return PN_ARCHIVE_REQUIRE(archive, !repeats, "a vertex has two fans");
}

/* A pn_located without its padding. */
typedef struct {
    pn_point point;
    uint64_t triangle;
} stored_wedge;

static bool write_wedges(pn_archive *archive, const pn_mesh *mesh) {
    stored_wedge *stored = PN_ALLOCATE(stored_wedge, mesh->wedge_count);
    if (!stored) {
        return pn_archive_fail(archive, PN_NO_MEMORY);
    }
    for (uint32_t i = 0; i < mesh->wedge_count; i++) {
        stored[i] = (stored_wedge){mesh->wedges[i].point, mesh->wedges[i].triangle};
    }
    bool done = PN_ARCHIVE_ARRAY(archive, stored, mesh->wedge_count);
    free(stored);
    return done;
}

static bool read_wedges(pn_archive *archive, pn_mesh *mesh) {
    stored_wedge *stored = NULL;
    if (PN_ARCHIVE_ARRAY(archive, stored, mesh->wedge_count)) {
        mesh->wedges = PN_ALLOCATE(pn_located, mesh->wedge_count);
    }
    for (uint32_t i = 0; mesh->wedges && i < mesh->wedge_count; i++) {
        mesh->wedges[i] = (pn_located){stored[i].point, (uint32_t)stored[i].triangle};
    }
    free(stored);
    return mesh->wedges || pn_archive_fail(archive, PN_NO_MEMORY);
}

bool pn_mesh_archive(pn_archive *archive, pn_mesh *mesh) {
    bool is_reading = pn_archive_is_reading(archive);
    return PN_ARCHIVE_VALUE(archive, mesh->vertex_count) &&
           PN_ARCHIVE_VALUE(archive, mesh->triangle_count) &&
           PN_ARCHIVE_VALUE(archive, mesh->part_count) &&
           PN_ARCHIVE_VALUE(archive, mesh->wedge_count) &&
           PN_ARCHIVE_VALUE(archive, mesh->bounds) &&
           PN_ARCHIVE_REQUIRE(
               archive, mesh->triangle_count > 0 && mesh->triangle_count <= 2 * PN_MAX_VERTICES,
               "the number of triangles is impossible") &&
           PN_ARCHIVE_CHECKED(archive, mesh->vertices, mesh->vertex_count, check_vertices, NULL) &&
           PN_ARCHIVE_ARRAY(archive, mesh->triangles, mesh->triangle_count) &&
           PN_ARCHIVE_ARRAY(archive, mesh->parts, mesh->part_count) &&
           (is_reading ? read_wedges(archive, mesh) && check_mesh(archive, mesh)
                       : write_wedges(archive, mesh));
}

/* ---- The locator ---------------------------------------------------------------------------- */

static const char *check_hints(void *context, const void *items, size_t first, size_t end) {
    uint32_t triangle_count = *(const uint32_t *)context;
    const uint32_t *cells = items;
    uint32_t strays = 0;
    for (size_t i = first; i < end; i++) {
        strays |= cells[i] + 1 > triangle_count; /* PN_NONE wraps round to 0 */
    }
    return strays ? "a hint is no triangle" : NULL;
}

/* Places are clamped to the grid, NaN too, so any frame and scale are safe. */
static bool archive_hints(pn_archive *archive, pn_hints *hints, uint32_t triangle_count) {
    return PN_ARCHIVE_VALUE(archive, hints->frame) && PN_ARCHIVE_VALUE(archive, hints->low) &&
           PN_ARCHIVE_VALUE(archive, hints->scale) && PN_ARCHIVE_VALUE(archive, hints->columns) &&
           PN_ARCHIVE_VALUE(archive, hints->rows) &&
           PN_ARCHIVE_REQUIRE(archive, hints->columns > 0 && hints->rows > 0,
                              "the grid of hints is empty") &&
           PN_ARCHIVE_CHECKED(archive, hints->cells, (uint64_t)hints->columns * hints->rows,
                              check_hints, &triangle_count);
}

/* Faces of three sides make every walk round one, or round a vertex, end. A face must have the
 * corners of its triangle in the mesh, so that a point is in both or in neither. */
static bool is_sound_globe(const pn_globe *globe, const pn_mesh *mesh) {
    const pn_dcel *dcel = &globe->dcel;
    bool is_sound = true;
    for (uint32_t vertex = 0; vertex < dcel->vertex_count; vertex++) {
        is_sound &= pn_point_in_range(dcel->vertices[vertex].point);
    }
    for (size_t cell = 0; cell < (size_t)globe->side * globe->side; cell++) {
        is_sound &= globe->hints[cell] < dcel->edge_count;
    }
    for (uint32_t edge = 0; edge < dcel->edge_count; edge++) {
        is_sound &= dcel->edges[edge].origin < dcel->vertex_count &&
                    dcel->edges[edge].next < dcel->edge_count;
    }
    for (uint32_t edge = 0; is_sound && edge < dcel->edge_count; edge++) {
        uint32_t next = pn_edge_next(dcel, edge);
        uint32_t third = pn_edge_next(dcel, next);
        uint32_t triangle = globe->triangles[edge];
        is_sound = pn_edge_next(dcel, third) == edge && pn_edge_previous(dcel, edge) == third &&
                   pn_edge_target(dcel, edge) == pn_edge_origin(dcel, next) &&
                   globe->triangles[next] == triangle &&
                   (triangle == PN_NONE ||
                    (triangle < mesh->triangle_count &&
                     pn_edge_side(dcel, edge, pn_edge_tail(dcel, third)) > 0 &&
                     pn_is_corner(mesh, (pn_located){pn_edge_tail(dcel, edge), triangle})));
    }
    return is_sound;
}

static bool archive_globe(pn_archive *archive, pn_locator *locator, const pn_mesh *mesh) {
    pn_globe *globe = &locator->globe;
    pn_dcel *dcel = &globe->dcel;
    if (pn_archive_is_reading(archive)) {
        locator->mesh = mesh;
        dcel->chart = mesh->chart;
    }
    return PN_ARCHIVE_VALUE(archive, dcel->vertex_count) &&
           PN_ARCHIVE_VALUE(archive, dcel->edge_count) && PN_ARCHIVE_VALUE(archive, globe->side) &&
           PN_ARCHIVE_ARRAY(archive, dcel->vertices, dcel->vertex_count) &&
           PN_ARCHIVE_ARRAY(archive, dcel->edges, dcel->edge_count) &&
           PN_ARCHIVE_ARRAY(archive, globe->triangles, dcel->edge_count) &&
           PN_ARCHIVE_ARRAY(archive, globe->hints, (uint64_t)globe->side * globe->side) &&
           PN_ARCHIVE_REQUIRE(
               archive, globe->side > 0 && dcel->edge_count % 2 == 0 && is_sound_globe(globe, mesh),
               "the globe is no triangulation");
}

bool pn_locator_archive(pn_archive *archive, pn_locator *locator, const pn_mesh *mesh) {
    if (pn_is_globe(&mesh->chart)) {
        return archive_globe(archive, locator, mesh);
    }
    pn_skewers *skewers = &locator->skewers;
    if (!archive_hints(archive, &locator->hints, mesh->triangle_count) ||
        !PN_ARCHIVE_LIST(archive, skewers->nodes) ||
        !PN_ARCHIVE_ARRAY(archive, skewers->entries, mesh->triangle_count) ||
        !PN_ARCHIVE_REQUIRE(archive, pn_skewers_are_safe(skewers, mesh),
                            "the skewers are no tree of triangles")) {
        return false;
    }
    if (!pn_archive_is_reading(archive)) {
        return true;
    }
    /* The clearance has a bounded number of cells, and is quick to make again. */
    locator->mesh = mesh;
    pn_status status = pn_clearance_build(&locator->clearance, mesh, skewers);
    return status == PN_OK || pn_archive_fail(archive, status);
}
