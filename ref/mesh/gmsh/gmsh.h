/* Gmsh's mesh files. mesh_read_gmsh, in mesh.h, reads formats 2.2 and 4.1, ASCII and binary. */
#ifndef MESH_GMSH_GMSH_H
#define MESH_GMSH_GMSH_H

#include "mesh/mesh.h"

#include <stdio.h>

enum {
    MAX_GMSH_NODES = 200000000,
    MAX_GMSH_ELEMENTS = MAX_MESH_CELLS, /* of all dimensions together */
    MAX_GMSH_ENTITIES = 1000000,
    MAX_GMSH_GROUPS = 10000,
    MAX_GMSH_GROUPS_OF_ENTITY = 100,
    MAX_GMSH_SECTIONS = 100, /* of those that we read; the others are not counted */
    MAX_GMSH_WORD = 1000     /* bytes in a name or a number */
};

/* mesh_read_gmsh from memory. `name` is for messages. */
status mesh_parse_gmsh(mesh *grid, const char *name, const char *bytes, size_t size, failure *why);

/* Format 4.1 in ASCII, with all digits and the geometry's own degree. Cell c is element c + 1.
 * Cells of no region are put in the group "unnamed", since many readers drop them otherwise. */
status mesh_write_gmsh(FILE *stream, const mesh *grid, failure *why);

/* The physical number under which grid->wall[wall] is written: its own, if it has one. */
int gmsh_wall_number(const mesh *grid, int wall);

#endif
