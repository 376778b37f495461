/* What a pn_engines is made of. Updates own it. Queries share it, and write only what is atomic. */
#ifndef PN_ENGINES_STATE_H
#define PN_ENGINES_STATE_H

#include "engines/engines.h"
#include "engines/schedule.h"
#include "engines/skeleton.h"

struct pn_engines {
    pn_engine engine;
    const pn_region *region;
    pn_common common;
    pn_schedule schedule;
    /* NULL for `search`, for `auto` while queries are easy, and after memory has run out. */
    _Atomic(pn_skeleton *) skeleton;

    /* The batch that is being applied. */
    PN_ARRAY(uint32_t) touched;
    PN_ARRAY(pn_resident) removed, added;
    pn_work updating; /* and all batches before it */

    /* For `auto`. */
    _Atomic(pn_half *) due;        /* a stack of the halves that are paid for */
    _Atomic uint64_t hard_cost;    /* of the hard queries while there is no skeleton */
    atomic_bool is_due, is_waking; /* the skeleton is paid for; a query has begun to build it */
    atomic_bool was_asked;         /* a hard query came since the last update */
    uint64_t idle_updates;         /* since the last hard query */

    /* What queries have built. */
    _Atomic uint64_t built_evaluations, built_forests;
};

#endif
