/* One stage of long work, as a share of the progress that the caller hears of. */
#ifndef PN_ROUTES_PROGRESS_H
#define PN_ROUTES_PROGRESS_H

#include "polynear.h"

typedef struct {
    pn_progress progress; /* may be NULL */
    void *context;
    double first, last;
} pn_stage_of_work;

static inline double pn_stage_fraction(const pn_stage_of_work *stage, double done) {
    return done < 1 ? stage->first + done * (stage->last - stage->first) : stage->last;
}

static inline pn_stage_of_work pn_stage_part(const pn_stage_of_work *stage, double first,
                                             double last) {
    return (pn_stage_of_work){stage->progress, stage->context, pn_stage_fraction(stage, first),
                              pn_stage_fraction(stage, last)};
}

/* PN_CANCELLED if the caller wants no more. */
static inline pn_status pn_stage_report(const pn_stage_of_work *stage, double done) {
    double fraction = pn_stage_fraction(stage, done);
    return !stage->progress || stage->progress(stage->context, fraction) ? PN_OK : PN_CANCELLED;
}

#endif
