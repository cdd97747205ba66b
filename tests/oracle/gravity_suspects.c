/* The suspects of `compare` in a case with a model that has a force of its own. */
#include "support/command.h"

#define STRATA project_path("tests/data/cases/strata.ini"), "--set=physics.gravity=0, 0, -2"

TEST_EACH(suspects_are_found_under_gravity, 0, 1)
{
    static const char *const ROWS[][2] = {
        {"material upper.conductivity=0.32",
         "suspect   the resistance term is 1.250 times ours, in the region upper;"},
        {"physics.gravity=0, 0, -2.1", "gravity is 1.050 times ours;"}};
    assert_outcome(MHDREF("export", STRATA, "--set", ROWS[_i][0], "--out=e"), 0, "exported");
    assert_outcome(MHDREF("compare", STRATA, "e/samples.csv"), 1, ROWS[_i][1]);
}
