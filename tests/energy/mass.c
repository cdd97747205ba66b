/* What ρ = ρ₀/det DM conserves. */
#include "oracle/diagnose/diagnose.h"
#include "support/plain.h"
#include "support/random.h"
#include "support/walls.h"

TEST_EACH(mass_matrix_does_not_change_as_the_mesh_moves, 1, 4)
{
    trial *t = TRIAL(BLOB, .order = _i);
    int count = space_size(&t->run, SPACE_U);
    const double *x = random_numbers(count), *first = plain_block_times(&t->run, BLOCK_Q_U, x);
    trial_finish(t);
    const char *text = "Q_u on the moved mesh, with ρ₀/det, equals Q_u at the start";
    claim(text, relative_distance(plain_block_times(&t->run, BLOCK_Q_U, x), first, count),
          ROUND_OFF);
    claim(text, relative_distance(library_block_times(&t->run, BLOCK_Q_U, x), first, count),
          ROUND_OFF);
}

TEST_EACH(control_without_the_jacobian_changes_mass_and_breaks_the_identity, 1, 4)
{
    variant wrong = mistake_named("constant-density");
    trial *t = TRIAL(BLOB, .order = _i, .options.scheme = &wrong);
    int count = space_size(&t->run, SPACE_U);
    const double *x = random_numbers(count), *first = library_block_times(&t->run, BLOCK_Q_U, x);
    trial_step(t);
    claim_at_least("control: change of Q_u with ρ = ρ₀",
                   relative_distance(library_block_times(&t->run, BLOCK_Q_U, x), first, count),
                   1e-3);
    claim_at_least("control: change of mass with ρ = ρ₀",
                   fabs(t->run.ledger.mass / t->first_mass - 1), 1e-3);
    claim_at_least("control: energy_residual with ρ = ρ₀", t->run.ledger.energy_residual, 1e-4);
}

typedef struct {
    double mass;
    vec3 momentum, moment;
} totals;

static void add_totals(const plain_point *at, void *context)
{
    totals *sum = context;
    double mass = at->weight * at->density;
    sum->mass += mass;
    sum->momentum =
        vec3_add_scaled(sum->momentum, mass, plain_evaluate(at, at->run->now->solution).u);
    sum->moment = vec3_add_scaled(sum->moment, mass, at->position);
}

static totals totals_of(const trial *t)
{
    totals sum = {0};
    plain_over_cells(&t->run, add_totals, &sum);
    return sum;
}

/* The second claim is Lemma 2.1 for ψ = x: d/dt ∫ρx = ∫ρu. */
TEST_EACH(free_body_keeps_its_momentum, 1, 4)
{
    trial *t =
        TRIAL(BLOB, .order = _i,
              .settings = SET("physics.magnetic_field=0, 0, 0", "physics.body_force=0, 0, 0"));
    totals first = totals_of(t);
    while (trial_step(t)) {
        totals now = totals_of(t);
        vec3 moment = vec3_add_scaled(first.moment, t->run.now->time, first.momentum);
        claim("change of momentum of a free body without a field",
              vec3_norm(vec3_sub(now.momentum, first.momentum)) / vec3_norm(first.momentum),
              ROUND_OFF);
        claim("its centre of mass moves with that momentum",
              vec3_norm(vec3_sub(now.moment, moment)) / vec3_norm(moment), ROUND_OFF);
    }
}

/* The image of the unit cube under (x + a y^m, y + b z^m, z + c x^m) has the Jacobian
 * 1 + abc m³ (xyz)^(m−1), of degree 3k for m = k+1, and so the volume 1 + abc. */
TEST_EACH(volume_and_mass_of_curved_cells_are_exact, 1, 4)
{
    trial *t = TRIAL(BLOB, .order = _i,
                     .settings = SET("material.density=1.7",
                                     text_of("mesh.warp=x + 0.2*y^%d, y + 0.15*z^%d, z + 0.1*x^%d",
                                             _i + 1, _i + 1, _i + 1)));
    claim("volume and mass of cells whose Jacobian has full degree",
          fabs(t->run.ledger.volume / 1.003 - 1) + fabs(t->run.ledger.mass / (1.7 * 1.003) - 1),
          ROUND_OFF);
}

static void add_wall_fluxes(const plain_point *at, void *context)
{
    double(*flux)[2] = context;
    plain_fields f = plain_evaluate(at, at->run->now->solution);
    flux[at->face][0] += at->weight * vec3_dot(f.u, at->normal);
    flux[at->face][1] += at->weight * vec3_dot(f.j, at->normal);
}

TEST_EACH(wall_fluxes_equal_those_of_plain_loops_and_add_up_to_zero, 1, 4)
{
    trial *t = trial_finish(TRIAL(BLOB, .order = _i, .settings = WALL_SETTINGS[WALLS_LOADED]));
    double(*flux)[2] = test_allocate((size_t)t->problem.grid.face_count, sizeof *flux);
    plain_over_walls(&t->run, add_wall_fluxes, flux);
    double total[2] = {0, 0}, size = largest(flux[0], 2 * t->problem.grid.face_count);
    for (int w = 0; w < t->problem.grid.wall_count; w++) {
        const mesh_group *wall = &t->problem.grid.wall[w];
        double out[2];
        monitor_wall_flux(&t->run.checks, t->run.now, w, &out[0], &out[1]);
        for (int i = 0; i < 2; i++) {
            total[i] += out[i];
            for (int face = 0; face < wall->count; face++)
                out[i] -= flux[wall->member[face]][i];
        }
        claim("flow and current through each wall equal those of plain loops",
              largest(out, 2) / size, ROUND_OFF);
    }
    claim("net flow and net current out of the domain", largest(total, 2) / size, ROUND_OFF);
}
