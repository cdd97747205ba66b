#include "base/text.h"
#include "command/command.h"
#include "linalg/blas.h"

#include <gsl/gsl_errno.h>
#include <signal.h>
#include <string.h>

static const subcommand *const SUBCOMMANDS[] = {
    &RUN_COMMAND,      &REFERENCE_COMMAND, &INFO_COMMAND,    &SAMPLE_COMMAND,
    &CONVERGE_COMMAND, &EXPORT_COMMAND,    &COMPARE_COMMAND, &CLIMB_COMMAND,
    &GRADE_COMMAND,    &AUDIT_COMMAND,     &DUCT_COMMAND,    &PLOT_COMMAND,
};

static void print_help(FILE *stream)
{
    fputs("mhdref: a reference solver for incompressible, inductionless MHD with variable density\n"
          "\n"
          "usage: mhdref COMMAND [arguments]\n"
          "\n",
          stream);
    for (int i = 0; i < LENGTH(SUBCOMMANDS); i++)
        fprintf(stream, "  %-11s%s\n", SUBCOMMANDS[i]->name, SUBCOMMANDS[i]->summary);
    fputs("\n"
          "`mhdref COMMAND --help` describes a command, and `mhdref --version` gives the version.\n"
          "\n"
          "exit codes:\n"
          "  0  done, and every check held\n"
          "  1  a check failed: a mismatch, a broken invariant, a rate too low\n"
          "  2  bad input or usage, or a case that is past a limit or would not fit in memory\n"
          "  3  the run could not go on: a folded cell, a full disk, a signal\n",
          stream);
}

static status find_subcommand(const char *name, const subcommand **found, failure *why)
{
    const char *names[LENGTH(SUBCOMMANDS)];
    for (int i = 0; i < LENGTH(SUBCOMMANDS); i++) {
        *found = SUBCOMMANDS[i];
        names[i] = SUBCOMMANDS[i]->name;
        if (!strcmp(name, names[i]))
            return MHDREF_OK;
    }
    const char *nearest = strstr(name, ".ini") ? NULL : text_nearest(name, names, LENGTH(names));
    if (nearest)
        return REFUSE(why, "unknown command \"%s\"; did you mean %s?", name, nearest);
    return REFUSE(
        why,
        "unknown command \"%s\"; `mhdref run CASE` runs a case, and `mhdref --help` lists "
        "the commands",
        name);
}

static bool asks_for_help(const char *word)
{
    return !strcmp(word, "--help") || !strcmp(word, "-h");
}

static status perform(const subcommand *command, int count, char *const *words, arguments *given,
                      failure *why)
{
    for (int i = 0; i < count && strcmp(words[i], "--") != 0; i++)
        if (asks_for_help(words[i])) {
            print_subcommand_help(command);
            return MHDREF_OK;
        }
    TRY(arguments_parse(given, command, count, words, why));
    TRY(blas_check(why));
    TRY(command_check_json(given, why));
    return command->perform(given, why);
}

static status dispatch(int count, char *const *words, arguments *given, failure *why)
{
    if (count < 1) {
        print_help(stderr);
        return MHDREF_BAD_INPUT;
    }
    if (!strcmp(words[0], "--version")) {
        puts("mhdref " MHDREF_VERSION);
        return MHDREF_OK;
    }
    const subcommand *command;
    if (!asks_for_help(words[0]) && strcmp(words[0], "help") != 0) {
        TRY(find_subcommand(words[0], &command, why));
        return perform(command, count - 1, words + 1, given, why);
    }
    if (count == 1) {
        print_help(stdout);
        return MHDREF_OK;
    }
    TRY(find_subcommand(words[1], &command, why));
    print_subcommand_help(command);
    return MHDREF_OK;
}

int main(int count, char **words)
{
    blas_prepare();
    gsl_set_error_handler_off(); /* it would abort; our calls of GSL return a status */
    /* A file past `ulimit -f` is then a failed write, like a full disk. */
    signal(SIGXFSZ, SIG_IGN);

    pool memory = {0};
    arguments given = {.memory = &memory};
    failure why = {""};
    status result = dispatch(count - 1, words + 1, &given, &why);
    if ((fflush(stdout) || ferror(stdout)) && result == MHDREF_OK)
        result = file_failure("write", "the standard output", &why);
    if (result != MHDREF_OK && why.message[0])
        command_say("", why.message);
    pool_release(&memory);
    return (int)public_status(result);
}
