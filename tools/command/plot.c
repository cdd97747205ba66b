#include "oracle/plot/plot.h"
#include "base/text.h"
#include "command/command.h"

#include <sys/stat.h>

static status perform(const arguments *given, failure *why)
{
    SCRATCH_FOLDER folder = {0};
    const char *source = given->operand[0], *out = option_text(given, "--out");
    struct stat found;
    bool of_samples = !stat(source, &found) && !S_ISDIR(found.st_mode);
    if (!of_samples)
        TRY(plot_check_folder(source, why));
    if (!of_samples && (given->operand_count > 1 || given->columns.count))
        return REFUSE(
            why, "plot takes one folder; several operands, and --column, are for files of samples");
    /* --overwrite replaces figures, and leaves the results beside them. */
    folder_mode mode =
        (out || of_samples) && !option_text(given, "--overwrite") ? FOLDER_NEW : FOLDER_ADD;
    TRY(command_claim_as(given,
                         out          ? out
                         : of_samples ? "results/profile"
                                      : source,
                         mode, NULL, &folder, why));
    plot_target target = {&folder, &folder.host, "", option_text(given, "--title")};
    TRY(of_samples
            ? plot_profiles(given->operand, given->operand_count, &given->columns, &target, why)
            : plot_folder(source, &target, stdout, why));
    fputs("the figures, with their data and scripts, are in ", stdout);
    printable_write(stdout, folder.path);
    putchar('\n');
    return MHDREF_OK;
}

static const option OPTIONS[] = {
    {"--out", "DIR", "the folder for the figures (default: beside the results, or results/profile)",
     false},
    {"--title", "TEXT", "a title for each figure", false},
    {0}};

const subcommand PLOT_COMMAND = {
    .name = "plot",
    .usage = "DIR | SAMPLES.csv... [options]",
    .summary = "draw the figures of a run or a study, or profiles along a line",
    .description = "Draws the results of `run`, `converge` or `grade` with gnuplot. Files of "
                   "samples along one\n"
                   "line give profiles: the first as lines, and the others as marks. Each figure "
                   "is an SVG and\n"
                   "a PDF file, with its CSV data and its script beside it.\n",
    .options = OPTIONS,
    .takes = TAKES_OUT | TAKES_TABLE,
    .least_operands = 1,
    .most_operands = ANY_NUMBER,
    .perform = perform};
