#include "routes/routes.h"

/* Budgets for each vertex, at least twice what intricate coasts need. A small region has those of
 * one with SMALL_REGION vertices more. */
enum { SMALL_REGION = 4000, LEGS = 128, VIEWS = 384, LABELS = 192, LABEL_STEPS = 40000 };

pn_status pn_routes_build(pn_routes *routes, const pn_mesh *mesh) {
    *routes = (pn_routes){.network.shore = &routes->shore};
    for (uint32_t part = 0; part < mesh->part_count; part++) {
        if (mesh->parts[part].hole_count > 0) {
            return pn_shore_build(&routes->shore, mesh) ? PN_OK : PN_NO_MEMORY;
        }
    }
    routes->is_prepared = true;
    return PN_OK;
}

static void drop_tables(pn_routes *routes) {
    pn_labels_free(&routes->labels);
    pn_landmarks_free(&routes->landmarks);
    pn_network_free(&routes->network);
}

void pn_routes_free(pn_routes *routes) {
    drop_tables(routes);
    pn_shore_free(&routes->shore);
}

size_t pn_routes_bytes(const pn_routes *routes) {
    const pn_shore *shore = &routes->shore;
    return shore->vertices ? shore->mesh->vertex_count * sizeof *shore->vertices +
                                 pn_network_bytes(&routes->network) + routes->landmarks.bytes +
                                 routes->labels.bytes
                           : 0;
}

pn_status pn_routes_prepare(pn_routes *routes, const pn_stage_of_work *stage) {
    if (routes->is_prepared) {
        return PN_OK;
    }
    uint64_t size = (uint64_t)routes->shore.mesh->vertex_count + SMALL_REGION;
    pn_stage_of_work legs = pn_stage_part(stage, 0, 0.25);
    pn_stage_of_work landmarks = pn_stage_part(stage, 0.25, 0.3);
    pn_stage_of_work labels = pn_stage_part(stage, 0.3, 1);
    pn_status status = pn_network_build(&routes->network, LEGS * size, VIEWS * size, &legs);
    if (status == PN_OK && routes->network.leg_starts) {
        status = pn_landmarks_build(&routes->landmarks, &routes->network, &landmarks);
    }
    if (status == PN_OK && routes->network.leg_starts) {
        status = pn_labels_build(&routes->labels, &routes->network, LABELS * size,
                                 LABEL_STEPS * size, &labels);
    }
    status = status == PN_OK ? pn_stage_report(&labels, 1) : status;
    if (status != PN_OK) {
        drop_tables(routes);
    }
    routes->is_prepared = status == PN_OK;
    return status;
}
