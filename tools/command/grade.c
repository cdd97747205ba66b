#include "oracle/grade/grade.h"
#include "base/number.h"
#include "base/text.h"
#include "command/duct.h"
#include "command/progress.h"
#include "command/study.h"

#include <ctype.h>
#include <string.h>

/* Those from --hartmann on describe the duct. */
static const option OPTIONS[] = {
    {"--level", "H",
     "the cell size or time step of the files that follow; once for each resolution", true},
    EXPECT_OPTIONS("a rate such as u_l2=2"),
    {"--tolerance", "T", "exit 1 if a relative error of the finest level is larger", false},
    {"--quadrature", "DEGREE",
     "the degree of the rule that points and weights come from, where a curved wall hides it",
     false},
    {"--out", "DIR", "write ladder.csv, ladder.json, ladder.tex and a figure to this folder",
     false},
    {"--reference", "DIR",
     "hold the files against this result of `mhdref reference`; the case may then be left out",
     false},
    {"--hartmann", "HA", "in place of a case, the square duct of `mhdref duct`", false},
    {"--conductance", "C", "of its walls across the field: 0 insulates (default), inf conducts",
     false},
    {"--thickness", "T", "of those walls, if they are solids (default: 0, thin walls)", false},
    {"--half-width", "A", "of the section (default: 1)", false},
    {"--centre", "X,Y,Z", "a point of the duct's axis (default: 0,0,0)", false},
    {"--flow-axis", "AXIS", "x, y, z, -x, -y or -z (default: z)", false},
    {"--field-axis", "AXIS", "likewise (default: y)", false},
    {"--mean-velocity", "U", "the flow rate over the section's area", false},
    {"--pressure-gradient", "G", "or else the drop of pressure per length, with --viscosity",
     false},
    {"--viscosity", "MU", "the dynamic one; p needs it", false},
    {"--conductivity", "SIGMA", "of the fluid", false},
    {"--field", "B", "J and phi need two of these last three", false},
    {"--density", "RHO", "only if the files hold p/rho, as those of OpenFOAM do", false},
    {0}};

/* Whether the first operand is a case, and no level's file. */
static bool has_case(const arguments *given)
{
    const argument *item = given->item;
    while (item->name && strcmp(item->name, "--level") != 0)
        item++;
    return !option_text(given, "--reference") || !item->name;
}

/* `problem` is null for the duct. */
static status read_levels(const arguments *given, const mhd_problem *problem, grading *job,
                          failure *why)
{
    sample_options options = {
        .any_time = true, .gradients = true, .columns = given->columns, .host = command_listener()};
    sample_set *samples = NULL;
    for (const argument *item = given->item; item < given->item + given->count; item++) {
        double size;
        if (item->name && !strcmp(item->name, "--level")) {
            TRY(parse_number("--level", item->value, &size, why));
            TRY(grade_add_level(job, size, &samples, why));
        }
        if (item->name || (problem && has_case(given) && item->value == given->operand[0]))
            continue;
        if (!samples)
            return REFUSE(why, "%s needs --level H before it, with its cell size%s", item->value,
                          problem ? "" : "; --hartmann takes no case");
        TRY(samples_read(samples, item->value, problem, &options, why));
    }
    if (!samples)
        return REFUSE(why, "grade needs samples: --level H FILE...");
    return grade_sort(job, !problem, why);
}

static status read_positive(const arguments *given, const char *name, double *value, failure *why)
{
    TRY(option_number(given, name, value, why));
    if (option_text(given, name) && !(*value > 0))
        return REFUSE(why, "%s needs a positive number, not %g", name, *value);
    return MHDREF_OK;
}

static status read_axis(const arguments *given, const char *name, vec3 *direction, failure *why)
{
    const char *text = option_text(given, name);
    if (!text)
        return MHDREF_OK;
    const char *letter = text + (*text == '-' || *text == '+');
    int axis = tolower((unsigned char)*letter) - 'x';
    if (axis < 0 || axis > 2 || letter[1])
        return REFUSE(why, "%s needs x, y, z, -x, -y or -z, not \"%s\"", name,
                      text_show(text).text);
    *direction = (vec3){{0}};
    direction->at[axis] = *text == '-' ? -1 : 1;
    return MHDREF_OK;
}

static status read_centre(const arguments *given, vec3 *centre, failure *why)
{
    const char *text = option_text(given, "--centre"), *at = text, *end;
    for (int c = 0; text && c < 3; c++, at = end) {
        at += strspn(at, "(, ");
        centre->at[c] = number_read(at, &end);
        if (end == at || !isfinite(centre->at[c]) || (c == 2 && end[strspn(end, ") ")]))
            return REFUSE(why, "--centre needs three numbers, as in 0,0.05,0.05, not \"%s\"",
                          text_show(text).text);
    }
    return MHDREF_OK;
}

static status grade_duct(const arguments *given, grading *job, failure *why)
{
    real_duct units = {{0, 0, 0}, 1, {{0}}, {{0, 0, 1}}, {{0, 1, 0}}, NAN, NAN, NAN, NAN, NAN, NAN};
    listener host = command_listener();
    if (given->setting_count)
        return REFUSE(why, "--set changes a case, and --hartmann takes none");
    if (option_text(given, "--reference"))
        return REFUSE(why, "--reference and --hartmann exclude each other");
    TRY(read_positive(given, "--half-width", &units.half_width, why));
    TRY(read_positive(given, "--mean-velocity", &units.mean_velocity, why));
    TRY(read_positive(given, "--pressure-gradient", &units.pressure_gradient, why));
    TRY(read_positive(given, "--viscosity", &units.viscosity, why));
    TRY(read_positive(given, "--conductivity", &units.conductivity, why));
    TRY(read_positive(given, "--field", &units.field, why));
    TRY(read_positive(given, "--density", &units.density, why));
    TRY(read_axis(given, "--flow-axis", &units.along, why));
    TRY(read_axis(given, "--field-axis", &units.across, why));
    TRY(read_centre(given, &units.centre, why));
    TRY(command_read_duct(given, units.half_width, &units.flow, why));
    TRY(read_levels(given, NULL, job, why));
    return grade_against_duct(job, units, &host, why);
}

static status grade_case(const arguments *given, grading *job, failure *why)
{
    __attribute__((cleanup(problem_release))) mhd_problem problem = {0};
    bool of_the_duct = false;
    for (const option *one = OPTIONS; one->name; one++)
        if ((of_the_duct |= !strcmp(one->name, "--hartmann")) && option_text(given, one->name))
            return REFUSE(why, "%s describes the duct, and needs --hartmann HA", one->name);
    progress meter = progress_begin("a run for the reference", 0, 0);
    __attribute__((cleanup(reference_runs_release))) reference_runs stored = {0};
    const char *folder = option_text(given, "--reference");
    grade_plan plan = {folder ? &stored : NULL, .after_step = progress_show, .context = &meter};
    TRY(command_simulation_options(given, &plan.options, why));
    if (has_case(given))
        TRY(command_read_case(given, &problem, why));
    else if (given->setting_count)
        return REFUSE(why, "--set changes a case, and none is given");
    if (folder)
        TRY(reference_runs_open(&stored, folder, has_case(given) ? &problem : NULL, why));
    if (!has_case(given)) { /* the files count the posed case's steps */
        const char *step = pool_format(given->memory, "scheme.dt=%.17g",
                                       ldexp(stored.problem->dt, stored.halvings));
        TRY(problem_vary(&problem, stored.problem, &step, !stored.problem->steady, why));
    }
    TRY(read_levels(given, &problem, job, why));
    TRY(grade_against_case(job, &problem, &plan, why));
    progress_end(&meter);
    return MHDREF_OK;
}

static status perform(const arguments *given, failure *why)
{
    __attribute__((cleanup(grade_release))) grading job = {0};
    SCRATCH_FOLDER folder = {0};
    const char *expect;
    double degree = 0;
    listener host = command_listener();
    grade_begin(&job);
    TRY(command_read_expectations(given, &expect, &job.judged.slack, why));
    if (expect)
        TRY(study_expect(&job.judged, expect, why));
    TRY(read_positive(given, "--tolerance", &job.tolerance, why));
    TRY(read_positive(given, "--quadrature", &degree, why));
    job.degree = (int)fmin(degree, 99);
    TRY(command_claim_out(given, STUDY_FILES, &folder, why));
    TRY(option_text(given, "--hartmann") ? grade_duct(given, &job, why)
                                         : grade_case(given, &job, why));
    TRY(grade_judge(&job, why));
    grade_print(stdout, &job, &host);
    return command_conclude_study(given, &job.judged, &folder, grade_write_json, &job, why);
}

const subcommand GRADE_COMMAND = {
    .name = "grade",
    .usage =
        "CASE | --reference DIR | --hartmann HA  --level H FILE... --level H FILE... [options]",
    .summary = "give the errors and rates of a code of any method",
    .description =
        "Measures samples at several resolutions against [exact], without it against our own\n"
        "solution, or against the closed-form duct. The files are those of `compare`; a code on a\n"
        "fixed mesh gives x,y,z. With the points of a quadrature rule and their `weight` the "
        "errors\n"
        "are L² norms, and with dux_dx … duz_dz also H¹ norms. Each level is graded at its last "
        "time.\n",
    .options = OPTIONS,
    .takes = TAKES_CASE | TAKES_TABLE | TAKES_OUT | TAKES_JSON,
    .least_operands = 1,
    .most_operands = ANY_NUMBER,
    .perform = perform};
