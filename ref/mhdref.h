/* mhdref: a reference solver for 3D incompressible inductionless MHD with variable density.
 *
 *     mhdref_run *run;
 *     mhdref_error error;
 *     mhdref_status result = mhdref_open(&run, "case.ini", NULL, 0, &error);
 *     while (result == MHDREF_OK && mhdref_step_index(run) < mhdref_step_count(run)) {
 *         result = mhdref_step(run, &error);
 *         if (result == MHDREF_OK)
 *             printf("%g %g\n", mhdref_time(run), mhdref_ledger(run, "energy"));
 *     }
 *     if (result != MHDREF_OK)
 *         fprintf(stderr, "%s\n", error.message);
 *     mhdref_close(run);
 *     return result;
 *
 * The library neither prints nor exits, works in the locale "C", and runs share no state. A run
 * belongs to one thread at a time. A serial OpenBLAS is not thread-safe, so with it our calls take
 * turns, and the host must not call it from another thread meanwhile. Every `error` may be null. */
#ifndef MHDREF_H
#define MHDREF_H

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

#define MHDREF_VERSION "0.2.0"

/* What a call returns. The values are the command's exit codes. */
typedef enum {
    MHDREF_OK = 0,
    MHDREF_CHECK_FAILED = 1, /* a mismatch, a broken invariant, a rate too low */
    MHDREF_BAD_INPUT = 2,    /* bad input or usage, or a case past a limit */
    MHDREF_STOPPED = 3       /* a folded cell, a failed allocation, a full disk */
} mhdref_status;

/* The cause of a status other than MHDREF_OK, as one sentence for the user. */
typedef struct {
    char message[1024];
} mhdref_error;

typedef struct mhdref_run mhdref_run;

const char *mhdref_version(void);

/* Reads a case file, applies settings such as "mesh.cells=8 8 8", and sets up step 0. After a
 * failure *run is null. */
mhdref_status mhdref_open(mhdref_run **run, const char *path, const char *const *settings,
                          int setting_count, mhdref_error *error);

/* The same from the text of a case. A mesh file is relative to the working folder. */
mhdref_status mhdref_open_text(mhdref_run **run, const char *text, const char *const *settings,
                               int setting_count, mhdref_error *error);

/* `run` may be null. */
void mhdref_close(mhdref_run *run);

/* Takes a step. MHDREF_CHECK_FAILED means that it was taken and broke an invariant; after any other
 * failure the run is still at the step before. A step past the case's end is bad input. */
mhdref_status mhdref_step(mhdref_run *run, mhdref_error *error);

int mhdref_step_index(const mhdref_run *run);
int mhdref_step_count(const mhdref_run *run);
double mhdref_time(const mhdref_run *run);

/* The warnings so far, one on each line. */
const char *mhdref_warnings(const mhdref_run *run);
void mhdref_clear_warnings(mhdref_run *run);

/* A column of history.csv at the present step, such as "kinetic"; NaN for an unknown name. */
double mhdref_ledger(const mhdref_run *run, const char *column);

/* The name of each of those columns, from 0; null past the last. */
const char *mhdref_ledger_column(int index);

/* The flow and the current out through a wall. */
mhdref_status mhdref_wall_flux(const mhdref_run *run, const char *wall, double *flow,
                               double *current, mhdref_error *error);

/* A wall's row of walls.csv at the present step. At step 0 only the flow is known. */
typedef struct {
    double flow, current;       /* out through it */
    double pressure, potential; /* means over its area */
    double force[3], torque[3]; /* of the fluid on it; the torque is about the origin */
} mhdref_wall_values;

mhdref_status mhdref_wall(mhdref_run *run, const char *wall, mhdref_wall_values *values,
                          mhdref_error *error);

/* An error against [exact]: "u_h1", "u_l2", "p_l2", "j_l2" or "phi_l2". */
mhdref_status mhdref_exact_error(const mhdref_run *run, const char *norm, double *value,
                                 mhdref_error *error);

/* The fields at a point. At step 0, p, j and phi are not known, and are NaN. */
typedef struct {
    double x0[3], x[3];
    double u[3], grad_u[3][3]; /* grad_u[i][j] is the derivative of u[i] by x[j] */
    double p, j[3], phi;
    double rho, sigma, nu;
    double jacobian;
} mhdref_point;

/* At the material point that started at x0, or at the one that is now at x. They are those of
 * `mhdref sample`: on a face the values of one side, and the fluid's beside a solid. A point that
 * misses the mesh by more than its digits or a curved wall can explain is bad input. */
mhdref_status mhdref_evaluate(mhdref_run *run, const double x0[3], mhdref_point *values,
                              mhdref_error *error);
mhdref_status mhdref_evaluate_at(mhdref_run *run, const double x[3], mhdref_point *values,
                                 mhdref_error *error);

/* The same at `count` points, with three numbers for each. */
mhdref_status mhdref_evaluate_many(mhdref_run *run, size_t count, const double *x0,
                                   mhdref_point *values, mhdref_error *error);
mhdref_status mhdref_evaluate_many_at(mhdref_run *run, size_t count, const double *x,
                                      mhdref_point *values, mhdref_error *error);

/* One column of samples, such as "ux" or "phi", at `count` points: those that are now at x or, if
 * `are_starts`, those that started there. */
mhdref_status mhdref_sample(mhdref_run *run, const char *column, size_t count, const double *x,
                            int are_starts, double *values, mhdref_error *error);

/* The coefficients of "u", "p", "j" or "phi", as the blocks number them, and the nodes' positions
 * "x0" and "x". u, x0 and x have three numbers for each node. They last until the next step. For an
 * unknown name the result is null. With gravity, p lacks the head: see docs/liquids.md. */
const double *mhdref_coefficients(const mhdref_run *run, const char *name, int *count);

/* A matrix in compressed rows, counted from 0. */
typedef struct {
    int rows, columns;
    const size_t *row_start; /* rows + 1 offsets into the next two */
    const int *column;
    const double *value;
} mhdref_matrix;

/* A block of the paper's system on the present mesh, before any wall constrains it:
 *
 *     "Q_u"  (ρu, v)         "L_u"  (2νD(u)/Re, D(v)) + β(div u, div v)     "B"  −(div u, q)
 *     "Q_J"  (J/σ, ψ)        "K"    (J×B, v)                                "G"  −(div J, r)
 *
 * Rows belong to the test functions. The arrays last until the next call for a block. */
mhdref_status mhdref_block(mhdref_run *run, const char *name, mhdref_matrix *matrix,
                           mhdref_error *error);

/* The same as a Matrix Market file. */
mhdref_status mhdref_write_block(mhdref_run *run, const char *name, const char *path,
                                 mhdref_error *error);

/* A column of samples in memory. */
typedef struct {
    const char *name;    /* as in a file: "step", "time", "x0", "x", "ux", "p", "jx", "phi" … */
    const double *value; /* that of row r is value[r * stride] */
    size_t stride;       /* 0 gives all rows the same */
    int digits;          /* that are significant, as 7 if they were floats; 0 for all */
} mhdref_column;

/* A file of samples or, if `path` is null, arrays. */
typedef struct {
    const char *path;
    const mhdref_column *columns;
    int column_count, row_count;
} mhdref_samples;

/* All zeros asks for the defaults. */
typedef struct {
    double tolerance; /* as a share of each field's size (1e-6) */
    int skip_diagnosis;
    const char *const *column_pairs; /* for files, such as "ux=Velocity_X" */
    int pair_count;
} mhdref_compare_options;

/* What `mhdref compare` prints, and its JSON. Both last until the next comparison. */
typedef struct {
    const char *text, *json;
} mhdref_verdict;

/* Judges another code's samples against a new run of the same case; `run` stays at its step. Gives
 * MHDREF_OK for a match and MHDREF_CHECK_FAILED for a mismatch. If no verdict was reached, its
 * texts are null. `options` and `outcome` may be null. */
mhdref_status mhdref_compare(mhdref_run *run, const mhdref_samples *samples, int count,
                             const mhdref_compare_options *options, mhdref_verdict *outcome,
                             mhdref_error *error);

/* All zeros asks for the defaults. */
typedef struct {
    double accuracy, minutes;  /* 1e-4 and 10 */
    const char *const *wanted; /* as for --for: "zmax.flow" */
    int wanted_count;
    int resume, overwrite;    /* what becomes of earlier results in the folder */
    const volatile int *stop; /* may be null. Once it is not 0, the work is saved after its step */
} mhdref_reference_options;

/* A row of values.csv. */
typedef struct {
    const char *kind, *name, *quantity;
    double time, value, error;
} mhdref_value;

typedef struct {
    const mhdref_value *rows;
    int row_count;
    const char *text, *json; /* as from the command */
    const char *warnings;    /* one on each line */
} mhdref_reference_values;

/* `mhdref reference`, with its results in `folder`. MHDREF_CHECK_FAILED means that the accuracy was
 * not reached. *values is null unless some level was solved; then its bars hold, whatever the
 * status. `options` may be null. */
mhdref_status mhdref_reference(mhdref_reference_values **values, const char *path,
                               const char *const *settings, int setting_count, const char *folder,
                               const mhdref_reference_options *options, mhdref_error *error);

/* `values` may be null. */
void mhdref_reference_free(mhdref_reference_values *values);

#ifdef __cplusplus
}
#endif

#endif
