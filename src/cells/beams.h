/* The lengths within one triangle. Each is the least of a few *beams*: an interval by which paths
 * come in, a corner, or a site. Every beam gives the length of a true path to every point of the
 * triangle, if need be by an end of its interval, so rounding leaves no point without one. */
#ifndef PN_CELLS_BEAMS_H
#define PN_CELLS_BEAMS_H

#include "cells/map.h"

typedef struct {
    pn_bundle funnel;
    uint32_t slot;    /* by which it comes in; PN_NONE for a corner or a site, which has no more */
    uint32_t site;    /* PN_NONE if a tie has left its funnel with several */
    pn_shares shares; /* of its interval */
    /* By side, left first. */
    pn_ray rays[2];
    pn_vector ends[2];
    double lengths[2];
    double splay; /* it and its neighbours part by no greater angle */
    double pad;   /* what they leave between them in the triangle is no wider */
} pn_beam;

typedef PN_SCRATCH(pn_beam, 16) pn_beams;

/* Replaces the list. */
void pn_gather_beams(const pn_cells *map, uint32_t triangle, pn_beams *beams);

/* The end of a path. */
typedef struct {
    double length;
    uint32_t generator;    /* of its site */
    const pn_vector *bend; /* its last */
} pn_ending;

static inline pn_ending pn_beam_reach(const pn_generators *generators, const pn_beam *beam,
                                      pn_vector point) {
    if (beam->slot != PN_NONE) {
        /* Where the rays run along the edge, rounding would put its own points outside them. */
        double pad = generators->space.pad;
        int side = pn_left_of(&beam->rays[0], point) > pad ? 0 : 1;
        if (side == 0 || pn_left_of(&beam->rays[1], point) < -pad) {
            return (pn_ending){beam->lengths[side] +
                                   pn_gap_in(&generators->space, beam->ends[side], point),
                               side ? beam->funnel.right : beam->funnel.left, &beam->ends[side]};
        }
    }
    uint32_t generator = pn_contact_for(generators, beam->funnel, point).generator;
    return (pn_ending){pn_generator_reach(generators, generator, point), generator,
                       &pn_generator_at(generators, generator)->ray.start};
}

/* The shares of a stride within the triangle that the beam may serve. */
pn_shares pn_beam_shares(const pn_space *space, const pn_beam *beam, const pn_stride *stride);

#endif
