/* Runs one level, if it fits the budget. */
#include "oracle/reference/parts.h"

#include "base/machine.h"
#include "base/number.h"

#include <fcntl.h>
#include <string.h>
#include <unistd.h>

/* A step's time grows like its memory to this power: from 1.1 in a slab to 1.3 in a cube. */
#define COST_EXPONENT 1.25
/* The first level may take so long on any budget, so that there are values. */
#define FIRST_SECONDS 10.0

typedef struct {
    reference *job;
    recorded_run recorded;
    level_header about;
    field_survey seen;
    word_list warnings;
    char path[PATH_SIZE]; /* of numbers.bin */
    int numbers;          /* that file, or −1 */
    double *row;
    level_outcome outcome;
} level_work;

static void release(level_work *work)
{
    if (work->numbers >= 0)
        close(work->numbers);
    recorded_run_release(&work->recorded);
}

double seconds_left(const reference *job)
{
    return fmax(60 * job->asked.minutes, job->level_count ? 0 : FIRST_SECONDS) -
           (machine_seconds() - job->began);
}

static status write_at(level_work *work, const void *bytes, size_t size, size_t offset,
                       failure *why)
{
    return pwrite(work->numbers, bytes, size, (off_t)offset) == (ssize_t)size
               ? MHDREF_OK
               : file_failure("write", work->path, why);
}

/* At each of the case's own times. A resumed level may do one again. */
static status measure(level_work *work, failure *why)
{
    const number_layout *layout = &work->job->layout;
    const simulation *run = &work->recorded.run;
    int stride = run->problem->step_count / layout->time_count, step = run->now->step;
    size_t bytes = (size_t)layout->width * sizeof(double);
    if (step == 0 || step % stride)
        return MHDREF_OK;
    TRY(survey_step(&work->seen, run, why));
    TRY(numbers_measure(layout, &work->recorded.log, run, work->row, why));
    return write_at(work, work->row, bytes,
                    sizeof work->about + (size_t)(step / stride - 1) * bytes, why);
}

/* The solver's own failures, as against those of a file or of the user's patience. A level
 * has a folder once its mesh is accepted. */
static status solver_failed(level_work *work, status result)
{
    if (result != MHDREF_OK)
        work->outcome.kind = result == NO_MEMORY ? LEVEL_TOO_LARGE
                             : work->recorded.folder.path && !work->job->given->steady
                                 ? LEVEL_NEEDS_STEPS
                                 : LEVEL_NEEDS_CELLS;
    return result;
}

static status run_out_of_time(level_work *work, failure *why)
{
    work->outcome.kind = LEVEL_TOO_LARGE;
    return FAIL(why, MHDREF_CHECK_FAILED, "the time ran out in level %d. --resume goes on",
                work->job->level_count + 1);
}

static status take_steps(level_work *work, failure *why)
{
    const reference_request *asked = &work->job->asked;
    recorded_run *recorded = &work->recorded;
    int last = recorded->problem.step_count;
    TRY(measure(work, why));
    while (recorded->run.now->step < last) {
        int before = recorded->run.now->step;
        recorded->run.discrete.deadline = machine_seconds() + seconds_left(work->job);
        status result = recorded_run_step(recorded, why);
        if (result == MHDREF_STOPPED && recorded->problem.steady && seconds_left(work->job) < 0)
            return run_out_of_time(work, why);
        TRY(recorded->run.now->step == before ? solver_failed(work, result) : result);
        TRY(measure(work, why));
        bool stops = asked->after_step && asked->after_step(asked->context, before + 1, last);
        if (before + 1 == last || !(stops || seconds_left(work->job) < 0))
            continue;
        TRY(recorded_run_save(recorded, why));
        if (stops)
            return FAIL(why, MHDREF_STOPPED, INTERRUPTED);
        return run_out_of_time(work, why);
    }
    return recorded_run_save(recorded, why);
}

static status prepare(level_work *work, bool must_begin, failure *why)
{
    reference *job = work->job;
    mhd_problem *problem = &work->recorded.problem;
    simulation *run = &work->recorded.run;
    level_header *about = &work->about;
    simulation_options options = job->asked.options;
    options.measures_unseen = true;
    options.host = collecting_listener(&work->warnings);
    TRY(solver_failed(work, level_problem(job, about, problem, why)));
    TRY(solver_failed(work, check_same_domain(&job->coarsest.grid, &problem->grid, why)));
    status result = solver_failed(work, simulation_create(run, problem, &options, why));
    about->order = problem->order;
    about->cells = problem->grid.cell_count;
    about->unknowns = run->discrete.space.size;
    about->steps = problem->step_count;
    about->bytes = run->predicted.bytes;
    if (options.memory_limit > 0 && about->bytes > options.memory_limit) {
        work->outcome.kind = LEVEL_TOO_LARGE;
        return FAIL(why, MHDREF_CHECK_FAILED, "level %d needs more memory than the limit of %s",
                    job->level_count + 1, bytes_text(options.memory_limit).text);
    }
    TRY(result);
    word_list text = {""};
    words_add(&text, "", "level %d: k = %d, %d unknowns", job->level_count + 1, problem->order,
              run->discrete.space.size);
    if (!problem->steady)
        words_add(&text, ", ", "%d step%s", problem->step_count,
                  problem->step_count == 1 ? "" : "s");
    if (job->level_count) {
        const level_header *last = &last_level(job)->about;
        double seconds = last->seconds * pow(about->bytes / last->bytes, COST_EXPONENT) *
                         (double)about->steps / (double)last->steps;
        words_add(&text, ", ", "about %s", duration_text(seconds).text);
        if (seconds > seconds_left(job) && !must_begin) {
            work->outcome.kind = LEVEL_TOO_LARGE;
            return FAIL(why, MHDREF_CHECK_FAILED,
                        "level %d would take about %s, and the time does not reach. --resume goes "
                        "on, with more --minutes",
                        job->level_count + 1, duration_text(seconds).text);
        }
    }
    tell_progress(&job->asked.options.host, "%s", text.text);
    job->is_idle = false;
    return MHDREF_OK;
}

/* Newton's method starts from the last level's flow. That saves most of its iterations, and keeps
 * the levels on one branch. */
static status guess_flow(level_work *work, pool *memory, failure *why)
{
    const reference *job = work->job;
    discretisation *discrete = &work->recorded.run.discrete;
    if (!job->level_count || !job->given->steady || !problem_has_convection(discrete->problem))
        return MHDREF_OK;
    SCRATCH pool scratch = {0};
    __attribute__((cleanup(problem_release))) mhd_problem problem = {0};
    __attribute__((cleanup(simulation_release))) simulation last = {0};
    char path[PATH_SIZE];
    sampler points;
    vec3 *guess;
    TRY(level_path(job->folder->path, job->level_count - 1, "", path, why));
    TRY(level_problem(job,
                      &(level_header){.refinement = {last_level(job)->about.refinement[IN_SPACE]}},
                      &problem, why));
    TRY(simulation_create(&last, &problem, &(simulation_options){.without_guards = true}, why));
    TRY(finished_run_read(&last, path, &(run_record){0}, why));
    TRY(sampler_create(&points, &scratch, &last, why));
    ALLOCATE(memory, guess, discrete->space.node_count, why);
    for (int node = 0; node < discrete->space.node_count; node++) {
        point_values at;
        if (sampler_read(&points, (given_point){discrete->start[node], .margin = ANOTHER_MESH}, &at,
                         why) == MHDREF_OK)
            guess[node] = at.u;
    }
    discrete->steady_guess = guess;
    return MHDREF_OK;
}

static status finish(level_work *work, failure *why)
{
    recorded_run *recorded = &work->recorded;
    level_header *about = &work->about;
    recorded->floors = survey_result_floors(&work->seen, &recorded->run);
    TRY(solver_failed(work, record_check(&recorded->record, why)));
    TRY(recorded_run_finish(recorded, MHDREF_OK, false, why));
    field_scales scales = survey_scales(&work->seen, &recorded->problem);
    memcpy(about->floor, scales.floor, sizeof about->floor);
    about->drag = work->seen.drag;
    about->conductivity = work->seen.conductivity;
    about->resistivity = work->seen.resistivity;
    about->field = work->seen.field;
    about->pressure = work->seen.pressure;
    about->unseen[IN_SPACE] = recorded->run.checks.unseen_share;
    TRY(find_unseen_in_time(&work->job->layout, &recorded->problem, &about->unseen[IN_TIME], why));
    about->seconds = recorded->record.seconds;
    return write_at(work, about, sizeof *about, 0, why);
}

static status perform(level_work *work, bool must_begin, failure *why)
{
    SCRATCH pool memory = {0};
    recorded_run *recorded = &work->recorded;
    bool resumes;
    ALLOCATE(&memory, work->row, work->job->layout.width, why);
    TRY(prepare(work, must_begin, why));
    TRY(guess_flow(work, &memory, why));
    TRY(claim_workplace(work->job, &work->about, &recorded->folder, &resumes, why));
    status result = recorded_run_begin(recorded, resumes, why);
    bool has_files = folder_any_result(&recorded->folder) && !recorded->folder.must_clear;
    TRY(has_files ? result : solver_failed(work, result)); /* the solver starts before any file */
    TRY(write_level_case(&recorded->folder, &recorded->problem, why));
    TRY(folder_reserve(&recorded->folder, NUMBERS_NAME, work->path, why));
    if ((work->numbers = open(work->path, O_WRONLY | O_CREAT | O_CLOEXEC, 0666)) < 0)
        return file_failure("write", work->path, why);
    TRY(write_at(work, &work->about, sizeof work->about, 0, why));
    TRY(take_steps(work, why));
    return finish(work, why);
}

status run_level(reference *job, const int64_t refinement[DIMENSIONS], bool must_begin,
                 level_outcome *outcome, failure *why)
{
    level_work work = {job,
                       {.clock = machine_seconds(), .interval = -1},
                       {REFERENCE_FORMAT, job->coarsest.hash, job->level_count,
                        .refinement = {refinement[IN_SPACE], refinement[IN_TIME]}},
                       .numbers = -1};
    work.outcome.cause = perform(&work, must_begin, why);
    *outcome = work.outcome;
    release(&work);
    if (outcome->kind != LEVEL_DONE)
        return MHDREF_OK;
    TRY(outcome->cause);
    if (!job->is_parallel) /* or else they are of a convection that is not there */
        job->warnings = work.warnings;
    TRY(adopt_level(job, why));
    return remove_workplace(job, why);
}
