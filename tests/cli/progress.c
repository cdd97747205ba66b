/* The time left that a long command shows. */
#include "command/progress.h"
#include "support/harness.h"

/* It follows from the steps since `first` and the time since `began`. */
TEST(time_left_starts_anew_with_each_run)
{
    const double long_ago = -1e6;
    progress meter = progress_begin("runs", 0, 10);
    meter.began = long_ago;
    progress_show(&meter, 10, 10);
    ck_assert(meter.began == long_ago && meter.first == 0);
    progress_show(&meter, 1, 20);
    ck_assert(meter.began > long_ago && meter.first == 1 && meter.last == 20);
    ck_assert_str_eq(meter.label, "runs");
}
