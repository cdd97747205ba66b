/* What the subcommands share. Each is a file that defines one `subcommand`, which is declared
 * below and listed in main.c. */
#pragma once

#include "base/machine.h"
#include "import/import.h"
#include "output/folder.h"
#include "run/simulation.h"

typedef struct {
    const char *name;  /* "--tolerance" */
    const char *value; /* its name in the help, "T"; null if it takes none */
    const char *help;  /* the help wraps it */
    bool repeats;      /* whether it may be given more than once */
} option;

/* The options that several subcommands have. */
enum {
    TAKES_CASE = 1, /* --set and --memory; the first operand is the case */
    TAKES_OUT = 2,  /* --out and --overwrite */
    TAKES_JSON = 4, /* --json and --overwrite */
    TAKES_TABLE = 8 /* --column */
};

typedef struct {
    const char *name;  /* of the option; null for an operand */
    const char *value; /* "" for an option that takes none */
} argument;

typedef struct {
    pool *memory;        /* for any use; released when the subcommand has returned */
    const char *command; /* its name */
    int count;
    argument *item; /* all, in the order given */
    int operand_count, setting_count;
    const char **operand, **setting;
    column_map columns;
    FILE *json_stream; /* the standard output, if --json names it */
} arguments;

enum { ANY_NUMBER = 1 << 30 };

typedef struct {
    const char *name;
    const char *usage;       /* what follows the name: "CASE SAMPLES.csv... [options]" */
    const char *summary;     /* one short line, for `mhdref --help` */
    const char *description; /* for its own --help, printed as it is; ends with a newline */
    const option *options;   /* its own, ending with {0}; may be null */
    int takes;
    int least_operands, most_operands;
    /* The status is the exit code. Unless it is MHDREF_OK, main prints `why` if that is not "". */
    status (*perform)(const arguments *given, failure *why);
} subcommand;

extern const subcommand RUN_COMMAND, REFERENCE_COMMAND, INFO_COMMAND, CONVERGE_COMMAND,
    EXPORT_COMMAND, COMPARE_COMMAND, CLIMB_COMMAND, GRADE_COMMAND, AUDIT_COMMAND, DUCT_COMMAND,
    SAMPLE_COMMAND, PLOT_COMMAND;

/* options.c */

/* Sorts the words that follow the subcommand's name. */
status arguments_parse(arguments *given, const subcommand *command, int count, char *const *words,
                       failure *why);

void print_subcommand_help(const subcommand *command);

/* The value of an option, "" for one that takes none, or null if it was not given. */
const char *option_text(const arguments *given, const char *name);

/* A finite number. *value stays as it is if the option was not given. */
status option_number(const arguments *given, const char *name, double *value, failure *why);

/* The same for any text; `name` is the option, for the message. */
status parse_number(const char *name, const char *text, double *value, failure *why);

/* describe.c */

/* The mesh, the scheme, the unknowns, and what each wall does. */
void describe_run(const simulation *run);

/* shared.c */

/* problem_read of the first operand, with each --set. */
status command_read_case(const arguments *given, mhd_problem *problem, failure *why);

/* What the run may use, in bytes, by --memory, MHDREF_MEMORY or the machine; 0 for no limit. */
status command_memory_limit(const arguments *given, memory_limit *limit, failure *why);

/* One that prints the library's warnings. */
listener command_listener(void);

/* Warnings go to standard error, and the memory limit is that of --memory or of the machine. */
status command_simulation_options(const arguments *given, simulation_options *options,
                                  failure *why);

/* folder_claim of --out, minding --overwrite and --resume. Without --out, folder->path stays null.
 */
status command_claim_out(const arguments *given, const char *const *patterns,
                         results_folder *folder, failure *why);

/* The same for any path. */
status command_claim(const arguments *given, const char *path, const char *const *patterns,
                     results_folder *folder, failure *why);

/* --out, or else results/NAME after the case file, with that ending. */
status command_results_path(const arguments *given, const char *ending, const char **path,
                            failure *why);

/* From now on, Ctrl-C and SIGTERM only make command_is_interrupted true. */
void command_catch_signals(void);
bool command_is_interrupted(void);

/* folder_claim for this command's results. */
status command_claim_as(const arguments *given, const char *path, folder_mode mode,
                        const char *const *patterns, results_folder *folder, failure *why);

/* "mhdref: warning: …" on standard error. Control characters are spelled out; for users' text on
 * standard output there is printable_write. */
void command_warn(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* "mhdref: …" on standard error, likewise. */
void command_say(const char *kind, const char *message);

/* json_option.c */

/* Refuses a --json that could not, or must not, be written. */
status command_check_json(arguments *given, failure *why);

/* Writes the file of --json, if that was given. main has checked beforehand that it may. */
status command_write_json(const arguments *given, file_content content, const void *context,
                          failure *why);
