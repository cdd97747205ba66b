/* The formulas are read along lines that run parallel to the axis: some throughout the box, and
 * others through the places of their features. */
#include "problem/layers/layers.h"

#include "formula/tape.h"
#include "problem/case_reader.h"

enum { SAMPLES = 512, MOST_PLANES = 200, MOST_HALVINGS = 16 };
/* Between two planes a formula is sampled at NODES + 1 points, and should be of this degree up to
 * that share of its range. */
enum { NODES = 16, SMOOTH_DEGREE = 2 };
#define SMOOTH_SHARE 5e-2
/* Of the box's side: planes that are nearer than this are one. */
#define NEAR 1e-9
/* A curved surface leaves a plane by more than NEAR over this share of the side. */
#define SHIFT 1e-3

typedef struct {
    mhd_problem *problem;
    const double *bound;
    int axis, count;
    double length, *plane;
    const field *warp;     /* null, or where the next two are read */
    const field *function; /* of one component */
    double range;          /* of its values, as far as they have been seen */
    feature_places feature[3];
} plane_search;

static const double SHARE[] = {0, 0.23, 0.52, 0.79, 1};

static int lines_across(const plane_search *search, int turn)
{
    return LENGTH(SHARE) + search->feature[(search->axis + turn) % 3].count;
}

static int line_count(const plane_search *search)
{
    return lines_across(search, 1) * lines_across(search, 2);
}

/* `shift` moves the line a little toward the middle of the box. */
static double value_at(const plane_search *search, int line, double shift, double along)
{
    vec3 x;
    x.at[search->axis] = along;
    for (int turn = 1; turn <= 2; line /= lines_across(search, turn++)) {
        int c = (search->axis + turn) % 3, i = line % lines_across(search, turn);
        double low = search->bound[c], side = search->bound[c + 3] - low;
        x.at[c] =
            i < LENGTH(SHARE) ? low + SHARE[i] * side : search->feature[c].at[i - LENGTH(SHARE)];
        x.at[c] += copysign(turn * shift * side, low + side / 2 - x.at[c]);
    }
    vec3 place = x;
    if (search->warp)
        field_evaluate_unchecked(search->warp, 1, &x, &x, 0, place.at);
    double value;
    field_evaluate_unchecked(search->function, 1, &place, &place,
                             search->problem->step_count * search->problem->dt / M_SQRT2, &value);
    return value;
}

static void add_plane(plane_search *search, double at)
{
    int place = 0;
    while (place < search->count && search->plane[place] < at - NEAR * search->length)
        place++;
    if (search->count == MOST_PLANES || place == search->count ||
        search->plane[place] < at + NEAR * search->length)
        return;
    memmove(search->plane + place + 1, search->plane + place,
            (size_t)(search->count++ - place) * sizeof at);
    double unit = pow(10, 13 - floor(log10(fmax(fabs(at), search->length))));
    search->plane[place] = round(at * unit) / unit + 0.0;
}

/* A change of sign is a plane if the next line has it in the same place. */
static void bisect(plane_search *search, int line, double low, double high)
{
    bool first = value_at(search, line, 0, low) > 0;
    if (first == (value_at(search, line, 0, high) > 0))
        return;
    for (int i = 0; i < 60; i++)
        *((value_at(search, line, 0, (low + high) / 2) > 0) == first ? &low : &high) =
            (low + high) / 2;
    double near = NEAR * search->length;
    if ((value_at(search, line, SHIFT, low - near) > 0) == first &&
        (value_at(search, line, SHIFT, low + near) > 0) != first)
        add_plane(search, low);
}

static void find_zeros(plane_search *search)
{
    const feature_places *feature = &search->feature[search->axis];
    for (int line = 0; line < line_count(search); line++)
        for (int s = 0; s < SAMPLES; s++) {
            double width = search->length / SAMPLES, low = search->plane[0] + s * width;
            bisect(search, line, low, low + width);
            for (const double *at = feature->at; at < feature->at + feature->count; at++)
                if (*at >= low && *at <= low + width) {
                    bisect(search, line, low, *at);
                    bisect(search, line, *at, low + width);
                }
        }
}

/* The sum of Chebyshev's coefficients past SMOOTH_DEGREE, on the worst line. */
static double roughness(plane_search *search, double low, double high)
{
    double worst = 0, half = (high - low) / 2 - NEAR * search->length;
    for (int line = 0; line < line_count(search); line++) {
        double value[NODES + 1], tail = 0;
        for (int i = 0; i <= NODES; i++) {
            value[i] = value_at(search, line, 0, (low + high) / 2 + half * cos(M_PI * i / NODES));
            if (isfinite(value[i]))
                search->range = fmax(search->range, fabs(value[i]));
        }
        for (int j = SMOOTH_DEGREE + 1; j <= NODES; j++) {
            double sum = 0;
            for (int i = 0; i <= NODES; i++)
                sum += (i % NODES ? 2 : 1) * value[i] * cos(M_PI * i * j / NODES) / NODES;
            tail += fabs(sum);
        }
        worst = isfinite(tail) ? fmax(worst, tail) : worst;
    }
    return worst;
}

static void halve_while_rough(plane_search *search, double low, double high, int halvings)
{
    if (!(roughness(search, low, high) > SMOOTH_SHARE * search->range) || halvings == MOST_HALVINGS)
        return;
    add_plane(search, (low + high) / 2);
    halve_while_rough(search, low, (low + high) / 2, halvings + 1);
    halve_while_rough(search, (low + high) / 2, high, halvings + 1);
}

static void resolve_variation(plane_search *search)
{
    search->range = 0;
    for (int i = 0; i < search->count - 1; i++)
        roughness(search, search->plane[i], search->plane[i + 1]);
    /* A narrow peak shows at the end of an interval. */
    const feature_places *feature = &search->feature[search->axis];
    for (const double *at = feature->at; at < feature->at + feature->count; at++) {
        int i = 0;
        while (i < search->count - 2 && search->plane[i + 1] < *at)
            i++;
        double worst = fmax(roughness(search, search->plane[i], *at),
                            roughness(search, *at, search->plane[i + 1]));
        if (worst > SMOOTH_SHARE * search->range)
            add_plane(search, *at);
    }
    for (int i = search->count - 2; i >= 0; i--)
        halve_while_rough(search, search->plane[i], search->plane[i + 1], 0);
}

static status scan(plane_search *search, formula function, void (*look)(plane_search *search),
                   failure *why)
{
    case_source *text = search->problem->source;
    if (!(text->graph.node[function].uses & (search->warp ? USES_SPACE : USES_AXIS(search->axis))))
        return MHDREF_OK;
    TRY(field_compile(&text->graph, &function, 1, text->path, &search->function, why));
    look(search);
    return MHDREF_OK;
}

static status scan_switches(plane_search *search, const formula root[3], failure *why)
{
    SCRATCH pool memory = {0};
    formula_graph *graph = &search->problem->source->graph;
    formula *part;
    int count;
    TRY(formula_parts(search->problem, root, &memory, &part, &count, why));
    for (int i = 0; i < count; i++) {
        formula_node node = graph->node[part[i]];
        if (is_switch(&node) && !(node.uses & USES_TIME))
            TRY(scan(search, switch_function(graph, &node), find_zeros, why));
    }
    return MHDREF_OK;
}

status formula_planes(mhd_problem *problem, const double bound[6], int axis, failure *why)
{
    plane_search search = {problem, bound, axis, 2, .length = bound[axis + 3] - bound[axis]};
    ALLOCATE(&problem->memory, search.plane, MOST_PLANES, why);
    search.plane[0] = bound[axis];
    search.plane[1] = bound[axis + 3];
    case_entry *of_warp = problem_entry(problem, "mesh", "warp");
    const field *warp = NULL;
    TRY(case_field(of_warp, 3, &warp, why));
    formula root[3];
    for (int pass = 0; pass < 2; pass++) /* first all planes that must be there */
        for (case_entry *entry = NULL; (entry = next_formulas(problem, entry, root));) {
            search.warp = entry == of_warp ? NULL : warp;
            for (int c = 0; c < 3; c++)
                TRY(find_features(problem, root, USES_AXIS(c),
                                  (value_range){bound[c], bound[c + 3]}, &search.feature[c], why));
            if (pass == 0)
                TRY(scan_switches(&search, root, why));
            for (int c = 0; c < 3 && pass == 1; c++)
                if (problem->source->graph.node[root[c]].follows)
                    TRY(scan(&search, root[c], resolve_variation, why));
        }
    problem->planes.at[axis] = search.plane;
    problem->planes.bricks[axis] = search.count - 1;
    return MHDREF_OK;
}
