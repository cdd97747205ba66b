/* [interface], and the tension of walls */
#include "beyond/common/interfaces.h"
#include "base/text.h"
#include "beyond/tension/tension.h"

/* A cell's place: in neither region, in one, or in both. */
enum { IN_FIRST = 1, IN_SECOND = 2, IN_BOTH = 3 };

static status mark_sides(mhd_problem *problem, const case_section *section, int *side, failure *why)
{
    const mesh *grid = &problem->grid;
    for (int n = 0; n < 2; n++) {
        SCRATCH pool memory = {0};
        bool *named;
        ALLOCATE(&memory, named, grid->region_count, why);
        TRY(find_groups(problem, section, n, named, why));
        for (int g = 0; g < grid->region_count; g++)
            for (int m = 0; named[g] && m < grid->region[g].count; m++)
                side[grid->region[g].member[m]] |= n ? IN_SECOND : IN_FIRST;
    }
    return MHDREF_OK;
}

/* One region may lie within the other: then the interface is its surface. A null entry only checks.
 */
static status read_interface(mhd_problem *problem, const case_section *section, case_entry *entry,
                             failure *why)
{
    const mesh *grid = &problem->grid;
    double tension = 0;
    TRY(case_positive(entry && *entry->value ? entry : NULL, true, &tension, why));
    SCRATCH pool memory = {0};
    int *side, faces = 0, beside_overlap = 0;
    ALLOCATE(&memory, side, grid->cell_count, why);
    TRY(mark_sides(problem, section, side, why));
    for (int face = 0; face < grid->face_count; face++) {
        const int *cell = grid->face[face].cell;
        if (!problem_face_is_in_fluid(problem, face))
            continue;
        int a = side[cell[0]], b = side[cell[1]];
        if (!a || !b || a == b)
            continue;
        faces++;
        beside_overlap |= a & b;
        if (entry)
            problem->face_tension[face] = tension;
    }
    if (faces && beside_overlap != IN_BOTH)
        return MHDREF_OK;
    return FAIL(why, MHDREF_BAD_INPUT, "%s: the regions \"%s\" and \"%s\" %s", section->place,
                text_show(section->name[0]).text, text_show(section->name[1]).text,
                faces
                    ? "overlap in part, so no one surface lies between them"
                    : "do not touch: no face lies between fluid of the one and fluid of the other");
}

static bool is_tense(const mhd_problem *problem, int face)
{
    return problem->face_tension[face] > 0;
}

status find_tensions(mhd_problem *problem, failure *why)
{
    const case_source *text = problem->source;
    ALLOCATE(&problem->memory, problem->face_tension, problem->grid.face_count, why);
    for (int s = 0, e = 0; s < text->section_count; s++) {
        case_entry *entry = NULL;
        for (; e < text->entry_count && text->entry[e].section == s; e++)
            entry = &text->entry[e];
        if (section_is(&text->section[s], "interface"))
            TRY(read_interface(problem, &text->section[s], entry, why));
    }
    bool any = false;
    for (int face = 0; face < problem->grid.face_count; face++) {
        int c = problem->face_condition[face];
        if (c >= 0 && problem_face_flow(problem, face) == FLOW_TRACTION)
            problem->face_tension[face] = problem->conditions[c].tension;
        any |= problem->face_tension[face] > 0;
    }
    if (!any) {
        pool_free(&problem->memory, problem->face_tension);
        problem->face_tension = NULL;
        return MHDREF_OK;
    }
    let_pressure_jump(problem);
    return refuse_ragged_interfaces(problem, is_tense, why);
}
