/* A *tier* is a state in which the budgets may leave the tables of a large sea. Small budgets put a
 * small region in the same states, where brute force can judge it. */
#ifndef SUPPORT_TIERS_H
#define SUPPORT_TIERS_H

#include "region/region.h"

typedef enum {
    TIER_USUAL,            /* what pn_region_prepare gives a small region: labels everywhere */
    TIER_INHERITED_LABELS, /* labels everywhere, handed down from a large core */
    TIER_CORE_LABELS,      /* a large core of hubs, and no labels below it */
    TIER_SOME_HUBS,        /* a large core, of which only a part are hubs */
    TIER_NO_HUB,           /* a large core without labels */
    TIER_ALL_HUBS,         /* no contraction, and every reflex vertex is a hub */
    TIER_ONLY_LEGS,        /* no contraction, and no hub */
    TIER_LARGE_PATCHES,    /* as usual, but with fewer gates */
    TIER_ONLY_VIEWS,
    TIER_NO_TABLES,
    TIER_UNPREPARED,
    TIERS
} table_tier;

const char *tier_name(table_tier tier);

/* Replaces the tables of a region with holes, within the budget that it stores in `*budget` unless
 * that is NULL. False if the region is too small to have that tier: it then has some other. A
 * failure to prepare ends the program. */
bool enter_tier(pn_region *region, table_tier tier, pn_budget *budget);

#endif
