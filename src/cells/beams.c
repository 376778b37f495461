#include "cells/beams.h"

/* An interval's paths may part from its neighbour's by the angle between the ellipsoid's shortest
 * way and the sphere's. */
static double splay_of(const pn_space *space, pn_vector from, pn_vector to) {
    return pn_is_curved(&space->chart) ? 2 * pn_min(pn_deviation(pn_squared_chord(from, to)), 0.01)
                                       : 0;
}

static pn_beam beam_of(const pn_generators *generators, pn_bundle funnel, uint32_t slot) {
    uint32_t site = pn_generator_at(generators, funnel.apex)->site;
    bool is_alone = site == pn_generator_at(generators, funnel.left)->site &&
                    site == pn_generator_at(generators, funnel.right)->site;
    return (pn_beam){.funnel = funnel, .slot = slot, .site = is_alone ? site : PN_NONE};
}

static void add_interval(const pn_generators *generators, const pn_interval *interval,
                         uint32_t entry, const pn_stride *stride, double width, pn_beams *beams) {
    const pn_space *space = &generators->space;
    int left_end = interval->tag < entry;
    pn_beam beam =
        beam_of(generators, pn_bundle_beyond(generators, interval, stride, left_end), entry);
    beam.shares = interval->shares;
    for (int side = 0; side < 2; side++) {
        int end = side != left_end;
        double share = end ? interval->shares.high : interval->shares.low;
        beam.ends[side] = pn_stride_at(space, stride, share);
        beam.lengths[side] = interval->lengths[end];
        uint32_t generator = side ? beam.funnel.right : beam.funnel.left;
        beam.rays[side] =
            pn_ray_toward(space, pn_generator_at(generators, generator)->ray.start, stride, share);
    }
    beam.splay =
        splay_of(space, pn_generator_at(generators, beam.funnel.apex)->ray.start, beam.ends[0]);
    beam.pad = space->pad + beam.splay * width;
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
            /* A corner stands for one that runs along the edge from there. */
            if (interval->tag / 3 != triangle &&
                pn_grazed_end(&map->generators.space, interval, &strides[i]) < 0) {
                add_interval(&map->generators, interval, 3 * triangle + i, &strides[i], width,
                             beams);
            }
            at = interval->next;
        }
    }
    for (uint32_t generator = map->first_sources[triangle];
         generator < map->first_sources[triangle + 1]; generator++) {
        PN_SCRATCH_PUSH(*beams, beam_of(&map->generators, pn_lone_bundle(generator), PN_NONE));
    }
    /* They come last, so that they only serve where they are shorter. */
    for (unsigned i = 0; i < 3; i++) {
        uint32_t generator = map->vertex_generators[corners[i]];
        if (generator != PN_NONE) {
            PN_SCRATCH_PUSH(*beams, beam_of(&map->generators, pn_lone_bundle(generator), PN_NONE));
        }
    }
}

pn_shares pn_beam_shares(const pn_space *space, const pn_beam *beam, const pn_stride *stride) {
    pn_shares shares = {0, 1};
    for (int side = 0; beam->slot != PN_NONE && side < 2; side++) {
        double depths[2];
        for (int end = 0; end < 2; end++) {
            depths[end] =
                (side ? 1 : -1) * pn_left_of(&beam->rays[side], stride->ends[end]) + space->pad;
            if (beam->splay > 0) {
                depths[end] += beam->splay * PN_EQUATOR_RADIUS *
                               sqrt(pn_squared_chord(beam->ends[side], stride->ends[end]));
            }
        }
        shares = pn_shares_where(shares, depths[0], depths[1]);
    }
    return shares;
}
