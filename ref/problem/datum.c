#include "problem/datum.h"

#include "formula/arithmetic.h"
#include "formula/tape.h"
#include "problem/case_reader.h"

/* A sum, as its terms of each kind. They are subtracted apart, so that P + 1e-6 or P + 1e-6·x, less
 * P, has all its digits. */
typedef enum { CONSTANTS, OF_TIME, OF_SPACE, TERM_KINDS } term_kind;

typedef struct {
    formula terms[TERM_KINDS];
} split_sum;

/* Replaces each variable of space by its value at a point or, without one, keeps only a sum's terms
 * of one kind. */
static formula rewrite(formula_graph *graph, formula sum, const vec3 *point, term_kind kept)
{
    int length = graph_collect(graph, &sum, 1);
    for (int i = 0; i < length; i++) {
        formula f = graph->list[i], new[3] = {ZERO, ZERO, ZERO};
        formula_node node = graph->node[f];
        for (int o = 0; o < operand_count(node.op); o++)
            new[o] = graph->image[graph->node[node.operand[o]].place];
        term_kind kind = node.uses & USES_SPACE ? OF_SPACE : node.uses ? OF_TIME : CONSTANTS;
        bool is_sum = node.op == OP_ADD || node.op == OP_SUBTRACT || node.op == OP_NEGATE;
        if (point ? kind != OF_SPACE : !is_sum)
            graph->image[i] = point || kind == kept ? f : ZERO;
        else if (point && node.op == OP_VARIABLE)
            graph->image[i] = formula_constant(graph, point->at[(f - POSITION) % 3]);
        else
            graph->image[i] = formula_build(graph, node.op, new[0], new[1], new[2]);
    }
    return length ? graph->image[graph->node[sum].place] : ZERO;
}

static split_sum split(formula_graph *graph, formula sum)
{
    split_sum parts;
    for (term_kind kind = 0; kind < TERM_KINDS; kind++)
        parts.terms[kind] = rewrite(graph, sum, NULL, kind);
    return parts;
}

static split_sum split_at(formula_graph *graph, formula sum, vec3 point)
{
    split_sum parts = split(graph, sum);
    parts.terms[OF_SPACE] = rewrite(graph, parts.terms[OF_SPACE], &point, OF_SPACE);
    return parts;
}

static formula difference(formula_graph *graph, split_sum a, split_sum b)
{
    const formula_node *one = &graph->node[a.terms[CONSTANTS]],
                       *other = &graph->node[b.terms[CONSTANTS]];
    formula sum =
        formula_constant(graph, (one->value - other->value) + (one->remainder - other->remainder));
    for (term_kind kind = OF_TIME; kind < TERM_KINDS; kind++)
        sum = plus(graph, sum, minus(graph, a.terms[kind], b.terms[kind]));
    return sum;
}

static status compile_datum(formula_graph *graph, split_sum level, const field *like,
                            const field **compiled, failure *why)
{
    formula sum = difference(graph, level, (split_sum){{ZERO, ZERO, ZERO}});
    return field_compile(graph, &sum, 1, like->origin, compiled, why);
}

/* Off the face's centre, where a formula is likelier to be singular. */
static vec3 point_of_face(const mesh *grid, int face)
{
    return face_point(grid, face, 0.29, 0.37);
}

static size_t stress_count(const mhd_problem *problem)
{
    return (size_t)(problem->exact ? problem->material_count : problem->condition_count);
}

static size_t stress_place(const mhd_problem *problem, int cell, int face)
{
    return (size_t)problem->cell_part[cell] * stress_count(problem) +
           (size_t)(problem->exact ? problem->cell_material[cell] : problem->face_condition[face]);
}

const field *stress_above_datum(const mhd_problem *problem, const datum_set *datums, int cell,
                                int face)
{
    if (datums)
        return datums->stress[stress_place(problem, cell, face)];
    return problem->exact ? material_of(problem, cell)->stress
                          : problem->conditions[problem->face_condition[face]].pressure;
}

const field *potential_above_datum(const mhd_problem *problem, const datum_set *datums,
                                   const wall_condition *wall)
{
    return datums ? datums->wall_potential[wall - problem->conditions] : wall->potential;
}

static double value_at(const field *datum, double time)
{
    const vec3 anywhere = {{0}};
    double value = 0;
    if (datum)
        field_evaluate_unchecked(datum, 1, &anywhere, &anywhere, time, &value);
    return value;
}

double pressure_datum(const mhd_problem *problem, const datum_set *datums, int cell, double time)
{
    int part = problem->cell_part[cell];
    return datums && part >= 0 ? value_at(datums->pressure[part], time) : 0;
}

double potential_datum(const datum_set *datums, double time)
{
    return datums ? value_at(datums->potential, time) : 0;
}

/* It is read on the best conductor, whose potential has the least differences to lose. */
static status find_potential_datum(mhd_problem *problem, datum_set *datums, failure *why)
{
    const mesh *grid = &problem->grid;
    formula_graph *graph = &problem->source->graph;
    const field *given = NULL;
    vec3 point = {{0}};
    double best = 0;
    FOR_WALL_FACES (where, wall, problem) {
        if (!wall->potential)
            continue;
        vec3 inside = cell_centre(grid, where.cell);
        double conductivity;
        TRY(field_evaluate(material_of(problem, where.cell)->property[CONDUCTIVITY], 1, &inside,
                           &inside, 0, &conductivity, why));
        if (given && !(conductivity > 10 * best))
            continue;
        best = conductivity;
        given = wall->potential;
        point = point_of_face(grid, where.face);
    }
    if (!given)
        return MHDREF_OK;
    split_sum level = split_at(graph, given->root[0], point);
    TRY(compile_datum(graph, level, given, &datums->potential, why));
    ALLOCATE(&problem->memory, datums->wall_potential, problem->condition_count, why);
    for (int c = 0; c < problem->condition_count; c++) {
        const field *potential = problem->conditions[c].potential;
        if (c && potential == problem->conditions[c - 1].potential) {
            datums->wall_potential[c] = datums->wall_potential[c - 1];
        } else if (potential) {
            formula above = difference(graph, split(graph, potential->root[0]), level);
            TRY(field_compile(graph, &above, 1, potential->origin, &datums->wall_potential[c],
                              why));
        }
    }
    return MHDREF_OK;
}

typedef struct {
    bool is_known;
    split_sum level;
    int part; /* in which it was read */
} reference;

static status read_reference(mhd_problem *problem, datum_set *datums, site where, reference *found,
                             failure *why)
{
    int part = problem->cell_part[where.cell];
    const wall_condition *wall = wall_at(problem, where);
    const field *given = problem->exact ? problem->exact : wall->pressure;
    formula_graph *graph = &problem->source->graph;
    vec3 point = point_of_face(&problem->grid, where.face);
    *found =
        (reference){true, split_at(graph, given->root[problem->exact ? EXACT_P : 0], point), part};
    if (wall->outlet >= 0 || problem->part_is_closed[part])
        return MHDREF_OK;
    bool is_first = true;
    for (int other = 0; other < problem->part_count; other++)
        is_first &= !datums->pressure[other];
    if (is_first) {
        datums->point = point;
        datums->zone = problem->cell_zone[where.cell];
    }
    return compile_datum(graph, found->level, given, &datums->pressure[part], why);
}

/* An outlet's own unknown takes up any constant, but only one for all the parts that it drains. */
static status reduce_stress(mhd_problem *problem, datum_set *datums, int cell, int face,
                            const reference *of_part, const reference *of_outlet, failure *why)
{
    formula_graph *graph = &problem->source->graph;
    const field **reduced = &datums->stress[stress_place(problem, cell, face)];
    const field *given = stress_above_datum(problem, NULL, cell, face);
    if (*reduced || !given)
        return MHDREF_OK;
    split_sum level = of_part[problem->cell_part[cell]].level;
    int outlet = problem->exact ? -1 : problem->conditions[problem->face_condition[face]].outlet;
    formula roots[9] = {ZERO};
    for (int c = 0; c < given->components; c++) {
        roots[c] = given->root[c];
        if (problem->exact && c % 4 == 0) /* the diagonal holds −p */
            roots[c] = minus(graph, ZERO,
                             difference(graph, split(graph, minus(graph, ZERO, roots[c])), level));
    }
    if (outlet >= 0)
        roots[0] = plus(graph, difference(graph, split(graph, roots[0]), of_outlet[outlet].level),
                        difference(graph, of_part[of_outlet[outlet].part].level, level));
    else if (!problem->exact)
        roots[0] = difference(graph, split(graph, roots[0]), level);
    return field_compile(graph, roots, given->components, given->origin, reduced, why);
}

/* A closed part has no datum, but the constant of its exact p is taken out all the same. */
static status find_pressure_datums(mhd_problem *problem, datum_set *datums, failure *why)
{
    const mesh *grid = &problem->grid;
    reference *of_part, *of_outlet;
    ALLOCATE(&problem->memory, of_part, problem->part_count + problem->outlet_count, why);
    of_outlet = of_part + problem->part_count;
    ALLOCATE(&problem->memory, datums->pressure, problem->part_count, why);
    ALLOCATE(&problem->memory, datums->stress, problem->part_count * stress_count(problem), why);
    FOR_WALL_FACES (where, wall, problem) {
        int part = problem->cell_part[where.cell];
        if (part < 0 ||
            (wall->flow < FLOW_OPEN && !(problem->exact && problem->part_is_closed[part])))
            continue;
        reference *found = wall->outlet >= 0 ? &of_outlet[wall->outlet] : &of_part[part];
        if (!found->is_known)
            TRY(read_reference(problem, datums, where, found, why));
    }
    for (int face = 0; face < grid->face_count; face++) {
        bool is_loaded = problem->face_condition[face] >= 0
                             ? !problem_face_is_fixed(problem, face)
                             : problem->exact && problem->face_tension;
        for (const int *cell = grid->face[face].cell; is_loaded && cell < grid->face[face].cell + 2;
             cell++)
            if (*cell >= 0 && !problem_is_solid(problem, *cell))
                TRY(reduce_stress(problem, datums, *cell, face, of_part, of_outlet, why));
    }
    return MHDREF_OK;
}

status find_datums(mhd_problem *problem, failure *why)
{
    datum_set *datums;
    ALLOCATE(&problem->memory, datums, 1, why);
    datums->point = *mesh_cell_nodes(&problem->grid, 0);
    problem->datums = datums;
    TRY(find_potential_datum(problem, datums, why));
    return find_pressure_datums(problem, datums, why);
}
