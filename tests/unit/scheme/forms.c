/* The solver against the paper's equations, as the plain loops evaluate them. */
#include "support/cells.h"
#include "support/plain.h"
#include "support/random.h"
#include "support/walls.h"

/* A product with a random vector shows a fault in any entry. */
TEST_EACH(blocks_are_the_papers_matrices, 1, 4)
{
    trial *t = trial_finish(TRIAL(BLOB, .order = _i));
    for (int block = 0; block < BLOCK_COUNT; block++) {
        const double *x = random_numbers(space_size(&t->run, BLOCK_COLUMNS[block]));
        claim(text_of("the matrix %s equals that of plain loops", BLOCK_NAMES[block]),
              relative_distance(library_block_times(&t->run, block, x),
                                plain_block_times(&t->run, block, x),
                                space_size(&t->run, BLOCK_ROWS[block])),
              ROUND_OFF);
    }
}

static vec3 nodal_velocity(const double *coefficients, int node)
{
    const double *u = coefficients + 3 * node;
    return (vec3){{u[0], u[1], u[2]}};
}

static void assert_mesh_moved_by_adams_bashforth(const trial *t, const plain_step *seen)
{
    double dt = !problem_mesh_moves(&t->problem) ? 0 : t->problem.dt, worst = 0;
    for (int node = 0; node < t->run.discrete.space.node_count; node++) {
        vec3 drift = nodal_velocity(seen->level[1], node);
        if (t->run.now->step > 1)
            drift =
                vec3_add_scaled(vec3_scale(drift, 1.5), -0.5, nodal_velocity(seen->level[2], node));
        vec3 expected = vec3_add_scaled(seen->was[node], dt, drift);
        worst = worst_of(worst, vec3_norm(vec3_sub(t->run.now->position[node], expected)));
    }
    claim("the mesh moves by Euler's formula, then by Adams–Bashforth", worst, ROUND_OFF);
}

/* The value that a wall gives each coefficient, or NaN if it is free. */
static void fix_velocity(const trial *t, const wall_condition *wall, int axis, int node,
                         double *fixed)
{
    failure why;
    double *u = fixed + 3 * node;
    if (wall->flow == FLOW_VELOCITY)
        assert_ok(field_evaluate(wall->velocity, 1, &t->run.now->position[node],
                                 &t->run.discrete.start[node], t->run.now->step * t->problem.dt, u,
                                 &why));
    for (int i = 0; i < 3; i++)
        if (isnan(u[i]) && (wall->flow == FLOW_NO_SLIP || (wall->flow == FLOW_SLIP && i == axis) ||
                            (wall->flow == FLOW_OPEN && i != axis)))
            u[i] = 0;
}

static void fix_face(const trial *t, int face, int axis, double *fixed)
{
    const spaces *space = &t->run.discrete.space;
    const wall_condition *wall = &t->problem.conditions[t->problem.face_condition[face]];
    int cell = t->problem.grid.face[face].cell[0], side = t->problem.grid.face[face].side[0];
    for (int i = 0; i < lattice_size(space->order + 1); i++)
        if (lattice_node_at(space->order + 1, i).count[side] == 0)
            fix_velocity(t, wall, axis, spaces_cell_node(space, cell, i), fixed);
    for (int i = 0; i < space->bdm.size; i++)
        if (wall->electric == ELECTRIC_INSULATING && space->bdm.functional[i].face == side)
            fixed[spaces_cell_index(space, cell)[space->local_start[SPACE_J] + i]] = 0;
}

#define DRIVER_WINS "boundary zmin.corners=move"

static double *fixed_values(const trial *t)
{
    double *fixed = test_allocate((size_t)t->run.discrete.space.size, sizeof(double));
    for (int i = 0; i < t->run.discrete.space.size; i++)
        fixed[i] = NAN;
    for (int w = 0; w < t->problem.grid.wall_count; w++) {
        const mesh_group *wall = &t->problem.grid.wall[w];
        for (int i = 0; i < wall->count; i++)
            fix_face(t, wall->member[i], wall->name[0] - 'x', fixed);
    }
    return fixed;
}

/* A field with a free constant has zero mean, and so have its test functions: its equations hold up
 * to a multiple of ∫q. */
static void allow_for_free_constant(const trial *t, plain_step *seen, int space)
{
    int first = t->run.discrete.space.start[space], count = space_size(&t->run, space);
    double integral = 0, total = 0, volume = 0;
    for (int i = first; i < first + count; i++) {
        integral += seen->measure[i] * seen->level[0][i];
        total += seen->residual[i];
        volume += seen->measure[i];
    }
    claim("a pressure or potential that no wall fixes has zero mean",
          relative(integral / volume, largest(seen->level[0] + first, count)), ROUND_OFF);
    for (int i = first; i < first + count; i++)
        seen->residual[i] -= seen->measure[i] * total / volume;
}

static void assert_equations_hold(const trial *t, plain_step *seen, int walls)
{
    static const char *const CLAIMS[SPACE_COUNT] = {
        [SPACE_J] = "a step solves Ohm's law, as plain loops evaluate it",
        [SPACE_U] = "a step solves the momentum equation, as plain loops evaluate it",
        [SPACE_PHI] = "a step solves the charge equation, as plain loops evaluate it",
        [SPACE_P] = "a step solves the continuity equation, as plain loops evaluate it"};
    const spaces *space = &t->run.discrete.space;
    if (walls == WALLS_NO_SLIP || walls == WALLS_SLIP || walls == WALLS_DRIVEN)
        allow_for_free_constant(t, seen, SPACE_P);
    if (walls == WALLS_SLIP)
        allow_for_free_constant(t, seen, SPACE_PHI);
    const double *fixed = fixed_values(t);
    for (int i = 0; i < space->size; i++)
        if (!isnan(fixed[i])) {
            claim("walls give their data at the moved nodes and the new time",
                  seen->level[0][i] - fixed[i], ROUND_OFF);
            seen->residual[i] = 0;
        }
    for (int s = 0; s < SPACE_COUNT; s++) {
        int count = space_size(&t->run, s);
        /* The charge equation has one term; the fluxes that cancel in it give its size. */
        double size = s == SPACE_PHI ? largest(seen->level[0] + space->start[SPACE_J],
                                               space_size(&t->run, SPACE_J))
                                     : largest(seen->terms + space->start[s], count);
        claim(CLAIMS[s], largest(seen->residual + space->start[s], count) / size, ROUND_OFF);
    }
}

static void assert_steps_solve_the_scheme(int index)
{
    trial *t = walls_trial(index, walls_of(index) == WALLS_MIXED ? SET(DRIVER_WINS) : NULL);
    plain_step seen = {0};
    while (plain_advance(t, &seen)) {
        assert_mesh_moved_by_adams_bashforth(t, &seen);
        assert_equations_hold(t, &seen, walls_of(index));
    }
    ck_assert_int_eq(t->run.now->step, 3);
}

TEST_EACH(each_step_solves_the_papers_equations, 0, LAST_WALLS_AND_ORDER)
{
    assert_steps_solve_the_scheme(_i);
}

LONG_TEST_EACH(each_step_solves_them_in_closed_boxes_at_high_order, LAST_WALLS_AND_ORDER + 1,
               LAST_LONG_WALLS_AND_ORDER)
{
    assert_steps_solve_the_scheme(_i);
}

TEST_EACH(probe_gives_the_fields_of_the_papers_spaces, 1, 4)
{
    trial *t = trial_finish(TRIAL(BLOB, .order = _i));
    /* With random coefficients, div J is not zero. */
    memcpy(t->run.now->solution, random_numbers(t->run.discrete.space.size),
           (size_t)t->run.discrete.space.size * sizeof(double));
    for (int cell = 0; cell < t->problem.grid.cell_count; cell++) {
        plain_point at;
        vec3 reference = random_reference_point(0.01);
        plain_point_at(&at, &t->run, cell, reference);
        plain_fields f = plain_evaluate(&at, t->run.now->solution);
        point_values v = trial_probe(t, cell, reference);
        mat3 gradient = mat3_add_scaled(v.grad_u, -1, f.grad_u);
        const double gaps[] = {vec3_norm(vec3_sub(v.start, at.start)),
                               vec3_norm(vec3_sub(v.position, at.position)),
                               vec3_norm(vec3_sub(v.u, f.u)),
                               vec3_norm(vec3_sub(v.j, f.j)),
                               sqrt(mat3_contract(gradient, gradient)),
                               v.p - f.p,
                               v.phi - f.phi,
                               v.div_j - f.div_j,
                               v.jacobian - at.jacobian,
                               v.density - at.density,
                               v.conductivity - at.conductivity,
                               v.viscosity - at.viscosity};
        claim("the fields and materials at a point equal those of plain loops",
              largest(gaps, LENGTH(gaps)), ROUND_OFF);
    }
}

TEST_EACH(start_is_the_nodal_interpolant_with_the_walls_data, 1, 4)
{
    failure why;
    trial *t =
        TRIAL(BLOB, .order = _i, .settings = WALL_SETTINGS[WALLS_MIXED], .more = SET(DRIVER_WINS));
    const double *fixed = fixed_values(t);
    for (int node = 0; node < t->run.discrete.space.node_count; node++) {
        double u[3];
        const vec3 *x = &t->run.discrete.start[node];
        assert_ok(field_evaluate(t->problem.initial_velocity, 1, x, x, 0, u, &why));
        for (int i = 3 * node; i < 3 * node + 3; i++)
            assert_close(t->run.now->solution[i], isnan(fixed[i]) ? u[i % 3] : fixed[i], ROUND_OFF);
    }
}

static void add_projection_residual(const plain_point *at, void *context)
{
    failure why;
    double *residual = context;
    vec3 given;
    if (field_evaluate(at->run->problem->initial_velocity, 1, &at->start, &at->start, 0, given.at,
                       &why))
        ck_abort_msg("%s", why.message);
    vec3 error = vec3_sub(plain_evaluate(at, at->run->now->solution).u, given);
    for (int i = 0; i < at->run->discrete.space.local_start[SPACE_J]; i++)
        residual[spaces_cell_index(&at->run->discrete.space, at->cell)[i]] +=
            at->weight * at->density * vec3_dot(error, at->basis[i].u);
}

TEST_EACH(projected_start_is_orthogonal_with_the_density, 1, 4)
{
    trial *t = TRIAL(BLOB, .order = _i, .settings = WALL_SETTINGS[WALLS_MIXED],
                     .more = SET("initial.method=project", DRIVER_WINS));
    int count = space_size(&t->run, SPACE_U);
    double *residual = test_allocate((size_t)count, sizeof(double));
    plain_over_cells(&t->run, add_projection_residual, residual);
    double size = largest(plain_block_times(&t->run, BLOCK_Q_U, t->run.now->solution), count);
    const double *fixed = fixed_values(t);
    for (int i = 0; i < count; i++)
        claim("a projected start leaves an error orthogonal to the free velocities",
              isnan(fixed[i]) ? residual[i] / size : t->run.now->solution[i] - fixed[i], ROUND_OFF);
}

TEST(factors_on_terms_equal_the_same_change_of_the_case)
{
    variant scaled = PAPER_SCHEME;
    scaled.factor[0] = (term_factor){"viscous", .factor = 2};
    scaled.factor[1] = (term_factor){"force", .factor = 3};
    trial *by_factors =
        trial_finish(TRIAL(BLOB, .options.scheme = &scaled,
                           .settings = SET("physics.reynolds=6", "physics.body_force=y, 0, 0")));
    trial *by_case = trial_finish(
        TRIAL(BLOB, .settings = SET("physics.reynolds=3", "physics.body_force=3*y, 0, 0")));
    claim("factors on terms against the same change of the case",
          trial_difference(by_factors, by_case), 1e-10);
}

/* Some vertices lie on the jump. */
TEST(probe_at_a_jump_gives_the_material_of_its_own_cell)
{
    trial *t = TRIAL(BLOB, .settings = SET("mesh.cells=2 2 2", "mesh.warp=x, y, z",
                                           "material.density=if(z > 0.5, 2, 1) + x"));
    for (int cell = 0; cell < t->problem.grid.cell_count; cell++)
        for (int v = 0; v < 4; v++) {
            point_values at = trial_probe(t, cell, lattice_point(1, v));
            bool above = trial_probe(t, cell, lattice_point(0, 0)).start.at[2] > 0.5;
            assert_close(at.density, 1 + above + at.start.at[0], 4 * INWARDS);
        }
}
