/* The sizes and shapes that `mhdref info` gives, on boxes whose cells have closed forms. */
#include "fem/mesh_quality.h"
#include "support/brick.h"

static mesh_quality quality_of(const char *const *settings)
{
    failure why;
    mesh_quality quality;
    assert_ok(mesh_measure(&trial_read((trial_plan){BRICK, .settings = settings})->problem.grid,
                           &quality, &why));
    return quality;
}

/* A cell is a path along three edges of its brick, b being the middle one. Its circumradius is half
 * the brick's diagonal. */
static double shape(double a, double b, double c)
{
    double twice_area = a * b + b * c + c * hypot(a, b) + a * hypot(b, c);
    return 3 * (a * b * c / twice_area) / (sqrt(a * a + b * b + c * c) / 2);
}

TEST(straight_cells_have_the_edges_angles_and_shapes_of_their_brick)
{
    mesh_quality found = quality_of(NULL);
    double x = brick.x / 2, y = brick.y / 2, z = brick.z / 2;
    double shapes[] = {shape(y, x, z), shape(x, y, z), shape(x, z, y)};
    const double gaps[] = {found.volume - brick.volume,
                           found.shortest_edge - z,
                           found.longest_edge - sqrt(x * x + y * y + z * z),
                           found.least_angle / 180 * M_PI - atan(z / x),
                           found.greatest_angle / 90 - 1,
                           found.mean_shape - (shapes[0] + shapes[1] + shapes[2]) / 3,
                           found.worst_shape - fmin(shapes[0], fmin(shapes[1], shapes[2])),
                           found.jacobian_ratio - 1,
                           found.curved_count};
    claim("the quality of straight cells", largest(gaps, LENGTH(gaps)), ROUND_OFF);
}

/* The Jacobian 1 + X runs from 0.7 to 1 in the cells at xmin. */
TEST_EACH(curved_cells_have_their_volume_and_the_ratio_of_their_jacobians, 1, 3)
{
    mesh_quality found =
        quality_of(SET("mesh.warp=x, y, z*(1 + X)", text_of("scheme.order=%d", _i)));
    assert_close(found.volume, brick.volume, 1e-14);
    assert_close(found.jacobian_ratio, 0.7, ROUND_OFF);
    ck_assert_int_eq(found.curved_count, 48);
}

/* The middle of an edge along x is off its chord by a·0.15². The edges at a corner are between 0.2
 * and 0.44 long. */
TEST(cell_is_curved_from_a_billionth_of_its_size)
{
    const char *warp = "mesh.warp=1e3*x, 1e3*(y + a*X^2), 1e3*z";
    ck_assert_int_eq(quality_of(SET(with_a(0.19e-9 / 0.0225), warp)).curved_count, 0);
    ck_assert_int_eq(quality_of(SET(with_a(0.45e-9 / 0.0225), warp)).curved_count, 48);
}
