#include "oracle/compare/compare.h"
#include "command/command.h"
#include "command/progress.h"

typedef struct {
    mhd_problem problem;
    sample_set samples;
    comparison found;
    results_folder folder;
} compare_job;

static status read_samples(const arguments *given, compare_job *job, failure *why)
{
    sample_options options = {.columns = given->columns, .host = command_listener()};
    for (int f = 1; f < given->operand_count; f++) {
        int before = job->samples.row_count;
        TRY(samples_read(&job->samples, given->operand[f], &job->problem, &options, why));
        if (job->samples.row_count == before)
            return FAIL(why, MHDREF_BAD_INPUT,
                        "%s is empty: it has a header, but no rows. If that is right, leave it out",
                        given->operand[f]);
    }
    return samples_sort(&job->samples, why);
}

static void show_rerun(void *meter, int done, int all)
{
    if (done == 1) {
        progress_end(meter);
        *(progress *)meter = progress_begin("the diagnosis", 1, all);
    }
    progress_show(meter, done, all);
}

static status compare(const arguments *given, compare_job *job, failure *why)
{
    progress meter;
    comparison_request request = {.tolerance = DEFAULT_TOLERANCE,
                                  .skip_diagnosis = option_text(given, "--no-diagnosis"),
                                  .after_step = progress_show,
                                  .after_rerun = show_rerun,
                                  .context = &meter};
    TRY(option_number(given, "--tolerance", &request.tolerance, why));
    if (!(request.tolerance > 0))
        return FAIL(why, MHDREF_BAD_INPUT, "--tolerance must be positive");
    TRY(command_simulation_options(given, &request.options, why));
    TRY(command_read_case(given, &job->problem, why));
    TRY(read_samples(given, job, why));
    TRY(command_claim_out(given, NULL, &job->folder, why));
    TRY(folder_spare(&job->folder, job->problem.mesh_path, why));
    meter = progress_begin("the reference", 0, 0);
    TRY(compare_samples(&job->found, &job->problem, &job->samples, &request, why));
    progress_end(&meter);
    TRY(comparison_write_text(stdout, &job->found, why));
    if (job->folder.path)
        TRY(comparison_save(&job->found, &job->folder, &request.options.host, why));
    TRY(command_write_json(given, comparison_write_json, &job->found, why));
    why->message[0] = 0;
    return job->found.seen.match ? MHDREF_OK : MHDREF_CHECK_FAILED;
}

static status perform(const arguments *given, failure *why)
{
    compare_job job = {0};
    status result = compare(given, &job, why);
    folder_release(&job.folder);
    comparison_release(&job.found);
    samples_release(&job.samples);
    problem_release(&job.problem);
    return result;
}

static const option OPTIONS[] = {
    {"--tolerance", "T", "the difference allowed, as a share of each field's size (default: 1e-6)",
     false},
    {"--no-diagnosis", NULL, "on a mismatch, do not rerun the case with each known mistake", true},
    {"--out", "DIR", "write the differences and their figures to this folder", false},
    {0}};

const subcommand COMPARE_COMMAND = {
    .name = "compare",
    .usage = "CASE SAMPLES.csv... [options]",
    .summary = "judge another code of the same scheme, and name its mistake",
    .description =
        "Compares another code's samples with our run of the case. The columns are\n"
        "  step,x0,y0,z0,x,y,z,ux,uy,uz,p,jx,jy,jz,phi,rho\n"
        "in any order, with any subset of the fields. x0,y0,z0 is where a point started; without\n"
        "it, x,y,z places the point. A mismatch exits 1.\n",
    .options = OPTIONS,
    .takes = TAKES_CASE | TAKES_OUT | TAKES_JSON | TAKES_TABLE,
    .least_operands = 2,
    .most_operands = ANY_NUMBER,
    .perform = perform};
