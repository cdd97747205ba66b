/* What `converge` and `grade` share: a table of errors and rates, and the verdict on its last pair.
 */
#ifndef ORACLE_CONVERGENCE_RATES_H
#define ORACLE_CONVERGENCE_RATES_H

#include "base/json.h"
#include "oracle/convergence/richardson.h"
#include "output/folder.h"

#include <math.h>

enum { MAX_LADDER_LEVELS = 16, MAX_RATE_COLUMNS = 8, RATES_FORMAT = 1 };

#define DEFAULT_RATE_SLACK 0.4

/* NaN stands for what was not measured. A rate is that from the level before to this one. */
typedef struct {
    const char *name;       /* in files and --expect: "u_l2" */
    const char *point_name; /* "u_points", where the values may be no integrals; else null */
    bool at_points;         /* they are none */
    double value[MAX_LADDER_LEVELS], rate[MAX_LADDER_LEVELS];
    double theory, expected;
    double floor;        /* what rounding alone can leave of the finest value */
    double digits_floor; /* what the digits of the files can; it excuses nothing */
    double field_norm;   /* of the reference, where it is known and not zero; else 0 */
    bool is_exact;       /* both values of the finest pair are under their floors */
    bool is_zero;        /* the field itself is zero or constant, so that this shows nothing */
} rate_column;

/* A number of the solution itself, such as its kinetic energy, to be extrapolated. */
typedef struct {
    const char *name;
    double value[MAX_LADDER_LEVELS];
    double floor;
    double reference; /* its true value, or NaN */
} rate_quantity;

typedef struct {
    const char *kind;    /* "cells", "refine", "steps" or "grade" */
    const char *against; /* "exact", "next", "reference" or "duct" */
    const char *subject; /* the case's path, or the like */
    int level_count;     /* with errors */
    int run_count;       /* with quantities: one more if each level is held against the next */
    int column_count, quantity_count;
    const char *label[MAX_LADDER_LEVELS];
    double size[MAX_LADDER_LEVELS];
    rate_column column[MAX_RATE_COLUMNS];
    rate_quantity quantity[MAX_RATE_COLUMNS];
    double slack;
    status outcome; /* the verdict, and its cause */
    failure fault;
} rate_table;

/* The p of error = C sizeᵖ through two points; NaN unless the errors are positive and finite, and
 * the sizes differ. */
double ladder_rate(double coarse_size, double coarse_error, double fine_size, double fine_error);

/* Reads "theory" or "u_h1=2, p=2", once the columns have their names and theory. It cuts `list`. */
status rates_expect(rate_table *rates, char *list, failure *why);

/* Whether some level has a value. */
bool rates_measured(const rate_table *rates, const rate_column *column);

/* The rate of u_h1 is that of its gradient alone, since the unit of length decides which part of
 * the full norm leads. */
static inline double gradient_part(double h1, double l2)
{
    return sqrt((h1 - l2) * (h1 + l2));
}

/* Makes the outcome MHDREF_CHECK_FAILED if an expected rate is too low or is not shown, or if
 * all the expected fields vanish. An earlier failure stands. */
void rates_judge(rate_table *rates);

/* The name under which people are shown a column. */
static inline const char *rates_heading(const rate_column *column)
{
    return column->at_points ? column->point_name : column->name;
}

/* rates_report.c */

/* From the three finest levels, which a table with quantities has. */
richardson_estimate rates_extrapolate(const rate_table *rates, const rate_quantity *quantity);

void rates_print(FILE *stream, const rate_table *rates);

/* Richardson's estimates, and what became of each expectation. */
void rates_print_findings(FILE *stream, const rate_table *rates);

/* The members "errors" and "rates" of one level's object. */
void rates_write_level(json_writer *json, const rate_table *rates, int level);

/* The verdict, the finest pair's rates beside what was expected, and Richardson's estimates. */
void rates_write_verdict(json_writer *json, const rate_table *rates);

/* rates_files.c */

/* The files that a ladder's folder must not hold already. */
extern const char *const RATES_FILES[];

/* ladder.csv, ladder.tex and the figure. */
status rates_save(const rate_table *rates, results_folder *folder, const listener *host,
                  failure *why);

#endif
