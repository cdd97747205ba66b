#include "oracle/diagnose/change.h"

#include <string.h>

/* clang-format off */
const change_traits CHANGE_TRAITS[CHANGE_KINDS] = {
    [LAPLACIAN] = {WHOLE, IN_U, "viscous", {"the viscous term is ν∇u:∇v in place of 2νD(u):D(v)"}},
    [TERM_FACTOR] = {FACTOR},
    [FIELD_FACTOR] = {FACTOR, IN_U | IN_J, "field", {"B"}},
    [DENSITY_FACTOR] = {FACTOR, IN_U, "density", {"the density"}},
    [MODEL_FORCE_FACTOR] = {FACTOR, IN_U, "force"},
    [FIELD_COMPONENT] = {COMPONENT_FACTOR, IN_U | IN_J, "field",
        {"B's x component", "B's y component", "B's z component"}},
    [FIELD_SWAPPED] = {WHOLE, IN_U | IN_J, "field", {"B's y and z components change places",
        "B's x and z components change places", "B's x and y components change places"}},
    [FIELD_CYCLED] = {WHOLE, IN_U | IN_J, "field", {[1] =
        "B's components come in the order y, z, x", "B's components come in the order z, x, y"}},
    [FIELD_LAGGED] = {LAG, IN_U | IN_J, "field", {"B is"}},
    [FIELD_UNMOVED] = {WHOLE, IN_U | IN_J, "field", {"B is read where each point started"}},
    [FORCE_LAGGED] = {LAG, IN_U, "force", {"f is"}},
    [FORCE_UNMOVED] = {WHOLE, IN_U, "force", {"f is read where each point started"}},
    [FORCE_COMPONENT] = {COMPONENT_FACTOR, IN_U, "force",
        {"f's x component", "f's y component", "f's z component"}},
    [FORCE_PER_VOLUME] = {WHOLE, IN_U, "force", {"f is not multiplied by the density"}},
    [WALL_DATA_LAGGED] = {LAG, IN_J, "electrode", {"the walls' potential and pressure are"}},
    [DATA_LAGGED] = {LAG, IN_U | IN_J, "field", {"B, f and the walls' data are"}},
    [INDUCTION_LAGGED] = {WHOLE, IN_J, "induction", {"u×B takes the old velocity"}},
    [DENSITY_POWER] = {POWER, IN_U, "density", {"ρ is ρ₀ times det DM"}},
    [DENSITY_UNMOVED] = {WHOLE, IN_U, "density", {"ρ₀ is read where each point is now"}},
    [CONDUCTIVITY_POWER] = {POWER, IN_J, "resistance", {"J is multiplied by σ"}},
    [CONDUCTIVITY_UNMOVED] = {WHOLE, IN_J, "resistance", {"σ is read where each point is now"}},
    [VISCOSITY_TIMES_DENSITY] = {WHOLE, IN_U, "viscous",
        {"the viscosity is multiplied by the density"}},
    [VISCOSITY_UNMOVED] = {WHOLE, IN_U, "viscous", {"ν is read where each point is now"}},
    [PIOLA_DETERMINANT] = {WHOLE, IN_J, "piola",
        {"the Piola map of J keeps the initial mesh's determinant"}},
    [PIOLA_CELLS] = {WHOLE, IN_J, "piola", {"in the cells, but not on the walls, the Piola map "
        "of J keeps the initial mesh's determinant"}},
    [PIOLA_VALUES] = {WHOLE, IN_J, "piola",
        {"J keeps the initial mesh's determinant, but its divergence and its flux do not"}},
    [SECOND_DIFFERENCE] = {WEIGHTS, IN_U, "time-weights", .later.derivative = {1, -2, 1}},
    [FIRST_DIFFERENCE] = {WEIGHTS, IN_U, "time-weights", .later.derivative = {1, -1, 0}},
    [ONE_WEIGHT] = {WEIGHTS, IN_U, "time-weights", .words = {"", "", ""}},
    [FIRST_STEP] = {WEIGHTS, IN_U, "time-weights", .first.derivative = {1, -1, 0}},
    [MESH_EXTRAPOLATION] = {WEIGHTS, 0, "mesh-motion", .later.mesh = {1, -1}},
    [MESH_LATER_SPEED] = {WEIGHTS, 0, "mesh-motion", .later.mesh = {1, 0}},
    [MESH_FIRST_SPEED] = {WEIGHTS, 0, "mesh-motion", .first.mesh = {1, 0}},
    [MESH_SPEED] = {WEIGHTS, 0, "mesh-motion", .first.mesh = {1, 0}, .later.mesh = {1.5, -0.5}},
    [WALL_FLOW] = {OF_PROBLEM, IN_U, "wall-flow"},
    [WALL_ELECTRIC] = {OF_PROBLEM, IN_J, "wall-electric"},
    [WALL_AT_EXACT_POTENTIAL] = {OF_PROBLEM, IN_J, "wall-electric"},
    /* These are no mistakes in the scheme, and so have no term. */
    [OTHER_START] = {OF_PROBLEM, .words = {"u⁰ is the interpolant, which is no mistake",
        "u⁰ is the projection, which is no mistake"}},
    [OTHER_RULE] = {OF_PROBLEM},
    [OPPOSITE_SIGN] = {OF_PROBLEM},
};
/* clang-format on */

const char *change_term(const scheme_change *one)
{
    return one->kind == TERM_FACTOR ? one->term : CHANGE_TRAITS[one->kind].term;
}

bool changes_are_mistake(const change_set *set)
{
    bool mistake = false;
    for (int i = 0; i < set->count; i++)
        mistake |= change_term(&set->item[i]) != NULL;
    return mistake;
}

int change_index(const scheme_change *among, int count, const scheme_change *one)
{
    for (int i = 0; i < count; i++)
        if (among[i].kind == one->kind && among[i].option == one->option &&
            among[i].from == one->from && among[i].region == one->region &&
            among[i].wall == one->wall &&
            (one->kind != TERM_FACTOR || !strcmp(among[i].term, one->term)))
            return i;
    return -1;
}

double changes_amount(const change_set *set, const scheme_change *one)
{
    int i = change_index(set->item, set->count, one);
    return i < 0 ? 0 : set->item[i].amount;
}

change_set changes_plus(change_set set, const scheme_change *one, double amount)
{
    int i = change_index(set.item, set.count, one);
    amount += changes_amount(&set, one);
    if (i < 0)
        set.item[i = set.count++] = *one;
    set.item[i].amount = amount;
    if (amount == 0)
        memmove(set.item + i, set.item + i + 1, (size_t)(--set.count - i) * sizeof *one);
    return set;
}

static double amount_of(const quadrature_point *at, change_kind kind)
{
    const change_set *set = at->scheme->context;
    for (int i = 0; i < set->count; i++)
        if (set->item[i].kind == kind)
            return set->item[i].amount;
    return 0;
}

static vec3 blend(vec3 from, vec3 to, double amount)
{
    return vec3_add_scaled(from, amount, vec3_sub(to, from));
}

static double earlier(const quadrature_point *at, double steps)
{
    return fmax(0, at->time - steps * at->problem->dt);
}

/* Reads B, f or g at another time or place. */
static status read_source(const quadrature_point *at, change_kind lagged, change_kind unmoved,
                          int part, vec3 *value, failure *why)
{
    double lag = amount_of(at, lagged), back = amount_of(at, unmoved), sources[SOURCE_COUNT];
    if (lag == 0 && back == 0)
        return MHDREF_OK;
    vec3 position = blend(at->position, at->start, back);
    TRY(field_evaluate(at->problem->materials[at->problem->cell_material[at->cell]].sources, 1,
                       &position, &at->start, earlier(at, lag), sources, why));
    *value = vec3_at(sources + part);
    return MHDREF_OK;
}

/* Reads a property where the point is now. */
static status read_property(const quadrature_point *at, change_kind unmoved, int property,
                            double *value, failure *why)
{
    double amount = amount_of(at, unmoved), here[PROPERTY_COUNT];
    if (amount == 0)
        return MHDREF_OK;
    TRY(materials_at(at->problem, at->cell, 1, &at->position, here, why));
    *value += amount * (here[property] / (property == DENSITY ? at->jacobian : 1) - *value);
    return MHDREF_OK;
}

static void change_point(quadrature_point *at, const scheme_change *one)
{
    const double a = one->amount, *b = at->field.at;
    int i = one->option % 3, j = (i + 1) % 3, k = (i + 2) % 3;
    vec3 other = at->field;
    switch (one->kind) {
    case FIELD_FACTOR:
        at->field = vec3_scale(at->field, 1 + a);
        break;
    case FIELD_COMPONENT:
        at->field.at[i] *= 1 + a;
        break;
    case FIELD_SWAPPED:
        other.at[j] = b[k], other.at[k] = b[j];
        at->field = blend(at->field, other, a);
        break;
    case FIELD_CYCLED:
        at->field = blend(at->field, (vec3){{b[i], b[j], b[k]}}, a);
        break;
    case MODEL_FORCE_FACTOR:
        at->force = vec3_add_scaled(at->force, a, at->problem->model_force);
        break;
    case FORCE_COMPONENT:
        at->force.at[i] *= 1 + a;
        break;
    case FORCE_PER_VOLUME:
        at->force = vec3_scale(at->force, pow(at->density, -a));
        break;
    case INDUCTION_LAGGED: /* changed_scheme takes as much from the left side */
        at->ohm_source = vec3_add_scaled(at->ohm_source, a, vec3_cross(at->old_u[0], at->field));
        break;
    case DENSITY_FACTOR:
        at->density *= 1 + a;
        break;
    case DENSITY_POWER:
        at->density *= pow(at->jacobian, a);
        break;
    case CONDUCTIVITY_POWER:
        at->conductivity = pow(at->conductivity, 1 - a);
        break;
    case VISCOSITY_TIMES_DENSITY:
        at->viscosity *= pow(at->density, a);
        break;
    case PIOLA_DETERMINANT:
    case PIOLA_CELLS:
        at->det /= at->on_face && one->kind == PIOLA_CELLS ? 1 : pow(at->jacobian, a);
        break;
    case PIOLA_VALUES:
        at->map = mat3_scale(at->map, at->on_face ? 1 : pow(at->jacobian, a));
        break;
    default:
        break;
    }
}

static status adjust(quadrature_point *at, failure *why)
{
    if (!at->on_face) {
        TRY(read_source(at, FIELD_LAGGED, FIELD_UNMOVED, SOURCE_FIELD, &at->field, why));
        TRY(read_source(at, FORCE_LAGGED, FORCE_UNMOVED, SOURCE_FORCE, &at->force, why));
        TRY(read_source(at, FORCE_LAGGED, FORCE_UNMOVED, SOURCE_OHM, &at->ohm_source, why));
    }
    TRY(read_property(at, DENSITY_UNMOVED, DENSITY, &at->density, why));
    TRY(read_property(at, CONDUCTIVITY_UNMOVED, CONDUCTIVITY, &at->conductivity, why));
    TRY(read_property(at, VISCOSITY_UNMOVED, VISCOSITY, &at->viscosity, why));
    if (at->on_face)
        at->time = earlier(at, amount_of(at, WALL_DATA_LAGGED));
    const change_set *set = at->scheme->context;
    for (const scheme_change *one = set->item; one < set->item + set->count; one++)
        if (!one->region || mesh_group_holds(one->region, at->cell))
            change_point(at, one);
    return MHDREF_OK;
}

/* 2D(u) = ∇u + ∇uᵀ, and the Laplacian form lacks the second part. */
static fields viscous(const quadrature_point *at, const fields *trial)
{
    double viscosity = at->viscosity / at->problem->reynolds, kept = 1 - amount_of(at, LAPLACIAN);
    fields flux = {0};
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            flux.grad_u.row[i].at[j] =
                viscosity * (trial->grad_u.row[i].at[j] + kept * trial->grad_u.row[j].at[i]);
    return flux;
}

const model CHANGED_MODEL = {.terms = (const form_term[]){{"viscous", IN_U, .left = viscous}, {0}},
                             .adjust = adjust};

static void add_formula(time_formula *sum, double amount, const time_formula *added)
{
    for (int i = 0; i < 2; i++)
        sum->mesh[i] += amount * added->mesh[i];
    for (int i = 0; i < 3; i++)
        sum->derivative[i] += amount * added->derivative[i];
}

variant changed_scheme(const change_set *set)
{
    variant scheme = PAPER_SCHEME;
    scheme.context = set;
    int factors = 0;
    for (const scheme_change *one = set->item; one < set->item + set->count; one++) {
        add_formula(&scheme.first, one->amount, &CHANGE_TRAITS[one->kind].first);
        add_formula(&scheme.later, one->amount, &CHANGE_TRAITS[one->kind].later);
        if (one->kind == TERM_FACTOR)
            scheme.factor[factors++] =
                (term_factor){one->term, 1 + one->amount, one->region, one->wall};
        if (one->kind == INDUCTION_LAGGED)
            scheme.factor[factors++] = (term_factor){"induction", .factor = 1 - one->amount};
        if (one->kind == ONE_WEIGHT)
            scheme.later.derivative[one->option] += one->amount;
        else if (one->kind == DATA_LAGGED)
            scheme.data_lag = one->amount;
        else if (one->kind != TERM_FACTOR && one->kind < SECOND_DIFFERENCE)
            scheme.model = &CHANGED_MODEL;
    }
    return scheme;
}

/* A condition that is not imposed leaves the natural one: no load, or a potential of zero. */
static void change_wall(wall_condition *wall, const wall_condition *defaults,
                        const scheme_change *one)
{
    const field *zero = defaults->pressure;
    if (one->kind == WALL_FLOW && (one->wall || (int)wall->flow == one->from)) {
        wall->flow = (flow_kind)one->option;
        wall->pressure = wall->pressure ? wall->pressure : zero;
    } else if (one->kind != WALL_FLOW && (one->wall || (int)wall->electric == one->from)) {
        wall->electric = (electric_kind)one->option;
        wall->potential = one->kind == WALL_ELECTRIC ? zero : defaults->potential;
    }
}

status change_problem(mhd_problem *copy, pool *memory, const change_set *set, failure *why)
{
    const wall_condition *original = copy->conditions;
    ALLOCATE(memory, copy->conditions, copy->condition_count, why);
    memcpy(copy->conditions, original, (size_t)copy->condition_count * sizeof *original);
    ALLOCATE(memory, copy->part_is_closed, copy->part_count, why);
    memset(copy->part_is_closed, true, (size_t)copy->part_count * sizeof(bool));
    for (const scheme_change *one = set->item; one < set->item + set->count; one++) {
        copy->project_start = one->kind == OTHER_START ? one->option : copy->project_start;
        copy->quadrature_degree = one->kind == OTHER_RULE ? one->option : copy->quadrature_degree;
    }
    for (int face = 0; face < copy->grid.face_count; face++) {
        int index = copy->face_condition[face];
        for (const scheme_change *one = set->item; index >= 0 && one < set->item + set->count;
             one++)
            if (form_of(one) == OF_PROBLEM && change_term(one) &&
                (!one->wall || mesh_group_holds(one->wall, face)))
                change_wall(&copy->conditions[index], &copy->wall_defaults, one);
        if (index >= 0 && problem_face_flow(copy, face) >= FLOW_OPEN)
            copy->part_is_closed[copy->cell_part[copy->grid.face[face].cell[0]]] = false;
    }
    return MHDREF_OK;
}
