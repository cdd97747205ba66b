#include "run/walls/reaction.h"

struct stress_basis {
    double weight;
    double value[MAX_LATTICE_SIZE], pressure[MAX_LATTICE_SIZE];
    vec3 slope[MAX_LATTICE_SIZE];
};

status wall_stress_create(wall_stress *stress, pool *memory, const mesh_element *on, failure *why)
{
    int order = on->discrete->space.order, count = on->bases[1].rule.count;
    *stress = (wall_stress){on->discrete, .point_count = count};
    ALLOCATE(memory, stress->basis, 4 * count, why);
    ALLOCATE(memory, stress->traction, count, why);
    for (int i = 0; i < 4 * count; i++) {
        const quadrature *rule = &on->bases[1 + i / count].rule;
        struct stress_basis *basis = &stress->basis[i];
        basis->weight = rule->weight[i % count];
        lagrange_evaluate(order + 1, rule->point[i % count], basis->value, basis->slope);
        lagrange_evaluate(order, rule->point[i % count], basis->pressure, NULL);
    }
    return MHDREF_OK;
}

void wall_stress_visit(wall_stress *stress, site where, const time_level *now,
                       const double *viscosity)
{
    const discretisation *discrete = stress->discrete;
    const spaces *space = &discrete->space;
    const int *index = spaces_cell_index(space, where.cell);
    int nodes = spaces_local_size(space, SPACE_U) / 3;
    /* Each node's offset from the first, and its u. */
    double nodal[MAX_LATTICE_SIZE][8];
    const double *x = (const double *)now->position;
    for (int i = 0; i < nodes; i++)
        for (int c = 0; c < 4; c++) {
            nodal[i][c] = c < 3 ? x[index[3 * i + c]] - x[index[c]] : 0;
            nodal[i][4 + c] = c < 3 ? now->solution[index[3 * i + c]] : 0;
        }
    vec3 normal = reference_face_normal(where.side);
    stress->area = 0;
    for (int q = 0; q < stress->point_count; q++) {
        const struct stress_basis *basis = &stress->basis[where.side * stress->point_count + q];
        double slope[3][8] = {{0}}, p = 0;
        for (int d = 0; d < 3; d++)
            for (int i = 0; i < nodes; i++)
                for (int c = 0; c < 8; c++)
                    slope[d][c] += basis->slope[i].at[d] * nodal[i][c];
        for (int i = 0; i < spaces_local_size(space, SPACE_P); i++)
            p += basis->pressure[i] * now->solution[index[space->local_start[SPACE_P] + i]];
        vec3 position = vec3_at(x + index[0]);
        for (int i = 0; i < nodes; i++)
            position = vec3_add_scaled(position, basis->value[i], vec3_at(nodal[i]));
        p += known_pressure(discrete, now, where.cell, position);
        /* Row d of each is a derivative by reference coordinate d. */
        mat3 tangents = {{vec3_at(slope[0]), vec3_at(slope[1]), vec3_at(slope[2])}};
        mat3 changes = {{vec3_at(slope[0] + 4), vec3_at(slope[1] + 4), vec3_at(slope[2] + 4)}};
        mat3 normals = mat3_cofactor(tangents);
        mat3 strain = mat3_symmetric(mat3_multiply(mat3_transpose(changes), normals));
        vec3 area = vec3_scale(mat3_apply_transposed(normals, normal), basis->weight);
        double factor = 2 * viscosity[q] / (discrete->problem->reynolds * mat3_det(tangents));
        stress->traction[q] =
            vec3_add_scaled(vec3_scale(area, -p), factor, mat3_apply(strain, area));
        stress->area += vec3_norm(area);
    }
}

vec3 wall_stress_test(const wall_stress *stress, int side, int node)
{
    vec3 sum = {{0}};
    for (int q = 0; q < stress->point_count; q++)
        sum = vec3_add_scaled(sum, stress->basis[side * stress->point_count + q].value[node],
                              stress->traction[q]);
    return sum;
}
