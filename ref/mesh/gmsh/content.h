/* What the sections of a Gmsh file hold, on its way to become a mesh. Arrays grow as their data
 * arrive, and never on a header's word. */
#pragma once

#include "mesh/gmsh/scanner.h"
#include "mesh/gmsh/types.h"

enum { ANY_DIMENSION = -1 };

typedef struct {
    int dimension, number;
    const char *name;
} physical_name;

/* A surface or volume of format 4.1. Its groups' numbers start at entity_group[first]. */
typedef struct {
    int dimension, tag, first, count;
} gmsh_entity;

typedef struct {
    long long tag;
    vec3 point;
} gmsh_node;

typedef struct {
    long long tag;
    int index;
} tagged_node;

typedef struct {
    int number, element;
} membership;

/* The tetrahedra, or the triangles that are in groups, as often as the file lists them. */
typedef struct {
    int count;
    int width; /* the nodes kept of each */
    int *node; /* indices into the file's nodes, in Gmsh's order */
    long long *tag;
    size_t member_count;
    membership *member;
} element_list;

typedef struct {
    pool memory;
    scanner in;
    int version; /* 2 or 4; 0 before $MeshFormat */
    int name_count, entity_count, entity_group_count, node_count, element_count;
    physical_name *name;
    gmsh_entity *entity; /* sorted after each section */
    int *entity_group;
    gmsh_node *node;
    int tag_count;
    tagged_node *by_tag; /* rising, without repeats */
    int degree;
    element_list cells, triangles;
    element_kind other; /* the highest shape below a tetrahedron that was seen */
    int digits;         /* the most significant digits of any coordinate in text */
    bool periodic;
    int partition_count; /* as format 4.1 declares it */
    int partition;       /* of the last volume or tetrahedron, or 0 */
    bool several_partitions;
} gmsh_content;

/* Notes that a volume or a tetrahedron lies in this partition. */
static inline void gmsh_note_partition(gmsh_content *file, int partition)
{
    file->several_partitions |= file->partition && file->partition != partition;
    file->partition = partition;
}

/* Each reads a section, from the line after its name, which is still the last word, to its $End. */
status gmsh_read_names(gmsh_content *file);
status gmsh_read_entities(gmsh_content *file);
status gmsh_read_nodes(gmsh_content *file);
status gmsh_read_elements(gmsh_content *file);

/* Null if the file does not list it. */
const gmsh_entity *gmsh_find_entity(const gmsh_content *file, int dimension, int tag);

/* The index of the node with this tag, or -1. */
int gmsh_find_node(const gmsh_content *file, long long tag);

/* The count that opens $Nodes or $Elements, and in 4.1 the number of blocks. */
int gmsh_read_total(gmsh_content *file, const char *things, int limit, int *blocks);

/* Builds the mesh, numbered as in the file. */
status gmsh_assemble(gmsh_content *file, mesh *grid, failure *why);
