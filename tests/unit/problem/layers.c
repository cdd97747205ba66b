/* planes_x and `cells = auto`. */
#include "problem/layers/layers.h"
#include "support/allocation.h"
#include "support/command.h"
#include "support/walls.h"

#define DUCT "cases/thin-walled-duct.ini"
#define CHANNEL "reports/known/channel.ini"

static const mhd_problem *read_case(const char *path, const char *const *settings)
{
    return &trial_read((trial_plan){path, settings, .unshuffled = true})->problem;
}

static bool has_plane(const mhd_problem *problem, int axis, double at)
{
    for (int i = 0; i <= problem->planes.bricks[axis]; i++)
        if (problem->planes.at[axis][i] == at)
            return true;
    return false;
}

TEST(listed_planes_take_the_place_of_a_count)
{
    static const char *const SAME[] = {"-1 -0.5 0.25 1", "-0.5, 0.25", "[-1, -1/2, 1 - 0.75, 1]",
                                       "-1\n -0.5\t0.25", "\"-0.5, 0.25, 1,\""};
    uint64_t hash = 0;
    for (int i = 0; i < LENGTH(SAME); i++) {
        const mhd_problem *problem =
            read_case(DUCT, SET("mesh.cells=7 2 1", text_of("mesh.planes_x=%s", SAME[i])));
        ck_assert_int_eq(problem->grid.cell_count, 6 * 3 * 2);
        ck_assert(has_plane(problem, 0, -0.5) && has_plane(problem, 0, 0.25));
        ck_assert(!i || problem->hash == hash);
        hash = problem->hash;
    }
    ck_assert(read_case(DUCT, SET("mesh.cells=7 2 1", "mesh.planes_x=-0.5 0.3"))->hash != hash);
    ck_assert_int_eq(read_case(DUCT, SET("mesh.planes_x=0"))->planes.bricks[0], 2);
}

TEST(planes_that_make_no_grid_are_refused)
{
    static const char *const FAULTS[][2] = {{"0 -0.5", "out of order"},
                                            {"0 0", "out of order"},
                                            {"0 2", "2 is outside the box"},
                                            {"-1 0,5 1", "decimal comma"},
                                            {"0, x", "item 2 must be a finite constant"},
                                            {"1/0", "item 1 must be a finite constant"}};
    for (int i = 0; i < LENGTH(FAULTS); i++)
        assert_outcome(
            MHDREF("info", project_path(DUCT), "--set", text_of("mesh.planes_y=%s", FAULTS[i][0])),
            2, FAULTS[i][1]);
    assert_outcome(MHDREF("info", project_path("cases/pipe.ini"), "--set", "mesh.planes_y=0"), 2,
                   "either a box");
    assert_outcome(
        MHDREF("converge", project_path(DUCT), "--set", "mesh.planes_y=0", "--cells", "2,4"), 2,
        "--cells cannot refine planes");
}

/* Hartmann's layer is 1/Ha thick, and the side layer 1/√Ha. */
TEST_EACH(automatic_bricks_reach_into_the_layers, 0, 2)
{
    double hartmann = (double[]){50, 1000, 15000}[_i];
    const box_planes *planes = &read_case(DUCT, SET(text_of("define.Ha=%g", hartmann)))->planes;
    claim("the first brick over Hartmann's layer", (planes->at[1][1] + 1) * hartmann, 3);
    claim("the first brick over the side layer", (planes->at[0][1] + 1) * sqrt(hartmann), 1);
    ck_assert(planes->bricks[2] == 1 && planes->bricks[0] * planes->bricks[1] <= 200);
}

TEST(automatic_bricks_do_not_depend_on_the_units)
{
    const char *path = "reports/known/lead-lithium-duct.ini";
    const box_planes *metres = &read_case(path, NULL)->planes;
    const box_planes *millimetres =
        &read_case(path, SET("mesh.box=0 0 0 60 40 50", "material.density=9800e-9",
                             "material.conductivity=7.6e5/1e9", "material.viscosity=1.9e-6"))
             ->planes;
    for (int axis = 0; axis < 3; axis++) {
        ck_assert_int_eq(metres->bricks[axis], millimetres->bricks[axis]);
        for (int i = 0; i <= metres->bricks[axis]; i++)
            assert_close(millimetres->at[axis][i], 1000 * metres->at[axis][i], 1e-10);
    }
}

TEST(automatic_bricks_keep_the_edges_of_regions_and_patches)
{
    const mhd_problem *problem =
        read_case(DUCT, SET("define.Ha=1", "region core.where=max(abs(x - 0.1), abs(y)) < 1/3",
                            "patch spot.where=(y >= 1)*(abs(x + 0.7) < 1e-4)*(z > 0.123)"));
    static const double EDGES[][2] = {
        {0, 0.1 - 1.0 / 3}, {1, 1.0 / 3}, {0, -0.7001}, {0, -0.6999}, {2, 0.123}};
    for (int i = 0; i < LENGTH(EDGES); i++) {
        double nearest = INFINITY;
        int axis = (int)EDGES[i][0];
        for (int p = 0; p <= problem->planes.bricks[axis]; p++)
            nearest = fmin(nearest, fabs(problem->planes.at[axis][p] - EDGES[i][1]));
        claim("a region's edge from the nearest plane", nearest, ROUND_OFF);
    }
    assert_outcome(MHDREF("info", project_path(DUCT), "--set", "region rod.where=x^2 + y^2 < 0.5"),
                   2, "its edge passes through cells");
}

/* Settings for the channel, whose flow is along x and whose field along y, and the axes along which
 * its solution then varies. */
static const struct {
    const char *setting[3], *varies;
} SYMMETRIES[] = {{{NULL}, "y"},
                  {{"boundary xmin xmax.pressure=1 - x"}, "y"},
                  {{"boundary zmax.electric=electrode", "boundary zmax.current=0"}, "y"},
                  {{"boundary zmax.potential=1"}, "y"},
                  {{"boundary zmax.flow=no-slip"}, "yz"},
                  {{"boundary zmin zmax.electric=insulating"}, "yz"},
                  {{"boundary zmax.potential=y"}, "yz"},
                  {{"boundary zmax.potential=1", "boundary ymax.electric=potential"}, "yz"},
                  {{"physics.magnetic_field=0, 1, 1"}, "yz"},
                  {{"boundary xmin.pressure=y"}, "xy"},
                  {{"physics.magnetic_field=0, 1 + x, 0"}, "xy"},
                  {{"physics.body_force=0, 0, y"}, "xyz"},
                  {{"boundary xmin xmax.electric=potential", "boundary zmax.potential=1"}, "xyz"}};

/* Where we claim that nothing varies, the solver must agree on a mesh that could show otherwise. */
TEST_EACH(one_brick_serves_only_where_the_solution_is_invariant, 0, LENGTH(SYMMETRIES) - 1)
{
    const char *const *settings = SYMMETRIES[_i].setting;
    trial *t = trial_finish(TRIAL(CHANNEL, settings, SET("define.Ha=2", "mesh.cells=2 3 2"),
                                  .order = 4, .unshuffled = true));
    for (int axis = 0; axis < 3; axis += 2) {
        bool is_invariant = is_invariant_along(&t->problem, axis);
        ck_assert_int_eq(is_invariant, !strchr(SYMMETRIES[_i].varies, 'x' + axis));
        vec3 one = {{0.4, 0.55, 0.4}}, other = one;
        other.at[axis] = 0.9;
        point_values a = trial_at(t, one), b = trial_at(t, other);
        if (is_invariant)
            claim("the change of u and J along an invariant axis",
                  vec3_norm(vec3_sub(a.u, b.u)) / vec3_norm(a.u) +
                      vec3_norm(vec3_sub(a.j, b.j)) / vec3_norm(a.j),
                  2e-3);
    }
}

static singular_edge all_edges(const char *path, const char *const *settings, int *count)
{
    failure why;
    singular_edge *edges, any = {0};
    assert_ok(find_singular_edges(read_case(path, settings), test_memory(), &edges, count, &why));
    for (int i = 0; i < *count; i++) {
        any.velocity_jumps |= edges[i].velocity_jumps;
        any.potential_jumps |= edges[i].potential_jumps;
    }
    return any;
}

TEST(edges_are_singular_where_data_jump_or_conditions_change)
{
    int count;
    ck_assert(all_edges("cases/cavity.ini", NULL, &count).velocity_jumps);
    all_edges("cases/cavity.ini", SET("boundary ymax.velocity=x*(1 - x), 0, 0"), &count);
    ck_assert_int_eq(count, 0);
    all_edges(DUCT, NULL, &count);
    ck_assert_int_eq(count, 0);
    all_edges("cases/cylinder.ini", NULL, &count);
    ck_assert_int_eq(count, 0);
    singular_edge strip = all_edges("reports/known/strip-electrode.ini", NULL, &count);
    ck_assert(count > 0 && !strip.potential_jumps && !strip.velocity_jumps);
    ck_assert(all_edges(CHANNEL,
                        SET("boundary ymax.electric=potential", "boundary ymax.potential=1"),
                        &count)
                  .potential_jumps);
}

/* Hartmann's layer is 1/500 thick, and 8 bricks are 1/4 each. */
TEST(run_tells_of_cells_that_are_far_thicker_than_a_layer)
{
    const char *path = project_path(DUCT);
    assert_outcome(MHDREF("run", path, "--set", "mesh.cells=8 8 1", "--set", "scheme.order=1"), 0,
                   "are 125 times as thick as the layer there, which is 0.002");
    ck_assert_str_eq(MHDREF("info", path).err, "");
    ck_assert_str_eq(MHDREF("info", path, "--set", "mesh.cells=8 8 1", "--set", "define.Ha=44").err,
                     "");
    assert_outcome(MHDREF("info", path, "--set", "mesh.cells=8 8 1", "--set", "define.Ha=52"), 0,
                   "13 times");
}

/* The start's layer follows dt, but differences in time must be on one mesh. */
TEST(study_in_time_keeps_the_automatic_mesh)
{
    assert_outcome(MHDREF("converge", project_path(CHANNEL), "--set=mesh.cells=auto",
                          "--set=define.Ha=1", "--set=scheme.steady=no", "--set=scheme.dt=0.002",
                          "--set=scheme.end=0.008", "--steps", "4,16,64", "--json", "study.json"),
                   0, "");
    const char *json = read_text("study.json");
    ck_assert(json_number_at(json, "levels.0.cells") == json_number_at(json, "levels.2.cells"));
}

static status read_with_layers(void *context, failure *why)
{
    (void)context;
    __attribute__((cleanup(problem_release))) mhd_problem problem = {0};
    return problem_read(&problem, "reports/known/strip-electrode.ini",
                        SET("mesh.cells=auto", "scheme.order=1"), 2, why);
}

TEST(each_allocation_of_an_automatic_mesh_can_fail)
{
    ck_assert_int_gt(fail_each_allocation(read_with_layers, NULL), 100);
}

TEST(automatic_bricks_have_no_spurious_pressure_at_the_lowest_order)
{
    const char *thin = "region film.where=(x > 0.37)*(x < 0.3705)";
    assert_outcome(MHDREF("info", project_path("cases/cavity.ini"), "--set=scheme.order=1",
                          "--set=define.Re=1", "--set=boundary ymax.velocity=0, 0, 0", "--set",
                          thin),
                   0, "in layers");
}
