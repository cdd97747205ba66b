#include "base/number.h"
#include "base/text.h"
#include "command/command.h"

#include <string.h>

enum { MAX_OPTIONS = 32, HELP_INDENT = 28, HELP_WIDTH = 96 };

static const struct {
    int takers;
    option option;
} SHARED[] = {
    {TAKES_OUT, {"--out", "DIR", "write the results to this folder", false}},
    {TAKES_JSON,
     {"--json", "FILE",
      "write the results as JSON. With -, the JSON alone goes to the standard output", false}},
    {TAKES_OUT | TAKES_JSON,
     {"--overwrite", NULL, "replace earlier results; other files in the folder stay", true}},
    {TAKES_TABLE,
     {"--column", "OURS=THEIRS",
      "read the column THEIRS, a name or a number, as ours, any number of times, as in --column "
      "ux=Velocity_X; none=THEIRS leaves one out",
      true}},
    {TAKES_CASE,
     {"--set", "SECTION.KEY=VALUE",
      "change the case, any number of times, as in --set \"mesh.cells=8 8 8\"", true}},
    {TAKES_CASE,
     {"--memory", "SIZE",
      "refuse a case that needs more than this, such as 16G, or none for no limit (default: "
      "$MHDREF_MEMORY, or what the machine allows)",
      false}},
};

static int list_options(const subcommand *command, const option *list[MAX_OPTIONS])
{
    int count = 0;
    for (const option *each = command->options; each && each->name; each++)
        list[count++] = each;
    int unshared = count;
    for (int i = 0; i < LENGTH(SHARED); i++) {
        bool described = false; /* a subcommand may give a shared option its own help */
        for (int k = 0; k < unshared; k++)
            described |= !strcmp(list[k]->name, SHARED[i].option.name);
        if ((command->takes & SHARED[i].takers) && !described)
            list[count++] = &SHARED[i].option;
    }
    return count;
}

static void print_wrapped(const char *text, int column)
{
    for (bool first = true; *text; first = false) {
        int length = (int)strcspn(text, " ");
        if (first ? column + 2 > HELP_INDENT : column + 1 + length > HELP_WIDTH) {
            putchar('\n');
            column = 0;
        }
        column +=
            printf("%*s%.*s", column < HELP_INDENT ? HELP_INDENT - column : 1, "", length, text);
        text += length + (text[length] == ' ');
    }
    putchar('\n');
}

void print_subcommand_help(const subcommand *command)
{
    const option *list[MAX_OPTIONS];
    int count = list_options(command, list);
    printf("usage: mhdref %s %s\n\n%s%s", command->name, command->usage, command->description,
           count ? "\noptions:\n" : "");
    for (int i = 0; i < count; i++)
        print_wrapped(list[i]->help,
                      printf("  %s %s", list[i]->name, list[i]->value ? list[i]->value : ""));
}

static status find_option(const subcommand *command, const char *name, const option **found,
                          failure *why)
{
    const option *list[MAX_OPTIONS];
    const char *names[MAX_OPTIONS];
    int count = list_options(command, list);
    for (int i = 0; i < count; i++) {
        *found = list[i];
        names[i] = list[i]->name;
        if (!strcmp(name, names[i]))
            return MHDREF_OK;
    }
    const char *nearest = text_nearest(name, names, count);
    if (nearest)
        return REFUSE(why, "%s has no option %s; did you mean %s?", command->name, name, nearest);
    return REFUSE(why, "%s has no option %s; `mhdref %s --help` lists its options", command->name,
                  name, command->name);
}

/* Reads --name, --name=value or --name value at words[*at], and moves *at to its last word. */
static status read_option(arguments *given, const subcommand *command, int count,
                          char *const *words, int *at, failure *why)
{
    const char *word = words[*at], *equals = strchr(word, '=');
    char *name = pool_format(given->memory, "%.*s", (int)strcspn(word, "="), word);
    REQUIRE_MEMORY(name, why);
    const option *known = NULL;
    TRY(find_option(command, name, &known, why));
    if (!known->repeats && option_text(given, name))
        return REFUSE(why, "%s is given twice", name);
    if (!known->value && equals)
        return REFUSE(why, "%s takes no value", name);
    const char *value = equals ? equals + 1 : "";
    if (known->value && !equals && *at + 1 < count && strncmp(words[*at + 1], "--", 2) != 0)
        value = words[++*at];
    if (known->value && !*value)
        return REFUSE(why, "%s needs a value: %s %s", name, name, known->value);
    given->item[given->count++] = (argument){known->name, value};
    if (!strcmp(name, "--column"))
        given->columns.pair[given->columns.count++] = value;
    if (!strcmp(name, "--set"))
        given->setting[given->setting_count++] = value;
    return MHDREF_OK;
}

static status check_operands(const arguments *given, const subcommand *command, failure *why)
{
    if (given->operand_count < command->least_operands)
        return REFUSE(why, "%s is missing; usage: mhdref %s %s",
                      given->operand_count || !(command->takes & TAKES_CASE) ? "an argument"
                                                                             : "the case file",
                      command->name, command->usage);
    if (given->operand_count <= command->most_operands)
        return MHDREF_OK;
    const char *extra = given->operand[command->most_operands];
    for (int i = 1; i < given->count; i++)
        if (given->item[i].value == extra && given->item[i - 1].name && *given->item[i - 1].value)
            return REFUSE(why,
                          "unexpected argument \"%s\"; if it belongs to %s, put the whole value in "
                          "quotes",
                          extra, given->item[i - 1].name);
    return REFUSE(why, "unexpected argument \"%s\"; usage: mhdref %s %s", extra, command->name,
                  command->usage);
}

status arguments_parse(arguments *given, const subcommand *command, int count, char *const *words,
                       failure *why)
{
    given->command = command->name;
    ALLOCATE(given->memory, given->item, count, why);
    ALLOCATE(given->memory, given->operand, count, why);
    ALLOCATE(given->memory, given->setting, count, why);
    ALLOCATE(given->memory, given->columns.pair, count, why);
    bool options_ended = false;
    for (int at = 0; at < count; at++) {
        const char *word = words[at];
        if (options_ended || word[0] != '-' || !word[1]) {
            given->item[given->count++] = (argument){NULL, word};
            given->operand[given->operand_count++] = word;
        } else if (!strcmp(word, "--")) {
            options_ended = true;
        } else {
            TRY(read_option(given, command, count, words, &at, why));
        }
    }
    return check_operands(given, command, why);
}

const char *option_text(const arguments *given, const char *name)
{
    for (int i = given->count - 1; i >= 0; i--)
        if (given->item[i].name && !strcmp(given->item[i].name, name))
            return given->item[i].value;
    return NULL;
}

status parse_number(const char *name, const char *text, double *value, failure *why)
{
    const char *end;
    double number = number_read(text, &end);
    if (end == text || end[strspn(end, " ")] || !isfinite(number))
        return REFUSE(why, "%s needs a number, not \"%s\"%s", name, text,
                      *end == ',' ? "; the decimal mark is a point" : "");
    *value = number;
    return MHDREF_OK;
}

status option_number(const arguments *given, const char *name, double *value, failure *why)
{
    const char *text = option_text(given, name);
    return text ? parse_number(name, text, value, why) : MHDREF_OK;
}
