/* The formulas are read along a few lines that run parallel to the axis. */
#include "problem/layers/layers.h"

#include "formula/tape.h"
#include "problem/case_reader.h"

enum { LINES = 25, SAMPLES = 512, MOST_PLANES = 200, MOST_HALVINGS = 10 };
/* Between two planes a formula is sampled at NODES + 1 points, and should be of this degree up to
 * that share of its range. */
enum { NODES = 16, SMOOTH_DEGREE = 2 };
#define SMOOTH_SHARE 5e-2
/* Of the box's side: planes that are nearer than this are one. */
#define NEAR 1e-9

typedef struct {
    mhd_problem *problem;
    const double *bound;
    int axis, count;
    double length, *plane;
    const field *warp;     /* null, or where the next two are read */
    const field *function; /* of one component */
    double range;          /* of its values, as far as they have been seen */
} plane_search;

case_entry *next_formulas(const mhd_problem *problem, case_entry *entry, formula root[3])
{
    const case_source *text = problem->source;
    const case_entry *end = text->entry + text->entry_count;
    for (entry = entry ? entry + 1 : text->entry; entry < end; entry++) {
        bool holds = entry->key && entry->key->formulas && *entry->value;
        for (const case_entry *later = entry + 1; holds && later < end; later++)
            holds = later->key != entry->key || strcmp(text->section[later->section].title,
                                                       text->section[entry->section].title) != 0;
        failure ignored; /* its own reader tells of a fault */
        root[0] = root[1] = root[2] = ZERO;
        if (holds && case_formulas(entry, entry->key->formulas, root, &ignored) == MHDREF_OK)
            return entry;
    }
    return NULL;
}

/* `shift` moves the line a little toward the middle of the box. */
static double value_at(const plane_search *search, int line, double shift, double along)
{
    static const double SHARE[] = {0, 0.23, 0.52, 0.79, 1};
    vec3 x;
    x.at[search->axis] = along;
    for (int i = 1; i <= 2; i++, line /= LENGTH(SHARE)) {
        int c = (search->axis + i) % 3;
        double share = SHARE[line % LENGTH(SHARE)];
        share += copysign(i * shift, 0.5 - share);
        x.at[c] = search->bound[c] + share * (search->bound[c + 3] - search->bound[c]);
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
    if ((value_at(search, line, 1e-2, low - near) > 0) == first &&
        (value_at(search, line, 1e-2, low + near) > 0) != first)
        add_plane(search, low);
}

/* The planes that are known are samples too, since a narrow abs(x − c) < w lies around one. */
static void find_zeros(plane_search *search)
{
    for (int line = 0; line < LINES; line++)
        for (int i = search->count - 2; i >= 0; i--) {
            double low = search->plane[i], width = search->plane[i + 1] - low;
            int parts = (int)ceil(SAMPLES * width / search->length);
            for (int s = 0; s < parts; s++)
                bisect(search, line, low + width * s / parts, low + width * (s + 1) / parts);
        }
}

/* The sum of Chebyshev's coefficients past SMOOTH_DEGREE, on the worst line. */
static double roughness(plane_search *search, double low, double high)
{
    double worst = 0, half = (high - low) / 2 - NEAR * search->length;
    for (int line = 0; line < LINES; line++) {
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

/* abs switches where its operand is zero, and a comparison, min or max where its two are equal. */
static bool is_switch(const formula_node *node)
{
    return !(node->uses & USES_TIME) && (node->op == OP_ABS || node->op == OP_LESS ||
                                         node->op == OP_LESS_EQUAL || node->op >= OP_MIN);
}

bool has_slanted_kink(const mhd_problem *problem)
{
    case_entry *warp = problem_entry(problem, "mesh", "warp");
    formula_graph *graph = &problem->source->graph;
    for (int i = warp ? graph_collect(graph, warp->compiled->root, 3) : 0; i--;) {
        const formula_node *node = &graph->node[graph->list[i]];
        int axes = 0;
        for (int axis = 0; axis < 3; axis++)
            axes += (node->uses & USES_AXIS(axis)) != 0;
        if (is_switch(node) && axes > 1)
            return true;
    }
    return false;
}

static status scan_switches(plane_search *search, const formula root[3], failure *why)
{
    SCRATCH pool memory = {0};
    formula_graph *graph = &search->problem->source->graph;
    int count = graph_collect(graph, root, 3);
    formula *part;
    ALLOCATE(&memory, part, count, why);
    memcpy(part, graph->list, (size_t)count * sizeof *part);
    for (int i = 0; i < count; i++) {
        formula_node node = graph->node[part[i]];
        if (is_switch(&node))
            TRY(scan(search, formula_join(graph, node.operand[0], OP_SUBTRACT, node.operand[1]),
                     find_zeros, why));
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
    for (case_entry *entry = NULL; (entry = next_formulas(problem, entry, root));) {
        search.warp = entry == of_warp ? NULL : warp;
        TRY(scan_switches(&search, root, why));
    }
    for (case_entry *entry = NULL; (entry = next_formulas(problem, entry, root));) {
        search.warp = entry == of_warp ? NULL : warp;
        for (int c = 0; c < 3; c++)
            if (problem->source->graph.node[root[c]].follows)
                TRY(scan(&search, root[c], resolve_variation, why));
    }
    problem->planes.at[axis] = search.plane;
    problem->planes.bricks[axis] = search.count - 1;
    return MHDREF_OK;
}
