/* The rates in space while an interface moves through a cell or more, and bends or shears.
 *
 * In these flows each point coasts, x = x₀ + t V(x₀), and ∇V is nilpotent, so that no volume
 * changes. Both of the scheme's time formulas are exact for that, and two long steps add no error
 * in time. */
#include "oracle/diagnose/diagnose.h"
#include "support/studies.h"

#define TWO_STEPS "scheme.dt=0.15", "scheme.end=0.3", "mesh.box=0 0 0 0.5 1 1"

static const struct {
    const char *what, *path;
    const char *const *settings;
    int axis; /* along which the line x = 0, y = ½ is bent */
} FLOWS[] = {
    {"jumps of ρ and σ on an interface that bends", "cases/unsteady.ini",
     SET(TWO_STEPS, "define.jump=1", "define.Z=z - 0.6*t", "define.Y=y - 0.9*t*sin(2*Z + 0.5)",
         "define.X=x - 0.3*t*sin(Y + Z)", "exact.velocity=0.3*sin(Y + Z), 0.9*sin(2*Z + 0.5), 0.6"),
     1},
    {"jumps of ρ, σ and ν between layers that shear", "cases/sheared-layers.ini",
     SET(TWO_STEPS, "define.Z=z - 0.5 - 0.6*t",
         "exact.velocity=0.6*sin(2*Z)/nu, 0.4*(exp(Z) - 1)/nu, 0.6"),
     0}};

/* Keeps the displacements of that line's ends and middle. */
static status follow_line(void *context, int level, const simulation *run, failure *why)
{
    (void)level, (void)why;
    vec3 *moved = context;
    for (int node = 0; node < run->discrete.space.node_count; node++)
        for (int i = 0; i < 3; i++)
            if (vec3_norm(vec3_sub(run->discrete.start[node], (vec3){{0, 0.5, 0.5 * i}})) < 1e-9)
                moved[i] = vec3_sub(run->now->position[node], run->discrete.start[node]);
    return MHDREF_OK;
}

static study_plan plan_of(int flow, int coarse, int fine)
{
    return (study_plan){FLOWS[flow].path, .level_count = 2,
                        .bricks = {{coarse / 2, coarse, coarse}, {fine / 2, fine, fine}}};
}

static void claim_rates_while_moving(int flow, int order)
{
    enum { COARSE = 4, FINE = 6 };
    vec3 moved[3] = {{{0}}};
    study_plan plan = plan_of(flow, COARSE, FINE);
    plan.observe = follow_line;
    plan.context = moved;
    claim_rates(FLOWS[flow].what, run_study_plan(plan, order, FLOWS[flow].settings), COARSE_SLACK);
    int axis = FLOWS[flow].axis;
    claim_at_least("cells that the interface has moved through", vec3_norm(moved[1]) * FINE, 1);
    claim_at_least("cells by which a straight line of the mesh has bent",
                   fabs(moved[1].at[axis] - (moved[0].at[axis] + moved[2].at[axis]) / 2) * FINE,
                   0.5);
}

TEST_EACH(rates_in_space_on_interfaces_that_bend_and_shear, 0, 3)
{
    claim_rates_while_moving(_i % 2, 2 + _i / 2);
}

LONG_TEST_EACH(rates_in_space_on_such_interfaces_at_the_highest_order, 0, 1)
{
    claim_rates_while_moving(_i, 4);
}

TEST_EACH(control_with_a_mesh_or_materials_that_stay_behind_has_no_rate, 0, 3)
{
    variant wrong = mistake_named(_i / 2 ? "still-mesh" : "unmoved-materials");
    study_plan plan = plan_of(_i % 2, 2, 4);
    plan.options.scheme = &wrong;
    claim("control: rate of u at k = 2, if the mesh or the materials stay behind",
          finest_rate(run_study_plan(plan, 2, FLOWS[_i % 2].settings), ERROR_U_H1), 1);
}
