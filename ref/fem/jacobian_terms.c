#include "fem/jacobian_terms.h"

#include "linalg/lapack.h"

#include <cblas.h>
#include <string.h>

enum { MAX_SLOPE_TERMS = 35, MAX_CROSS_TERMS = 165 };

static double monomial(lattice_node power, vec3 point)
{
    double value = 1;
    for (int v = 0; v < 4; v++)
        value *= pow(barycentric(point, v), power.count[v]);
    return value;
}

/* The derivatives of the basis have degree k, so their values at its nodes fix their terms. */
static status tabulate_slopes(jacobian_terms *det, pool *memory, failure *why)
{
    int order = det->space->order, terms = det->terms[1], nodes = lattice_size(order + 1);
    int sides = 3 * nodes, pivot[MAX_SLOPE_TERMS], info;
    double matrix[MAX_SLOPE_TERMS * MAX_SLOPE_TERMS], slope[3 * MAX_LATTICE_SIZE * MAX_SLOPE_TERMS];
    for (int i = 0; i < terms; i++) {
        double value[MAX_LATTICE_SIZE];
        vec3 gradient[MAX_LATTICE_SIZE], point = lattice_point(order, i);
        lagrange_evaluate(order + 1, point, value, gradient);
        for (int t = 0; t < terms; t++)
            matrix[i + terms * t] = monomial(lattice_node_at(order, t), point);
        for (int s = 0; s < sides; s++)
            slope[i + terms * s] = gradient[s / 3].at[s % 3];
    }
    dgetrf_(&terms, &terms, matrix, &terms, pivot, &info);
    dgetrs_("N", &terms, &sides, matrix, &terms, pivot, slope, &terms, &info, 1);
    ALLOCATE(memory, det->to_slopes, terms * sides, why);
    for (int t = 0; t < terms; t++)
        for (int s = 0; s < sides; s++)
            det->to_slopes[(3 * t + s % 3) * nodes + s / 3] = slope[t + terms * s];
    return MHDREF_OK;
}

static void tabulate_products(int degree, int order, short *product)
{
    for (int a = 0; a < lattice_size(degree); a++)
        for (int b = 0; b < lattice_size(order); b++) {
            lattice_node sum = lattice_node_at(degree, a), other = lattice_node_at(order, b);
            for (int v = 0; v < 4; v++)
                sum.count[v] += other.count[v];
            *product++ = (short)lattice_index(sum);
        }
}

status jacobian_terms_create(jacobian_terms *det, pool *memory, const spaces *space, failure *why)
{
    det->space = space;
    for (int i = 0; i < 4; i++)
        det->terms[i] = lattice_size(i * space->order);
    TRY(tabulate_slopes(det, memory, why));
    for (int i = 0; i < 2; i++) {
        ALLOCATE(memory, det->product[i], det->terms[i + 1] * det->terms[1], why);
        tabulate_products((i + 1) * space->order, space->order, det->product[i]);
    }
    ALLOCATE(memory, det->power, det->terms[3], why);
    ALLOCATE(memory, det->multinomial, det->terms[3], why);
    for (int t = 0; t < det->terms[3]; t++) {
        det->power[t] = lattice_node_at(3 * space->order, t);
        det->multinomial[t] = 1;
        for (int v = 0, taken = 0; v < 4; v++)
            for (int i = 1; i <= det->power[t].count[v]; i++)
                det->multinomial[t] = det->multinomial[t] * ++taken / i;
    }
    for (int v = 0; v < 4; v++)
        det->vertex_term[v] = lattice_vertex(3 * space->order, v);
    ALLOCATE(memory, det->moved, det->terms[3], why);
    ALLOCATE(memory, det->reference, det->terms[3], why);
    return MHDREF_OK;
}

/* The nodes of a block, from each cell's first one: far from the origin, differences would round.
 */
static void gather_offsets(const spaces *space, int first, const vec3 *nodes,
                           for_each_cell (*offset)[3])
{
    int count = lattice_size(space->order + 1);
    for (int c = 0; c < CELL_BLOCK; c++) {
        int cell = first + c < space->cell_count ? first + c : first;
        vec3 origin = nodes[spaces_cell_node(space, cell, 0)];
        for (int n = 0; n < count; n++)
            for (int i = 0; i < 3; i++)
                offset[n][i][c] = nodes[spaces_cell_node(space, cell, n)].at[i] - origin.at[i];
    }
}

static void add_cross(for_each_cell *restrict sum, for_each_cell *a, for_each_cell *b)
{
    for (int i = 0; i < 3; i++)
        for (int c = 0; c < CELL_BLOCK; c++)
            sum[i][c] +=
                a[(i + 1) % 3][c] * b[(i + 2) % 3][c] - a[(i + 2) % 3][c] * b[(i + 1) % 3][c];
}

static void add_dot(double *restrict sum, for_each_cell *a, for_each_cell *b)
{
    for (int c = 0; c < CELL_BLOCK; c++)
        sum[c] += a[0][c] * b[0][c] + a[1][c] * b[1][c] + a[2][c] * b[2][c];
}

/* det F = (∂₁x × ∂₂x) · ∂₃x */
static void expand_determinant(const jacobian_terms *det, int first, const vec3 *nodes,
                               for_each_cell *restrict sum)
{
    int terms = det->terms[1], count = lattice_size(det->space->order + 1);
    for_each_cell offset[MAX_LATTICE_SIZE][3], slope[MAX_SLOPE_TERMS][3][3],
        cross[MAX_CROSS_TERMS][3];
    gather_offsets(det->space, first, nodes, offset);
    cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, 3 * terms, 3 * CELL_BLOCK, count, 1,
                det->to_slopes, count, (double *)offset, 3 * CELL_BLOCK, 0, (double *)slope,
                3 * CELL_BLOCK);
    memset(cross, 0, (size_t)det->terms[2] * sizeof *cross);
    memset(sum, 0, (size_t)det->terms[3] * sizeof *sum);
    for (int a = 0; a < terms; a++)
        for (int b = 0; b < terms; b++)
            add_cross(cross[det->product[0][a * terms + b]], slope[a][0], slope[b][1]);
    for (int a = 0; a < det->terms[2]; a++)
        for (int b = 0; b < terms; b++)
            add_dot(sum[det->product[1][a * terms + b]], cross[a], slope[b][2]);
}

static double straight_determinant(const spaces *space, int cell, const vec3 *nodes)
{
    mat3 edges;
    for (int v = 1; v < 4; v++)
        edges.row[v - 1] = vec3_sub(nodes[spaces_cell_vertex(space, cell, v)],
                                    nodes[spaces_cell_vertex(space, cell, 0)]);
    return fabs(mat3_det(edges));
}

void jacobian_terms_expand(jacobian_terms *det, int first, const vec3 *start, const vec3 *position)
{
    expand_determinant(det, first, position, det->moved);
    if (start)
        expand_determinant(det, first, start, det->reference);
    for (int c = 0; !start && c < CELL_BLOCK && first + c < det->space->cell_count; c++) {
        double straight = straight_determinant(det->space, first + c, position);
        for (int t = 0; t < det->terms[3]; t++)
            det->reference[t][c] = det->multinomial[t] * straight;
    }
}
