/* A mistake changes the solution smoothly from step to step. What an iteration leaves undone does
 * not: it is small, lies all over the domain, and is new at every step. */
#include "oracle/diagnose/diagnose.h"

#define LARGEST_NOISE 1e-3
#define MOST_CORRELATION 0.5

/* The same material point one sampled step earlier, if the rows come in the same order. Step 1 is
 * left out, since the start is never smooth. */
static const sample_gap *earlier_gap(const mismatch *asked, int r, int rows_per_step)
{
    if (r < rows_per_step || asked->samples->row[r].step <= 3)
        return NULL;
    const sample_gap *now = &asked->gaps->gap[r], *before = now - rows_per_step;
    double distance = vec3_norm(vec3_sub(now->start, before->start));
    return distance <= 1e-6 * asked->gaps->size[QUANTITY_X] ? before : NULL;
}

static bool is_erratic(const mismatch *asked, const match_result *seen, int quantity)
{
    double product = 0, now = 0, before = 0;
    int scattered = 0;
    for (int r = 0; r < asked->gaps->measured; r++) {
        const sample_gap *gap = &asked->gaps->gap[r], *old = earlier_gap(asked, r, seen->rows);
        scattered += gap_excess(gap, quantity, asked->gaps) > 0.01 * seen->excess[quantity];
        for (int v = QUANTITY_START[quantity]; old && v < QUANTITY_START[quantity + 1]; v++) {
            product += gap->delta[v] * old->delta[v];
            now += gap->delta[v] * gap->delta[v];
            before += old->delta[v] * old->delta[v];
        }
    }
    return 4 * scattered >= asked->gaps->measured &&
           product < MOST_CORRELATION * sqrt(now * before);
}

/* Step 1 moves the mesh with u⁰, which no solver has touched. */
static bool starts_right(const mismatch *asked)
{
    const gap_set *gaps = asked->gaps;
    for (int r = 0; r < gaps->measured && asked->samples->row[r].step <= 1; r++)
        if (gap_excess(&gaps->gap[r], QUANTITY_X, gaps) +
                gap_excess(&gaps->gap[r], QUANTITY_RHO, gaps) >
            asked->tolerance)
            return false;
    return true;
}

bool looks_like_solver_noise(const mismatch *asked)
{
    const match_result *seen = asked->seen;
    const double *size = asked->gaps->size;
    int worst = QUANTITY_U, solved = 0, touched = 0;
    for (int q = QUANTITY_U; q < QUANTITY_RHO; q++)
        worst = seen->excess[q] > seen->excess[worst] ? q : worst;
    for (int q = QUANTITY_U; q < QUANTITY_RHO; q++) {
        solved += seen->compared[q];
        touched += seen->difference[q] > 1e-5 * seen->excess[worst];
    }
    /* The mesh moves with the computed u, so it is off by just what u's errors add up to. */
    double time = asked->samples->row[asked->gaps->measured - 1].time;
    double drift = 3 * time * seen->difference[QUANTITY_U] * size[QUANTITY_U] / size[QUANTITY_X];
    bool mesh_follows =
        !seen->compared[QUANTITY_X] || !seen->compared[QUANTITY_U] ||
        !problem_mesh_moves(asked->problem) ||
        (seen->excess[QUANTITY_X] <= drift && seen->difference[QUANTITY_X] >= 1e-4 * drift);
    return !seen->outside && seen->excess[worst] <= LARGEST_NOISE && touched >= 2 &&
           touched == solved && mesh_follows && starts_right(asked) &&
           is_erratic(asked, seen, worst);
}
