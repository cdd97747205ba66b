#include "oracle/diagnose/change_list.h"

#include "run/engines.h"

#include <string.h>

static void add(change_list *list, scheme_change one)
{
    if (list->count < MAX_CANDIDATES)
        list->item[list->count++] = one;
}

static void add_kinds(change_list *list, change_kind first, change_kind last)
{
    for (change_kind kind = first; kind <= last; kind++) {
        bool has_options = kind == FIELD_COMPONENT || kind == FIELD_SWAPPED ||
                           kind == FIELD_CYCLED || kind == FORCE_COMPONENT || kind == ONE_WEIGHT;
        for (int option = kind == FIELD_CYCLED; option < (has_options ? 3 : 1); option++)
            add(list, (scheme_change){kind, .option = option});
    }
}

/* Whether a term stands in a cell of the region, or on a face of the wall, but not only there. */
static bool stands_in(const discretisation *discrete, const form_term *one,
                      const mesh_group *region, const mesh_group *wall)
{
    bool inside = false, outside = !region && !wall;
    for (const site *at = discrete->site; at < discrete->site + discrete->site_count; at++)
        if (term_stands_on(one, discrete->problem, *at)) {
            bool here = region ? at->side == WHOLE_CELL && mesh_group_holds(region, at->cell)
                               : !wall || mesh_group_holds(wall, at->face);
            inside |= here;
            outside |= !here;
        }
    return inside && outside;
}

/* Rows such as "convection" and "convection through walls" are one term. */
static bool continues(const form_term *row, const form_term *first)
{
    return row != first && !strncmp(row->name, first->name, strlen(first->name));
}

static void add_factors(change_list *list, const discretisation *discrete, const mesh_group *region,
                        const mesh_group *wall)
{
    if (region && (!region->count || region->count == discrete->space.cell_count))
        return;
    for (int t = 0; t < discrete->term_count; t++) {
        const form_term *one = discrete->term[t];
        scheme_change factor = {TERM_FACTOR, .term = one->name, .region = region, .wall = wall};
        bool idle =
            one->has_no_factor || (!strcmp(one->name, "source") && !discrete->problem->exact);
        for (int other = 0; other < discrete->term_count; other++) {
            idle |= continues(one, discrete->term[other]);
            if (continues(discrete->term[other], one))
                factor.second_row = discrete->term[other]->name;
        }
        if (!idle && stands_in(discrete, one, region, wall))
            add(list, factor);
    }
    if (!wall) {
        add(list, (scheme_change){FIELD_FACTOR, .region = region});
        add(list, (scheme_change){DENSITY_FACTOR, .region = region});
    }
}

/* The other conditions of one wall, or with no `wall`, of all walls that share this one's. */
static void add_flows(change_list *list, const mhd_problem *problem, const mesh_group *wall,
                      flow_kind flow)
{
    for (flow_kind other = FLOW_NO_SLIP; other <= FLOW_TRACTION; other++)
        if (other != flow && other != FLOW_VELOCITY &&
            (other != FLOW_OPEN || (wall && !problem_is_lagrangian(problem))))
            add(list,
                (scheme_change){WALL_FLOW, .option = (int)other, .from = (int)flow, .wall = wall});
}

static void add_circuits(change_list *list, const mhd_problem *problem, const mesh_group *wall,
                         electric_kind electric)
{
    scheme_change other = {WALL_ELECTRIC, .option = ELECTRIC_INSULATING, .from = (int)electric,
                           .wall = wall};
    if (electric != ELECTRIC_INSULATING)
        add(list, other);
    if (electric == ELECTRIC_POTENTIAL)
        return;
    other.option = ELECTRIC_POTENTIAL;
    add(list, other);
    other.kind = WALL_AT_EXACT_POTENTIAL;
    if (problem->exact)
        add(list, other);
}

static void add_walls(change_list *list, const mhd_problem *problem)
{
    int flows[LENGTH(FLOW_NAMES)] = {0}, circuits[LENGTH(ELECTRIC_NAMES)] = {0};
    for (int w = 0; w < problem->grid.wall_count; w++) {
        const mesh_group *wall = &problem->grid.wall[w];
        if (!wall->count)
            continue;
        const wall_condition *own = &problem->conditions[problem->face_condition[wall->member[0]]];
        add_flows(list, problem, wall, own->flow);
        add_circuits(list, problem, wall, own->electric);
        if (++flows[own->flow] == 2)
            add_flows(list, problem, NULL, own->flow);
        if (++circuits[own->electric] == 2)
            add_circuits(list, problem, NULL, own->electric);
    }
}

static void add_all(change_list *list, const discretisation *discrete)
{
    const mhd_problem *problem = discrete->problem;
    const mesh *grid = &problem->grid;
    add_kinds(list, LAPLACIAN, LAPLACIAN);
    add_factors(list, discrete, NULL, NULL);
    add_kinds(list, problem->model_force_name ? GRAVITY_FACTOR : FIELD_COMPONENT,
              VISCOSITY_TIMES_DENSITY);
    if (!problem->steady) {
        add_kinds(list, FIELD_LAGGED, INDUCTION_LAGGED);
        add_kinds(list, SECOND_DIFFERENCE, FIRST_STEP);
        add_kinds(list, OTHER_START, OTHER_START);
    }
    if (problem_mesh_moves(problem)) {
        add_kinds(list, FIELD_UNMOVED, PIOLA_VALUES);
        add_kinds(list, MESH_EXTRAPOLATION, MESH_SPEED);
    }
    for (int r = 0; r < grid->region_count; r++)
        add_factors(list, discrete, &grid->region[r], NULL);
    for (int l = 0; l < list->places.layer_count; l++)
        add_factors(list, discrete, &list->places.layer[l], NULL);
    for (int w = 0; w < grid->wall_count; w++)
        add_factors(list, discrete, NULL, &grid->wall[w]);
    add_walls(list, problem);
    for (int usual = problem_default_quadrature(problem), degree = usual - 2; degree <= usual;
         degree++)
        if (degree < problem->quadrature_degree)
            add(list, (scheme_change){OTHER_RULE, .option = degree});
    list->likely = list->count;
    for (int h = 0; h < HALVES; h++)
        add_factors(list, discrete, &list->places.half[h], NULL);
}

status list_changes(change_list *list, pool *memory, const mhd_problem *problem, failure *why)
{
    TRY(find_unnamed_places(&list->places, memory, problem, why));
    discretisation discrete = {.problem = problem, .scheme = PAPER_SCHEME};
    choose_models(&discrete);
    status result = discretisation_number(&discrete, why);
    if (result == MHDREF_OK)
        result = discretisation_constrain(&discrete, why);
    if (result == MHDREF_OK)
        add_all(list, &discrete);
    pool_release(&discrete.memory);
    return result;
}
