#include "base/number.h"
#include "command/command.h"
#include "command/progress.h"
#include "oracle/samples/samples.h"
#include "output/checkpoint.h"

#include <string.h>

enum { MOST_LINE_POINTS = 1000000 };

typedef struct {
    mhd_problem problem;
    simulation run;
    run_record record;
    point_list points;
} sample_job;

static status read_line(const arguments *given, point_list *points, failure *why)
{
    static const char *const BETWEEN = " \t,";
    const char *next = option_text(given, "--line");
    double count = 101;
    vec3 ends[2];
    bool whole = true;
    for (int i = 0; i < 6 && whole; i++) {
        const char *start = next + strspn(next, BETWEEN);
        ends[i / 3].at[i % 3] = number_read(start, &next);
        whole = next > start && strchr(BETWEEN, *next) && isfinite(ends[i / 3].at[i % 3]);
    }
    if (!whole || next[strspn(next, BETWEEN)])
        return REFUSE(why, "--line needs two points, as in \"0 -1 0, 0 1 0\"");
    TRY(option_number(given, "--count", &count, why));
    if (count < 2 || count > MOST_LINE_POINTS || count != floor(count))
        return REFUSE(why, "--count needs a whole number from 2 to %d", MOST_LINE_POINTS);
    return point_list_on_line(points, ends, (int)count, why);
}

static status compute(sample_job *job, failure *why)
{
    simulation *run = &job->run;
    TRY(simulation_start(run, why));
    record_step(&job->record, run);
    progress meter = progress_begin(NULL, 0, job->problem.step_count);
    status result = MHDREF_OK;
    while (result == MHDREF_OK && run->now->step < job->problem.step_count) {
        result = simulation_step(run, why);
        record_step(&job->record, run);
        progress_update(&meter, run->now->step);
    }
    progress_end(&meter);
    return result;
}

static status sample(const arguments *given, sample_job *job, failure *why)
{
    const char *path = option_text(given, "--points"), *from = option_text(given, "--from");
    if (!path == !option_text(given, "--line") || (path && option_text(given, "--count")))
        return REFUSE(why,
                      "sample needs either --points FILE, or --line \"X Y Z, X Y Z\" [--count N]");
    simulation_options options;
    TRY(command_simulation_options(given, &options, why));
    options.plan_in_full = from; /* no factors are made, so they need not fit */
    if (from)
        checkpoint_prepare(from, &job->problem);
    TRY(command_read_case(given, &job->problem, why));
    TRY(path ? point_list_read(&job->points, path, &given->columns, &job->problem, why)
             : read_line(given, &job->points, why));
    TRY(simulation_create(&job->run, &job->problem, &options, why));
    sampler finder;
    TRY(sampler_create(&finder, &job->points.memory, &job->run, why));
    TRY(point_list_check(&job->points, &finder, why));
    TRY(from ? finished_run_read(&job->run, from, &job->record, why) : compute(job, why));
    TRY(point_list_write(stdout, &job->points, &finder, why));
    return record_check(&job->record, why);
}

static status perform(const arguments *given, failure *why)
{
    sample_job job = {0};
    status result = sample(given, &job, why);
    pool_release(&job.points.memory);
    simulation_release(&job.run);
    problem_release(&job.problem);
    return result;
}

static const option OPTIONS[] = {
    {"--points", "FILE", "a table with x, y, z, or with x0, y0, z0 for material points", false},
    {"--line", "\"X Y Z, X Y Z\"", "in place of a file, even points from one end to the other",
     false},
    {"--count", "N", "of the line's points (default: 101)", false},
    {"--from", "DIR", "read the finished run in this folder, and do not compute it again", false},
    {0}};

const subcommand SAMPLE_COMMAND = {
    .name = "sample",
    .usage = "CASE --points FILE [--from DIR] [options]",
    .summary = "print the last step's fields at given points",
    .description = "Prints the fields of a case's last step at some points, as a samples file.\n"
                   "`mhdref plot FILE` draws those of a line.\n",
    .options = OPTIONS,
    .takes = TAKES_CASE | TAKES_TABLE,
    .least_operands = 1,
    .most_operands = 1,
    .perform = perform};
