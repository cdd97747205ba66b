#include "oracle/diagnose/change.h"

#include "base/disjoint_sets.h"
#include "base/number.h"
#include "problem/case_reader.h"

#include <string.h>

/* The materials are read this far from a face, as a share of the cell. A smooth one then changes
 * across the face by far less than JUMP. */
#define BESIDE 1e-6
#define JUMP 1e-3

static status materials_jump(const mhd_problem *problem, const mesh_face *face, bool *jumps,
                             failure *why)
{
    double value[2][PROPERTY_COUNT];
    for (int i = 0; i < 2; i++) {
        vec3 middle = reference_face_point(face->side[i], 1.0 / 3, 1.0 / 3);
        vec3 point = lagrange_interpolate(
            problem->grid.degree, mesh_cell_nodes(&problem->grid, face->cell[i]),
            vec3_add_scaled(middle, BESIDE, vec3_sub(lattice_point(0, 0), middle)), NULL);
        TRY(materials_at(problem, face->cell[i], 1, &point, value[i], why));
    }
    *jumps = false;
    for (int p = 0; p < PROPERTY_COUNT; p++)
        *jumps |= fabs(value[0][p] - value[1][p]) > JUMP * fabs(value[0][p]);
    return MHDREF_OK;
}

static bool is_same(const mesh_group *a, const mesh_group *b)
{
    return a->count && a->count == b->count &&
           !memcmp(a->member, b->member, (size_t)a->count * sizeof(int));
}

/* The cells that have this label, unless a region or a layer has just these. */
static status gather(mesh_group *place, int index, pool *memory, const mesh *grid, const int *label,
                     int wanted, failure *why)
{
    mesh_group found = {.number = UNNAMED_PLACE};
    ALLOCATE(memory, found.member, grid->cell_count, why);
    for (int cell = 0; cell < grid->cell_count; cell++)
        if (label[cell] == wanted)
            found.member[found.count++] = cell;
    bool known = false;
    for (int r = -MOST_LAYERS; r < grid->region_count; r++)
        known |= is_same(&found, r < 0 ? &place[MOST_LAYERS + r] : &grid->region[r]);
    found.count = known ? 0 : found.count;
    place[index] = found;
    return MHDREF_OK;
}

static status find_layers(mesh_group *place, pool *memory, const mhd_problem *problem, int *label,
                          failure *why)
{
    const mesh *grid = &problem->grid;
    int parts = 0;
    for (int cell = 0; cell < grid->cell_count; cell++)
        label[cell] = cell;
    for (const mesh_face *face = grid->face; face < grid->face + grid->face_count; face++) {
        bool jumps = true;
        if (face->cell[1] >= 0)
            TRY(materials_jump(problem, face, &jumps, why));
        if (!jumps) {
            int root = root_of(label, face->cell[0]);
            label[root_of(label, face->cell[1])] = root;
        }
    }
    for (int cell = 0; cell < grid->cell_count; cell++) {
        label[cell] = root_of(label, cell);
        parts += label[cell] == cell;
    }
    for (int cell = 0, layer = 0; cell < grid->cell_count && parts <= MOST_LAYERS; cell++)
        if (label[cell] == cell) {
            TRY(gather(place, layer, memory, grid, label, cell, why));
            place[layer].name = pool_format(memory, "the material that starts at %s",
                                            point_text(cell_centre(grid, cell)).text);
            REQUIRE_MEMORY(place[layer++].name, why);
        }
    return MHDREF_OK;
}

status find_unnamed_places(mesh_group place[UNNAMED_PLACES], pool *memory,
                           const mhd_problem *problem, failure *why)
{
    const mesh *grid = &problem->grid;
    int *label;
    ALLOCATE(memory, label, grid->cell_count, why);
    TRY(find_layers(place, memory, problem, label, why));
    vec3 low, high;
    mesh_bounds(grid, &low, &high);
    for (int half = MOST_LAYERS; half < UNNAMED_PLACES; half++) {
        int axis = (half - MOST_LAYERS) / 2, above = (half - MOST_LAYERS) % 2;
        double middle = (low.at[axis] + high.at[axis]) / 2;
        for (int cell = 0; cell < grid->cell_count; cell++)
            label[cell] = cell_centre(grid, cell).at[axis] > middle;
        TRY(gather(place, half, memory, grid, label, above, why));
        place[half].name =
            pool_format(memory, "the cells with %c0 %c %.4g", "xyz"[axis], "<>"[above], middle);
        REQUIRE_MEMORY(place[half].name, why);
    }
    return MHDREF_OK;
}
