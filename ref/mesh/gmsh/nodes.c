/* $Nodes and $ParametricNodes, and finding a node by its tag. */
#include "mesh/gmsh/content.h"

#include <stdlib.h>
#include <string.h>

int gmsh_read_total(gmsh_content *file, const char *things, int limit, int *blocks)
{
    scanner *in = &file->in;
    if (file->version == 2) {
        in->binary = false;
        int total = scan_count(in, things, limit);
        scan_skip_line(in);
        in->binary = in->binary_file;
        return total;
    }
    *blocks = scan_count(in, "blocks", limit);
    int total = scan_count(in, things, limit);
    scan_size(in, "the least tag");
    scan_size(in, "the greatest tag");
    return total;
}

static status read_tag(gmsh_content *file)
{
    scanner *in = &file->in;
    if (file->node_count == MAX_GMSH_NODES)
        return scan_fail(in, "more nodes than the limit of %d", MAX_GMSH_NODES);
    GROW(&file->memory, file->node, file->node_count + 1, in->why);
    file->node[file->node_count++].tag = scan_size(in, "a node's tag");
    return in->result;
}

static int significant_digits(const char *number)
{
    int digits = 0;
    for (number += strspn(number, "+-0."); *number && strchr("0123456789.", *number); number++)
        digits += *number != '.';
    return digits;
}

static void read_point(gmsh_content *file, gmsh_node *node)
{
    scanner *in = &file->in;
    for (int i = 0; i < 3; i++) {
        node->point.at[i] = scan_real(in, "a coordinate");
        if (!in->binary && significant_digits(in->word) > file->digits)
            file->digits = significant_digits(in->word);
        if (!isfinite(node->point.at[i]))
            scan_fail(in, "node %lld has a coordinate that is not a finite number", node->tag);
    }
}

static void skip_parameters(scanner *in, int count)
{
    for (int i = 0; i < count && i < 3; i++)
        scan_real(in, "a parametric coordinate");
}

/* Format 2.2: each node is its tag and its point. */
static status read_list(gmsh_content *file, int count, bool parametric)
{
    scanner *in = &file->in;
    for (int i = 0; i < count; i++) {
        TRY(read_tag(file));
        long long line = in->line;
        gmsh_node *node = file->node + file->node_count - 1;
        read_point(file, node);
        if (parametric) {
            int dimension = scan_int(in, "an entity's dimension");
            scan_int(in, "an entity's tag");
            skip_parameters(in, dimension == 3 ? 0 : dimension);
        }
        if (!in->binary && !scan_at_line_end(in)) {
            in->line = line;
            return scan_fail(in, "node %lld does not have three coordinates", node->tag);
        }
    }
    return in->result;
}

/* Format 4.1: all of a block's tags, then all its points. */
static status read_block(gmsh_content *file)
{
    scanner *in = &file->in;
    int dimension = scan_int(in, "an entity's dimension");
    scan_int(in, "an entity's tag");
    bool parametric = scan_int(in, "whether nodes are parametric");
    int count = scan_count(in, "nodes", MAX_GMSH_NODES), first = file->node_count;
    for (int i = 0; i < count; i++)
        TRY(read_tag(file));
    for (int i = 0; i < count && in->result == MHDREF_OK; i++) {
        read_point(file, file->node + first + i);
        skip_parameters(in, parametric ? dimension : 0);
    }
    return in->result;
}

static int compare_tags(const void *left, const void *right)
{
    const tagged_node *a = left, *b = right;
    return (a->tag > b->tag) - (a->tag < b->tag);
}

/* A node may be given again, as when a mesh is saved with each of several views. The first counts.
 */
static status index_tags(gmsh_content *file)
{
    GROW(&file->memory, file->by_tag, file->node_count, file->in.why);
    tagged_node *entry = file->by_tag, *kept = entry;
    for (int i = 0; i < file->node_count; i++)
        entry[i] = (tagged_node){file->node[i].tag, i};
    qsort(entry, file->node_count, sizeof *entry, compare_tags);
    for (int i = 1; i < file->node_count; i++)
        if (entry[i].tag != kept->tag)
            *++kept = entry[i];
        else if (vec3_norm(vec3_sub(file->node[entry[i].index].point,
                                    file->node[kept->index].point)) != 0)
            return scan_fail(&file->in, "two nodes above have the tag %lld", kept->tag);
        else if (entry[i].index < kept->index)
            *kept = entry[i];
    file->tag_count = file->node_count ? (int)(kept - entry) + 1 : 0;
    return MHDREF_OK;
}

status gmsh_read_nodes(gmsh_content *file)
{
    bool parametric = !strcmp(file->in.word, "$ParametricNodes");
    int blocks = 0, total = gmsh_read_total(file, "nodes", MAX_GMSH_NODES, &blocks);
    if (file->version == 2)
        TRY(read_list(file, total, parametric));
    for (int b = 0; b < blocks; b++)
        TRY(read_block(file));
    TRY(file->in.result);
    return index_tags(file);
}

int gmsh_find_node(const gmsh_content *file, long long tag)
{
    const tagged_node *entry = file->by_tag;
    /* Most files number their nodes 1, 2, 3, … */
    if (tag >= 1 && tag <= file->tag_count && entry[tag - 1].tag == tag)
        return entry[tag - 1].index;
    if (entry)
        entry = bsearch(&(tagged_node){.tag = tag}, entry, file->tag_count, sizeof *entry,
                        compare_tags);
    return entry ? entry->index : -1;
}
