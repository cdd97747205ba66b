#include "output/sections.h"

#include "base/number.h"
#include "output/csv.h"
#include "run/sampler.h"

#include <stdlib.h>

enum {
    SLICE_POINTS = 96,   /* along the longer side */
    SURFACE_PIECES = 64, /* along each side */
    EDGE_PIECES = 4,
    PROFILE_PIECES = 200,
    LINE_PIECES = 2000,
    DIGITS = 6
};

const char *const CUT_KEYS[] = {"surface", "edges", "slice"};

section_name section_name_of(const section *cut)
{
    section_name name;
    snprintf(name.text, sizeof name.text, "%s-%c%.9g-t%.9g", CUT_KEYS[cut->kind], 'x' + cut->axis,
             cut->position, cut->time);
    for (char *c = name.text; *c; c++)
        if (*c == '+')
            *c = '_';
    return name;
}

typedef struct {
    const section *cut;
    const vec3 *ends; /* of a line */
    pool *memory;
    sampler *points;
    bool by_start;  /* the points are material ones */
    vec3 low, high; /* the box around the nodes */
} section_job;

/* Outside the mesh, the values are NaN. */
static point_values sample(const section_job *job, vec3 point)
{
    point_values at;
    failure ignored;
    sampler_read(job->points, (given_point){point, .is_start = job->by_start}, &at, &ignored);
    return at;
}

/* Some columns, and then those of the first `count` values. */
static void write_header(FILE *stream, const char *first, int count)
{
    fputs(first, stream);
    for (int v = 0; v < count; v++)
        fprintf(stream, ",%s", value_column(v));
    fputc('\n', stream);
}

static void write_row(FILE *stream, int row, int column, const point_values *at, int count)
{
    fprintf(stream, "%d,%d", row, column);
    for (int v = 0; v < count; v++)
        fprintf(stream, ",%.*g", DIGITS, at->value[v]);
    fputc('\n', stream);
}

/* A slice has its points at the centres of square pixels, and a surface at the corners of a grid.
 */
static status write_plane(FILE *stream, const void *context, failure *why)
{
    (void)why;
    const section_job *job = context;
    bool is_slice = job->cut->kind == CUT_SLICE;
    int across = section_axis(job->cut, 0), up = section_axis(job->cut, 1);
    vec3 size = vec3_sub(job->high, job->low);
    double pixel = fmax(size.at[across], size.at[up]) / SLICE_POINTS, inset = is_slice ? 0.5 : 0;
    int columns = is_slice ? (int)fmax(2, round(size.at[across] / pixel)) : SURFACE_PIECES;
    int rows = is_slice ? (int)fmax(2, round(size.at[up] / pixel)) : SURFACE_PIECES;
    int count = is_slice ? VALUE_COUNT : 3;
    write_header(stream, "row,column", count);
    for (int row = 0; row + inset <= rows; row++)
        for (int column = 0; column + inset <= columns; column++) {
            vec3 x = job->low;
            x.at[job->cut->axis] = job->cut->position;
            x.at[across] += (column + inset) / columns * size.at[across];
            x.at[up] += (row + inset) / rows * size.at[up];
            point_values at = sample(job, x);
            if (is_slice) /* a pixel outside the mesh keeps its place */
                at.position = x;
            write_row(stream, row, column, &at, count);
        }
    return MHDREF_OK;
}

typedef struct {
    int vertex[2]; /* rising */
    int cell, corner[2];
} edge;

static int compare_edges(const void *left, const void *right)
{
    const edge *a = left, *b = right;
    return a->vertex[0] != b->vertex[0] ? a->vertex[0] - b->vertex[0] : a->vertex[1] - b->vertex[1];
}

/* Appends those of a cell's edges that began with both ends in the plane. */
static status find_edges(const section_job *job, int cell, edge *edges, int *count, failure *why)
{
    const simulation *run = job->points->run;
    const int *vertex = run->problem->grid.cell_vertex[cell];
    bool in_plane[4];
    for (int corner = 0; corner < 4; corner++) {
        point_values at;
        TRY(simulation_probe(run, cell, lattice_point(1, corner), &at, why));
        in_plane[corner] =
            fabs(at.start.at[job->cut->axis] - job->cut->position) <= 1e-9 * job->points->extent;
    }
    for (int a = 0; a < 4; a++)
        for (int b = 0; b < 4; b++)
            if (in_plane[a] && in_plane[b] && vertex[a] < vertex[b])
                edges[(*count)++] = (edge){{vertex[a], vertex[b]}, cell, {a, b}};
    return MHDREF_OK;
}

/* A row of the grid for each edge. */
static status write_edges(FILE *stream, const void *context, failure *why)
{
    const section_job *job = context;
    const simulation *run = job->points->run;
    edge *edges;
    int count = 0;
    ALLOCATE(job->memory, edges, 6 * run->problem->grid.cell_count, why);
    for (int cell = 0; cell < run->problem->grid.cell_count; cell++)
        TRY(find_edges(job, cell, edges, &count, why));
    qsort(edges, (size_t)count, sizeof *edges, compare_edges);
    write_header(stream, "row,column", 3);
    for (int i = 0, row = 0; i < count; i++) {
        if (i > 0 && compare_edges(&edges[i - 1], &edges[i]) == 0)
            continue;
        vec3 from = lattice_point(1, edges[i].corner[0]);
        vec3 along = vec3_sub(lattice_point(1, edges[i].corner[1]), from);
        for (int piece = 0; piece <= EDGE_PIECES; piece++) {
            point_values at;
            TRY(simulation_probe(run, edges[i].cell,
                                 vec3_add_scaled(from, 1.0 * piece / EDGE_PIECES, along), &at,
                                 why));
            write_row(stream, row, piece, &at, 3);
        }
        row++;
    }
    return MHDREF_OK;
}

/* The points crowd towards the walls, where the layers are. */
static status write_profiles(FILE *stream, const void *context, failure *why)
{
    (void)why;
    const section_job *job = context;
    csv_writer csv = {.stream = stream};
    fputs("row,column,x,y,uz\n", stream);
    for (int axis = 0; axis < 2; axis++)
        for (int i = 0; i <= PROFILE_PIECES; i++) {
            vec3 x = {{0, 0, (job->low.at[2] + job->high.at[2]) / 2}};
            x.at[axis] = 1 - pow(1e-6, 1.0 * i / PROFILE_PIECES);
            csv_numbers(&csv, (double[]){axis, i, x.at[0], x.at[1], sample(job, x).u.at[2]}, 5);
            csv_end_row(&csv);
        }
    return MHDREF_OK;
}

static status write_line(FILE *stream, const void *context, failure *why)
{
    (void)why;
    const section_job *job = context;
    vec3 along = vec3_sub(job->ends[1], job->ends[0]);
    csv_writer csv = {.stream = stream};
    write_header(stream, "distance", VALUE_COUNT);
    for (int i = 0; i <= LINE_PIECES; i++) {
        double share = 1.0 * i / LINE_PIECES;
        point_values at = sample(job, vec3_add_scaled(job->ends[0], share, along));
        if (isnan(at.position.at[0]))
            continue;
        csv_number(&csv, share * vec3_norm(along));
        csv_numbers(&csv, at.value, VALUE_COUNT);
        csv_end_row(&csv);
    }
    return MHDREF_OK;
}

static status write_table(section_job job, const simulation *run, results_folder *folder,
                          const char *name, file_content content, failure *why)
{
    SCRATCH pool memory = {0};
    sampler points;
    TRY(sampler_create(&points, &memory, run, why));
    job.memory = &memory;
    job.points = &points;
    const vec3 *nodes = job.by_start ? run->discrete.start : run->now->position;
    box_around(nodes, run->discrete.space.node_count, &job.low, &job.high);
    return folder_write(folder, name, content, &job, why);
}

status section_write(const section *cut, const simulation *run, results_folder *folder,
                     failure *why)
{
    char name[sizeof(section_name) + 4];
    snprintf(name, sizeof name, "%s.csv", section_name_of(cut).text);
    return write_table((section_job){.cut = cut, .by_start = cut->kind != CUT_SLICE}, run, folder,
                       name, cut->kind == CUT_EDGES ? write_edges : write_plane, why);
}

status line_write(const char *name, const vec3 ends[2], const simulation *run,
                  results_folder *folder, failure *why)
{
    char file[PATH_SIZE];
    snprintf(file, sizeof file, "line-%s.csv", name);
    return write_table((section_job){.ends = ends}, run, folder, file, write_line, why);
}

status duct_profiles_write(const simulation *run, results_folder *folder, failure *why)
{
    return write_table((section_job){0}, run, folder, "profiles.csv", write_profiles, why);
}
