/* A weight in body_force is refused if it is large and uniform, and the error in its pressure
 * drives the flow. Each of these has a limit. In a closed box with curved cells, all flow is that
 * error. */
#include "support/brick.h"
#include "support/plain.h"

#define CURVED                                                                                     \
    "mesh.warp=x + 0.03*cos(pi*X/0.6)*cos(5*y + 3*z), y, z + 0.02*cos(pi*Z/0.4)*sin(6*x + 4*y)"
#define WEIGHT "physics.body_force=3, 0, -4"
#define WATER "material.viscosity=1e-3"
#define REFUSED "body_force holds a large weight"

TEST(weight_is_large_from_a_galileo_number_of_ten_thousand)
{
    double kinematic = sqrt(5 * brick.volume / 1e4);
    const char *told = assert_limit(SET(CURVED, WEIGHT, "material.viscosity=a"),
                                    kinematic * brick.density * brick.reynolds, -1e-3, REFUSED);
    assert_close(number_after(told, "weight, of "), 5, 0);
}

/* The mean of (aY)² is then a ninth of 5². */
TEST(force_is_a_weight_if_its_mean_has_nine_tenths_of_its_square)
{
    assert_limit(SET(CURVED, WATER, "physics.body_force=3, a*Y, -4"), 5.0 / 3 * sqrt(12) / brick.y,
                 -1e-3, REFUSED);
}

/* A slight flow bends the straight cells in the first step. */
TEST(density_that_varies_by_a_tenth_on_straight_cells_is_meant_to_drive_the_flow)
{
    assert_limit(SET(WATER, "scheme.motion=lagrangian", "scheme.order=2", "scheme.dt=3",
                     "scheme.end=3", "physics.body_force=0, 0, -5",
                     "material.density=1.8*(1 - a*Z)", "initial.velocity=0, 0, 1e-6*sin(20*x)"),
                 0.1 * sqrt(12) / brick.z, -1e-3, REFUSED);
}

TEST_EACH(such_a_density_is_no_excuse_on_curved_cells_or_in_uniform_layers, 0, 1)
{
    assert_contains(
        TOLD(BRICK, SET(WATER, "physics.body_force=0, 0, -5"),
             _i ? SET(CURVED, "material.density=1.8*(1 - 2*Z)")
                : SET("region upper.where=Z > 0", "material upper.density=1",
                      "scheme.pressure=by-region", "scheme.motion=lagrangian", "scheme.dt=3",
                      "scheme.end=3", "initial.velocity=0, 0, 1e-6*sin(20*x)")),
        REFUSED);
}

/* The walls give the box the share 1 − a of a free fall, and bring it to rest. Its pressure bears
 * the remainder, as well as these cells can hold it. */
TEST(pressure_must_bear_half_of_the_weight)
{
    assert_limit(SET(CURVED, WEIGHT, WATER, "define.fall=(1 - a)*(t - 0.3)",
                     "initial.velocity=3*fall, 0, -4*fall", "boundary.flow=velocity",
                     "boundary.velocity=3*fall, 0, -4*fall", "boundary zmax.flow=traction",
                     "boundary zmax.pressure=1.8*a*(3*x - 4*z)"),
                 0.5, 0.01, REFUSED);
}

typedef struct {
    const double *solution;
    double work;
} head_work;

static void add_work(const plain_point *at, void *context)
{
    head_work *sum = context;
    double head =
        brick.density * vec3_dot((vec3){{3, 0, -4}}, vec3_sub(at->position, brick.centre));
    sum->work += at->weight * head * mat3_trace(plain_evaluate(at, sum->solution).grad_u);
}

/* The head does the work (ρ f·x, div u). Without a field, a current adds to the flow's own powers
 * and leaves the flow alone. */
TEST(error_may_feed_a_twentieth_of_the_flows_power)
{
    trial *t = trial_finish(TRIAL(BRICK, SET(CURVED, WEIGHT, WATER, "boundary.potential=y"),
                                  .options.without_guards = true));
    head_work sum = {t->run.now->solution, 0};
    plain_over_cells(&t->run, add_work, &sum);
    const ledger *row = &t->run.ledger;
    double heat = 20 * fabs(sum.work) - row->viscous - row->kinetic / brick.dt;
    assert_limit(SET(CURVED, WEIGHT, WATER, "boundary.potential=a*y"), sqrt(heat / row->ohmic),
                 -1e-3, REFUSED);
}

/* The box falls freely, or its straight cells hold the pressure. */
TEST(weight_that_no_pressure_bears_or_that_the_cells_hold_is_taken)
{
    ck_assert_str_eq(TOLD(BRICK, SET(CURVED, WEIGHT, WATER, "boundary.flow=traction")), "");
    ck_assert_str_eq(TOLD(BRICK, SET(WEIGHT, WATER, "scheme.motion=eulerian")), "");
}

TEST(force_that_varies_in_time_is_no_weight)
{
    ck_assert_str_eq(TOLD(BRICK, SET(CURVED, WATER, "scheme.motion=eulerian",
                                     "physics.body_force=3, 0, -4 - t")),
                     "");
}
