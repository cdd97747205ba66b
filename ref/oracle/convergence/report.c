/* A study as text. */
#include "oracle/convergence/convergence.h"

static const char *heading(const study_column *column)
{
    return column->at_points ? column->points_name : column->name;
}

void study_print(FILE *stream, const study *all)
{
    const study_column *first = all->column, *end = first + all->column_count;
    fprintf(stream, "%-10s%-10s", STUDY_KINDS[all->kind], all->kind == STUDY_STEPS ? "dt" : "h");
    for (const study_column *column = first; column < end; column++)
        if (study_has(all, column))
            fprintf(stream, "  %-11s%5s", heading(column), "rate");
    for (int level = 0; level <= study_finest(all); level++) {
        fprintf(stream, "\n%-10s%-10.4g", all->level[level].label, all->level[level].size);
        for (const study_column *column = first; column < end; column++)
            if (study_has(all, column))
                fprintf(stream, isfinite(column->rate[level]) ? "  %-11.4e%5.2f" : "  %-11.4e     ",
                        column->value[level], column->rate[level]);
    }
    if (all->order)
        fprintf(stream, "\n%-20s", "theory");
    for (const study_column *column = first; all->order && column < end; column++)
        if (study_has(all, column))
            fprintf(stream, "  %-11s%5.0f", column->is_round_off ? "(round-off)" : "",
                    column->theory);
    fputc('\n', stream);
}

static void print_number(FILE *stream, int width, int digits, double value)
{
    if (isfinite(value))
        fprintf(stream, " %*.*g", width - 1, digits, value);
    else
        fprintf(stream, "%*s", width, "-");
}

static void print_estimates(FILE *stream, const study *all)
{
    fprintf(stream,
            "\nthe limit of the three finest levels, which need not be the right "
            "one\n%-14s%16s%10s%16s%10s%16s\n",
            "", "finest", "order", "Richardson", "GCI in %", "reference");
    for (const study_quantity *one = all->quantity; one < all->quantity + all->quantity_count;
         one++) {
        richardson_estimate estimate = study_extrapolate(all, one);
        fprintf(stream, "%-14s", one->name);
        print_number(stream, 16, 8, one->value[all->level_count - 1]);
        print_number(stream, 10, 3, estimate.order);
        print_number(stream, 16, 8, estimate.limit);
        print_number(stream, 10, 3, 100 * estimate.index);
        print_number(stream, 16, 8, one->reference);
        fprintf(stream, estimate.kind == APPROACH_SETTLED ? "  %s, under %.1e\n" : "  %s\n",
                APPROACH_NAMES[estimate.kind], one->floor);
    }
}

void study_print_verdict(FILE *stream, const study *all)
{
    if (all->quantity_count)
        print_estimates(stream, all);
    fputc('\n', stream);
    int finest = study_finest(all);
    bool any = false;
    for (const study_column *column = all->column; column < all->column + all->column_count;
         column++) {
        const check *rate = &column->verdict;
        any |= !isnan(column->expected);
        if (finest >= 0 && column->is_round_off)
            fprintf(stream, "%s has no rate: %.1e is round-off, under its floor of %.1e\n",
                    heading(column), column->value[finest], column->floor[finest]);
        else if (rate->outcome != NOT_CHECKED && !isnan(rate->value))
            fprintf(stream, "checked %s: the rate%s is %.2f, and %g is the least that passes: %s\n",
                    heading(column), column->has_gradient ? " of the gradient" : "", rate->value,
                    rate->limit, CHECK_OUTCOMES[rate->outcome]);
    }
    if (!any)
        fputs("no rate was checked: --expect does that\n", stream);
}
