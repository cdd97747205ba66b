/* A manufactured solution that is none is refused. That the sources are right, the rates show. */
#include "support/reading.h"
#include "support/trial.h"

#define BASE                                                                                       \
    SMALL_CASE                                                                                     \
    "[mesh]\ncells = 2 2 2\n[exact]\nvelocity = y, 0, 0\ncurrent = 0, x, 0\npotential = z\n"
#define SECTOR "mesh.file=tests/data/meshes/sector-41.msh"
#define EULERIAN "scheme.motion=eulerian"
#define SOLID_FLOOR EULERIAN, "region floor.where=z < 0.5", "material floor.solid=yes"
#define ELECTRODE(wall) "boundary.electric=current-density", "boundary " wall ".electric=electrode"

static const struct {
    const char *const *settings;
    const char *words;
} NO_SOLUTIONS[] = {
    {SET("physics.body_force=0, 0, -1"), "takes no body_force"},
    {SET("exact.pressure=x0"), "only in the condition"},
    {SET("exact.velocity=x, 0, 0"), "divergence in the velocity"},
    {SET("exact.velocity=y + 1e-3*t*x, 0, 0"), "divergence in the velocity"},
    {SET("exact.current=0, y, 0"), "divergence in the current"},
    {SET("material.density=2 + x"), "changes along the flow: the density"},
    {SET("material.viscosity=if(x > 0.5, 2, 1)", "exact.velocity=1, 0, 0"),
     "changes along the flow: the viscosity"},
    {SET("exact.conductivity=2 + t", "scheme.motion=frozen"),
     "changes along the flow: the conductivity"},
    {SET("material.density=2", "exact.density=3"), "differs from [material] in the density"},
    {SET("boundary ymax.flow=no-slip"), "not zero on the no-slip wall ymax"},
    {SET("boundary xmax.flow=slip"), "crosses the slip wall xmax"},
    {SET("boundary zmax.flow=open", "scheme.motion=frozen"), "runs along the open wall"},
    {SET("boundary ymax.velocity=1 + t, 0, 0"), "not that of the wall ymax"},
    {SET("boundary ymax.electric=insulating"), "crosses the insulating wall"},
    {SET("boundary zmax.potential=0"), "potential is not that of the wall"},
    {SET("exact.velocity=if(z0 > 0.5, t, 0), 0, 0"), "jump in the velocity"},
    {SET("exact.potential=if(z0 > 0.43, 1, 0)"), "jump in the potential"},
    {SET("exact.current=0, 0, if(z0 > 0.5, 1, 2)"), "jump in the normal current"},
    {SET("exact.pressure=if(z0 > 0.5, 1, 2)"), "jump in the traction"},
    {SET("material.viscosity=if(y0 > 0.5, 1, 2)"), "jump in the traction"},
    {SET("exact.velocity=abs(z - 0.5), 0, 0"), "jump in the traction"},
    {SET(SECTOR, "material Upper.viscosity=3", "exact.velocity=z, 0, 0"), "jump in the traction"},
    {SET(EULERIAN, "material.density=2 + x"), "changes along the flow: the density"},
    {SET(EULERIAN, "exact.viscosity=1 + t*y"), "changes along the flow: the viscosity"},
    {SET(EULERIAN, "material.density=if(x > 0.5, 1, 2)"), "crosses a jump in the density"},
    {SET(SOLID_FLOOR), "not zero in a solid"},
    {SET(SOLID_FLOOR, "exact.velocity=if(z < 0.5, 0, z - 0.49), 0, 0"), "jump in the velocity"},
    {SET(ELECTRODE("xmin")), "not uniform on the electrode xmin"},
    {SET(ELECTRODE("zmin zmax")), "not uniform on the electrode"},
    {SET("boundary ymin.electric=current-density", "boundary ymin.current_density=x"),
     "current density is not that of the wall ymin"},
    {SET("exact.pressure=log(x - 0.5)"), "is not finite"}};

TEST_EACH(solution_that_is_none_is_refused, 0, LENGTH(NO_SOLUTIONS) - 1)
{
    assert_refused(BASE, NO_SOLUTIONS[_i].settings, NO_SOLUTIONS[_i].words);
}

static const char *const *const SOLUTIONS[] = {
    SET("boundary ymin.flow=no-slip", "boundary zmin zmax ymax.flow=slip",
        "boundary zmin zmax.electric=insulating"),
    SET("material.density=2 + y", "exact.conductivity=2 + x - t*y"),
    SET("material.density=2 + x0", "scheme.motion=frozen"),
    SET("material.density=if(x0 > 0.5, 1, 2)", "material.conductivity=if(x - t*y > 0.37, 1, 2)"),
    SET("exact.current=if(z0 > 0.5, 1, 2), 0, 3"),
    SET("exact.velocity=sin(3.1415927*x)*cos(pi*y), -cos(3.1415927*x)*sin(pi*y), 0",
        "boundary.flow=slip", "scheme.end=100"),
    SET(SECTOR, "material Upper.viscosity=3"),
    SET(EULERIAN, "material.density=2 + y", "material.viscosity=2 + x"),
    SET(SOLID_FLOOR, "exact.velocity=if(z < 0.5, 0, z - 0.5), 0, 0"),
    SET(ELECTRODE("zmin"), "boundary zmax.electric=electrode", "boundary xmin.electric=thin-wall",
        "boundary xmin.conductance=1", "boundary ymin.current_density=-x",
        "boundary ymax.current_density=x"),
    SET("region a.where=z < 0.5", "interface a unnamed.tension=1",
        "exact.pressure=if(z0 > 0.5, 1, 2)"),
    SET("mesh.file=cases/pipe.msh", "scheme.motion=frozen", "exact.velocity=0, 0, 1 - x^2 - y^2",
        "exact.current=y, -x, 0", "boundary wall.flow=no-slip", "boundary.electric=insulating")};

TEST_EACH(true_solution_is_accepted, 0, LENGTH(SOLUTIONS) - 1)
{
    ck_assert_ptr_nonnull(case_of(BASE, SOLUTIONS[_i])->exact);
}

/* By hand: Du/Dt = (y, 0, 0), div τ = (−2x + 2·3/5, 0, 0), and J×B = (0, 0, −7x). */
TEST(sources_are_those_worked_out_by_hand)
{
    failure why;
    double sources[SOURCE_COUNT];
    const mhd_problem *problem = case_of(
        BASE, SET("exact.velocity=t*y + z^2, 0, 0", "exact.pressure=x^2",
                  "physics.magnetic_field=7, 0.5, 0", "physics.reynolds=5", "physics.stuart=1.5",
                  "material.density=4", "material.conductivity=8", "material.viscosity=3"));
    vec3 x = {{0.3, 0.7, 0.2}};
    assert_ok(field_evaluate(problem->materials->sources, 1, &x, &x, 2, sources, &why));
    const double expected[] = {
        7, 0.5, 0, 0.7 - (-0.6 + 1.2) / 4, 0, 1.5 * 2.1 / 4, 0, 0.3 / 8, 1 - 0.5 * 1.44};
    claim("manufactured sources against those worked out by hand",
          relative_distance(sources, expected, SOURCE_COUNT), 1e-15);
}

/* By hand, for u = (y(1 + t), x, 0) at t = 0: ∂u/∂t = (y, 0, 0), u·∇u = (x, y, 0) and div τ = 0. */
TEST(sources_follow_the_motion)
{
    const struct {
        const char *const *settings;
        double force[3];
    } cases[] = {{SET("scheme.motion=frozen"), {0.7, 0, 0}},
                 {SET(EULERIAN), {1, 0.7, 0}},
                 {SET(EULERIAN, "scheme.steady=yes", "scheme.dt=", "scheme.end="), {0.3, 0.7, 0}}};
    for (int i = 0; i < LENGTH(cases); i++) {
        failure why;
        double sources[SOURCE_COUNT];
        vec3 x = {{0.3, 0.7, 0.2}};
        const mhd_problem *problem =
            case_of(BASE "[exact]\nvelocity = y*(1 + t), x, 0\n", cases[i].settings);
        assert_ok(field_evaluate(problem->materials->sources, 1, &x, &x, 0, sources, &why));
        for (int c = 0; c < 3; c++)
            assert_close(sources[SOURCE_FORCE + c], cases[i].force[c], 1e-14);
    }
}

TEST_EACH(exact_fields_are_read_on_each_side_of_a_face, 0, 1)
{
    failure why;
    const mhd_problem *problem =
        case_of(BASE, SET("region a.where=z < 0.5", "interface a unnamed.tension=1",
                          text_of("exact.pressure=if(%s > 0.5, 1, 2)", _i ? "z" : "z0"),
                          "boundary zmin.electric=thin-wall", "boundary zmin.conductance=1"));
    vec3 x = {{0.3, 0.7, 0.5}};
    double stress[9], circuit[CIRCUIT_COUNT];
    for (int g = 0; g < 2; g++) {
        int cell = problem->grid.region[g].member[0];
        assert_ok(
            problem_exact_beside(problem, problem->materials->stress, cell, x, x, 0, stress, &why));
        ck_assert(stress[8] == (g ? -1 : -2));
    }
    assert_ok(field_evaluate(problem->exact_circuit, 1, &x, &x, 0, circuit, &why));
    ck_assert(
        relative_distance(circuit, (const double[]){0.5, 0, 0, 1, 0, 0.3, 0}, CIRCUIT_COUNT) == 0);
}
