/* Reading the landmarks. */
#include "visibility/landmarks.h"

static inline bool would_lower(const pn_landmark_bounds *bounds, pn_lanes units, uint16_t length) {
    pn_lanes by_plus = pn_lanes_minus(bounds->plus, pn_lanes_plus(units, pn_lanes_all(length)));
    pn_lanes by_minus = pn_lanes_minus(pn_lanes_minus(units, pn_lanes_all(length)), bounds->minus);
    return pn_lanes_largest(pn_lanes_max(by_plus, by_minus)) > 0;
}

pn_landmark_bounds pn_landmark_bounds_of(const pn_landmarks *landmarks, uint32_t group,
                                         pn_point point, const pn_candidates *candidates) {
    enum { AHEAD = 16 };
    const pn_chart *chart = &landmarks->mesh->chart;
    double scale = landmarks->units_per_length;
    pn_vector offset =
        pn_vector_times(pn_vector_minus(pn_coordinates_of(chart, point), landmarks->origin), scale);
    double curvature = pn_is_curved(chart) ? 1 / (PN_FLATTEST_RADIUS * scale) : 0;
    pn_landmark_bounds bounds = {pn_lanes_all(UINT16_MAX),
                                 pn_lanes_all(0),
                                 (float)(offset.x - 0.5),
                                 (float)(offset.y - 0.5),
                                 (float)(offset.z - 0.5),
                                 (float)(curvature * curvature),
                                 pn_landmark_group(landmarks, group)};
    uint16_t far = pn_is_curved(chart) ? pn_units_in(landmarks, PN_EQUATOR_RADIUS / 4) : UINT16_MAX;
    const uint32_t *items = candidates ? candidates->items : NULL;
    size_t count = candidates ? candidates->count : 0;
    for (size_t leg = 0; leg < count; leg++) {
        uint32_t later = items[leg + AHEAD < count ? leg + AHEAD : leg];
        PN_PREFETCH(&bounds.group[pn_node_vertex(pn_candidate_node(later))]);
        const pn_landmark_vector *vertex =
            &bounds.group[pn_node_vertex(pn_candidate_node(items[leg]))];
        /* It is above -1, so the cast makes it no less than 0. */
        float straight = pn_units_straight(vertex, &bounds);
        uint16_t length = straight < PN_MOST_UNITS ? (uint16_t)straight : PN_MOST_UNITS;

        pn_lanes units = pn_lanes_load(vertex->units);
        /* Across an ocean that falls kilometres short, and so would every bound. The few legs that
         * decide the bounds are measured. */
        if (length > far && would_lower(&bounds, units, length)) {
            pn_point at = landmarks->mesh->vertices[pn_node_vertex(pn_candidate_node(items[leg]))];
            length = pn_units_in(landmarks, pn_curved_length(chart, point, at));
        }
        bounds.plus = pn_lanes_min(bounds.plus, pn_lanes_plus(units, pn_lanes_all(length)));
        bounds.minus = pn_lanes_max(bounds.minus, pn_lanes_minus(units, pn_lanes_all(length)));
    }
    return bounds;
}

uint32_t pn_group_beyond(const pn_landmarks *landmarks, uint32_t start, uint32_t goal,
                         uint16_t *units) {
    uint32_t best = 0;
    *units = 0;
    for (uint32_t group = 0; group < landmarks->group_count; group++) {
        const pn_landmark_vector *vectors = pn_landmark_group(landmarks, group);
        uint16_t gain = pn_lanes_largest(pn_lanes_minus(pn_lanes_load(vectors[start].units),
                                                        pn_lanes_load(vectors[goal].units)));
        best = gain > *units ? group : best;
        *units = gain > *units ? gain : *units;
    }
    return best;
}

void pn_landmarks_free(pn_landmarks *landmarks) {
    free(landmarks->vectors);
    *landmarks = (pn_landmarks){0};
}
