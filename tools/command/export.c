#include "oracle/export/export.h"
#include "base/text.h"
#include "command/command.h"
#include "command/progress.h"

typedef struct {
    mhd_problem problem;
    simulation run;
    results_folder folder;
} export_job;

static status read_request(const arguments *given, export_request *request, failure *why)
{
    double points = 1;
    TRY(option_number(given, "--points", &points, why));
    if (points < 1 || points > MOST_EXPORT_POINTS || points != floor(points))
        return REFUSE(why, "--points needs a whole number from 1 to %d", MOST_EXPORT_POINTS);
    request->point_count = option_text(given, "--points") ? (int)points : 0;
    request->complete = option_text(given, "--complete");
    request->blocks = option_text(given, "--blocks");
    request->no_answers = option_text(given, "--no-answers");
    if (request->complete && request->point_count)
        return REFUSE(why, "--complete chooses the points: leave out --points");
    return MHDREF_OK;
}

static status export_all(const arguments *given, export_job *job, failure *why)
{
    static const char *const RESULTS[] = {"samples.csv", "history.csv", "points.csv", NULL};
    if (!option_text(given, "--out"))
        return REFUSE(why, "export needs --out DIR");
    simulation_options options;
    TRY(command_simulation_options(given, &options, why));
    TRY(command_read_case(given, &job->problem, why));
    progress meter;
    export_request request = {.after_step = progress_show, .context = &meter};
    int points;
    TRY(read_request(given, &request, why));
    options.without_datums = request.blocks;
    TRY(export_count_points(&job->problem, &request, &points, why));
    TRY(command_claim_out(given, RESULTS, &job->folder, why));
    TRY(simulation_create(&job->run, &job->problem, &options, why));
    describe_run(&job->run);
    meter = progress_begin(NULL, 0, job->problem.step_count);
    TRY(export_run(&job->run, &request, &job->folder, why));
    progress_end(&meter);
    printf("exported  with %d points to ", points);
    printable_write(stdout, job->folder.path);
    putchar('\n');
    return MHDREF_OK;
}

static status perform(const arguments *given, failure *why)
{
    export_job job = {0};
    status result = export_all(given, &job, why);
    folder_release(&job.folder);
    simulation_release(&job.run);
    problem_release(&job.problem);
    return result;
}

static const option OPTIONS[] = {
    {"--points", "N", "how many points to sample (default: one in each cell, but 100 to 1000)",
     false},
    {"--complete", NULL,
     "sample every step at points that determine the solution, so that compare can test each "
     "equation",
     true},
    {"--blocks", NULL, "also write the blocks, the system of step 1, and what each unknown means",
     true},
    {"--no-answers", NULL, "do not run the case: leave out samples.csv and history.csv", true},
    {0}};

const subcommand EXPORT_COMMAND = {
    .name = "export",
    .usage = "CASE --out DIR [options]",
    .summary = "write all that another code needs to run a case, and the answers",
    .description =
        "Writes mesh.msh, case.ini, the formulas as sources.c and sources.py, the points to\n"
        "sample in points.csv, and our samples.csv and history.csv.\n",
    .options = OPTIONS,
    .takes = TAKES_CASE | TAKES_OUT,
    .least_operands = 1,
    .most_operands = 1,
    .perform = perform};
