/* Solutions inside the discrete spaces are reproduced to round-off. */
#include "run/errors.h"
#include "support/walls.h"

#define SMOOTH "cases/smooth.ini"

/* p is found from differences of u over dt and h², so it has fewer digits than the identities. */
#define REPRODUCED 1e-10

static void claim_reproduced(const char *text, trial *t)
{
    failure why;
    double errors[ERROR_COUNT];
    assert_ok(simulation_errors(&trial_finish(t)->run, errors, &why));
    claim(text, largest(errors, ERROR_COUNT), REPRODUCED);
}

/* A steady shear moves each point along a straight line, which both time formulas follow exactly.
 */
static const char *const *const SHEAR =
    SET("mesh.cells=1 1 1", "scheme.dt=0.05", "scheme.end=0.15", "physics.reynolds=3",
        "physics.stuart=2.2", "physics.magnetic_field=0.3, 0.7, -0.5", "material.viscosity=1.7",
        "material.density=1.3 + y*z", "material.conductivity=2 + y", "boundary xmin.flow=velocity",
        "exact.velocity=0.4 + 0.7*y - 0.5*z, 0, 0", "exact.pressure=1.5", "exact.current=0, 0, 0",
        "exact.potential=-0.8");

TEST_EACH(linear_shear_is_reproduced_on_curved_moving_cells, 1, 4)
{
    claim_reproduced("error of a linear shear on curved moving cells",
                     TRIAL(SMOOTH, .order = _i, .settings = SHEAR));
}

static const char *const *polynomials(int k)
{
    const char **settings = test_allocate(12, sizeof *settings);
    settings[0] = text_of("exact.velocity=(1 + t)*(y + 0.3*z)^%d, (x - z)^%d, (0.5*x + y)^%d",
                          k + 1, k + 1, k + 1);
    settings[1] = text_of("exact.pressure=(x - 0.7*y + 0.4*z)^%d", k);
    settings[2] = text_of("exact.current=(y - z)^%d, t*(x + 0.2*z)^%d, (x + y)^%d", k, k, k);
    settings[3] = text_of("exact.potential=(0.3 + x + y - 0.6*z)^%d", k - 1);
    const char *rest[] = {"scheme.motion=frozen", "scheme.dt=0.1",
                          "scheme.end=0.3",       "physics.stuart=1.9",
                          "physics.reynolds=2.6", "mesh.warp=x + 0.2*y, 0.9*y - 0.1*z, z + 0.3*x"};
    memcpy(settings + 4, rest, sizeof rest);
    return settings;
}

TEST_EACH(polynomials_of_full_degree_are_reproduced_on_straight_cells, 1, 4)
{
    claim_reproduced(
        "error of polynomials of full degree, with traction walls",
        TRIAL(SMOOTH, .order = _i, .settings = polynomials(_i), .more = SET("mesh.cells=1 1 1")));
}

TEST_EACH(polynomials_are_reproduced_up_to_a_free_pressure, 1, 2)
{
    claim_reproduced("error of polynomials of full degree, with driven walls",
                     TRIAL(SMOOTH, .order = _i, .settings = polynomials(_i),
                           .more = SET("boundary.flow=velocity")));
}

/* Each point coasts in this flow, which shears the cells and carries the materials along. */
#define COASTING                                                                                   \
    "mesh.cells=1 1 1", "scheme.dt=0.1", "scheme.end=0.3", "define.Z=z - 0.3*t",                   \
        "define.Y=y - 0.5*t*Z", "define.X=x - t*(0.7*Y - 0.4*Z)", "material.viscosity=2 + X - Y",  \
        "exact.velocity=0.7*Y - 0.4*Z, 0.5*Z, 0.3", "exact.pressure=x - 2*y + t",                  \
        "exact.current=y + t, z - x, 0.4*x", "exact.potential=0.6 + t"

TEST_EACH(plain_engine_reproduces_the_same, 1, 2)
{
    const char *text = "error of such fields on the plain engine";
    claim_reproduced(text, TRIAL(SMOOTH, .order = _i, .settings = SHEAR, .more = SET(PLAIN)));
    claim_reproduced(text, TRIAL(SMOOTH, .order = _i, .settings = polynomials(_i),
                                 .more = SET("mesh.cells=1 1 1", PLAIN)));
    claim_reproduced(text,
                     TRIAL("cases/unsteady.ini", .order = _i, .settings = SET(COASTING, PLAIN)));
}

/* Steady and in steps; with free constants, and with thin walls that touch a given potential. */
TEST_EACH(polynomials_are_reproduced_in_a_device_with_every_real_wall, 0, 3)
{
    claim_reproduced(
        "error of polynomials with convection and every real wall",
        TRIAL("cases/real-walls.ini", .order = 2,
              .settings = SET(
                  "mesh.cells=1 1 2", "mesh.warp=x + 0.2*y - 0.1*z, 0.8*y, z",
                  "material.viscosity=1.2 + 0.4*x",
                  "exact.velocity=wet*height*(1 + x + y), wet*height*(z - x), -wet*height^2/2",
                  "exact.pressure=x*y - z", "exact.current=y*z, z - x, 1 + x*y",
                  _i % 2 ? "exact.potential=x - y + 0.4*z" : "exact.potential=0.3 - 2*y",
                  _i % 2 ? "boundary ymax.electric=potential" : "boundary ymax.electric=electrode"),
              .more = _i / 2 ? SET("scheme.steady=no", "scheme.dt=0.1", "scheme.end=0.2") : NULL));
}

TEST(flow_through_free_walls_is_reproduced_on_a_fixed_mesh)
{
    claim_reproduced(
        "error of polynomials with convection",
        TRIAL(SMOOTH, .settings = polynomials(1),
              .more = SET("mesh.cells=1 1 1", "scheme.motion=eulerian", "material.density=1.3",
                          "exact.velocity=y + 1, z - x, 0.4*x")));
}

/* Step 1 carries with the old velocity, and so lacks a uniform force, which the pressure of a
 * closed box takes. After that the extrapolation is exact. */
TEST(flow_that_is_linear_in_time_is_carried_exactly)
{
    claim_reproduced(
        "error of polynomials with convection",
        TRIAL(SMOOTH, .settings = polynomials(1),
              .more = SET("scheme.motion=eulerian", "material.density=1.3", "scheme.end=0.2",
                          "boundary.flow=velocity", "exact.velocity=y, 0.4 + t, 0")));
}

/* At step 0 p, J and φ are zero, so their errors are the norms of the exact fields. */
TEST_EACH(errors_are_the_norms_that_they_claim_to_be, 1, 4)
{
    failure why;
    double errors[ERROR_COUNT];
    trial *t = TRIAL(SMOOTH, .order = _i,
                     .settings =
                         SET("mesh.cells=1 1 1", "mesh.warp=2*x, y, z", "initial.velocity=0, 0, 0",
                             "exact.velocity=y^3, 0, 0", text_of("exact.pressure=(x/2)^%d", _i + 4),
                             "exact.current=1, 2, 2", "exact.potential=z"));
    assert_ok(simulation_errors(&t->run, errors, &why));
    const double expected[] = {sqrt(2 / 7. + 18 / 5.), sqrt(2 / 7.), sqrt(2. / (2 * _i + 9)),
                               sqrt(18), sqrt(2 / 3.)};
    claim("the five error norms of known fields", relative_distance(errors, expected, ERROR_COUNT),
          ROUND_OFF);
}
