#include "run/verify.h"

#include <float.h>
#include <string.h>

/* Among the coefficients. */
enum { RESIDUAL, SIZE, PIVOT, MEASURE, LIFT, WORK, VECTORS = WORK + 2 };

struct verifier {
    form weak;
    double *vector[VECTORS];
};

status verifier_create(verifier **checker, pool *memory, const discretisation *discrete,
                       failure *why)
{
    ALLOCATE(memory, *checker, 1, why);
    double **vector = (*checker)->vector;
    ALLOCATE(memory, vector[0], VECTORS * (size_t)discrete->space.size, why);
    for (int v = 1; v < VECTORS; v++)
        vector[v] = vector[v - 1] + discrete->space.size;
    return form_create(&(*checker)->weak, memory, discrete, why);
}

/* Adds A x − b, the size |A||x| + |b| of its terms, and each row's pivot: the diagonal, or for a
 * constraint the Schur complement of that diagonal. A rotation mixes u's components, so each counts
 * with the vector's length. */
static void add_element(verifier *checker, const double *x)
{
    const mesh_element *on = &checker->weak.on;
    const double *matrix = checker->weak.matrix;
    double **vector = checker->vector;
    for (int i = 0; i < on->size; i++) {
        int row = on->index[i];
        if (row < 0)
            continue;
        vector[RESIDUAL][row] -= checker->weak.load[i];
        vector[SIZE][row] += fabs(checker->weak.load[i]);
        vector[PIVOT][row] += fabs(matrix[i * on->size + i]);
        for (int j = 0; j < on->size; j++) {
            if (on->index[j] < 0)
                continue;
            double entry = matrix[j * on->size + i], diagonal = fabs(matrix[j * on->size + j]);
            double value = x[on->index[j]];
            vector[RESIDUAL][row] += entry * value;
            vector[SIZE][row] +=
                fabs(entry * (j < on->first[SPACE_J] ? vec3_norm(vec3_at(x + on->index[j - j % 3]))
                                                     : value));
            if (i >= on->first[SPACE_P] && diagonal > 0)
                vector[PIVOT][row] += entry * entry / diagonal;
        }
    }
}

/* The test functions of a free field have zero mean. Returns the largest mean of the field itself,
 * over the mean of its size. */
static double remove_means(const discretisation *discrete, double **vector, const double *x)
{
    double worst = 0;
    for (int g = 0; g < discrete->gauge_count; g++) {
        double rows = 0, volume = 0, mean = 0, size = DBL_MIN;
        for (int i = 0; i < discrete->space.size; i++)
            if (discrete->gauge[i] == g) {
                rows += vector[RESIDUAL][i];
                volume += vector[MEASURE][i];
                mean += vector[MEASURE][i] * x[i];
                size += fabs(vector[MEASURE][i] * x[i]);
            }
        for (int i = 0; i < discrete->space.size; i++)
            if (discrete->gauge[i] == g)
                vector[RESIDUAL][i] -= rows / volume * vector[MEASURE][i];
        worst = worst_of(worst, fabs(mean) / size);
    }
    return worst;
}

/* Rows are divided by the roots of their pivots, which gives all of them the units of √power. A
 * constraint on a field that is only round-off holds to round-off of that field's own equation. */
static void judge_equations(const discretisation *discrete, double **vector, double *relative)
{
    const sparse_matrix *map = &discrete->unknowns.prolongation;
    double *residual = vector[WORK], *pivot = vector[WORK + 1], size[KIND_COUNT];
    sparse_multiply_transposed(map, vector[RESIDUAL], residual);
    memset(pivot, 0, (size_t)map->columns * sizeof *pivot);
    for (int row = 0; row < map->rows; row++)
        for (size_t e = map->start[row]; e < map->start[row + 1]; e++)
            pivot[map->column[e]] += pow(map->value[e], 2) * vector[PIVOT][row];
    for (int kind = 0; kind < KIND_COUNT; kind++) {
        double terms = 0, left = 0;
        for (int i = discrete->space.start[kind]; i < discrete->space.start[kind + 1]; i++)
            terms += vector[PIVOT][i] > 0 ? pow(vector[SIZE][i], 2) / vector[PIVOT][i] : 0;
        for (int i = discrete->unknowns.start[kind]; i < discrete->unknowns.start[kind + 1]; i++)
            left += pivot[i] > 0 ? residual[i] * residual[i] / pivot[i] : 0;
        size[kind] = sqrt(terms) + sqrt(DBL_MIN / DBL_EPSILON) / VERIFY_LIMIT +
                     (kind >= SPACE_P ? DBL_EPSILON * size[kind % 2] : 0);
        relative[kind] = sqrt(left) / size[kind];
    }
}

static double distance_from_constraints(const discretisation *discrete, double **vector,
                                        const double *x)
{
    double *imposed = vector[WORK], worst = 0;
    memcpy(imposed, x, (size_t)discrete->space.size * sizeof *x);
    constraints_impose(&discrete->unknowns, vector[LIFT], imposed, vector[WORK + 1]);
    for (int kind = 0; kind < KIND_COUNT; kind++) {
        double gap = 0, size = DBL_MIN;
        for (int i = discrete->space.start[kind]; i < discrete->space.start[kind + 1]; i++) {
            gap = worst_of(gap, fabs(imposed[i] - x[i]));
            size = fmax(size, fabs(x[i]));
        }
        worst = worst_of(worst, gap / size);
    }
    return worst;
}

/* The columns that are powers count against the scale of the identity, with its floor. */
static double distance_of_ledgers(const mhd_problem *problem, const time_level *now,
                                  const ledger_sums *plain, const ledger_sums *given)
{
    ledger a = {0}, b = {0};
    ledger_close(problem, now, plain, &a);
    ledger_close(problem, now, given, &b);
    double power = a.energy_scale + a.energy_floor / VERIFY_LIMIT;
    const double gaps[][2] = {{a.kinetic - b.kinetic, a.kinetic},
                              {a.energy - b.energy, a.energy},
                              {a.mass - b.mass, a.mass},
                              {a.volume - b.volume, a.volume},
                              {a.viscous - b.viscous, power},
                              {a.ohmic - b.ohmic, power},
                              {a.numerical - b.numerical, power},
                              {a.power - b.power, power},
                              {a.supplied - b.supplied, power},
                              {a.energy_scale - b.energy_scale, power},
                              {a.energy_floor - b.energy_floor, a.energy_floor},
                              {a.charge_residual - b.charge_residual, 1}};
    double worst = 0;
    for (int i = 0; i < LENGTH(gaps); i++)
        worst =
            worst_of(worst, fabs(gaps[i][0]) / (gaps[i][1] + DBL_MIN / DBL_EPSILON / VERIFY_LIMIT));
    return worst;
}

status verifier_check(verifier *checker, const time_level *now, const ledger_sums *sums,
                      double *worst, failure *why)
{
    enum { MEANS = KIND_COUNT, WALLS, LEDGER, CHECKS };
    static const char *const NAMES[CHECKS] = {"the momentum equation",
                                              "Ohm's law",
                                              "div u = 0",
                                              "div J = 0",
                                              "a given flow rate",
                                              "a wall's balance of current",
                                              "the zero mean of p or φ",
                                              "a wall's constraint",
                                              "the ledger"};
    const discretisation *discrete = checker->weak.on.discrete;
    double **vector = checker->vector, relative[CHECKS];
    memset(vector[0], 0, VECTORS * (size_t)discrete->space.size * sizeof(double));
    for (int s = 0; s < discrete->site_count; s++) {
        TRY(form_visit(&checker->weak, discrete->site[s], now, why));
        form_integrate(&checker->weak);
        add_element(checker, now->solution);
        element_add_measures(&checker->weak.on, vector[MEASURE]);
    }
    relative[MEANS] = remove_means(discrete, vector, now->solution);
    judge_equations(discrete, vector, relative);
    TRY(discretisation_lift(discrete, now, vector[LIFT], why));
    relative[WALLS] = distance_from_constraints(discrete, vector, now->solution);
    ledger_sums plain;
    TRY(ledger_integrate(&checker->weak, now, vector[WORK], &plain, why));
    relative[LEDGER] = distance_of_ledgers(discrete->problem, now, &plain, sums);
    for (int c = 0; c < CHECKS; c++) {
        *worst = worst_of(*worst, relative[c]);
        if (!(relative[c] <= VERIFY_LIMIT))
            return FAIL(why, MHDREF_CHECK_FAILED,
                        "step %d does not verify: in the plain engine, %s is off by %.2g of its "
                        "terms, and the limit is %.1g",
                        now->step, NAMES[c], relative[c], VERIFY_LIMIT);
    }
    return MHDREF_OK;
}
