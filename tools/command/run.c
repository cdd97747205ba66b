#include "base/number.h"
#include "base/text.h"
#include "command/command.h"
#include "command/progress.h"
#include "oracle/rounding/rounding.h"
#include "output/recorded_run.h"

#include <string.h>

static status take_steps(recorded_run *job, progress *meter, const wall_numbers **walls,
                         failure *why)
{
    while (job->run.now->step < job->problem.step_count && !command_is_interrupted()) {
        TRY(recorded_run_step(job, why));
        progress_update(meter, job->run.now->step);
    }
    TRY(recorded_run_save(job, why));
    const wall_numbers *last;
    TRY(wall_meter_read(job->log.meter, &last, why));
    *walls = last;
    if (job->run.now->step < job->problem.step_count)
        return FAIL(why, MHDREF_STOPPED,
                    "interrupted after step %d, and saved; the same command with --resume goes on",
                    job->run.now->step);
    /* The last step alone, so that a resumed run gives the same. */
    field_survey seen = {0};
    TRY(survey_step(&seen, &job->run, why));
    job->floors = survey_result_floors(&seen, &job->run);
    return MHDREF_OK;
}

enum { MOST_WALLS_SHOWN = 12 };

/* Whether a wall is among the few with the largest flows, or with the largest currents. */
static bool stands_out(const wall_numbers *walls, int count, int wall)
{
    int by_flow = 0, by_current = 0;
    for (int w = 0; w < count; w++) {
        double flow = fabs(walls[w].flow) - fabs(walls[wall].flow),
               current = fabs(walls[w].current) - fabs(walls[wall].current);
        by_flow += flow > 0 || (flow == 0 && w < wall);
        by_current += isnan(current) || current > 0 || (current == 0 && w < wall);
    }
    return by_flow < MOST_WALLS_SHOWN / 2 || by_current < MOST_WALLS_SHOWN / 2;
}

static void print_walls(const simulation *run, const wall_numbers *walls)
{
    const mesh *grid = &run->problem->grid;
    bool has_stepped = run->now->step > 0;
    int left_out = 0;
    printf("%-18s%13s%s\n", "walls", "flow out",
           has_stepped ? "    current out  mean pressure" : "");
    for (int w = 0; w < grid->wall_count; w++) {
        if (grid->wall_count > MOST_WALLS_SHOWN && !stands_out(walls, grid->wall_count, w)) {
            left_out++;
            continue;
        }
        fputs("  ", stdout);
        int width = printable_write(stdout, grid->wall[w].name);
        printf("%*s%13.5e", width < 16 ? 16 - width : 1, "", walls[w].flow);
        if (has_stepped)
            printf("%15.5e%15.5e", walls[w].current, walls[w].pressure);
        putchar('\n');
    }
    if (left_out)
        printf("  and %d more in walls.csv, with no larger flow or current\n", left_out);
}

/* `walls` is null after a step that failed. */
static void print_results(const recorded_run *job, const wall_numbers *walls)
{
    const run_record *record = &job->record;
    const ledger *last = &job->run.ledger;
    printf("\nafter %d of %d steps, t = %g, in %s\n", job->run.now->step, job->problem.step_count,
           job->run.now->time, duration_text(record->seconds).text);
    printf("  %-17s%.6e\n  %-17s%.6e\n  %-17s%.6e\n", "kinetic", last->kinetic, "viscous",
           last->viscous, "ohmic", last->ohmic);
    if (walls)
        print_walls(&job->run, walls);
    for (int e = 0; job->has_errors && e < ERROR_COUNT; e++)
        printf("%s  %-17s%.4e\n", e ? "" : "errors\n", ERROR_NAMES[e], job->errors[e]);
    printf("invariants, at their worst step\n  %-17s%.1e\n  %-17s%.1e\n  %-17s%.1e\n  %-17s%.4f\n",
           "energy_residual", record->energy_residual, "charge_residual", record->charge_residual,
           "change of mass", record->mass_change, "jacobian_bound", record->jacobian_bound);
    if (record->energy_residual > RESIDUAL_LIMIT && record->broken_steps == 0)
        printf("  energy_residual passed %.0e only where rounding explains it: the last defect is "
               "%.1e,\n"
               "  and its floor %.1e\n",
               RESIDUAL_LIMIT, last->energy_defect, last->energy_floor);
    if (job->run.verifier)
        printf("  %-17s%.1e, in the plain engine's equations\n", "verified to", job->run.verified);
    fputs("results are in ", stdout);
    printable_write(stdout, job->folder.path);
    putchar('\n');
}

static status perform(const arguments *given, failure *why)
{
    __attribute__((cleanup(recorded_run_release)))
    recorded_run job = {.clock = machine_seconds(), .interval = -1};
    bool resuming = option_text(given, "--resume");
    TRY(option_number(given, "--checkpoint", &job.interval, why));
    if (option_text(given, "--checkpoint") && job.interval < 0)
        return REFUSE(why, "--checkpoint needs zero or more seconds");
    simulation_options options;
    TRY(command_simulation_options(given, &options, why));
    options.verify = option_text(given, "--verify");

    const char *path;
    TRY(command_results_path(given, "", &path, why));
    if (resuming)
        checkpoint_prepare(path, &job.problem);
    TRY(command_read_case(given, &job.problem, why));
    TRY(command_claim(given, path, (const char *[]){RUN_PATTERNS, NULL}, &job.folder, why));
    TRY(simulation_create(&job.run, &job.problem, &options, why));
    command_catch_signals();
    describe_run(&job.run);
    TRY(recorded_run_begin(&job, resuming, why));
    if (job.resumed)
        printf("resumed   after step %d\n", job.run.now->step);

    progress meter = progress_begin(NULL, job.run.now->step, job.problem.step_count);
    const wall_numbers *walls = NULL;
    status result = take_steps(&job, &meter, &walls, why);
    progress_end(&meter);
    result = recorded_run_finish(&job, result, command_is_interrupted(), why);
    print_results(&job, walls);
    return result;
}

static const option OPTIONS[] = {
    {"--out", "DIR", "the folder for the results (default: results/NAME, after the case file)",
     false},
    {"--resume", NULL, "go on from the folder's checkpoint, or start if the folder is new", true},
    {"--verify", NULL,
     "put every step into the plain engine's equations, which must hold to round-off", true},
    {"--checkpoint", "SECONDS",
     "the time between checkpoints; 0 saves every step (default: 5, and more for large cases)",
     false},
    {0}};

const subcommand RUN_COMMAND = {
    .name = "run",
    .usage = "CASE [options]",
    .summary = "run a case and write its results",
    .description =
        "Runs a case, and writes history.csv, walls.csv, probes.csv, summary.json, fields.pvd for\n"
        "ParaView and a checkpoint. Ctrl-C and SIGTERM finish the step and save it.\n",
    .options = OPTIONS,
    .takes = TAKES_CASE | TAKES_OUT,
    .least_operands = 1,
    .most_operands = 1,
    .perform = perform};
