#include "oracle/audit/audit.h"
#include "base/text.h"
#include "command/command.h"

#include <strings.h>

static status read_scheme(const char *name, time_scheme *scheme, failure *why)
{
    for (*scheme = CRANK_NICOLSON; *scheme != ANY_SCHEME; --*scheme)
        if (name && !strcasecmp(name, TIME_SCHEME_NAMES[*scheme]))
            return MHDREF_OK;
    return name
               ? REFUSE(why, "--scheme is bdf2, backward-euler or crank-nicolson, not \"%s\"", name)
               : MHDREF_OK;
}

static status perform(const arguments *given, failure *why)
{
    SCRATCH_TABLE history = {0};
    SCRATCH_FOLDER folder = {0};
    audit_options options = {.tolerance = RESIDUAL_LIMIT,
                             .unforced = option_text(given, "--unforced")};
    TRY(read_scheme(option_text(given, "--scheme"), &options.scheme, why));
    TRY(option_number(given, "--tolerance", &options.tolerance, why));
    TRY(option_number(given, "--dt", &options.dt, why));
    if (!(options.tolerance > 0) || (option_text(given, "--dt") && !(options.dt > 0)))
        return REFUSE(why, "--tolerance and --dt must be positive");
    TRY(audit_read(&history, given->operand[0], &given->columns, why));
    TRY(command_claim_out(given, NULL, &folder, why));
    audit_report report;
    TRY(audit_history(&history, &options, &report, why));
    TRY(audit_write_text(stdout, &report, why));
    if (folder.path)
        TRY(folder_write(&folder, "audit.csv", audit_write_table, &report, why));
    TRY(command_write_json(given, audit_write_json, &report, why));
    why->message[0] = 0;
    return report.broken ? MHDREF_CHECK_FAILED : MHDREF_OK;
}

static const option OPTIONS[] = {
    {"--tolerance", "T",
     "the relative residual allowed, beyond the file's rounding (default: 1e-10)", false},
    {"--dt", "DT", "the time step, if the file has no column time", false},
    {"--unforced", NULL, "a missing column power or supplied is zero", true},
    {"--scheme", "NAME",
     "bdf2, backward-euler or crank-nicolson (default: the one whose identity holds)", false},
    {"--out", "DIR", "write audit.csv to this folder", false},
    {0}};

const subcommand AUDIT_COMMAND = {
    .name = "audit",
    .usage = "HISTORY.csv [options]",
    .summary = "judge another code's energy and mass ledger",
    .description =
        "Checks the energy identity, the mass and div J in a file with the columns of "
        "history.csv,\n"
        "and that no columns contradict each other. It lists what they do not let it check.\n",
    .options = OPTIONS,
    .takes = TAKES_OUT | TAKES_JSON | TAKES_TABLE,
    .least_operands = 1,
    .most_operands = 1,
    .perform = perform};
