/* Lemma 3.1: the computed current is free of divergence, on a mesh that has moved. */
#include "fem/quadrature.h"
#include "support/cells.h"
#include "support/plain.h"
#include "support/random.h"
#include "support/walls.h"

typedef struct {
    const trial *t;
    int cell;
} cell_of_run;

/* Both are polynomials, so the differences are exact. */
static vec3 current_times_det(const void *context, vec3 reference)
{
    const cell_of_run *in = context;
    point_values at = trial_probe(in->t, in->cell, reference);
    return vec3_scale(at.j, mat3_det(at.map));
}

static vec3 det(const void *context, vec3 reference)
{
    const cell_of_run *in = context;
    return (vec3){{mat3_det(trial_probe(in->t, in->cell, reference).map)}};
}

/* From the values of J alone, so that the Piola identity is not taken on trust. */
static double worst_divergence(const trial *t)
{
    double worst = 0, size = 0;
    for (int cell = 0; cell < t->problem.grid.cell_count; cell++) {
        vec3 point = random_reference_point(STENCIL_REACH);
        point_values at = trial_probe(t, cell, point);
        mat3 by_reference = differentiate(current_times_det, &(cell_of_run){t, cell}, point);
        vec3 det_slope = differentiate(det, &(cell_of_run){t, cell}, point).row[0];
        for (int c = 0; c < 3; c++)
            by_reference.row[c] = vec3_scale(
                vec3_add_scaled(by_reference.row[c], -at.j.at[c], det_slope), 1 / mat3_det(at.map));
        mat3 back = mat3_scale(mat3_cofactor(at.map), 1 / mat3_det(at.map));
        worst = worst_of(worst, fabs(mat3_contract(by_reference, back)));
        worst = worst_of(worst, fabs(trial_probe(t, cell, random_reference_point(0)).div_j));
        size = worst_of(size, vec3_norm(at.j) * sqrt(mat3_contract(back, back)));
    }
    return worst / size;
}

typedef struct {
    double size, jump, net, through_insulator;
} face_currents;

static void add_face_point(const trial *t, int face, const double weight[3], double share,
                           face_currents *seen, double *out_of_cell)
{
    const mesh_face *sides = &t->problem.grid.face[face];
    double out[2] = {0, 0};
    for (int which = 0; which < 2 && sides->cell[which] >= 0; which++) {
        point_values at = trial_probe(t, sides->cell[which],
                                      point_on_face(&t->problem.grid, face, which, weight));
        vec3 area = face_area(at.map, sides->side[which]);
        out[which] = vec3_dot(at.j, area);
        out_of_cell[sides->cell[which]] += share * out[which];
        seen->size = worst_of(seen->size, vec3_norm(at.j) * vec3_norm(area));
    }
    if (sides->cell[1] >= 0)
        seen->jump = worst_of(seen->jump, fabs(out[0] + out[1]));
    else if (t->problem.conditions[t->problem.face_condition[face]].electric == ELECTRIC_INSULATING)
        seen->through_insulator = worst_of(seen->through_insulator, fabs(out[0]));
}

static face_currents currents_through_faces(const trial *t)
{
    failure why;
    quadrature rule;
    assert_ok(quadrature_triangle(test_memory(), t->problem.order, &rule, &why));
    face_currents seen = {0};
    double *out_of_cell = test_allocate((size_t)t->problem.grid.cell_count, sizeof(double));
    for (int face = 0; face < t->problem.grid.face_count; face++)
        for (int q = 0; q < rule.count; q++) {
            const double *s = rule.point[q].at;
            add_face_point(t, face, (double[]){s[0], s[1], 1 - s[0] - s[1]}, rule.weight[q], &seen,
                           out_of_cell);
        }
    seen.net = largest(out_of_cell, t->problem.grid.cell_count);
    return seen;
}

static void assert_charge_is_conserved(const trial *t)
{
    face_currents seen = currents_through_faces(t);
    claim("div J at random points of a moved mesh", worst_divergence(t), ROUND_OFF);
    claim("net current out of a cell", seen.net / seen.size, ROUND_OFF);
    claim("jump of the computed J·n across a face", seen.jump / seen.size, ROUND_OFF);
    claim("J·n on an insulating wall", seen.through_insulator / seen.size, ROUND_OFF);
}

TEST_EACH(charge_is_conserved_with_every_kind_of_wall, 0, LAST_WALLS_AND_ORDER)
{
    assert_charge_is_conserved(trial_finish(walls_trial(_i, NULL)));
}

TEST_EACH(charge_is_conserved_on_the_plain_engine, 0, WALLS_COUNT)
{
    assert_charge_is_conserved(trial_finish(walls_trial(_i, SET(PLAIN))));
}

LONG_TEST_EACH(charge_is_conserved_in_closed_boxes_at_high_order, LAST_WALLS_AND_ORDER + 1,
               LAST_LONG_WALLS_AND_ORDER)
{
    assert_charge_is_conserved(trial_finish(walls_trial(_i, NULL)));
}

TEST_EACH(charge_is_conserved_across_a_conductivity_jump, 1, 4)
{
    static const char *const RATIOS[] = {"1e-4", "1e-8"};
    for (int r = 0; r < LENGTH(RATIOS); r++)
        assert_charge_is_conserved(trial_finish(TRIAL(
            BLOB, .order = _i, .settings = WALL_SETTINGS[WALLS_LOADED],
            .more = SET("mesh.cells=1 1 2",
                        text_of("material.conductivity=if(z > 0.5 + 0.07*cos(x + 1.5*y), %s, 1.3)",
                                RATIOS[r])))));
}

TEST_EACH(constraint_matrix_does_not_change_as_the_mesh_moves, 1, 4)
{
    trial *t = TRIAL(BLOB, .order = _i);
    int rows = space_size(&t->run, SPACE_PHI);
    const double *x = random_numbers(space_size(&t->run, SPACE_J));
    const double *first = plain_block_times(&t->run, BLOCK_G, x);
    const double *first_mass = library_block_times(&t->run, BLOCK_Q_J, x);
    trial_finish(t);
    const char *text = "G on the moved mesh equals G at the start";
    claim(text, relative_distance(plain_block_times(&t->run, BLOCK_G, x), first, rows), ROUND_OFF);
    claim(text, relative_distance(library_block_times(&t->run, BLOCK_G, x), first, rows),
          ROUND_OFF);
    claim_at_least("control: Q_J on the moved mesh differs from Q_J at the start",
                   relative_distance(library_block_times(&t->run, BLOCK_Q_J, x), first_mass,
                                     space_size(&t->run, SPACE_J)),
                   1e-2);
}

/* Between electrodes at x = 0 and 1, two layers in series carry ΔV / (l₁/σ₁ + l₂/σ₂). */
TEST_EACH(layers_in_series_carry_the_current_of_ohms_law, 1, 4)
{
    static const double RATIOS[] = {0.3, 1e-8};
    for (int r = 0; r < LENGTH(RATIOS); r++) {
        trial *t = trial_finish(TRIAL(
            BLOB, .order = _i,
            .settings = SET("mesh.cells=2 1 1", "mesh.warp=x, y*(1 + 0.5*z), z", "define.speed=0",
                            "physics.magnetic_field=0, 0, 0", "boundary.electric=insulating",
                            "boundary xmin xmax.electric=potential", "boundary xmin.potential=3",
                            text_of("material.conductivity=if(x > 0.5, %g, 1.7)", RATIOS[r]))));
        double expected = 1.25 * 3 / (0.5 / 1.7 + 0.5 / RATIOS[r]);
        for (int wall = 0; wall < 2; wall++) {
            double flow, current;
            monitor_wall_flux(&t->run.checks, t->run.now, wall, &flow, &current);
            claim("current through layers in series, with ratios of σ up to 1e8",
                  current / (wall ? expected : -expected) - 1, 1e-7);
        }
    }
}

TEST(conductivity_ratio_of_1e13_is_solved)
{
    trial *t = trial_finish(TRIAL("tests/data/reported/contrast.ini",
                                  .settings = SET("mesh.cells=2 2 2", "scheme.end=0.02")));
    /* Whatever current the near insulator carries is too small to change the metal's. */
    trial *milder =
        trial_finish(TRIAL("tests/data/reported/contrast.ini",
                           .settings = SET("mesh.cells=2 2 2", "scheme.end=0.02",
                                           "material.conductivity=if(z > 0.5, 1e-8, 1)")));
    assert_close(t->run.ledger.ohmic / milder->run.ledger.ohmic, 1, 1e-6);
}
