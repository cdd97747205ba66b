#include "command/progress.h"
#include "command/study.h"

#include <stdlib.h>
#include <string.h>

static const char *const LEVEL_OPTIONS[] = {"--cells", "--refine", "--steps"};

typedef struct {
    study_plan plan;
    case_study result;
    progress meter;
    char label[64];
} converging;

/* "8", or for a box "8x8x16". */
static bool read_level(study_plan *plan, const char **at)
{
    int *counts = plan->bricks[plan->level_count], found = 0;
    do {
        char *end;
        long value = strtol(*at + (found > 0), &end, 10);
        if (end == *at + (found > 0) || value < (plan->kind != STUDY_REFINE) || value > MAX_STEPS)
            return false;
        counts[found++] = (int)value;
        *at = end;
    } while (**at == 'x' && found < 3 && plan->kind == STUDY_CELLS);
    plan->level[plan->level_count++] = found == 1 ? counts[0] : 0;
    if (found == 1)
        counts[1] = counts[2] = counts[0];
    return found != 2;
}

static status read_levels(const arguments *given, study_plan *plan, failure *why)
{
    int asked = 0;
    for (int kind = 0; kind < LENGTH(LEVEL_OPTIONS); kind++)
        if (option_text(given, LEVEL_OPTIONS[kind]) && ++asked)
            plan->kind = (study_kind)kind;
    if (asked != 1)
        return REFUSE(why,
                      "converge needs one of --cells 4,8,16, --refine 0,1,2 and --steps 4,8,16: "
                      "space and time go apart");
    const char *name = LEVEL_OPTIONS[plan->kind], *text = option_text(given, name);
    bool valid = true;
    for (const char *at = text; valid && *(at += strspn(at, ", "));)
        valid = plan->level_count < MAX_LEVELS && read_level(plan, &at);
    for (int level = 1; valid && level < plan->level_count; level++) {
        const int *now = plan->bricks[level], *before = plan->bricks[level - 1];
        valid = now[0] >= before[0] && now[1] >= before[1] && now[2] >= before[2] &&
                memcmp(now, before, 3 * sizeof *now) != 0;
    }
    if (!valid || plan->level_count < 2)
        return REFUSE(why, "%s needs 2 to %d rising whole numbers, as in %s, not \"%s\"", name,
                      MAX_LEVELS, plan->kind == STUDY_REFINE ? "0,1,2" : "4,8,16", text);
    return MHDREF_OK;
}

static status show_progress(void *context, int level, const simulation *run, failure *why)
{
    (void)why;
    converging *job = context;
    if (run->now->step == 0) {
        snprintf(job->label, sizeof job->label, "level %d of %d", level + 1, job->plan.level_count);
        job->meter = progress_begin(job->label, 0, run->problem->step_count);
    }
    progress_update(&job->meter, run->now->step);
    if (run->now->step == run->problem->step_count)
        progress_end(&job->meter);
    return MHDREF_OK;
}

static status perform(const arguments *given, failure *why)
{
    converging *job;
    ALLOCATE(given->memory, job, 1, why);
    SCRATCH_FOLDER folder = {0};
    study_plan *plan = &job->plan;
    *plan = (study_plan){.path = given->operand[0],
                         .settings = given->setting,
                         .setting_count = given->setting_count,
                         .differences = option_text(given, "--differences"),
                         .observe = show_progress,
                         .context = job};
    TRY(read_levels(given, plan, why));
    TRY(command_read_expectations(given, &plan->expect, &plan->slack, why));
    TRY(command_simulation_options(given, &plan->options, why));
    TRY(command_claim_out(given, STUDY_FILES, &folder, why));
    status result = case_study_run(&job->result, plan, why);
    if (!job->result.judged.level_count)
        return result;
    case_study_print(stdout, &job->result);
    return command_conclude_study(given, &job->result.judged, &folder, case_study_write_json,
                                  &job->result, why);
}

static const option OPTIONS[] = {
    {"--cells", "4,8,16", "bricks along each side of a box; a level may also be 8x8x16", false},
    {"--refine", "0,1,2", "how often to split every cell of any mesh", false},
    {"--steps", "4,8,16", "how many steps lead to the case's end", false},
    EXPECT_OPTIONS("theory, or a rate such as u_h1=2"),
    {"--differences", NULL, "compare each level with the next, even if the case has [exact]", true},
    {"--out", "DIR", "write ladder.csv, ladder.json, ladder.tex and a figure to this folder",
     false},
    {0}};

const subcommand CONVERGE_COMMAND = {
    .name = "converge",
    .usage = "CASE --cells 4,8,16 | --refine 0,1,2 | --steps 4,8,16 [options]",
    .summary = "run a convergence study in space or in time",
    .description =
        "Runs a case at several resolutions, and prints its errors and the rates between them.\n"
        "Without [exact] each level is compared with the next. So is each of three or more levels\n"
        "in time, since that is free of the error in space.\n",
    .options = OPTIONS,
    .takes = TAKES_CASE | TAKES_OUT | TAKES_JSON,
    .least_operands = 1,
    .most_operands = 1,
    .perform = perform};
