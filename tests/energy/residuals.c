/* The two residuals are round-off in a sound run, whatever they are divided by. Here the fields are
 * spoiled on purpose, so that their sizes show. */
#include "support/cells.h"
#include "support/plain.h"
#include "support/random.h"
#include "support/walls.h"

#include <float.h>

typedef struct {
    const trial *t;
    double div_j, current, emf, potential, force, speed, source, joule, stiffness, head, parts,
        least_conductivity;
} squares;

/* A straight cell's height over a face is det F over twice the face's area. */
static double inverse_size_squared(const trial *t, int cell)
{
    mat3 map = trial_probe(t, cell, lattice_point(0, 0)).map;
    double sum = 0;
    for (int side = 0; side < 4; side++)
        sum += pow(vec3_norm(face_area(map, side)) / mat3_det(map), 2);
    return sum / 4;
}

static void add_squares(const plain_point *at, void *context)
{
    squares *sum = context;
    const mhd_problem *problem = at->run->problem;
    plain_fields f = plain_evaluate(at, at->run->now->solution);
    double per_h2 = inverse_size_squared(sum->t, at->cell), speed = vec3_dot(f.u, f.u);
    sum->div_j += at->weight * f.div_j * f.div_j;
    sum->current += at->weight * vec3_dot(f.j, f.j) * per_h2;
    sum->emf += at->weight * speed * vec3_dot(at->field, at->field) * per_h2;
    sum->potential += at->weight * pow(f.phi * per_h2, 2);
    sum->force += at->weight * at->density * vec3_dot(at->force, at->force);
    sum->speed += at->weight * at->density * speed;
    sum->source += at->weight * at->conductivity * vec3_dot(at->ohm_source, at->ohm_source);
    sum->joule += at->weight * vec3_dot(f.j, f.j) / at->conductivity;
    sum->stiffness +=
        at->weight * speed * per_h2 * (2 * at->viscosity / problem->reynolds + problem->grad_div);
    sum->head += at->weight * sqrt(per_h2) *
                 (fabs(f.p) * sqrt(speed) + problem->stuart * fabs(f.phi) * vec3_norm(f.j));
    /* By Cramer's rule, for the part of J along each edge from the first corner. */
    mat3 edges = mat3_transpose(trial_probe(sum->t, at->cell, lattice_point(0, 0)).map);
    for (int c = 0; c < 3; c++) {
        mat3 with_j = edges;
        with_j.row[c] = f.j;
        sum->parts += at->weight *
                      pow(vec3_norm(edges.row[c]) * mat3_det(with_j) / mat3_det(edges), 2) /
                      at->conductivity;
    }
    sum->least_conductivity = fmin(sum->least_conductivity, at->conductivity);
}

TEST_EACH(residuals_are_relative_to_the_sizes_that_the_manual_gives, 0, 7)
{
    trial *t = trial_finish(
        TRIAL(BLOB, .order = 1 + _i / 2,
              .more = SET(_i % 2 ? "solver.engine=plain" : "solver.engine=auto"),
              .settings = SET("scheme.motion=frozen", "mesh.warp=2*x, y + 0.3*z, 0.7*z",
                              "physics.body_force=", "exact.velocity=sin(y), z, t",
                              "exact.current=y, z, x", "exact.pressure=x", "boundary.pressure=")));
    simulation *run = &t->run;
    double before = run->ledger.energy, dt = t->problem.dt;
    for (int i = 0; i < run->discrete.space.size; i++)
        run->now->solution[i] += 0.1 * random_number();
    failure why;
    ledger_sums sums;
    assert_ok(run->engine->integrate(run->engine_state, run->now, &sums, &why));
    ledger_close(&t->problem, run->now, &sums, &run->ledger);
    squares sum = {t, .least_conductivity = INFINITY};
    plain_over_cells(run, add_squares, &sum);

    const ledger *row = &run->ledger;
    double losses = row->numerical + row->viscous + row->ohmic;
    double size = (row->energy + before) / dt + losses + sqrt(sum.force * sum.speed) +
                  t->problem.stuart * sqrt(sum.source * sum.joule) + fabs(row->supplied);
    double scale =
        sqrt(sum.current) + sum.least_conductivity * (sqrt(sum.emf) + sqrt(sum.potential));
    double markov = pow(t->problem.order + 1, 2);
    double rounding = 4 * DBL_EPSILON *
                      (size + markov * markov * sum.stiffness + 2 * markov * sum.head +
                       t->problem.stuart * sum.parts);
    const double gaps[] = {
        row->energy_floor / rounding - 1, row->div_j / sqrt(sum.div_j) - 1,
        row->charge_residual * scale / sqrt(sum.div_j) - 1,
        row->energy_residual -
            fabs((row->energy - before) / dt + losses - row->power - row->supplied) / size};
    claim("div_j, both residuals and the floor of spoiled fields, against plain loops",
          largest(gaps, LENGTH(gaps)), ROUND_OFF);
    ck_assert(!ledger_holds(row) && row->energy_residual > 1e-4);
}

/* All is at 5 V and at rest. The cells of a unit brick have 1/h² = (1 + 2 + 2 + 1)/4. */
TEST(floor_of_a_thin_wall_is_its_loss_if_nothing_cancelled)
{
    trial *t = trial_finish(
        TRIAL(BLOB,
              .settings = SET("define.speed=0", "mesh.warp=x, y, z", "boundary.potential=5",
                              "boundary zmax.electric=thin-wall", "boundary zmax.conductance=0.3"),
              .options = {.without_datums = true, .without_guards = true}));
    double loss = t->problem.stuart * 0.3 * pow(4 * 5, 2) * 1.5;
    assert_close(t->run.ledger.energy_floor / (4 * DBL_EPSILON * loss), 1, 1e-9);
}
