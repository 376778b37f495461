/* Everything the command line says on standard error, and how it gives up. */
#ifndef CLI_REPORT_H
#define CLI_REPORT_H

#include "polynear.h"

#if defined(__GNUC__)
#define PRINTF_LIKE(text, first) __attribute__((format(printf, text, first)))
#else
#define PRINTF_LIKE(text, first)
#endif

enum { EXIT_BAD_DATA = 1, EXIT_BAD_USAGE = 2 };

/* One line. Control characters, which may come from a user's file, are shown as `?`. */
PRINTF_LIKE(1, 2) void note(const char *format, ...);

/* These end the process, after removing the file named by discard_on_failure. */
PRINTF_LIKE(1, 2) _Noreturn void fail(const char *format, ...);
PRINTF_LIKE(1, 2) _Noreturn void fail_usage(const char *format, ...);
_Noreturn void fail_silently(void);

/* Fails unless `status` is PN_OK. */
void require(pn_status status);

/* The file to remove on a failure or a fatal signal; NULL for none. The text is not copied. */
void discard_on_failure(const char *path);

/* On a clock that never goes back. */
double seconds_now(void);

/* Shows how far `task` has come, on a terminal only and once it has taken a while. With a
 * `fraction` below zero it shows `count` instead. */
void progress_show(const char *task, double fraction, size_t count);
void progress_clear(void);

/* A pn_progress whose context is the task's name. Ctrl-C is the way to cancel. */
bool progress_of_task(void *task, double fraction);

/* A bound on a relative error in percent, rounded up to two digits so that it stays one. */
double percent_rounded_up(double error);

static inline const char *plural(size_t count) { return count == 1 ? "" : "s"; }

#endif
