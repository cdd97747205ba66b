/* The columns of samples, under our names or those of OpenFOAM, ParaView, Tecplot, COMSOL and
 * Fluent. */
#ifndef ORACLE_SAMPLES_SAMPLE_COLUMNS_H
#define ORACLE_SAMPLES_SAMPLE_COLUMNS_H

#include "import/table.h"

enum {
    COLUMN_STEP,
    COLUMN_START,
    COLUMN_VALUE = 4,
    COLUMN_TIME = 16,
    COLUMN_WEIGHT,
    COLUMN_GRADIENT,                   /* ∂uᵢ/∂xⱼ is at 3i + j */
    COLUMN_MASK = COLUMN_GRADIENT + 9, /* 0 where ParaView found no cell */
    COLUMN_COUNT
};

/* Ends with a null. */
extern const char *const SAMPLE_COLUMNS[];

/* Reads a table in which table_find knows each column by our name: by the map, else by our own
 * name, else by another code's. The caller checks the map with table_check_pairs. */
status sample_table_read(table *sheet, const char *path, const column_map *map, failure *why);

/* The first of our columns for a field that a name suggests, or -1. */
int sample_column_resembled(const char *name);

#endif
