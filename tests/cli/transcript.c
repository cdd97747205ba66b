#include "cli/transcript.h"

#include "support/command.h"

#include <ctype.h>
#include <stdlib.h>

/* Solvers, compilers and processors leave a result this many digits in common. */
enum { REPEATABLE_DIGITS = 8 };
/* A number under ROUND_OFF with at most this many digits is a residual: only its size repeats. */
enum { RESIDUAL_DIGITS = 3 };

static bool starts_with(const char *text, const char *start)
{
    return !strncmp(text, start, strlen(start));
}

static const char *next_line(const char *at)
{
    at += strcspn(at, "\n");
    return at + (*at == '\n');
}

/* Whole numbers are equal. Others may differ by a unit in the last digit that counts. */
static bool number_is_as_shown(const char *shown, double printed)
{
    char *end;
    double value = strtod(shown, &end);
    size_t length = strspn(shown, "0123456789.");
    if (shown + strspn(shown, "0123456789") == end)
        return printed == value;
    int digits = 0;
    for (size_t i = strspn(shown, "0."); i < length; i++)
        digits += shown[i] != '.';
    if (value < ROUND_OFF && digits <= RESIDUAL_DIGITS)
        return printed < ROUND_OFF;
    double unit = pow(10, floor(log10(value)) + 1 - fmin(digits, REPEATABLE_DIGITS));
    return fabs(printed - value) < 1.5 * unit;
}

static bool line_is_as_shown(const char *shown, const char *printed)
{
    for (;;) {
        shown += strspn(shown, " ");
        printed += strspn(printed, " ");
        if (isdigit((unsigned char)*shown) && isdigit((unsigned char)*printed)) {
            char *end;
            if (!number_is_as_shown(shown, strtod(printed, &end)))
                return false;
            printed = end;
            (void)strtod(shown, &end);
            shown = end;
        } else if (*shown != *printed || *shown == '\n' || !*shown) {
            return *shown == *printed;
        } else {
            shown++, printed++;
        }
    }
}

bool output_is_as_shown(const char *shown, const char *printed)
{
    if (starts_with(shown, "...\n"))
        return output_is_as_shown(next_line(shown), printed) ||
               (*printed && output_is_as_shown(shown, next_line(printed)));
    if (!*shown || !*printed)
        return !*shown && !*printed;
    return line_is_as_shown(shown, printed) &&
           output_is_as_shown(next_line(shown), next_line(printed));
}

/* Runs the command at a prompt, and returns the text after its output. A command that is shown
 * without output may print anything. */
static const char *replay_command(const char *prompt)
{
    static const char ASKS_FOR_CODE[] = "$ echo $?\n";
    const char *output = next_line(prompt), *end;
    while (output[-2] == '\\')
        output = next_line(output);
    for (end = output; *end && *end != '$' && *end != '`';)
        end = next_line(end);
    const char *command = text_of("%.*s", (int)(output - prompt - 2), prompt + 2);
    const char *shown = text_of("%.*s", (int)(end - output), output);
    int code = 0;
    if (starts_with(end, ASKS_FOR_CODE)) {
        code = (int)strtol(next_line(end), NULL, 10);
        end = next_line(next_line(end));
    }
    outcome result = shell(text_of("PATH='%s':$PATH\n%s", build_directory(), command));
    ck_assert_msg(result.code == code && (!*shown || output_is_as_shown(shown, result.out)),
                  "%.400s exits %d, and prints\n%.2500s%.500s", command, result.code, result.out,
                  result.err);
    return end;
}

int replay_transcripts(const char *page)
{
    const char *top = project_path("");
    ck_assert_int_eq(shell(text_of("ln -s '%scases' '%sdocs' '%stests' .", top, top, top)).code, 0);
    int count = 0;
    for (const char *at = page; *at; at = next_line(at)) {
        if (starts_with(at, "```ini\n# ")) {
            const char *text = next_line(at), *name = text + strlen("# ");
            write_text(text_of("%.*s", (int)strcspn(name, ":"), name),
                       text_of("%.*s", (int)strcspn(text, "`"), text));
        } else if (starts_with(at, "```console\n")) {
            for (at = next_line(at); *at == '$'; count++)
                at = replay_command(at);
        }
    }
    return count;
}
