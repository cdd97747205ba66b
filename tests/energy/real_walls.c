/* The energy identity with convection, thin walls, electrodes, solids and outlets together. */
#include "support/walls.h"

#define FIXED "scheme.motion=eulerian", "mesh.cells=2 1 2"
#define INSULATED "boundary.electric=insulating"
#define THIN_WALLS                                                                                 \
    "boundary ymin zmax.electric=thin-wall", "boundary ymin zmax.conductance=0.3 + x*t"
#define ELECTRODES(in, out)                                                                        \
    "boundary xmin.electric=electrode", "boundary xmin.current=" in,                               \
        "boundary xmax.electric=electrode", "boundary xmax.current=" out
#define FLOOR                                                                                      \
    "mesh.warp=x + 0.1*sin(y + z), y, z", "region floor.where=z < 0.5", "material floor.solid=yes"
#define STEADY "scheme.steady=yes", "scheme.dt=", "scheme.end=", "boundary ymax.flow=no-slip"

static const char *const *const DEVICES[] = {
    SET(FIXED),
    SET(FIXED, "boundary xmin.flow=velocity", "boundary xmin.velocity=1 + t*y, 0.2, z",
        "boundary ymin.flow=slip", "boundary zmin.flow=no-slip", "boundary xmax.flow=open",
        "boundary xmax.pressure=0.7"),
    SET(THIN_WALLS, "boundary.potential=x - z*t"), /* on a moving mesh */
    SET(THIN_WALLS, INSULATED, ELECTRODES("-1 - t", "1 + t")),
    SET(FIXED, THIN_WALLS, INSULATED, FLOOR, "boundary xmin.electric=current-density",
        "boundary xmin.current_density=sin(2*y)*z", "boundary zmin.electric=potential"),
    SET("boundary zmin.electric=current-density", "boundary zmin.current_density=x + t",
        "boundary xmax.flow_rate=0.3 + t"),
    SET(FIXED, STEADY, THIN_WALLS, INSULATED, FLOOR, ELECTRODES("-2", "2"),
        "boundary xmax.flow_rate=0.4"),
    SET(STEADY, "scheme.motion=frozen", THIN_WALLS)};

/* A user may not move a thin wall through a field, but the identity holds there too. */
TEST_EACH(energy_identity_holds_with_real_walls, 0, 2 * LENGTH(DEVICES) - 1)
{
    trial *t = trial_finish(
        TRIAL(BLOB, .order = 1 + _i % 2, .settings = DEVICES[_i / 2],
              .options = {.verify = true, .without_guards = _i / 2 == 2 || _i / 2 == 3}));
    claim("energy_residual with convection, thin walls, solids, electrodes and outlets",
          t->run.ledger.energy_residual, ROUND_OFF);
    ck_assert(t->run.ledger.ohmic > 0 && (t->run.ledger.numerical == 0) == t->problem.steady);
}

TEST_EACH(control_with_a_wrong_term_breaks_the_identity, 0, 3)
{
    static const char *const TERMS[] = {"convection", "sheet", "wall-current", "flow-rate"};
    variant wrong = PAPER_SCHEME;
    wrong.factor[0] = (term_factor){TERMS[_i], .factor = 1.001};
    ck_assert(!ledger_holds(
        &trial_finish(TRIAL(BLOB, .settings = DEVICES[6], .options.scheme = &wrong))->run.ledger));
}

TEST(start_has_no_current_and_the_lift_only_what_is_fixed)
{
    failure why;
    simulation *run = &TRIAL(BLOB, .settings = DEVICES[5])->run;
    const spaces *space = &run->discrete.space;
    int first = space->start[SPACE_J];
    ck_assert(largest(run->now->solution + first, space->size - first) == 0);
    double *lift = test_allocate((size_t)space->size, sizeof *lift);
    memcpy(lift, run->now->solution, (size_t)space->size * sizeof *lift);
    assert_ok(discretisation_lift(&run->discrete, run->now, lift, &why));
    ck_assert(largest(lift, first) == 0 && largest(lift, space->size) > 0);
}
