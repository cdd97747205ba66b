/* [boundary] */
#include "base/text.h"
#include "problem/case_reader.h"

#include <stdlib.h>

const char *const FLOW_NAMES[] = {"no-slip", "velocity", "slip", "open", "traction"};
const char *const CORNER_NAMES[] = {"move", "rest", "normal"};
const char *const ELECTRIC_NAMES[] = {"potential", "insulating", "thin-wall", "electrode",
                                      "current-density"};

case_entry *use_entry(const entry_set *given, const char *key)
{
    case_entry *entry = entry_in(given, key);
    if (entry)
        entry->used = true;
    return entry;
}

static bool is_idle(case_entry *entry)
{
    return entry && !entry->used;
}

bool is_in_named_section(case_entry *entry)
{
    return entry && entry->source->section[entry->section].name_count;
}

status require_entry(const entry_set *given, const char *kind, const char *key, const char *example,
                     failure *why)
{
    if (entry_in(given, key))
        return MHDREF_OK;
    return REFUSE_ENTRY(entry_in(given, kind), why, "%s = %s needs the key %s, as in %s = %s", kind,
                        case_plain_value(entry_in(given, kind)), key, key, example);
}

static bool has_fluid(const mhd_problem *problem, const wall_condition *wall)
{
    return !problem_is_solid(problem, problem->grid.face[wall->face].cell[0]);
}

static status read_flow(mhd_problem *problem, const entry_set *given, wall_condition *wall,
                        failure *why)
{
    case_entry *entry = entry_in(given, "flow");
    int flow = problem->exact ? FLOW_VELOCITY : FLOW_NO_SLIP;
    TRY(case_choice(entry, FLOW_NAMES, LENGTH(FLOW_NAMES), &flow, why));
    if (flow == FLOW_OPEN && problem_is_lagrangian(problem))
        return REFUSE_ENTRY(
            entry, why,
            "an open wall needs motion = frozen, or any but lagrangian, in [scheme], "
            "since it would leave its plane with the fluid; a traction wall may move");
    /* Rest meets a no-slip or slip condition, so a solid's walls can take those. */
    if (has_fluid(problem, wall) || flow == FLOW_NO_SLIP || flow == FLOW_SLIP)
        use_entry(given, "flow");
    wall->flow = has_fluid(problem, wall) ? (flow_kind)flow : FLOW_NO_SLIP;
    if (wall->flow == FLOW_VELOCITY && !problem->exact)
        TRY(require_entry(given, "flow", "velocity", "1, 0, 0", why));
    return MHDREF_OK;
}

static status read_wall(mhd_problem *problem, const entry_set *given, wall_condition *wall,
                        failure *why)
{
    const wall_condition *otherwise = &problem->wall_defaults;
    wall->name = given->name;
    wall->electrode = wall->outlet = -1;
    TRY(read_flow(problem, given, wall, why));
    TRY_MODELS(MODELS_BEYOND, read_wall, problem, given, wall, why);
    if (is_idle(entry_in(given, "electric"))) { /* no model has read it */
        int electric = ELECTRIC_POTENTIAL;
        TRY(case_choice(entry_in(given, "electric"), ELECTRIC_NAMES, ELECTRIC_INSULATING + 1,
                        &electric, why));
        wall->electric = (electric_kind)electric;
    }
    wall->velocity = wall->flow == FLOW_VELOCITY ? otherwise->velocity : NULL;
    wall->pressure = wall->flow >= FLOW_OPEN && !problem->exact ? otherwise->pressure : NULL;
    wall->potential = wall->electric == ELECTRIC_POTENTIAL ? otherwise->potential : NULL;
    if (wall->velocity)
        TRY(case_field(entry_in(given, "velocity"), 3, &wall->velocity, why));
    if (wall->pressure && !(problem->is_of_format_2 && wall->outlet >= 0))
        TRY(case_field(entry_in(given, "pressure"), 1, &wall->pressure, why));
    if (wall->potential)
        TRY(case_field(entry_in(given, "potential"), 1, &wall->potential, why));
    return MHDREF_OK;
}

/* Whether a section that overrides an entry's own has given its walls their kind, or a setting has
 * taken a kind back. */
static bool is_overridden(const entry_set *given, case_entry *entry)
{
    const case_source *text = entry->source;
    const char *key = entry->key->is_electric ? "electric" : "flow";
    for (case_entry *later = entry; later < text->entry + text->entry_count; later++)
        if (later->key && !strcmp(later->name, key) && !*later->value)
            return true;
    case_entry *kind = entry_in(given, key);
    bool is_named = is_in_named_section(kind);
    return kind &&
           (is_named == is_in_named_section(entry) ? kind->section > entry->section : is_named);
}

static status refuse_idle_keys(const mhd_problem *problem, const entry_set *given, failure *why)
{
    case_entry *flow = entry_in(given, "flow");
    if (is_in_named_section(flow) && is_idle(flow))
        return REFUSE_ENTRY(flow, why,
                            "it cannot hold on %s, which bounds only solid cells: they are at rest",
                            text_show(given->name).text);
    for (int k = 0; k < MAX_SECTION_KEYS; k++) {
        case_entry *entry = given->entry[k];
        if (!is_idle(entry) || !entry->key->needs)
            continue;
        formula idle[3];
        if (entry->key->formulas)
            TRY(case_formulas(entry, entry->key->formulas, idle, why));
        if (!is_overridden(given, entry) && !problem->is_of_format_2)
            return REFUSE_ENTRY(entry, why,
                                "it has no effect on %s: it needs %s. Give that, or remove the key",
                                text_show(given->name).text, entry->key->needs);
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
    const case_source *text = problem->source;
    ranked_class *order;
    ALLOCATE(&problem->memory, order, bound->count, why);
    ALLOCATE(&problem->memory, *number, bound->count, why);
    for (int c = 0; c < bound->count; c++) {
        case_entry *entry = entry_in(&bound->class[c], "velocity");
        order[c] = (ranked_class){is_in_named_section(entry) ? entry - text->entry : -1, c};
    }
    qsort(order, (size_t)bound->count, sizeof *order, by_rank);
    for (int c = 0; c < bound->count; c++)
        (*number)[order[c].class] = c;
    return MHDREF_OK;
}

status read_walls(mhd_problem *problem, failure *why)
{
    binding bound;
    int *number;
    TRY(bind_sections(problem, "boundary", &bound, why));
    TRY(order_classes(problem, &bound, &number, why));
    problem->condition_count = bound.count;
    problem->face_condition = bound.label;
    ALLOCATE(&problem->memory, problem->conditions, bound.count, why);
    for (int face = problem->grid.face_count - 1; face >= 0; face--)
        if (bound.label[face] >= 0)
            problem->conditions[bound.label[face] = number[bound.label[face]]].face = face;
    FOR_WALL_FACES (where, seen, problem) {
        wall_condition *wall = problem->conditions + (seen - problem->conditions);
        wall->solid_faces += problem_is_solid(problem, where.cell);
        if (!has_fluid(problem, wall))
            wall->face = where.face;
    }
    for (int c = 0; c < bound.count; c++)
        TRY(read_wall(problem, bound.class + c, problem->conditions + number[c], why));
    for (int c = 0; c < bound.count; c++)
        TRY(refuse_idle_keys(problem, bound.class + c, why));
    return MHDREF_OK;
}
