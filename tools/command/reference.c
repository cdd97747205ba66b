#include "oracle/reference/reference.h"
#include "base/text.h"
#include "command/command.h"
#include "command/progress.h"

#include <string.h>

static bool after_step(void *meter, int step, int last)
{
    progress_show(meter, step, last);
    if (step == last)
        progress_end(meter);
    return command_is_interrupted();
}

static status read_request(const arguments *given, reference_request *asked, failure *why)
{
    const char **wanted;
    ALLOCATE(given->memory, wanted, given->count, why);
    *asked = (reference_request){DEFAULT_ACCURACY, DEFAULT_MINUTES, wanted, .wanted_count = 0};
    for (const argument *item = given->item; item < given->item + given->count; item++)
        if (item->name && !strcmp(item->name, "--for"))
            wanted[asked->wanted_count++] = item->value;
    TRY(option_number(given, "--accuracy", &asked->accuracy, why));
    TRY(option_number(given, "--minutes", &asked->minutes, why));
    return command_simulation_options(given, &asked->options, why);
}

static status perform(const arguments *given, failure *why)
{
    SCRATCH_FOLDER folder = {0};
    __attribute__((cleanup(problem_release))) mhd_problem problem = REFERENCE_CASE;
    __attribute__((cleanup(reference_release)))
    reference job = {.given = &problem, .folder = &folder};
    progress meter = progress_begin(NULL, 0, 0);
    const char *path;
    TRY(read_request(given, &job.asked, why));
    job.asked.after_step = after_step;
    job.asked.context = &meter;
    TRY(command_results_path(given, "-reference", &path, why));
    TRY(command_read_case(given, &problem, why));
    TRY(command_claim(given, path, REFERENCE_FILES, &folder, why));
    command_catch_signals();
    status result = reference_compute(&job, why);
    progress_end(&meter);
    if (!job.bar)
        return result;
    reference_write_text(stdout, &job, why);
    fputs("all values are in ", stdout);
    printable_write(stdout, folder.path);
    puts("/" VALUES_NAME);
    failure also;
    status written = command_write_json(given, reference_write_json, &job, result ? &also : why);
    return result ? result : written;
}

static const option OPTIONS[] = {
    {"--accuracy", "SHARE", "relative to each value; for p and phi, to their range (default: 1e-4)",
     false},
    {"--for", "NAME.QUANTITY",
     "what must reach it, such as zmax.flow or total.kinetic (default: each wall's flow, current, "
     "pressure and potential, and each probe's fields)",
     true},
    {"--minutes", "M", "how long it may take (default: 10)", false},
    {"--out", "DIR", "the folder for the results (default: results/NAME-reference)", false},
    {"--resume", NULL, "go on from the folder's levels, or start if the folder is new", true},
    {0}};

const subcommand REFERENCE_COMMAND = {
    .name = "reference",
    .usage = "CASE [options]",
    .summary = "give a problem's flows, currents and pressures with error bars",
    .description =
        "Solves the problem that a case poses, with a mesh, an order and a step of its own "
        "choice,\n"
        "until the error bars meet the accuracy. It writes values.csv, and leaves its last run in\n"
        "the folder. Out of time or memory it exits 1, with the best values and their bars.\n",
    .options = OPTIONS,
    .takes = TAKES_CASE | TAKES_OUT | TAKES_JSON,
    .least_operands = 1,
    .most_operands = 1,
    .perform = perform};
