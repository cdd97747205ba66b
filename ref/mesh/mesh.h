/* A conforming mesh of curved tetrahedra, in one piece, with its named regions and walls. */
#ifndef MESH_MESH_H
#define MESH_MESH_H

#include "base/pool.h"
#include "mesh/lattice.h"

#include <stdbool.h>

/* A set of cells (a region) or of boundary faces (a wall). Sets may overlap. */
typedef struct {
    const char *name; /* the number as text if the group has no name */
    int number;       /* Gmsh's physical number, or 0 */
    int count;
    int *member; /* rising */
} mesh_group;

typedef struct {
    int cell[2]; /* cell[1] is -1 on the boundary */
    int side[2]; /* which face of that cell it is */
} mesh_face;

typedef struct {
    pool memory;
    int vertex_count, cell_count, face_count;
    int (*cell_vertex)[4]; /* positively oriented */
    int (*cell_face)[4];   /* face i is opposite vertex i */
    mesh_face *face;
    int degree;
    vec3 *node; /* lattice_size(degree) for each cell, in the lattice's order */
    int region_count, wall_count;
    mesh_group *region;
    mesh_group *wall; /* every boundary face is in one: those of no group are in "unnamed" */
} mesh;

static inline const vec3 *mesh_cell_nodes(const mesh *grid, int cell)
{
    return grid->node + (size_t)cell * (size_t)lattice_size(grid->degree);
}

/* Each of these fills a zeroed mesh, which the caller releases whether or not it succeeds. Cells,
 * faces and vertices come out in an order that depends on the geometry alone. */

/* Six cells to a brick, mirrored from one brick to the next; walls xmin … zmax. */
status mesh_box(mesh *grid, vec3 low, vec3 high, const int bricks[3], failure *why);
status mesh_read_gmsh(mesh *grid, const char *path, failure *why);
/* Eight cells for each one, on the same curved geometry. */
status mesh_refine(mesh *fine, const mesh *coarse, failure *why);

/* Interpolates the geometry at the nodes of another degree. */
status mesh_set_degree(mesh *grid, int degree, failure *why);

void mesh_release(mesh *grid);

#endif
