#include "visibility/visibility.h"

#include "base/tasks.h"

/* Budgets, as so much for each vertex and so much besides. They affect speed and memory, never an
 * answer. The second number lets a small region have every table, however intricate it is. */
typedef struct {
    double each, besides;
} allowance;

#define LEGS ((allowance){128, 16e6})
#define VIEWS ((allowance){36, 1e6})
#define EXPANSION_STEPS ((allowance){2000, 4e8})
#define ARCS ((allowance){60, 4e6})
#define CONTRACTION_STEPS ((allowance){10000, 3e8})
#define LABEL_STEPS ((allowance){9500, 1e9})
/* The labels get what the other tables leave of these bytes. */
#define BYTES ((allowance){2200, 32e6})

/* Groups of landmarks for a core that searches have to cross. */
enum { CROSSING_GROUPS = 8 };

static uint64_t allowed(const pn_boundary *boundary, allowance rate) {
    /* A curved chart has more vertices than the rings that the user knows, and the map beside it.
     */
    double share = pn_is_curved(&boundary->mesh->chart) ? 0.75 : 1;
    return (uint64_t)(rate.each * share * boundary->mesh->vertex_count + rate.besides);
}

/* A table is numbered in 32 bits, and may overshoot its budget before that is noticed. */
static uint64_t as_entries(uint64_t count) { return count < 1U << 29 ? count : 1U << 29; }

pn_status pn_visibility_build(pn_visibility *visibility, const pn_mesh *mesh) {
    *visibility = (pn_visibility){.graph.boundary = &visibility->boundary};
    for (uint32_t part = 0; part < mesh->part_count; part++) {
        if (!pn_is_simple(mesh, &mesh->parts[part])) {
            visibility->spent = PN_ALLOCATE_ZEROED(pn_spent, 1);
            return visibility->spent && pn_boundary_build(&visibility->boundary, mesh)
                       ? PN_OK
                       : PN_NO_MEMORY;
        }
    }
    visibility->is_prepared = true;
    return PN_OK;
}

static void drop_tables(pn_visibility *visibility) {
    pn_labels_free(&visibility->labels);
    pn_landmarks_free(&visibility->landmarks);
    pn_contraction_free(&visibility->hierarchy);
    pn_visibility_graph_free(&visibility->graph);
}

void pn_visibility_free(pn_visibility *visibility) {
    drop_tables(visibility);
    pn_boundary_free(&visibility->boundary);
    free(visibility->spent);
}

size_t pn_visibility_bytes(const pn_visibility *visibility) {
    const pn_boundary *boundary = &visibility->boundary;
    return boundary->vertices ? boundary->mesh->vertex_count * sizeof *boundary->vertices +
                                    pn_visibility_graph_bytes(&visibility->graph) +
                                    pn_contraction_bytes(&visibility->hierarchy, boundary) +
                                    pn_landmarks_bytes(&visibility->landmarks) +
                                    pn_labels_bytes(&visibility->labels, boundary)
                              : 0;
}

pn_budget pn_usual_budget(const pn_boundary *boundary) {
    return (pn_budget){
        .graph = {as_entries(allowed(boundary, LEGS)), as_entries(allowed(boundary, VIEWS)),
                  allowed(boundary, EXPANSION_STEPS)},
        .contraction = {as_entries(allowed(boundary, ARCS)), allowed(boundary, CONTRACTION_STEPS)},
        .label_steps = allowed(boundary, LABEL_STEPS),
        .bytes = allowed(boundary, BYTES)};
}

/* How many more items of this size fit the budget. */
static uint64_t room_for(const pn_visibility *visibility, const pn_budget *budget, size_t size) {
    uint64_t used = pn_visibility_bytes(visibility) +
                    (uint64_t)visibility->boundary.mesh->vertex_count * sizeof(pn_landmark_vector);
    return as_entries(budget->bytes > used ? (budget->bytes - used) / size : 0);
}

static pn_status build_labels(pn_visibility *visibility, const pn_budget *budget, size_t workers,
                              const pn_phase *phase) {
    pn_labels *labels = &visibility->labels;
    pn_phase core = pn_phase_part(phase, 0, 0.9);
    pn_phase below = pn_phase_part(phase, 0.9, 1);
    pn_label_budget for_core = {room_for(visibility, budget, sizeof(pn_label) + sizeof(uint32_t)),
                                budget->label_steps};
    pn_status status = pn_label_core(labels, &visibility->boundary, &visibility->hierarchy,
                                     &for_core, workers, &core);
    if (status != PN_OK || pn_core_needs_crossing(visibility)) {
        return status;
    }
    uint64_t entries = labels->entries.count + room_for(visibility, budget, sizeof(pn_label));
    return pn_inherit_labels(labels, &visibility->boundary, &visibility->hierarchy, entries,
                             workers, &below);
}

static pn_status build_tables(pn_visibility *visibility, const pn_budget *budget, size_t workers,
                              const pn_phase *phase) {
    /* The shares only pace the reports of progress. */
    pn_phase legs = pn_phase_part(phase, 0, 0.15);
    pn_phase contraction = pn_phase_part(phase, 0.15, 0.4);
    pn_phase labels = pn_phase_part(phase, 0.4, 0.8);
    pn_phase landmarks = pn_phase_part(phase, 0.8, 1);
    pn_status status =
        pn_visibility_graph_build(&visibility->graph, &budget->graph, workers, &legs);
    if (status != PN_OK || !visibility->graph.leg_starts) {
        return status;
    }
    status = pn_contraction_build(&visibility->hierarchy, &visibility->graph, &budget->contraction,
                                  workers, &contraction);
    status = status == PN_OK ? build_labels(visibility, budget, workers, &labels) : status;
    if (status != PN_OK) {
        return status;
    }
    return pn_landmarks_build(&visibility->landmarks, &visibility->graph,
                              pn_core_needs_crossing(visibility) ? CROSSING_GROUPS : 1, workers,
                              &landmarks);
}

pn_status pn_visibility_prepare_within(pn_visibility *visibility, const pn_budget *budget,
                                       size_t threads, const pn_phase *phase) {
    drop_tables(visibility);
    pn_status status = build_tables(visibility, budget, pn_thread_count(threads), phase);
    status = status == PN_OK ? pn_phase_report(phase, 1) : status;
    if (status != PN_OK) {
        drop_tables(visibility);
    }
    visibility->is_prepared = status == PN_OK;
    return status;
}

pn_status pn_visibility_prepare(pn_visibility *visibility, size_t threads, const pn_phase *phase) {
    if (visibility->is_prepared) {
        return PN_OK;
    }
    pn_budget budget = pn_usual_budget(&visibility->boundary);
    return pn_visibility_prepare_within(visibility, &budget, threads, phase);
}
