#include "cells/transects.h"

typedef struct {
    const pn_transect *transect;
    const pn_bands *bands;
    pn_changes *changes;
} surveying;

size_t pn_band_at(const pn_bands *bands, double length) {
    size_t low = 0;
    for (size_t high = bands->level_count + 1; low < high;) {
        size_t middle = (low + high) / 2;
        if (length <= pn_band_top(bands, middle)) {
            high = middle;
        } else {
            low = middle + 1;
        }
    }
    return low;
}

/* A zone that is shorter than the grain gives way to the next, or at the end to the one before. A
 * gap in the list, which rounding leaves or the limit, goes to the zone before it. */
static void enter(const surveying *job, double share, uint32_t site, size_t band) {
    pn_zone zone = band > job->bands->level_count ? PN_UNREACHED : pn_zone_of(site, band);
    pn_changes *changes = job->changes;
    size_t first = job->transect->first;
    double speed = job->transect->stride.speed;
    if (changes->count == first) {
        share = 0;
    } else if ((1 - share) * speed < job->bands->grain) {
        return;
    } else if ((share - changes->items[changes->count - 1].share) * speed < job->bands->grain) {
        share = changes->items[--changes->count].share;
    }
    if (changes->count == first || changes->items[changes->count - 1].zone != zone) {
        PN_SCRATCH_PUSH(*changes, (pn_change){share, zone});
    }
}

/* The length by one generator is monotone here. */
static void survey_slope(const surveying *job, pn_lead lead, pn_shares shares) {
    double ends[2] = {pn_lead_at(&lead, shares.low), pn_lead_at(&lead, shares.high)};
    uint32_t site = pn_generator_at(lead.generators, lead.generator)->site;
    size_t band = pn_band_at(job->bands, ends[0]);
    enter(job, shares.low, site, band);
    for (size_t last = pn_band_at(job->bands, ends[1]); band != last;) {
        lead.less = pn_band_top(job->bands, band < last ? band : band - 1);
        band = band < last ? band + 1 : band - 1;
        shares.low = pn_lead_root(&lead, shares, ends[0] - lead.less, ends[1] - lead.less);
        ends[0] = lead.less;
        enter(job, shares.low, site, band);
    }
}

/* A length is convex along a stride, but for the far half of the globe. */
static double top_of(const pn_space *space, const pn_interval *interval, const pn_stride *stride) {
    double top = pn_max(interval->lengths[0], interval->lengths[1]);
    return pn_is_globe(&space->chart) && top > PN_EQUATOR_RADIUS
               ? interval->lengths[0] + interval->lengths[1] - pn_interval_least(interval, stride)
               : top;
}

static void survey_interval(const surveying *job, const pn_interval *interval,
                            pn_sectors *sectors) {
    const pn_generators *generators = job->transect->intervals->generators;
    const pn_stride *stride = &job->transect->stride;
    uint32_t site = pn_generator_at(generators, interval->funnel.apex)->site;
    size_t band = pn_band_at(job->bands, pn_interval_least(interval, stride));
    if (top_of(&generators->space, interval, stride) <= pn_band_top(job->bands, band) &&
        site == pn_generator_at(generators, interval->funnel.left)->site &&
        site == pn_generator_at(generators, interval->funnel.right)->site) {
        enter(job, interval->shares.low, site, band);
        return;
    }
    pn_list_sectors(generators, interval->funnel, stride, interval->shares, sectors);
    double low = interval->shares.low;
    for (const pn_sector *sector = sectors->items; sector < sectors->items + sectors->count;
         sector++) {
        pn_lead lead = {generators, stride, sector->generator, PN_NONE, 0};
        double foot = pn_lead_turn(&lead);
        if (low < foot && foot < sector->end) {
            survey_slope(job, lead, (pn_shares){low, foot});
            low = foot;
        }
        if (low < sector->end) {
            survey_slope(job, lead, (pn_shares){low, sector->end});
        }
        low = sector->end;
    }
}

void pn_survey(pn_transect *transect, const pn_bands *bands, pn_sectors *sectors,
               pn_changes *changes) {
    transect->first = changes->count;
    surveying job = {transect, bands, changes};
    const pn_interval *pool = transect->intervals->pool.items;
    for (uint32_t at = transect->list; at != PN_NONE; at = pool[at].next) {
        survey_interval(&job, &pool[at], sectors);
    }
    if (changes->count == transect->first) {
        PN_SCRATCH_PUSH(*changes, (pn_change){0, PN_UNREACHED});
    }
    transect->end = changes->count;
}

double pn_transect_top(const pn_transect *transect, pn_shares shares) {
    const pn_generators *generators = transect->intervals->generators;
    const pn_interval *pool = transect->intervals->pool.items;
    double top = 0;
    for (uint32_t at = transect->list; at != PN_NONE && pool[at].shares.low < shares.high;
         at = pool[at].next) {
        pn_interval part = pool[at];
        if (part.shares.high <= shares.low) {
            continue;
        }
        if (part.shares.low < shares.low || part.shares.high > shares.high) {
            pn_shares both = {pn_max(part.shares.low, shares.low),
                              pn_min(part.shares.high, shares.high)};
            part = pn_interval_on(generators, part.funnel, &transect->stride, both, 0);
        }
        top = pn_max(top, top_of(&generators->space, &part, &transect->stride));
    }
    return top;
}
