#include "oracle/diagnose/change.h"

#include <string.h>

/* clang-format off */
const change_traits CHANGE_TRAITS[CHANGE_KINDS] = {
    [LAPLACIAN] = {"viscous", "the viscous term is ν∇u:∇v in place of 2νD(u):D(v)", .is_whole = true},
    [TERM_FACTOR] = {.is_factor = true},
    [FIELD_FACTOR] = {"field", "B", .is_factor = true},
    [DENSITY_FACTOR] = {"density", "the density", .is_factor = true},
    [GRAVITY_FACTOR] = {"force", "gravity", .is_factor = true},
    [FIELD_COMPONENT] = {"field", "B"},
    [FIELD_SWAPPED] = {"field", .is_whole = true},
    [FIELD_CYCLED] = {"field", .is_whole = true},
    [FIELD_LAGGED] = {"field", "B is"},
    [FIELD_UNMOVED] = {"field", "B is read where each point started", .is_whole = true},
    [FORCE_LAGGED] = {"force", "f is"},
    [FORCE_UNMOVED] = {"force", "f is read where each point started", .is_whole = true},
    [FORCE_COMPONENT] = {"force", "f"},
    [FORCE_PER_VOLUME] = {"force", "f is not multiplied by the density", .is_whole = true},
    [WALL_DATA_LAGGED] = {"electrode", "the walls' potential and pressure are"},
    [DATA_LAGGED] = {"field", "B, f and the walls' data are"},
    [INDUCTION_LAGGED] = {"induction", "u×B takes the old velocity", .is_whole = true},
    [DENSITY_POWER] = {"density"},
    [DENSITY_UNMOVED] = {"density", "ρ₀ is read where each point is now", .is_whole = true},
    [CONDUCTIVITY_POWER] = {"resistance"},
    [CONDUCTIVITY_UNMOVED] = {"resistance", "σ is read where each point is now", .is_whole = true},
    [VISCOSITY_TIMES_DENSITY] = {"viscous", "the viscosity is multiplied by the density",
                                 .is_whole = true},
    [VISCOSITY_UNMOVED] = {"viscous", "ν is read where each point is now", .is_whole = true},
    [PIOLA_DETERMINANT] = {"piola", "the Piola map of J keeps the initial mesh's determinant",
                           .is_whole = true},
    [PIOLA_CELLS] = {"piola", "in the cells, but not on the walls, the Piola map of J keeps the "
                     "initial mesh's determinant", .is_whole = true},
    [PIOLA_VALUES] = {"piola", "J keeps the initial mesh's determinant, but its divergence and its "
                      "flux do not", .is_whole = true},
    [SECOND_DIFFERENCE] = {"time-weights", .later.derivative = {1, -2, 1}},
    [FIRST_DIFFERENCE] = {"time-weights", .later.derivative = {1, -1, 0}},
    [ONE_WEIGHT] = {"time-weights"},
    [FIRST_STEP] = {"time-weights", .first.derivative = {1, -1, 0}},
    [MESH_EXTRAPOLATION] = {"mesh-motion", .later.mesh = {1, -1}},
    [MESH_LATER_SPEED] = {"mesh-motion", .later.mesh = {1, 0}},
    [MESH_FIRST_SPEED] = {"mesh-motion", .first.mesh = {1, 0}},
    [MESH_SPEED] = {"mesh-motion", .first.mesh = {1, 0}, .later.mesh = {1.5, -0.5}},
    [WALL_FLOW] = {"wall-flow", .is_whole = true, .changes_problem = true},
    [WALL_ELECTRIC] = {"wall-electric", .is_whole = true, .changes_problem = true},
    [WALL_AT_EXACT_POTENTIAL] = {"wall-electric", .is_whole = true, .changes_problem = true},
    /* These are no mistakes, and so have no term. */
    [OTHER_START] = {.is_whole = true, .changes_problem = true},
    [OTHER_RULE] = {.is_whole = true, .changes_problem = true},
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

int changes_find(const change_set *set, const scheme_change *one)
{
    for (int i = 0; i < set->count; i++) {
        const scheme_change *own = &set->item[i];
        if (own->kind == one->kind && own->option == one->option && own->from == one->from &&
            own->region == one->region && own->wall == one->wall &&
            (one->kind != TERM_FACTOR || !strcmp(own->term, one->term)))
            return i;
    }
    return -1;
}

void changes_add(change_set *set, const scheme_change *one, double amount)
{
    int i = changes_find(set, one);
    if (i < 0) {
        set->item[i = set->count++] = *one;
        set->item[i].amount = 0;
    }
    set->item[i].amount += amount;
    if (set->item[i].amount == 0)
        memmove(set->item + i, set->item + i + 1,
                (size_t)(--set->count - i) * sizeof(scheme_change));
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

/* Reads a part of the drive at another time or place. */
static status read_drive(const quadrature_point *at, change_kind lagged, change_kind unmoved,
                         int part, vec3 *value, failure *why)
{
    double lag = amount_of(at, lagged), back = amount_of(at, unmoved), drive[DRIVE_COUNT];
    if (lag == 0 && back == 0)
        return MHDREF_OK;
    vec3 position = blend(at->position, at->start, back);
    TRY(field_evaluate(at->problem->materials[at->problem->cell_material[at->cell]].drive, 1,
                       &position, &at->start, earlier(at, lag), drive, why));
    *value = vec3_at(drive + part);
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
    case GRAVITY_FACTOR:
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
        TRY(read_drive(at, FIELD_LAGGED, FIELD_UNMOVED, DRIVE_FIELD, &at->field, why));
        TRY(read_drive(at, FORCE_LAGGED, FORCE_UNMOVED, DRIVE_FORCE, &at->force, why));
        TRY(read_drive(at, FORCE_LAGGED, FORCE_UNMOVED, DRIVE_OHM, &at->ohm_source, why));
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
        const char *rows[] = {one->term, one->second_row};
        for (int r = 0; r < LENGTH(rows) && rows[r] && factors < MAX_TERM_FACTORS; r++)
            scheme.factor[factors++] =
                (term_factor){rows[r], 1 + one->amount, one->region, one->wall};
        if (one->kind == INDUCTION_LAGGED && factors < MAX_TERM_FACTORS)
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
        copy->project_start ^= one->kind == OTHER_START;
        copy->quadrature_degree = one->kind == OTHER_RULE ? one->option : copy->quadrature_degree;
    }
    for (int face = 0; face < copy->grid.face_count; face++) {
        int index = copy->face_condition[face];
        for (const scheme_change *one = set->item; index >= 0 && one < set->item + set->count;
             one++)
            if (CHANGE_TRAITS[one->kind].changes_problem && change_term(one) &&
                (!one->wall || mesh_group_holds(one->wall, face)))
                change_wall(&copy->conditions[index], &copy->wall_defaults, one);
        if (index >= 0 && problem_face_flow(copy, face) >= FLOW_OPEN)
            copy->part_is_closed[copy->cell_part[copy->grid.face[face].cell[0]]] = false;
    }
    return MHDREF_OK;
}
