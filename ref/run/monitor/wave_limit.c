/* The mesh moves explicitly, so its shortest wave limits dt. With K the stiffness of the surfaces
 * and of a stratification, M the mass and C all that damps, a wave that changes its sign at every
 * step has
 *
 *     dt K u = (4M/dt + C) u.
 *
 * A run is stable while the largest eigenvalue G of dt (4M/dt + C)⁻¹K is under 1. Without damping,
 * G = (ω dt/2)². Lanczos's method finds it, with the step's own system for the inverse. */
#include "linalg/lapack.h"
#include "run/monitor/monitor.h"

#include <cblas.h>
#include <string.h>

enum { LANCZOS_STEPS = 20 };
/* Of each solve. A shorter Lanczos vector than ten times this is its noise. */
#define REDUCTION 1e-6
/* K feels only a part of each vector, and the rest grows from step to step. Once a vector of norm 1
 * is this many times longer than the first, the rounding of its norm is ε times that squared. */
#define MOST_GROWTH 1e6
/* G is found again once an edge has changed its length by at least this share. */
#define LEAST_STRAIN 0.01

typedef struct {
    step_system *step;
    linear_solver *solver;
    const sparse_matrix *stiffness;
    double *vector[4]; /* the last two of Lanczos's, the next, and K times one */
} wave_search;

/* G for a step that is `divisor` times shorter than the case's. */
static status find_gain(wave_search *search, const time_level *first, double divisor, double *gain,
                        failure *why)
{
    form *weak = &search->step->weak;
    for (int t = 0; t < weak->term_count; t++) /* convection is skew, and damps nothing */
        weak->share[t] =
            !strcmp(weak->term[t]->name, "mass") ? 4 * divisor : !weak->term[t]->is_convection;
    status result = system_assemble(search->step, first, why);
    for (int t = 0; t < weak->term_count; t++)
        weak->share[t] = 1;
    TRY(result);
    TRY(linear_solver_factor(search->solver, why));
    int size = search->stiffness->rows, count = 0;
    double *before = search->vector[0], *now = search->vector[1], *next = search->vector[2];
    double *force = search->vector[3], diagonal[LANCZOS_STEPS] = {0}, beside[LANCZOS_STEPS];
    for (int i = 0; i < size; i++) {
        before[i] = 0;
        now[i] = sin((double)i * i); /* has all wavelengths */
    }
    for (double first_length = 0; count < LANCZOS_STEPS; count++) { /* in the inner product of K */
        sparse_multiply(search->stiffness, now, force);
        double norm = beside[count] = sqrt(cblas_ddot(size, now, 1, force, 1));
        double length = sqrt(cblas_ddot(size, now, 1, now, 1)) / norm;
        first_length = count ? first_length : length;
        if (!(norm > (count ? 10 * REDUCTION * diagonal[0] : 0)) ||
            length > MOST_GROWTH * first_length)
            break;
        cblas_dscal(size, 1 / norm, now, 1);
        cblas_dscal(size, 1 / norm, force, 1);
        memset(next, 0, (size_t)search->step->linear.graph.size * sizeof *next);
        TRY(linear_solver_solve(search->solver, force, next, REDUCTION, why));
        diagonal[count] = cblas_ddot(size, next, 1, force, 1);
        for (int i = 0; i < size; i++) {
            double following = next[i] - diagonal[count] * now[i] - norm * before[i];
            before[i] = now[i];
            now[i] = following;
        }
    }
    int info;
    dsterf_(&count, diagonal, beside + 1, &info);
    *gain = count ? diagonal[count - 1] * weak->on.discrete->problem->dt / divisor : 0;
    return MHDREF_OK;
}

static status search_waves(monitor *checks, const time_level *now, step_system *system,
                           linear_solver *solver, failure *why)
{
    const discretisation *discrete = checks->discrete;
    time_level first = *now; /* whose mass term is M/dt */
    first.step = 0;
    SCRATCH_SYSTEM step_system springs = {0};
    TRY(system_create(&springs, &checks->springs, IN_U, why));
    TRY(system_assemble(&springs, &first, why));
    wave_search search = {system, solver, .stiffness = &springs.linear.matrix};
    for (int i = 0; i < LENGTH(search.vector); i++)
        ALLOCATE(&springs.memory, search.vector[i], discrete->unknowns.size, why);
    double gain, divisor = 1;
    TRY(find_gain(&search, &first, divisor, &gain, why));
    if (gain <= 1) {
        checks->wave_gain = gain;
        memcpy(checks->wave_mesh, now->position, (size_t)discrete->space.node_count * sizeof(vec3));
        return MHDREF_OK;
    }
    double too_long = sqrt(gain);
    while (gain > SAFE_SHARE) {
        divisor = round_divisor(divisor * sqrt(gain / SAFE_SHARE));
        TRY(find_gain(&search, &first, divisor, &gain, why));
    }
    return FAIL(why, now->step ? MHDREF_STOPPED : MHDREF_BAD_INPUT,
                "at t = %g the step is unstable: the mesh moves explicitly, and for its shortest "
                "wave dt is too long by a factor of at least %.3g. Use dt = %.12g",
                now->time, too_long, discrete->problem->dt / divisor);
}

static bool has_spring(const monitor *checks, site where)
{
    for (int t = 0; t < checks->springs.term_count; t++)
        if (term_stands_on(checks->springs.term[t], checks->discrete->problem, where))
            return true;
    return false;
}

status monitor_find_waves(monitor *checks, pool *memory, failure *why)
{
    const discretisation *discrete = checks->discrete;
    discretisation *springs = &checks->springs;
    *springs = *discrete;
    springs->term_count = 0;
    checks->wave_gain = INFINITY;
    FOR_MODELS (each, discrete->model, stiffness)
        for (const form_term *term = (*each)->stiffness(discrete); term && term->name; term++)
            springs->term[springs->term_count++] = term;
    for (int s = 0; problem_mesh_moves(discrete->problem) && s < discrete->site_count; s++)
        if (has_spring(checks, discrete->site[s]) && !checks->wave_mesh)
            ALLOCATE(memory, checks->wave_mesh, discrete->space.node_count, why);
    return MHDREF_OK;
}

/* The most that a piece of a cell's edge has changed its length, as a logarithm. */
static double strain_of(const spaces *space, int cell, const vec3 *before, const vec3 *after)
{
    double ratio = 1;
    for (int to = 1; to < 4; to++)
        for (int from = 0, node[MAX_LATTICE_DEGREE + 1]; from < to; from++)
            for (int i = spaces_edge_nodes(space, cell, from, to, node) - 1; i > 0; i--) {
                double change = vec3_norm(vec3_sub(after[node[i]], after[node[i - 1]])) /
                                vec3_norm(vec3_sub(before[node[i]], before[node[i - 1]]));
                ratio = fmax(ratio, fmax(change, 1 / change));
            }
    return log(ratio);
}

/* The shortest wave lives in the cells at a surface. With tension it has G ∝ 1/h³, and no other
 * grows faster. */
bool monitor_waves_are_due(const monitor *checks, const time_level *now)
{
    const discretisation *discrete = checks->discrete;
    const mhd_problem *problem = discrete->problem;
    if (!discrete->is_guarded || !checks->wave_mesh || isinf(checks->wave_gain))
        return discrete->is_guarded && checks->wave_mesh;
    double allowed = fmax(LEAST_STRAIN, -log(checks->wave_gain) / 3);
    for (int cell = 0; cell < discrete->space.cell_count; cell++) {
        bool has_wave = has_spring(checks, discrete->site[cell]);
        for (int side = 0; side < 4; side++)
            has_wave |= has_spring(
                checks, site_of_face(&problem->grid, problem->grid.cell_face[cell][side]));
        if (has_wave &&
            strain_of(&discrete->space, cell, checks->wave_mesh, now->position) > allowed)
            return true;
    }
    return false;
}

status monitor_waves(monitor *checks, const time_level *now, step_system *system,
                     linear_solver *solver, failure *why)
{
    status result = search_waves(checks, now, system, solver, why);
    /* The engine will tell why. */
    return linear_solver_report(solver)->singular ? MHDREF_OK : result;
}
