/* A small dense matrix, such as a basis at the points of a rule, applied to several cells at once.
 * Outside of the factors, this product is where the time goes. */
#pragma once

#include "base/lanes.h"
#include "base/pool.h"

/* Rows are worked on in groups, so a product may write this many zeros after its result. */
enum { TABLE_ROW_GROUP = 8, TABLE_PADDING = 12 };

typedef struct {
    int rows, columns, stride;
    double *entry;
} basis_table;

/* With all entries zero. */
status basis_table_create(basis_table *table, pool *memory, int rows, int columns, failure *why);

static inline double *basis_table_entry(const basis_table *table, int row, int column)
{
    int group = row / TABLE_ROW_GROUP;
    return table->entry + (group * table->stride + column) * TABLE_ROW_GROUP +
           row % TABLE_ROW_GROUP;
}

/* out = table · in, where each item of `in` and `out` has `width` components, 1 or 3. */
void basis_table_apply(const basis_table *table, int width, const lanes *in, lanes *out);

/* The first rows and columns of a table, as a table. */
static inline basis_table basis_table_corner(basis_table table, int rows, int columns)
{
    return (basis_table){rows, columns, table.stride, table.entry};
}
