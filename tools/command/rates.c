#include "command/rates.h"

#include "base/text.h"
#include "oracle/plots.h"
#include "output/csv.h"

#include <string.h>

#define DEFAULT_SLACK 0.4

/* "p" stands for "p_l2". */
static bool names_column(const char *word, const char *name)
{
    char whole[64];
    snprintf(whole, sizeof whole, "%.50s_l2", word);
    return text_same(word, name) || text_same(whole, name);
}

static status read_expectation(rate_table *rates, char *word, failure *why)
{
    char *equals = strchr(word, '=');
    double rate = NAN;
    bool is_theory = text_same(word, "theory"), known = false;
    if (equals)
        *equals = 0;
    else if (!is_theory)
        return FAIL(why, MHDREF_BAD_INPUT, "--expect needs a rate, as in %s=2, not \"%s\"",
                    rates->column[0].name, text_show(word).text);
    if (equals)
        TRY(parse_number("--expect", equals + 1, &rate, why));
    for (rate_column *column = rates->column; column < rates->column + rates->column_count;
         column++)
        if (is_theory ? isfinite(column->theory) : names_column(text_trim(word), column->name)) {
            column->expected = is_theory ? column->theory : rate;
            known = true;
        }
    if (known)
        return MHDREF_OK;
    failure_describe(why, "%s", rates->column[rates->column_count - 1].name);
    for (int c = rates->column_count - 2; c >= 0; c--)
        failure_prefix(why, "%s, ", rates->column[c].name);
    failure_prefix(why, "--expect knows no \"%s\" here; give a rate for one of ",
                   text_show(word).text);
    return MHDREF_BAD_INPUT;
}

status rates_read_expectations(rate_table *rates, const arguments *given, failure *why)
{
    rates->slack = DEFAULT_SLACK;
    TRY(option_number(given, "--slack", &rates->slack, why));
    for (int c = 0; c < rates->column_count; c++)
        rates->column[c].expected = NAN;
    for (const argument *item = given->item; item < given->item + given->count; item++) {
        if (!item->name || strcmp(item->name, "--expect") != 0)
            continue;
        char *list = pool_format(given->memory, "%s", item->value), *rest;
        REQUIRE_MEMORY(list, why);
        for (char *word = strtok_r(list, ",", &rest); word; word = strtok_r(NULL, ",", &rest))
            TRY(read_expectation(rates, text_trim(word), why));
    }
    return MHDREF_OK;
}

static bool is_shown(const rate_table *rates, const rate_column *column)
{
    for (int level = 0; level < rates->level_count; level++)
        if (!isnan(column->value[level]))
            return true;
    return false;
}

void rates_print(const rate_table *rates)
{
    const rate_column *first = rates->column, *end = first + rates->column_count;
    printf("%-10s%-10s", rates->kind, strcmp(rates->kind, "steps") ? "h" : "dt");
    for (const rate_column *column = first; column < end; column++)
        if (is_shown(rates, column))
            printf("  %-11s%5s", column->name, "rate");
    for (int level = 0; level < rates->level_count; level++) {
        printf("\n%-10s%-10.4g", rates->label[level], rates->size[level]);
        for (const rate_column *column = first; column < end; column++)
            if (is_shown(rates, column))
                printf(isfinite(column->rate[level]) ? "  %-11.4e%5.2f" : "  %-11.4e     ",
                       column->value[level], column->rate[level]);
    }
    if (isfinite(first->theory)) {
        printf("\n%-20s", "theory");
        for (const rate_column *column = first; column < end; column++)
            if (is_shown(rates, column))
                printf("  %-11s%5.0f", column->is_exact ? "(round-off)" : "", column->theory);
    }
    putchar('\n');
}

static double finest_rate(const rate_table *rates, const rate_column *column)
{
    return rates->level_count ? column->rate[rates->level_count - 1] : NAN;
}

status rates_judge(const rate_table *rates, failure *why)
{
    status result = MHDREF_OK;
    failure low = {""};
    for (int c = rates->column_count - 1; c >= 0; c--) {
        const rate_column *column = &rates->column[c];
        double rate = finest_rate(rates, column);
        if (isnan(column->expected) || column->is_exact || rate >= column->expected - rates->slack)
            continue;
        failure_prefix(&low, "%s has %.2f where %g is expected%s", column->name, rate,
                       column->expected, result ? ", " : "");
        result = MHDREF_CHECK_FAILED;
    }
    return result ? FAIL(why, result, "a rate is too low by more than %g: %s", rates->slack,
                         low.message)
                  : result;
}

void rates_write_level(json_writer *json, const rate_table *rates, int level)
{
    for (int part = 0; part < 2; part++) {
        json_object(json, part ? "rates" : "errors");
        for (const rate_column *column = rates->column;
             column < rates->column + rates->column_count; column++)
            if (is_shown(rates, column))
                json_number(json, column->name, part ? column->rate[level] : column->value[level]);
        json_close(json);
    }
}

void rates_write_verdict(json_writer *json, const rate_table *rates, const failure *fault)
{
    json_text(json, "verdict", fault ? "fail" : "pass");
    if (fault)
        json_text(json, "message", fault->message);
    json_text(json, "kind", rates->kind);
    json_text(json, "against", rates->against);
    json_object(json, "round_off");
    for (const rate_column *column = rates->column; column < rates->column + rates->column_count;
         column++)
        if (column->is_exact)
            json_bool(json, column->name, true);
    json_close(json);
    for (int part = 0; part < 2; part++) {
        json_object(json, part ? "expected" : "rates");
        for (const rate_column *column = rates->column;
             column < rates->column + rates->column_count; column++)
            if (part ? !isnan(column->expected) : is_shown(rates, column))
                json_number(json, column->name,
                            part ? column->expected : finest_rate(rates, column));
        json_close(json);
    }
}

static status write_table(FILE *stream, const void *context, failure *why)
{
    (void)why;
    static const char *const HEADER[] = {"kind",    "against", "level", "size",
                                         "measure", "error",   "rate",  "theory"};
    const rate_table *rates = context;
    csv_writer csv = {.stream = stream};
    csv_texts(&csv, HEADER, LENGTH(HEADER));
    csv_end_row(&csv);
    for (const rate_column *column = rates->column; column < rates->column + rates->column_count;
         column++)
        for (int level = 0; level < rates->level_count && is_shown(rates, column); level++) {
            csv_texts(&csv, (const char *const[]){rates->kind, rates->against, rates->label[level]},
                      3);
            csv_number(&csv, rates->size[level]);
            csv_text(&csv, column->name);
            const double numbers[] = {column->value[level],
                                      column->is_exact ? NAN : column->rate[level],
                                      column->is_exact        ? NAN
                                      : isnan(column->theory) ? column->expected
                                                              : column->theory};
            for (int i = 0; i < LENGTH(numbers); i++)
                if (isnan(numbers[i]) && i > 0)
                    csv_text(&csv, "");
                else
                    csv_number(&csv, numbers[i]);
            csv_end_row(&csv);
        }
    return MHDREF_OK;
}

const char *const RATES_FILES[] = {"ladder.csv", "ladder.json", NULL};

status rates_save(const rate_table *rates, const arguments *given, results_folder *folder,
                  file_content json, const void *context, failure *why)
{
    char path[PATH_SIZE];
    listener host = command_listener();
    TRY(command_write_json(given, json, context, why));
    if (!folder->path)
        return MHDREF_OK;
    TRY(folder_write(folder, "ladder.json", json, context, why));
    TRY(folder_write(folder, "ladder.csv", write_table, rates, why));
    TRY(file_join(path, folder->path, "ladder.csv", why));
    table sheet = {0};
    status result = table_read(&sheet, path, NULL, why);
    if (result == MHDREF_OK && sheet.row_count)
        result = plot_ladder(&sheet, &(plot_target){folder, &host, "", NULL}, NULL, why);
    table_release(&sheet);
    return result;
}
