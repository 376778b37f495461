#include "base/status.h"

#include <stdarg.h>
#include <stdio.h>

const char *pn_version(void) { return PN_VERSION; }

const char *pn_status_message(pn_status status) {
    switch (status) {
    case PN_OK:
        return "no error";
    case PN_NO_MEMORY:
        return "out of memory";
    case PN_BAD_ARGUMENT:
        return "an argument is null or out of range";
    case PN_BAD_COORDINATE:
        return "a coordinate is NaN, infinite, or too large or small for exact arithmetic";
    case PN_BAD_REGION:
        return "the rings do not bound a region";
    case PN_OUTSIDE:
        return "the point is outside the region";
    case PN_ID_TAKEN:
        return "the id is already taken";
    case PN_ID_UNKNOWN:
        return "no site has this id";
    case PN_UNSUPPORTED:
        return "this engine cannot do that; the engines auto and search can";
    case PN_OFF_SCHEDULE:
        return "this is not the next update in the offline engine's schedule";
    case PN_TOO_LARGE:
        return "too many vertices or sites";
    case PN_CANCELLED:
        return "cancelled";
    case PN_IO_FAILED:
        return "reading or writing failed";
    case PN_BAD_FILE:
        return "this is not a saved region, or it is cut short or damaged";
    case PN_NEWER_FILE:
        return "the region was saved by a newer release";
    }
    return "unknown status";
}

pn_status pn_fail(pn_error *error, pn_status status, size_t item, pn_point where,
                  const char *format, ...) {
    if (error) {
        *error = (pn_error){.status = status, .item = item, .where = where};
        va_list arguments;
        va_start(arguments, format);
        (void)vsnprintf(error->message, sizeof error->message, format, arguments);
        va_end(arguments);
    }
    return status;
}

pn_status pn_report(pn_error *error, pn_status status) {
    return pn_fail(error, status, PN_NO_ITEM, PN_NOWHERE, "%s", pn_status_message(status));
}
