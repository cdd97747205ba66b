/* The sources that make [exact] a solution, by differentiating its formulas:
 *
 *     τ = −pI + 2νD(u)/Re,   f = Du/Dt − (div τ + α J×B)/ρ − fₘ,   g = J/σ + ∇φ − u×B.
 *
 * fₘ is the force that a model applies by itself. A solid has no f. */
#include "formula/arithmetic.h"
#include "formula/tape.h"
#include "problem/case_reader.h"

static formula derivative(formula_graph *graph, formula a, formula variable)
{
    formula derived;
    formula_derive(graph, &a, 1, variable, &derived);
    return derived;
}

static formula cross(formula_graph *graph, const formula *a, const formula *b, int c)
{
    return minus(graph, times(graph, a[(c + 1) % 3], b[(c + 2) % 3]),
                 times(graph, a[(c + 2) % 3], b[(c + 1) % 3]));
}

/* A sum, with the sum of its terms' sizes. */
typedef struct {
    formula value, size;
} balance;

static void add_term(formula_graph *graph, balance *total, formula term)
{
    total->value = plus(graph, total->value, term);
    total->size = plus(graph, total->size, formula_call(graph, OP_ABS, term));
}

static balance divergence(formula_graph *graph, const formula *vector)
{
    balance total = {ZERO, ZERO};
    for (int c = 0; c < 3; c++)
        add_term(graph, &total, derivative(graph, vector[c], POSITION + c));
    return total;
}

/* ∂/∂t unless the case is steady, and u·∇ if `a` is carried by the flow. */
static balance material_derivative(const mhd_problem *problem, const formula *u, formula a,
                                   bool carried)
{
    formula_graph *graph = &problem->source->graph;
    balance total = {ZERO, ZERO};
    if (!problem->steady)
        add_term(graph, &total, derivative(graph, a, TIME));
    for (int c = 0; c < 3 && carried; c++)
        add_term(graph, &total, times(graph, u[c], derivative(graph, a, POSITION + c)));
    return total;
}

static status compile(mhd_problem *problem, const formula *roots, int count, const char *what,
                      const field **compiled, failure *why)
{
    const case_source *text = problem->source;
    const case_section *section = text->section;
    while (!section_is(section, "exact"))
        section++;
    const char *origin = pool_format(&problem->memory, "%s: %s", section->place, what);
    REQUIRE_MEMORY(origin, why);
    status result = field_compile(&problem->source->graph, roots, count, origin, compiled, why);
    if (result == MHDREF_BAD_INPUT)
        failure_prefix(why, "%s: ", origin);
    return result;
}

status manufacture_exact(mhd_problem *problem, physics_formulas *physics, failure *why)
{
    case_source *source = problem->source;
    formula property = ONE; /* only parsed here */
    const struct {
        const char *key;
        int count;
        formula *roots;
    } parts[] = {{"velocity", 3, physics->u}, {"pressure", 1, &physics->p},
                 {"current", 3, physics->j},  {"potential", 1, &physics->phi},
                 {"density", 1, &property},   {"conductivity", 1, &property},
                 {"viscosity", 1, &property}};
    for (int i = 0; i < LENGTH(parts); i++) {
        case_entry *entry = problem_entry(problem, "exact", parts[i].key);
        TRY(case_formulas(entry, parts[i].count, parts[i].roots, why));
        for (int c = 0; entry && c < parts[i].count; c++)
            if (source->graph.node[parts[i].roots[c]].follows & USES_START)
                return REFUSE_ENTRY(
                    entry, why,
                    "in [exact], x0, y0 and z0 may stand only in the condition of an if");
    }
    case_entry *force = problem_entry(problem, "physics", "body_force");
    if (force && (physics->force[0] | physics->force[1] | physics->force[2]) != ZERO)
        return REFUSE_ENTRY(force, why,
                            "a case with [exact] takes no body_force: its force is derived");

    for (int i = 0; i < 9; i++)
        physics->grad_u[i] = derivative(&source->graph, physics->u[i / 3], POSITION + i % 3);
    formula roots[EXACT_COUNT] = {[EXACT_P] = physics->p, [EXACT_PHI] = physics->phi};
    memcpy(roots + EXACT_U, physics->u, sizeof physics->u);
    memcpy(roots + EXACT_GRAD_U, physics->grad_u, sizeof physics->grad_u);
    memcpy(roots + EXACT_J, physics->j, sizeof physics->j);
    return compile(problem, roots, EXACT_COUNT, "[exact] or its gradient", &problem->exact, why);
}

/* A sum of all comparisons in the formulas, with weights that keep their outcomes apart. */
static formula side_signature(formula_graph *graph, const formula *roots, int count)
{
    formula signature = ZERO;
    for (int i = 0, length = graph_collect(graph, roots, count); i < length; i++) {
        formula f = graph->list[i];
        if (graph->node[f].op == OP_LESS || graph->node[f].op == OP_LESS_EQUAL)
            signature =
                plus(graph, signature, times(graph, formula_constant(graph, sqrt(i + 2)), f));
    }
    return signature;
}

/* On a fixed mesh the materials stay. Yet convection in its skew form is ρu·∇u + ½(u·∇ρ)u, so with
 * it the density must not change along the flow either. */
static bool is_carried(const mhd_problem *problem, int property)
{
    return problem_mesh_moves(problem) || (problem_has_convection(problem) && property == DENSITY);
}

static status compile_checked(mhd_problem *problem, const physics_formulas *physics,
                              const formula *property, const formula *stress, material *made,
                              failure *why)
{
    formula_graph *graph = &problem->source->graph;
    formula roots[CHECKED_COUNT] = {[CHECKED_PHI] = physics->phi};
    memcpy(roots + CHECKED_U, physics->u, sizeof physics->u);
    memcpy(roots + CHECKED_J, physics->j, sizeof physics->j);
    memcpy(roots + CHECKED_STRESS, stress, 9 * sizeof *stress);
    memcpy(roots + CHECKED_PROPERTY, property, PROPERTY_COUNT * sizeof *property);
    roots[CHECKED_SIDE] = side_signature(graph, roots, CHECKED_DEFECT);
    for (int i = 0; i < 2 + PROPERTY_COUNT; i++) {
        balance defect = i < 2 ? divergence(graph, i ? physics->j : physics->u)
                               : material_derivative(problem, physics->u, property[i - 2],
                                                     is_carried(problem, i - 2));
        roots[CHECKED_DEFECT + i] = defect.value;
        roots[CHECKED_DEFECT_SIZE + i] = defect.size;
    }
    return compile(problem, roots, CHECKED_COUNT, "[exact]", &made->checked, why);
}

status manufacture_sources(mhd_problem *problem, const physics_formulas *physics,
                           const formula property[PROPERTY_COUNT], material *made, failure *why)
{
    formula_graph *graph = &problem->source->graph;
    formula stress[9], sources[SOURCE_COUNT];
    formula viscosity =
        times(graph, property[VISCOSITY], formula_constant(graph, 1 / problem->reynolds));
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++) {
            formula strain = plus(graph, physics->grad_u[3 * i + j], physics->grad_u[3 * j + i]);
            stress[3 * i + j] =
                minus(graph, times(graph, viscosity, strain), i == j ? physics->p : ZERO);
        }
    for (int c = 0; c < 3; c++) {
        formula lorentz = times(graph, formula_constant(graph, problem->stuart),
                                cross(graph, physics->j, physics->field, c));
        formula forces = plus(graph, divergence(graph, stress + 3 * c).value, lorentz);
        formula electric = minus(graph, derivative(graph, physics->phi, POSITION + c),
                                 cross(graph, physics->u, physics->field, c));
        sources[SOURCE_FIELD + c] = physics->field[c];
        formula acceleration =
            material_derivative(problem, physics->u, physics->u[c], !problem_is_frozen(problem))
                .value;
        formula force = minus(graph, acceleration, over(graph, forces, property[DENSITY]));
        if (problem->model_force.at[c] != 0)
            force = minus(graph, force, formula_constant(graph, problem->model_force.at[c]));
        sources[SOURCE_FORCE + c] = made->solid ? ZERO : force;
        sources[SOURCE_OHM + c] =
            plus(graph, over(graph, physics->j[c], property[CONDUCTIVITY]), electric);
    }
    TRY(compile(problem, sources, SOURCE_COUNT,
                "the magnetic field, or a source derived from [exact],", &made->sources, why));
    TRY(compile(problem, stress, 9, "the stress of [exact]", &made->stress, why));
    return compile_checked(problem, physics, property, stress, made, why);
}

status manufacture_circuit(mhd_problem *problem, const physics_formulas *physics, failure *why)
{
    if (!problem->electrode_count && !problem_has_electric(problem, ELECTRIC_THIN_WALL) &&
        !problem_has_electric(problem, ELECTRIC_CURRENT_DENSITY))
        return MHDREF_OK;
    formula roots[CIRCUIT_COUNT] = {[CIRCUIT_PHI] = physics->phi};
    for (int c = 0; c < 3; c++) {
        roots[CIRCUIT_GRAD_PHI + c] =
            derivative(&problem->source->graph, physics->phi, POSITION + c);
        roots[CIRCUIT_J + c] = physics->j[c];
    }
    return compile(problem, roots, CIRCUIT_COUNT, "the potential or current of [exact]",
                   &problem->exact_circuit, why);
}

/* x0 stands only in conditions, so the cell's centre can choose the branch, even where the face
 * only approximates a curved surface. For conditions on x, the point moves a little way into the
 * cell. */
status problem_exact_beside(const mhd_problem *problem, const field *formulas, int cell,
                            vec3 position, vec3 start, double time, double *values, failure *why)
{
    vec3 centre = cell_centre(&problem->grid, cell);
    position = vec3_add_scaled(position, 1e-11, vec3_sub(centre, start));
    return field_evaluate(formulas, 1, &position, &centre, time, values, why);
}
