/* [mesh] */
#include "base/hash.h"
#include "base/number.h"
#include "mesh/gmsh/gmsh.h"
#include "problem/case_reader.h"
#include "problem/layers/layers.h"

#include <string.h>
#include <unistd.h>

/* Less than any run needs for these cells, of which `across` span the domain's shortest side. The
 * factors of a nested dissection take a share of a cell's matrix for each of those. */
static double least_bytes(int order, double cells, double across)
{
    int local = 3 * lattice_size(order + 1) + 4 * lattice_size(order) + lattice_size(order - 1);
    return cells * local * local * (2.5 + 0.6 * across);
}

static status check_size(const mhd_problem *problem, case_entry *entry, double cells, double across,
                         int refine, failure *why)
{
    cells *= pow(8, refine);
    double bytes = least_bytes(problem->order, cells, across * pow(2, refine));
    if (cells > MAX_MESH_CELLS)
        return REFUSE_ENTRY(entry, why,
                            "the mesh would have %.12g cells, past the limit of %d, and need more "
                            "than %s of memory",
                            cells, MAX_MESH_CELLS, bytes_text(bytes).text);
    if (problem->memory_limit > 0 && bytes > problem->memory_limit)
        return REFUSE_ENTRY(
            entry, why, "%.12g cells of order %d need more than %s of memory, and the limit is %s",
            cells, problem->order, bytes_text(bytes).text, bytes_text(problem->memory_limit).text);
    return MHDREF_OK;
}

const char *const PLANE_KEYS[3] = {"planes_x", "planes_y", "planes_z"};

static bool is_automatic(const mhd_problem *problem)
{
    case_entry *cells = problem_entry(problem, "mesh", "cells");
    return (problem->without_counts && !problem_entry(problem, "mesh", "warp")) ||
           (cells && case_same_word(case_plain_value(cells), "auto"));
}

bool has_automatic_planes(const mhd_problem *problem, int axis)
{
    return !problem->mesh_path && is_automatic(problem) &&
           !problem_entry(problem, "mesh", PLANE_KEYS[axis]);
}

static status read_bounds(case_entry *box, double bound[6], failure *why)
{
    TRY(case_numbers(box, 6, bound, why));
    for (int axis = 0; axis < 3; axis++)
        if (!(bound[axis] < bound[axis + 3] && isfinite(bound[axis + 3] - bound[axis])))
            return REFUSE_ENTRY(box, why, "the box needs finite bounds with %cmin < %cmax",
                                'x' + axis, 'x' + axis);
    return MHDREF_OK;
}

/* The list may leave out the box's own two planes, or miss them by rounding. */
static status read_planes(mhd_problem *problem, int axis, double low, double high, failure *why)
{
    case_entry *entry = problem_entry(problem, "mesh", PLANE_KEYS[axis]);
    double *given = NULL, *at, same = SAME_PLANE * fmax(fabs(low), fabs(high));
    int count = 0, bricks = 0;
    TRY(case_list(entry, &given, &count, why));
    ALLOCATE(&problem->memory, at, count + 2, why);
    for (int i = 0; i < count; i++) {
        if (i > 0 && given[i] <= given[i - 1] + same)
            return REFUSE_ENTRY(entry, why,
                                "the planes are out of order: they must rise, but %.15g follows "
                                "%.15g",
                                given[i], given[i - 1]);
        if (given[i] < low - same || given[i] > high + same)
            return REFUSE_ENTRY(entry, why, "%.15g is outside the box, which reaches from %g to %g",
                                given[i], low, high);
        if (given[i] > low + same && given[i] < high - same)
            problem->mesh_hash = hash_number(problem->mesh_hash, at[++bricks] = given[i]);
    }
    at[0] = low;
    at[++bricks] = high;
    problem->planes.at[axis] = at;
    problem->planes.bricks[axis] = bricks;
    return MHDREF_OK;
}

static status read_box(mhd_problem *problem, case_entry *box, int refine, failure *why)
{
    case_entry *cells = problem_entry(problem, "mesh", "cells");
    box_planes *planes = &problem->planes;
    double bound[6];
    int *n = planes->bricks;
    TRY(read_bounds(box, bound, why));
    if (!is_automatic(problem) && cells && strstr(cells->value, "auto"))
        return REFUSE_ENTRY(
            cells, why,
            "auto stands alone, for all axes; planes_x and its likes overrule it along one");
    TRY(case_integers(is_automatic(problem) ? NULL : cells, 3, 1, MAX_MESH_CELLS, n, why));
    for (int axis = 0; axis < 3; axis++)
        if (problem_entry(problem, "mesh", PLANE_KEYS[axis]))
            TRY(read_planes(problem, axis, bound[axis], bound[axis + 3], why));
        else if (is_automatic(problem))
            TRY(formula_planes(problem, bound, axis, why));
    if (!n[0] || !n[1] || !n[2])
        return REFUSE_ENTRY(box, why,
                            "a box needs the key cells too, as in cells = auto or cells = 4 4 4");
    TRY(check_size(problem, cells ? cells : box, 6.0 * n[0] * n[1] * n[2],
                   fmin(n[0], fmin(n[1], n[2])), refine, why));
    for (int axis = 0; axis < 3; axis++) {
        double low = bound[axis], high = bound[axis + 3];
        if (planes->at[axis])
            continue;
        ALLOCATE(&problem->memory, planes->at[axis], n[axis] + 1, why);
        for (int i = 0; i <= n[axis]; i++)
            planes->at[axis][i] = i == n[axis] ? high : low + (high - low) * i / n[axis];
    }
    for (int i = 0; i < 6; i++)
        problem->mesh_hash =
            hash_word(hash_number(problem->mesh_hash, bound[i]), (uint64_t)n[i % 3]);
    return case_blame(box, NULL, mesh_box(&problem->grid, planes, why), why);
}

/* If bricks of six cells filled the box around the mesh. It may be far thinner than that box. */
static double bricks_across(const mesh *grid)
{
    vec3 low, high;
    mesh_bounds(grid, &low, &high);
    vec3 size = vec3_sub(high, low);
    const double *width = size.at;
    return fmin(width[0], fmin(width[1], width[2])) /
           cbrt(6 * width[0] * width[1] * width[2] / grid->cell_count);
}

/* A path is relative to the case file. Failing that, a setting's is tried as the shell would read
 * it, and a Windows path with its slashes turned. */
static status read_file(mhd_problem *problem, case_entry *file, int refine, failure *why)
{
    const char *name = case_plain_value(file), *slash = strrchr(problem->path, '/');
    int folder = slash && *name != '/' ? (int)(slash + 1 - problem->path) : 0;
    char *path = pool_format(&problem->memory, "%.*s%s", folder, problem->path, name);
    REQUIRE_MEMORY(path, why);
    if (access(path, F_OK) && file->setting && !access(name, F_OK))
        path += folder;
    for (char *at = access(path, F_OK) ? path + folder : ""; *at; at++)
        *at = (char)(*at == '\\' ? '/' : *at);
    TRY(case_blame(file, NULL, mesh_read_gmsh(&problem->grid, path, why), why));
    problem->mesh_path = path;
    if (problem->grid.periodic && !problem->is_of_format_2)
        return REFUSE_ENTRY(
            file, why,
            "%s has $Periodic, and there are no periodic walls. Save the mesh without "
            "its Periodic lines; a developed flow can have `open` ends",
            path);
    for (size_t i = 0;
         i < 3 * (size_t)problem->grid.cell_count * (size_t)lattice_size(problem->grid.degree); i++)
        problem->mesh_hash = hash_number(problem->mesh_hash, problem->grid.node[i / 3].at[i % 3]);
    return check_size(problem, refine ? problem_entry(problem, "mesh", "refine") : file,
                      problem->grid.cell_count, bricks_across(&problem->grid) / 2, refine, why);
}

static status warp_nodes(mhd_problem *problem, failure *why)
{
    case_entry *entry = problem_entry(problem, "mesh", "warp");
    const field *warp;
    if (!entry)
        return MHDREF_OK;
    TRY(case_field(entry, 3, &warp, why));
    problem->mesh_hash = hash_field(problem, problem->mesh_hash, warp);
    int count = lattice_size(problem->grid.degree);
    for (int cell = 0; cell < problem->grid.cell_count; cell++) {
        vec3 *node = problem->grid.node + (size_t)cell * (size_t)count, moved[MAX_LATTICE_SIZE];
        TRY(field_evaluate(warp, count, node, node, 0, (double *)moved, why));
        memcpy(node, moved, (size_t)count * sizeof *node);
    }
    return MHDREF_OK;
}

status read_mesh(mhd_problem *problem, failure *why)
{
    case_entry *box = problem_entry(problem, "mesh", "box"),
               *file = problem_entry(problem, "mesh", "file");
    case_entry *cells = problem_entry(problem, "mesh", "cells");
    for (int axis = 0; axis < 3; axis++) { /* the last key that cuts a box */
        case_entry *planes = problem_entry(problem, "mesh", PLANE_KEYS[axis]);
        cells = planes && (!cells || cells < planes) ? planes : cells;
    }
    /* A setting may exchange one kind of mesh for the other. */
    if (file && file->setting && (!box || box < file) && (!cells || cells < file))
        box = cells = NULL;
    if (file && box && box->setting && file < box)
        file = NULL;
    if (file && (box || cells))
        return REFUSE_ENTRY(
            box ? box : cells, why,
            "a mesh is either a box with cells, or a file; a file is made finer with "
            "refine");
    if (!file && !box)
        return REFUSE(why, "%s: [mesh] needs box and cells, or file", problem->path);

    int refine = 0;
    TRY(case_integers(problem_entry(problem, "mesh", "refine"), 1, 0, MAX_REFINEMENTS, &refine,
                      why));
    TRY(file ? read_file(problem, file, refine, why) : read_box(problem, box, refine, why));
    for (int level = 0; level < refine; level++) {
        mesh coarse = problem->grid;
        problem->grid = (mesh){0};
        status result = mesh_refine(&problem->grid, &coarse, why);
        mesh_release(&coarse);
        TRY(result);
    }
    TRY(mesh_set_degree(&problem->grid, problem->order + 1, why));
    return warp_nodes(problem, why);
}
