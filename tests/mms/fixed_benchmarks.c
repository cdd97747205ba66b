/* The published steady flows of docs/fixed-meshes.md. */
#include "support/command.h"
#include "support/walls.h"

#include <gsl/gsl_integration.h>

static trial *solved(const char *name, const char *const *settings)
{
    return trial_finish(TRIAL(text_of("cases/%s.ini", name), .settings = settings));
}

/* Hunt's series, for c = 0.01. */
static const struct {
    double hartmann, flow_rate;
} DUCTS[] = {{100, 1.930959e-2}, {500, 1.405351e-3}, {5000, 1.907361e-5}, {15000, 2.425047e-6}};

TEST_EACH(thin_walled_duct_has_the_flow_rate_of_hunt, 0, LENGTH(DUCTS) - 1)
{
    trial *t = solved("thin-walled-duct", SET(text_of("define.Ha=%g", DUCTS[_i].hartmann)));
    claim("flow rate of the thin-walled duct, to Ha = 15,000",
          reading_of(t, "zmax").flow / DUCTS[_i].flow_rate - 1, 1e-5);
}

TEST(thick_walled_duct_has_the_flow_rate_of_sloan_and_smith)
{
    claim("flow rate of the thick-walled duct",
          reading_of(solved("thick-walled-duct", NULL), "zmax").flow / 4.931841e-3 - 1, 1e-5);
}

TEST_EACH(thin_walled_pipe_has_the_mean_speed_of_its_series, 0, 2)
{
    static const char *const WALL[] = {"define.c=0.1", "define.c=0.027",
                                       "boundary wall.conductance=1e-9"};
    static const double MEAN[] = {0.01528688, 0.02556162, 0.03534671};
    double mean = reading_of(solved("thin-walled-pipe", SET(WALL[_i])), "outlet").flow * 4 / M_PI;
    claim("mean speed in the thin-walled pipe", mean / MEAN[_i] - 1, 1e-4);
}

/* The drop from x = −6 to 2 of the section's mean pressure, which HARTMAX gives as 0.2276 at Ha =
 * 100 and 0.11152 at 10,000 on meshes of its own. Our probes stand for that mean. */
LONG_TEST_EACH(fringing_field_has_the_drop_of_hartmax, 0, 1)
{
    enum { POINTS = 8 };
    trial *t = solved("fringing-field", SET(_i ? "define.Ha=10000" : "define.Ha=100"));
    gsl_integration_glfixed_table *rule = gsl_integration_glfixed_table_alloc(POINTS);
    double at[POINTS], weight[POINTS], drop = 0;
    for (size_t i = 0; i < POINTS; i++)
        gsl_integration_glfixed_point(0, 1, i, &at[i], &weight[i], rule);
    gsl_integration_glfixed_table_free(rule);
    for (int i = 0; i < POINTS; i++)
        for (int j = 0; j < POINTS; j++)
            drop += weight[i] * weight[j] *
                    (trial_at(t, (vec3){{-6, at[i], at[j]}}).p -
                     trial_at(t, (vec3){{2, at[i], at[j]}}).p);
    const named_point *probe = t->problem.probes;
    claim("the fringing field's drop of pressure, against HARTMAX",
          drop / (_i ? 0.11152 : 0.2276) - 1, 0.01);
    claim("that drop between the probes, against the sections' means",
          (trial_at(t, probe[0].at).p - trial_at(t, probe[1].at).p) / drop - 1, 1e-3);
}

/* The worst error of the least u on x = ½, and of the greatest and least v on y = ½. */
static double cavity_error(int reynolds, const char *cells)
{
    static const double BOTELLA_AND_PEYRET[2][3] = {{-0.2140424, 0.1795728, -0.2538030},
                                                    {-0.3885698, 0.3769447, -0.5270771}};
    trial *t = solved("cavity", SET(text_of("define.Re=%d", reynolds), cells));
    double found[3] = {0}, worst = 0;
    for (int i = 1; i < 2000; i++) {
        double v = trial_at(t, (vec3){{i / 2000.0, 0.5, 0.025}}).u.at[1];
        found[0] = fmin(found[0], trial_at(t, (vec3){{0.5, i / 2000.0, 0.025}}).u.at[0]);
        found[1] = fmax(found[1], v);
        found[2] = fmin(found[2], v);
    }
    note("Re = %d: %.7f, %.7f, %.7f", reynolds, found[0], found[1], found[2]);
    for (int i = 0; i < 3; i++)
        worst = fmax(worst, fabs(found[i] / BOTELLA_AND_PEYRET[reynolds == 1000][i] - 1));
    return worst;
}

TEST(coarse_cavity_is_near_botella_and_peyret)
{
    claim("extrema in a coarse cavity, Re = 100", cavity_error(100, "mesh.cells=8 8 1"), 0.02);
}

LONG_TEST_EACH(cavity_has_the_extrema_of_botella_and_peyret, 0, 1)
{
    claim("extrema in the cavity, Re = 100 and 1000", cavity_error(_i ? 1000 : 100, NULL), 1e-3);
}

/* The errors of drag, lift and the difference of pressure. */
static vec3 cylinder_errors(const char *order)
{
    trial *t = solved("cylinder", SET(order));
    vec3 force = vec3_scale(reading_of(t, "cylinder").load.force, 500 / 0.02);
    double difference =
        trial_at(t, (vec3){{0.15, 0.2, 0.01}}).p - trial_at(t, (vec3){{0.25, 0.2, 0.01}}).p;
    note("drag %.7f, lift %.7f, difference %.7f", force.at[0], force.at[1], difference);
    return (vec3){
        {force.at[0] / 5.57953523 - 1, force.at[1] / 0.01061895 - 1, difference / 0.11752017 - 1}};
}

TEST(coarse_cylinder_is_near_schaefer_and_turek)
{
    vec3 error = cylinder_errors("scheme.order=1");
    claim("drag and pressure on the cylinder, k = 1", fabs(error.at[0]) + fabs(error.at[2]), 0.005);
}

LONG_TEST(cylinder_has_the_loads_of_schaefer_and_turek)
{
    vec3 error = cylinder_errors(NULL);
    claim("drag of the cylinder", error.at[0], 1e-4);
    claim("lift of the cylinder", error.at[1], 1e-2);
    claim("difference of pressure across the cylinder", error.at[2], 1e-3);
}

/* A derived force would make any flow a solution. */
TEST(kovasznay_flow_needs_no_force)
{
    trial *t = trial_read((trial_plan){.path = "cases/kovasznay.ini"});
    failure why;
    double sources[SOURCE_COUNT];
    vec3 point = {{-0.3, 0.17, 0.05}};
    assert_ok(field_evaluate(t->problem.materials->sources, 1, &point, &point, 0, sources, &why));
    claim("the force that Kovasznay's flow needs", vec3_norm(vec3_at(sources + SOURCE_FORCE)),
          1e-13);
}

LONG_TEST(kovasznay_flow_has_the_rates_of_theory)
{
    outcome run = MHDREF("converge", project_path("cases/kovasznay.ini"), "--set",
                         "mesh.cells=6 4 1", "--refine", "0,1", "--expect", "u_h1=3,u_l2=4,p_l2=3");
    assert_outcome(run, 0, "u_h1");
}

TEST(run_that_finds_no_steady_state_says_so)
{
    outcome run = MHDREF("run", project_path("cases/cavity.ini"), "--set", "scheme.order=1",
                         "--set", "mesh.cells=4 4 1", "--set", "define.Re=1e7");
    assert_outcome(run, 3, "no steady state was found");
}
