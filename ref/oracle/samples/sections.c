#include "oracle/samples/sections.h"

#include "base/number.h"
#include "fem/locate.h"
#include "output/csv.h"
#include "run/point_search.h"
#include "run/probe.h"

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
    snprintf(name.text, sizeof name.text, "%s-%c%s-t%s", CUT_KEYS[cut->kind], 'x' + cut->axis,
             number_rounded(cut->position, 9).text, number_rounded(cut->time, 9).text);
    for (char *c = name.text; *c; c++)
        if (*c == '+')
            *c = '_';
    return name;
}

typedef struct {
    const simulation *run;
    const section *cut;
    const vec3 *ends; /* of a line */
    pool *memory;
    locator *finder;
    const vec3 *nodes;
    vec3 low, high; /* the box around the nodes */
} sampler;

static status sampler_create(sampler *points, const vec3 *nodes, failure *why)
{
    const simulation *run = points->run;
    points->nodes = nodes;
    points->low = points->high = nodes[0];
    for (int node = 1; node < run->discrete.space.node_count; node++) {
        for (int axis = 0; axis < 3; axis++) {
            points->low.at[axis] = fmin(points->low.at[axis], nodes[node].at[axis]);
            points->high.at[axis] = fmax(points->high.at[axis], nodes[node].at[axis]);
        }
    }
    return locator_create(&points->finder, points->memory, &run->discrete.space, nodes, why);
}

static double between(const sampler *points, int axis, double fraction)
{
    return points->low.at[axis] + fraction * (points->high.at[axis] - points->low.at[axis]);
}

static vec3 point_in_plane(const sampler *points, double across, double up)
{
    vec3 point = {{0}};
    int first = section_axis(points->cut, 0), second = section_axis(points->cut, 1);
    point.at[points->cut->axis] = points->cut->position;
    point.at[first] = between(points, first, across);
    point.at[second] = between(points, second, up);
    return point;
}

static status sample(const sampler *points, vec3 point, point_values *values, failure *why)
{
    location found;
    if (point_search(&points->run->discrete, points->finder, points->nodes, point, &found))
        return simulation_probe(points->run, found.cell, found.reference, values, why);
    vec3 none = {{NAN, NAN, NAN}};
    *values = (point_values){
        .position = none, .u = none, .j = none, .p = NAN, .phi = NAN, .density = NAN};
    return MHDREF_OK;
}

static void write_row(FILE *stream, int row, int column, const double *values, int count)
{
    fprintf(stream, "%d,%d", row, column);
    for (int i = 0; i < count; i++)
        fprintf(stream, ",%s", number_rounded(values[i], DIGITS).text);
    fputc('\n', stream);
}

/* At the centres of square pixels. */
static status write_slice(FILE *stream, const void *context, failure *why)
{
    const sampler *points = context;
    vec3 size = vec3_sub(points->high, points->low);
    double width = size.at[section_axis(points->cut, 0)];
    double height = size.at[section_axis(points->cut, 1)];
    double pixel = fmax(width, height) / SLICE_POINTS;
    int columns = (int)fmax(2, round(width / pixel)), rows = (int)fmax(2, round(height / pixel));
    fputs("row,column,x,y,z,ux,uy,uz,jx,jy,jz,p,phi,rho\n", stream);
    for (int i = 0; i < rows * columns; i++) {
        int row = i / columns, column = i % columns;
        vec3 x = point_in_plane(points, (column + 0.5) / columns, (row + 0.5) / rows);
        point_values v;
        TRY(sample(points, x, &v, why));
        double values[] = {x.at[0],   x.at[1],   x.at[2],   v.u.at[0], v.u.at[1], v.u.at[2],
                           v.j.at[0], v.j.at[1], v.j.at[2], v.p,       v.phi,     v.density};
        write_row(stream, row, column, values, LENGTH(values));
    }
    return MHDREF_OK;
}

static status write_surface(FILE *stream, const void *context, failure *why)
{
    const sampler *points = context;
    fputs("row,column,x,y,z\n", stream);
    for (int row = 0; row <= SURFACE_PIECES; row++) {
        for (int column = 0; column <= SURFACE_PIECES; column++) {
            vec3 start = point_in_plane(points, (double)column / SURFACE_PIECES,
                                        (double)row / SURFACE_PIECES);
            point_values values;
            TRY(sample(points, start, &values, why));
            write_row(stream, row, column, values.position.at, 3);
        }
    }
    return MHDREF_OK;
}

static vec3 reference_vertex(int corner)
{
    return (vec3){{corner == 1, corner == 2, corner == 3}};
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
static status find_edges(const sampler *points, int cell, edge **edges, int *count, failure *why)
{
    const int *vertex = points->run->problem->grid.cell_vertex[cell];
    bool in_plane[4];
    for (int corner = 0; corner < 4; corner++) {
        point_values values;
        TRY(simulation_probe(points->run, cell, reference_vertex(corner), &values, why));
        in_plane[corner] = fabs(values.start.at[points->cut->axis] - points->cut->position) <=
                           1e-9 * locator_extent(points->finder);
    }
    for (int pair = 0; pair < 16; pair++) {
        int a = pair / 4, b = pair % 4;
        if (in_plane[a] && in_plane[b] && vertex[a] < vertex[b]) {
            GROW(points->memory, *edges, *count + 1, why);
            (*edges)[(*count)++] = (edge){{vertex[a], vertex[b]}, cell, {a, b}};
        }
    }
    return MHDREF_OK;
}

/* A row of the grid for each edge. */
static status write_edges(FILE *stream, const void *context, failure *why)
{
    const sampler *points = context;
    edge *edges = NULL;
    int count = 0;
    for (int cell = 0; cell < points->run->problem->grid.cell_count; cell++)
        TRY(find_edges(points, cell, &edges, &count, why));
    if (edges)
        qsort(edges, (size_t)count, sizeof *edges, compare_edges);
    fputs("row,column,x,y,z\n", stream);
    for (int i = 0, row = 0; edges && i < count; i++) {
        if (i > 0 && compare_edges(&edges[i - 1], &edges[i]) == 0)
            continue;
        vec3 from = reference_vertex(edges[i].corner[0]);
        vec3 along = vec3_sub(reference_vertex(edges[i].corner[1]), from);
        for (int piece = 0; piece <= EDGE_PIECES; piece++) {
            vec3 reference = vec3_add(from, vec3_scale(along, (double)piece / EDGE_PIECES));
            point_values values;
            TRY(simulation_probe(points->run, edges[i].cell, reference, &values, why));
            write_row(stream, row, piece, values.position.at, 3);
        }
        row++;
    }
    return MHDREF_OK;
}

/* The points crowd towards the walls, where the layers are. */
static status write_profiles(FILE *stream, const void *context, failure *why)
{
    const sampler *points = context;
    fputs("row,column,x,y,uz\n", stream);
    for (int axis = 0; axis < 2; axis++) {
        for (int i = 0; i <= PROFILE_PIECES; i++) {
            vec3 point = {{0, 0, between(points, 2, 0.5)}};
            point.at[axis] = 1 - pow(1e-6, (double)i / PROFILE_PIECES);
            point_values values;
            TRY(sample(points, point, &values, why));
            csv_writer csv = {.stream = stream};
            csv_numbers(&csv, (double[]){axis, i, point.at[0], point.at[1], values.u.at[2]}, 5);
            csv_end_row(&csv);
        }
    }
    return MHDREF_OK;
}

static status write_line(FILE *stream, const void *context, failure *why)
{
    const sampler *points = context;
    vec3 along = vec3_sub(points->ends[1], points->ends[0]);
    csv_writer csv = {.stream = stream};
    fputs("distance,x,y,z,ux,uy,uz,jx,jy,jz,p,phi,rho\n", stream);
    for (int i = 0; i <= LINE_PIECES; i++) {
        double share = (double)i / LINE_PIECES;
        vec3 x = vec3_add_scaled(points->ends[0], share, along);
        point_values v;
        TRY(sample(points, x, &v, why));
        if (isnan(v.position.at[0]))
            continue;
        csv_number(&csv, share * vec3_norm(along));
        csv_numbers(&csv, x.at, 3);
        csv_numbers(&csv, v.u.at, 3);
        csv_numbers(&csv, v.j.at, 3);
        csv_numbers(&csv, (double[]){v.p, v.phi, v.density}, 3);
        csv_end_row(&csv);
    }
    return MHDREF_OK;
}

static status write_samples(sampler points, const vec3 *nodes, results_folder *folder,
                            const char *name, file_content content, failure *why)
{
    pool memory = {0};
    points.memory = &memory;
    status outcome = sampler_create(&points, nodes, why);
    if (outcome == MHDREF_OK)
        outcome = folder_write(folder, name, content, &points, why);
    pool_release(&memory);
    return outcome;
}

status section_write(const section *cut, const simulation *run, results_folder *folder,
                     failure *why)
{
    static const file_content CONTENTS[] = {write_surface, write_edges, write_slice};
    char name[sizeof(section_name) + 4];
    snprintf(name, sizeof name, "%s.csv", section_name_of(cut).text);
    return write_samples((sampler){.run = run, .cut = cut},
                         cut->kind == CUT_SLICE ? run->now->position : run->discrete.start, folder,
                         name, CONTENTS[cut->kind], why);
}

status line_write(const char *name, const vec3 ends[2], const simulation *run,
                  results_folder *folder, failure *why)
{
    char file[PATH_SIZE];
    snprintf(file, sizeof file, "line-%s.csv", name);
    return write_samples((sampler){.run = run, .ends = ends}, run->now->position, folder, file,
                         write_line, why);
}

status duct_profiles_write(const simulation *run, results_folder *folder, failure *why)
{
    return write_samples((sampler){.run = run}, run->now->position, folder, "profiles.csv",
                         write_profiles, why);
}
