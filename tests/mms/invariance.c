/* Results do not depend on the numbering, the axes, the units or the observer's speed. */
#include "support/random.h"
#include "support/walls.h"

/* Two runs round differently, and p comes from differences of u. */
#define SAME 1e-10

#define FRAME "tests/data/cases/frame.ini"

TEST_EACH(results_do_not_depend_on_the_numbering, 0, LAST_WALLS_AND_ORDER)
{
    trial *shuffled = trial_finish(walls_trial(_i, NULL));
    trial *sorted =
        trial_finish(TRIAL(BLOB, .order = shuffled->problem.order,
                           .settings = WALL_SETTINGS[walls_of(_i)], .unshuffled = true));
    claim("change under renumbering, at the default quadrature", trial_difference(sorted, shuffled),
          SAME);
}

typedef struct {
    mat3 turn;
    double length, time, mass, drift;
} frame;

static void claim_same_in(const char *text, int order, frame other, const char *const *common,
                          const char *const *settings)
{
    trial *plain = trial_finish(TRIAL(FRAME, .order = order, .settings = common));
    trial *moved = trial_finish(TRIAL(FRAME, .order = order, .settings = common, .more = settings));
    double speed = other.length / other.time;
    field_gap gap = {{0}, {0}};
    for (int cell = 0; cell < plain->problem.grid.cell_count; cell++) {
        point_values a = trial_probe(plain, cell, random_reference_point(0.05));
        point_values b = trial_at(moved, vec3_scale(mat3_apply(other.turn, a.start), other.length));
        a.position.at[0] += other.drift * plain->run.now->time;
        a.u.at[0] += other.drift;
        a.position = vec3_scale(mat3_apply(other.turn, a.position), other.length);
        a.u = vec3_scale(mat3_apply(other.turn, a.u), speed);
        a.j = vec3_scale(mat3_apply(other.turn, a.j), speed * other.mass / other.time);
        a.p *= other.mass * speed * speed;
        a.phi *= speed * other.length;
        a.density *= other.mass;
        gap_add(&gap, &a, &b);
    }
    claim(text, gap_worst(&gap), SAME);
}

static const mat3 IDENTITY = {{{{1, 0, 0}}, {{0, 1, 0}}, {{0, 0, 1}}}};

/* Index 0 is k = 1 on the plain engine. */
TEST_EACH(results_turn_with_the_axes, 0, 4)
{
    double c = cos(0.7), s = sin(0.7), C = cos(0.4), S = sin(0.4);
    mat3 turn = {{{{c, -s * C, s * S}}, {{s, c * C, -c * S}}, {{0, S, C}}}};
    claim_same_in("change under a rotation, with tilted slip walls", _i, (frame){turn, 1, 1, 1, 0},
                  SET("boundary zmin xmin.flow=slip", _i ? NULL : PLAIN),
                  SET("define.a=0.7", "define.b=0.4"));
}

TEST_EACH(results_scale_with_the_units, 1, 4)
{
    claim_same_in("change under a change of units", _i, (frame){IDENTITY, 1e-3, 40, 7e3, 0},
                  SET("boundary zmin.flow=no-slip", "boundary xmin.flow=slip"),
                  SET("define.L=1e-3", "define.tau=40", "define.M=7e3"));
}

TEST_EACH(results_without_a_field_follow_a_galilean_shift, 1, 4)
{
    claim_same_in("change under a Galilean shift, without a field", _i,
                  (frame){IDENTITY, 1, 1, 1, 3}, SET("define.B=0"), SET("define.V=3"));
}
