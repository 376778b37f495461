/* One stage of long work, as a share of the progress that the caller hears of. */
#ifndef PN_ROUTES_PROGRESS_H
#define PN_ROUTES_PROGRESS_H

#include "polynear.h"

typedef struct {
    pn_progress progress; /* may be NULL */
    void *context;
    double first, last;
} pn_stage_of_work;

/* PN_CANCELLED if the caller wants no more. */
static inline pn_status pn_stage_report(const pn_stage_of_work *stage, double done) {
    double fraction = stage->first + done * (stage->last - stage->first);
    return !stage->progress || stage->progress(stage->context, fraction) ? PN_OK : PN_CANCELLED;
}

#endif
