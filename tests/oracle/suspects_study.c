/* Seeded random changes of the scheme, on five small cases, and right codes as controls. The long
 * test writes the table of reports/suspects.csv. */
#include "oracle/diagnose/diagnose.h"
#include "oracle/samples/samples.h"
#include "support/command.h"
#include "support/trial.h"

#include <gsl/gsl_rng.h>

enum { CHANGES = 200, CONTROLS = 60, POINTS = 40 };

/* clang-format off */
static const struct {
    const char *path, *settings[5];
} CASES[] = {
    {"tests/data/cases/strata.ini", {NULL}},
    {"tests/data/cases/battery.ini", {NULL}},
    {"tests/data/cases/strata.ini", {"scheme.motion=frozen", "boundary zmax.flow=no-slip"}},
    {"tests/data/cases/strata.ini", {"scheme.order=2", "mesh.cells=1 1 2"}},
    {"tests/data/cases/strata.ini", {"scheme.motion=eulerian",
        "boundary ymin.electric=thin-wall", "boundary ymin.conductance=0.3"}}};

enum { EVERYWHERE, IN_ONE_PLACE, FIELD, WALL, TIME, OTHER, PAIR, GROUPS };
enum { RULE = GROUPS, SOLVER, DIGITS, ROWS };
static const char *const ROW_NAMES[ROWS] = {
    "a factor everywhere", "a factor in one place", "the magnetic field", "a wall's condition",
    "weights in time and mesh motion", "maps, materials and data", "two changes at once",
    "control: another quadrature rule", "control: a loose solver", "control: six digits"};
/* clang-format on */

typedef struct {
    gsl_rng *random;
    int which; /* of the cases */
    mhd_problem problem;
    simulation_options options;
    int degree;         /* of the other code's rule */
    const char *format; /* of its numbers */
    bool last_only, flow_and_current_only;
    change_set planted;
} experiment;

typedef struct {
    int runs, mismatches, named, first_right, all_right;
} tally;

static double uniform(const experiment *one, double low, double high)
{
    return low + (high - low) * gsl_rng_uniform_pos(one->random);
}

static int pick(const experiment *one, int count)
{
    return (int)gsl_rng_uniform_int(one->random, (unsigned long)count);
}

static void begin(experiment *one, int seed)
{
    *one = (experiment){gsl_rng_alloc(gsl_rng_mt19937), .format = "%.17g"};
    gsl_rng_set(one->random, (unsigned long)seed + 1);
    one->which = pick(one, LENGTH(CASES));
}

static void read_case(experiment *one)
{
    failure why;
    int count = 0;
    while (CASES[one->which].settings[count])
        count++;
    assert_ok(problem_read(&one->problem, CASES[one->which].path, CASES[one->which].settings, count,
                           &why));
    one->degree = one->problem.quadrature_degree;
}

static void end(experiment *one)
{
    gsl_rng_free(one->random);
    problem_release(&one->problem);
}

static int group_of(const scheme_change *change)
{
    const char *term = change_term(change);
    if (!term)
        return -1;
    if (!strcmp(term, "field"))
        return FIELD;
    if (form_of(change) == FACTOR)
        return change->region || change->wall ? IN_ONE_PLACE : EVERYWHERE;
    if (form_of(change) == OF_PROBLEM)
        return WALL;
    return form_of(change) == WEIGHTS ? TIME : OTHER;
}

/* Half of the factors lie within 0.1% to 30% of 1. The others lie between 0.1 and 10, or are a
 * wrong sign where that leaves the step solvable. */
static double draw_amount(const experiment *one, const scheme_change *change)
{
    double sign = pick(one, 2) ? 1 : -1;
    const char *term = change_term(change);
    if (form_of(change) >= WHOLE)
        return 1;
    if (form_of(change) == LAG)
        return pick(one, 2) ? 1 : 0.5;
    if (pick(one, 2) || form_of(change) > COMPONENT_FACTOR)
        return sign * pow(10, uniform(one, -3, -0.5));
    bool signed_term = strstr("lorentz induction force electrode field convection", term);
    return signed_term && !pick(one, 3) ? -2 : pow(10, sign * uniform(one, 0.15, 1)) - 1;
}

static void add_row(FILE *stream, const experiment *one, const simulation *run, int cell, vec3 at)
{
    failure why;
    point_values values;
    assert_ok(simulation_probe(run, cell, at, &values, &why));
    double row[3 + VALUE_COUNT] = {values.start.at[0], values.start.at[1], values.start.at[2]};
    memcpy(row + 3, values.value, sizeof values.value);
    fprintf(stream, "%d", run->now->step);
    for (int v = -3; v < VALUE_COUNT; v++)
        if (!one->flow_and_current_only || v < 0 || (v >= VALUE_U && v < VALUE_PHI)) {
            fputc(',', stream);
            fprintf(stream, one->format, row[3 + v]);
        }
    fputc('\n', stream);
}

/* Plays the other code. False if its run fails. */
static bool write_samples(const experiment *one, const change_set *changes)
{
    failure why;
    pool memory = {0};
    mhd_problem problem = one->problem;
    problem.quadrature_degree = one->degree;
    assert_ok(change_problem(&problem, &memory, changes, &why));
    variant scheme = changed_scheme(changes);
    simulation_options options = one->options;
    options.scheme = &scheme;
    simulation run = {0};
    bool going =
        !simulation_create(&run, &problem, &options, &why) && !simulation_start(&run, &why);
    FILE *stream = fopen(scratch_path("s.csv"), "w");
    fputs(one->flow_and_current_only ? "step,x0,y0,z0,ux,uy,uz,p,jx,jy,jz\n"
                                     : "step,x0,y0,z0,x,y,z,ux,uy,uz,p,jx,jy,jz,phi,rho\n",
          stream);
    for (int step = 1; going && step <= problem.step_count; step++) {
        going = !simulation_step(&run, &why);
        for (int i = 0; going && i < POINTS && (!one->last_only || step == problem.step_count); i++)
            add_row(stream, one, &run, i % problem.grid.cell_count,
                    (vec3){{0.1 + 0.005 * i, 0.3 - 0.004 * i, 0.15 + 0.03 * (i % 7)}});
    }
    fclose(stream);
    simulation_release(&run);
    pool_release(&memory);
    return going;
}

static outcome compare(const experiment *one, const char *option, const char *value)
{
    const char *words[24] = {"compare", project_path(CASES[one->which].path),
                             "s.csv",   "--json",
                             "v.json",  "--overwrite"};
    int count = 6;
    for (const char *const *setting = CASES[one->which].settings; *setting; setting++) {
        words[count++] = "--set";
        words[count++] = *setting;
    }
    words[count++] = option;
    words[count++] = value ? "--tolerance" : NULL;
    words[count] = value;
    outcome result = command_wait(command_start(words, NULL));
    ck_assert_msg(result.code <= 1, "%s", result.err);
    return result;
}

/* A change is drawn again unless its run gets through, and it moves some sampled field by ten times
 * the tolerance. Another rule moves them too, so it takes 1e-3 to show beside one. */
static void plant_change(experiment *one, int group)
{
    failure why;
    change_list list;
    assert_ok(list_changes(&list, test_memory(), &one->problem, &why));
    const char *least = one->degree == one->problem.quadrature_degree ? "1e-5" : "1e-3";
    for (int draw = 0, wanted = group; draw < 10000; draw++) {
        change_set alone = {1, {list.item[pick(one, list.likely)]}}, all = one->planted;
        wanted = group == PAIR && draw % 200 == 0 ? pick(one, PAIR) : wanted;
        if (group_of(alone.item) != wanted ||
            (all.count && !strcmp(change_term(all.item), change_term(alone.item))))
            continue;
        alone.item->amount = draw_amount(one, alone.item);
        all = changes_plus(all, alone.item, alone.item->amount);
        if (write_samples(one, &alone) && compare(one, "--no-diagnosis", least).code &&
            (all.count == 1 || write_samples(one, &all))) {
            one->planted = all;
            return;
        }
    }
    ck_abort_msg("no change of the group %s shows", ROW_NAMES[group]);
}

/* The term and the place, and a factor's distance from 1 to 1%. */
static bool is_planted(const experiment *one, const char *verdict, int index)
{
    const char *suspect = text_of("suspects.%d", index);
    bool right = false;
    for (int i = 0; json_at(verdict, suspect) && i < one->planted.count; i++) {
        const scheme_change *change = &one->planted.item[i];
        const mesh_group *place = change->region ? change->region : change->wall;
        const char *named = place ? text_of("\"%s\"", place->name) : "null";
        double factor = json_number_at(verdict, text_of("%s.factor", suspect));
        right |= !strcmp(json_text_at(verdict, text_of("%s.term", suspect)), change_term(change)) &&
                 !strncmp(json_at(verdict, text_of("%s.place", suspect)), named, strlen(named)) &&
                 (form_of(change) == FACTOR ? fabs((factor - 1) / change->amount - 1) <= 0.01
                                            : isnan(factor));
    }
    return right;
}

static const char *judge(const experiment *one, tally *row, const char **printed)
{
    outcome result = compare(one, NULL, NULL);
    const char *verdict = read_text("v.json");
    *printed = result.out;
    row->runs++;
    row->mismatches += result.code;
    row->named += json_at(verdict, "suspects.0") != NULL;
    return verdict;
}

static const char *suspects_in(const char *printed)
{
    const char *found = strstr(printed, "\nsuspect");
    return found ? found : strstr(printed, "diagnosis");
}

static void try_change(int seed, tally *rows)
{
    experiment one;
    begin(&one, seed);
    read_case(&one);
    int group = seed % (GROUPS + 1) < GROUPS ? seed % (GROUPS + 1) : PAIR, style = pick(&one, 6);
    one.format = style == 0 ? "%.6g" : one.format;
    one.last_only = style == 1;
    one.flow_and_current_only = style == 2;
    one.degree += style == 3 ? 2 : 0;
    for (int i = 0; i < (group == PAIR ? 2 : 1); i++)
        plant_change(&one, group);
    const char *printed, *verdict = judge(&one, &rows[group], &printed);
    bool all = !json_at(verdict, text_of("suspects.%d", one.planted.count));
    for (int i = 0; i < one.planted.count; i++)
        all &= is_planted(&one, verdict, i);
    rows[group].first_right += is_planted(&one, verdict, 0);
    rows[group].all_right += all;
    for (const scheme_change *c = one.planted.item;
         !all && c < one.planted.item + one.planted.count; c++)
        note("seed %d, case %d, style %d: %s (kind %d, %d) by %g in %s", seed, one.which, style,
             change_term(c), c->kind, c->option, c->amount,
             c->region ? c->region->name
             : c->wall ? c->wall->name
                       : "all");
    if (!all)
        note("%s", suspects_in(printed));
    end(&one);
}

static void try_control(int seed, tally *rows)
{
    experiment one;
    begin(&one, CHANGES + seed);
    int kind = RULE + seed % 3;
    if (kind ==
        SOLVER) /* only the fast engine can stop early, and it lacks the last case's terms */
        one.which = pick(&one, LENGTH(CASES) - 1);
    read_case(&one);
    one.degree += kind == RULE ? (const int[]){-2, -1, 1, 2, 3, 6}[pick(&one, 6)] : 0;
    one.options.tolerance = kind == SOLVER ? pow(10, uniform(&one, -5, -2)) : 0;
    one.format = kind == DIGITS ? "%.6g" : one.format;
    one.last_only = !pick(&one, 4);
    ck_assert(write_samples(&one, &one.planted));
    const char *printed;
    judge(&one, &rows[kind], &printed);
    if (strstr(printed, "this explains"))
        note("control %d, case %d, degree %d: %s", seed, one.which, one.degree,
             suspects_in(printed));
    end(&one);
}

TEST_EACH(first_suspect_of_a_random_change_is_right, 0, GROUPS - 1)
{
    tally rows[ROWS] = {0};
    try_change(_i, rows);
    ck_assert_int_eq(rows[_i].first_right, 1);
}

TEST_EACH(right_code_gets_no_suspect, 0, 2)
{
    tally rows[ROWS] = {0};
    try_control(_i, rows);
    ck_assert_int_eq(rows[RULE + _i].runs, 1);
    ck_assert_int_eq(rows[RULE + _i].named, 0);
}

LONG_TEST(study_of_suspects)
{
    tally rows[ROWS] = {0}, all = {0};
    for (int seed = 0; seed < CHANGES; seed++)
        try_change(seed, rows);
    for (int seed = 0; seed < CONTROLS; seed++)
        try_control(seed, rows);
    FILE *stream = fopen(text_of("%s/suspects.csv", build_directory()), "w");
    ck_assert_ptr_nonnull(stream);
    fputs("change,runs,mismatches,with a suspect,first suspect right,all suspects right\n", stream);
    int false_alarms = 0;
    for (int r = 0; r < ROWS; r++) {
        const tally *row = &rows[r];
        fprintf(stream, "\"%s\",%d,%d,%d,", ROW_NAMES[r], row->runs, row->mismatches, row->named);
        fputs(r < GROUPS ? text_of("%d,%d\n", row->first_right, row->all_right) : ",\n", stream);
        false_alarms += r < GROUPS ? 0 : row->named;
        all.first_right += row->first_right;
    }
    fclose(stream);
    claim_at_least("random changes whose first suspect is right, as a share",
                   (double)all.first_right / CHANGES, 0.95);
    claim("right codes that get a suspect", false_alarms, 0);
}
