/* A formula is refused once the mesh misses a set share of its integral.
 *
 * Each formula is 2 (1 + a·spot). The spot is a Gaussian far narrower than the gaps between the
 * quadrature points, whose mean over the wall xmin, or over the box, is 1. So the mesh misses the
 * share a/(1 + a), and the guard's own quadrature must find the whole. */
#include "support/brick.h"

#define ACROSS "exp(-((Y - 0.043)^2 + (Z + 0.058)^2)/1e-6)/(pi*1e-6)"
#define ON_WALL "(2 + 2*a*0.2*" ACROSS ")"
#define IN_CELLS "(2 + 2*a*0.12*" ACROSS "*exp(-(X - 0.11)^2/1e-6)/sqrt(pi*1e-6))"
#define FINER "is finer than the mesh"

static const struct {
    const char *const *settings;
    double share, measure;
} DATA[] = {
    {SET("boundary xmin.electric=current-density", "boundary xmin.current_density=" ON_WALL), 0.01,
     0.2},
    {SET("boundary xmax.flow=open", "boundary xmin.flow=velocity",
         "boundary ymin ymax zmin zmax.flow=slip", "boundary xmin.velocity=-" ON_WALL ", 0, 0"),
     0.011, 0.2}, /* of ∮|u·n| + ∮|u|/10 */
    {SET("boundary.flow=traction", "boundary xmin.flow=velocity",
         "boundary xmin.velocity=0, 0.6*" ON_WALL ", -0.8*" ON_WALL),
     1.0 / 3, 0.2},
    {SET("boundary xmin.electric=thin-wall", "boundary xmin.conductance=" ON_WALL), 1.0 / 3, 0.2},
    {SET("material.density=" IN_CELLS), 1.0 / 3, 0.12},
    {SET("material.viscosity=" IN_CELLS), 1.0 / 3, 0.12},
    {SET("material.viscosity=1/" IN_CELLS), 1.0 / 3, 0.12},
    {SET("material.conductivity=" IN_CELLS), 1.0 / 3, 0.12},
    {SET("material.conductivity=1/" IN_CELLS), 1.0 / 3, 0.12},
    {SET("physics.magnetic_field=0, 0, " IN_CELLS), 1.0 / 3, 0.12},
    {SET("physics.body_force=0.6*" IN_CELLS ", -0.8*" IN_CELLS ", 0"), 1.0 / 3, 0.12}};

/* The guard leaves each piece in doubt by a thirtieth of the limit. */
TEST_EACH(mesh_may_miss_a_hundredth_of_a_flow_and_a_third_of_any_other_total, 0, LENGTH(DATA) - 1)
{
    double limit = DATA[_i].share / (1 - DATA[_i].share), whole = 2 * DATA[_i].measure;
    const char *told = assert_limit(DATA[_i].settings, limit, 1.0 / 30, FINER);
    assert_close(number_after(told, "the mesh sees "), whole, 1e-15);
    assert_close(number_after(strstr(told, "its "), " is "), whole * (1 + limit * 31 / 30),
                 whole * limit / 30 + 5e-4);
}

TEST(spot_that_no_equation_reads_is_taken)
{
    ck_assert_str_eq(TOLD(BRICK, SET(with_a(5), "material.density=1/" IN_CELLS)), "");
    ck_assert_str_eq(TOLD(BRICK, SET(with_a(5), "mesh.cells=4 2 2", "region a.where=X > 0",
                                     "material a.solid=yes", "material a.viscosity=" IN_CELLS,
                                     "physics.body_force=0, 0, " IN_CELLS)),
                     "");
}

/* The box flies along x, and the spot flashes in one of five steps. */
TEST_EACH(formula_of_t_is_read_in_every_step_on_a_wall_and_in_some_in_the_cells, 0, 7)
{
    int step = 2 + _i % 4;
    bool on_wall = _i / 4;
    const char *flash = text_of("define.flash=abs(t/0.3 - %d) < 0.5", step);
    const char *told =
        TOLD(BRICK, SET(with_a(5), "define.X=x - 0.5 - 3*t", flash, "scheme.motion=lagrangian",
                        "boundary.flow=traction", "initial.velocity=3, 0, 0", "scheme.end=1.5",
                        on_wall ? "boundary xmin.potential=flash*" ON_WALL
                                : "physics.magnetic_field=flash*" IN_CELLS ", 0, 0"));
    if (on_wall || step != 3)
        assert_close(number_after(told, FINER ": at t = "), step * brick.dt, 1e-15);
    else
        ck_assert_str_eq(told, "");
}

/* On a wall two bricks wide the nodes give Simpson's rule, which takes ∫s⁴ over (−1, 1) as 5/12 in
 * place of 2/5. The scale is 1.1 times the flow. */
TEST_EACH(smooth_profile_is_named_if_its_nodes_miss_a_hundredth_and_refused_at_a_twentieth, 0, 1)
{
    double share = _i ? 0.05 : 0.01, missed = (5.0 / 12 - 0.4) / 2;
    const char *const *inlet =
        SET("boundary xmax.flow=open", "boundary ymin ymax zmin zmax.flow=slip",
            "boundary xmin.flow=velocity", "define.s=Y/0.25",
            _i ? "boundary xmin.velocity=(s^2 - 1/3)^2 + a, 0, 0"
               : "boundary xmin.velocity=s^4 + a, 0, 0");
    double mean = _i ? 4.0 / 45 : 0.2;
    assert_limit(inlet, missed / (1.1 * share) - mean, -1e-3, _i ? FINER : "is coarse");
}
