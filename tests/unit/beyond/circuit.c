/* A thin wall has Ohm's law of a conductor at rest, so it may not move across a field. */
#include "support/brick.h"

#define THIN_WALL "boundary ymin.electric=thin-wall", "boundary ymin.conductance=0.1"
#define INDUCES "moves through the magnetic field"

/* On ymin, only B's y component gives u×B a part along the wall. */
TEST(thin_wall_may_slide_across_a_millionth_of_the_field)
{
    assert_limit(SET(THIN_WALL, "boundary.flow=velocity", "boundary.velocity=7, 0, 0",
                     "physics.magnetic_field=3, a, 4"),
                 5e-6, 1e-3, INDUCES);
}

TEST_EACH(thin_wall_moves_along_its_normal_only_if_the_mesh_does, 0, 3)
{
    const char *told = TOLD(BRICK,
                            SET(THIN_WALL, "physics.magnetic_field=0.3, 0, 0",
                                _i % 2 ? "scheme.motion=lagrangian" : "scheme.motion=frozen"),
                            _i / 2 ? SET("boundary.flow=traction")
                                   : SET("boundary.flow=velocity", "boundary.velocity=0, 0.1, 0"));
    ck_assert_msg(_i % 2 ? strstr(told, INDUCES) != NULL : !*told, "%s", told);
}

TEST(free_surface_may_carry_a_thin_wall_where_there_is_no_field)
{
    ck_assert_str_eq(
        TOLD(BRICK, SET(THIN_WALL, "scheme.motion=lagrangian", "boundary.flow=traction")), "");
}

TEST(conductance_must_stay_positive)
{
    assert_contains(TOLD(BRICK, SET(THIN_WALL, "boundary ymin.conductance=0.1 - t")),
                    "must be positive, and is -0.2");
}
