/* The shortest paths from the sites, as a forest of *generators*. A generator is a site or a vertex
 * with the length of a path to it, and so gives a length for each point that it sees.
 *
 * Paths that cross an edge side by side form a *funnel*: two chains that part at an apex. Jump
 * pointers (Myers) find the generator of a point beyond the edge in O(log k) steps for chains of k,
 * so a smooth shore costs no more than a corner.
 *
 *           left o._            |
 *                   `o_         |
 *                      `o apex  |  edge
 *           right o--'''        |                                                               */
#ifndef PN_CELLS_GENERATORS_H
#define PN_CELLS_GENERATORS_H

#include "base/scratch.h"
#include "cells/space.h"

typedef struct {
    pn_ray ray; /* it starts here, and goes on as the path came */
    double distance;
    uint32_t parent, jump, depth; /* a site is its own parent */
    uint32_t site;
} pn_generator;

typedef struct {
    pn_space space;
    PN_ARRAY(pn_generator) list;
    bool failed;
} pn_generators;

/* These return the new generator. If memory ran out they set `failed`, and return 0 or the parent.
 */
uint32_t pn_generators_add_site(pn_generators *generators, pn_vector at, uint32_t site);
uint32_t pn_generators_add(pn_generators *generators, uint32_t parent, pn_vector at,
                           double distance, uint32_t site);

static inline const pn_generator *pn_generator_at(const pn_generators *generators,
                                                  uint32_t generator) {
    return &generators->list.items[generator];
}

static inline double pn_generator_reach(const pn_generators *generators, uint32_t generator,
                                        pn_vector point) {
    const pn_generator *from = pn_generator_at(generators, generator);
    return from->distance + pn_gap_in(&generators->space, from->ray.start, point);
}

typedef struct {
    uint32_t left, apex, right;
} pn_bundle;

static inline pn_bundle pn_lone_bundle(uint32_t generator) {
    return (pn_bundle){generator, generator, generator};
}

/* A generator of a funnel, and its chain: 1 for the left, -1 for the right, or 0 for the apex. */
typedef struct {
    uint32_t generator;
    int side;
} pn_contact;

/* The last generator on the chain from the apex to `end` that hides the point from its parent; else
 * the apex. */
uint32_t pn_last_hiding(const pn_generators *generators, uint32_t end, uint32_t apex, int side,
                        pn_vector point);

/* Where the path to a point beyond the funnel's edge bends last. */
static inline pn_contact pn_contact_for(const pn_generators *generators, pn_bundle funnel,
                                        pn_vector point) {
    uint32_t generator = funnel.left == funnel.apex
                             ? funnel.apex
                             : pn_last_hiding(generators, funnel.left, funnel.apex, 1, point);
    if (generator != funnel.apex) {
        return (pn_contact){generator, 1};
    }
    generator = funnel.right == generator
                    ? generator
                    : pn_last_hiding(generators, funnel.right, generator, -1, point);
    return (pn_contact){generator, generator == funnel.apex ? 0 : -1};
}

/* The part of the funnel between those for the two ends of a stretch. */
pn_bundle pn_bundle_between(const pn_generators *generators, pn_bundle funnel, pn_contact first,
                            pn_contact second, bool first_is_left);

/* The shares up to `end` that one generator serves. */
typedef struct {
    uint32_t generator;
    double end;
} pn_sector;

typedef PN_SCRATCH(pn_sector, 16) pn_sectors;

/* Replaces the list by the generators of a funnel along some shares of a stride, in order. */
void pn_list_sectors(const pn_generators *generators, pn_bundle funnel, const pn_stride *stride,
                     pn_shares shares, pn_sectors *sectors);

/* The length by one generator, less that by another or PN_NONE, less a constant. */
typedef struct {
    const pn_generators *generators;
    const pn_stride *stride;
    uint32_t generator, other;
    double less;
} pn_lead;

static inline double pn_lead_at(const pn_lead *lead, double share) {
    pn_vector point = pn_stride_at(&lead->generators->space, lead->stride, share);
    double other =
        lead->other == PN_NONE ? 0 : pn_generator_reach(lead->generators, lead->other, point);
    return pn_generator_reach(lead->generators, lead->generator, point) - other - lead->less;
}

/* The lead is monotone to either side of this share, which may be anywhere, or NaN. */
double pn_lead_turn(const pn_lead *lead);

/* Where it is 0, between two shares at which it has these values of opposite sign. */
double pn_lead_root(const pn_lead *lead, pn_shares shares, double at_low, double at_high);

#endif
