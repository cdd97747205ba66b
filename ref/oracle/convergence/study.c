/* The rates of a study, and the verdict on them. */
#include "oracle/convergence/convergence.h"

#include "base/number.h"
#include "base/text.h"

#include <string.h>
#include <strings.h>

/* An error this large, as a share of its field, is hardly smaller than that of writing zeros. */
#define UNRESOLVED_SHARE 0.9
/* An error that falls faster than this, and than twice the expected order, was no truncation error
 * on the coarser level. */
#define STEEPEST_RATE 8

const char *const STUDY_KINDS[] = {"cells", "refine", "steps", "grade"};
const char *const STUDY_AGAINST[] = {"exact", "next", "reference", "duct"};

study_column *study_add_column(study *all, const char *name)
{
    study_column *column = &all->column[all->column_count++];
    *column = (study_column){name, "u_h1_points", &FIELDS[QUANTITY_U], true, .expected = NAN};
    for (const field_row *row = FIELDS; row < FIELDS + QUANTITY_COUNT; row++)
        if (!strcmp(name, row->error))
            *column = (study_column){name, row->at_points, row, .expected = NAN};
    /* Polynomials of degree r have the rate r + 1 in L², and r in H¹. BDF2 has the rate 2. */
    double in_space = all->order + column->field->degree + !column->has_gradient;
    column->theory = !all->order ? NAN : all->kind == STUDY_STEPS ? 2 : in_space;
    return column;
}

bool study_has(const study *all, const study_column *column)
{
    for (int level = 0; level <= study_finest(all); level++)
        if (!isnan(column->value[level]))
            return true;
    return false;
}

/* "p" stands for "p_l2". */
static bool names_column(const char *word, const study_column *column)
{
    return !strcasecmp(word, column->name) || !strcasecmp(word, column->points_name) ||
           (!column->has_gradient && !strcasecmp(word, column->field->name));
}

static status read_expectation(study *all, char *word, failure *why)
{
    char *equals = strchr(word, '=');
    const char *end = NULL, *number = equals ? text_trim(equals + 1) : "";
    double rate = number_read(number, &end);
    bool is_theory = !strcasecmp(word, "theory"), known = false;
    if (!is_theory && (end == number || *end || !isfinite(rate)))
        return REFUSE(why, "--expect needs a rate, as in u_l2=2, not \"%s\"", text_show(word).text);
    if (equals)
        *equals = 0;
    word_list names = {""};
    for (study_column *column = all->column; column < all->column + all->column_count; column++) {
        words_add(&names, ", ", "%s", column->name);
        if (is_theory ? isfinite(column->theory) : names_column(text_trim(word), column)) {
            column->expected = is_theory ? column->theory : rate;
            column->expects_norm = !strcasecmp(text_trim(word), column->name);
            known = true;
        }
    }
    return known ? MHDREF_OK
                 : REFUSE(why, "--expect knows no \"%s\" here; give a rate for one of %s",
                          text_show(word).text, names.text);
}

status study_expect(study *all, const char *list, failure *why)
{
    SCRATCH pool memory = {0};
    char *words = pool_format(&memory, "%s", list), *rest;
    REQUIRE_MEMORY(words, why);
    char *word = strtok_r(words, ",", &rest);
    if (!word)
        return read_expectation(all, words, why);
    for (; word; word = strtok_r(NULL, ",", &rest))
        TRY(read_expectation(all, text_trim(word), why));
    return MHDREF_OK;
}

/* The rate of u_h1 is that of its gradient alone, since the unit of length decides which part of
 * the full norm leads. */
static double rated_part(const study *all, const study_column *column, int level)
{
    double whole = column->value[level];
    for (const study_column *l2 = all->column; l2 < all->column + all->column_count; l2++)
        if (column->has_gradient && !l2->has_gradient && l2->field == column->field)
            return sqrt((whole - l2->value[level]) * (whole + l2->value[level]));
    return whole;
}

/* The p of error = C sizeᵖ. Two errors give it, or two differences of three levels. */
static double rate_at(const study *all, const study_column *column, int level)
{
    const study_level *at = &all->level[level];
    double coarse = rated_part(all, column, level - 1), fine = rated_part(all, column, level);
    if (all->against == AGAINST_NEXT)
        return observed_order((double[]){at[-1].size, at->size, at[1].size}, coarse, fine);
    double rate = log(coarse / fine) / log(at[-1].size / at->size);
    return fine > 0 && isfinite(rate) ? rate : NAN;
}

void study_take_rates(study *all)
{
    for (study_column *column = all->column; column < all->column + all->column_count; column++)
        for (int level = 0; level <= study_finest(all); level++) {
            column->rate[level] =
                level && !all->level[level].is_unpaired ? rate_at(all, column, level) : NAN;
            column->is_round_off = column->value[level] <= column->floor[level] &&
                                   (!level || column->value[level - 1] <= column->floor[level - 1]);
        }
}

/* A rate that is high enough may still show nothing. */
static check judge_column(const study *all, const study_column *column)
{
    int fine = study_finest(all);
    const char *name = column->name;
    const double *error = column->value;
    check rate = check_at_least(name, study_rate(all, column), column->expected - all->slack);
    bool enough = rate.outcome == HOLDS;
    if (fine < 1)
        check_break(&rate, "%s has no rate, which needs two levels", name);
    else if (column->is_round_off)
        rate.outcome = NOT_CHECKED;
    else if (isnan(error[fine]) || isnan(error[fine - 1]))
        check_break(&rate, "%s has no rate, since the two finest levels do not both give it", name);
    else if (enough && column->field_norm > 0 &&
             error[fine - 1] > UNRESOLVED_SHARE * column->field_norm)
        check_break(&rate,
                    "%s shows no order: level %s has blown up or is too coarse, with an error of "
                    "%.1e times the field",
                    name, all->level[fine - 1].label, error[fine - 1] / column->field_norm);
    else if (rate.value > fmax(STEEPEST_RATE, 2 * column->expected) &&
             (column->is_zero || error[fine] > column->floor[fine]))
        check_break(&rate,
                    "%s shows no order: it falls at the rate %.1f, so level %s has blown up or is "
                    "too coarse",
                    name, rate.value, all->level[fine - 1].label);
    else if (error[fine - enough] <= column->digits_floor)
        check_break(&rate, "%s is hidden by the files' digits, which leave %.1e open", name,
                    column->digits_floor);
    else if (!enough)
        check_break(&rate, "%s has %.2f where %g is expected, too low by more than %g", name,
                    rate.value, column->expected, all->slack);
    return rate;
}

void study_fail(study *all, status outcome, const failure *why)
{
    if (all->outcome == MHDREF_OK && (all->outcome = outcome) != MHDREF_OK)
        all->fault = *why;
}

void study_judge(study *all)
{
    failure why = {""};
    bool any_expected = false, any_shown = false;
    for (int c = all->column_count - 1; c >= 0; c--) {
        study_column *column = &all->column[c];
        if (isnan(column->expected))
            continue;
        any_expected = true;
        any_shown |= !(column->is_round_off && column->is_zero);
        column->verdict = judge_column(all, column);
        if (column->verdict.outcome == BROKEN)
            failure_prefix(&why, "%s%s", column->verdict.note, *why.message ? "; " : "");
    }
    if (any_expected && !any_shown)
        failure_describe(&why, "no rate was checked: each expected field is zero or constant on "
                               "these levels. Has the case a source for it that the meshes "
                               "resolve?");
    study_fail(all, *why.message ? MHDREF_CHECK_FAILED : MHDREF_OK, &why);
}
