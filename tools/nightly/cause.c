/* Which of the lines that a failed program wrote tells the cause. */
#include "base/text.h"
#include "nightly/night.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { MAX_CAUSE = 600 };

static bool mentions(const char *line, const char *word)
{
    while (*line && strncasecmp(line, word, strlen(word)) != 0)
        line++;
    return *line;
}

typedef enum {
    TELLS_NOTHING,
    TELLS_LAST_OUTPUT,
    TELLS_COMPLAINT,
    TELLS_FAILURE,
    TELLS_FAILURE_ON_STDERR
} weight;

static weight weight_of(const char *line, bool is_stderr)
{
    if (!*line || mentions(line, "warning"))
        return TELLS_NOTHING;
    bool fails = mentions(line, "error:") || mentions(line, "fatal") || mentions(line, "fail") ||
                 !strncmp(line, "mhdref: ", 8);
    if (fails && strncmp(line, "make: ***", 9) != 0)
        return is_stderr ? TELLS_FAILURE_ON_STDERR : TELLS_FAILURE;
    return is_stderr ? TELLS_COMPLAINT : TELLS_LAST_OUTPUT;
}

typedef struct {
    weight best;
    char text[MAX_CAUSE];
} choice;

/* The last of the weightiest lines. On stderr, indented lines go on with the one before them. */
static void choose(choice *cause, const char *path, long start, bool is_stderr)
{
    FILE *stream = fopen(path, "r");
    char *line = NULL;
    size_t room = 0;
    bool begun = false, chosen = false;
    if (!stream)
        return;
    for (fseek(stream, start, SEEK_SET); getline(&line, &room, stream) > 0;) {
        bool continues = is_stderr && begun && *line == ' ';
        const char *text = text_trim(line);
        if (!continues)
            chosen = weight_of(text, is_stderr) > TELLS_NOTHING &&
                     weight_of(text, is_stderr) >= cause->best;
        begun = true;
        if (!chosen)
            continue;
        size_t used = continues ? strlen(cause->text) : 0;
        snprintf(cause->text + used, MAX_CAUSE - used, "%s%s", continues ? " " : "", text);
        cause->best = continues ? cause->best : weight_of(text, is_stderr);
    }
    free(line);
    fclose(stream);
}

const char *cause_of_exit(night *tonight, const char *output, long start, const char *errors)
{
    choice cause = {0};
    choose(&cause, output, start, false);
    choose(&cause, errors, 0, true);
    if (cause.best == TELLS_NOTHING)
        return "it gave no cause";
    return night_format(tonight, "%s%s", cause.best < TELLS_FAILURE ? "its last words were: " : "",
                        cause.text);
}
