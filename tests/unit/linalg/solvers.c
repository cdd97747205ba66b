/* The three linear solvers, each a check on the others. */
#include "linalg/fgmres.h"
#include "support/walls.h"

/* Each solves to 1e-14 of its terms. The fields differ by that times the system's condition. */
#define AGREEMENT 1e-9
/* With dt = 1e-6 the pressure is a difference of velocities over dt. */
#define AGREEMENT_AT_TINY_STEPS 1e-7

static const char *const METHODS[] = {"solver.method=dense", "solver.method=band",
                                      "solver.method=block"};

static void claim_agreement(const char *text, double tolerance, const char *path, int order,
                            const char *const *settings)
{
    trial *run[3];
    for (int m = 0; m < 3; m++) {
        run[m] = trial_finish(
            TRIAL(path, .order = order, .settings = settings, .more = SET(METHODS[m])));
        ck_assert_str_eq(run[m]->run.predicted.method, strchr(METHODS[m], '=') + 1);
    }
    claim(text, worst_of(trial_difference(run[0], run[1]), trial_difference(run[0], run[2])),
          tolerance);
}

TEST_EACH(solvers_agree_at_every_order, 1, 4)
{
    claim_agreement("dense, band and block agree, k = 1 to 4", AGREEMENT, BLOB, _i,
                    WALL_SETTINGS[WALLS_LOADED]);
}

TEST_EACH(solvers_agree_with_every_kind_of_wall, 0, WALLS_COUNT - 1)
{
    claim_agreement("they agree with every kind of wall", AGREEMENT, BLOB, 1, WALL_SETTINGS[_i]);
}

#define CLOSED "mesh.cells=2 2 2", "boundary.flow=slip", "boundary.electric=insulating"
#define STEADY_DATA                                                                                \
    "physics.magnetic_field=0.4 + 0.3*y, 0.9, -0.6", "physics.body_force=speed*y, 0, -speed*x"

static const char *const *const EXTREMES[] = {
    SET("physics.reynolds=1e5"), SET("physics.reynolds=1e5", CLOSED),
    SET("physics.reynolds=1", "physics.stuart=1e6"),
    SET("physics.reynolds=1", "physics.stuart=1e6", CLOSED),
    SET("mesh.cells=2 2 2", "material.conductivity=if(z > 0.5, 1e-8, 1)"),
    SET("material.conductivity=if(z > 0.5, 1e-8, 1)", CLOSED),
    SET("material.conductivity=if(z > 0.5, 1e4, 1e-4)", CLOSED,
        "boundary zmin zmax.electric=potential", "boundary zmax.potential=1"),
    SET("physics.stuart=0"), SET("physics.stuart=0", CLOSED),
    SET("scheme.dt=1e2", "scheme.end=3e2", "define.speed=2e-4", STEADY_DATA, CLOSED),
    SET("scheme.dt=1e9", "scheme.end=1e9", "scheme.motion=frozen", STEADY_DATA, "mesh.cells=2 2 1",
        "boundary.flow=no-slip", "boundary zmin zmax.flow=open", "physics.stuart=1e6"),
    /* Galinstan in a box of 5 cm and a field of 1 T, in SI units. */
    SET(CLOSED, "mesh.box=0 0 0 0.05 0.05 0.05", "mesh.warp=x, y, z", "physics.reynolds=1",
        "physics.stuart=1", "material.density=6440", "material.conductivity=3.46e6",
        "material.viscosity=2.4e-3", "physics.magnetic_field=0, 1, 0.2",
        "physics.body_force=0, 0, -9.81",
        "initial.velocity=0.05*sin(20*pi*x)*cos(20*pi*y), -0.05*cos(20*pi*x)*sin(20*pi*y), 0",
        "scheme.dt=1e-3", "scheme.end=3e-3")};

TEST_EACH(solvers_agree_in_extreme_cases, 0, LENGTH(EXTREMES) - 1)
{
    claim_agreement(
        "they agree at Re = 1e5, Ha = 1000, σ ratio 1e8, α = 0, dt to 1e9, and in SI units",
        AGREEMENT, BLOB, 1, EXTREMES[_i]);
}

/* The poor conductor carries 1e-13 of the current, yet its potential is as large as the metal's. */
TEST_EACH(solvers_agree_beside_a_near_insulator, 0, 1)
{
    claim_agreement("they agree at a σ ratio of 1e13", AGREEMENT, BLOB, 1,
                    SET(CLOSED, "mesh.cells=3 3 3", "mesh.warp=x, y, z", "scheme.end=0.08",
                        "solver.engine=plain",
                        _i ? "material.conductivity=if(x > 2/3, 1e-7, 1e6)"
                           : "material.conductivity=if(z > 1/3, 1e-13, 1)"));
}

TEST(solvers_agree_at_tiny_steps)
{
    claim_agreement("they agree at dt = 1e-6", AGREEMENT_AT_TINY_STEPS, BLOB, 1,
                    SET("scheme.dt=1e-6", "scheme.end=3e-6", CLOSED));
}

/* The body deforms so far that its factors grow old several times, whatever the last bits. */
TEST(kept_factors_give_the_answers_of_fresh_ones)
{
    const char *const *settings = SET("mesh.cells=2 2 2", "scheme.dt=0.01", "scheme.end=2");
    trial *kept = trial_finish(TRIAL(BLOB, .settings = settings));
    trial *fresh = trial_finish(TRIAL(BLOB, .settings = settings, .more = SET("solver.reuse=no")));
    claim("kept factors against fresh ones", trial_difference(fresh, kept), AGREEMENT);
    ck_assert_int_ge(fresh->run.cost.factorisations, 200);
    ck_assert_int_gt(kept->run.cost.factorisations, 1);
    ck_assert_int_lt(kept->run.cost.factorisations, 20);
}

/* Fresh factors are the matrix's inverse, up to their precision and the
 * coupling. */
TEST_EACH(fresh_factors_need_few_iterations, 0, 3)
{
    trial *t = trial_finish(TRIAL(
        BLOB, .settings = SET(CLOSED, "solver.reuse=no", _i < 3 ? METHODS[_i] : "physics.stuart=0",
                              _i == 2 ? "physics.stuart=1e3" : "scheme.order=1")));
    ck_assert_int_le(t->run.cost.iterations, (_i < 3 ? 3 : 10) * t->problem.step_count);
}

/* φ and the thin walls share one zero mean. If the residual of one were dropped and that of the
 * other kept, there would be no correction to find, and FGMRES would run through a whole cycle. */
TEST(zero_mean_over_two_kinds_does_not_stall)
{
    trial *t = trial_finish(TRIAL("cases/duct.ini", .unshuffled = true,
                                  .settings = SET("define.Ha=15000", "mesh.cells=8 10 1",
                                                  "boundary ymin ymax.electric=thin-wall",
                                                  "boundary ymin ymax.conductance=0.01")));
    ck_assert_int_lt(t->run.cost.iterations, FGMRES_STEPS);
}

TEST_EACH(spurious_pressure_is_refused_by_every_solver, 0, 5)
{
    failure why;
    const char *cells = _i < 3 ? "mesh.cells=1 1 1" : "mesh.cells=2 1 1";
    assert_fails(TRIAL_STATUS(BLOB, .settings = SET(cells, "mesh.warp=x, y, z",
                                                    "boundary.flow=no-slip", METHODS[_i % 3])),
                 MHDREF_BAD_INPUT, "spurious pressure");
}

static forecast forecast_of(const char *const *settings)
{
    failure why;
    trial *t = trial_read((trial_plan){BLOB, settings, .order = 0});
    assert_ok(simulation_create(&t->run, &t->problem, NULL, &why));
    return t->run.predicted;
}

/* In a row of bricks, no unknown meets any beyond the next brick, however the cells are numbered.
 * So twice the bricks cost twice the work. */
TEST(band_of_a_long_box_is_narrow)
{
    assert_close(forecast_of(SET("mesh.cells=80 1 1", METHODS[1])).first_flops /
                     forecast_of(SET("mesh.cells=40 1 1", METHODS[1])).first_flops,
                 2, 0.25);
}

/* Nested dissection of n³ bricks does n⁶ operations. A band would do n⁷. */
TEST_EACH(block_factors_grow_as_nested_dissection_does, 0, 1)
{
    const char *engine_setting = _i ? "solver.engine=plain" : "solver.engine=auto";
    double coarse = forecast_of(SET("mesh.cells=4 4 4", engine_setting)).first_flops;
    double fine = forecast_of(SET("mesh.cells=8 8 8", engine_setting)).first_flops;
    ck_assert(coarse > 0 && fine > coarse && log2(fine / coarse) < 6);
}

/* A resumed run needs these whole. */
TEST(state_lists_whole_arrays)
{
    simulation *run = &TRIAL(BLOB)->run;
    state_array arrays[MAX_STATE_ARRAYS];
    const size_t nodal = 3 * 27, all = (size_t)run->discrete.space.size,
                 expected[] = {nodal, all, nodal};
    ck_assert_int_ge(simulation_state(run, arrays), LENGTH(expected));
    for (int i = 0; i < LENGTH(expected); i++)
        ck_assert(arrays[i].count == expected[i] && arrays[i].essential);
}

TEST(overflow_stops_the_run)
{
    failure why;
    assert_fails(TRIAL_STATUS(BLOB, .settings = SET("scheme.motion=frozen",
                                                    "physics.body_force=1e300*y, 0, 0")),
                 MHDREF_STOPPED, "overflow");
}

TEST_EACH(case_that_will_not_fit_is_refused, 0, 3)
{
    failure why;
    assert_fails(TRIAL_STATUS(BLOB, .settings = SET("mesh.cells=8 8 8", METHODS[_i % 3]),
                              .options.memory_limit = _i < 3 ? 6e7 : 1e6),
                 MHDREF_BAD_INPUT, "memory");
}
