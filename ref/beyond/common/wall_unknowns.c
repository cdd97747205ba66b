#include "beyond/common/common.h"

#include "base/text.h"

status add_wall_unknowns(discretisation *discrete, int kind, int terminal_count,
                         int (*terminal_at)(const mhd_problem *problem, site where), failure *why)
{
    const mhd_problem *problem = discrete->problem;
    spaces *space = &discrete->space;
    int **on_side, *of_node, count = terminal_count; /* of_node is 1 + its coefficient, or 0 */
    ALLOCATE(&discrete->memory, on_side, 4 * space->cell_count, why);
    SCRATCH pool memory = {0};
    ALLOCATE(&memory, of_node, space->node_count, why);
    for (int thin = 0; thin <= 1; thin++)
        FOR_WALL_FACES (where, wall, problem) {
            int owner = terminal_at(problem, where);
            if (owner == NO_UNKNOWN || (owner == EACH_NODE) != thin)
                continue;
            int *number, node[MAX_FACE_NODES];
            ALLOCATE(&discrete->memory, number, lattice_size(space->order + 1), why);
            on_side[4 * where.cell + where.side] = number;
            for (int i = 0; i < lattice_size(space->order + 1); i++)
                number[i] = -1;
            for (int i = spaces_side_nodes(space, where.cell, where.side, node) - 1; i >= 0; i--) {
                if (!thin || !of_node[node[i]])
                    of_node[node[i]] = thin ? ++count : 1 + owner;
                number[space->side_node[where.side][i]] = of_node[node[i]] - 1;
            }
        }
    spaces_add_on_walls(space, kind, count, on_side);
    return MHDREF_OK;
}

status join_terminal(mhd_problem *problem, const entry_set *given, const wall_condition *wall,
                     const char *key, const char *kind, terminal **list, int *count, int *index,
                     failure *why)
{

    case_entry *total = entry_in(given, key);
    case_entry *owner = is_in_named_section(total) ? total : entry_in(given, kind);
    for (*index = 0; *index < *count && (*list)[*index].owner != owner;)
        ++*index;
    *count += *index == *count;
    GROW(&problem->memory, *list, *count, why);
    terminal *joined = *list + *index;
    joined->owner = owner;
    joined->wall = wall;
    joined->name = joined->name ? pool_format(&problem->memory, "%s, %s",
                                              text_show(joined->name).text, given->name)
                                : given->name;
    joined->origin = case_origin(total ? total : owner);
    REQUIRE_MEMORY(joined->name && joined->origin, why);
    if (problem->exact) {
        if (total && case_same_word(case_plain_value(total), "exact"))
            use_entry(given, key);
        return MHDREF_OK;
    }
    TRY(case_field(total, 1, &joined->outflow, why));
    if (field_varies_in_space(joined->outflow))
        return REFUSE_ENTRY(
            total, why, "it is a total over the wall, so it may depend on t but not on x, y or z");
    return MHDREF_OK;
}

void describe_terminals(FILE *stream, const char *kind, const terminal *list, int count,
                        const char *outflow)
{
    for (const terminal *one = list; one < list + count; one++) {
        fprintf(stream, "%-10s", kind);
        printable_write(stream, one->name);
        double value;
        if (one->outflow && terminal_outflow(one, 0, &value, &(failure){""}) == MHDREF_OK)
            fprintf(stream, ": a total %s of %g leaves at t = 0\n", outflow, value);
        else
            fprintf(stream, ": the total %s is %s\n", outflow,
                    one->outflow ? "given" : "that of [exact]");
    }
}

status terminal_outflow(const terminal *given, double time, double *outflow, failure *why)
{
    const vec3 anywhere = {{0}};
    *outflow = 0;
    return given->outflow
               ? field_evaluate(given->outflow, 1, &anywhere, &anywhere, time, outflow, why)
               : MHDREF_OK;
}

status terminal_density(const terminal *given, const mesh_element *on, double *density,
                        failure *why)
{
    TRY(terminal_outflow(given, on->point->time, density, why));
    *density = on->where.face == given->wall->face ? *density / element_measure(on) : 0;
    return MHDREF_OK;
}
