/* Errors against a manufactured solution, on the current mesh. */
#pragma once

#include "base/spread.h"
#include "run/probe.h"

/* The H¹ norm of u, and then the L² norm of each unknown, which has the number of its quantity. */
#define AS_ERROR(ID, ...) ERROR_##ID##_L2,
enum { ERROR_U_H1, SOLVED_FIELDS(AS_ERROR) ERROR_COUNT };

static inline int quantity_of_error(int error)
{
    return error == ERROR_U_H1 ? QUANTITY_U : error;
}

/* "u_h1", "u_l2", "p_l2", "j_l2", "phi_l2" */
extern const char *const ERROR_NAMES[ERROR_COUNT];

/* The ledger's squares of a field: "kinetic", "viscous", "ohmic" */
enum { SQUARE_COUNT = 3 };
extern const char *const SQUARE_NAMES[SQUARE_COUNT];

/* What rounding alone can leave of each error, and change in each square. */
typedef struct {
    double error[ERROR_COUNT], square[SQUARE_COUNT];
} result_floors;

/* The integrals behind the norms of a difference. */
typedef struct {
    const simulation *run;      /* tells which fields are free */
    spread *value[VALUE_COUNT]; /* in each part of its field */
    double grad_u;
} error_sums;

status error_sums_create(error_sums *sums, pool *memory, const simulation *run, failure *why);
void error_sums_add(error_sums *sums, int cell, double dx, const point_values *one,
                    const point_values *other);
void error_sums_norms(const error_sums *sums, double errors[ERROR_COUNT]);

/* Needs [exact]. The error of a free field is taken with its mean removed. */
status simulation_errors(const simulation *run, double errors[ERROR_COUNT], failure *why);
