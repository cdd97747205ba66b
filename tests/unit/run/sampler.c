/* The sampler tells where a point is from where it started. The box flies along x, by 0.9 in a
 * step, with a density that shows where each point came from. */
#include "run/sampler.h"
#include "support/brick.h"

TEST_EACH(sampler_follows_the_mesh_and_keeps_the_digits_of_a_point, 0, 1)
{
    failure why;
    sampler points;
    point_values at;
    trial *t = TRIAL(BRICK, SET(_i ? "scheme.motion=lagrangian" : "scheme.motion=frozen",
                                "boundary.flow=traction", "initial.velocity=3, 0, 0",
                                "material.density=2 + X", "scheme.end=0.6"));
    assert_ok(sampler_create(&points, test_memory(), &t->run, &why));
    do {
        vec3 start = {{0.61, 0.13, 0.97}}, now = start;
        now.at[0] += _i * 0.9 * t->run.now->step;
        for (int is_start = 0; is_start < 2; is_start++) {
            vec3 given = is_start ? start : now;
            assert_ok(sampler_read(&points, (given_point){given, .is_start = is_start}, &at, &why));
            assert_close(at.density, 2.11, ROUND_OFF);
            assert_close(vec3_norm(vec3_sub(at.start, start)) +
                             vec3_norm(vec3_sub(at.position, now)),
                         0, now.at[0] == start.at[0] ? 0 : ROUND_OFF);
            ck_assert(vec3_norm(vec3_sub(is_start ? at.start : at.position, given)) == 0);
            ck_assert(isnan(at.p) == !t->run.now->step && !isnan(at.u.at[0]));
        }
        now.at[0] -= 0.9;
        assert_fails(sampler_read(&points, (given_point){.at = now}, &at, &why), MHDREF_BAD_INPUT,
                     "outside the mesh");
        ck_assert(isnan(at.density));
    } while (trial_step(t));
}
