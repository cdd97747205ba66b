#include "fem/jacobian_bound.h"

#include "fem/jacobian_terms.h"

/* The enclosure is tightened to this share of the least value, within these limits on the work. */
#define GAP 1e-3
enum { MAX_BISECTIONS = 90, PIECES_TO_TIGHTEN_A_CELL = 1 << 14, PIECES_TO_DECIDE = 1 << 19 };

struct jacobian_bounder {
    jacobian_terms det;
    double *cell_lower;
};

/* Both determinants on a part of a cell. */
typedef struct {
    double corner[4][4]; /* in the cell's barycentric coordinates */
    double moved[MAX_DET_TERMS], reference[MAX_DET_TERMS];
    double lower;
} piece;

status jacobian_bounder_create(jacobian_bounder **bounder, pool *memory, const spaces *space,
                               failure *why)
{
    ALLOCATE(memory, *bounder, 1, why);
    ALLOCATE(memory, (*bounder)->cell_lower, space->cell_count, why);
    return jacobian_terms_create(&(*bounder)->det, memory, space, why);
}

static double ratio_of(double moved, double reference)
{
    double ratio = moved / reference;
    return reference > 0 && !isnan(ratio) ? ratio : -INFINITY;
}

/* The least ratio of a piece's coefficients, every `stride`-th number. Those at its corners are
 * values, which lower the range's upper end. */
static double least_ratio(const jacobian_terms *det, const double *moved, const double *reference,
                          int stride, jacobian_range *range)
{
    double lower = INFINITY;
    for (int t = 0; t < det->terms[3]; t++) {
        double ratio = ratio_of(moved[t * stride], reference[t * stride]);
        lower = ratio < lower ? ratio : lower;
    }
    for (int v = 0; v < 4 && lower < range->upper; v++) {
        int at = det->vertex_term[v] * stride;
        range->upper = fmin(range->upper, ratio_of(moved[at], reference[at]));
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
static void halve(const jacobian_terms *det, piece *part, int keep, int drop)
{
    for (int v = 0; v < 4; v++)
        part->corner[drop][v] = (part->corner[drop][v] + part->corner[keep][v]) / 2;
    for (int t = 0; t < det->terms[3]; t++) {
        lattice_node at = det->power[t];
        int line[MAX_DET_DEGREE + 1] = {0}, last = at.count[drop] ? 0 : at.count[keep];
        for (int i = 0; last && i <= last; i++, at.count[keep]--, at.count[drop]++)
            line[i] = lattice_index(at);
        for (int pass = 1; pass <= last; pass++)
            for (int i = last; i >= pass; i--) {
                part->moved[line[i]] = (part->moved[line[i]] + part->moved[line[i - 1]]) / 2;
                part->reference[line[i]] =
                    (part->reference[line[i]] + part->reference[line[i - 1]]) / 2;
            }
    }
}

/* Returns a lower bound on the piece. `pieces` is what is left of the work allowed. To tighten,
 * each half may use half of it. To decide the sign, all goes to the worse half first. */
static double bisect(const jacobian_terms *det, const piece *part, bool decide, int depth,
                     int *pieces, jacobian_range *range)
{
    bool done = decide ? part->lower > 0 || range->upper <= 0 : is_tight(part->lower, range);
    if (done || depth == MAX_BISECTIONS || --*pieces < 2)
        return part->lower;
    int ends[2] = {0, 1};
    longest_edge(part, ends);
    piece half[2] = {*part, *part};
    for (int side = 0; side < 2; side++) {
        halve(det, &half[side], ends[side], ends[1 - side]);
        half[side].lower = least_ratio(det, half[side].moved, half[side].reference, 1, range);
    }
    int worse = half[1].lower < half[0].lower, held_back = decide ? 0 : *pieces / 2;
    *pieces -= held_back;
    double lower = bisect(det, &half[worse], decide, depth + 1, pieces, range);
    *pieces += held_back;
    return fmin(lower, bisect(det, &half[1 - worse], decide, depth + 1, pieces, range));
}

/* For a cell of the block that was expanded last. */
static double tighten(const jacobian_terms *det, int cell, double lower, int *pieces_to_decide,
                      jacobian_range *range)
{
    piece whole = {.corner = {{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}, {0, 0, 0, 1}},
                   .lower = lower};
    for (int t = 0; t < det->terms[3]; t++) {
        whole.moved[t] = det->moved[t][cell % CELL_BLOCK] / det->multinomial[t];
        whole.reference[t] = det->reference[t][cell % CELL_BLOCK] / det->multinomial[t];
    }
    int pieces = PIECES_TO_TIGHTEN_A_CELL;
    lower = bisect(det, &whole, false, 0, &pieces, range);
    return lower > 0 ? lower : fmax(lower, bisect(det, &whole, true, 0, pieces_to_decide, range));
}

jacobian_range jacobian_bound(jacobian_bounder *bounder, const vec3 *start, const vec3 *position)
{
    jacobian_terms *det = &bounder->det;
    int cell_count = det->space->cell_count, expanded = -1, pieces_to_decide = PIECES_TO_DECIDE;
    jacobian_range range = {.lower = INFINITY, .upper = INFINITY};
    for (int cell = 0; cell < cell_count; cell++) {
        int c = cell % CELL_BLOCK;
        if (c == 0)
            jacobian_terms_expand(det, cell, start, position);
        bounder->cell_lower[cell] = least_ratio(det, (double *)det->moved + c,
                                                (double *)det->reference + c, CELL_BLOCK, &range);
    }
    for (int cell = 0; cell < cell_count; cell++) {
        double lower = bounder->cell_lower[cell];
        if (!is_tight(lower, &range) && isfinite(range.upper)) {
            if (expanded != cell - cell % CELL_BLOCK)
                jacobian_terms_expand(det, expanded = cell - cell % CELL_BLOCK, start, position);
            lower = tighten(det, cell, lower, &pieces_to_decide, &range);
        }
        if (lower < range.lower) {
            range.lower = lower;
            range.cell = cell;
        }
    }
    return range;
}
