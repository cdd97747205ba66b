#include "support/harness.h"

#include <stdlib.h>

enum { TIMEOUT_SECONDS = 600 };

static Suite *suite;

void register_test(const TTest *test, int first, int last)
{
    if (!suite)
        suite = suite_create("mhdref");
    TCase *one = tcase_create(test->name);
    tcase_set_timeout(one, TIMEOUT_SECONDS);
    tcase_add_loop_test(one, test, first, last + 1);
    suite_add_tcase(suite, one);
}

void assert_close_at(const char *file, int line, const char *text, double value, double expected,
                     double tolerance)
{
    if (!(fabs(value - expected) <= tolerance))
        ck_abort_msg("%s:%d: %s is %.17g, not %.17g within %g", file, line, text, value, expected,
                     tolerance);
}

void claim_at(const char *file, int line, const char *text, double value, double tolerance)
{
    assert_close_at(file, line, text, value, 0, tolerance);
}

int main(void)
{
    SRunner *runner = srunner_create(suite);
    srunner_run_all(runner, CK_ENV);
    int failed = srunner_ntests_failed(runner);
    srunner_free(runner);
    return failed ? EXIT_FAILURE : EXIT_SUCCESS;
}
