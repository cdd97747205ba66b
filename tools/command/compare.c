#include "oracle/compare/compare.h"
#include "command/command.h"
#include "command/progress.h"

static status read_samples(const arguments *given, const mhd_problem *problem, sample_set *samples,
                           failure *why)
{
    sample_options options = {.columns = given->columns, .host = command_listener()};
    for (int f = 1; f < given->operand_count; f++) {
        int before = samples->row_count;
        TRY(samples_read(samples, given->operand[f], problem, &options, why));
        if (samples->row_count == before)
            return REFUSE(
                why, "%s is empty: it has a header, but no rows. If that is right, leave it out",
                given->operand[f]);
    }
    return samples_sort(samples, why);
}

static void show_rerun(void *meter, int done, int all)
{
    if (done == 1) {
        progress_end(meter);
        *(progress *)meter = progress_begin("the diagnosis", 1, all);
    }
    progress_show(meter, done, all);
}

static status perform(const arguments *given, failure *why)
{
    __attribute__((cleanup(problem_release))) mhd_problem problem = {0};
    __attribute__((cleanup(samples_release))) sample_set samples = {0};
    __attribute__((cleanup(comparison_release))) comparison found = {0};
    SCRATCH_FOLDER folder = {0};
    progress meter;
    comparison_request request = {.tolerance = DEFAULT_TOLERANCE,
                                  .skip_diagnosis = option_text(given, "--no-diagnosis"),
                                  .after_step = progress_show,
                                  .after_rerun = show_rerun,
                                  .context = &meter};
    TRY(option_number(given, "--tolerance", &request.tolerance, why));
    if (!(request.tolerance > 0))
        return REFUSE(why, "--tolerance must be positive");
    TRY(command_simulation_options(given, &request.options, why));
    TRY(command_read_case(given, &problem, why));
    TRY(read_samples(given, &problem, &samples, why));
    TRY(command_claim_out(given, NULL, &folder, why));
    TRY(folder_spare(&folder, problem.mesh_path, why));
    meter = progress_begin("the reference", 0, 0);
    TRY(compare_samples(&found, &problem, &samples, &request, why));
    progress_end(&meter);
    TRY(comparison_write_text(stdout, &found, why));
    if (folder.path)
        TRY(comparison_save(&found, &folder, &request.options.host, why));
    TRY(command_write_json(given, comparison_write_json, &found, why));
    why->message[0] = 0;
    return found.seen.match ? MHDREF_OK : MHDREF_CHECK_FAILED;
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
