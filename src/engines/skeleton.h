/* The paper's main structure (section 7): two halves at each separator, and a plot in each
 * triangle. A site is in one half at each level above it. The halves across the walls above a
 * query hold all other sites of its part between them. */
#ifndef PN_ENGINES_SKELETON_H
#define PN_ENGINES_SKELETON_H

#include "engines/plot.h"

typedef struct {
    pn_stage stage;
    const pn_common *common;
    bool is_lazy;
    pn_half **halves; /* by separator: a pair, or NULL if its piece never had a site */
    pn_plot *plots;   /* by rank */
} pn_skeleton;

/* Holds all the sites in parts without holes. NULL if memory ran out. */
pn_skeleton *pn_skeleton_create(const pn_region *region, const pn_common *common, bool is_lazy,
                                pn_work *work);
void pn_skeleton_destroy(pn_skeleton *skeleton);
size_t pn_skeleton_bytes(const pn_skeleton *skeleton);

/* Reorders the change. False if memory ran out; the skeleton can then only be destroyed. */
bool pn_skeleton_update(pn_skeleton *skeleton, const pn_change *change, pn_work *work);

/* Gives a lazy half its store, if there is the memory. Safe beside queries. */
void pn_skeleton_build_half(const pn_skeleton *skeleton, pn_half *half, pn_work *work);

/* Each chord leaves at most three quarters of 2^30 sites. */
enum { PN_MOST_CHORDS = 80 };

/* The sites of a part, as seen from one place: its own leaf, and halves from far to near. */
typedef struct {
    pn_half *halves[PN_MAX_LEVELS + PN_MOST_CHORDS];
    size_t count;
    const pn_plot *leaf;
} pn_outlook;

void pn_skeleton_look(const pn_skeleton *skeleton, uint32_t part, pn_ranked place,
                      pn_outlook *outlook);

/* NULL if every invariant holds, else the one that is broken. */
const char *pn_skeleton_validate(const pn_skeleton *skeleton);

#endif
