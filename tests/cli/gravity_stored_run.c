/* A run of the last release, in which gravity too had other unknowns. */
#include "support/command.h"

/* Version 0.1 wrote the folder, and ran the same case without a break for walls-to-the-end.csv. */
TEST(checkpoint_of_format_2_resumes_with_the_defaults_that_it_began_with)
{
    const char *stored = project_path("tests/data/format-2");
    const char *path = text_of("%s/case.ini", stored);
    ck_assert_int_eq(shell(text_of("cp -R '%s' a", stored)).code, 0);
    assert_outcome(MHDREF("sample", path, "--from", "a", "--line", "0 0 0, 0 0 0.1"), 0, "phi");
    for (int steps = 3; steps <= 4; steps++)
        assert_outcome(MHDREF("run", path, "--out", "a", "--resume", "--set",
                              text_of("scheme.end=0.%d", steps)),
                       0, "resumed");
    const char *ours = read_text("a/walls.csv"), *theirs = read_text("a/walls-to-the-end.csv");
    static const char *const COLUMNS[] = {"flow", "pressure", "potential", "fx"};
    for (int c = 0; c < LENGTH(COLUMNS); c++) /* on xmin, through which the old rule leaks */
        assert_close(csv_number_at(ours, 24, COLUMNS[c]) / csv_number_at(theirs, 24, COLUMNS[c]), 1,
                     1e-9);
    assert_outcome(MHDREF("run", path, "--out", "anew"), 2, "T is not defined");
}
