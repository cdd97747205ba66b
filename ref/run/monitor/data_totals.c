#include "run/monitor/monitor.h"

#include "base/number.h"

enum { PIECE_DEGREE = 5, MOST_HALVINGS = 40000 };
/* A piece of a pole is halved down to this share of its site. */
#define LEAST_SHARE 1e-12
/* On a wall, a formula that is this share of its value in the cells beside it has vanished. */
#define VANISHED 1e-7

/* A triangle or a tetrahedron in the reference cell. */
typedef struct {
    int site;
    vec3 corner[4];
    double share; /* of its site */
    data_totals sum;
    double doubt;   /* its measure times the range that the formula may have in it */
    int longest[2]; /* the ends of that edge, on the mesh */
} piece;

typedef struct {
    pool *memory;
    const discretisation *discrete;
    const time_level *now;
    given_data data;
    const site *sites;
    int corners, count;
    piece *piece;
    double noise;
    vec3 nodes[2][MAX_LATTICE_SIZE]; /* of the present site: now, and at the start */
    value_range box[2][3], *room;    /* around the points that were placed, likewise */
} surveyor;

static void enter_site(surveyor *work, const piece *part)
{
    for (int i = 0; i < 2; i++) {
        spaces_gather_nodes(&work->discrete->space, work->sites[part->site].cell,
                            i ? work->discrete->start : work->now->position, work->nodes[i]);
        for (int c = 0; c < 3; c++)
            work->box[i][c] = (value_range){INFINITY, -INFINITY};
    }
}

static void place(surveyor *work, vec3 reference, vec3 x[2], mat3 *map)
{
    int degree = work->discrete->space.order + 1;
    x[0] = lagrange_interpolate(degree, work->nodes[0], reference, map);
    x[1] =
        problem_mesh_moves(work->discrete->problem) && work->now->position != work->discrete->start
            ? lagrange_interpolate(degree, work->nodes[1], reference, NULL)
            : x[0];
    for (int i = 0; i < 2; i++)
        for (int c = 0; c < 3; c++)
            work->box[i][c] = (value_range){fmin(work->box[i][c].low, x[i].at[c]),
                                            fmax(work->box[i][c].high, x[i].at[c])};
}

static status integrate(surveyor *work, const quadrature *rule, piece *part, double *measure,
                        failure *why)
{
    int side = work->sites[part->site].side;
    enter_site(work, part);
    part->sum = (data_totals){0};
    *measure = 0;
    for (int q = 0; q < rule->count; q++) {
        vec3 reference = part->corner[0], x[2], f = {{0}}, area = {{0}};
        for (int v = 1; v < work->corners; v++)
            reference = vec3_add_scaled(reference, rule->point[q].at[v - 1],
                                        vec3_sub(part->corner[v], part->corner[0]));
        mat3 map;
        place(work, reference, x, &map);
        double values[SOURCE_COUNT], weight = part->share * rule->weight[q];
        TRY(field_evaluate(work->data.formulas, 1, &x[0], &x[1],
                           data_time(work->discrete, work->now), values, why));
        if (work->data.is_inverted && !(values[0] > 0))
            return REFUSE(why, "%s must be positive, and is %g at %s",
                          field_origin(work->data.formulas), values[0], point_text(x[0]).text);
        for (int c = 0; c < work->data.count; c++)
            f.at[c] = work->data.is_inverted ? 1 / values[0] : values[work->data.first + c];
        if (side != WHOLE_CELL)
            area = vec3_scale(mat3_apply(mat3_cofactor(map), reference_face_normal(side)), weight);
        weight = side == WHOLE_CELL ? weight * fabs(mat3_det(map)) : vec3_norm(area);
        *measure += weight;
        part->sum.total = vec3_add_scaled(part->sum.total, weight, f);
        part->sum.size += weight * vec3_norm(f);
        part->sum.flow += vec3_dot(f, area);
        part->sum.both_ways += fabs(vec3_dot(f, area));
    }
    return MHDREF_OK;
}

static status examine(surveyor *work, const quadrature *rule, piece *part, failure *why)
{
    double measure, longest = -1;
    TRY(integrate(work, rule, part, &measure, why));
    vec3 x[4][2];
    for (int v = 0; v < work->corners; v++) {
        place(work, part->corner[v], x[v], NULL);
        for (int w = 0; w < v; w++)
            if (vec3_norm(vec3_sub(x[v][0], x[w][0])) > longest) {
                longest = vec3_norm(vec3_sub(x[v][0], x[w][0]));
                part->longest[0] = v;
                part->longest[1] = w;
            }
    }
    value_range bounds[SOURCE_COUNT];
    field_bounds(work->data.formulas, work->box[0], work->box[1],
                 data_time(work->discrete, work->now), work->room, bounds);
    part->doubt = 0;
    for (int c = 0; c < work->data.count && part->share > LEAST_SHARE; c++) {
        value_range range = bounds[work->data.first + c];
        if (work->data.is_inverted)
            range = (value_range){1 / range.high, 1 / fmax(range.low, 0)};
        part->doubt = fmax(part->doubt, measure * (range.high - range.low));
    }
    return MHDREF_OK;
}

static status halve(surveyor *work, const quadrature *rule, int index, failure *why)
{
    GROW(work->memory, work->piece, work->count + 1, why);
    piece *half[2] = {&work->piece[index], &work->piece[work->count++]}, whole = *half[0];
    for (int i = 0; i < 2; i++) {
        *half[i] = whole;
        half[i]->share /= 2;
        half[i]->corner[whole.longest[i]] = vec3_scale(
            vec3_add(whole.corner[whole.longest[0]], whole.corner[whole.longest[1]]), 0.5);
        TRY(examine(work, rule, half[i], why));
    }
    return MHDREF_OK;
}

/* Each round halves the pieces that are most in doubt. */
static status refine(surveyor *work, const quadrature *rule, double doubt, failure *why)
{
    for (int most = work->count + MOST_HALVINGS, before = 0; before < work->count;) {
        double size = work->noise, worst = 0;
        before = work->count;
        for (const piece *part = work->piece; part < work->piece + before; part++) {
            size += part->sum.size;
            worst = isfinite(part->doubt) ? fmax(worst, part->doubt) : worst;
        }
        for (int i = 0; i < before && work->count < most; i++)
            if (work->piece[i].doubt > fmax(doubt * size, worst / 8))
                TRY(halve(work, rule, i, why));
    }
    return MHDREF_OK;
}

static void add_totals(data_totals *sum, const data_totals *part)
{
    *sum = (data_totals){vec3_add(sum->total, part->total), sum->size + part->size,
                         sum->flow + part->flow, sum->both_ways + part->both_ways};
}

static double size_at_centre(surveyor *work)
{
    vec3 x[2];
    double values[SOURCE_COUNT], size = 0;
    place(work, lattice_point(0, 0), x, NULL);
    if (field_evaluate(work->data.formulas, 1, &x[0], &x[1], data_time(work->discrete, work->now),
                       values, &(failure){""}) != MHDREF_OK)
        return 0;
    for (int c = 0; c < work->data.count; c++)
        size = hypot(size, values[work->data.first + c]);
    return size;
}

status survey_data(const discretisation *discrete, const time_level *now, given_data data,
                   const site *sites, int count, double doubt, data_survey *found, failure *why)
{
    const mhd_problem *problem = discrete->problem;
    SCRATCH pool memory = {0};
    bool in_cells = count && sites->side == WHOLE_CELL;
    surveyor *work =
        &(surveyor){&memory, discrete, now, data, sites, in_cells ? 4 : 3, .count = count};
    *found = (data_survey){0};
    quadrature of_run, rule;
    double *missed, measure;
    __typeof__(&quadrature_triangle) make_rule =
        in_cells ? quadrature_tetrahedron : quadrature_triangle;
    TRY(make_rule(&memory, in_cells ? problem->quadrature_degree : problem_face_degree(problem),
                  &of_run, why));
    TRY(make_rule(&memory, PIECE_DEGREE, &rule, why));
    rule = doubt <= CLOSEST_DOUBT ? of_run : rule;
    ALLOCATE(&memory, work->room, field_bounds_room(work->data.formulas), why);
    ALLOCATE(&memory, work->piece, count, why);
    ALLOCATE(&memory, missed, count, why);
    for (int s = 0; s < count; s++) {
        piece *whole = &work->piece[s];
        *whole = (piece){s, .share = 1};
        for (int v = 0; v < work->corners; v++)
            whole->corner[v] = work->corners == 4
                                   ? lattice_point(1, v)
                                   : reference_face_point(work->sites[s].side, v == 1, v == 2);
        TRY(integrate(work, &of_run, whole, &measure, why));
        add_totals(&found->seen, &whole->sum);
        missed[s] = whole->sum.flow;
        work->noise += work->corners == 3 ? VANISHED * measure * size_at_centre(work) : 0;
        TRY(examine(work, &rule, whole, why));
    }
    TRY(refine(work, &rule, doubt, why));
    found->given.size = work->noise;
    for (const piece *part = work->piece; part < work->piece + work->count; part++) {
        add_totals(&found->given, &part->sum);
        missed[part->site] -= part->sum.flow;
    }
    for (int s = 0; s < count; s++)
        found->roughness += fabs(missed[s]);
    return MHDREF_OK;
}
