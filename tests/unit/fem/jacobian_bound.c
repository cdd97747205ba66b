/* The certified bound lies under every value of the Jacobian, and close to the least.
 */
#include "fem/jacobian_bound.h"
#include "support/brick.h"
#include "support/random.h"
#include "support/walls.h"

enum { DENSE = 24 };

static vec3 *bent_nodes(const simulation *run, double bend)
{
    vec3 *nodes = test_allocate((size_t)run->discrete.space.node_count, sizeof(vec3));
    for (int i = 0; i < run->discrete.space.node_count; i++)
        nodes[i] = vec3_add_scaled(run->discrete.start[i],
                                   bend / pow(run->discrete.space.order + 1, 2), random_vec3());
    return nodes;
}

static double sampled_minimum(const simulation *run, const vec3 *nodes)
{
    double least = INFINITY;
    for (int cell = 0; cell < run->discrete.space.cell_count; cell++) {
        vec3 before[MAX_LATTICE_SIZE], after[MAX_LATTICE_SIZE];
        spaces_gather_nodes(&run->discrete.space, cell, run->discrete.start, before);
        spaces_gather_nodes(&run->discrete.space, cell, nodes, after);
        for (int i = 0; i < lattice_size(DENSE); i++) {
            mat3 old_map, map;
            lagrange_interpolate(run->discrete.space.order + 1, before, lattice_point(DENSE, i),
                                 &old_map);
            lagrange_interpolate(run->discrete.space.order + 1, after, lattice_point(DENSE, i),
                                 &map);
            least = fmin(least, mat3_det(map) / mat3_det(old_map));
        }
    }
    return least;
}

TEST_EACH(jacobian_bound_encloses_dense_samples_tightly, 1, 4)
{
    trial *t = TRIAL(BLOB, .order = _i);
    for (int trial_index = 0; trial_index < 4; trial_index++) {
        vec3 *nodes = bent_nodes(&t->run, 0.03 * (1 + 2 * trial_index));
        jacobian_range range = jacobian_bound(t->run.checks.bounder, t->run.discrete.start, nodes);
        double sampled = sampled_minimum(&t->run, nodes);
        claim("the Jacobian's bound above a sampled value", worst_of(range.lower - sampled, 0),
              ROUND_OFF);
        claim("the Jacobian's bound below the least sample",
              (sampled - range.lower) / fmax(1, fabs(sampled)), 0.02);
        ck_assert(range.lower <= range.upper);
    }
}

/* x + a x³ has the Jacobian 1 + 3a x², which is least inside the cell and at none of its nodes. */
TEST_EACH(jacobian_bound_finds_a_minimum_between_the_nodes, 2, 4)
{
    trial *t = TRIAL(BLOB, .order = _i, .settings = SET("mesh.warp=x, y, z"));
    vec3 *nodes = bent_nodes(&t->run, 0);
    for (int i = 0; i < t->run.discrete.space.node_count; i++)
        nodes[i].at[0] = 0.25 * nodes[i].at[0] + pow(nodes[i].at[0] - 0.413, 3);
    jacobian_range range = jacobian_bound(t->run.checks.bounder, t->run.discrete.start, nodes);
    ck_assert(range.lower <= 0.25 && 0.25 <= range.upper + ROUND_OFF);
    assert_close(range.lower, 0.25, 0.005);
}

static const vec3 DENT = {{0.413, 0.271, 0.677}};

/* Nodes with the Jacobian least + 3(x − a)² + 2(y − b)² + (z − c)², around DENT. */
static vec3 *dented(const trial *t, double least)
{
    vec3 *nodes = bent_nodes(&t->run, 0);
    for (int i = 0; i < t->run.discrete.space.node_count; i++) {
        vec3 offset = vec3_sub(nodes[i], DENT);
        const double *d = offset.at;
        nodes[i].at[0] = d[0] * (least + d[0] * d[0] + 2 * d[1] * d[1] + d[2] * d[2]);
    }
    return nodes;
}

/* The sign is wrong, if at all, in a ball 1e-3 wide. */
TEST_EACH(jacobian_bound_decides_a_close_sign, 0, 1)
{
    trial *t = TRIAL(BLOB, .order = 2, .settings = SET("mesh.warp=x, y, z"));
    jacobian_range range =
        jacobian_bound(t->run.checks.bounder, t->run.discrete.start, dented(t, _i ? -1e-7 : 1e-7));
    ck_assert((range.upper <= 0) == _i && (range.lower > 0) == !_i);
    double least = _i ? -1e-7 : 1e-7;
    ck_assert(range.lower <= least + ROUND_OFF && least <= range.upper + ROUND_OFF);
}

/* The Jacobian is 1 ± 1.5 X/0.3 on a mesh of many blocks of cells. */
TEST_EACH(jacobian_bound_names_the_cell_where_it_is_least, 0, 1)
{
    trial *t = TRIAL(BRICK, SET("mesh.cells=5 2 2"));
    vec3 *nodes = bent_nodes(&t->run, 0);
    for (int i = 0; i < t->run.discrete.space.node_count; i++)
        nodes[i].at[2] *= 1 + (_i ? 5 : -5) * (nodes[i].at[0] - 0.5);
    jacobian_range range = jacobian_bound(t->run.checks.bounder, t->run.discrete.start, nodes);
    assert_close(range.lower, -0.5, ROUND_OFF);
    assert_close(
        spaces_cell_centre(&t->run.discrete.space, range.cell, t->run.discrete.start).at[0],
        _i ? 0.26 : 0.74, 0.031);
}

/* The Jacobian 1 − 1.04 x is negative only in a sliver that no quadrature point lies in. */
TEST(fold_near_a_corner_is_seen_though_the_points_look_sound)
{
    failure why;
    trial *t = TRIAL(BLOB, .settings = SET("mesh.warp=x, y, z", "initial.velocity=-13*x^2, 0, 0",
                                           "scheme.end=0.04"));
    assert_ok(simulation_step(&t->run, &why));
    assert_close(t->run.ledger.jacobian_bound, -0.04, 1e-4);
    ck_assert_ptr_nonnull(strstr(t->warnings, "has folded"));
    assert_fails(TRIAL_STATUS(BLOB, .settings = SET("mesh.warp=x - 0.52*x^2, y, z")),
                 MHDREF_BAD_INPUT, "folded cell");
}

TEST(step_that_folds_leaves_the_last_one_whole)
{
    failure why;
    trial *t = TRIAL(BLOB, .settings = SET("initial.velocity=-40*x^2, 0, 0"));
    point_values before = trial_probe(t, 0, lattice_point(0, 0));
    assert_fails(simulation_step(&t->run, &why), MHDREF_STOPPED, "the mesh folds at t = 0.04");
    point_values after = trial_probe(t, 0, lattice_point(0, 0));
    ck_assert_int_eq(t->run.now->step, 0);
    ck_assert(vec3_norm(vec3_sub(before.position, after.position)) == 0 && after.jacobian == 1);
}
