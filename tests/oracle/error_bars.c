/* The estimate of a bar, on made-up levels whose error is known. */
#include "oracle/reference/parts.h"
#include "support/harness.h"

enum { SERIES = 2, WIDTH = SERIES + SPREAD_POINTS * POINT_VALUES };

static const double SIZES[] = {1.0 / 4, 1.0 / 9, 1.0 / 9 / 1.4, 1.0 / 16 / 1.4};

/* Of a steady total near 1, whose fields are all 1 and change by `field_change` times the size. */
static double bar_of(const double *error, int count, double field_change, bool has_singular_edges)
{
    static const mhd_problem STEADY = {.steady = true};
    number_series series[SERIES] = {{.family = OF_VOLUME}, {.family = OF_ENERGY}};
    reference *job = test_allocate(1, sizeof *job);
    *job = (reference){.given = &STEADY,
                       .layout = {series, .series_count = SERIES, .width = WIDTH, .time_count = 1,
                                  .has_singular_edges = has_singular_edges, .kinetic = 1,
                                  .length = 1, .volume = 1},
                       .level_count = count};
    for (int i = 0; i < count; i++) {
        double *value = test_allocate(WIDTH, sizeof *value);
        for (int column = 1; column < WIDTH; column++)
            value[column] = 1 + column % 2 + field_change * SIZES[i];
        value[0] = 1 + error[i];
        job->level[i] = (reference_level){{.refinement = {i}, .size = {SIZES[i]}}, value};
    }
    failure why;
    solution_sizes sizes = find_sizes(job);
    assert_ok(estimate_errors(job, &sizes, &why));
    double bar = job->bar->error;
    pool_release(&job->memory);
    return bar;
}

TEST(bars_cover_errors_of_any_order_and_stay_near_them)
{
    for (int tenths = 6; tenths <= 30; tenths++)
        for (int count = 3; count <= 4; count++) {
            double error[4];
            for (int i = 0; i < count; i++)
                error[i] = -0.1 * pow(SIZES[i], tenths / 10.0);
            double ratio = bar_of(error, count, 0, false) / -error[count - 1];
            claim_at_least("a bar over an error that is a power of the size", ratio, 1.9);
            claim("that ratio, up to the third power", ratio, 20);
        }
}

/* The slow part is all of the last error, and the fast one most of the first. */
TEST(bars_cover_a_slow_error_under_a_fast_one)
{
    double error[3];
    for (int i = 0; i < 3; i++)
        error[i] = 1e-4 * SIZES[i] + 10 * pow(SIZES[i], 8);
    claim_at_least("a bar over a slow error under a fast one",
                   bar_of(error, 3, 0, false) / error[2], 1);
}

TEST(bars_cover_two_levels_that_agree_by_accident)
{
    claim_at_least("a bar over an error that two levels share",
                   bar_of((double[]){1e-3, 1e-4, 1e-4}, 3, 0, false) / 1e-4, 1);
}

TEST(bars_are_infinite_without_convergence)
{
    double error[4];
    for (int i = 0; i < 4; i++)
        error[i] = 1e-3 * log(SIZES[i]);
    ck_assert(isinf(bar_of(error, 3, 0, false)) && isinf(bar_of(error, 4, 0, false)));
    ck_assert(isinf(bar_of((double[]){1e-3, 2e-3, 3e-3, 4e-3}, 4, 0, true)));
    ck_assert(isinf(bar_of((double[]){1e-3, 0}, 2, 0, false)));
    for (int i = 0; i < 3; i++) {
        double lost[] = {1e-3, 1e-5, 1e-7};
        lost[i] = NAN;
        ck_assert(!isfinite(bar_of(lost, 3, 0, false)));
    }
}

/* The fields' last change is 0.032 of `field_change`, and their sizes are 1 or more. */
TEST(jitter_is_forgiven_only_under_the_fields_change_or_rounding)
{
    const double jitter[] = {0, 1e-6, -1e-6};
    assert_close(bar_of(jitter, 3, 1e-3, false), 8e-6, 1e-9);
    ck_assert(isinf(bar_of(jitter, 3, 1e-5, false)));
    claim("the bar of a number that only rounding moves",
          bar_of((double[]){0, 1e-13, -1e-13}, 3, 0, false), 2e-12);
    ck_assert(isinf(bar_of((double[]){0, 1e-12, -1e-12}, 3, 0, false)));
}
