#include "base/number.h"
#include "base/text.h"
#include "command/command.h"

#include <ctype.h>
#include <signal.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

void command_say(const char *kind, const char *message)
{
    fflush(stdout);
    /* On a terminal this takes the place of the progress line. */
    fprintf(stderr, "%smhdref: %s", isatty(STDERR_FILENO) ? "\r\033[K" : "", kind);
    while (*message)
        if (*message == '\n')
            fprintf(stderr, "%c  ", *message++);
        else
            message = printable_write_one(stderr, message);
    fputc('\n', stderr);
}

void command_warn(const char *format, ...)
{
    failure text;
    va_list values;
    va_start(values, format);
    vsnprintf(text.message, sizeof text.message, format, values);
    va_end(values);
    command_say("warning: ", text.message);
}

static void say_warning(void *context, const char *message)
{
    (void)context;
    command_say("warning: ", message);
}

static void say_progress(void *context, const char *message)
{
    (void)context;
    fflush(stdout);
    fprintf(stderr, "%s\n", message);
}

listener command_listener(void)
{
    return (listener){say_warning, NULL, say_progress};
}

status command_read_case(const arguments *given, mhd_problem *problem, failure *why)
{
    memory_limit limit;
    TRY(command_memory_limit(given, &limit, why));
    problem->memory_limit = limit.bytes;
    return problem_read(problem, given->operand[0], given->setting, given->setting_count, why);
}

/* 16G and 16GB are 16e9 bytes, and 16GiB is 16·2³⁰. */
static status parse_size(const char *name, const char *text, double *bytes, failure *why)
{
    static const char PREFIXES[] = "kmgt";
    const char *unit;
    double number = number_read(text, &unit);
    unit += strspn(unit, " ");
    const char *prefix = *unit ? strchr(PREFIXES, tolower((unsigned char)*unit)) : NULL;
    bool binary = prefix && !strcasecmp(unit + 1, "ib");
    if (!prefix || !(number > 0 && isfinite(number)) ||
        !(binary || !unit[1] || !strcasecmp(unit + 1, "b")))
        return REFUSE(why,
                      "%s needs a size with its unit, such as 500M or 16G, or none; not \"%s\"",
                      name, text);
    *bytes = number * pow(binary ? 1024 : 1000, (double)(prefix - PREFIXES + 1));
    return MHDREF_OK;
}

status command_memory_limit(const arguments *given, memory_limit *limit, failure *why)
{
    const char *text = option_text(given, "--memory");
    *limit = (memory_limit){0, text ? "--memory" : "MHDREF_MEMORY"};
    text = text ? text : getenv("MHDREF_MEMORY");
    if (!text || !*text)
        *limit = machine_memory_limit("");
    else if (strcasecmp(text, "none") != 0)
        return parse_size(limit->source, text, &limit->bytes, why);
    return MHDREF_OK;
}

status command_simulation_options(const arguments *given, simulation_options *options, failure *why)
{
    memory_limit limit;
    TRY(command_memory_limit(given, &limit, why));
    *options = (simulation_options){.host = command_listener(), .memory_limit = limit.bytes};
    return MHDREF_OK;
}

status command_claim_as(const arguments *given, const char *path, folder_mode mode,
                        const char *const *patterns, results_folder *folder, failure *why)
{
    folder->command = given->command;
    folder->host = command_listener();
    return folder_claim(folder, path, mode, patterns, why);
}

status command_claim(const arguments *given, const char *path, const char *const *patterns,
                     results_folder *folder, failure *why)
{
    folder_mode mode = option_text(given, "--resume")      ? FOLDER_RESUME
                       : option_text(given, "--overwrite") ? FOLDER_OVERWRITE
                                                           : FOLDER_NEW;
    TRY(command_claim_as(given, path, mode, patterns, folder, why));
    for (int i = 0; i < given->operand_count; i++)
        TRY(folder_spare(folder, given->operand[i], why));
    return MHDREF_OK;
}

status command_claim_out(const arguments *given, const char *const *patterns,
                         results_folder *folder, failure *why)
{
    const char *path = option_text(given, "--out");
    return path ? command_claim(given, path, patterns, folder, why) : MHDREF_OK;
}

status command_results_path(const arguments *given, const char *ending, const char **path,
                            failure *why)
{
    if (option_text(given, "--resume") && option_text(given, "--overwrite"))
        return REFUSE(why, "--resume and --overwrite exclude each other");
    const char *slash = strrchr(given->operand[0], '/'),
               *name = slash ? slash + 1 : given->operand[0], *dot = strrchr(name, '.');
    int length = (int)(dot && dot > name + strspn(name, ".") ? (size_t)(dot - name) : strlen(name));
    if (!(*path = option_text(given, "--out")))
        REQUIRE_MEMORY(*path = pool_format(given->memory, "results/%.*s%s", length, name, ending),
                       why);
    return MHDREF_OK;
}

static volatile sig_atomic_t interrupted;

static void note_signal(int number)
{
    interrupted = number;
}

/* A second Ctrl-C ends the run at once. A batch system may repeat its SIGTERM. */
void command_catch_signals(void)
{
    struct sigaction action = {.sa_handler = note_signal, .sa_flags = SA_RESTART};
    sigaction(SIGTERM, &action, NULL);
    action.sa_flags |= (int)SA_RESETHAND;
    sigaction(SIGINT, &action, NULL);
    signal(SIGPIPE, SIG_IGN);
}

bool command_is_interrupted(void)
{
    return interrupted;
}
