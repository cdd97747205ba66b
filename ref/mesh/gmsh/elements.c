/* $Elements. We keep the tetrahedra, and the corners of the triangles that are in groups. */
#include "mesh/gmsh/content.h"

#include <stdlib.h>

enum { MAX_ELEMENT_TAGS = 10000 };

static status read_kind(gmsh_content *file, element_kind *kind)
{
    scanner *in = &file->in;
    *kind = gmsh_kind(scan_int(in, "an element's type"));
    if (kind->node_count)
        return in->result;
    if (kind->shape != SHAPE_TETRAHEDRON)
        return scan_fail(in, "the mesh has %s (element type %d), but only tetrahedra can be used",
                         shape_plural(kind->shape), kind->type);
    if (kind->order > MAX_LATTICE_DEGREE)
        return scan_fail(in, "the tetrahedra have order %d (element type %d); the limit is %d",
                         kind->order, kind->type, MAX_LATTICE_DEGREE);
    return scan_fail(in,
                     "the tetrahedra are incomplete (element type %d): mesh again with "
                     "Mesh.SecondOrderIncomplete = 0",
                     kind->type);
}

/* Appends an element to its list, and gives the place for its nodes. */
static status keep_element(gmsh_content *file, element_list *list, long long tag, const int *group,
                           int group_count, int **node)
{
    failure *why = file->in.why;
    GROW(&file->memory, list->tag, list->count + 1, why);
    GROW(&file->memory, list->node, (size_t)(list->count + 1) * list->width, why);
    GROW(&file->memory, list->member, list->member_count + group_count, why);
    for (int g = 0; g < group_count; g++)
        list->member[list->member_count++] = (membership){group[g], list->count};
    *node = list->node + (size_t)list->count * list->width;
    list->tag[list->count++] = tag;
    return MHDREF_OK;
}

/* The rest of an element that began on `line`, after its tags. */
static status read_element(gmsh_content *file, element_kind kind, long long tag, long long line,
                           const int *group, int group_count)
{
    scanner *in = &file->in;
    if (file->element_count++ == MAX_GMSH_ELEMENTS)
        return scan_fail(in, "more elements than the limit of %d", MAX_GMSH_ELEMENTS);
    int *node = NULL, kept = 0;
    if (kind.shape == SHAPE_TETRAHEDRON) {
        if (file->degree && file->degree != kind.order)
            return scan_fail(in, "element %lld has order %d, but the tetrahedra before it have %d",
                             tag, kind.order, file->degree);
        file->degree = kind.order;
        kept = file->cells.width = kind.node_count;
        TRY(keep_element(file, &file->cells, tag, group, group_count, &node));
    } else if (kind.shape == SHAPE_TRIANGLE && group_count) {
        kept = file->triangles.width = 3;
        TRY(keep_element(file, &file->triangles, tag, group, group_count, &node));
    }
    if (kind.shape < SHAPE_TETRAHEDRON && kind.shape >= file->other.shape)
        file->other = kind;
    for (int i = 0; i < kind.node_count; i++) {
        long long node_tag = scan_size(in, "a node's tag");
        if (i < kept && (node[i] = gmsh_find_node(file, node_tag)) < 0)
            return scan_fail(in, "element %lld has the node %lld, which no $Nodes above it lists",
                             tag, node_tag);
    }
    if (in->binary || scan_at_line_end(in))
        return in->result;
    in->line = line;
    return scan_fail(in, "element %lld does not have the %d nodes of its type, %d", tag,
                     kind.node_count, kind.type);
}

/* In format 2.2 an element's first tag is its group, or 0, and its fourth is its partition.
 * Programs that fill in partition 1 for a whole mesh leave the second tag, the entity, at 0. */
static status read_tagged_element(gmsh_content *file, element_kind kind, long long tag, int tags)
{
    long long line = file->in.line;
    int group = 0, entity = 0;
    for (int i = 0; i < tags; i++) {
        int value = scan_int(&file->in, "an element's tags");
        group = i ? group : abs(value);
        entity = i == 1 ? value : entity;
        if (i == 3 && entity && value > 0 && kind.shape == SHAPE_TETRAHEDRON)
            gmsh_note_partition(file, value);
    }
    return read_element(file, kind, tag, line, &group, group != 0);
}

/* Format 2.2. Text gives the type with each element, and binary once for a run of them. */
static status read_list(gmsh_content *file, int total)
{
    scanner *in = &file->in;
    for (int count; total > 0; total -= count) {
        long long tag = in->binary ? 0 : scan_size(in, "an element's tag");
        element_kind kind;
        TRY(read_kind(file, &kind));
        count = in->binary ? scan_count(in, "elements in a block", total) : 1;
        int tags = scan_count(in, "tags of an element", MAX_ELEMENT_TAGS);
        for (int i = 0; i < count; i++) {
            tag = in->binary ? scan_size(in, "an element's tag") : tag;
            TRY(read_tagged_element(file, kind, tag, tags));
        }
    }
    return in->result;
}

/* Format 4.1: the elements of one type in one entity, which tells their groups. */
static status read_block(gmsh_content *file)
{
    scanner *in = &file->in;
    int dimension = scan_int(in, "an entity's dimension");
    const gmsh_entity *entity = gmsh_find_entity(file, dimension, scan_int(in, "an entity's tag"));
    element_kind kind;
    TRY(read_kind(file, &kind));
    int count = scan_count(in, "elements", MAX_GMSH_ELEMENTS);
    for (int i = 0; i < count; i++) {
        long long tag = scan_size(in, "an element's tag");
        TRY(read_element(file, kind, tag, in->line,
                         entity ? file->entity_group + entity->first : NULL,
                         entity ? entity->count : 0));
    }
    return in->result;
}

status gmsh_read_elements(gmsh_content *file)
{
    int blocks = 0, total = gmsh_read_total(file, "elements", MAX_GMSH_ELEMENTS, &blocks);
    if (file->version == 2)
        return read_list(file, total);
    for (int b = 0; b < blocks; b++)
        TRY(read_block(file));
    return file->in.result;
}
