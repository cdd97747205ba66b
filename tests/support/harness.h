/* What every test uses: registration with Check, and assertions that fail on NaN.
 *
 * Tests run from the top of the checkout, each in its own process and several at once.
 * `build/tests/all --help` tells how to choose among them. */
#pragma once

#include "base/pool.h"

#include <check.h>
#include <math.h>
#include <stdbool.h>
#include <string.h>

/* An identity, relative to the size of its terms: a few thousand roundings of 1.1e-16. */
#define ROUND_OFF 1e-12

void register_test(const TTest *test, int first, int last, bool is_long);
void end_test(void);

#define DEFINE_TEST(name, first, last, is_long)                                                    \
    static void name##_body(int _i);                                                               \
    START_TEST(name)                                                                               \
    {                                                                                              \
        name##_body(_i);                                                                           \
        end_test();                                                                                \
    }                                                                                              \
    END_TEST                                                                                       \
    __attribute__((constructor)) static void name##_register(void)                                 \
    {                                                                                              \
        register_test(name, first, last, is_long);                                                 \
    }                                                                                              \
    static void name##_body(int _i __attribute__((unused)))

/* TEST(name) { ... } defines and registers a test. TEST_EACH runs it for _i = first … last. The
 * long ones run only in `make check-full`. */
#define TEST_EACH(name, first, last) DEFINE_TEST(name, first, last, false)
#define TEST(name) TEST_EACH(name, 0, 0)
#define LONG_TEST_EACH(name, first, last) DEFINE_TEST(name, first, last, true)
#define LONG_TEST(name) LONG_TEST_EACH(name, 0, 0)

/* Asserts |value| ≤ tolerance, and enters the value in the closing table under `text`. */
#define claim(text, value, tolerance) claim_at(__FILE__, __LINE__, text, value, tolerance, false)
/* The same for value ≥ bound: a rate, or the error of a control that must fail. */
#define claim_at_least(text, value, bound) claim_at(__FILE__, __LINE__, text, value, bound, true)
void claim_at(const char *file, int line, const char *text, double value, double bound,
              bool at_least);

/* Prints a line if the tests run with --verbose. */
void note(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* A formatted string that lasts until the test ends. */
const char *text_of(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Memory that lasts until the test ends. */
pool *test_memory(void);
void *test_allocate(size_t count, size_t size);

/* Calls `release` when the test ends, the latest first. */
void at_test_end(void (*release)(void *), void *thing);

/* The absolute path of the folder that this program was built in, which holds the command. */
const char *build_directory(void);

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
