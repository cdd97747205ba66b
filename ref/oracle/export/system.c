/* The matrices, and all that gives their rows and columns a meaning. Numbers count from 1, as in
 * Matrix Market. */
#include "oracle/export/export.h"

#include "fem/spaces.h"
#include "output/csv.h"
#include "output/matrix_market.h"
#include "run/blocks.h"
#include "run/fields.h"
#include "scheme/step.h"

static const char *kind_name(int kind)
{
    if (kind >= SPACE_COUNT)
        return kind == WALL_P ? "wall_p" : "wall_phi";
    return FIELDS[quantity_of_space(kind)].name;
}

typedef struct {
    pool *memory;
    const discretisation *discrete;
    results_folder *folder;
    time_level first; /* the mesh of step 1 */
    vec3 *start, *position;
    int *local; /* of each coefficient, in one of its cells */
} system_export;

static status write_functions(FILE *stream, const void *context, failure *why)
{
    (void)why;
    const spaces *space = context;
    csv_writer csv = {.stream = stream};
    fputs("local,field,degree,xi,eta,zeta,dx,dy,dz,vx,vy,vz\n", stream);
    for (int i = 0; i < space->local_size; i++) {
        local_function one = local_function_at(space, i);
        vec3 node = lattice_point(one.degree, one.node);
        csv_integer(&csv, i + 1);
        csv_text(&csv, kind_name(one.space));
        csv_integer(&csv, one.degree);
        csv_numbers(&csv, node.at, 3);
        csv_numbers(&csv, one.direction.at, 3);
        csv_numbers(&csv, one.vector.at, 3);
        csv_end_row(&csv);
    }
    return MHDREF_OK;
}

static status write_cells(FILE *stream, const void *context, failure *why)
{
    (void)why;
    const spaces *space = context;
    fputs("cell,local,unknown,sign\n", stream);
    for (int cell = 0; cell < space->cell_count; cell++)
        for (int i = 0; i < space->local_size; i++)
            fprintf(stream, "%d,%d,%d,%d\n", cell + 1, i + 1, spaces_cell_index(space, cell)[i] + 1,
                    spaces_cell_sign(space, cell)[i]);
    return MHDREF_OK;
}

static const char *meaning_of(const system_export *job, int kind, int coefficient)
{
    if (kind != SPACE_J)
        return kind == SPACE_U ? value_column(VALUE_U + coefficient % 3) : kind_name(kind);
    return local_function_at(&job->discrete->space, job->local[coefficient]).sides ? "j_normal"
                                                                                   : "j_tangential";
}

static status write_unknowns(FILE *stream, const void *context, failure *why)
{
    (void)why;
    const system_export *job = context;
    const int *start = job->discrete->space.start;
    csv_writer csv = {.stream = stream};
    fputs("unknown,field,in_field,meaning,x0,y0,z0,x,y,z\n", stream);
    for (int kind = 0; kind < KIND_COUNT; kind++)
        for (int i = start[kind]; i < start[kind + 1]; i++) {
            csv_integer(&csv, i + 1);
            csv_text(&csv, kind_name(kind));
            csv_integer(&csv, i - start[kind] + 1);
            csv_text(&csv, meaning_of(job, kind, i));
            csv_numbers(&csv, job->start[i].at, 3);
            csv_numbers(&csv, job->position[i].at, 3);
            csv_end_row(&csv);
        }
    return MHDREF_OK;
}

static status write_numbering(system_export *job, failure *why)
{
    const spaces *space = &job->discrete->space;
    ALLOCATE(job->memory, job->start, space->size, why);
    ALLOCATE(job->memory, job->position, space->size, why);
    ALLOCATE(job->memory, job->local, space->size, why);
    for (int i = 0; i < space->size; i++)
        job->start[i] = job->position[i] = (vec3){{NAN, NAN, NAN}}; /* none on a wall */
    coefficient_places(space, job->discrete->start, job->start);
    coefficient_places(space, job->first.position, job->position);
    for (int cell = 0; cell < space->cell_count; cell++)
        for (int i = 0; i < space->local_size; i++)
            job->local[spaces_cell_index(space, cell)[i]] = i;
    TRY(folder_write(job->folder, "functions.csv", write_functions, space, why));
    TRY(folder_write(job->folder, "cells.csv", write_cells, space, why));
    return folder_write(job->folder, "unknowns.csv", write_unknowns, job, why);
}

typedef struct {
    const double *value;
    int count;
} column_vector;

static status write_vector(FILE *stream, const void *context, failure *why)
{
    (void)why;
    const column_vector *vector = context;
    csv_writer csv = {.stream = stream};
    fprintf(stream, "%%%%MatrixMarket matrix array real general\n%d 1\n", vector->count);
    for (int i = 0; i < vector->count; i++) {
        csv_number(&csv, vector->value[i]);
        csv_end_row(&csv);
    }
    return MHDREF_OK;
}

status export_vector(results_folder *folder, const char *name, const double *values, int count,
                     failure *why)
{
    return folder_write(folder, name, write_vector, &(column_vector){values, count}, why);
}

static status write_means(system_export *job, const double *measures, failure *why)
{
    const discretisation *discrete = job->discrete;
    sparse_entry *entry;
    sparse_matrix means;
    size_t count = 0;
    ALLOCATE(job->memory, entry, discrete->space.size, why);
    for (int i = 0; i < discrete->space.size; i++)
        if (discrete->gauge[i] >= 0)
            entry[count++] = (sparse_entry){discrete->gauge[i], i, measures[i]};
    TRY(sparse_compress(&means, job->memory, discrete->gauge_count, discrete->space.size, entry,
                        count, why));
    return folder_write(job->folder, "means.mtx", matrix_market_write, &means, why);
}

/* A and b of step 1, before any wall constrains them, and those constraints. */
static status write_first_step(system_export *job, failure *why)
{
    const discretisation *discrete = job->discrete;
    int size = discrete->space.size;
    form weak;
    const mesh_element *on = &weak.on;
    double *load, *lift, *measures;
    sparse_entry *entry = NULL;
    size_t count = 0;
    TRY(form_create(&weak, job->memory, discrete, why));
    ALLOCATE(job->memory, load, size, why);
    ALLOCATE(job->memory, lift, size, why);
    ALLOCATE(job->memory, measures, size, why);
    for (int s = 0; s < discrete->site_count; s++) {
        TRY(form_visit(&weak, discrete->site[s], &job->first, why));
        form_integrate(&weak);
        element_add_measures(on, measures);
        GROW(job->memory, entry, count + (size_t)(on->size * on->size), why);
        for (int i = 0; i < on->size; i++) {
            if (on->index[i] < 0)
                continue;
            load[on->index[i]] += weak.load[i];
            for (int j = 0; j < on->size; j++)
                if (on->index[j] >= 0 && weak.matrix[j * on->size + i] != 0)
                    entry[count++] =
                        (sparse_entry){on->index[i], on->index[j], weak.matrix[j * on->size + i]};
        }
    }
    sparse_matrix matrix;
    TRY(sparse_compress(&matrix, job->memory, size, size, entry, count, why));
    TRY(discretisation_lift(discrete, &job->first, lift, why));
    TRY(folder_write(job->folder, "A.mtx", matrix_market_write, &matrix, why));
    TRY(export_vector(job->folder, "load.mtx", load, size, why));
    TRY(export_vector(job->folder, "lift.mtx", lift, size, why));
    TRY(folder_write(job->folder, "P.mtx", matrix_market_write, &discrete->unknowns.prolongation,
                     why));
    return write_means(job, measures, why);
}

status export_system(const simulation *run, results_folder *folder, failure *why)
{
    SCRATCH pool memory = {0};
    const spaces *space = &run->discrete.space;
    for (int block = 0; block < BLOCK_COUNT; block++) {
        sparse_matrix matrix;
        char name[32];
        snprintf(name, sizeof name, "%s.mtx", BLOCK_NAMES[block]);
        TRY(simulation_block(run, block, &memory, &matrix, why));
        TRY(folder_write(folder, name, matrix_market_write, &matrix, why));
        pool_release(&memory);
    }
    system_export job = {&memory, &run->discrete, folder, .first.previous = run->now};
    ALLOCATE(&memory, job.first.position, space->node_count, why);
    ALLOCATE(&memory, job.first.solution, space->size, why);
    step_move_mesh(job.discrete, &job.first);
    TRY(write_numbering(&job, why));
    TRY(export_vector(folder, "start.mtx", run->now->solution, space->size, why));
    return write_first_step(&job, why);
}
