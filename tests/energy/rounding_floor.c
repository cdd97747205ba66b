/* The floor of the energy's defect, from both sides: a right run stays under it where its residual
 * does not, and a Lorentz force that is slightly wrong does not. */
#include "support/walls.h"

#define DRIVEN "tests/data/reported/driven.ini"

static const char *const *const HARD[] = {
    SET("physics.reynolds=1e6", "physics.stuart=1e-6"), SET("physics.reynolds=1e8"),
    /* GaInSn under an atmosphere, between walls at 230 V. */
    SET("mesh.box=0 0 0 0.1 0.1 0.1", "physics.reynolds=1", "physics.stuart=1", "scheme.dt=0.1",
        "scheme.end=0.3", "material.density=6360", "material.conductivity=3.3e6",
        "material.viscosity=2.2e-3", "physics.magnetic_field=0, 0, 0.1",
        "boundary.velocity=0.01*z, 0, 0", "boundary.potential=230", "boundary xmax.flow=traction",
        "boundary xmax.pressure=101325")};

TEST_EACH(floor_passes_a_right_run_and_no_wrong_one, 0, 2 * LENGTH(HARD) - 1)
{
    const char *const *engine_setting = SET(_i % 2 ? "solver.engine=plain" : "solver.engine=auto");
    const ledger *row =
        &trial_finish(TRIAL(DRIVEN, .settings = HARD[_i / 2], .more = engine_setting))->run.ledger;
    claim("the energy's defect over its floor, where rounding rules",
          row->energy_defect / row->energy_floor, 1);
    ck_assert(ledger_holds(row));
    variant wrong = PAPER_SCHEME;
    wrong.factor[0] = (term_factor){"lorentz", .factor = 1.01};
    row = &trial_finish(TRIAL(DRIVEN, .settings = HARD[_i / 2], .more = engine_setting,
                              .options.scheme = &wrong))
               ->run.ledger;
    claim_at_least("control: the same with a Lorentz force 1% wrong",
                   fabs(row->energy_defect) / row->energy_floor, 1);
    ck_assert(!ledger_holds(row));
}

/* With lengths times L and times times T, every power is L⁵/T³ times as large at the same density.
 */
TEST(floor_scales_with_the_units)
{
    double floors[2];
    for (int scaled = 0; scaled < 2; scaled++) {
        double length = scaled ? 1e-3 : 1, time = scaled ? 1e4 : 1,
               diffusion = length * length / time;
        floors[scaled] =
            trial_finish(
                TRIAL(DRIVEN, .settings = SET(
                                  text_of("mesh.box=0 0 0 %g %g %g", length, length, length),
                                  text_of("scheme.dt=%g", time), text_of("scheme.end=%g", time),
                                  text_of("scheme.grad_div=%g", diffusion),
                                  text_of("physics.reynolds=%g", 7 / diffusion),
                                  text_of("physics.stuart=%g", 3 / time),
                                  text_of("boundary.velocity=(%g + z)/%g, 0, 0", length, time))))
                ->run.ledger.energy_floor /
            (pow(length, 5) / pow(time, 3));
    }
    assert_close(floors[1] / floors[0], 1, 1e-9);
}

TEST(ledger_with_a_nan_does_not_hold)
{
    ledger row = trial_finish(TRIAL(BLOB))->run.ledger;
    ck_assert(ledger_holds(&row));
    row.energy_defect = row.energy_residual = NAN;
    ck_assert(!ledger_holds(&row));
}

/* A plug flow brings in as much kinetic energy as it takes out, and loses none. */
TEST(floor_covers_a_convection_that_cancels)
{
    const ledger *row =
        &trial_finish(
             TRIAL(DRIVEN, .settings = SET("scheme.motion=eulerian", "scheme.grad_div=0",
                                           "physics.stuart=0", "mesh.cells=2 2 2",
                                           "physics.reynolds=3e6", "boundary.velocity=1, 0.3, 0.7",
                                           "initial.velocity=1, 0.3, 0.7")))
             ->run.ledger;
    ck_assert(row->energy_residual > RESIDUAL_LIMIT && ledger_holds(row));
}

/* A current crosses cells that are 1e4 times as long as they are wide. */
TEST_EACH(floor_covers_a_current_across_long_cells, 0, 1)
{
    const char *const *thin =
        SET("mesh.box=0 0 0 1e-4 1e-4 1", "mesh.cells=2 2 2", "scheme.motion=frozen",
            "scheme.dt=1e3", "scheme.end=1e3", "physics.magnetic_field=0, 0, 0",
            "boundary.velocity=0, 0, 0", "boundary.potential=x", _i ? PLAIN : "solver.engine=auto");
    const ledger *row = &trial_finish(TRIAL(DRIVEN, .settings = thin, .order = 2))->run.ledger;
    claim("the energy's defect over its floor, where rounding rules",
          row->energy_defect / row->energy_floor, 1);
    claim("that floor over the energy's terms, in long cells",
          row->energy_floor / row->energy_scale, 1e-6);
    ck_assert(!_i || row->energy_residual > RESIDUAL_LIMIT);
}
