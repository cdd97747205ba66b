/* A study as JSON, and back. */
#include "oracle/convergence/convergence.h"

#include <string.h>

void study_write_level(json_writer *json, const study *all, int level)
{
    json_number(json, "size", all->level[level].size);
    for (int part = 0; part < 2 && level <= study_finest(all); part++) {
        json_object(json, part ? "rates" : "errors");
        for (const study_column *column = all->column; column < all->column + all->column_count;
             column++)
            if (study_has(all, column))
                json_number(json, column->name, part ? column->rate[level] : column->value[level]);
        json_close(json);
    }
}

static void write_estimate(json_writer *json, const study *all, const study_quantity *quantity)
{
    richardson_estimate estimate = study_extrapolate(all, quantity);
    json_object(json, quantity->name);
    json_array(json, "values");
    for (int level = 0; level < all->level_count; level++)
        json_number(json, NULL, quantity->value[level]);
    json_close(json);
    json_text(json, "convergence", APPROACH_NAMES[estimate.kind]);
    json_number(json, "observed_order", estimate.order);
    json_number(json, "extrapolated", estimate.limit);
    json_number(json, "gci", estimate.index);
    json_number(json, "reference", quantity->reference);
    json_close(json);
}

void study_write_verdict(json_writer *json, const study *all)
{
    enum { ROUND_OFF, RATES, EXPECTED, FLOORS, NORMS };
    static const char *const PARTS[] = {"round_off", "rates", "expected", "floors", "norms"};
    json_text(json, "verdict", all->outcome ? "fail" : "pass");
    if (all->outcome)
        json_text(json, "message", all->fault.message);
    json_text(json, "kind", STUDY_KINDS[all->kind]);
    json_text(json, "against", STUDY_AGAINST[all->against]);
    for (int part = 0; part < LENGTH(PARTS); part++) {
        json_object(json, PARTS[part]);
        for (const study_column *column = all->column; column < all->column + all->column_count;
             column++)
            if (part == EXPECTED && !isnan(column->expected))
                json_number(json, column->name, column->expected);
            else if (!study_has(all, column))
                continue;
            else if (part == ROUND_OFF && column->is_round_off)
                json_bool(json, column->name, true);
            else if (part == RATES)
                json_number(json, column->name, study_rate(all, column));
            else if (part == FLOORS)
                json_number(json, column->name, column->floor[study_finest(all)]);
            else if (part == NORMS)
                json_text(json, column->name, column->at_points ? "points" : "integral");
        json_close(json);
    }
    json_object(json, "richardson");
    for (int q = 0; q < all->quantity_count; q++)
        write_estimate(json, all, &all->quantity[q]);
    json_close(json);
}

/* The last name stands for any other. */
static int index_of(const char *name, const char *const *names, int last)
{
    int index = 0;
    while (index < last && strcmp(name, names[index]) != 0)
        index++;
    return index;
}

void study_from_json(study *all, const json_value *document)
{
    *all = (study){index_of(member_text(document, "kind"), STUDY_KINDS, STUDY_GRADE),
                   index_of(member_text(document, "against"), STUDY_AGAINST, AGAINST_DUCT),
                   .order = (int)fmin(fmax(member_number(document, "order"), 0), MAX_ORDER)};
    const json_value *level[MAX_LEVELS] = {0};
    for (const json_value *at = member_first(document, "levels");
         at && all->level_count < MAX_LEVELS; at = at->next) {
        all->level[all->level_count].size = member_number(at, "size");
        level[all->level_count++] = at;
    }
    for (const json_value *rate = member_first(document, "rates");
         rate && all->column_count < MAX_STUDY_COLUMNS; rate = rate->next) {
        const char *name = rate->key;
        study_column *column = study_add_column(all, name);
        column->expected = member_number(member(document, "expected"), name);
        column->is_round_off = member_number(member(document, "round_off"), name) == 1;
        column->at_points = !strcmp(member_text(member(document, "norms"), name), "points");
        for (int i = 0; i < all->level_count; i++) {
            column->value[i] = member_number(member(level[i], "errors"), name);
            column->rate[i] = member_number(member(level[i], "rates"), name);
            column->floor[i] = fmax(member_number(member(document, "floors"), name), 0);
        }
    }
}
