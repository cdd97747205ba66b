#include "oracle/convergence/ladder.h"

void ladder_tabulate(const ladder *result, bool differences, rate_table *rates)
{
    static const char *const KINDS[] = {"cells", "refine", "steps"};
    int runs = result->level_count;
    rates->kind = KINDS[result->kind];
    rates->against = differences ? "next" : "exact";
    rates->run_count = runs;
    rates->level_count = runs - (differences && runs);
    rates->column_count = differences ? MEASURE_COUNT : ERROR_COUNT;
    for (int level = 0; level < runs; level++) {
        rates->label[level] = result->level[level].label;
        rates->size[level] = result->level[level].size;
    }
    for (int m = 0; m < rates->column_count; m++) {
        rate_column *column = &rates->column[m];
        bool was_under = true;
        column->name = ladder_measure_name(m);
        column->theory = ladder_theory(result->kind, result->order, m);
        for (int level = 0; level < rates->level_count; level++) {
            const ladder_level *own = &result->level[level];
            column->value[level] = (differences ? own->difference : own->error).value[m];
            column->rate[level] = (differences ? own->difference : own->error).rate[m];
            column->floor = own->floor[m] + (differences ? own[1].floor[m] : 0);
            column->is_exact = was_under && column->value[level] <= column->floor;
            column->is_zero = own[differences].is_zero[m];
            was_under = column->value[level] <= column->floor;
        }
    }
    rates->quantity_count = 0;
    for (int i = 0; runs > 2 && i < SQUARE_COUNT; i++) {
        rate_quantity own = {SQUARE_NAMES[i], {0}, result->level[runs - 1].quantity_floor[i], NAN};
        for (int level = 0; level < runs; level++)
            own.value[level] = result->level[level].quantity[i];
        if (!isnan(own.value[runs - 1]))
            rates->quantity[rates->quantity_count++] = own;
    }
}

void ladder_print(FILE *stream, const ladder *result)
{
    if (result->has_errors) {
        rate_table errors = {0};
        ladder_tabulate(result, false, &errors);
        fputs("errors against [exact], at the end\n", stream);
        rates_print(stream, &errors);
    }
    if (result->judges_differences) {
        fprintf(stream, "%sdifferences from the next level, at the end\n",
                result->has_errors ? "\n" : "");
        rates_print(stream, &result->rates);
    }
    rates_print_findings(stream, &result->rates);
    double energy = 0, charge = 0;
    for (int level = 0; level < result->level_count; level++) {
        energy = worst_of(energy, result->level[level].energy_residual);
        charge = worst_of(charge, result->level[level].charge_residual);
    }
    fprintf(stream, "at their worst step, energy_residual is %.1e and charge_residual %.1e\n",
            energy, charge);
}

status ladder_write_json(FILE *stream, const void *context, failure *why)
{
    (void)why;
    const ladder *result = context;
    json_writer json = json_document(stream, RATES_FORMAT);
    rates_write_verdict(&json, &result->rates);
    json_text(&json, "case", result->rates.subject);
    json_integer(&json, "order", result->order);
    json_array(&json, "levels");
    for (int level = 0; level < result->level_count; level++) {
        const ladder_level *own = &result->level[level];
        json_object(&json, NULL);
        json_text(&json, "level", own->label);
        json_number(&json, "size", own->size);
        json_integer(&json, "cells", own->cells);
        json_integer(&json, "unknowns", own->unknowns);
        json_integer(&json, "steps", own->steps);
        json_number(&json, "seconds", own->seconds);
        json_number(&json, "energy_residual", own->energy_residual);
        json_number(&json, "charge_residual", own->charge_residual);
        if (level < result->rates.level_count)
            rates_write_level(&json, &result->rates, level);
        if (result->has_errors && result->judges_differences)
            json_numbers(&json, "exact_errors", ERROR_NAMES, own->error.value, ERROR_COUNT);
        json_close(&json);
    }
    json_close(&json);
    json_close(&json);
    return MHDREF_OK;
}
