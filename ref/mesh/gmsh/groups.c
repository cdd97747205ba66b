/* $PhysicalNames, $Entities and $PartitionedEntities: the groups' names, and which entities they
 * hold. */
#include "base/text.h"
#include "mesh/gmsh/content.h"

#include <stdlib.h>
#include <string.h>

status gmsh_read_names(gmsh_content *file)
{
    scanner *in = &file->in;
    in->binary = false;
    int count = scan_count(in, "physical names", MAX_GMSH_GROUPS);
    for (int i = 0; i < count; i++) {
        physical_name entry = {ANY_DIMENSION, scan_int(in, "a group's dimension"), NULL};
        if (scan_peek(in) != '"') { /* version 2.0 gives no dimension */
            entry.dimension = entry.number;
            entry.number = abs(scan_int(in, "a group's number"));
        }
        const char *typed = scan_name(in);
        TRY(in->result);
        if (file->name_count == MAX_GMSH_GROUPS)
            return scan_fail(in, "more physical names than the limit of %d", MAX_GMSH_GROUPS);
        /* Decoded like a case file, so that the same name is the same bytes in both. */
        char *name;
        TRY(text_decode(&file->memory, in->path, typed, strlen(typed), &name, in->why));
        entry.name = name;
        GROW(&file->memory, file->name, file->name_count + 1, in->why);
        file->name[file->name_count++] = entry;
    }
    return in->result;
}

static status read_entity(gmsh_content *file, int dimension, bool partitioned)
{
    scanner *in = &file->in;
    gmsh_entity entity = {dimension, scan_int(in, "an entity's tag"), file->entity_group_count, 0};
    /* The surface between two partitions is given the groups of its parent, a volume. */
    bool wanted = dimension >= 2;
    if (partitioned) {
        wanted = scan_int(in, "a parent's dimension") == dimension && wanted;
        scan_int(in, "a parent's tag");
        int count = scan_count(in, "partitions", MAX_GMSH_ENTITIES);
        for (int i = 0; i < count && in->result == MHDREF_OK; i++) {
            int partition = scan_int(in, "a partition");
            if (dimension == 3)
                gmsh_note_partition(file, partition);
        }
    }
    for (int i = 0; i < (dimension ? 6 : 3); i++)
        scan_real(in, "an entity's bounds");
    entity.count = scan_count(in, "groups for one entity", MAX_GMSH_GROUPS_OF_ENTITY);
    GROW(&file->memory, file->entity_group, entity.first + entity.count, in->why);
    for (int i = 0; i < entity.count; i++)
        file->entity_group[entity.first + i] = abs(scan_int(in, "a group's number"));
    for (int i = dimension ? scan_count(in, "bounding entities", MAX_GMSH_ENTITIES) : 0; i > 0; i--)
        scan_int(in, "a tag");
    if (!wanted)
        return in->result;
    if (file->entity_count == MAX_GMSH_ENTITIES)
        return scan_fail(in, "more entities than the limit of %d", MAX_GMSH_ENTITIES);
    GROW(&file->memory, file->entity, file->entity_count + 1, in->why);
    file->entity[file->entity_count++] = entity;
    file->entity_group_count += entity.count;
    return in->result;
}

static int compare_entities(const void *left, const void *right)
{
    const gmsh_entity *a = left, *b = right;
    if (a->dimension != b->dimension)
        return a->dimension - b->dimension;
    return (a->tag > b->tag) - (a->tag < b->tag);
}

status gmsh_read_entities(gmsh_content *file)
{
    bool partitioned = !strcmp(file->in.word, "$PartitionedEntities");
    if (partitioned) {
        file->partition_count = scan_count(&file->in, "partitions", MAX_GMSH_ENTITIES);
        for (int i = 2 * scan_count(&file->in, "ghost entities", MAX_GMSH_ENTITIES); i > 0; i--)
            scan_int(&file->in, "a tag");
    }
    if (file->cells.count)
        return scan_fail(&file->in, "the entities must stand before $Elements");
    int count[4];
    for (int dimension = 0; dimension < 4; dimension++)
        count[dimension] = scan_count(&file->in, "entities", MAX_GMSH_ENTITIES);
    for (int dimension = 0; dimension < 4; dimension++)
        for (int i = 0; i < count[dimension]; i++)
            TRY(read_entity(file, dimension, partitioned));
    if (file->entity)
        qsort(file->entity, file->entity_count, sizeof *file->entity, compare_entities);
    return file->in.result;
}

const gmsh_entity *gmsh_find_entity(const gmsh_content *file, int dimension, int tag)
{
    gmsh_entity key = {.dimension = dimension, .tag = tag};
    return file->entity
               ? bsearch(&key, file->entity, file->entity_count, sizeof key, compare_entities)
               : NULL;
}
