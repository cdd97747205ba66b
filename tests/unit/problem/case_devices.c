/* The keys for fixed meshes, real walls and two liquids. */
#include "mesh/gmsh/gmsh.h"
#include "oracle/export/export.h"
#include "problem/case_text.h"
#include "support/command.h"
#include "support/reading.h"
#include "support/trial.h"

/* Twelve lines: a channel of 0.3 × 0.2 × 0.4 m, whose lowest quarter is a region. */
#define CHANNEL                                                                                    \
    "[mesh]\nbox = 0 0 -0.1 0.3 0.2 0.3\ncells = 3 2 4\n[scheme]\nmotion = eulerian\ndt = "        \
    "0.1\nend = 0.3\n"                                                                             \
    "[region floor]\nwhere = z < 0\n[boundary]\nelectric = insulating\n#\n"
#define SOLID_FLOOR "[material floor]\nsolid = yes\n"
#define BAFFLE "[region baffle]\nwhere = abs(x - 0.15) < 0.05\n[material baffle]\nsolid = yes\n"

static const char PUMP[] = CHANNEL SOLID_FLOOR
    "[region top]\nwhere = z > 0.2\n[interface top unnamed]\ntension = 0.5\n"
    "[patch contact]\nwhere = (z >= 0.3)*(x < 0.1)\n[material]\ndensity = 6360\n"
    "[boundary ymin]\nelectric = electrode\ncurrent = -900*(1 + t)\n[boundary "
    "ymax]\nelectric = potential\n"
    "[boundary zmax]\nelectric = thin-wall\nconductance = 1400 + x\nflow = "
    "traction\ntension = 0.7\n"
    "[boundary contact]\nelectric = current-density\ncurrent_density = "
    "1e4*y\nflow = velocity\nvelocity = 0, 0, -0.01\n"
    "[boundary xmin xmax]\nflow = open\npressure = -6360*9.81*z\n[boundary xmax]\nflow_rate = "
    "1e-3\n[probe \"mid point\"]\nat = 0.15, 0.1, 0.1\n";

static const mesh_group *group_named(const mesh_group *group, int count, const char *name)
{
    for (int g = 0; g < count; g++)
        if (!strcmp(group[g].name, name))
            return &group[g];
    ck_abort_msg("no group %s", name);
    return NULL;
}

static const mesh_group *wall_named(const mhd_problem *problem, const char *name)
{
    return group_named(problem->grid.wall, problem->grid.wall_count, name);
}

static const wall_condition *condition_on(const mhd_problem *problem, const char *name)
{
    return &problem->conditions[problem->face_condition[wall_named(problem, name)->member[0]]];
}

static int faces_with_tension(const mhd_problem *problem, double tension)
{
    int count = 0;
    for (int face = 0; face < problem->grid.face_count; face++)
        count += problem->face_tension[face] == tension;
    return count;
}

static double value_at(const field *given, double time)
{
    failure why;
    double value;
    const vec3 x = {{1, 2, 3}};
    assert_ok(field_evaluate(given, 1, &x, &x, time, &value, &why));
    return value;
}

/* A brick has six cells, and two faces on each side. */
static void assert_is_the_pump(const mhd_problem *pump)
{
    const mesh *grid = &pump->grid;
    ck_assert_int_eq(group_named(grid->region, grid->region_count, "floor")->count, 36);
    ck_assert_int_eq(group_named(grid->region, grid->region_count, "unnamed")->count, 72);
    ck_assert(wall_named(pump, "contact")->count == 4 && wall_named(pump, "zmax")->count == 8);
    ck_assert(faces_with_tension(pump, 0.5) == 12 && faces_with_tension(pump, 0.7) == 8);
    ck_assert(pump->pressure_by_region && pump->part_count == 1 && pump->zone_count == 2);
    ck_assert(!pump->part_is_closed[0]);
    ck_assert(pump->electrode_count == 1 && condition_on(pump, "ymin")->electrode == 0);
    ck_assert(value_at(pump->electrodes->outflow, 1) == -1800);
    ck_assert(condition_on(pump, "xmax")->outlet == 0 && condition_on(pump, "xmin")->outlet == -1);
    ck_assert(value_at(pump->outlets->outflow, 0) == 1e-3);
    ck_assert(value_at(condition_on(pump, "zmax")->conductance, 0) == 1401);
    ck_assert(value_at(condition_on(pump, "contact")->current_density, 0) == 2e4);
    ck_assert(pump->probe_count == 1 && pump->probes->at.at[0] == 0.15);
    ck_assert_str_eq(pump->probes->name, "mid point");
    int open = 0;
    for (int m = 0; m < wall_named(pump, "xmin")->count; m++)
        open += problem_face_flow(pump, wall_named(pump, "xmin")->member[m]) == FLOW_OPEN;
    ck_assert(open == 12 && condition_on(pump, "xmin")->solid_faces == 4);
}

TEST(device_is_read_as_it_is_written)
{
    assert_is_the_pump(case_of(PUMP, NULL));
}

static void export_file(const char *name, status (*write)(FILE *, const void *, failure *),
                        const mhd_problem *problem)
{
    failure why;
    FILE *stream = fopen(scratch_path(name), "w");
    ck_assert_ptr_nonnull(stream);
    assert_ok(write ? write(stream, problem, &why) : mesh_write_gmsh(stream, &problem->grid, &why));
    fclose(stream);
}

TEST(exported_device_is_the_same_device)
{
    const mhd_problem *pump =
        case_of(text_of("%s[probe b]\nat = 0 0 0\n[boundary xmin]\nflow_rate = 1\n", PUMP),
                SET("probe b.at=", "boundary xmin.flow_rate="));
    export_file(EXPORT_MESH_NAME, NULL, pump);
    export_file("case.ini", problem_write_case, pump);
    export_file("sources.py", export_python, pump);
    export_file("sources.c", export_c, pump);
    assert_is_the_pump(case_of(read_text("case.ini"),
                               SET(text_of("mesh.file=%s", scratch_path(EXPORT_MESH_NAME)))));
    const char *python = read_text("sources.py");
    for (const char *const *words =
             SET("PRESSURE_BY_REGION = 1", "EULERIAN = 1", "\"solid\": True",
                 "\"electrode\": 0, \"current\": electrode_current_0", "def electrode_current_0(",
                 "def outlet_flow_rate_0(", "]], \"tension\": 0.5}", "[0.15, 0.1, 0.1]");
         *words; words++)
        assert_contains(python, *words);
    assert_outcome(shell("cc -Wall -Wextra -Werror -c sources.c && echo built"), 0, "built");
}

TEST(each_key_of_a_device_changes_the_hash)
{
    const char *const *settings =
        SET("scheme.motion=frozen", "scheme.pressure=continuous", "region top.where=z > 0.1",
            "region extra.where=x < 0.1", "patch contact.where=(z >= 0.3)*(x < 0.2)",
            "material floor.solid=no", "interface top unnamed.tension=0.6",
            "boundary zmax.tension=0.6", "boundary zmax.conductance=1", "boundary ymin.current=1",
            "boundary contact.current_density=1", "boundary contact.corners=rest",
            "boundary contact.corners=move", "boundary xmax.flow_rate=1",
            "boundary xmax.flow_rate=", "probe \"mid point\".at=0 0 0");
    const char *pump = text_of("%s[boundary zmin]\nflow = no-slip\n", PUMP);
    uint64_t plain = case_of(pump, NULL)->course_hash;
    for (; *settings; settings++)
        ck_assert_msg(case_of(pump, SET(*settings))->course_hash != plain, "%s", *settings);
    ck_assert(
        case_of(pump, SET("solver.engine=plain", "boundary contact.corners=normal"))->course_hash ==
        plain);
}

/* Stored checkpoints hold hashes, so a key that a release adds may change none at its default. */
TEST(key_at_its_default_leaves_the_hash)
{
    const case_key *keys[MAX_KEYS];
    uint64_t plain = case_of(SMALL_CASE, NULL)->hash;
    int tried = 0;
    for (int k = case_keys(keys) - 1; k >= 0; k--) {
        const char *value = keys[k]->otherwise ? keys[k]->otherwise : keys[k]->neutral;
        if (!value || keys[k]->needs || !strcmp(keys[k]->section, "interface"))
            continue;
        const char *setting = text_of("%s.%s=%s", keys[k]->section, keys[k]->name, value);
        ck_assert_msg(case_of(SMALL_CASE, SET(setting))->hash == plain, "%s", setting);
        tried++;
    }
    ck_assert_int_ge(tried, 15);
}

TEST_EACH(convection_raises_the_default_rule, 1, 4)
{
    ck_assert_int_eq(case_of(CHANNEL, SET(text_of("scheme.order=%d", _i)))->quadrature_degree,
                     3 * _i + 2);
}

TEST(steady_case_has_one_step_and_no_time)
{
    const mhd_problem *problem =
        case_of(CHANNEL, SET("scheme.steady=Yes", "scheme.dt=", "scheme.end="));
    ck_assert(problem->steady && problem->step_count == 1 && problem->dt == 0);
    ck_assert(!problem->pressure_by_region && !problem->face_tension);
}

TEST(walls_of_one_section_are_one_electrode)
{
    const char *text = CHANNEL "[boundary xmin xmax]\nelectric = electrode\ncurrent = 0\n";
    const mhd_problem *wired = case_of(text, NULL),
                      *apart = case_of(text, SET("boundary xmax.current=0"));
    ck_assert(wired->electrode_count == 1 && apart->electrode_count == 2 &&
              wired->hash != apart->hash);
    ck_assert_str_eq(wired->electrodes->name, "xmin, xmax");
    ck_assert_int_eq(case_of(CHANNEL, SET("boundary.current=0", "boundary xmin.electric=electrode",
                                          "boundary xmax.electric=electrode"))
                         ->electrode_count,
                     2);
}

TEST(solid_splits_the_fluid_into_parts)
{
    const mhd_problem *problem = case_of(CHANNEL BAFFLE "[boundary xmax]\nflow = open\n", NULL);
    int left = problem->grid.face[wall_named(problem, "xmin")->member[0]].cell[0];
    int right = problem->grid.face[wall_named(problem, "xmax")->member[0]].cell[0], solid = 0;
    ck_assert(problem->part_count == 2 && problem->zone_count == 4);
    ck_assert(problem->part_is_closed[problem->cell_part[left]] &&
              !problem->part_is_closed[problem->cell_part[right]]);
    for (int cell = 0; cell < problem->grid.cell_count; cell++)
        solid += problem->cell_zone[cell] < 0;
    ck_assert_int_eq(solid, 48);
}

TEST(region_within_another_has_its_surface_as_interface)
{
    ck_assert_int_eq(
        faces_with_tension(
            case_of(CHANNEL "[region all]\nwhere = z < 9\n[interface all floor]\ntension = 2\n",
                    NULL),
            2),
        12);
}

TEST(patch_on_a_plane_takes_all_of_it_whatever_the_rounding)
{
    const mhd_problem *problem =
        case_of(CHANNEL "[patch lid]\nwhere = z >= 0.9\n", SET("mesh.warp=x, y, (z + x)*3 - 3*x"));
    ck_assert(wall_named(problem, "lid")->count == 12 && problem->grid.wall_count == 6);
}

static const char *const FAULTS[][2] = {
    {"[scheme]\nsteady = yes", "a.ini:6: dt: a steady case has no dt or end"},
    {"[scheme]\nsteady = yes\nmotion = lagrangian",
     "a.ini:14: steady: a steady state needs a mesh that stays"},
    {"[solver]\nengine = fast\nmethod = band", "a.ini:14: engine: the fast engine cannot"},
    {"[region a]\nwhere = z > 1", "a.ini:14: where: the region \"a\" is empty"},
    {"[patch a]\nwhere = z > 1", "a.ini:14: where: the patch \"a\" is empty"},
    {"[patch a]\nwhere = z > 0.2\n[patch b]\nwhere = z > 0",
     "a.ini:16: where: it takes all faces of the patch \"a\""},
    {"[patch a]\nwhere = z > 0.2\n[boundary zmax]", "have all gone to a [patch]"},
    {"[patch xmin]\nwhere = z > 0", "already has a wall \"xmin\""},
    {"[region a]\nwhere = z - 0.1", "must be a condition"},
    {"[region a]\nwhere = z > t", "must be a condition"},
    {"[region a]", "a.ini:13: [region a] needs the key where"},
    {"[region a b]", "takes one name"},
    {"[probe a]", "a.ini:13: [probe a] needs the key at"},
    {"[probe a]\nat = 0, 0, x", "must be a constant"},
    {"[physics]\ntension = 1", "belongs in [interface] or [boundary]"},
    {SOLID_FLOOR "[scheme]\nmotion = lagrangian",
     "a.ini:14: solid: a solid needs a mesh that stays"},
    {"[material]\nsolid = yes", "a.ini:14: solid: every cell is solid"},
    {SOLID_FLOOR "[boundary zmin]\nflow = open", "a.ini:16: flow: it cannot hold on zmin"},
    {"[interface floor]", "two names"},
    {"[interface floor floor]", "do not touch"},
    {"[region a]\nwhere = z > 0.2\n[interface a floor]\ntension = 1",
     "a.ini:15: the regions \"a\" and \"floor\" do not touch"},
    {SOLID_FLOOR "[interface floor unnamed]\ntension = 1", "do not touch"},
    {"[region a]\nwhere = x > 0.1\n[interface a floor]\ntension = 1", "overlap in part"},
    {"[interface floor unnamed]\ntension = -1", "zero or positive"},
    {"[boundary xmin]\nelectric = thin-wall", "needs the key conductance"},
    {"[boundary xmin]\nelectric = electrode", "needs the key current"},
    {"[boundary xmin]\nelectric = current-density", "needs the key current_density"},
    {"[boundary xmin]\nelectric = thin-wall\nconductance = 0",
     "a.ini:15: conductance must be positive"},
    {"[boundary xmin]\nelectric = thin-wall\nconductance = z", "conductance must be positive"},
    {"[boundary xmin]\nelectric = electrode\ncurrent = y", "a.ini:15: current: it is a total"},
    {"[boundary xmin]\nelectric = electrode\ncurrent = 1\n[boundary ymin]\nelectric = potential",
     "a.ini:15: current: the electrode xmin touches the potential wall ymin"},
    {"[boundary xmin ymin]\nelectric = electrode\ncurrent = 1\n[boundary ymin]\ncurrent = -1",
     "touches the electrode"},
    {"[boundary xmin xmax]\nflow = open\nflow_rate = 1",
     "a.ini:15: flow_rate: the flow rate through xmin, xmax cannot be set"},
    {BAFFLE "[boundary xmin xmax]\nflow = open\n[boundary xmax]\nflow_rate = 1",
     "needs another open or traction wall"}};

TEST_EACH(bad_device_is_refused_with_its_line_and_cause, 0, LENGTH(FAULTS) - 1)
{
    assert_refused(text_of(CHANNEL "%s\n", FAULTS[_i][0]), NULL, FAULTS[_i][1]);
}

TEST(wall_keys_without_effect_are_refused)
{
    for (const char *const *key = SET("corners=rest", "conductance=1", "current=1",
                                      "current_density=1", "flow_rate=1", "tension=1");
         *key; key++)
        assert_refused(CHANNEL, SET(text_of("boundary xmin xmax.%s", *key)), "has no effect on");
}
