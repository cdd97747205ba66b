/* Where cells touch without sharing a face (a hanging node, a square cut along both diagonals,
 * doubled nodes), the topology has a slit of no thickness, which would silently act as a wall. Its
 * rim shows it: there two boundary faces meet at an edge and lie on top of each other. A slit whose
 * sides are in physical groups is a thin plate, and is meant. */
#include "mesh/faces.h"

#include <stdlib.h>

/* Faces lie on each other if their angle is less than this. */
static const double NO_ANGLE = 1e-7;

/* A sound boundary has two faces at an edge, or four where it touches itself. */
enum { FACES_COMPARED = 8 };

/* A boundary face, seen from one of its edges. */
typedef struct {
    int low, high; /* the edge's vertices */
    int cell;
    bool named;
    vec3 across; /* the unit vector along the face, at right angles to the edge */
} wing;

static int compare_wings(const void *left, const void *right)
{
    const wing *a = left, *b = right;
    return a->low != b->low ? a->low - b->low : a->high - b->high;
}

static wing wing_of(const mesh *grid, const mesh_face *face, int edge, bool named)
{
    int cell = face->cell[0], corner[3];
    for (int v = 0; v < 3; v++)
        corner[v] = OUTWARD_CORNERS[face->side[0]][(edge + v) % 3];
    vec3 origin = mesh_corner(grid, cell, corner[0]);
    vec3 along = vec3_sub(mesh_corner(grid, cell, corner[1]), origin);
    vec3 across = vec3_tangential(vec3_sub(mesh_corner(grid, cell, corner[2]), origin),
                                  vec3_scale(along, 1 / vec3_norm(along)));
    int a = grid->cell_vertex[cell][corner[0]], b = grid->cell_vertex[cell][corner[1]];
    return (wing){a < b ? a : b, a < b ? b : a, cell, named,
                  vec3_scale(across, 1 / vec3_norm(across))};
}

static status list_wings(pool *scratch, const mesh *grid, wing **wings, size_t *count, failure *why)
{
    bool *named;
    ALLOCATE(scratch, named, grid->face_count, why);
    for (const mesh_group *wall = grid->wall; wall < grid->wall + grid->wall_count; wall++)
        for (int i = 0; wall->number && i < wall->count; i++)
            named[wall->member[i]] = true;
    size_t boundary_faces = 2 * (size_t)grid->face_count - 4 * (size_t)grid->cell_count;
    ALLOCATE(scratch, *wings, 3 * boundary_faces, why);
    for (int f = 0; f < grid->face_count; f++)
        for (int edge = 0; edge < 3 && grid->face[f].cell[1] < 0; edge++)
            (*wings)[(*count)++] = wing_of(grid, grid->face + f, edge, named[f]);
    qsort(*wings, *count, sizeof **wings, compare_wings);
    return MHDREF_OK;
}

status slits_check(const mesh *grid, const long long *label, failure *why)
{
    SCRATCH pool scratch = {0};
    wing *wings;
    size_t count = 0;
    TRY(list_wings(&scratch, grid, &wings, &count, why));
    for (size_t i = 0; i < count; i++)
        for (size_t j = i + 1; j < count && j < i + FACES_COMPARED; j++) {
            const wing *a = wings + i, *b = wings + j;
            if (compare_wings(a, b) != 0)
                break;
            if (a->cell != b->cell && !(a->named && b->named) &&
                vec3_norm(vec3_sub(a->across, b->across)) < NO_ANGLE)
                return REFUSE(
                    why,
                    "the mesh does not conform: %s and %s touch without sharing a face. "
                    "Join the volumes in Gmsh with BooleanFragments or Coherence or, if a "
                    "thin plate is meant, put both its sides in a physical group",
                    name_cell(grid, a->cell, label).text, name_cell(grid, b->cell, label).text);
        }
    return MHDREF_OK;
}
