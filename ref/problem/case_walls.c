/* [boundary] */
#include "base/text.h"
#include "problem/case_reader.h"

#include <stdlib.h>

const char *const FLOW_NAMES[] = {"no-slip", "velocity", "slip", "open", "traction"};
const char *const CORNER_NAMES[] = {"move", "rest", "normal"};
const char *const ELECTRIC_NAMES[] = {"potential", "insulating", "thin-wall", "electrode",
                                      "current-density"};

const case_entry *use_entry(const mhd_problem *problem, const entry_set *given, const char *key)
{
    const case_entry *entry = entry_in(given, key);
    if (entry)
        state_of(problem->source, entry)->used = true;
    return entry;
}

static bool is_idle(const mhd_problem *problem, const case_entry *entry)
{
    return entry && !state_of(problem->source, entry)->used;
}

bool is_in_named_section(const mhd_problem *problem, const case_entry *entry)
{
    return entry && problem->source->text.section[entry->section].name_count;
}

status require_entry(const mhd_problem *problem, const entry_set *given, const char *kind,
                     const char *key, const char *example, failure *why)
{
    if (entry_in(given, key))
        return MHDREF_OK;
    return REFUSE_ENTRY(problem, entry_in(given, kind), why,
                        "%s = %s needs the key %s, as in %s = %s", kind,
                        case_plain_value(entry_in(given, kind)), key, key, example);
}

static status read_flow(mhd_problem *problem, const entry_set *given, bool has_fluid,
                        wall_condition *wall, failure *why)
{
    const case_entry *entry = entry_in(given, "flow");
    int flow = problem->exact ? FLOW_VELOCITY : FLOW_NO_SLIP;
    TRY(case_choice(problem->source, entry, FLOW_NAMES, LENGTH(FLOW_NAMES), &flow, why));
    if (flow == FLOW_OPEN && problem_is_lagrangian(problem))
        return REFUSE_ENTRY(
            problem, entry, why,
            "an open wall needs motion = frozen, or any but lagrangian, in [scheme], "
            "since it would leave its plane with the fluid; a traction wall may move");
    /* Rest meets a no-slip or slip condition, so a solid's walls can take those. */
    if (has_fluid || flow == FLOW_NO_SLIP || flow == FLOW_SLIP)
        use_entry(problem, given, "flow");
    wall->flow = has_fluid ? (flow_kind)flow : FLOW_NO_SLIP;
    if (wall->flow == FLOW_VELOCITY && !problem->exact)
        TRY(require_entry(problem, given, "flow", "velocity", "1, 0, 0", why));
    return MHDREF_OK;
}

/* The defaults are compiled once for all walls. */
static status read_data(mhd_problem *problem, const case_entry *entry, const field *otherwise,
                        const field **compiled, failure *why)
{
    *compiled = otherwise;
    return entry ? case_field(problem->source, entry, entry->key->formulas, NULL, compiled, why)
                 : MHDREF_OK;
}

static status read_wall(mhd_problem *problem, const entry_set *given, bool has_fluid,
                        wall_condition *wall, failure *why)
{
    const wall_condition *otherwise = &problem->wall_defaults;
    wall->name = given->name;
    wall->electrode = wall->outlet = -1;
    TRY(read_flow(problem, given, has_fluid, wall, why));
    TRY_MODELS(MODELS_BEYOND, read_wall, problem, given, wall, why);
    if (is_idle(problem, entry_in(given, "electric"))) { /* no model has read it */
        int electric = ELECTRIC_POTENTIAL;
        TRY(case_choice(problem->source, entry_in(given, "electric"), ELECTRIC_NAMES,
                        ELECTRIC_INSULATING + 1, &electric, why));
        wall->electric = (electric_kind)electric;
    }
    if (wall->flow == FLOW_VELOCITY)
        TRY(read_data(problem, entry_in(given, "velocity"), otherwise->velocity, &wall->velocity,
                      why));
    bool ignores_pressure = problem->is_of_format_2 && wall->outlet >= 0;
    if (wall->flow >= FLOW_OPEN && !problem->exact)
        TRY(read_data(problem, ignores_pressure ? NULL : entry_in(given, "pressure"),
                      otherwise->pressure, &wall->pressure, why));
    if (wall->electric == ELECTRIC_POTENTIAL)
        TRY(read_data(problem, entry_in(given, "potential"), otherwise->potential, &wall->potential,
                      why));
    return MHDREF_OK;
}

/* Whether a section that overrides an entry's own has given its walls their kind, or a setting has
 * taken a kind back. */
static bool is_overridden(const mhd_problem *problem, const entry_set *given,
                          const case_entry *entry)
{
    const case_text *text = &problem->source->text;
    const char *key = entry->key->is_electric ? "electric" : "flow";
    for (const case_entry *later = entry; later < text->entry + text->entry_count; later++)
        if (later->key && !strcmp(later->name, key) && !*later->value)
            return true;
    const case_entry *kind = entry_in(given, key);
    bool is_named = is_in_named_section(problem, kind);
    return kind && (is_named == is_in_named_section(problem, entry) ? kind->section > entry->section
                                                                    : is_named);
}

static status refuse_idle_keys(mhd_problem *problem, const entry_set *given, failure *why)
{
    const case_entry *flow = entry_in(given, "flow");
    if (is_in_named_section(problem, flow) && is_idle(problem, flow))
        return REFUSE_ENTRY(problem, flow, why,
                            "it cannot hold on %s, which bounds only solid cells: they are at rest",
                            text_show(given->name).text);
    for (int k = 0; k < MAX_SECTION_KEYS; k++) {
        const case_entry *entry = given->entry[k];
        if (!is_idle(problem, entry) || !entry->key->needs)
            continue;
        formula idle[3];
        if (entry->key->formulas)
            TRY(case_formulas(problem->source, entry, entry->key->formulas, idle, why));
        if (!is_overridden(problem, given, entry) && !problem->is_of_format_2)
            return REFUSE_ENTRY(problem, entry, why,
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
    const case_text *text = &problem->source->text;
    ranked_class *order;
    ALLOCATE(&problem->memory, order, bound->count, why);
    ALLOCATE(&problem->memory, *number, bound->count, why);
    for (int c = 0; c < bound->count; c++) {
        const case_entry *entry = entry_in(&bound->class[c], "velocity");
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
    TRY(bind_sections(problem, "boundary", &bound, why));
    TRY(order_classes(problem, &bound, &number, why));
    problem->condition_count = bound.count;
    problem->face_condition = bound.label;
    bool *has_fluid;
    ALLOCATE(&problem->memory, problem->conditions, bound.count, why);
    ALLOCATE(&problem->memory, has_fluid, bound.count, why);
    for (int face = 0; face < problem->grid.face_count; face++)
        if (bound.label[face] >= 0) {
            bool solid = problem_is_solid(problem, problem->grid.face[face].cell[0]);
            has_fluid[bound.label[face]] |= !solid;
            bound.label[face] = number[bound.label[face]];
            problem->conditions[bound.label[face]].solid_faces += solid;
        }

    wall_condition *otherwise = &problem->wall_defaults;
    TRY(case_field(problem->source, problem_entry(problem, "exact", "velocity"), 3, physics->u,
                   &otherwise->velocity, why));
    TRY(case_field(problem->source, NULL, 1, &(formula){ZERO}, &otherwise->pressure, why));
    TRY(case_field(problem->source, problem_entry(problem, "exact", "potential"), 1, &physics->phi,
                   &otherwise->potential, why));
    for (int c = 0; c < bound.count; c++)
        TRY(read_wall(problem, bound.class + c, has_fluid[c], problem->conditions + number[c],
                      why));
    for (int c = 0; c < bound.count; c++)
        TRY(refuse_idle_keys(problem, bound.class + c, why));
    return MHDREF_OK;
}
