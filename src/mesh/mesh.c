/* The steps of the build: tidy the rings (outline.h), triangulate their vertices (delaunay.h),
 * force their segments in (constrain.h), and keep what is inside (interior.h). */
#include "mesh/mesh.h"

#include "base/status.h"
#include "mesh/constrain.h"
#include "mesh/delaunay.h"
#include "mesh/interior.h"

#include <stdlib.h>

pn_status pn_mesh_from_outline(pn_mesh *mesh, pn_outline *outline, pn_error *error) {
    pn_dcel dcel = {0};
    pn_status status = pn_delaunay_build(&dcel, outline);
    status = status == PN_OK ? pn_constrain(&dcel, outline, error) : status;
    status = status == PN_OK ? pn_interior_extract(mesh, &dcel, NULL) : status;
    pn_dcel_free(&dcel);
    return status;
}

pn_status pn_mesh_build(pn_mesh *mesh, const pn_ring *rings, size_t ring_count, pn_error *error) {
    *mesh = (pn_mesh){0};
    pn_outline outline;
    pn_status status = pn_outline_build(&outline, rings, ring_count, error);
    status = status == PN_OK ? pn_mesh_from_outline(mesh, &outline, error) : status;
    pn_outline_free(&outline);
    if (status != PN_OK) {
        pn_mesh_free(mesh);
    }
    return status == PN_OK || status == PN_NO_MEMORY ? pn_report(error, status) : status;
}

void pn_mesh_free(pn_mesh *mesh) {
    free(mesh->vertices);
    free(mesh->triangles);
    free(mesh->parts);
    free(mesh->wedges);
    *mesh = (pn_mesh){0};
}

size_t pn_mesh_bytes(const pn_mesh *mesh) {
    return mesh->vertex_count * sizeof(pn_point) + mesh->triangle_count * sizeof(pn_triangle) +
           mesh->part_count * sizeof(pn_part) + mesh->wedge_count * sizeof(pn_located);
}

uint32_t pn_mesh_part_of(const pn_mesh *mesh, uint32_t triangle) {
    uint32_t low = 0;
    uint32_t high = mesh->part_count;
    while (high - low > 1) {
        uint32_t middle = low + (high - low) / 2;
        if (mesh->parts[middle].first_triangle <= triangle) {
            low = middle;
        } else {
            high = middle;
        }
    }
    return low;
}
