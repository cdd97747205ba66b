/* A reader who has only the files of `export --blocks` solves step 1, and evaluates its fields. */
#include "base/vec3.h"
#include "linalg/lapack.h"
#include "support/command.h"

#include <stdlib.h>

typedef struct {
    int rows, columns;
    double *at; /* by columns */
} dense;

static dense zeros(int rows, int columns)
{
    return (dense){rows, columns, test_allocate((size_t)rows * (size_t)columns, sizeof(double))};
}

static dense read_matrix(const char *name)
{
    const char *text = read_text(text_of("e/%s.mtx", name));
    char *at = strchr(text, '\n');
    bool sparse = strstr(text, "coordinate");
    int rows = (int)strtol(at, &at, 10);
    dense a = zeros(rows, (int)strtol(at, &at, 10));
    long count = sparse ? strtol(at, &at, 10) : rows;
    for (long e = 0; e < count; e++) {
        long i = sparse ? strtol(at, &at, 10) - 1 : e, j = sparse ? strtol(at, &at, 10) - 1 : 0;
        a.at[j * rows + i] = strtod(at, &at);
    }
    return a;
}

/* A table's numbers, with each row in a column, and 0 for text. */
static dense read_table(const char *name, int width)
{
    const char *text = read_text(text_of("e/%s.csv", name)), *at = strchr(text, '\n');
    dense table = zeros(width, csv_row_count(text));
    for (int i = 0; i < width * table.columns; i++, at += strcspn(at, ",\n"))
        table.at[i] = strtod(++at, NULL);
    return table;
}

/* a b, or aᵀ b */
static dense product(dense a, bool transposed, dense b)
{
    dense c = zeros(transposed ? a.columns : a.rows, b.columns);
    for (int j = 0; j < b.columns; j++)
        for (int k = 0; k < b.rows; k++)
            for (int i = 0; b.at[j * b.rows + k] != 0 && i < c.rows; i++)
                c.at[j * c.rows + i] +=
                    a.at[transposed ? i * a.rows + k : k * a.rows + i] * b.at[j * b.rows + k];
    return c;
}

/* x = lift + P y, with Pᵀ(A x − load + meansᵀ λ) = 0 and means x = 0. */
static dense solve_first_step(void)
{
    dense a = read_matrix("A"), p = read_matrix("P"), x = read_matrix("lift");
    dense load = read_matrix("load"), lifted = product(a, false, x);
    for (int i = 0; i < load.rows; i++)
        load.at[i] -= lifted.at[i];
    dense means = product(read_matrix("means"), false, p), right = product(p, true, load);
    dense inner = product(p, true, product(a, false, p));
    int count = p.columns, n = count + means.rows, one = 1, info;
    dense whole = zeros(n, n), y = zeros(n, 1);
    for (int j = 0; j < count; j++) {
        y.at[j] = right.at[j];
        memcpy(whole.at + j * n, inner.at + j * count, (size_t)count * sizeof(double));
        for (int m = 0; m < means.rows; m++)
            whole.at[j * n + count + m] = whole.at[(count + m) * n + j] =
                means.at[j * means.rows + m];
    }
    int *pivot = test_allocate((size_t)n, sizeof *pivot);
    dgetrf_(&n, &n, whole.at, &n, pivot, &info);
    dgetrs_("N", &n, &one, whole.at, &n, pivot, y.at, &n, &info, 1);
    y.rows = count;
    dense free_part = product(p, false, y);
    for (int i = 0; i < x.rows; i++)
        x.at[i] += free_part.at[i];
    return x;
}

/* The Lagrange function of degree d with its node at `node`, by the product formula. */
static double lagrange(int d, const double *node, vec3 point)
{
    double value = 1;
    for (int v = 0; v < 4; v++) {
        double share = v < 3 ? node[v] : 1 - node[0] - node[1] - node[2];
        double here = v < 3 ? point.at[v] : 1 - point.at[0] - point.at[1] - point.at[2];
        for (int m = 0; m < (int)round(d * share); m++)
            value *= (d * here - m) / (m + 1);
    }
    return value;
}

enum { DEGREE = 2, NODE = 3, VECTOR = 9, FUNCTION_WIDTH = 12, POSITION = 7, UNKNOWN_WIDTH = 10 };

/* Σ sign · coefficient · vector · Lagrange function, over some of a cell's functions. */
static vec3 combine(dense functions, const double *cell, int first, int end, const double *x,
                    vec3 point)
{
    vec3 sum = {{0}};
    for (int i = first; i < end; i++) {
        const double *one = functions.at + FUNCTION_WIDTH * i;
        double weight = cell[4 * i + 3] * x[(int)cell[4 * i + 2] - 1];
        sum = vec3_add_scaled(sum, weight * lagrange((int)one[DEGREE], one + NODE, point),
                              vec3_at(one + VECTOR));
    }
    return sum;
}

TEST_EACH(exported_system_gives_the_first_step_and_its_current, 0, 1)
{
    static const char *const CASES[] = {"15-changing-data", "16-free-constants"};
    enum { NODES = 10, FLUXES = 12, CELLS = 48 };
    assert_outcome(MHDREF("export", project_path(text_of("cases/ladder/%s.ini", CASES[_i])),
                          "--set", "scheme.end=0.05", "--out", "e", "--blocks", "--complete"),
                   0, "exported");
    dense x = solve_first_step(), ours = read_matrix("solution");
    for (int i = 0; i < x.rows; i++)
        claim("step 1, solved from the exported system", x.at[i] - ours.at[i], 1e-11);

    dense functions = read_table("functions", FUNCTION_WIDTH), cells = read_table("cells", 4);
    dense unknowns = read_table("unknowns", UNKNOWN_WIDTH), samples = read_table("samples", 16);
    dense position = zeros(x.rows, 1);
    for (int i = 0; i < x.rows; i++)
        position.at[i] = unknowns.at[UNKNOWN_WIDTH * i + POSITION + i % 3];
    for (int c = 0; c < CELLS; c++) {
        const double *cell = cells.at + 4 * functions.columns * c;
        const double *sample = samples.at + 16 * NODES * (CELLS + c);
        vec3 point = {{0.025, 0.025, 0.025}}; /* a cell's first point */
        mat3 columns;
        for (int d = 0; d < 3; d++) { /* central differences are exact for a quadratic */
            vec3 ahead = point, behind = point;
            ahead.at[d] += 0.5;
            behind.at[d] -= 0.5;
            columns.row[d] = vec3_sub(combine(functions, cell, 0, 3 * NODES, position.at, ahead),
                                      combine(functions, cell, 0, 3 * NODES, position.at, behind));
        }
        vec3 pulled = combine(functions, cell, 3 * NODES, 3 * NODES + FLUXES, x.at, point);
        vec3 j = vec3_scale(mat3_apply_transposed(columns, pulled), 1 / mat3_det(columns));
        claim("J, evaluated from the exported files", vec3_norm(vec3_sub(j, vec3_at(sample + 11))),
              1e-11);
        claim_at_least("that J's size", vec3_norm(j), 1e-4);
    }
}
