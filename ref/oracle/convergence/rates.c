#include "oracle/convergence/rates.h"

#include "base/number.h"
#include "base/text.h"

#include <string.h>

/* An error this large, as a share of its field, is hardly smaller than that of writing zeros. */
#define UNRESOLVED_SHARE 0.9
/* An error that falls faster than this, and than twice the expected order, was no truncation error
 * on the coarser level. */
#define STEEPEST_RATE 8

double ladder_rate(double coarse_size, double coarse_error, double fine_size, double fine_error)
{
    double rate = log(coarse_error / fine_error) / log(coarse_size / fine_size);
    return fine_error > 0 && isfinite(rate) ? rate : NAN;
}

/* "p" stands for "p_l2". */
static bool names_column(const char *word, const rate_column *column)
{
    char whole[64];
    snprintf(whole, sizeof whole, "%.50s_l2", word);
    return text_same(word, column->name) || text_same(whole, column->name) ||
           (column->point_name && text_same(word, column->point_name));
}

static status read_expectation(rate_table *rates, char *word, failure *why)
{
    char *equals = strchr(word, '=');
    const char *end = NULL, *number = equals ? text_trim(equals + 1) : "";
    double rate = number_read(number, &end);
    bool is_theory = text_same(word, "theory"), known = false;
    if (!is_theory && (end == number || *end || !isfinite(rate)))
        return FAIL(why, MHDREF_BAD_INPUT, "--expect needs a rate, as in %s=2, not \"%s\"",
                    rates->column[0].name, text_show(word).text);
    if (equals)
        *equals = 0;
    for (rate_column *column = rates->column; column < rates->column + rates->column_count;
         column++)
        if (is_theory ? isfinite(column->theory) : names_column(text_trim(word), column)) {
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

status rates_expect(rate_table *rates, char *list, failure *why)
{
    char *rest, *word = strtok_r(list, ",", &rest);
    if (!word)
        return read_expectation(rates, list, why);
    for (; word; word = strtok_r(NULL, ",", &rest))
        TRY(read_expectation(rates, text_trim(word), why));
    return MHDREF_OK;
}

bool rates_measured(const rate_table *rates, const rate_column *column)
{
    for (int level = 0; level < rates->level_count; level++)
        if (!isnan(column->value[level]))
            return true;
    return false;
}

/* False, with the reason, if a column does not show what is expected of it. */
static bool meets_expectation(const rate_table *rates, const rate_column *column, failure *why)
{
    int fine = rates->level_count - 1;
    double rate = fine > 0 ? column->rate[fine] : NAN;
    bool enough = rate >= column->expected - rates->slack;
    if (fine > 0 && column->is_exact)
        return true;
    if (fine < 1)
        failure_describe(why, "%s has no rate, which needs two levels", column->name);
    else if (isnan(column->value[fine]) || isnan(column->value[fine - 1]))
        failure_describe(why, "%s has no rate, since the two finest levels do not both give it",
                         column->name);
    else if (enough && column->field_norm > 0 &&
             column->value[fine - 1] > UNRESOLVED_SHARE * column->field_norm)
        failure_describe(why,
                         "%s shows no order: level %s has blown up or is too coarse, with an error "
                         "of %.1e times the field",
                         column->name, rates->label[fine - 1],
                         column->value[fine - 1] / column->field_norm);
    else if (rate > fmax(STEEPEST_RATE, 2 * column->expected) &&
             (column->is_zero || column->value[fine] > column->floor))
        failure_describe(
            why,
            "%s shows no order: it falls at the rate %.1f, so level %s has blown up or "
            "is too coarse",
            column->name, rate, rates->label[fine - 1]);
    else if (column->value[fine - enough] <= column->digits_floor)
        failure_describe(why, "%s is hidden by the files' digits, which leave %.1e open",
                         column->name, column->digits_floor);
    else if (!enough)
        failure_describe(why, "%s has %.2f where %g is expected, too low by more than %g",
                         column->name, rate, column->expected, rates->slack);
    else
        return true;
    return false;
}

void rates_judge(rate_table *rates)
{
    if (rates->outcome != MHDREF_OK)
        return;
    rates->fault = (failure){""};
    bool any_expected = false, any_shown = false;
    for (int c = rates->column_count - 1; c >= 0; c--) {
        const rate_column *column = &rates->column[c];
        failure reason;
        if (isnan(column->expected))
            continue;
        any_expected = true;
        any_shown |= !(column->is_exact && column->is_zero);
        if (meets_expectation(rates, column, &reason))
            continue;
        failure_prefix(&rates->fault, "%s%s", reason.message, rates->outcome ? "; " : "");
        rates->outcome = MHDREF_CHECK_FAILED;
    }
    if (any_expected && !any_shown)
        rates->outcome =
            FAIL(&rates->fault, MHDREF_CHECK_FAILED,
                 "no rate was checked: each expected field is zero or constant on "
                 "these levels. Does the case drive it, and do the meshes resolve that?");
}
