/* Filling in a pn_error. */
#ifndef PN_BASE_STATUS_H
#define PN_BASE_STATUS_H

#include "polynear.h"

#include <math.h>

#define PN_NO_ITEM SIZE_MAX
#define PN_NOWHERE ((pn_point){NAN, NAN})

/* Describes a failure in `error`, which may be NULL, and returns `status`. */
#if defined(__GNUC__)
__attribute__((format(printf, 5, 6)))
#endif
pn_status
pn_fail(pn_error *error, pn_status status, size_t item, pn_point where, const char *format, ...);

/* The same for an outcome that needs no more words than its status, PN_OK included. */
pn_status pn_report(pn_error *error, pn_status status);

#endif
