#include "oracle/convergence/convergence.h"
#include "support/harness.h"

/* Table 1 of Celik et al. (2008), whose ratios of refinement are 4/3 and 3/2. */
TEST(richardson_gives_the_example_of_celik)
{
    richardson_estimate found =
        richardson((const double[]){2, 1.5, 1}, (const double[]){5.863, 5.972, 6.063}, 0);
    ck_assert(found.kind == APPROACH_MONOTONE);
    assert_close(found.order, 1.53, 0.005);
    assert_close(found.limit, 6.1685, 1e-4);
    assert_close(found.index, 0.022, 5e-4);
}

TEST(richardson_tells_how_the_values_approach)
{
    const double size[3] = {0.5, 0.2, 0.15};
    double steady[3], alternating[3], growing[3];
    for (int i = 0; i < 3; i++) {
        steady[i] = 7 - 3 * pow(size[i], 2.5);
        alternating[i] = 7 + (i % 2 ? 3 : -3) * pow(size[i], 2.5);
        growing[i] = 7 + 1 / size[i];
    }
    assert_close(richardson(size, steady, 0).order, 2.5, 1e-10);
    assert_close(richardson(size, steady, 0).limit, 7, 1e-10);
    richardson_estimate found = richardson(size, alternating, 0);
    ck_assert(found.kind == APPROACH_OSCILLATING && isnan(found.limit));
    assert_close(found.order, 2.5, 1e-10);
    ck_assert(fabs(alternating[2] - 7) < found.index * alternating[2]);
    found = richardson(size, growing, 0);
    ck_assert(found.kind == APPROACH_DIVERGING && isnan(found.limit) && isnan(found.index));
    ck_assert(richardson(size, (const double[]){1, 1, 1 + 1e-15}, 1e-14).kind == APPROACH_SETTLED);
    ck_assert(richardson(size, (const double[]){1, 1, 1 + 1e-13}, 1e-14).kind != APPROACH_SETTLED);
}
