/* The runs of a case as a study, as text and as JSON. */
#include "oracle/convergence/convergence.h"

void case_study_tabulate(const case_study *result, study *all)
{
    bool differences = all->against == AGAINST_NEXT;
    for (int m = 0; m < all->column_count; m++)
        for (int level = 0; level <= study_finest(all); level++) {
            const level_run *run = &result->run[level];
            all->column[m].value[level] = differences ? run->difference[m] : run->error[m];
            all->column[m].floor[level] = run->floor[m] + (differences ? run[1].floor[m] : 0);
            all->column[m].is_zero = run[differences].is_zero[m];
        }
    study_take_rates(all);
    all->quantity_count = 0;
    for (int s = 0; all->level_count > 2 && s < SQUARE_COUNT; s++) {
        study_quantity *square = &all->quantity[all->quantity_count];
        *square = (study_quantity){SQUARE_NAMES[s], .reference = NAN};
        for (int level = 0; level < all->level_count; level++) {
            square->value[level] = result->run[level].square[s];
            square->floor = result->run[level].square_floor[s];
        }
        all->quantity_count += !isnan(square->value[all->level_count - 1]);
    }
}

void case_study_print(FILE *stream, const case_study *result)
{
    const study *judged = &result->judged;
    if (result->has_exact) {
        study errors = *judged;
        errors.against = AGAINST_EXACT;
        errors.column_count = ERROR_COUNT;
        case_study_tabulate(result, &errors);
        fputs("errors against [exact], at the end\n", stream);
        study_print(stream, &errors);
    }
    if (judged->against == AGAINST_NEXT) {
        fprintf(stream, "%sdifferences from the next level, at the end\n",
                result->has_exact ? "\n" : "");
        study_print(stream, judged);
    }
    study_print_verdict(stream, judged);
    double energy = 0, charge = 0;
    for (int level = 0; level < judged->level_count; level++) {
        energy = worst_of(energy, result->run[level].energy_residual);
        charge = worst_of(charge, result->run[level].charge_residual);
    }
    fprintf(stream, "at their worst step, energy_residual is %.1e and charge_residual %.1e\n",
            energy, charge);
}

status case_study_write_json(FILE *stream, const void *context, failure *why)
{
    (void)why;
    const case_study *result = context;
    const study *judged = &result->judged;
    json_writer json = json_document(stream, STUDY_FORMAT);
    study_write_verdict(&json, judged);
    json_text(&json, "case", judged->subject);
    json_integer(&json, "order", judged->order);
    json_array(&json, "levels");
    for (int level = 0; level < judged->level_count; level++) {
        const level_run *run = &result->run[level];
        json_object(&json, NULL);
        json_text(&json, "level", judged->level[level].label);
        json_integer(&json, "cells", run->cells);
        json_integer(&json, "unknowns", run->unknowns);
        json_integer(&json, "steps", run->steps);
        json_number(&json, "seconds", run->seconds);
        json_number(&json, "energy_residual", run->energy_residual);
        json_number(&json, "charge_residual", run->charge_residual);
        study_write_level(&json, judged, level);
        if (result->has_exact && judged->against == AGAINST_NEXT)
            json_numbers(&json, "exact_errors", ERROR_NAMES, run->error, ERROR_COUNT);
        json_close(&json);
    }
    json_close(&json);
    json_close(&json);
    return MHDREF_OK;
}
