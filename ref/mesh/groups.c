#include "mesh/faces.h"

#include <stdlib.h>
#include <string.h>

static int compare_members(const void *left, const void *right)
{
    int a = *(const int *)left, b = *(const int *)right;
    return (a > b) - (a < b);
}

/* Appends a copy of a group with its members rising and without repeats, unless it is empty.
 * `renamed` is null, or gives each member's new number. */
static status append_group(pool *memory, mesh_group given, const int *renamed, mesh_group *list,
                           int *length, failure *why)
{
    if (given.count == 0)
        return MHDREF_OK;
    mesh_group group = {.number = given.number};
    REQUIRE_MEMORY(group.name = pool_format(memory, "%s", given.name), why);
    ALLOCATE(memory, group.member, given.count, why);
    for (int i = 0; i < given.count; i++)
        group.member[i] = renamed ? renamed[given.member[i]] : given.member[i];
    qsort(group.member, given.count, sizeof(int), compare_members);
    for (int i = 0; i < given.count; i++)
        if (i == 0 || group.member[i] != group.member[group.count - 1])
            group.member[group.count++] = group.member[i];
    list[(*length)++] = group;
    return MHDREF_OK;
}

status mesh_rest(pool *memory, const mesh *grid, int dimension, mesh_group *rest, failure *why)
{
    const mesh_group *group = dimension == 3 ? grid->region : grid->wall;
    int count = dimension == 3 ? grid->region_count : grid->wall_count;
    int total = dimension == 3 ? grid->cell_count : grid->face_count;
    *rest = (mesh_group){.name = "unnamed"};
    for (int g = 0, tries = 1; g < count; g++)
        if (strcmp(group[g].name, rest->name) == 0) {
            REQUIRE_MEMORY(rest->name = pool_format(memory, "unnamed%d", ++tries), why);
            g = -1;
        }
    SCRATCH pool scratch = {0};
    bool *named;
    ALLOCATE(&scratch, named, total, why);
    ALLOCATE(memory, rest->member, total, why);
    for (int g = 0; g < count; g++)
        for (int i = 0; i < group[g].count; i++)
            named[group[g].member[i]] = true;
    for (int m = 0; m < total; m++)
        if (!named[m] && (dimension == 3 || grid->face[m].cell[1] < 0))
            rest->member[rest->count++] = m;
    return MHDREF_OK;
}

static status add_surface(mesh *grid, mesh_group surface, const int *face_of, failure *why)
{
    SCRATCH pool scratch = {0};
    mesh_group wall = {surface.name, surface.number, 0, NULL}, inner = wall;
    ALLOCATE(&scratch, wall.member, surface.count, why);
    ALLOCATE(&scratch, inner.member, surface.count, why);
    for (int t = 0; t < surface.count; t++) {
        int face = face_of[surface.member[t]];
        if (face >= grid->face_count)
            return REFUSE(
                why,
                "the surface \"%s\" has a triangle that is no face of a tetrahedron: is a "
                "volume missing from the physical groups?",
                surface.name);
        mesh_group *group = grid->face[face].cell[1] < 0 ? &wall : &inner;
        group->member[group->count++] = face;
    }
    TRY(append_group(&grid->memory, wall, NULL, grid->wall, &grid->wall_count, why));
    return append_group(&grid->memory, inner, NULL, grid->inner, &grid->inner_count, why);
}

status groups_build(mesh *grid, const mesh_parts *parts, const int *face_of, failure *why)
{
    SCRATCH pool scratch = {0};
    ALLOCATE(&grid->memory, grid->region, parts->region_count, why);
    ALLOCATE(&grid->memory, grid->wall, parts->surface_count + 1, why);
    ALLOCATE(&grid->memory, grid->inner, parts->surface_count, why);
    for (int r = 0; r < parts->region_count; r++)
        TRY(append_group(&grid->memory, parts->region[r], parts->cell_of, grid->region,
                         &grid->region_count, why));
    for (int s = 0; s < parts->surface_count; s++)
        TRY(add_surface(grid, parts->surface[s], face_of, why));
    mesh_group rest;
    TRY(mesh_rest(&scratch, grid, 2, &rest, why));
    return append_group(&grid->memory, rest, NULL, grid->wall, &grid->wall_count, why);
}

status groups_of_faces(pool *memory, const mesh *grid, mesh_group **group, int *count, failure *why)
{
    *count = grid->wall_count + grid->inner_count;
    ALLOCATE(memory, *group, *count, why);
    for (int g = 0; g < *count; g++)
        (*group)[g] = g < grid->wall_count ? grid->wall[g] : grid->inner[g - grid->wall_count];
    return MHDREF_OK;
}

bool mesh_group_holds(const mesh_group *group, int member)
{
    return group->count &&
           bsearch(&member, group->member, group->count, sizeof member, compare_members);
}
