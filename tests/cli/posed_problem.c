/* Under default settings a case gets the answer of the problem that it poses, or none. */
#include "support/command.h"
#include "support/reading.h"
#include "support/walls.h"

#define CASE(name) "tests/data/reported/" name ".ini"
#define FINISH(name, ...)                                                                          \
    trial_finish(TRIAL(CASE(name), .settings = SET(__VA_ARGS__), .unshuffled = true))

static const struct {
    const char *path, *const *settings;
    int code;
    const char *cause;
} NO_ANSWER[] = {
    {CASE("ragged"), SET(NULL), 2, "spurious pressure mode near"},
    {CASE("ragged"), SET("mesh.warp=x + 0.03*(1 - x^2)*sin(2*z + y), y, z"), 2, "spurious"},
    {CASE("ragged"), SET("scheme.order=2", "mesh.warp=x, y + 0.03*(1 - y^2)*cos(x + 3*z), z"), 2,
     "spurious"},
    {CASE("ragged"), SET("mesh.cells=5 8 1", "region wall.where=x^2 + y^2 < 0.25"), 2, "spurious"},
    {CASE("ragged"), SET("mesh.cells=7 7 2", "region wall.where=x^2 + y^2 > 0.91"), 2, "spurious"},
    {CASE("jet"),
     SET("scheme.steady=no", "scheme.dt=1", "scheme.end=4",
         "boundary xmin.velocity=1e-3 + exp(-((y - 0.043)^2 + (z - 0.058)^2)/4e-6 - 50*(t - 3)^2), "
         "0, 0"),
     2, "at t = 3"},
    {CASE("long-step"), SET("scheme.end=2e9", "boundary ymax.velocity=t < 1.5e9, 0, 0"), 1,
     "in step 1"},
    {CASE("open-circuit"), SET(NULL), 2, "singular"},
    {CASE("open-circuit"), SET("physics.magnetic_field=0, 1e-4, 0"), 2, "singular"},
    {CASE("open-circuit"), SET("physics.magnetic_field=0, 1e4, 0", "mesh.cells=4 3 3"), 2,
     "singular"},
    {CASE("open-circuit"), SET("scheme.motion=eulerian", "scheme.order=2"), 2, "singular"},
    {CASE("open-circuit"),
     SET("mesh.cells=3 2 2", "scheme.order=2", "material.conductivity=3.3e6",
         "material.viscosity=2.2e-3", "physics.magnetic_field=0, 10, 0"),
     2, "singular"},
    {CASE("moving-sheet"), SET(NULL), 2, "moves through the magnetic field"},
    {CASE("periodic"), SET(NULL), 2, "no periodic walls"},
    {CASE("jet"), SET(NULL), 2, "its flow on the wall xmin is -5.03e-07"},
    {CASE("jet"), SET("boundary xmin.velocity=exp(-((y - 0.043)^2 + (z - 0.058)^2)/1e-8), 0, 0"), 2,
     "its flow on the wall xmin is -3.14e-08"},
    {CASE("jet"), SET("boundary xmin.velocity=0, (abs(y - 0.043) < 1e-3)*(z < 0.02), 0"), 2,
     "finer than the mesh"},
    {CASE("jet"),
     SET("scheme.steady=no", "scheme.dt=1", "scheme.end=4",
         "boundary xmin.velocity=(abs(t - 3) < 0.5)*(abs(y - 0.043) < 1e-3), 0, 0"),
     2, "at t = 3"},
    {CASE("contact"), SET(NULL), 2, "is -12.6"},
    {CASE("contact"),
     SET("boundary xmin.electric=potential",
         "boundary xmin.potential=1000 + (abs(y - 0.043) < 1e-5)"),
     2, "finer than the mesh"},
    {CASE("unbalanced-current"), SET(NULL), 2, "is -100"},
    {CASE("plug-inlet"), SET("physics.body_force=(abs(y - 0.043) < 1e-4), 0, 0"), 2,
     "finer than the mesh"},
    {CASE("plug-inlet"), SET("material.conductivity=if(abs(y - 0.043) < 1e-4, 1, 3.3e6)"), 2,
     "inverse"},
    {CASE("plug-inlet"), SET("material.viscosity=2e-3*(1 + t)"), 2, "cannot depend on t"},
    {CASE("plug-inlet"),
     SET("patch one.where=(z <= 0)*(x < y)*(y < 0.05)", "boundary zmin.flow=no-slip",
         "boundary one.flow=velocity", "boundary one.velocity=0, 0, 1"),
     2, "the edges that the wall one shares"},
    {CASE("unbalanced-flow"), SET(NULL), 2, "net flux"},
    {CASE("ignored-key"), SET(NULL), 2, "needs flow = velocity"},
    {CASE("missing-material"), SET(NULL), 2, "no [material] gives a density"},
    {CASE("capital-t"), SET(NULL), 2, "T is not defined"},
    {CASE("long-step"), SET(NULL), 1, "steady = yes"},
    {CASE("long-step"), SET("scheme.motion=lagrangian", "boundary ymax.velocity=t/1e9, 0, 0"), 1,
     "too long for its convection"}};

TEST_EACH(case_that_cannot_be_answered_gets_its_cause, 0, LENGTH(NO_ANSWER) - 1)
{
    const char *words[20] = {"run", project_path(NO_ANSWER[_i].path), "--out", "a"};
    for (int i = 0; NO_ANSWER[_i].settings[i]; i++) {
        words[4 + 2 * i] = "--set";
        words[5 + 2 * i] = NO_ANSWER[_i].settings[i];
    }
    assert_outcome(command_wait(command_start(words, NULL)), NO_ANSWER[_i].code,
                   NO_ANSWER[_i].cause);
}

/* The other side of each guard. */
TEST(case_that_only_looks_like_one_of_those_runs)
{
    FINISH("ragged", "mesh.cells=2 10 1");
    FINISH("open-circuit", "boundary zmin zmax.electric=potential");
    FINISH("moving-sheet", "physics.magnetic_field=1, 0, 0");
    FINISH("jet", "boundary xmin.velocity=z*x, 0, 0", "mesh.warp=x + 1e-17*y, y, z");
    FINISH("long-step", "physics.reynolds=0.1");
    FINISH("long-step", "scheme.dt=0.2", "scheme.end=1.6");
    trial *t = FINISH("unbalanced-current", "mesh.cells=10 2 2");
    assert_close(reading_of(t, "zmin").current, -100, 1e-10);
}

static double change_at(trial *one, trial *other, vec3 x)
{
    vec3 u = trial_at(one, x).u;
    return vec3_norm(vec3_sub(u, trial_at(other, x).u)) / vec3_norm(u);
}

#define SMALL "scheme.order=1"

TEST_EACH(slow_part_converges_on_its_own_scale, 0, 1)
{
    claim("a slow fluid's change when a separate one flows 1e6 or 1e12 times as fast",
          change_at(FINISH("slow-beside-fast", SMALL, "define.U=3e-5", "define.gas=0"),
                    FINISH("slow-beside-fast", SMALL, "define.U=3e-5",
                           _i ? "define.gas=6e7" : "define.gas=60",
                           _i ? "material gas.viscosity=35" : NULL),
                    (vec3){{0.5, 0.3, 0.1}}),
          1e-11);
}

TEST_EACH(constant_in_the_pressure_never_reaches_the_equations, 0, 2)
{
    const char *outlet = SET("boundary xmax.pressure=P", "boundary xmax.pressure=P + 1e-7*y",
                             "boundary xmax.pressure=1e-7*y - P*(1 + t)")[_i];
    const char *const *steps =
        _i == 2 ? SET("scheme.steady=no", "scheme.dt=1e3", "scheme.end=2e3") : NULL;
    trial *t[2];
    for (int high = 0; high < 2; high++)
        t[high] = trial_finish(TRIAL(CASE("pressure-level"), .order = 1, .more = steps,
                                     .settings = SET(outlet, high ? NULL : "define.P=0")));
    claim("the change of u under 155 bar", change_at(t[0], t[1], (vec3){{1, 0.3, 0.1}}), ROUND_OFF);
    double level = _i == 2 ? -1.55e7 * 2001 : 1.55e7;
    assert_close(trial_at(t[1], (vec3){{1, 0.3, 0.1}}).p / level, 1, ROUND_OFF);
    wall_numbers floor = reading_of(t[1], "ymin"); /* of 2 × 0.25, with its centre at x = 1 */
    const double gaps[] = {floor.pressure / level - 1, floor.load.force.at[1] / level + 0.5,
                           floor.load.torque.at[2] / level + 0.5};
    claim("a wall's pressure, force and torque under 155 bar", largest(gaps, 3), ROUND_OFF);
}

/* Poiseuille's flow lies in the spaces. Without datums, these levels leave it three digits. */
TEST_EACH(exact_solution_is_reproduced_under_any_level_of_p_and_phi, 0, 1)
{
    trial *t = FINISH("poiseuille", "scheme.order=2", "define.P=1e12", "define.V=1e9",
                      _i ? "boundary zmax.flow=traction" : NULL);
    point_values at = trial_at(t, (vec3){{0.03, 0.005, 0.004}});
    claim("error of u and J under 1e12 Pa and 1e9 V",
          hypot(at.u.at[0] / 0.015 - 1, at.j.at[0] / 76 + 1), 1e-11);
    assert_close(hypot(at.p / 1e12 - 1, at.phi / 1e9 - 1), 0, ROUND_OFF);
}

/* On fine meshes the force is −8.66e-9 N. */
TEST(force_on_a_lid_is_the_same_in_metres_and_millimetres)
{
    double force = reading_of(FINISH("mercury", NULL), "ymax").load.force.at[0];
    claim("the change of a force with the unit of length",
          reading_of(FINISH("mercury", "define.L=1000"), "ymax").load.force.at[0] / 1000 / force -
              1,
          1e-10);
    assert_close(force / -8.66e-9, 1, 0.01);
}

TEST(grad_div_follows_the_fluids_viscosity)
{
#define HALVES "scheme.motion=frozen", "mesh.cells=1 1 2", "region a.where=z < 0.5"
    assert_close(case_of(SMALL_CASE, SET("physics.reynolds=1000"))->grad_div, 0.25, 0);
    assert_close(case_of(SMALL_CASE, SET("material.viscosity=2e-3"))->grad_div, 5e-4, 0);
    assert_close(case_of(SMALL_CASE, SET(HALVES, "material a.viscosity=2"))->grad_div, 0.5, 0);
    assert_close(case_of(SMALL_CASE, SET(HALVES, "material a.viscosity=1e6"))->grad_div, 1, 0);
    assert_close(
        case_of(SMALL_CASE, SET(HALVES, "material a.viscosity=1e-6", "material a.solid=yes"))
            ->grad_div,
        0.25, 0);
}
