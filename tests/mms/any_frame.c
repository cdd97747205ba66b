/* A random case is refused however it is written down, or gives one physical answer: in other
 * units, turned, shifted, and with 100 bar and 1 kV added. */
#include "mms/random_case.h"
#include "oracle/rounding/rounding.h"
#include "support/command.h"
#include "support/random.h"
#include "support/walls.h"

#include <float.h>

enum { BATCH = 20 };
/* Of a field's size, beside what rounding can leave of it. A shift by some sizes makes the
 * coordinates' rounding that much larger. */
#define SAME 1e-9
#define SHIFT 10

static case_frame draw_frame(unsigned long seed)
{
    double u[10];
    for (int i = 0; i < LENGTH(u); i++) /* Weyl's sequences */
        u[i] = 2 * fmod((double)seed * sqrt((int[]){2, 3, 5, 7, 11, 13, 17, 19, 23, 29}[i]), 1) - 1;
    node_frame axes = {0};
    frame_fix(&axes, (vec3){{u[4], u[5], u[6]}}, 0);
    frame_fix(&axes, (vec3){{u[6], u[0], u[9]}}, 0);
    mat3 turn = {
        {axes.direction[0], axes.direction[1], vec3_cross(axes.direction[0], axes.direction[1])}};
    return (case_frame){pow(1e3, u[0]),
                        pow(1e3, u[1]),
                        pow(1e3, u[2]),
                        pow(1e3, u[3]),
                        turn,
                        vec3_scale((vec3){{u[7], u[8], u[9]}}, SHIFT),
                        1e7,
                        1e3};
}

static status run_in(trial *t, unsigned long seed, const case_frame *frame, field_survey *seen,
                     failure *why)
{
    const char *text = random_case(seed, frame);
    write_text(frame == &SI_FRAME ? "si.ini" : "other.ini", text); /* kept if the test fails */
    TRY(problem_parse(&t->problem, "drawn.ini", text, NULL, 0, why));
    TRY(simulation_create(&t->run, &t->problem, NULL, why));
    TRY(simulation_start(&t->run, why));
    while (t->run.now->step < t->problem.step_count) {
        TRY(simulation_step(&t->run, why));
        TRY(survey_step(seen, &t->run, why));
        ck_assert_msg(simulation_check(&t->run, why) == MHDREF_OK ||
                          t->run.ledger.jacobian_least <= 0,
                      "seed %lu: %s", seed, why->message);
        TRY(simulation_check(&t->run, why));
    }
    return MHDREF_OK;
}

static vec3 in_si(const case_frame *frame, vec3 v, double unit)
{
    return vec3_scale(mat3_apply_transposed(frame->turn, v), 1 / unit);
}

/* A point that rounding has moved has other values too. */
static double allowance(const field_scales *scales, int quantity)
{
    double moved = scales->floor[QUANTITY_X] / scales->size[QUANTITY_X];
    return (SAME + SHIFT * moved) * scales->size[quantity] + SHIFT * scales->floor[quantity];
}

static double level_in(const trial *t, int cell, const case_frame *frame)
{
    int part = t->problem.cell_part[cell];
    return part < 0 || t->problem.part_is_closed[part] ? 0 : frame->pressure;
}

/* A level P adds ∮P n to a wall's force. */
static double compare_forces(const trial *one, const trial *other, const case_frame *frame,
                             const field_scales *scales)
{
    const mesh *grid = &one->problem.grid;
    const wall_numbers *a = numbers_of_walls(one), *b = numbers_of_walls(other);
    face_rule on = one->run.checks.rule;
    double worst = 0, largest_force = 0;
    for (int w = 0; w < grid->wall_count; w++)
        largest_force = fmax(largest_force, vec3_norm(a[w].load.force));
    for (int w = 0; w < grid->wall_count; w++) {
        vec3 gap = vec3_sub(a[w].load.force, in_si(frame, b[w].load.force,
                                                   pascal_in(frame) * pow(frame->length, 2)));
        double allowed = SAME * largest_force;
        for (int m = 0; m < grid->wall[w].count; m++) {
            const mesh_face *face = &grid->face[grid->wall[w].member[m]];
            double level = level_in(one, face->cell[0], frame);
            face_rule_visit(&on, face, one->run.discrete.start, one->run.now->position);
            for (int q = 0; q < on.rule.count; q++) {
                gap = vec3_add_scaled(gap, level, on.area[q]);
                allowed += vec3_norm(on.area[q]) *
                           (allowance(scales, QUANTITY_P) +
                            SHIFT * level * scales->floor[QUANTITY_X] / scales->size[QUANTITY_X]);
            }
        }
        worst = worst_of(worst, vec3_norm(gap) / allowed);
    }
    return worst;
}

/* The worst difference over what is allowed. A level of p or φ costs only the rounding of the sum
 * that is put out. */
static double compare_fields(const trial *one, const trial *other, const case_frame *frame,
                             const field_scales *scales)
{
    double gap[QUANTITY_COUNT] = {0}, worst = 0;
    for (int cell = 0; cell < one->problem.grid.cell_count; cell++) {
        vec3 reference = random_reference_point(0.05);
        point_values a = trial_probe(one, cell, reference), b = trial_probe(other, cell, reference);
        double p0 = level_in(one, cell, frame);
        double phi0 = one->run.discrete.free_potential ? 0 : frame->potential;
        const double here[QUANTITY_COUNT] = {
            [QUANTITY_U] = vec3_norm(vec3_sub(a.u, in_si(frame, b.u, frame->length / frame->time))),
            [QUANTITY_J] =
                vec3_norm(vec3_sub(a.j, in_si(frame, b.j, frame->current / pow(frame->length, 2)))),
            [QUANTITY_P] = fabs(b.p / pascal_in(frame) - p0 - a.p) - 8 * DBL_EPSILON * p0,
            [QUANTITY_PHI] = fabs(b.phi / volt_in(frame) - phi0 - a.phi) - 8 * DBL_EPSILON * phi0};
        for (int q = QUANTITY_U; q <= QUANTITY_PHI; q++)
            gap[q] = worst_of(gap[q], here[q]);
    }
    for (int q = QUANTITY_U; q <= QUANTITY_PHI; q++) {
        note("  field %d differs by %.1e of its size, and its floor is %.1e", q,
             gap[q] / scales->size[q], scales->floor[q] / scales->size[q]);
        worst = worst_of(worst, gap[q] / allowance(scales, q));
    }
    return worst_of(worst, compare_forces(one, other, frame, scales));
}

/* Whether the case had an answer, and its flow stood far above its rounding. */
static bool try_seed(unsigned long seed)
{
    trial t[2] = {0};
    failure why[2] = {{""}, {""}};
    field_survey seen[2] = {0};
    case_frame frame = draw_frame(seed);
    status result = run_in(&t[0], seed, &SI_FRAME, &seen[0], &why[0]);
    note("seed %lu: %s", seed, result == MHDREF_OK ? "answered" : why[0].message);
    ck_assert_msg(run_in(&t[1], seed, &frame, &seen[1], &why[1]) == result,
                  "seed %lu: \"%s\" in SI units, but \"%s\"", seed, why[0].message, why[1].message);
    bool is_judged = false;
    if (result == MHDREF_OK) {
        field_scales scales = survey_scales(&seen[0], &t[0].problem);
        double gap = compare_fields(&t[0], &t[1], &frame, &scales);
        ck_assert_msg(gap <= 1, "seed %lu differs by %g times what is allowed", seed, gap);
        claim("a random case's change with its frame and levels, over what is allowed", gap, 1);
        is_judged = !scales.is_zero[QUANTITY_U] &&
                    SHIFT * scales.floor[QUANTITY_U] < 1e-3 * scales.size[QUANTITY_U];
    }
    for (int i = 0; i < 2; i++) {
        simulation_release(&t[i].run);
        problem_release(&t[i].problem);
    }
    return is_judged;
}

static void try_batch(int batch)
{
    int judged = 0;
    for (int i = 1; i <= BATCH; i++)
        judged += try_seed((unsigned long)(batch * BATCH + i));
    note("%d were judged", judged);
    claim_at_least("random cases that were answered and judged, of each 20", judged, 3);
}

TEST_EACH(random_case_has_one_answer_in_any_frame, 0, 1)
{
    try_batch(_i);
}

/* Its surface has only nine waves, so the search for the shortest runs out of directions. */
TEST(limit_on_the_step_is_the_same_in_any_frame_for_a_surface_of_few_nodes)
{
    try_seed(71);
}

LONG_TEST_EACH(each_of_2000_random_cases_has_one_answer, 0, 2000 / BATCH - 1)
{
    try_batch(_i);
}
