/* What gravity finds in a case, and what it refuses. */
#include "beyond/gravity/gravity.h"
#include "support/command.h"
#include "support/reading.h"
#include "support/trial.h"

#define LAYERS SMALL_CASE "[region floor]\nwhere = z < 0.5\n[physics]\ngravity = 0 0 -1\n"
#define IN_EIGHT(...) SET("mesh.cells=2 2 2", __VA_ARGS__)

/* The mean of 1000 + 12z² over 0 < z < ½ is 1001. */
TEST(zone_has_its_mean_density)
{
    const mhd_problem *problem = case_of(LAYERS, IN_EIGHT("material floor.density=1000 + 12*z^2"));
    assert_close(mean_density(problem, problem->grid.region->member[0]), 1001, 1e-11);
}

TEST(case_that_gravity_cannot_leave_at_rest_is_refused)
{
    assert_refused(LAYERS, IN_EIGHT("physics.gravity=0, 0, -z"), "must be a constant");
    assert_refused(LAYERS,
                   IN_EIGHT("scheme.pressure=continuous", "material floor.density=1.000001"),
                   "unequal density need");
    assert_refused(LAYERS,
                   IN_EIGHT("region floor.where=z < 0.2 + 0.6*x", "material floor.density=2"),
                   "ragged");
    assert_refused(LAYERS, IN_EIGHT("scheme.motion=frozen", "boundary xmax.flow=open"),
                   "xmax is not level");
    ck_assert(case_of(LAYERS, IN_EIGHT("scheme.motion=frozen", "boundary zmax.flow=open"))
                  ->pressure_by_region);
}

TEST(gravity_is_in_the_hash_unless_it_is_zero)
{
    uint64_t none = case_of(SMALL_CASE, SET("scheme.pressure=by-region"))->hash;
    ck_assert(case_of(SMALL_CASE, SET("physics.gravity=0 1 0"))->hash != none);
    ck_assert(case_of(SMALL_CASE, SET("physics.gravity=0 1 0"))->hash !=
              case_of(SMALL_CASE, SET("physics.gravity=1 0 0"))->hash);
    ck_assert(case_of(SMALL_CASE, SET("physics.gravity=0 0 0"))->hash ==
              case_of(SMALL_CASE, NULL)->hash);
}

/* A liquid at rest without a pressure needs a force that lifts all its weight. */
TEST(manufactured_force_makes_up_for_gravity)
{
    failure why;
    double sources[SOURCE_COUNT];
    vec3 x = {{0.3, 0.7, 0.2}};
    const mhd_problem *problem =
        case_of(SMALL_CASE, SET("exact.velocity=0, 0, 0", "physics.gravity=0, 0, -9.81"));
    assert_ok(field_evaluate(problem->materials->sources, 1, &x, &x, 0, sources, &why));
    assert_close(sources[SOURCE_FORCE + 2], 9.81, 1e-14);
}

TEST(gravity_is_exported)
{
    assert_outcome(MHDREF("export", project_path("cases/ladder/27-gravity.ini"), "--out", "a",
                          "--set", "physics.gravity=0, 0, -9.81"),
                   0, "");
    assert_contains(read_text("a/sources.py"), "GRAVITY_Z = -9.81");
    assert_contains(read_text("a/case.ini"), "gravity = 0, 0, -9.81");
}
