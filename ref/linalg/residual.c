#include "linalg/residual.h"

#include <cblas.h>
#include <float.h>
#include <string.h>

/* A field that should be zero comes out as ε of the forces on it, and one that it causes as less
 * still. Equations under this share of the largest kind are not worth solving to round-off. */
#define NEGLIGIBLE 1e-24
/* Nor are those whose round-off, squared, would underflow. */
#define TINY 1e-130
/* Constraints that are held with less than this strength are free: their pivot would be its square.
 */
#define LEAST_STRENGTH 1e-12
/* Along a vector whose product is this share of its terms, rounding leaves a solution three digits.
 */
#define LEAST_PRODUCT (1e3 * DBL_EPSILON)

void residual_and_terms(const sparse_matrix *a, const double *b, const double *x, double *residual,
                        double *terms)
{
    for (int i = 0; i < a->rows; i++) {
        double sum = b ? b[i] : 0, size = fabs(sum);
        for (size_t e = a->start[i]; e < a->start[i + 1]; e++) {
            double term = a->value[e] * x[a->column[e]];
            sum -= term;
            size += fabs(term);
        }
        residual[i] = sum;
        terms[i] = size;
    }
}

void remove_means(const linear_system *system, double *x)
{
    for (const zero_mean *mean = system->mean; mean != system->mean + system->mean_count; mean++) {
        double sum = 0, weights = 0;
        for (int i = 0; i < mean->count; i++) {
            sum += mean->weight[i] * x[mean->unknown[i]];
            weights += mean->weight[i];
        }
        for (int i = 0; i < mean->count; i++)
            x[mean->unknown[i]] -= sum / weights;
    }
}

/* A sum that is only round-off is no multiplier. It goes back to the rows in proportion to their
 * terms: spread by the weights, the rounding of large rows would swamp small ones. */
void remove_multipliers(const linear_system *system, const double *terms, double *rows)
{
    for (const zero_mean *mean = system->mean; mean != system->mean + system->mean_count; mean++) {
        double sum = 0, weights = 0, all_terms = 0;
        for (int i = 0; i < mean->count; i++) {
            sum += rows[mean->unknown[i]];
            weights += mean->weight[i];
            all_terms += terms ? terms[mean->unknown[i]] : 0;
        }
        int is_round_off = terms && fabs(sum) < DBL_EPSILON * all_terms;
        for (int i = 0; i < mean->count; i++)
            rows[mean->unknown[i]] -= sum * (is_round_off ? terms[mean->unknown[i]] / all_terms
                                                          : mean->weight[i] / weights);
    }
}

row_group next_row_group(const linear_system *system, row_group last)
{
    row_group next = last.count && last.part + 1 < system->part_count
                         ? (row_group){last.kind, .part = last.part + 1}
                         : (row_group){.kind = last.kind + (last.count > 0)};
    for (; next.kind < system->kind_count; next.kind++, next.part = 0)
        for (; next.part == 0 || next.part < system->part_count; next.part++) {
            next.first = system->kind_start[next.kind];
            next.end = system->kind_start[next.kind + 1];
            FOR_ROWS (i, system, next)
                next.count++;
            if (next.count)
                return next;
        }
    return next;
}

/* The root mean square of a group's terms. `scale` may be null. */
static double typical(const linear_system *system, row_group group, const double *terms,
                      const double *scale)
{
    double sum = 0;
    FOR_ROWS (i, system, group)
        sum += pow(terms[i] * (scale ? scale[i] : 1), 2) / group.count;
    return sqrt(sum);
}

/* A row whose own terms vanish is held to those that are typical of its group: scaled or as they
 * stand, whichever is the stricter, since each of the two lets some rows outweigh the others. */
void size_rows(const linear_system *system, const double *row_scale, double *terms)
{
    double squares = 0;
    for (int i = 0; i < system->matrix.rows; i++)
        squares += pow(terms[i] * row_scale[i], 2) / system->matrix.rows;
    double negligible = TINY + NEGLIGIBLE * sqrt(squares);
    for (row_group group = {0}; (group = next_row_group(system, group)).count;) {
        double scaled = typical(system, group, terms, row_scale);
        double unscaled = typical(system, group, terms, NULL), root_of_count = sqrt(group.count);
        FOR_ROWS (i, system, group)
            terms[i] = root_of_count * (terms[i] + fmin(unscaled, scaled / row_scale[i]) +
                                        negligible / row_scale[i]);
    }
}

double scaled_norm(const scaled_matrix *scaled, const double *rows)
{
    double sum = 0;
    for (int i = 0; i < scaled->unscaled->rows; i++)
        sum += pow(rows[i] * scaled->row_scale[i], 2);
    return sqrt(sum);
}

/* What is left of the terms of A x. */
static double strength_of(const linear_system *system, const scaled_matrix *scaled, double *x,
                          double *product, double *terms)
{
    remove_means(system, x);
    residual_and_terms(&system->matrix, NULL, x, product, terms);
    return scaled_norm(scaled, product) / scaled_norm(scaled, terms);
}

/* A product that is round-off of its terms shows a null vector, unless it is one of constraints.
 * Those that are held with a strength s, as the potential of a metal in a near insulator is, give
 * s². Without the vector's definite part they give s, and only round-off if they are really free.
 * If s² is more than round-off, then the definite part matters: a plug that slides freely across a
 * field has a far larger scaled φ than u. */
bool is_null_vector(const linear_system *system, const scaled_matrix *scaled, double growth,
                    double *x, double *product, double *terms)
{
    bool constraints = (int)cblas_idamax(system->matrix.rows, x, 1) >= scaled->definite_count;
    for (int i = 0; i < system->matrix.rows; i++)
        x[i] *= scaled->column_scale[i];
    /* The factors' own error can leave more of the product, but cannot make such a growth. */
    bool cancels = !(strength_of(system, scaled, x, product, terms) > LEAST_PRODUCT) ||
                   growth * LEAST_PRODUCT > 100;
    if (!constraints)
        return cancels;
    memset(x, 0, (size_t)scaled->definite_count * sizeof *x);
    double held = strength_of(system, scaled, x, product, terms);
    return !(held > LEAST_STRENGTH) || (cancels && held * held > 100 * LEAST_PRODUCT);
}
