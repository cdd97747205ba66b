/* Case files as people type them, and as they mistype them. */
#include "support/command.h"
#include "support/reading.h"
#include "support/trial.h"

static const char CLEAN[] = "[define]\nh = 0.5\n[mesh]\nbox = 0 0 -1 1 2 1\ncells = 2 1 "
                            "2\n[scheme]\ndt = 0.001\nend = 0.003\ngrad_div = h\n"
                            "[physics]\nmagnetic_field = 0, -1, x^2\n[boundary xmin xmax]\nflow = "
                            "no-slip\n[boundary]\nflow = slip\n";

static const char *replaced(const char *text, const char *old, const char *new)
{
    const char *at = strstr(text, old);
    return at ? text_of("%.*s%s%s", (int)(at - text), text, new,
                        replaced(at + strlen(old), old, new))
              : text;
}

static const char *const SPELLINGS[][2] = {{"\n", "\r\n"},
                                           {"\n", "\r"},
                                           {"[define]", "\xEF\xBB\xBF[define]"},
                                           {" ", "\t"},
                                           {" ", "\xC2\xA0"},
                                           {"\n", " ; why\n"},
                                           {"\n", "# it's so\n\n"},
                                           {"\n", "\n    "},
                                           {" = ", "="},
                                           {" = ", ": "},
                                           {"^", "**"},
                                           {"0.001", "1d-3"},
                                           {"-1", "−1"},
                                           {"2 1 2", "2, 1, 2"},
                                           {"2 1 2", "2,1,2"},
                                           {"2 1 2", "2x1x2"},
                                           {"2 1 2", "[2 × 1 × 2]"},
                                           {"2 1 2", "\"2 1 2\""},
                                           {"0 0 -1 1 2 1", "0,0,-1 1,2,1"},
                                           {"0 0 -1 1 2 1", "0, 0, -2 * h, 1, 2, 1"},
                                           {"[mesh]", "[ MESH ]"},
                                           {"grad_div = h", "Grad-Div = H"},
                                           {"no-slip", "'No_Slip'"},
                                           {"no-slip", "“no slip”"},
                                           {"xmin xmax", "XMAX, \"xmin\""},
                                           {"0, -1, x^2", "(0, -1, X^2)"},
                                           {"0, -1, x^2", "0 -1 x^2"},
                                           {"0, -1, x^2", "\"0\", \"-1\", \"x^2\""},
                                           {", x^2", ",\n  # z\n  x^2"},
                                           {"end = 0.003", "end = 1\n[scheme]\nend = 0.003"}};

TEST_EACH(case_as_people_type_it_is_the_same_case, 0, LENGTH(SPELLINGS) - 1)
{
    const char *text = replaced(CLEAN, SPELLINGS[_i][0], SPELLINGS[_i][1]);
    ck_assert_str_ne(text, CLEAN);
    ck_assert(case_of(text, NULL)->hash == case_of(CLEAN, NULL)->hash);
}

TEST_EACH(case_in_utf_16_is_the_same_case, 0, 3)
{
    failure why;
    bool big = _i % 2, marked = _i / 2;
    char bytes[2 * sizeof CLEAN] = {big ? '\xFE' : '\xFF', big ? '\xFF' : '\xFE'};
    for (size_t i = 0; CLEAN[i]; i++)
        bytes[2 + 2 * i + big] = CLEAN[i];
    mhd_problem problem = {0};
    assert_ok(problem_read(&problem,
                           write_bytes("a.ini", bytes + 2 * !marked, sizeof bytes - 2 * !marked),
                           NULL, 0, &why));
    ck_assert(problem.hash == case_of(CLEAN, NULL)->hash);
    problem_release(&problem);
}

TEST(every_setting_that_matters_changes_the_hash)
{
    const char *const *settings =
        SET("define.h=0.6", "mesh.cells=2 2 2", "mesh.box=0 0 -1 1 2 2", "mesh.refine=1",
            "mesh.warp=x, y, 2*z", "scheme.order=2", "scheme.dt=0.0005", "scheme.end=0.004",
            "scheme.quadrature=6", "scheme.motion=frozen", "physics.reynolds=2", "physics.stuart=2",
            "physics.body_force=0, 0, 1", "material.viscosity=2", "initial.velocity=0, 0, 1",
            "initial.method=project", "boundary zmin.flow=traction", "boundary.potential=1",
            "boundary.electric=insulating");
    uint64_t clean = case_of(CLEAN, NULL)->hash;
    for (; *settings; settings++)
        ck_assert_msg(case_of(CLEAN, SET(*settings))->hash != clean, "%s", *settings);
    ck_assert(
        case_of(CLEAN, SET("solver.method=band", "solver.reuse=no", "output.every=2"))->hash ==
        clean);
}

TEST_EACH(defaults_are_those_of_the_manual, 1, 4)
{
    static const int DEGREES[] = {0, 5, 7, 10, 13};
    const mhd_problem *problem =
        case_of(SMALL_CASE, _i > 1 ? SET(text_of("scheme.order=%d", _i)) : NULL);
    ck_assert(problem->order == _i && problem->quadrature_degree == DEGREES[_i] &&
              problem->grid.degree == _i + 1);
    ck_assert(problem->grad_div == 0.25 && problem->reynolds == 1 && problem->stuart == 1 &&
              problem_mesh_moves(problem) && !problem->project_start);
    ck_assert(problem->method == METHOD_AUTO && problem->reuse && problem->output_every == -1 &&
              !problem->exact);
    ck_assert(problem->conditions->flow == FLOW_NO_SLIP &&
              problem->conditions->electric == ELECTRIC_POTENTIAL);
}

/* 0.3/0.1 and 0.7/0.1 fall just short of 3 and 7. */
TEST(rounding_never_drops_the_last_step)
{
    for (int steps = 1; steps < 60; steps++)
        ck_assert_int_eq(
            case_of(SMALL_CASE, SET(text_of("scheme.end=%d.%d", steps / 10, steps % 10)))
                ->step_count,
            steps);
    ck_assert_int_eq(case_of(SMALL_CASE, SET("scheme.dt=0.333333333", "scheme.end=1"))->step_count,
                     3);
}

static flow_kind flow_on(const mhd_problem *problem, int wall)
{
    return problem->conditions[problem->face_condition[problem->grid.wall[wall].member[0]]].flow;
}

TEST(named_sections_override_the_unnamed_one_and_later_ones_earlier)
{
    const mhd_problem *problem =
        case_of(CLEAN, SET("boundary xmax ymin.flow=traction", "boundary.flow=velocity",
                           "boundary.velocity=0, 0, 0", "boundary ymin.flow=slip",
                           "boundary ymin.electric=insulating"));
    const flow_kind expected[] = {FLOW_NO_SLIP, FLOW_TRACTION, FLOW_SLIP, FLOW_VELOCITY};
    for (int wall = 0; wall < LENGTH(expected); wall++)
        ck_assert_int_eq(flow_on(problem, wall), expected[wall]);
}

TEST(key_without_effect_is_refused_unless_its_wall_was_given_another_kind_later)
{
#define LID SMALL_CASE "[boundary zmax]\nvelocity = 1, 0, 0\n"
    assert_refused(LID, NULL,
                   "a.ini:8: velocity: it has no effect on zmax: it needs flow = velocity");
    assert_refused(LID "flow = slip\n", NULL, "no effect");
    assert_refused(LID, SET("boundary zmax.electric=insulating"), "no effect");
    assert_refused(LID, SET("boundary.flow=slip"), "no effect");
    ck_assert_int_eq(flow_on(case_of(LID "flow = velocity\n", SET("boundary zmax.flow=slip")), 5),
                     FLOW_SLIP);
    ck_assert_int_eq(flow_on(case_of(LID "flow = velocity\n", SET("boundary zmax.flow=")), 5),
                     FLOW_NO_SLIP);
    ck_assert_int_eq(
        flow_on(case_of(LID "flow = velocity\n[boundary zmin zmax]\nflow = slip\n", NULL), 5),
        FLOW_SLIP);
}

static const char *const FAULTS[][2] = {
    {"[mseh]", "a.ini:7: unknown section \"mseh\"; did you mean \"mesh\"?"},
    {"[qqqqqqqq]", "here there are define, mesh"},
    {"ordr = 2", "a.ini:7: unknown key \"ordr\"; did you mean \"order\"?"},
    {"density = 2", "it belongs in [material]"},
    {"dt = 0.2", "a.ini:7: dt is repeated"},
    {"order", "no key = value"},
    {"order =", "a.ini:7: order: the value is missing"},
    {"[physics", "closing ]"},
    {"[physics] stuart = 2", "its own line"},
    {"[scheme fast]", "takes no names"},
    {"[boundary \"xmin]", "closing quote"},
    {"order = 5", "from 1 to the limit of 4"},
    {"order = 1.5", "whole number"},
    {"quadrature = 1", "from 2 to"},
    {"grad_div = -1", "zero or positive"},
    {"grad_div = 0,25", "decimal comma"},
    {"grad_div = x", "must be a constant"},
    {"motion = frozn", "did you mean frozen?"},
    {"[physics]\nreynolds = 0", "must be positive"},
    {"[physics]\nbody_force = 0, 1", "three formulas"},
    {"[physics]\nbody_force = 0, 0, -9,81", "decimal comma"},
    {"[physics]\nbody_force = 1 + x", "three formulas"},
    {"[physics]\nbody_force = sin(x, 0, 0", "closing parenthesis"},
    {"[physics]\nbody_force = 0,\n\n  0, q", "a.ini:10: body_force: unknown name"},
    {"[mesh]\nbox = 0 0 0 1,5 1", "decimal comma"},
    {"[mesh]\nbox = 0 0 0 1 1", "six numbers"},
    {"[mesh]\nbox = 0 0 0 1 -1 1", "a.ini:8: box: the box needs"},
    {"[mesh]\ncells = 4", "three counts"},
    {"[mesh]\ncells = 1 0 1", "from 1 to"},
    {"[mesh]\ncells = 1e5 1e5 1e5", "past the limit"},
    {"[mesh]\nrefine = 8", "past the limit"},
    {"[mesh]\nfile = a.msh", "either a box"},
    {"[mesh]\nwarp = 1/x, y, z", "a.ini:8: warp is not finite"},
    {"[scheme]\nend = 0.35", "whole number of steps"},
    {"[scheme]\nend = 1e30", "past the limit"},
    {"[boundary top]", "a.ini:7: the mesh has no wall \"top\"; it has \"xmin\", \"xmax\""},
    {"[material oil]", "no region \"oil\"; it has none"},
    {"[boundary]\nflow = open", "needs motion = frozen"},
    {"[boundary]\nflow = velocity", "needs the key velocity"},
    {"[define]\nx = 1", "built in"},
    {"[define]\n2a = 1", "starts with no digit"},
    {"[define]\na = 1\na = 2", "defined twice"},
    {"[define]\na = b\nb = 2", "used before it is defined"},
    {"[define]\nspeed = 1\nb = sped", "did you mean \"speed\"?"}};

TEST_EACH(bad_case_is_refused_with_its_line_and_cause, 0, LENGTH(FAULTS) - 1)
{
    assert_refused(text_of(SMALL_CASE "%s\n", FAULTS[_i][0]), NULL, FAULTS[_i][1]);
}

TEST(incomplete_cases_and_bad_settings_are_refused)
{
    assert_refused("# nothing\n", NULL, "is empty");
    assert_refused("dt = 1\n", NULL, "before any [section]");
    assert_refused(SMALL_CASE, SET("scheme.dt="), "dt is missing");
    assert_refused(SMALL_CASE, SET("mesh.cells="), "needs the key cells");
    assert_refused(SMALL_CASE, SET("mesh.box="), "needs box and cells, or file");
    assert_refused(SMALL_CASE, SET("mesh.file=absent\\a.msh"), "absent/a.msh");
    assert_refused(SMALL_CASE, SET("order=2"), "--set order=2: a setting is section.key=value");
    assert_refused(SMALL_CASE, SET("scheme.order=x"), "--set scheme.order=x: ");
    assert_refused(CLEAN, SET("define.hh=2"), "neither defines nor uses");
    assert_refused(repeated("#", 4000001), NULL, "past the limit");
    assert_refused(repeated("[mesh]\n", 50001), NULL, "more sections than the limit");
    assert_refused(text_of("[define]\n%s", repeated("a=1\n", 50001)), NULL,
                   "more keys than the limit");
    assert_refused(text_of("[boundary %s]", repeated("a ", 10001)), NULL, "than the limit");
}

TEST(material_that_is_not_positive_is_refused)
{
    failure why;
    assert_refused(SMALL_CASE "[material]\nviscosity = z - 0.5\n", NULL,
                   "a.ini:8: viscosity must be positive");
    assert_fails(
        TRIAL_STATUS(write_text("a.ini", SMALL_CASE
                                "[material]\nviscosity = z - 0.1\n[boundary]\nflow = traction\n")),
        MHDREF_BAD_INPUT, "a.ini:8: viscosity must be positive");
    assert_refused(SMALL_CASE,
                   SET(text_of("mesh.file=%s", project_path("tests/data/meshes/sector-41.msh")),
                       "material Upper.density=0.9 - z"),
                   "Upper.density=0.9 - z: density must be positive");
}
