/* How the mesh moves with ale, what a run writes of it, and the limit on its step. */
#include "run/regions.h"
#include "support/command.h"
#include "support/trial.h"

#include <stdlib.h>

#define LEVEL "tests/data/cases/level-liquids.ini"
#define ALE "scheme.motion=ale"
#define FILLING                                                                                    \
    ALE, "boundary.flow=slip", "boundary zmax.flow=traction", "boundary zmin.flow=velocity",       \
        "boundary zmin.velocity=0, 0, 0.02", "initial.velocity=0, 0, 0.02", "scheme.dt=0.01"

static region_measures measure(const trial *t, int region)
{
    failure why;
    region_measures all[4];
    assert_ok(regions_measure(&t->run.discrete, t->run.now, all, &why));
    return all[region];
}

static double greatest_shift(const trial *t)
{
    double shift = 0;
    for (int node = 0; node < t->run.discrete.space.node_count; node++)
        shift = worst_of(
            shift, vec3_norm(vec3_sub(t->run.now->position[node], t->run.discrete.start[node])));
    return shift;
}

TEST(tank_that_fills_lifts_both_surfaces_and_books_the_mass)
{
    trial *t = trial_finish(TRIAL(LEVEL, .settings = SET(FILLING, "mesh.warp=")));
    region_measures metal = measure(t, 0), bath = measure(t, 1);
    assert_close(metal.volume, 0.01 * 0.054, 1e-15);
    assert_close(bath.volume, 0.01 * 0.05, 1e-15);
    assert_close(bath.centre.at[2], 0.079, 1e-13);
    assert_close(bath.velocity.at[2], 0.02, 1e-13);
    assert_close(metal.area, 0.01, 1e-13);
    assert_close(bath.area, 0.02, 1e-13);
    assert_close(t->run.ledger.mass_change, 2300 * 0.01 * 0.004, 1e-12);
    ck_assert(trial_at(t, (vec3){{0.05, 0.04, 0.01}}).density == 2300);
}

/* The surface's edges on the open walls are pulled from outside, or it would shrink. */
TEST(stream_passes_under_a_level_interface_with_tension)
{
    trial *t = trial_finish(
        TRIAL(LEVEL, .settings = SET(ALE, "mesh.warp=", "physics.gravity=", "physics.stuart=0",
                                     "boundary.flow=slip", "boundary xmin xmax.flow=open",
                                     "scheme.end=0.06", "interface metal bath.tension=0.5",
                                     "initial.velocity=0.1, 0, 0")));
    claim("a stream along a level interface leaves the mesh, in m", greatest_shift(t), 1e-14);
    assert_close(measure(t, 0).velocity.at[0], 0.1, 1e-12);
}

TEST(drop_that_flies_and_spins_takes_its_mesh_along_without_the_spin)
{
    trial *t = TRIAL("cases/drop.ini",
                     .settings = SET("boundary xmin ymin zmin.flow=traction",
                                     "boundary xmax ymax zmax.tension=0", "mesh.cells=1 1 1",
                                     "initial.velocity=0.3, -0.1, 0.2"));
    for (int node = 0; node < t->run.discrete.space.node_count; node++)
        assert_close(vec3_norm(vec3_sub(t->run.now->mesh_velocity[node], (vec3){{0.3, -0.1, 0.2}})),
                     0, 1e-10);
    t = TRIAL(
        "cases/drop.ini",
        .settings = SET(
            "mesh.box=-1 -1 -1 1 1 1", "boundary.flow=traction",
            "boundary xmax ymax zmax.tension=0",
            "define.largest=sqrt(if(x^2 > y^2, if(x^2 > z^2, x^2, z^2), if(y^2 > z^2, y^2, z^2)))",
            "initial.velocity=-y/radius, x/radius, 0"));
    claim("a spinning drop's mesh moves by this share of its speed",
          largest((double *)t->run.now->mesh_velocity, 3 * t->run.discrete.space.node_count), 0.1);
}

TEST(mesh_slides_in_flat_walls_but_keeps_curved_ones_and_the_border_of_a_patch)
{
    trial *t = trial_finish(TRIAL(
        LEVEL, .settings = SET(
                   FILLING, "mesh.cells=2 2 4", "scheme.end=0.02",
                   "patch port.where=if(x < 1e-6, z, 1) < 0.025",
                   "mesh.warp=x + 0.01*(x/0.1)^2*sin(30*y)*if(z < 0.025, (1 - z/0.025)^2, 0), y, z",
                   "boundary port.flow=slip", "patch bulge.where=if(x > 0.0999, z, 1) < 0.025",
                   "boundary bulge.flow=no-slip")));
    double slid = 0;
    for (int node = 0; node < t->run.discrete.space.node_count; node++) {
        vec3 start = t->run.discrete.start[node],
             shift = vec3_sub(t->run.now->position[node], start);
        if (start.at[0] > 0.0999 && start.at[2] < 0.024)
            ck_assert(vec3_norm(shift) == 0);
        if (start.at[0] == 0) {
            assert_close(shift.at[0], 0, 1e-17);
            slid = fabs(start.at[2] - 0.075) < 1e-9 ? fmax(slid, shift.at[2]) : slid;
        }
        if (start.at[0] == 0 && fabs(start.at[2] - 0.025) < 1e-9)
            assert_close(shift.at[2], 0, 1e-17);
    }
    claim_at_least("the mesh slides up a flat wall, in m", slid, 1e-4);
}

/* Three liquids meet along a line, and two of them the free surface. */
TEST(surfaces_that_meet_keep_the_volume)
{
    trial *t = trial_finish(TRIAL(
        LEVEL,
        .settings = SET(ALE, "boundary.flow=slip", "boundary zmax.flow=traction",
                        "mesh.warp=", "region bath.where=if(x < 0.05, z, 0) > 0.05",
                        "material unnamed.density=2000", "material unnamed.conductivity=1",
                        "material unnamed.viscosity=1", "scheme.dt=0.005", "scheme.end=0.05")));
    claim_at_least("three liquids move, in m", greatest_shift(t), 1e-4);
    claim("and keep their volume", t->run.ledger.volume / 1e-3 - 1, 1e-6);
}

#define SEEDED "boundary.flow=slip", "initial.velocity=0, 0, 1e-12*sin(90*x + 170*y)"

static double growth(const char *dt, const char *end, const char *const *physics)
{
    failure why;
    trial *t = TRIAL(LEVEL, .settings = physics, .more = SET(dt, end, SEEDED),
                     .options.without_guards = true);
    double first = t->run.ledger.kinetic;
    while (t->run.now->step < 30 && t->run.ledger.kinetic < 1e6 * first)
        assert_ok(simulation_step(&t->run, &why));
    return t->run.ledger.kinetic / first;
}

/* The number after these words in the refusal of a step, or 0 if the step is taken. */
static double refusal(double dt, const char *const *physics, const char *words)
{
    failure why;
    status result =
        TRIAL_STATUS(LEVEL, .settings = physics,
                     .more = SET(text_of("scheme.dt=%.17g", dt), "scheme.end=0", SEEDED));
    if (result == MHDREF_OK)
        return 0;
    assert_fails(result, MHDREF_BAD_INPUT, "unstable");
    return strtod(strstr(why.message, words) + strlen(words), NULL);
}

/* For gravity, for tension, where viscosity allows a longer step, and for internal waves. */
TEST_EACH(unstable_step_is_refused_with_one_that_is_stable, 0, 3)
{
    const char *const *physics[] = {SET(ALE, "boundary zmax.flow=traction"),
                                    SET("physics.gravity=", "interface metal bath.tension=50"),
                                    SET("boundary zmax.flow=traction", "physics.reynolds=1e-4"),
                                    SET("material metal bath.density=2300*exp(-40*z)",
                                        "physics.stuart=0", "region bath.where=z < 1",
                                        "region metal.where=z < 1")};
    claim_at_least("control: energy grows with a step that is refused",
                   growth("scheme.dt=0.2", "scheme.end=20", physics[_i]), 1e6);
    double dt = refusal(0.2, physics[_i], "Use dt = ");
    claim("and stays with the advised one",
          growth(text_of("scheme.dt=%.12g", dt), "scheme.end=20", physics[_i]), 2);
    ck_assert(refusal(dt, physics[_i], "Use dt = ") == 0);
}

/* For a wave without damping, the factor that the refusal gives is exact. */
TEST(limit_on_the_step_is_sharp)
{
    const char *const *physics = SET("boundary zmax.flow=traction", "scheme.grad_div=0");
    double limit = 0.1 / refusal(0.1, physics, "at least ");
    for (int over = 0; over < 2; over++) {
        double dt = limit * (over ? 1.05 : 0.95);
        double gain =
            growth(text_of("scheme.dt=%.17g", dt), text_of("scheme.end=%.17g", 30 * dt), physics);
        ck_assert((gain > 100) == over && (refusal(dt, physics, "at least ") > 0) == over);
    }
}

/* Cells of 5 cm and k = 1 make the Courant number 4 · 0.02 u/0.05. */
TEST_EACH(fast_flow_along_a_surface_is_refused_at_the_start, 0, 1)
{
    failure why;
    status result = TRIAL_STATUS(
        LEVEL, .settings = SET(ALE, "mesh.warp=", "physics.gravity=", "boundary.flow=slip",
                               "boundary xmin xmax.flow=open", "scheme.end=0",
                               _i ? "initial.velocity=0.65, 0, 0" : "initial.velocity=0.6, 0, 0"));
    ck_assert_int_eq(result, _i ? MHDREF_BAD_INPUT : MHDREF_OK);
    ck_assert(!_i || (strstr(why.message, "Courant number of 1.04") &&
                      strstr(why.message, "Use dt = 0.01")));
}

TEST(ale_resumes_and_is_audited_compared_and_drawn)
{
    const char *path = project_path("cases/ladder/29-ale.ini");
    assert_outcome(MHDREF("run", path, "--out", "whole", "--verify"), 0, "results are in");
    assert_outcome(MHDREF("run", path, "--out", "parts", "--set", "scheme.end=0.1"), 0,
                   "results are in");
    assert_outcome(MHDREF("run", path, "--out", "parts", "--resume"), 0, "results are in");
    const char *whole = read_text("whole/regions.csv"), *parts = read_text("parts/regions.csv");
    ck_assert_int_eq(csv_row_count(parts), 10);
    static const char *const COLUMNS[] = {"volume", "z", "ux", "area"};
    for (int c = 0; c < LENGTH(COLUMNS); c++)
        claim("ale resumes",
              csv_number_at(parts, 9, COLUMNS[c]) / csv_number_at(whole, 9, COLUMNS[c]) - 1, 1e-11);
    assert_outcome(MHDREF("audit", "parts/history.csv"), 0, "mass_change");
    assert_outcome(MHDREF("plot", "parts"), 0, "from outlines.csv");
    assert_contains(read_text("parts/surfaces.svg"), "t = 0.2");
    ck_assert(file_exists("parts/region-uz.svg"));
    assert_outcome(MHDREF("export", path, "--out", "task"), 0, "");
    assert_outcome(MHDREF("compare", path, "task/samples.csv"), 0, "match");
    assert_outcome(
        MHDREF("compare", path, "task/samples.csv", "--set", "interface lower upper.tension=0.31"),
        1, "mismatch");
}
