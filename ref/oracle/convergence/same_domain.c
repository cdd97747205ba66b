/* Whether two meshes of a study pose one problem. */
#include "oracle/convergence/convergence.h"

#include "fem/quadrature.h"

#include <string.h>

/* A layer of cells more or less is a larger share than this, on any mesh that we can solve. */
#define SAME_SHARE 1e-3

/* Integrals over a region or a wall: of 1, and of a quadratic that tells shapes of one size apart.
 * Curved cells miss a curved shape by less than they differ from straight ones, so `bulge` bounds
 * their error. */
typedef struct {
    double size[2], bulge[2];
} moments;

typedef struct {
    const mesh *grid[2];
    vec3 low, high;
    quadrature on_cells, on_faces;
} level_pair;

/* Over a cell of some degree, or over its side unless that is −1. */
static void add_moments(const level_pair *pair, int degree, const vec3 *node, int side,
                        double sum[2])
{
    const quadrature *rule = side < 0 ? &pair->on_cells : &pair->on_faces;
    for (int q = 0; q < rule->count; q++) {
        mat3 map;
        vec3 at = rule->point[q];
        at = side < 0 ? at : reference_face_point(side, at.at[0], at.at[1]);
        at = vec3_sub(lagrange_interpolate(degree, node, at, &map), pair->low);
        double size =
            rule->weight[q] *
            (side < 0 ? fabs(mat3_det(map))
                      : vec3_norm(mat3_apply(mat3_cofactor(map), reference_face_normal(side))));
        sum[0] += size;
        for (int c = 0; c < 3; c++)
            sum[1] += size * sqrt(c + 1) * pow(at.at[c] / (pair->high.at[c] - pair->low.at[c]), 2);
    }
}

static moments measure(const level_pair *pair, const mesh *grid, bool is_wall, const char *name)
{
    const mesh_group *group = is_wall ? grid->wall : grid->region;
    const mesh_group *end = group + (is_wall ? grid->wall_count : grid->region_count);
    double curved[2] = {0}, straight[2] = {0};
    for (; group < end; group++)
        for (int m = 0; m < group->count && !strcmp(group->name, name); m++) {
            int member = group->member[m], side = is_wall ? grid->face[member].side[0] : -1;
            const vec3 *node = mesh_cell_nodes(grid, is_wall ? grid->face[member].cell[0] : member);
            vec3 vertex[4];
            for (int v = 0; v < 4; v++)
                vertex[v] = lagrange_interpolate(grid->degree, node, lattice_point(1, v), NULL);
            add_moments(pair, grid->degree, node, side, curved);
            add_moments(pair, 1, vertex, side, straight);
        }
    return (moments){{curved[0], curved[1]},
                     {fabs(curved[0] - straight[0]), fabs(curved[1] - straight[1])}};
}

static status check_group(const level_pair *pair, bool is_wall, const char *name, failure *why)
{
    moments a = measure(pair, pair->grid[0], is_wall, name),
            b = measure(pair, pair->grid[1], is_wall, name);
    for (int i = 0; i < 2; i++)
        if (!(fabs(a.size[i] - b.size[i]) <= SAME_SHARE * b.size[i] + a.bulge[i] + b.bulge[i]))
            return REFUSE(why,
                          "the %s %.200s has another shape on %d cells than on %d (its %s is %.6g "
                          "and %.6g), so the levels solve different problems. Take levels whose "
                          "faces all hold its edge, or refine a Gmsh mesh that has it as a group",
                          is_wall ? "wall" : "region", name, pair->grid[0]->cell_count,
                          pair->grid[1]->cell_count, is_wall ? "area" : "volume", a.size[0],
                          b.size[0]);
    return MHDREF_OK;
}

status check_same_domain(const mesh *coarse, const mesh *fine, failure *why)
{
    SCRATCH pool memory = {0};
    level_pair pair = {.grid = {coarse, fine}};
    mesh_bounds(fine, &pair.low, &pair.high);
    TRY(quadrature_tetrahedron(&memory, 3 * fine->degree, &pair.on_cells, why));
    TRY(quadrature_triangle(&memory, 3 * fine->degree, &pair.on_faces, why));
    /* A lone region is the whole domain. Patches stand last among the walls. */
    for (int r = 0; r < fine->region_count && fine->region_count + coarse->region_count > 2; r++)
        TRY(check_group(&pair, false, fine->region[r].name, why));
    for (int w = fine->wall_count - 1; w >= 0; w--)
        TRY(check_group(&pair, true, fine->wall[w].name, why));
    return MHDREF_OK;
}
