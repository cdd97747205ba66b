/* Which regions or walls the names in a section's header mean. */
#include "base/number.h"
#include "base/text.h"
#include "problem/case_reader.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

typedef enum { NO_MATCH, BY_LETTERS, BY_NUMBER, BY_NAME } match;

typedef struct {
    const mesh_group *group;
    int count;
} group_list;

static bool has_number(const mesh_group *group, const char *name)
{
    char *end;
    long number = strtol(name, &end, 10);
    return !*end && number && group->number == number;
}

static match match_of(const mesh_group *group, const char *name)
{
    return !strcmp(group->name, name)       ? BY_NAME
           : has_number(group, name)        ? BY_NUMBER
           : !strcasecmp(group->name, name) ? BY_LETTERS
                                            : NO_MATCH;
}

/* Letter case is ignored only where it tells no two names apart. */
static match best_match(group_list list, const char *name)
{
    match best = NO_MATCH;
    const char *spelling = NULL;
    bool ambiguous = false;
    for (int g = 0; g < list.count; g++) {
        match found = match_of(&list.group[g], name);
        best = found > best ? found : best;
        if (found == BY_LETTERS) {
            ambiguous |= spelling && strcmp(spelling, list.group[g].name) != 0;
            spelling = list.group[g].name;
        }
    }
    return best == BY_LETTERS && ambiguous ? NO_MATCH : best;
}

static const char *advice_on_absence(const mhd_problem *problem, const case_section *section)
{
    const case_source *text = problem->source;
    if (problem->grid.lost_groups)
        return ". Gmsh's format 2.2 loses the physical groups when it is saved with SaveAll "
               "(-save_all): save the mesh without that option, or in format 4.1";
    for (int s = 0; section_is(section, "boundary") && s < text->section_count; s++)
        if (section_is(&text->section[s], "patch"))
            return ". A wall whose faces have all gone to a [patch] is no more";
    return "";
}

static status refuse_name(const mhd_problem *problem, const case_section *section, group_list list,
                          const char *name, failure *why)
{
    char names[500] = "none";
    size_t used = 0;
    int listed = 0;
    for (; listed < list.count && used + sizeof(shown_text) + 32 < sizeof names; listed++)
        used += (size_t)snprintf(names + used, sizeof names - used, "%s\"%s\"", listed ? ", " : "",
                                 text_show(list.group[listed].name).text);
    return REFUSE(why, "%s: the mesh has no %s \"%s\"; it has %s%s%s", section->place,
                  section_is(section, "boundary") ? "wall" : "region", text_show(name).text, names,
                  listed < list.count ? " and more, which `mhdref info` lists" : "",
                  advice_on_absence(problem, section));
}

static status check_inner_faces(mhd_problem *problem, const case_section *section, const char *name,
                                match as_wall, failure *why)
{
    group_list inner = {problem->grid.inner, problem->grid.inner_count};
    match inside = best_match(inner, name);
    if (inside > as_wall)
        return REFUSE(why, "%s: the surface \"%s\" lies inside the mesh, so it is no wall",
                      section->place, text_show(name).text);
    for (int g = 0; inside && inside == as_wall && g < inner.count; g++)
        if (match_of(&inner.group[g], name) == inside && !problem->is_of_format_2)
            return REFUSE(
                why,
                "%s: %d faces of the surface \"%s\" lie inside the mesh, as near %s, where "
                "no wall's condition can hold. Take them out of the group, or pick the "
                "others with a [patch]",
                section->place, inner.group[g].count, text_show(name).text,
                point_text(face_centre(&problem->grid, inner.group[g].member[0])).text);
    return MHDREF_OK;
}

/* Groups that share a name are all meant by it. */
static status mark_groups(mhd_problem *problem, const case_section *section, group_list list,
                          const char *name, bool *named, failure *why)
{
    match best = best_match(list, name);
    if (section_is(section, "boundary"))
        TRY(check_inner_faces(problem, section, name, best, why));
    if (!best)
        return refuse_name(problem, section, list, name, why);
    for (int g = 0; g < list.count; g++)
        named[g] |= match_of(&list.group[g], name) == best;
    return MHDREF_OK;
}

status find_groups(mhd_problem *problem, const case_section *section, int n, bool *named,
                   failure *why)
{
    const mesh *grid = &problem->grid;
    group_list list = section_is(section, "boundary")
                          ? (group_list){grid->wall, grid->wall_count}
                          : (group_list){grid->region, grid->region_count};
    if (n >= 0)
        return mark_groups(problem, section, list, section->name[n], named, why);
    /* A name with blanks that lacks its quotes is understood if it cannot be a list. */
    bool is_name = section->name_count > 1 && best_match(list, section->title), is_list = true;
    for (int i = 0; is_name && i < section->name_count; i++)
        is_list &= best_match(list, section->name[i]) != NO_MATCH;
    if (is_name && is_list)
        return REFUSE(
            why,
            "%s: \"%s\" is both one group's name and a list of others; put each name in quotes",
            section->place, text_show(section->title).text);
    if (is_name)
        return mark_groups(problem, section, list, section->title, named, why);
    for (int i = 0; i < section->name_count; i++)
        TRY(mark_groups(problem, section, list, section->name[i], named, why));
    return MHDREF_OK;
}
