/* Gmsh's mesh files. */
#pragma once

#include "mesh/mesh.h"

#include <stdio.h>

/* Formats 2.2 and 4.1, ASCII and binary. It fills a zeroed mesh, as mesh_box does. */
status mesh_read_gmsh(mesh *grid, const char *path, failure *why);

/* Format 4.1 in ASCII, with all digits and the geometry's own degree. Cell c is element c + 1.
 * Cells of no region are put in the group "unnamed", since many readers drop them otherwise. */
status mesh_write_gmsh(FILE *stream, const mesh *grid, failure *why);

/* The physical number under which grid->wall[wall] is written: its own, if it has one. */
int gmsh_wall_number(const mesh *grid, int wall);
