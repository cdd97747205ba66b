/* How far a given point may miss the mesh, and which cell reads a point on a face. */
#include "run/point_search.h"
#include "support/brick.h"

static int search(const trial *t, given_point point, location found[MAX_LOCATIONS])
{
    failure why;
    locator *finder;
    assert_ok(locator_create(&finder, test_memory(), &t->run.discrete.space, t->run.discrete.start,
                             &why));
    point.at = vec3_add(point.at, brick.centre);
    return point_search(&t->problem, finder, point, found);
}

/* The point lies over the lid. `most` is how far it may. */
static void assert_reach(const trial *t, given_point point, double lid, double most)
{
    location found[MAX_LOCATIONS];
    for (int past = 0; past < 2; past++) {
        point.at = (vec3){{0.1, 0.07, lid + most * (past ? 1.00001 : 0.99999)}};
        ck_assert_int_eq(search(t, point, found) > 0, !past);
    }
}

TEST(point_may_miss_by_six_digits_or_its_margin_beyond_its_uncertainty)
{
    trial *t = TRIAL(BRICK);
    double extent = sqrt(brick.x * brick.x + brick.y * brick.y + brick.z * brick.z);
    assert_reach(t, (given_point){0}, 0.2, (1e-6 + 1e-10) * extent);
    assert_reach(t, (given_point){.uncertainty = 2e-6}, 0.2, 2e-6 + (1e-6 + 1e-10) * extent);
    assert_reach(t, (given_point){.uncertainty = 1}, 0.2, (0.01 + 1e-6) * extent);
    assert_reach(t, (given_point){.uncertainty = 1e-3, .margin = 0.02}, 0.2, 1e-3 + 0.02 * extent);
    t->problem.grid.resolution = 3e-4;
    assert_reach(t, (given_point){0}, 0.2, 3e-4 + 1e-6 * extent);
}

/* With y + X², a cell leaves its tangent map by the square of its vertices' distance in x from its
 * centre: at least half the brick's 0.3, and at most three quarters. */
TEST(point_may_miss_a_curved_cell_by_a_tenth_of_its_bulge)
{
    location found[MAX_LOCATIONS];
    trial *t = TRIAL(BRICK, SET("mesh.warp=x, y + X^2, z"));
    ck_assert(search(t, (given_point){.at = {{0.1, 0.07, 0.2 + 0.1 * 0.15 * 0.15}}}, found));
    ck_assert(!search(t, (given_point){.at = {{0.1, 0.07, 0.2 + 0.1 * 0.226 * 0.226}}}, found));
}

TEST_EACH(fluid_goes_before_a_solid_and_then_the_nearest_cell, 0, 1)
{
    location found[MAX_LOCATIONS];
    given_point point = {.at = {{0.1, 0.07, _i ? 1e-4 : -1e-4}}, .uncertainty = 2e-4};
    trial *t = TRIAL(
        BRICK, SET(_i ? "region a.where=Z > 0" : "region a.where=Z < 0", "material a.solid=yes"));
    ck_assert_int_eq(search(t, point, found), 2);
    ck_assert(!problem_is_solid(&t->problem, found->cell));
    assert_close(found->distance, 1e-4, 1e-14);
    ck_assert_int_eq(search(TRIAL(BRICK), point, found), 2);
    ck_assert(found->distance == 0);
    point.at.at[2] = 0;
    ck_assert(search(TRIAL(BRICK), point, found) == 2 && found[0].cell < found[1].cell);
}
