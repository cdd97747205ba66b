/* What every test uses: registration with Check, and assertions that fail on NaN.
 *
 * `CK_RUN_CASE=name build/tests/unit` runs one test. */
#ifndef SUPPORT_HARNESS_H
#define SUPPORT_HARNESS_H

#include "base/status.h"

#include <check.h>
#include <math.h>
#include <string.h>

/* An identity, relative to the size of its terms: a few thousand roundings of 1.1e-16. */
#define ROUND_OFF 1e-12

void register_test(const TTest *test, int first, int last);

/* TEST(name) { ... } defines and registers a test. TEST_EACH runs it for _i = first … last. */
#define TEST_EACH(name, first, last)                                                               \
    static void name##_body(int _i);                                                               \
    START_TEST(name)                                                                               \
    {                                                                                              \
        name##_body(_i);                                                                           \
    }                                                                                              \
    END_TEST                                                                                       \
    __attribute__((constructor)) static void name##_register(void)                                 \
    {                                                                                              \
        register_test(name, first, last);                                                          \
    }                                                                                              \
    static void name##_body(int _i __attribute__((unused)))
#define TEST(name) TEST_EACH(name, 0, 0)

/* Asserts |value| ≤ tolerance, and enters the value in the closing table under `text`. */
#define claim(text, value, tolerance) claim_at(__FILE__, __LINE__, text, value, tolerance)
void claim_at(const char *file, int line, const char *text, double value, double tolerance);

#define assert_close(value, expected, tolerance)                                                   \
    assert_close_at(__FILE__, __LINE__, #value, value, expected, tolerance)
void assert_close_at(const char *file, int line, const char *text, double value, double expected,
                     double tolerance);

/* These expect the call to use a `failure why` that is in scope. */
#define assert_ok(call) ck_assert_msg((call) == MHDREF_OK, "%s: %s", #call, why.message)
#define assert_fails(call, code, words)                                                            \
    do {                                                                                           \
        ck_assert_int_eq(call, code);                                                              \
        ck_assert_msg(strstr(why.message, words), "no \"%s\" in \"%s\"", words, why.message);      \
    } while (0)

#endif
