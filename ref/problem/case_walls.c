/* [boundary] */
#include "base/text.h"
#include "problem/reading.h"

#include <stdlib.h>

const char *const FLOW_NAMES[] = {"no-slip", "velocity", "slip", "open", "traction"};
const char *const CORNER_NAMES[] = {"move", "rest", "normal"};
const char *const ELECTRIC_NAMES[] = {"potential", "insulating", "thin-wall", "electrode",
                                      "current-density"};

static const case_entry *entry_of(const bound_class *class, case_key key)
{
    return class->entry[key - KEY_FLOW];
}

static bool *use_of(const mhd_problem *problem, const case_entry *entry)
{
    return &problem->source->state[entry - problem->source->text.entry].used;
}

/* The entry of a key that applies to these walls, which then counts as having an effect. */
static const case_entry *use(const mhd_problem *problem, const bound_class *class, case_key key)
{
    const case_entry *entry = entry_of(class, key);
    if (entry)
        *use_of(problem, entry) = true;
    return entry;
}

static bool is_in_named_section(const mhd_problem *problem, const case_entry *entry)
{
    return entry && problem->source->text.section[entry->section].name_count;
}

static status read_kinds(mhd_problem *problem, const bound_class *class, bool has_fluid,
                         wall_condition *wall, failure *why)
{
    case_source *source = problem->source;
    const case_entry *given = entry_of(class, KEY_FLOW);
    int flow = problem->exact ? FLOW_VELOCITY : FLOW_NO_SLIP, electric = ELECTRIC_POTENTIAL;
    TRY(case_choice(source, given, FLOW_NAMES, LENGTH(FLOW_NAMES), &flow, why));
    TRY(case_choice(source, entry_of(class, KEY_ELECTRIC), ELECTRIC_NAMES, LENGTH(ELECTRIC_NAMES),
                    &electric, why));
    if (flow == FLOW_OPEN && problem->motion == MOTION_LAGRANGIAN)
        return CASE_FAIL(&source->text, given, why,
                         "an open wall needs motion = frozen, eulerian or ale in [scheme], since "
                         "it would leave its plane with the fluid; a traction wall may move");
    /* Rest meets a no-slip or slip condition, so a solid's walls can take those. */
    if (has_fluid || flow == FLOW_NO_SLIP || flow == FLOW_SLIP)
        use(problem, class, KEY_FLOW);
    wall->name = class->name;
    wall->flow = has_fluid ? (flow_kind)flow : FLOW_NO_SLIP;
    wall->electric = (electric_kind)electric;
    wall->electrode = wall->outlet = -1;
    return MHDREF_OK;
}

static status check_needed_keys(const mhd_problem *problem, const bound_class *class,
                                const wall_condition *wall, failure *why)
{
    const struct {
        bool needed;
        case_key kind, key;
        const char *example;
    } needs[] = {
        {wall->flow == FLOW_VELOCITY && !problem->exact, KEY_FLOW, KEY_WALL_VELOCITY, "1, 0, 0"},
        {wall->electric == ELECTRIC_THIN_WALL, KEY_ELECTRIC, KEY_CONDUCTANCE, "0.01"},
        {wall->electric == ELECTRIC_ELECTRODE && !problem->exact, KEY_ELECTRIC, KEY_WALL_CURRENT,
         "0 for one that floats"},
        {wall->electric == ELECTRIC_CURRENT_DENSITY && !problem->exact, KEY_ELECTRIC,
         KEY_CURRENT_DENSITY, "-1e4"}};
    for (int i = 0; i < LENGTH(needs); i++)
        if (needs[i].needed && !entry_of(class, needs[i].key))
            return CASE_FAIL(&problem->source->text, entry_of(class, needs[i].kind), why,
                             "%s = %s needs the key %s, as in %s = %s", KEY_NAMES[needs[i].kind],
                             needs[i].kind == KEY_FLOW ? FLOW_NAMES[wall->flow]
                                                       : ELECTRIC_NAMES[wall->electric],
                             KEY_NAMES[needs[i].key], KEY_NAMES[needs[i].key], needs[i].example);
    return MHDREF_OK;
}

/* `otherwise` holds the defaults, which are compiled once for all walls. */
static status read_data(mhd_problem *problem, const bound_class *class,
                        const wall_condition *otherwise, wall_condition *wall, failure *why)
{
    const struct {
        case_key key;
        bool applies;
        const field *otherwise, **compiled;
    } data[] = {
        {KEY_WALL_VELOCITY, wall->flow == FLOW_VELOCITY, otherwise->velocity, &wall->velocity},
        {KEY_WALL_PRESSURE, wall->flow >= FLOW_OPEN && !problem->exact, otherwise->pressure,
         &wall->pressure},
        {KEY_WALL_POTENTIAL, wall->electric == ELECTRIC_POTENTIAL, otherwise->potential,
         &wall->potential},
        {KEY_CONDUCTANCE, wall->electric == ELECTRIC_THIN_WALL, NULL, &wall->conductance},
        {KEY_CURRENT_DENSITY, wall->electric == ELECTRIC_CURRENT_DENSITY, NULL,
         &wall->current_density}};
    for (int i = 0; i < LENGTH(data); i++) {
        const case_entry *entry = entry_of(class, data[i].key);
        *data[i].compiled = data[i].applies ? data[i].otherwise : NULL;
        if (data[i].applies && entry &&
            !(problem->is_of_format_2 && data[i].key == KEY_WALL_PRESSURE &&
              entry_of(class, KEY_FLOW_RATE)))
            TRY(case_field(problem->source, entry, i ? 1 : 3, NULL, data[i].compiled, why));
    }
    wall->bears_head = wall->pressure && entry_of(class, KEY_FLOW_RATE) &&
                       !entry_of(class, KEY_WALL_PRESSURE) && !problem->is_of_format_2;
    int corners = problem->is_of_format_2 ? CORNERS_MOVE : CORNERS_NORMAL;
    TRY(case_choice(problem->source, entry_of(class, KEY_CORNERS), CORNER_NAMES,
                    LENGTH(CORNER_NAMES), &corners, why));
    if (wall->flow == FLOW_VELOCITY) {
        use(problem, class, KEY_CORNERS);
        wall->corners = (corner_rule)corners;
    }
    return case_positive(problem->source,
                         wall->flow == FLOW_TRACTION ? use(problem, class, KEY_WALL_TENSION) : NULL,
                         true, &wall->tension, why);
}

/* The walls of the section that gives a current or flow rate form one terminal. If it is the
 * unnamed section, or none, those of the section that gives their kind do. `owned` has, for each
 * entry, 1 + the terminal that it makes. */
static status join_terminal(mhd_problem *problem, const bound_class *class, case_key key,
                            int *owned, int *index, failure *why)
{
    case_source *source = problem->source;
    bool electric = key == KEY_WALL_CURRENT;
    terminal **list = electric ? &problem->electrodes : &problem->outlets;
    int *count = electric ? &problem->electrode_count : &problem->outlet_count;
    const case_entry *given = entry_of(class, key);
    const case_entry *owner = is_in_named_section(problem, given)
                                  ? given
                                  : entry_of(class, electric ? KEY_ELECTRIC : KEY_FLOW);
    int *number = &owned[owner - source->text.entry];
    if (!*number) {
        GROW(&problem->memory, *list, *count + 1, why);
        *number = ++*count;
    }
    terminal *own = &(*list)[ *index = *number - 1];
    own->name =
        own->name ? pool_format(&problem->memory, "%s, %s", text_show(own->name).text, class->name)
                  : class->name;
    own->origin = case_origin(&source->text, given ? given : owner);
    REQUIRE_MEMORY(own->name && own->origin, why);
    if (problem->exact) {
        if (given && case_same_word(case_plain_value(given), "exact"))
            use(problem, class, key);
        return MHDREF_OK;
    }
    TRY(case_field(source, given, 1, NULL, &own->outflow, why));
    if (field_varies_in_space(own->outflow))
        return CASE_FAIL(&source->text, given, why,
                         "it is a total over the wall, so it may depend on t but not on x, y or z");
    return MHDREF_OK;
}

static status read_wall(mhd_problem *problem, const bound_class *class,
                        const wall_condition *otherwise, int *owned, wall_condition *wall,
                        failure *why)
{
    TRY(check_needed_keys(problem, class, wall, why));
    TRY(read_data(problem, class, otherwise, wall, why));
    if (wall->electric == ELECTRIC_ELECTRODE)
        TRY(join_terminal(problem, class, KEY_WALL_CURRENT, owned, &wall->electrode, why));
    if (wall->flow >= FLOW_OPEN && entry_of(class, KEY_FLOW_RATE))
        TRY(join_terminal(problem, class, KEY_FLOW_RATE, owned, &wall->outlet, why));
    return MHDREF_OK;
}

/* Whether a section that overrides an entry's own has given its walls their kind, or a setting has
 * taken a kind back. */
static bool is_overridden(const mhd_problem *problem, const bound_class *class,
                          const case_entry *entry)
{
    const case_text *text = &problem->source->text;
    bool is_electric = entry->key == KEY_WALL_POTENTIAL ||
                       (entry->key >= KEY_CONDUCTANCE && entry->key <= KEY_CURRENT_DENSITY);
    case_key key = is_electric ? KEY_ELECTRIC : KEY_FLOW;
    for (const case_entry *later = entry; later < text->entry + text->entry_count; later++)
        if (later->key == key && !*later->value)
            return true;
    const case_entry *kind = entry_of(class, key);
    bool is_named = is_in_named_section(problem, kind);
    return kind && (is_named == is_in_named_section(problem, entry) ? kind->section > entry->section
                                                                    : is_named);
}

static status refuse_idle_keys(mhd_problem *problem, const bound_class *class, failure *why)
{
    static const char *const NEEDS[KEY_COUNT] = {
        [KEY_WALL_VELOCITY] = "flow = velocity",
        [KEY_WALL_PRESSURE] = "an open or traction wall, in a case without [exact]",
        [KEY_WALL_POTENTIAL] = "electric = potential",
        [KEY_CORNERS] = "flow = velocity",
        [KEY_CONDUCTANCE] = "electric = thin-wall",
        [KEY_WALL_CURRENT] = "electric = electrode, in a case without [exact]",
        [KEY_CURRENT_DENSITY] = "electric = current-density",
        [KEY_FLOW_RATE] = "an open or traction wall; with [exact] the rate is the exact one, so "
                          "write flow_rate = exact",
        [KEY_WALL_TENSION] = "flow = traction"};
    case_source *source = problem->source;
    const case_entry *flow = entry_of(class, KEY_FLOW);
    if (is_in_named_section(problem, flow) && !*use_of(problem, flow))
        return CASE_FAIL(&source->text, flow, why,
                         "it cannot hold on %s, which bounds only solid cells: they are at rest",
                         text_show(class->name).text);
    for (case_key key = KEY_FLOW; key < KEY_FLOW + MAX_GROUP_KEYS; key++) {
        const case_entry *entry = entry_of(class, key);
        if (!NEEDS[key] || !entry || *use_of(problem, entry))
            continue;
        formula idle[3];
        if (key != KEY_CORNERS)
            TRY(case_formulas(source, entry, key == KEY_WALL_VELOCITY ? 3 : 1, idle, why));
        if (!is_overridden(problem, class, entry) && !problem->is_of_format_2)
            return CASE_FAIL(&source->text, entry, why,
                             "it has no effect on %s: it needs %s. Give that, or remove the key",
                             text_show(class->name).text, NEEDS[key]);
    }
    return MHDREF_OK;
}

typedef struct {
    long rank;
    int class;
} ranked_class;

static int by_rank(const void *first, const void *second)
{
    const ranked_class *a = first, *b = second;
    return a->rank != b->rank ? (a->rank > b->rank) - (a->rank < b->rank) : a->class - b->class;
}

/* Where two driven walls meet, the later condition wins. So those from a named section come after
 * the rest, and those from a later section after an earlier one's. */
static status order_classes(mhd_problem *problem, const binding *bound, int **number, failure *why)
{
    const case_text *text = &problem->source->text;
    ranked_class *order;
    ALLOCATE(&problem->memory, order, bound->count, why);
    ALLOCATE(&problem->memory, *number, bound->count, why);
    for (int c = 0; c < bound->count; c++) {
        const case_entry *entry = entry_of(&bound->class[c], KEY_WALL_VELOCITY);
        order[c] =
            (ranked_class){is_in_named_section(problem, entry) ? entry - text->entry : -1, c};
    }
    qsort(order, (size_t)bound->count, sizeof *order, by_rank);
    for (int c = 0; c < bound->count; c++)
        (*number)[order[c].class] = c;
    return MHDREF_OK;
}

status read_walls(mhd_problem *problem, const physics_formulas *physics, failure *why)
{
    binding bound;
    int *number;
    TRY(bind_walls(problem, &bound, why));
    TRY(order_classes(problem, &bound, &number, why));
    problem->condition_count = bound.count;
    problem->face_condition = bound.label;
    bool *has_fluid;
    int *owned;
    ALLOCATE(&problem->memory, problem->conditions, bound.count, why);
    ALLOCATE(&problem->memory, has_fluid, bound.count, why);
    ALLOCATE(&problem->memory, owned, problem->source->text.entry_count, why);
    for (int face = 0; face < problem->grid.face_count; face++)
        if (bound.label[face] >= 0) {
            bool solid = problem_is_solid(problem, problem->grid.face[face].cell[0]);
            has_fluid[bound.label[face]] |= !solid;
            bound.label[face] = number[bound.label[face]];
            problem->conditions[bound.label[face]].solid_faces += solid;
        }

    wall_condition otherwise = {0};
    TRY(case_field(problem->source, problem_entry(problem, KEY_EXACT_VELOCITY), 3, physics->u,
                   &otherwise.velocity, why));
    TRY(case_field(problem->source, NULL, 1, &(formula){ZERO}, &otherwise.pressure, why));
    TRY(case_field(problem->source, problem_entry(problem, KEY_EXACT_POTENTIAL), 1, &physics->phi,
                   &otherwise.potential, why));
    problem->wall_defaults = otherwise;
    for (int c = 0; c < bound.count; c++) {
        wall_condition *wall = problem->conditions + number[c];
        TRY(read_kinds(problem, bound.class + c, has_fluid[c], wall, why));
        TRY(read_wall(problem, bound.class + c, &otherwise, owned, wall, why));
    }
    for (int c = 0; c < bound.count; c++)
        TRY(refuse_idle_keys(problem, bound.class + c, why));
    return MHDREF_OK;
}
