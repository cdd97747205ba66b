/* Which entries of the [material] and [boundary] sections hold where. Groups may overlap, so the
 * cells or faces are split into classes, one group after another. */
#include "base/text.h"
#include "problem/case_reader.h"

typedef struct {
    mhd_problem *problem;
    const char *kind;
    int group_count;
    const mesh_group *group;
    entry_set *named;  /* for each group, the entries of the sections that name it */
    entry_set unnamed; /* and those of the sections that name none */
} binder;

static void override(entry_set *class, const entry_set *by)
{
    for (int k = 0; k < MAX_SECTION_KEYS; k++)
        if (by->entry[k] && (!class->entry[k] || class->entry[k] < by->entry[k]))
            class->entry[k] = by->entry[k];
}

const case_entry *entry_in(const entry_set *given, const char *key)
{
    for (int k = 0; k < MAX_SECTION_KEYS; k++)
        if (given->entry[k] && !strcmp(given->entry[k]->name, key))
            return given->entry[k];
    return NULL;
}

static status apply_sections(binder *work, failure *why)
{
    const case_text *text = &work->problem->source->text;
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

typedef struct {
    int group, child; /* the group that split this class last, from 1, and the class it gave */
    int members, number;
} class_history;

static status split_classes(const binder *work, int g, binding *bound, class_history **history,
                            failure *why)
{
    pool *memory = &work->problem->memory;
    const mesh_group *group = &work->group[g];
    for (int m = 0; m < group->count; m++) {
        int *label = &bound->label[group->member[m]], old = *label;
        if ((*history)[old].group != g + 1) {
            GROW(memory, bound->class, bound->count + 1, why);
            GROW(memory, *history, bound->count + 1, why);
            entry_set *class = &bound->class[bound->count];
            *class = bound->class[old];
            override(class, &work->named[g]);
            class->name = class->name ? pool_format(memory, "%s + %s", text_show(class->name).text,
                                                    group->name)
                                      : pool_format(memory, "%s", group->name);
            REQUIRE_MEMORY(class->name, why);
            (*history)[old].group = g + 1;
            (*history)[old].child = bound->count++;
        }
        *label = (*history)[old].child;
    }
    return MHDREF_OK;
}

/* Drops the classes that were left empty, and fills in the entries of the unnamed section. */
static void finish_classes(const binder *work, binding *bound, class_history *history, int items)
{
    for (int i = 0; i < items; i++)
        if (bound->label[i] >= 0)
            history[bound->label[i]].members++;
    int kept = 0;
    for (int c = 0; c < bound->count; c++) {
        entry_set class = bound->class[c];
        for (int k = 0; k < MAX_SECTION_KEYS; k++) {
            const case_entry *unnamed = work->unnamed.entry[k];
            if (!class.entry[k] || !*class.entry[k]->value)
                class.entry[k] = unnamed && *unnamed->value ? unnamed : NULL;
        }
        if (history[c].members)
            bound->class[history[c].number = kept++] = class;
    }
    bound->count = kept;
    for (int i = 0; i < items; i++)
        if (bound->label[i] >= 0)
            bound->label[i] = history[bound->label[i]].number;
}

status bind_sections(mhd_problem *problem, const char *kind, binding *bound, failure *why)
{
    const mesh *grid = &problem->grid;
    bool of_walls = !strcmp(kind, "boundary");
    binder work = {problem, kind, of_walls ? grid->wall_count : grid->region_count,
                   .group = of_walls ? grid->wall : grid->region};
    int items = of_walls ? grid->face_count : grid->cell_count;
    TRY(apply_sections(&work, why));
    class_history *history;
    ALLOCATE(&problem->memory, history, 1, why);
    ALLOCATE(&problem->memory, bound->class, 1, why);
    ALLOCATE(&problem->memory, bound->label, items, why);
    bound->count = 1;
    for (int face = 0; of_walls && face < items; face++)
        bound->label[face] = grid->face[face].cell[1] < 0 ? 0 : -1;
    for (int g = 0; g < work.group_count; g++) {
        bool splits = of_walls;
        for (int k = 0; k < MAX_SECTION_KEYS; k++)
            splits |= work.named[g].entry[k] != NULL;
        if (splits)
            TRY(split_classes(&work, g, bound, &history, why));
    }
    finish_classes(&work, bound, history, items);
    return MHDREF_OK;
}
