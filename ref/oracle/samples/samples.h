/* Samples: the fields at points, as another code gives them or as a user asks for ours. */
#pragma once

#include "import/import.h"
#include "output/sample_rows.h"
#include "run/sampler.h"

enum {
    COLUMN_STEP,
    COLUMN_START,
    COLUMN_VALUE = COLUMN_START + 3,
    COLUMN_TIME = COLUMN_VALUE + VALUE_COUNT,
    COLUMN_WEIGHT,
    COLUMN_GRADIENT,                   /* ∂uᵢ/∂xⱼ is at 3i + j */
    COLUMN_MASK = COLUMN_GRADIENT + 9, /* 0 where ParaView found no cell */
    COLUMN_COUNT
};

/* Ends with a null. */
extern const char *const SAMPLE_COLUMNS[];

/* Reads a table in which table_find knows each column by our name: by the map, else by that name,
 * else by another code's. The caller checks the map with table_check_pairs. */
status sample_table_read(table *data, const char *path, const column_map *map, failure *why);

typedef struct {
    const char *path;
    const char *unused; /* the names of columns that were not read, with commas between */
    bool has_start, has_weight, has_gradient;
    bool given[VALUE_COUNT];
    int normal; /* the axis that plane data lack, or -1 */
    precision start_digits, digits[QUANTITY_COUNT];
} sample_file;

typedef struct {
    int step; /* -1 for a time between the case's steps */
    int file, line;
    double time, weight;
    double time_error; /* how far the file leaves the time open */
    vec3 start;
    double value[VALUE_COUNT];
    mat3 gradient; /* ∂uᵢ/∂xⱼ in row i */
} sample_row;

typedef struct {
    pool memory;
    int file_count, row_count;
    sample_file *file;
    sample_row *row; /* by rising time, after samples_sort */
    column_map columns;
    uint64_t pairs_used;
} sample_set;

typedef struct {
    bool any_time;  /* unless set, a time that is none of the case's steps is bad input */
    bool gradients; /* whether the gradient of u is of use */
    column_map columns;
    listener host; /* hears of columns and rows that are not used, and of what was assumed */
} sample_options;

/* Adds a file to a zeroed set. Plane data are put in the middle of the mesh. `problem` may be null:
 * then no row has a step, and a plane is at 0. */
status samples_read(sample_set *set, const char *path, const mhd_problem *problem,
                    const sample_options *options, failure *why);

/* The same for what the library is given: a file, or arrays with our names. */
status samples_take(sample_set *set, const mhdref_samples *given, const mhd_problem *problem,
                    const sample_options *options, failure *why);

/* The same for a table whose columns have our names. */
status samples_add(sample_set *set, table *data, const mhd_problem *problem,
                   const sample_options *options, failure *why);

/* Makes times that differ only by rounding equal. Refuses a set without rows, and a pair of the
 * column map that no file has used. */
status samples_sort(sample_set *set, failure *why);

void samples_release(sample_set *set);

/* Whether a row says something about a value. x that only locates the point does not, and step 0
 * has no p, J or φ. */
bool sample_tells(const sample_set *set, const sample_row *row, int value);

/* Points at which a user asks for our fields. The caller zeroes it, and releases its memory. */
typedef struct {
    pool memory;
    const char *source; /* the file or the option, for messages */
    int count, *line;   /* of each point in the file; null for a line */
    given_point *point;
} point_list;

/* From x0, y0, z0, or else from x, y, z, as a samples file places its rows. */
status point_list_read(point_list *list, const char *path, const column_map *columns,
                       const mhd_problem *problem, failure *why);

/* At even steps from one end to the other. */
status point_list_on_line(point_list *list, const vec3 ends[2], int count, failure *why);

/* Before any step: refuses a point outside the mesh, where that is known already. */
status point_list_check(const point_list *list, sampler *points, failure *why);

/* Writes the run's present step as a samples file, or nothing if a point lies outside the mesh. */
status point_list_write(FILE *stream, const point_list *list, sampler *points, failure *why);
