#include "cells/beams.h"

/* An interval's paths may part from its neighbour's by the angle between the ellipsoid's shortest
 * way and the sphere's, and do so for the width of the triangle. */
static double pad_of(const pn_space *space, pn_vector from, pn_vector to, double width) {
    return space->pad + (pn_is_curved(&space->chart)
                             ? 2 * width * pn_min(pn_deviation(pn_squared_chord(from, to)), 0.01)
                             : 0);
}

static void add_interval(const pn_generators *generators, const pn_interval *interval,
                         uint32_t entry, const pn_stride *stride, double width, pn_beams *beams) {
    const pn_space *space = &generators->space;
    pn_beam beam = {.funnel = interval->funnel, .slot = entry, .shares = interval->shares};
    int left_end = interval->tag < entry;
    for (int side = 0; side < 2; side++) {
        int end = side != left_end;
        double share = end ? interval->shares.high : interval->shares.low;
        beam.ends[side] = pn_stride_at(space, stride, share);
        beam.lengths[side] = interval->lengths[end];
        uint32_t generator = side ? interval->funnel.right : interval->funnel.left;
        beam.rays[side] =
            pn_ray_toward(space, pn_generator_at(generators, generator)->ray.start, stride, share);
    }
    beam.pad = pad_of(space, pn_generator_at(generators, interval->funnel.apex)->ray.start,
                      beam.ends[0], width);
    PN_SCRATCH_PUSH(*beams, beam);
}

void pn_gather_beams(const pn_cells *map, uint32_t triangle, pn_beams *beams) {
    const pn_mesh *mesh = pn_mesh_of(map);
    const uint32_t *corners = mesh->triangles[triangle].corner;
    uint32_t slots[3];
    pn_stride strides[3];
    double width = 0;
    for (unsigned i = 0; i < 3; i++) {
        slots[i] = pn_lower_slot(mesh, 3 * triangle + i);
        strides[i] = pn_slot_stride(map, slots[i]);
        width = pn_max(width, strides[i].speed);
    }
    beams->count = 0;
    for (unsigned i = 0; i < 3; i++) {
        for (uint32_t at = map->lists[slots[i]]; at != PN_NONE;) {
            const pn_interval *interval = &map->intervals.pool.items[at];
            if (interval->tag / 3 != triangle) {
                add_interval(&map->generators, interval, 3 * triangle + i, &strides[i], width,
                             beams);
            }
            at = interval->next;
        }
    }
    for (uint32_t generator = map->first_sources[triangle];
         generator < map->first_sources[triangle + 1]; generator++) {
        PN_SCRATCH_PUSH(*beams, (pn_beam){.funnel = pn_lone_bundle(generator), .slot = PN_NONE});
    }
    /* They come last, so that they only serve where they are shorter. */
    for (unsigned i = 0; i < 3; i++) {
        uint32_t generator = map->vertex_generators[corners[i]];
        if (generator != PN_NONE) {
            PN_SCRATCH_PUSH(*beams,
                            (pn_beam){.funnel = pn_lone_bundle(generator), .slot = PN_NONE});
        }
    }
}
