#include "base/check.h"
#include "support/harness.h"

TEST(a_check_holds_up_to_its_limit_and_not_beyond)
{
    ck_assert_int_eq(check_at_most("a", 2, 2).outcome, HOLDS);
    ck_assert_int_eq(check_at_least("a", 2, 2).outcome, HOLDS);
    ck_assert_int_eq(check_at_most("a", nextafter(2, 3), 2).outcome, BROKEN);
    ck_assert_int_eq(check_at_least("a", nextafter(2, 1), 2).outcome, BROKEN);
    ck_assert_int_eq(check_shown("a", 2).outcome, NOT_CHECKED);
    check low = check_at_least("the rate", 1.5, 2);
    ck_assert_str_eq(check_words(&low).message, "the rate is 1.5, and must be at least 2");
}

TEST(a_check_fails_on_what_is_not_a_number)
{
    const check each[] = {check_at_most("a", NAN, 1),
                          check_at_least("a", NAN, 1),
                          check_at_most("a", 1, NAN),
                          check_at_least("a", 1, NAN),
                          check_at_most("a", -INFINITY, 1),
                          check_at_least("a", INFINITY, 1),
                          check_shown("a", NAN)};
    for (int i = 0; i < LENGTH(each); i++)
        ck_assert_int_eq(each[i].outcome, BROKEN);
}

TEST(a_check_of_many_steps_keeps_the_first_and_the_worst_failure)
{
    const double step[][2] = {{5, 9}, {7, 9}, {2, 1}, {4, 3}, {8, 9}, {3, 1}};
    check all = {0};
    for (int s = 0; s < LENGTH(step); s++) {
        ck_assert(check_enter(&all, s, step[s][0], step[s][1]) == (step[s][1] == 9));
        ck_assert(s != 1 || (all.outcome == HOLDS && all.value == 7));
    }
    ck_assert(all.outcome == BROKEN && all.value == 4 && all.limit == 3);
    ck_assert(all.count == 6 && all.failures == 3 && all.first_step == 2);
    check_enter(&all, 6, NAN, 1);
    check_enter(&all, 7, 99, 1);
    ck_assert(isnan(all.value));
}
