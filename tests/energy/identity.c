/* Theorem 3.3 and the ledger, with every term taken by plain loops on the current mesh. */
#include "support/plain.h"
#include "support/random.h"
#include "support/walls.h"

static double dot(const double *a, const double *b, int count)
{
    double sum = 0;
    for (int i = 0; i < count; i++)
        sum += a[i] * b[i];
    return sum;
}

/* The power of driven walls is the momentum residual tested with u. Where the equation holds, or u
 * is zero, it adds nothing; the nodes of other walls are left out so that a fault there shows. */
static double power_of_driven_walls(const trial *t, const plain_step *seen)
{
    const spaces *space = &t->run.discrete.space;
    bool *counted = test_allocate((size_t)space->node_count, sizeof(bool));
    double power = 0;
    for (int face = 0; face < t->problem.grid.face_count; face++) {
        int condition = t->problem.face_condition[face];
        if (condition < 0 || t->problem.conditions[condition].flow != FLOW_VELOCITY)
            continue;
        const mesh_face *sides = &t->problem.grid.face[face];
        for (int i = 0; i < lattice_size(space->order + 1); i++) {
            int node = spaces_cell_node(space, sides->cell[0], i);
            if (lattice_node_at(space->order + 1, i).count[sides->side[0]] == 0 && !counted[node]) {
                counted[node] = true;
                power += dot(seen->residual + 3 * node, seen->level[0] + 3 * node, 3);
            }
        }
    }
    return power;
}

static void assert_identity(const trial *t, const plain_step *seen)
{
    const ledger *plain = &seen->ledger, *kept = &t->run.ledger;
    double supplied = plain->supplied + power_of_driven_walls(t, seen), dt = t->problem.dt;
    double now = t->run.now->step == 1 ? plain->kinetic : plain->energy;
    const double term[] = {now / dt,         -seen->energy_before / dt,
                           plain->numerical, plain->viscous,
                           plain->ohmic,     -plain->power,
                           -supplied};
    double sum = 0, size = 0;
    for (int i = 0; i < LENGTH(term); i++) {
        sum += term[i];
        size += fabs(term[i]);
    }
    claim("the BDF2 energy identity, with every term from plain loops", sum / size, ROUND_OFF);
    const double gaps[] = {kept->kinetic / plain->kinetic - 1,
                           kept->energy / plain->energy - 1,
                           kept->viscous / plain->viscous - 1,
                           kept->ohmic / plain->ohmic - 1,
                           (kept->numerical - plain->numerical) / size,
                           (kept->power - plain->power) / size,
                           (kept->supplied - supplied) / size,
                           kept->mass / plain->mass - 1,
                           kept->volume / plain->volume - 1,
                           kept->div_u / plain->div_u - 1};
    claim("each column of the ledger equals that of plain loops", largest(gaps, LENGTH(gaps)),
          ROUND_OFF);
}

static void assert_identity_at_every_step(trial *t)
{
    plain_step seen = {0};
    while (plain_advance(t, &seen))
        assert_identity(t, &seen);
    ck_assert_int_eq(t->run.now->step, 3);
}

TEST_EACH(energy_identity_holds_with_every_kind_of_wall, 0, LAST_WALLS_AND_ORDER)
{
    assert_identity_at_every_step(walls_trial(_i, NULL));
}

TEST_EACH(energy_identity_holds_on_the_plain_engine, 0, WALLS_COUNT)
{
    assert_identity_at_every_step(walls_trial(_i, SET(PLAIN)));
}

LONG_TEST_EACH(energy_identity_holds_in_closed_boxes_at_high_order, LAST_WALLS_AND_ORDER + 1,
               LAST_LONG_WALLS_AND_ORDER)
{
    assert_identity_at_every_step(walls_trial(_i, NULL));
}

/* Long steps get slow flows, so that the mesh moves as far as with the usual step. */
static const char *const *with_step(double dt, int steps)
{
    const char **settings = test_allocate(6, sizeof(char *));
    settings[0] = text_of("scheme.dt=%.17g", dt);
    settings[1] = text_of("scheme.end=%.17g", steps * dt);
    settings[2] = text_of("define.speed=%.17g", fmin(1, 0.02 / dt));
    settings[3] = "physics.magnetic_field=0.4 + 0.3*y, 0.9, -0.6 + 0.2*x";
    settings[4] = "physics.body_force=0, 0, 0";
    return settings;
}

static const double STEPS[] = {1e-6, 1e-3, 1, 1e2};

TEST_EACH(energy_identity_holds_for_any_time_step, 1, 4)
{
    for (int i = 0; i < LENGTH(STEPS); i++)
        assert_identity_at_every_step(TRIAL(BLOB, .order = _i, .settings = with_step(STEPS[i], 3),
                                            .more = SET("boundary zmin.flow=no-slip")));
}

TEST_EACH(energy_never_grows_without_forcing, 0, 2 * WALLS_PASSIVE_COUNT + 1)
{
    int order = _i < 2 * WALLS_PASSIVE_COUNT ? 1 + _i % 2 : 3 + _i % 2;
    for (int i = 0; i < LENGTH(STEPS); i++) {
        trial *t =
            TRIAL(BLOB, .order = order, .settings = WALL_SETTINGS[_i / 2 % WALLS_PASSIVE_COUNT],
                  .more = with_step(STEPS[i], 6));
        double before = t->run.ledger.kinetic;
        while (trial_step(t)) {
            const ledger *now = &t->run.ledger;
            double after = t->run.now->step == 1 ? now->kinetic : now->energy;
            double growth = (after + STEPS[i] * (now->viscous + now->ohmic)) / before - 1;
            claim("growth of energy plus dissipation without forcing, dt from 1e-6 to 1e2",
                  worst_of(growth, 0), ROUND_OFF);
            before = now->energy;
        }
    }
}

/* The energy falls by three orders in each step, down to underflow. p and φ are free. */
TEST_EACH(flow_that_decays_to_nothing_raises_no_alarm, 0, 1)
{
    trial *t =
        trial_finish(TRIAL("cases/stirred-layers.ini",
                           .settings = SET("scheme.quadrature=", "scheme.motion=frozen",
                                           "scheme.dt=100", "scheme.end=1e4", "physics.body_force=",
                                           _i ? "physics.reynolds=0.1" : "physics.reynolds=1")));
    ck_assert(t->run.ledger.energy < 1e-250);
}

/* α(σ⁻¹J, J) = α(u×B, J) = −α(J×B, u): what the Lorentz force takes, the current dissipates. */
TEST_EACH(coupling_terms_cancel, 1, 4)
{
    trial *t = trial_finish(TRIAL(BLOB, .order = _i));
    const double *u = t->run.now->solution, *j = u + t->run.discrete.space.start[SPACE_J];
    double work = t->problem.stuart *
                  dot(u, library_block_times(&t->run, BLOCK_K, j), space_size(&t->run, SPACE_U));
    claim("the Lorentz force's work is minus the Ohmic loss", work / t->run.ledger.ohmic + 1,
          ROUND_OFF);
}

/* Lemma 3.2, with the scheme's own coefficients and mass matrix. */
TEST(bdf2_coefficients_satisfy_the_algebraic_identity)
{
    trial *t = TRIAL(BLOB);
    int count = space_size(&t->run, SPACE_U);
    const double *level[3] = {random_numbers(count), random_numbers(count), random_numbers(count)};
    double gram[3][3];
    for (int i = 0; i < 9; i++)
        gram[i / 3][i % 3] =
            dot(level[i / 3], library_block_times(&t->run, BLOCK_Q_U, level[i % 3]), count);
    static const double SQUARES[][4] = {
        {1, 0, 0, 1}, {0, 1, 0, -1}, {2, -1, 0, 1}, {0, 2, -1, -1}, {1, -2, 1, 1}};
    double right = 0;
    for (int s = 0; s < LENGTH(SQUARES); s++)
        for (int i = 0; i < 9; i++)
            right += SQUARES[s][3] * SQUARES[s][i / 3] * SQUARES[s][i % 3] * gram[i / 3][i % 3];
    claim("the algebraic identity of BDF2",
          4 * dot(gram[0], PAPER_SCHEME.later.derivative, 3) / right - 1, ROUND_OFF);
}

TEST_EACH(fluid_at_rest_stays_there_and_raises_no_alarm, 0, 2 * WALLS_COUNT - 1)
{
    trial *t = trial_finish(walls_trial(_i, SET("define.speed=0", "physics.body_force=0, 0, 0")));
    ck_assert(largest(t->run.now->solution, t->run.discrete.space.size) == 0);
    ck_assert(t->run.ledger.energy_residual == 0 && t->run.ledger.charge_residual == 0);
}

/* Here u and J are round-off, and p = −ρgz + constant lies in the space. */
TEST_EACH(hydrostatic_balance_raises_no_alarm, 1, 2)
{
    trial *t = trial_finish(
        TRIAL(BLOB, .order = _i, .settings = WALL_SETTINGS[WALLS_SLIP],
              .more = SET("mesh.warp=x, y, z", "define.speed=0", "physics.body_force=0, 0, -9.8",
                          "material.density=if(z > 0.5, 1.5, 4)")));
    for (int cell = 0; cell < t->problem.grid.cell_count; cell++) {
        point_values at = trial_probe(t, cell, random_reference_point(0.01));
        double depth = 0.5 - at.position.at[2], mean = 9.8 * (4 - 1.5) / 8;
        claim("layers at rest have the hydrostatic pressure, and stay at rest",
              (fabs(at.p - (9.8 * (depth > 0 ? 4 : 1.5) * depth - mean)) + vec3_norm(at.u)) / 9.8,
              ROUND_OFF);
    }
}

TEST_EACH(control_with_a_wrong_lorentz_force_breaks_the_identity, 1, 4)
{
    variant wrong = PAPER_SCHEME;
    wrong.factor[0] = (term_factor){"lorentz", .factor = 1.01};
    trial *t = trial_finish(TRIAL(BLOB, .order = _i, .options.scheme = &wrong));
    claim_at_least("control: energy_residual with a Lorentz force 1% too strong",
                   t->run.ledger.energy_residual, 1e-5);
}
