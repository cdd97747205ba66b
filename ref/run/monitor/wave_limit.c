/* The mesh moves explicitly, so its shortest wave limits dt. With K the stiffness of the surfaces
 * and of a stratification, M the mass and C all that damps, a wave that changes its sign at every
 * step has
 *
 *     dt K u = (4M/dt + C) u.
 *
 * A run is stable while the largest eigenvalue G of dt (4M/dt + C)⁻¹K is under 1. Without damping,
 * G = (ω dt/2)². Lanczos's method finds it, with the step's own system for the inverse. */
#include "base/number.h"
#include "beyond/ale.h"
#include "beyond/gravity.h"
#include "linalg/lapack.h"
#include "run/monitor/monitor.h"

#include <cblas.h>
#include <string.h>

enum { LANCZOS_STEPS = 20 };
/* Of each solve. A shorter Lanczos vector than ten times this is its noise. */
#define REDUCTION 1e-6
/* The G that an advised step has at most. It leaves room for the cells to shrink. */
#define SAFE_GAIN 0.7
/* G is found again once an edge has changed its length by at least this share. */
#define LEAST_STRAIN 0.01

enum { WEIGHT, SURFACE_TENSION }; /* in a point's data */

/* A heavy liquid on top is unstable by nature, and adds no stiffness. */
static status read_surface(const mesh_element *on, quadrature_point *points, failure *why)
{
    (void)why;
    const mhd_problem *problem = points->problem;
    const int *cell = problem->grid.face[on->where.face].cell;
    double excess = 0;
    for (int i = 0; problem->zone_density && i < 2 && cell[i] >= 0; i++)
        excess += (i ? -1 : 1) * problem->zone_density[problem->cell_zone[cell[i]]];
    for (quadrature_point *at = points; at < points + on->point_count; at++) {
        at->data[WEIGHT] = fmax(0, -excess * vec3_dot(problem->gravity, at->normal));
        at->data[SURFACE_TENSION] =
            problem->face_tension ? problem->face_tension[on->where.face] : 0;
    }
    return MHDREF_OK;
}

/* With η = u·n and ζ = v·n, it is Δρ g η ζ + γ ∇ₛη·∇ₛζ. */
static fields restoring_force(const quadrature_point *at, const fields *trial)
{
    vec3 n = at->normal, slope = vec3_tangential(mat3_apply_transposed(trial->grad_u, n), n);
    fields flux = {.u = vec3_scale(n, at->data[WEIGHT] * vec3_dot(trial->u, n))};
    for (int i = 0; i < 3; i++)
        flux.grad_u.row[i] = vec3_scale(slope, at->data[SURFACE_TENSION] * n.at[i]);
    return flux;
}

static status read_layers(const mesh_element *on, quadrature_point *points, failure *why)
{
    (void)why;
    for (quadrature_point *at = points; at < points + on->point_count; at++)
        at->data[WEIGHT] =
            problem_has_gravity(at->problem) ? fmax(0, gravity_stiffness(on->discrete, at)) : 0;
    return MHDREF_OK;
}

static fields restoring_buoyancy(const quadrature_point *at, const fields *trial)
{
    vec3 g = at->problem->gravity;
    return (fields){.u = vec3_scale(g, at->data[WEIGHT] * vec3_dot(g, trial->u))};
}

typedef struct {
    discretisation surfaces;
    step_system stiffness, *step;
    linear_solver *solver;
    double *vector[3], *force; /* the last two of Lanczos's and the next; K times one */
} wave_search;

/* G for a step that is `divisor` times shorter than the case's. */
static status find_gain(wave_search *search, const time_level *first, double divisor, double *gain,
                        failure *why)
{
    form *weak = &search->step->weak;
    for (int t = 0; t < weak->term_count; t++) { /* convection is skew, and damps nothing */
        const char *name = weak->term[t]->name;
        weak->share[t] = !strcmp(name, "mass") ? 4 * divisor : !strstr(name, "convection");
    }
    status result = system_assemble(search->step, first, why);
    for (int t = 0; t < weak->term_count; t++)
        weak->share[t] = 1;
    TRY(result);
    TRY(linear_solver_factor(search->solver, why));
    const sparse_matrix *stiffness = &search->stiffness.linear.matrix;
    int size = stiffness->rows, count = 0;
    double *before = search->vector[0], *now = search->vector[1], *next = search->vector[2];
    double diagonal[LANCZOS_STEPS] = {0}, beside[LANCZOS_STEPS];
    for (int i = 0; i < size; i++) {
        before[i] = 0;
        now[i] = sin((double)i * i); /* has all wavelengths */
    }
    for (; count < LANCZOS_STEPS; count++) { /* in the inner product of K */
        sparse_multiply(stiffness, now, search->force);
        double norm = beside[count] = sqrt(cblas_ddot(size, now, 1, search->force, 1));
        if (!(norm > (count ? 10 * REDUCTION * diagonal[0] : 0)))
            break;
        cblas_dscal(size, 1 / norm, now, 1);
        cblas_dscal(size, 1 / norm, search->force, 1);
        memset(next, 0, (size_t)search->step->linear.graph.size * sizeof *next);
        TRY(linear_solver_solve(search->solver, search->force, next, REDUCTION, why));
        diagonal[count] = cblas_ddot(size, next, 1, search->force, 1);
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

/* The least of 2, 4, 5, 10, 20 … that reaches `least`. A dt divided by it is still a short decimal,
 * and still divides `end`. */
static double round_divisor(double least)
{
    double decade = pow(10, floor(log10(least))), rest = least / decade;
    return decade * (rest <= 2 ? 2 : rest <= 4 ? 4 : rest <= 5 ? 5 : 10);
}

static status search_waves(wave_search *search, monitor *checks, const time_level *now,
                           failure *why)
{
    static const form_term STIFFNESS[] = {
        {"surfaces", IN_U, restoring_force, .stands_on = is_moving_surface, .read = read_surface},
        {"layers", IN_U, restoring_buoyancy, .read = read_layers}};
    const discretisation *discrete = checks->discrete;
    time_level first = *now; /* whose mass term is M/dt */
    first.step = 0;
    search->surfaces = *discrete;
    search->surfaces.term[0] = &STIFFNESS[0];
    search->surfaces.term[1] = &STIFFNESS[1];
    search->surfaces.term_count = 1 + gravity_is_stratified(discrete);
    pool *memory = &search->stiffness.memory;
    TRY(system_create(&search->stiffness, &search->surfaces, IN_U, why));
    TRY(system_assemble(&search->stiffness, &first, why));
    for (int i = 0; i < 3; i++)
        ALLOCATE(memory, search->vector[i], discrete->unknowns.size, why);
    ALLOCATE(memory, search->force, discrete->unknowns.size, why);
    double gain, divisor = 1;
    TRY(find_gain(search, &first, divisor, &gain, why));
    if (gain <= 1) {
        checks->wave_gain = gain;
        memcpy(checks->wave_mesh, now->position, (size_t)discrete->space.node_count * sizeof(vec3));
        return MHDREF_OK;
    }
    double too_long = sqrt(gain);
    while (gain > SAFE_GAIN) {
        divisor = round_divisor(divisor * sqrt(gain / SAFE_GAIN));
        TRY(find_gain(search, &first, divisor, &gain, why));
    }
    return FAIL(why, now->step ? MHDREF_STOPPED : MHDREF_BAD_INPUT,
                "at t = %s the step is unstable: the mesh moves explicitly, and for its shortest "
                "gravity or capillary wave dt is too long by a factor of at least %s. Use dt = %s",
                number_rounded(now->time, 6).text, number_rounded(too_long, 3).text,
                number_rounded(discrete->problem->dt / divisor, 12).text);
}

bool has_waves(const discretisation *discrete)
{
    const mhd_problem *problem = discrete->problem;
    bool is_restored = problem_has_gravity(problem) || (problem->face_tension && !problem->exact);
    return is_restored && (has_moving_surface(problem) ||
                           (problem_mesh_moves(problem) && gravity_is_stratified(discrete)));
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
    if (!checks->guards || !checks->wave_mesh || isinf(checks->wave_gain))
        return checks->guards && checks->wave_mesh;
    double allowed = fmax(LEAST_STRAIN, -log(checks->wave_gain) / 3);
    bool is_stratified = gravity_is_stratified(discrete);
    for (int cell = 0; cell < discrete->space.cell_count; cell++) {
        bool has_wave = is_stratified;
        for (int side = 0; side < 4; side++)
            has_wave |= is_moving_surface(
                problem, site_of_face(&problem->grid, problem->grid.cell_face[cell][side]));
        if (has_wave &&
            strain_of(&discrete->space, cell, checks->wave_mesh, now->position) > allowed)
            return true;
    }
    return false;
}

status monitor_waves(monitor *checks, const time_level *now, step_system *system,
                     linear_solver *solver, failure *why)
{
    wave_search search = {.step = system, .solver = solver};
    status result = search_waves(&search, checks, now, why);
    pool_release(&search.stiffness.memory);
    /* The engine will tell why. */
    return linear_solver_report(solver)->singular ? MHDREF_OK : result;
}

/* How often in a unit of time the fastest of a face's nodal values of u − w crosses its triangle.
 */
static double crossing_rate(const spaces *space, const time_level *now, site where)
{
    vec3 corner[3];
    for (int v = 0; v < 3; v++)
        corner[v] = now->position[spaces_cell_node(
            space, where.cell, lattice_vertex(space->order + 1, (where.side + 1 + v) % 4))];
    vec3 normal = vec3_cross(vec3_sub(corner[1], corner[0]), vec3_sub(corner[2], corner[0]));
    double fastest = 0;
    int node[MAX_FACE_NODES];
    for (int i = spaces_side_nodes(space, where.cell, where.side, node) - 1; i >= 0; i--)
        for (int v = 0; v < 3; v++) {
            vec3 edge = vec3_sub(corner[(v + 1) % 3], corner[v]);
            fastest = fmax(fastest,
                           fabs(vec3_dot(past_the_mesh(now, node[i]), vec3_cross(normal, edge))));
        }
    return fastest / vec3_dot(normal, normal);
}

/* The flow along a surface carries its waves, again explicitly. In a polynomial of degree k+1 they
 * pass with frequencies of up to about (k+1)² times the crossing rate. */
status monitor_surface_flow(const monitor *checks, const time_level *now, failure *why)
{
    const discretisation *discrete = checks->discrete;
    const mhd_problem *problem = discrete->problem;
    if (!now->mesh_velocity || !checks->guards || problem->exact)
        return MHDREF_OK;
    double rate = 0;
    for (int face = 0; face < problem->grid.face_count; face++)
        if (is_moving_surface(problem, site_of_face(&problem->grid, face)))
            rate = fmax(rate,
                        crossing_rate(&discrete->space, now, site_of_face(&problem->grid, face)));
    double courant = pow(problem->order + 1, 2) * rate * problem->dt;
    if (!(courant > 1))
        return MHDREF_OK;
    return FAIL(why, now->step ? MHDREF_STOPPED : MHDREF_BAD_INPUT,
                "at t = %s the step is too long to be stable: the flow along a surface carries its "
                "shortest waves with a Courant number of %s, which must stay under 1. Use dt = %s",
                number_rounded(now->time, 6).text, number_rounded(courant, 5).text,
                number_rounded(problem->dt / round_divisor(courant / SAFE_GAIN), 12).text);
}
