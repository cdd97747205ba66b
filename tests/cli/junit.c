/* What the runner reports. */
#include "support/command.h"
#include "support/records.h"

TEST(junit_has_a_failures_text_in_its_element)
{
    test_record failed = {.test = &(TTest){.file = "a.c"},
                          .suite = "unit",
                          .name = "a",
                          .outcome = OUTCOME_FAILED,
                          .message = "1 < 2"};
    FILE *stream = fopen(scratch_path("junit.xml"), "w");
    write_junit(stream, &failed, 1);
    fclose(stream);
    assert_contains(read_text("junit.xml"), "<failure message=\"1 &#60; 2\">1 &#60; 2</failure>");
}

TEST_EACH(table_of_claims_keeps_the_worst_value, -1, 1)
{
    static const double ABOVE[] = {0.3, 0.1, 0.9, 2};
    check kept;
    int count = 0;
    for (int i = 0; i < LENGTH(ABOVE); i++) {
        check rate = check_at_least("rate", _i + ABOVE[i], _i);
        claims_merge(&kept, &count, 1, &rate);
    }
    assert_close(kept.value - _i, 0.1, ROUND_OFF);
}
