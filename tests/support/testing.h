/* cmocka, after the headers that it needs first. */
#ifndef SUPPORT_TESTING_H
#define SUPPORT_TESTING_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#define COUNT_OF(array) (sizeof(array) / sizeof *(array))

/* A failure shows both statuses in words. */
#define assert_status(got, expected)                                                               \
    assert_string_equal(pn_status_message(got), pn_status_message(expected))

/* For a validator's result, which is NULL or the fault. */
static inline void assert_sound(const char *fault) { assert_string_equal(fault ? fault : "", ""); }

#endif
