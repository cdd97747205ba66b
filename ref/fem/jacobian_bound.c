#include "fem/jacobian_bound.h"

#include "fem/batch.h"
#include "linalg/lapack.h"

#include <string.h>

/* The enclosure is tightened to this share of the least value, within these limits on the work. */
#define GAP 1e-3
enum { MAX_BISECTIONS = 30, MAX_PIECES_OF_A_CELL = 1 << 14 };
enum { MAX_DEGREE = 12, MAX_TERMS = 455, MAX_SLOPE_TERMS = 35, MAX_CROSS_TERMS = 165 };

/* A polynomial is kept as its coefficients of the monomials λᵅ in the barycentric coordinates, so a
 * product adds the α. Its Bernstein coefficients are those over the multinomial coefficients. */
struct jacobian_bounder {
    const spaces *space;
    int terms[4];             /* of the degrees 0, k, 2k and 3k */
    basis_table to_slopes;    /* from the nodes to the three derivatives */
    short *product[2];        /* the term that two terms give: k times k, and 2k times k */
    lattice_node *power;      /* of each term of degree 3k */
    double *multinomial;      /* likewise */
    lanes *nodes, *slopes;    /* room for a batch */
    lanes *moved, *reference; /* its two determinants */
    double *cell_lower;
};

/* Both determinants on a part of a cell. */
typedef struct {
    double corner[4][4]; /* in the cell's barycentric coordinates */
    double moved[MAX_TERMS], reference[MAX_TERMS];
} piece;

static double monomial(lattice_node power, vec3 point)
{
    double value = 1;
    for (int v = 0; v < 4; v++)
        value *= pow(barycentric(point, v), power.count[v]);
    return value;
}

/* The derivatives of the basis have degree k, so their values at its nodes fix their terms. */
static status tabulate_slopes(jacobian_bounder *own, pool *memory, failure *why)
{
    int order = own->space->order, terms = own->terms[1], nodes = lattice_size(order + 1);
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
    TRY(basis_table_create(&own->to_slopes, memory, 3 * terms, nodes, why));
    for (int t = 0; t < terms; t++)
        for (int s = 0; s < sides; s++)
            *basis_table_entry(&own->to_slopes, 3 * t + s % 3, s / 3) = slope[t + terms * s];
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

status jacobian_bounder_create(jacobian_bounder **bounder, pool *memory, const spaces *space,
                               failure *why)
{
    jacobian_bounder *own;
    ALLOCATE(memory, own, 1, why);
    *bounder = own;
    own->space = space;
    for (int i = 0; i < 4; i++)
        own->terms[i] = lattice_size(i * space->order);
    TRY(tabulate_slopes(own, memory, why));
    for (int i = 0; i < 2; i++) {
        ALLOCATE(memory, own->product[i], own->terms[i + 1] * own->terms[1], why);
        tabulate_products((i + 1) * space->order, space->order, own->product[i]);
    }
    ALLOCATE(memory, own->power, own->terms[3], why);
    ALLOCATE(memory, own->multinomial, own->terms[3], why);
    for (int t = 0; t < own->terms[3]; t++) {
        own->power[t] = lattice_node_at(3 * space->order, t);
        own->multinomial[t] = 1;
        for (int v = 0, taken = 0; v < 4; v++)
            for (int i = 1; i <= own->power[t].count[v]; i++)
                own->multinomial[t] = own->multinomial[t] * ++taken / i;
    }
    ALLOCATE(memory, own->nodes, 3 * MAX_LATTICE_SIZE, why);
    ALLOCATE(memory, own->slopes, 9 * own->terms[1] + TABLE_PADDING, why);
    ALLOCATE(memory, own->moved, own->terms[3], why);
    ALLOCATE(memory, own->reference, own->terms[3], why);
    ALLOCATE(memory, own->cell_lower, space->cell_count, why);
    return MHDREF_OK;
}

/* det F = (∂₁x × ∂₂x) · ∂₃x */
static void expand_determinant(jacobian_bounder *own, int first, const vec3 *nodes, lanes *det)
{
    batch_gather_offsets(own->space, first, nodes, own->nodes);
    basis_table_apply(&own->to_slopes, 3, own->nodes, own->slopes);
    const mat3s *slope = (const mat3s *)own->slopes;
    int terms = own->terms[1];
    vec3s cross[MAX_CROSS_TERMS];
    memset(cross, 0, (size_t)own->terms[2] * sizeof *cross);
    memset(det, 0, (size_t)own->terms[3] * sizeof *det);
    for (int a = 0; a < terms; a++)
        for (int b = 0; b < terms; b++) {
            vec3s *sum = &cross[own->product[0][a * terms + b]];
            *sum = vec3s_add(*sum, vec3s_cross(slope[a].row[0], slope[b].row[1]));
        }
    for (int a = 0; a < own->terms[2]; a++)
        for (int b = 0; b < terms; b++)
            det[own->product[1][a * terms + b]] += vec3s_dot(cross[a], slope[b].row[2]);
}

static void expand_batch(jacobian_bounder *own, int first, const vec3 *start, const vec3 *position)
{
    expand_determinant(own, first, position, own->moved);
    if (start) {
        expand_determinant(own, first, start, own->reference);
        return;
    }
    mat3s edges;
    for (int v = 1; v < 4; v++) {
        lattice_node vertex = {{0}};
        vertex.count[v] = own->space->order + 1;
        memcpy(&edges.row[v - 1], own->nodes + 3 * lattice_index(vertex), sizeof(vec3s));
    }
    lanes straight = mat3s_det(edges);
    for (int lane = 0; lane < LANES; lane++)
        straight[lane] = fabs(straight[lane]);
    for (int t = 0; t < own->terms[3]; t++)
        own->reference[t] = own->multinomial[t] * straight;
}

/* The least ratio of the coefficients, every `stride`-th number. Those at the corners are values,
 * which lower the range's upper end. */
static double least_ratio(const jacobian_bounder *own, const double *moved, const double *reference,
                          int stride, jacobian_range *range)
{
    double lower = INFINITY;
    for (int t = 0; t < own->terms[3]; t++) {
        double ratio = moved[t * stride] / reference[t * stride];
        if (!(reference[t * stride] > 0) || isnan(ratio))
            ratio = -INFINITY;
        if (own->multinomial[t] == 1 && ratio < range->upper)
            range->upper = ratio;
        lower = ratio < lower ? ratio : lower;
    }
    return lower;
}

static bool is_tight(double lower, const jacobian_range *range)
{
    return lower >= range->upper - GAP * fabs(range->upper);
}

static void longest_edge(const piece *part, int ends[2])
{
    double longest = 0;
    for (int a = 0; a < 4; a++)
        for (int b = a + 1; b < 4; b++) {
            double length = 0;
            for (int v = 0; v < 4; v++)
                length += pow(part->corner[a][v] - part->corner[b][v], 2);
            if (length > longest) {
                longest = length;
                ends[0] = a;
                ends[1] = b;
            }
        }
}

/* Moves corner `drop` halfway to corner `keep`: de Casteljau's algorithm along each line of
 * coefficients between the two. */
static void halve(const jacobian_bounder *own, piece *part, int keep, int drop)
{
    for (int v = 0; v < 4; v++)
        part->corner[drop][v] = (part->corner[drop][v] + part->corner[keep][v]) / 2;
    for (int t = 0; t < own->terms[3]; t++) {
        lattice_node at = own->power[t];
        int line[MAX_DEGREE + 1] = {0}, last = at.count[drop] ? 0 : at.count[keep];
        for (int i = 0; last && i <= last; i++, at.count[keep]--, at.count[drop]++)
            line[i] = lattice_index(at);
        for (int level = 1; level <= last; level++)
            for (int i = last; i >= level; i--) {
                part->moved[line[i]] = (part->moved[line[i]] + part->moved[line[i - 1]]) / 2;
                part->reference[line[i]] =
                    (part->reference[line[i]] + part->reference[line[i - 1]]) / 2;
            }
    }
}

/* `pieces` is what is left of the work allowed. Each half may use half of it. */
static double bisect(const jacobian_bounder *own, const piece *part, int depth, int *pieces,
                     jacobian_range *range)
{
    double lower = least_ratio(own, part->moved, part->reference, 1, range);
    if (is_tight(lower, range) || depth == MAX_BISECTIONS || --*pieces < 2)
        return lower;
    int ends[2] = {0, 1};
    longest_edge(part, ends);
    lower = INFINITY;
    for (int side = 0; side < 2; side++) {
        piece half = *part;
        halve(own, &half, ends[side], ends[1 - side]);
        int held_back = side ? 0 : *pieces / 2;
        *pieces -= held_back;
        lower = fmin(lower, bisect(own, &half, depth + 1, pieces, range));
        *pieces += held_back;
    }
    return lower;
}

static double tighten(const jacobian_bounder *own, jacobian_range *range)
{
    piece whole = {.corner = {{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}, {0, 0, 0, 1}}};
    for (int t = 0; t < own->terms[3]; t++) {
        whole.moved[t] = own->moved[t][0] / own->multinomial[t];
        whole.reference[t] = own->reference[t][0] / own->multinomial[t];
    }
    int pieces = MAX_PIECES_OF_A_CELL;
    return bisect(own, &whole, 0, &pieces, range);
}

jacobian_range jacobian_bound(jacobian_bounder *bounder, const vec3 *start, const vec3 *position)
{
    const spaces *space = bounder->space;
    jacobian_range range = {INFINITY, INFINITY, 0};
    for (int first = 0; first < space->cell_count; first += LANES) {
        expand_batch(bounder, first, start, position);
        for (int lane = 0; lane < batch_lanes(space, first); lane++)
            bounder->cell_lower[first + lane] =
                least_ratio(bounder, (const double *)bounder->moved + lane,
                            (const double *)bounder->reference + lane, LANES, &range);
    }
    for (int cell = 0; cell < space->cell_count; cell++) {
        double lower = bounder->cell_lower[cell];
        if (!is_tight(lower, &range) && isfinite(range.upper)) {
            expand_batch(bounder, cell, start, position);
            lower = tighten(bounder, &range);
        }
        if (lower < range.lower) {
            range.lower = lower;
            range.cell = cell;
        }
    }
    return range;
}
