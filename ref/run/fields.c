#include "run/fields.h"

#include <string.h>

static bool pressure_is_free(const discretisation *discrete, int part)
{
    return discrete->problem->part_is_closed[part];
}

static bool potential_is_free(const discretisation *discrete, int part)
{
    (void)part;
    return discrete->free_potential;
}

#define AS_ROW(ID, key, type, member, columns, ...)                                                \
    {.name = (key),                                                                                \
     .column = {UNPACK columns},                                                                   \
     .first = VALUE_##ID,                                                                          \
     .components = LAST_VALUE_##ID + 1 - VALUE_##ID,                                               \
     .error = key "_l2",                                                                           \
     .at_points = key "_points",                                                                   \
     .norm = key "_norm",                                                                          \
     __VA_ARGS__},
#define AS_NAME(ID, name, ...) name,
#define AS_START(ID, ...) VALUE_##ID,

const field_row FIELDS[QUANTITY_COUNT] = {ALL_FIELDS(AS_ROW)};
const char *const QUANTITY_NAMES[QUANTITY_COUNT] = {ALL_FIELDS(AS_NAME)};
const int QUANTITY_START[QUANTITY_COUNT + 1] = {ALL_FIELDS(AS_START) VALUE_COUNT};

int quantity_of_value(int value)
{
    int quantity = 0;
    while (QUANTITY_START[quantity + 1] <= value)
        quantity++;
    return quantity;
}

const char *value_column(int value)
{
    const field_row *row = &FIELDS[quantity_of_value(value)];
    return row->column[value - row->first];
}

int quantity_of_space(int space)
{
    int quantity = 0;
    while (FIELDS[quantity].space != space)
        quantity++;
    return quantity;
}

double quantity_length(const double value[VALUE_COUNT], int quantity)
{
    double sum = 0;
    for (int v = QUANTITY_START[quantity]; v < QUANTITY_START[quantity + 1]; v++)
        sum += value[v] * value[v];
    return sqrt(sum);
}

int quantity_part_count(const mhd_problem *problem, int quantity)
{
    return FIELDS[quantity].only_in_fluid ? problem->part_count : 1;
}

int quantity_part(const mhd_problem *problem, int quantity, int cell)
{
    return FIELDS[quantity].only_in_fluid ? problem->cell_part[cell] : 0;
}

bool quantity_is_free(const discretisation *discrete, int quantity, int part)
{
    return part >= 0 && FIELDS[quantity].is_free && FIELDS[quantity].is_free(discrete, part);
}

void point_values_of_exact(const double exact[EXACT_COUNT], point_values *at)
{
    for (const field_row *row = FIELDS; row < FIELDS + QUANTITY_COUNT; row++)
        if (row->space >= 0)
            memcpy(at->value + row->first, exact + row->exact, row->components * sizeof *exact);
    at->grad_u = mat3_at(exact + EXACT_GRAD_U);
}
