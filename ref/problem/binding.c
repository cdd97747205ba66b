/* Which entries of the [material] and [boundary] sections hold where. Groups may overlap, so the
 * cells or faces are split into classes, one group after another. */
#include "base/text.h"
#include "problem/case_reader.h"

typedef struct {
    mhd_problem *problem;
    const char *kind;
    int group_count;
    mesh_group *group;
    entry_set *named;  /* for each group, the entries of the sections that name it */
    entry_set unnamed; /* and those of the sections that name none */
} binder;

static void override(entry_set *class, const entry_set *by)
{
    for (int k = 0; k < MAX_SECTION_KEYS; k++)
        if (by->entry[k] && (!class->entry[k] || class->entry[k] < by->entry[k]))
            class->entry[k] = by->entry[k];
}

case_entry *entry_in(const entry_set *given, const char *key)
{
    for (int k = 0; k < MAX_SECTION_KEYS; k++)
        if (given->entry[k] && !strcmp(given->entry[k]->name, key))
            return given->entry[k];
    return NULL;
}

static status apply_sections(binder *work, failure *why)
{
    const case_source *text = work->problem->source;
    ALLOCATE(&work->problem->memory, work->named, work->group_count, why);
    for (int s = 0, e = 0; s < text->section_count; s++) {
        entry_set given = {0};
        for (; e < text->entry_count && text->entry[e].section == s; e++)
            given.entry[text->entry[e].slot] = &text->entry[e];
        if (!section_is(&text->section[s], work->kind))
            continue;
        if (!text->section[s].name_count)
            override(&work->unnamed, &given);
        SCRATCH pool memory = {0};
        bool *is_named;
        ALLOCATE(&memory, is_named, work->group_count, why);
        TRY(find_groups(work->problem, &text->section[s], -1, is_named, why));
        for (int g = 0; g < work->group_count; g++)
            if (is_named[g])
                override(&work->named[g], &given);
    }
    return MHDREF_OK;
}

/* Gives each class the entries and the names of the groups that it lies in. */
static status fill_classes(const binder *work, binding *bound, failure *why)
{
    pool *memory = &work->problem->memory;
    int *last_group; /* of each class: 1 + the last that it was seen in */
    ALLOCATE(memory, last_group, bound->count, why);
    ALLOCATE(memory, bound->class, bound->count, why);
    for (int g = 0; g < work->group_count; g++)
        for (int m = 0; m < work->group[g].count; m++) {
            int c = bound->label[work->group[g].member[m]];
            if (last_group[c] == g + 1)
                continue;
            last_group[c] = g + 1;
            entry_set *class = &bound->class[c];
            override(class, &work->named[g]);
            class->name = class->name ? pool_format(memory, "%s + %s", text_show(class->name).text,
                                                    work->group[g].name)
                                      : pool_format(memory, "%s", work->group[g].name);
            REQUIRE_MEMORY(class->name, why);
        }
    for (entry_set *class = bound->class; class < bound->class + bound->count; class ++)
        for (int k = 0; k < MAX_SECTION_KEYS; k++) {
            case_entry *unnamed = work->unnamed.entry[k];
            if (!class->entry[k] || !*class->entry[k]->value)
                class->entry[k] = unnamed && *unnamed->value ? unnamed : NULL;
        }
    return MHDREF_OK;
}

status bind_sections(mhd_problem *problem, const char *kind, binding *bound, failure *why)
{
    const mesh *grid = &problem->grid;
    bool of_walls = !strcmp(kind, "boundary");
    int items = of_walls ? grid->face_count : grid->cell_count;
    binder work = {problem, kind, .group_count = of_walls ? grid->wall_count : grid->region_count};
    TRY(apply_sections(&work, why));
    ALLOCATE(&problem->memory, work.group, work.group_count, why);
    for (int g = 0; g < work.group_count; g++) {
        bool splits = of_walls; /* a region that no section names does not */
        for (int k = 0; k < MAX_SECTION_KEYS; k++)
            splits |= work.named[g].entry[k] != NULL;
        if (splits)
            work.group[g] = (of_walls ? grid->wall : grid->region)[g];
    }
    bound->count = 1;
    ALLOCATE(&problem->memory, bound->label, items, why);
    for (int face = 0; of_walls && face < items; face++)
        bound->label[face] = grid->face[face].cell[1] < 0 ? 0 : -1;
    TRY(split_classes(bound->label, items, &bound->count, work.group, work.group_count, AS_MADE,
                      why));
    return fill_classes(&work, bound, why);
}
