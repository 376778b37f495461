#include "cells/generators.h"

static uint32_t push(pn_generators *generators, pn_generator generator, uint32_t fallback) {
    generators->failed = generators->failed || generators->list.count >= PN_NONE ||
                         !PN_PUSH(generators->list, generator);
    return generators->failed ? fallback : (uint32_t)generators->list.count - 1;
}

uint32_t pn_generators_add_site(pn_generators *generators, pn_vector at, uint32_t site) {
    uint32_t own = (uint32_t)generators->list.count;
    return push(generators, (pn_generator){{at, {0, 0, 0}}, 0, own, own, 0, site}, 0);
}

uint32_t pn_generators_add(pn_generators *generators, uint32_t parent, pn_vector at,
                           double distance, uint32_t site) {
    const pn_generator *above = pn_generator_at(generators, parent);
    const pn_generator *jump = pn_generator_at(generators, above->jump);
    /* Two jumps of one length make the next, as in skew binary numbers. */
    bool doubles =
        above->depth - jump->depth == jump->depth - pn_generator_at(generators, jump->jump)->depth;
    pn_ray ray = pn_ray_along(&generators->space, at, pn_vector_minus(at, above->ray.start));
    return push(generators,
                (pn_generator){ray, distance, parent, doubles ? jump->jump : parent,
                               above->depth + 1, site},
                parent);
}

/* Those that hide the point are the first few of the chain. A point on a ray is not hidden, since
 * it may lie before the generator, on an edge that the path runs along. */
uint32_t pn_last_hiding(const pn_generators *generators, uint32_t end, uint32_t apex, int side,
                        pn_vector point) {
    uint32_t top = pn_generator_at(generators, apex)->depth;
    double pad = generators->space.pad;
    uint32_t at = end;
    for (const pn_generator *generator; at != apex;) {
        generator = pn_generator_at(generators, at);
        if (side * pn_left_of(&generator->ray, point) > pad) {
            break;
        }
        const pn_generator *jump = pn_generator_at(generators, generator->jump);
        bool may_jump = generator->jump != generator->parent && jump->depth > top &&
                        side * pn_left_of(&jump->ray, point) <= pad;
        at = may_jump ? jump->parent : generator->parent;
    }
    return at;
}

pn_bundle pn_bundle_between(const pn_generators *generators, pn_bundle funnel, pn_contact first,
                            pn_contact second, bool first_is_left) {
    pn_contact left = first_is_left ? first : second;
    pn_contact right = first_is_left ? second : first;
    bool left_is_deeper = pn_generator_at(generators, left.generator)->depth >
                          pn_generator_at(generators, right.generator)->depth;
    if (left.side >= 0 && right.side <= 0) {
        return (pn_bundle){left.generator, funnel.apex, right.generator};
    }
    if (left.side > 0 && left_is_deeper) {
        return (pn_bundle){left.generator, right.generator, right.generator};
    }
    if (right.side < 0 && !left_is_deeper) {
        return (pn_bundle){left.generator, left.generator, right.generator};
    }
    /* They are out of order where a path runs along the edge from a generator at its end, for
     * which the search gives the parent. */
    return pn_lone_bundle(left_is_deeper ? left.generator : right.generator);
}

void pn_list_sectors(const pn_generators *generators, pn_bundle funnel, const pn_stride *stride,
                     pn_shares shares, pn_sectors *sectors) {
    sectors->count = 1;
    sectors->items[0] = (pn_sector){funnel.apex, shares.high};
    if (funnel.left == funnel.right) {
        return;
    }
    const pn_space *space = &generators->space;
    uint32_t ends[2] = {
        pn_contact_for(generators, funnel, pn_stride_at(space, stride, shares.low)).generator,
        pn_contact_for(generators, funnel, pn_stride_at(space, stride, shares.high)).generator};
    /* Up the forest from the first to where the two meet, and down to the last. */
    size_t steps[2] = {0, 0};
    for (uint32_t at[2] = {ends[0], ends[1]}; at[0] != at[1];) {
        int deeper =
            pn_generator_at(generators, at[1])->depth > pn_generator_at(generators, at[0])->depth;
        at[deeper] = pn_generator_at(generators, at[deeper])->parent;
        steps[deeper]++;
    }
    if (!PN_SCRATCH_FITS(*sectors, steps[0] + steps[1])) {
        return;
    }
    sectors->count += steps[0] + steps[1];
    pn_sector *list = sectors->items;
    for (int end = 0; end < 2; end++) {
        uint32_t generator = ends[end];
        for (size_t i = 0; i <= steps[end];
             i++, generator = pn_generator_at(generators, generator)->parent) {
            list[end ? sectors->count - 1 - i : i].generator = generator;
        }
    }
    /* A generator takes over from its parent along its own ray. */
    double reached = shares.low;
    for (size_t i = 0; i + 1 < sectors->count; i++) {
        double share = pn_crossing_share(
            &pn_generator_at(generators, list[i + (i >= steps[0])].generator)->ray, stride);
        reached = list[i].end = share > reached ? pn_min(share, shares.high) : reached;
    }
    list[sectors->count - 1].end = shares.high;
}

/* One length is least at the foot of its generator. Two grow alike where their generators are in
 * line, once both are mirrored to the same side. */
double pn_lead_turn(const pn_lead *lead) {
    const pn_space *space = &lead->generators->space;
    const pn_vector *ends = lead->stride->ends;
    pn_ray line = pn_ray_along(space, ends[0], pn_vector_minus(ends[1], ends[0]));
    pn_vector start = pn_generator_at(lead->generators, lead->generator)->ray.start;
    pn_vector step = line.left;
    if (lead->other != PN_NONE) {
        pn_vector other = pn_generator_at(lead->generators, lead->other)->ray.start;
        double height = pn_left_of(&line, other);
        double unit = pn_unit_length(space);
        step = pn_vector_minus(other, start);
        if (height * pn_left_of(&line, start) < 0) {
            step = pn_vector_along(step, line.left, -2 * height / (unit * unit));
        }
    }
    pn_ray through = {start, pn_vector_cross(pn_upward(space, start), step)};
    return pn_crossing_share(&through, lead->stride);
}

/* Regula falsi, as Anderson and Bjorck speed it up: the end that stays loses weight. Two generators
 * next to the stride make a lead that is flat but for one step, so it bisects when that is slow. */
double pn_lead_root(const pn_lead *lead, pn_shares shares, double at_low, double at_high) {
    double kept = shares.low;
    double newest = shares.high;
    double at_kept = at_low;
    double at_newest = at_high;
    double enough = lead->generators->space.pad / 64;
    if (fabs(at_low) <= enough || fabs(at_high) <= enough) {
        return fabs(at_low) <= enough ? kept : newest;
    }
    for (int round = 0; fabs(newest - kept) * lead->stride->speed > enough; round++) {
        double share = newest - at_newest * (newest - kept) / (at_newest - at_kept);
        double low = pn_min(kept, newest);
        double high = pn_max(kept, newest);
        if (!(low < share && share < high) || (round >= 8 && round % 2 == 0)) {
            share = (low + high) / 2;
        }
        double value = low < share && share < high ? pn_lead_at(lead, share) : 0;
        if (!(fabs(value) > enough)) {
            return share;
        }
        if ((value > 0) != (at_newest > 0)) {
            kept = newest;
            at_kept = at_newest;
        } else {
            double weight = 1 - value / at_newest;
            at_kept *= weight > 0 ? weight : 0.5;
        }
        newest = share;
        at_newest = value;
    }
    return newest;
}
