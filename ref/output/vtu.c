/* Each cell has points to itself, so that J, φ and the materials keep their jumps. */
#include "output/vtu.h"

#include "mesh/mesh.h"
#include "run/probe.h"

#include <fcntl.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { VTK_LAGRANGE_TETRAHEDRON = 71 };

typedef struct {
    const char *name;
    int components;
    size_t offset; /* in point_values */
} point_array;

static const point_array FURTHER_ARRAYS[] = {{"sigma", 1, offsetof(point_values, conductivity)},
                                             {"nu", 1, offsetof(point_values, viscosity)},
                                             {"jacobian", 1, offsetof(point_values, jacobian)},
                                             {"x0", 3, offsetof(point_values, start)}};

enum { ARRAY_COUNT = QUANTITY_COUNT + LENGTH(FURTHER_ARRAYS) };

/* The fields, from the position on, and then the others. */
static point_array array_at(int index)
{
    if (index >= QUANTITY_COUNT)
        return FURTHER_ARRAYS[index - QUANTITY_COUNT];
    const field_row *row = &FIELDS[index];
    return (point_array){row->array, row->components,
                         offsetof(point_values, value) + row->first * sizeof(double)};
}

typedef struct {
    const simulation *run;
    size_t cells, cell_size;
    double *values[ARRAY_COUNT];
    int64_t *index; /* 0, 1, 2, …, and then where each cell ends */
    int32_t *region;
    uint8_t *type;
} field_file;

bool vtu_is_due(const mhd_problem *problem, int step)
{
    int every = problem->output_every;
    if (problem->steady) /* its first guess would lie over the result, at the same time */
        return every && step > 0;
    return every && (step == 0 || step == problem->step_count || (every > 0 && step % every == 0));
}

/* A material whose formula fails on a cell's boundary is written as it comes out: not finite. */
static void sample_cells(field_file *file, const lattice_node *node)
{
    double degree = file->run->problem->output_degree;
    for (size_t i = 0; i < file->cells * file->cell_size; i++) {
        const int *count = node[i % file->cell_size].count;
        vec3 reference = {{count[1] / degree, count[2] / degree, count[3] / degree}};
        point_values at;
        failure ignored;
        simulation_probe(file->run, (int)(i / file->cell_size), reference, &at, &ignored);
        for (int a = 0; a < ARRAY_COUNT; a++)
            memcpy(file->values[a] + i * array_at(a).components, (char *)&at + array_at(a).offset,
                   array_at(a).components * sizeof(double));
        file->index[i] = (int64_t)i;
    }
}

static status gather(field_file *file, pool *memory, failure *why)
{
    const mhd_problem *problem = file->run->problem;
    file->cells = (size_t)problem->grid.cell_count;
    file->cell_size = (size_t)lattice_size(problem->output_degree);
    size_t points = file->cells * file->cell_size;
    lattice_node *node;
    ALLOCATE(memory, node, file->cell_size, why);
    for (int a = 0; a < ARRAY_COUNT; a++)
        ALLOCATE(memory, file->values[a], points * array_at(a).components, why);
    ALLOCATE(memory, file->index, points + file->cells, why);
    ALLOCATE(memory, file->region, file->cells, why);
    ALLOCATE(memory, file->type, file->cells, why);
    tetrahedron_node_order(ORDER_OF_VTK, problem->output_degree, node);
    sample_cells(file, node);
    for (size_t cell = 0; cell < file->cells; cell++)
        file->index[points + cell] = (int64_t)((cell + 1) * file->cell_size);
    memset(file->type, VTK_LAGRANGE_TETRAHEDRON, file->cells);
    for (int r = problem->grid.region_count - 1; r >= 0; r--)
        for (int m = 0; m < problem->grid.region[r].count; m++)
            file->region[problem->grid.region[r].member[m]] = problem->grid.region[r].number;
    return MHDREF_OK;
}

static void write_base64(FILE *stream, const unsigned char *bytes, size_t count)
{
    static const char DIGITS[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    char text[4096];
    size_t used = 0;
    for (size_t i = 0; i < count; i += 3) {
        size_t left = count - i;
        unsigned group = (unsigned)bytes[i] << 16 | (left > 1 ? (unsigned)bytes[i + 1] << 8 : 0) |
                         (left > 2 ? bytes[i + 2] : 0);
        for (size_t d = 0; d < 4; d++)
            text[used++] = (char)(d > left ? '=' : DIGITS[group >> (18 - 6 * d) & 63]);
        if (used == sizeof text || left <= 3) {
            fwrite(text, 1, used, stream);
            used = 0;
        }
    }
}

/* The byte count and the data are one stream of base 64, so the count takes the first byte along.
 */
static void write_array(FILE *stream, const char *type, const char *name, int components,
                        const void *data, uint64_t bytes)
{
    unsigned char head[sizeof bytes + 1];
    memcpy(head, &bytes, sizeof bytes);
    memcpy(head + sizeof bytes, data, 1);
    fprintf(stream,
            "<DataArray type=\"%s\" Name=\"%s\" NumberOfComponents=\"%d\" format=\"binary\">\n",
            type, name, components);
    write_base64(stream, head, sizeof head);
    write_base64(stream, (const unsigned char *)data + 1, bytes - 1);
    fputs("\n</DataArray>\n", stream);
}

static status write_grid(FILE *stream, const void *context, failure *why)
{
    (void)why;
    const field_file *file = context;
    size_t points = file->cells * file->cell_size;
    fprintf(stream,
            "<?xml version=\"1.0\"?>\n<VTKFile type=\"UnstructuredGrid\" version=\"1.0\" "
            "byte_order=\"%s\" header_type=\"UInt64\">\n<UnstructuredGrid>\n"
            "<Piece NumberOfPoints=\"%zu\" NumberOfCells=\"%zu\">\n<Points>\n",
            __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? "BigEndian" : "LittleEndian", points,
            file->cells);
    for (int a = 0; a < ARRAY_COUNT; a++) {
        write_array(stream, "Float64", array_at(a).name, array_at(a).components, file->values[a],
                    points * array_at(a).components * sizeof(double));
        fputs(a ? "" : "</Points>\n<PointData Vectors=\"u\" Scalars=\"p\">\n", stream);
    }
    fputs("</PointData>\n<CellData>\n", stream);
    write_array(stream, "Int32", "region", 1, file->region, file->cells * sizeof(int32_t));
    fputs("</CellData>\n<Cells>\n", stream);
    write_array(stream, "Int64", "connectivity", 1, file->index, points * sizeof(int64_t));
    write_array(stream, "Int64", "offsets", 1, file->index + points, file->cells * sizeof(int64_t));
    write_array(stream, "UInt8", "types", 1, file->type, file->cells);
    fputs("</Cells>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n", stream);
    return MHDREF_OK;
}

typedef struct {
    const results_folder *folder;
    const simulation *run;
} collection;

/* The step of a field file's name, or -1. */
static int step_of(const char *name)
{
    static const char PREFIX[] = "fields_";
    if (strncmp(name, PREFIX, strlen(PREFIX)) != 0)
        return -1;
    char *end;
    long step = strtol(name + strlen(PREFIX), &end, 10);
    return strcmp(end, ".vtu") != 0 || step > MAX_STEPS ? -1 : (int)step;
}

static int rising(const void *first, const void *second)
{
    return *(const int *)first - *(const int *)second;
}

static const char COLLECTION_END[] = "</Collection>\n</VTKFile>\n";

enum { ENTRY_SIZE = 160 };

static int format_entry(char entry[ENTRY_SIZE], const simulation *run, int step, const char *after)
{
    return snprintf(entry, ENTRY_SIZE, "<DataSet timestep=\"%.15g\" file=\"fields_%06d.vtu\"/>\n%s",
                    step * run->problem->dt, step, after);
}

/* One write puts the entry and the closing tags over the old ones, so a killed run leaves a valid
 * list. False if the list must be written anew. */
static bool extend_collection(results_folder *folder, const simulation *run)
{
    char path[PATH_SIZE], entry[ENTRY_SIZE], tail[sizeof COLLECTION_END] = "";
    failure ignored;
    if (!folder->next_field_step || run->now->step < folder->next_field_step ||
        folder_reserve(folder, "fields.pvd", path, &ignored) != MHDREF_OK)
        return false;
    int list = open(path, O_RDWR | O_CLOEXEC);
    if (list < 0)
        return false;
    ssize_t closing = sizeof tail - 1,
            length = format_entry(entry, run, run->now->step, COLLECTION_END);
    off_t at = lseek(list, -closing, SEEK_END);
    bool intact = at > 0 && read(list, tail, closing) == closing && !strcmp(tail, COLLECTION_END);
    bool extended = intact && pwrite(list, entry, length, at) == length;
    if (intact && !extended && !ftruncate(list, at + closing)) /* a full disk: take it back */
        intact = pwrite(list, tail, closing, at) == closing;
    return !close(list) && intact && extended;
}

static status write_collection(FILE *stream, const void *context, failure *why)
{
    const collection *all = context;
    SCRATCH pool scratch = {0};
    int *step, count = 0;
    ALLOCATE(&scratch, step, all->folder->list.count, why);
    for (int i = 0; i < all->folder->list.count; i++) {
        step[count] = step_of(all->folder->list.file[i].name);
        count += step[count] >= 0 && step[count] <= all->run->now->step;
    }
    qsort(step, (size_t)count, sizeof *step, rising);
    fputs("<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"1.0\">\n<Collection>\n",
          stream);
    for (int i = 0; i < count; i++) {
        char entry[ENTRY_SIZE];
        format_entry(entry, all->run, step[i], "");
        fputs(entry, stream);
    }
    fputs(COLLECTION_END, stream);
    return MHDREF_OK;
}

status vtu_write_step(results_folder *folder, const simulation *run, failure *why)
{
    SCRATCH pool memory = {0};
    field_file file = {.run = run};
    char name[32];
    snprintf(name, sizeof name, "fields_%06d.vtu", run->now->step);
    TRY(gather(&file, &memory, why));
    TRY(folder_write(folder, name, write_grid, &file, why));
    if (!extend_collection(folder, run))
        TRY(folder_write(folder, "fields.pvd", write_collection, &(collection){folder, run}, why));
    folder->next_field_step = run->now->step + 1;
    return MHDREF_OK;
}
