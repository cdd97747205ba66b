/* The levels in space raise the order and split the mesh in turn, until the order is the highest.
 * The more a split costs, the later the first one comes: bricks that we lay grow by a factor
 * of 1.4, those under a warp at first by 2, and a Gmsh mesh always by 2. A box also gets one more
 * layer of bricks at each singular edge on every level. Each level in time halves the step.
 *
 * The outline of a box has only the planes that every level keeps. */
#include "oracle/reference/parts.h"

#include "problem/case_reader.h"
#include "problem/layers/layers.h"

static int order_of_level(const mhd_problem *given, int space)
{
    int first_split = given->mesh_path ? MAX_ORDER : problem_entry(given, "mesh", "warp") ? 3 : 2;
    return (int)fmin(MAX_ORDER, space < first_split ? space + 1 : (space + first_split + 1) / 2);
}

status level_problem(const reference *job, level_header *about, mhd_problem *problem, failure *why)
{
    SCRATCH pool memory = {0};
    const mhd_problem *given = job->given;
    int space = (int)about->refinement[IN_SPACE], halvings = (int)about->refinement[IN_TIME];
    bool is_box = !given->mesh_path;
    int order = order_of_level(given, space), splits = space + 1 - order, count = 0;
    const char *settings[10];
    if (is_box) {
        TRY(layered_planes(&job->outline, (mesh_fineness){splits, space + 1}, &memory, settings,
                           why));
        count = 3;
    }
    settings[count++] = pool_format(&memory, "mesh.refine=%d", is_box ? 0 : splits);
    settings[count++] = pool_format(&memory, "scheme.order=%d", order);
    settings[count++] = job->is_polynomial
                            ? pool_format(&memory, "scheme.quadrature=%d", 2 * order + 2)
                            : "scheme.quadrature=";
    settings[count++] = "solver.method=";
    /* On tetrahedra its convection is only error, which at a high Re keeps Newton's method from it.
     */
    if (job->is_parallel)
        settings[count++] = "scheme.motion=frozen";
    if (!given->steady)
        settings[count++] = pool_format(&memory, "scheme.dt=%.17g", ldexp(given->dt, -halvings));
    if (given->output_every > 0)
        settings[count++] =
            pool_format(&memory, "output.every=%.0f",
                        ldexp(fmin(given->output_every, given->step_count), halvings));
    /* Polynomials of degree n resolve h/n² beside a singularity. */
    about->size[IN_SPACE] = pow(is_box ? SPLIT_FACTOR : 2, -splits) / pow(order + 1, 2);
    about->size[IN_TIME] = given->steady ? 0 : ldexp(1, -halvings);
    TRY(problem_vary(problem, given, settings, count, why));
    return refuse_cut_places(problem, why);
}

status levels_begin(reference *job, failure *why)
{
    const mhd_problem *given = job->given;
    if (!given->step_count)
        return REFUSE(why, "%s: a reference needs a case with at least one step", given->path);
    if (!given->mesh_path) {
        const char *settings[] = {"mesh.refine=", "scheme.order=1", "scheme.quadrature="};
        job->outline = REFERENCE_CASE;
        TRY(problem_vary(&job->outline, given, settings, LENGTH(settings), why));
        job->is_parallel = !problem_mesh_moves(given) && is_parallel_flow(&job->outline);
        job->is_polynomial =
            (job->is_parallel || problem_is_frozen(given)) && !has_varying_data(given);
    }
    return level_problem(job, &(level_header){0}, &job->coarsest, why);
}
