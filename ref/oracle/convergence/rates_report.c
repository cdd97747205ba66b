/* A table of rates for people, and as JSON. */
#include "oracle/convergence/rates.h"

#include "base/number.h"

#include <string.h>

void rates_print(FILE *stream, const rate_table *rates)
{
    const rate_column *first = rates->column, *end = first + rates->column_count;
    fprintf(stream, "%-10s%-10s", rates->kind, strcmp(rates->kind, "steps") ? "h" : "dt");
    for (const rate_column *column = first; column < end; column++)
        if (rates_measured(rates, column))
            fprintf(stream, "  %-11s%5s", rates_heading(column), "rate");
    for (int level = 0; level < rates->level_count; level++) {
        fprintf(stream, "\n%-10s%-10.4g", rates->label[level], rates->size[level]);
        for (const rate_column *column = first; column < end; column++)
            if (rates_measured(rates, column))
                fprintf(stream, isfinite(column->rate[level]) ? "  %-11.4e%5.2f" : "  %-11.4e     ",
                        column->value[level], column->rate[level]);
    }
    if (isfinite(first->theory)) {
        fprintf(stream, "\n%-20s", "theory");
        for (const rate_column *column = first; column < end; column++)
            if (rates_measured(rates, column))
                fprintf(stream, "  %-11s%5.0f", column->is_exact ? "(round-off)" : "",
                        column->theory);
    }
    fputc('\n', stream);
}

richardson_estimate rates_extrapolate(const rate_table *rates, const rate_quantity *quantity)
{
    int first = rates->run_count - 3;
    return richardson(rates->size + first, quantity->value + first, quantity->floor);
}

static void print_number(FILE *stream, int width, int digits, double value)
{
    fprintf(stream, " %*s", width - 1, isfinite(value) ? number_rounded(value, digits).text : "-");
}

static void print_estimates(FILE *stream, const rate_table *rates)
{
    fprintf(stream, "\nfrom the three finest levels\n%-14s%16s%10s%16s%10s%16s\n", "", "finest",
            "order", "Richardson", "GCI in %", "reference");
    for (const rate_quantity *own = rates->quantity; own < rates->quantity + rates->quantity_count;
         own++) {
        richardson_estimate estimate = rates_extrapolate(rates, own);
        fprintf(stream, "%-14s", own->name);
        print_number(stream, 16, 8, own->value[rates->run_count - 1]);
        print_number(stream, 10, 3, estimate.order);
        print_number(stream, 16, 8, estimate.limit);
        print_number(stream, 10, 3, 100 * estimate.index);
        print_number(stream, 16, 8, own->reference);
        fprintf(stream, estimate.kind == APPROACH_SETTLED ? "  %s, under %.1e\n" : "  %s\n",
                APPROACH_NAMES[estimate.kind], own->floor);
    }
}

void rates_print_findings(FILE *stream, const rate_table *rates)
{
    if (rates->quantity_count)
        print_estimates(stream, rates);
    fputc('\n', stream);
    bool any = false;
    for (const rate_column *column = rates->column; column < rates->column + rates->column_count;
         column++) {
        double rate = rates->level_count ? column->rate[rates->level_count - 1] : NAN;
        any |= !isnan(column->expected);
        if (column->is_exact)
            fprintf(stream, "%s has no rate: %.1e is round-off, under its floor of %.1e\n",
                    rates_heading(column), column->value[rates->level_count - 1], column->floor);
        else if (!isnan(column->expected) && !isnan(rate))
            fprintf(stream, "checked %s: the rate%s is %.2f, and %g is the least that passes\n",
                    rates_heading(column), strcmp(column->name, "u_h1") ? "" : " of the gradient",
                    rate, column->expected - rates->slack);
    }
    if (!any)
        fputs("no rate was checked: --expect does that\n", stream);
}

void rates_write_level(json_writer *json, const rate_table *rates, int level)
{
    for (int part = 0; part < 2; part++) {
        json_object(json, part ? "rates" : "errors");
        for (const rate_column *column = rates->column;
             column < rates->column + rates->column_count; column++)
            if (rates_measured(rates, column))
                json_number(json, column->name, part ? column->rate[level] : column->value[level]);
        json_close(json);
    }
}

static void write_estimates(json_writer *json, const rate_table *rates)
{
    json_object(json, "richardson");
    for (const rate_quantity *own = rates->quantity; own < rates->quantity + rates->quantity_count;
         own++) {
        richardson_estimate estimate = rates_extrapolate(rates, own);
        json_object(json, own->name);
        json_array(json, "values");
        for (int level = 0; level < rates->run_count; level++)
            json_number(json, NULL, own->value[level]);
        json_close(json);
        json_text(json, "convergence", APPROACH_NAMES[estimate.kind]);
        json_number(json, "observed_order", estimate.order);
        json_number(json, "extrapolated", estimate.limit);
        json_number(json, "gci", estimate.index);
        json_number(json, "reference", own->reference);
        json_close(json);
    }
    json_close(json);
}

void rates_write_verdict(json_writer *json, const rate_table *rates)
{
    enum { ROUND_OFF, RATES, EXPECTED, FLOORS, NORMS };
    static const char *const PARTS[] = {"round_off", "rates", "expected", "floors", "norms"};
    json_text(json, "verdict", rates->outcome ? "fail" : "pass");
    if (rates->outcome)
        json_text(json, "message", rates->fault.message);
    json_text(json, "kind", rates->kind);
    json_text(json, "against", rates->against);
    for (int part = 0; part < LENGTH(PARTS); part++) {
        json_object(json, PARTS[part]);
        for (const rate_column *column = rates->column;
             column < rates->column + rates->column_count; column++)
            if (part == EXPECTED && !isnan(column->expected))
                json_number(json, column->name, column->expected);
            else if (!rates_measured(rates, column))
                continue;
            else if (part == ROUND_OFF && column->is_exact)
                json_bool(json, column->name, true);
            else if (part == RATES)
                json_number(json, column->name, column->rate[rates->level_count - 1]);
            else if (part == FLOORS)
                json_number(json, column->name, column->floor);
            else if (part == NORMS)
                json_text(json, column->name, column->at_points ? "points" : "integral");
        json_close(json);
    }
    write_estimates(json, rates);
}
