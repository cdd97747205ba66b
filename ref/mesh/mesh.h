/* A conforming mesh of curved tetrahedra, in one piece, with its named regions and walls. */
#pragma once

#include "base/pool.h"
#include "mesh/lattice.h"

#include <stdbool.h>

enum { MAX_MESH_CELLS = 20000000 };
enum { WHOLE_CELL = -1 }; /* in place of a side */

/* A set of cells (a region) or of boundary faces (a wall). Sets may overlap. */
typedef struct {
    const char *name; /* the number as text if the group has no name */
    int number;       /* Gmsh's physical number, or 0 */
    int count;
    int *member; /* rising */
} mesh_group;

bool mesh_group_holds(const mesh_group *group, int member);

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
    /* Named faces between two cells. They are no walls, and serve to tell a user so. A name can
     * stand both here and among the walls. */
    int inner_count;
    mesh_group *inner;
    double resolution; /* how far its file's digits leave a coordinate uncertain; 0 if exact */
    bool periodic;     /* its file ties faces to each other, which we do not */
    bool lost_groups;  /* its file names groups, but puts no element in any */
} mesh;

static inline const vec3 *mesh_cell_nodes(const mesh *grid, int cell)
{
    return grid->node + (size_t)cell * (size_t)lattice_size(grid->degree);
}

static inline vec3 mesh_corner(const mesh *grid, int cell, int corner)
{
    return mesh_cell_nodes(grid, cell)[lattice_vertex(grid->degree, corner)];
}

/* The planes that cut a box into bricks. Each axis has one more than it has bricks, rising. */
typedef struct {
    int bricks[3];
    double *at[3];
} box_planes;

/* Each of these fills a zeroed mesh, which the caller releases whether or not it succeeds. Cells,
 * faces and vertices come out in an order that depends on the geometry alone. */

/* Six cells to a brick, mirrored from one brick to the next; walls xmin … zmax. */
status mesh_box(mesh *grid, const box_planes *shape, failure *why);
/* Eight cells for each one, on the same curved geometry. */
status mesh_refine(mesh *fine, const mesh *coarse, failure *why);

/* Interpolates the geometry at the nodes of another degree. */
status mesh_set_degree(mesh *grid, int degree, failure *why);

/* The position of a point with rational barycentric coordinates: a node of any degree from 1. Cells
 * that share the point give the same bits. */
vec3 mesh_position(const mesh *grid, int cell, lattice_node where);

/* The box around the nodes. */
void mesh_bounds(const mesh *grid, vec3 *low, vec3 *high);

/* The boundary faces that are in no wall (dimension 2), or the cells in no region (3). The group is
 * named "unnamed", or "unnamed2" if that is taken, and so on. */
status mesh_rest(pool *memory, const mesh *grid, int dimension, mesh_group *rest, failure *why);

/* Lists a cell's corners as the face's vertices in rising order and then the opposite one, and
 * returns the parity of that permutation. */
int face_corners(const int vertex[4], int side, int corner[4]);

/* The vertices of a face, in rising order. */
void mesh_face_vertices(const mesh *grid, int face, int vertex[3]);

/* One number for each node of a degree, whichever cells share it: lattice_size(degree) for each
 * cell, in the lattice's order. They count from 0 as the cells meet the nodes. */
status mesh_number_nodes(pool *memory, const mesh *grid, int degree, int **number, int *count,
                         failure *why);

/* What a mesh is built from. A group's members may come in any order, and more than once. */
typedef struct {
    int vertex_count, cell_count;
    int (*cell_vertex)[4];
    int degree;
    vec3 *node;
    int region_count, surface_count, triangle_count;
    mesh_group *region;
    const int *cell_of;    /* the cell that a region's member stands for; null if it is one */
    mesh_group *surface;   /* its members are triangles */
    int (*triangle)[3];    /* their vertices, in any order */
    long long *cell_label; /* what messages call each cell; may be null */
    const mesh *source;    /* that this one is made from, for what is known of its file; or null */
} mesh_parts;

/* Fills a zeroed mesh with a copy of the parts, numbered as given. A cell of negative orientation
 * has its last two vertices swapped. Refuses what is no conforming mesh in one piece. */
status mesh_build(mesh *grid, const mesh_parts *parts, failure *why);

typedef struct {
    int *cell;        /* the new cell c is the old cell[c] */
    int *vertex;      /* the old vertex v gets the number vertex[v] */
    int (*corner)[4]; /* vertex i of the new cell c is vertex corner[c][i] of the old one */
} mesh_numbering;

status mesh_renumber(mesh *grid, mesh_numbering order, failure *why);

/* Renumbers by the geometry alone, with cells that are near in space near in number. */
status mesh_sort(mesh *grid, failure *why);

void mesh_release(mesh *grid);
