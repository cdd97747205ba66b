#include "fem/face_rule.h"

#include "linalg/lapack.h"

static void tabulate(face_rule *on, int side, int q)
{
    const spaces *space = on->space;
    face_basis *basis = &on->side_basis[side * on->rule.count + q];
    vec3 point = reference_face_point(side, on->rule.point[q].at[0], on->rule.point[q].at[1]);
    vec3 origin = reference_face_point(side, 0, 0), normal = reference_face_normal(side);
    vec3 tangent[2] = {vec3_sub(reference_face_point(side, 1, 0), origin),
                       vec3_sub(reference_face_point(side, 0, 1), origin)};
    if (vec3_dot(vec3_cross(tangent[0], tangent[1]), normal) < 0)
        tangent[1] = vec3_scale(tangent[1], -1);

    double scalar[MAX_BDM_SIZE];
    vec3 vector[MAX_BDM_SIZE];
    lagrange_evaluate(space->order + 1, point, scalar, vector);
    for (int i = 0; i < on->node_count; i++) {
        basis->value[i] = scalar[space->side_node[side][i]];
        for (int t = 0; t < 2; t++)
            basis->slope[t][i] = vec3_dot(vector[space->side_node[side][i]], tangent[t]);
    }
    bdm_evaluate(&space->bdm, point, vector, scalar);
    for (int i = 0; i < space->bdm.face_size; i++)
        basis->flux[i] =
            on->rule.weight[q] * vec3_dot(vector[side * space->bdm.face_size + i], normal);
}

static void find_duals(const face_rule *on, face_basis *side)
{
    int size = on->space->bdm.face_size, points = on->rule.count, failed;
    int stride = sizeof *side / sizeof(double);
    double mass[MAX_FACE_NODES * MAX_FACE_NODES] = {0};
    for (int q = 0; q < points; q++)
        for (int i = 0; i < size; i++) {
            side[q].dual[i] = side[q].flux[i] / on->rule.weight[q];
            for (int j = 0; j < size; j++)
                mass[i * size + j] += side[q].dual[i] * side[q].flux[j];
        }
    dposv_("L", &size, &points, mass, &size, side->dual, &stride, &failed, 1);
}

status face_rule_create(face_rule *on, pool *memory, const spaces *space, int degree, failure *why)
{
    on->space = space;
    TRY(quadrature_triangle(memory, degree, &on->rule, why));
    ALLOCATE(memory, on->side_basis, 4 * on->rule.count, why);
    ALLOCATE(memory, on->start, on->rule.count, why);
    ALLOCATE(memory, on->position, on->rule.count, why);
    ALLOCATE(memory, on->area, on->rule.count, why);
    ALLOCATE(memory, on->values, 9 * on->rule.count, why);
    on->node_count = space->side_size;
    for (int side = 0; side < 4; side++) {
        for (int q = 0; q < on->rule.count; q++)
            tabulate(on, side, q);
        find_duals(on, on->side_basis + side * on->rule.count);
    }
    return MHDREF_OK;
}

/* A vec3 in one register. */
typedef double padded __attribute__((vector_size(4 * sizeof(double))));

/* nodalᵢ − nodal₀, which keeps the digits of a small face far from the origin. Returns nodal₀. */
static inline vec3 gather_offsets(const face_rule *on, const vec3 *nodal,
                                  padded offset[MAX_FACE_NODES])
{
    for (int i = 1; i < on->node_count; i++) {
        vec3 gap = vec3_sub(nodal[on->node[i]], nodal[on->node[0]]);
        offset[i] = (padded){gap.at[0], gap.at[1], gap.at[2], 0};
    }
    return nodal[on->node[0]];
}

static inline vec3 combine(const face_rule *on, const double *weight, const padded *offset)
{
    padded sum = {0};
    for (int i = 1; i < on->node_count; i++)
        sum += weight[i] * offset[i];
    return (vec3){{sum[0], sum[1], sum[2]}};
}

vec3 face_rule_interpolate(const face_rule *on, int point, const vec3 *nodal)
{
    padded offset[MAX_FACE_NODES];
    vec3 first = gather_offsets(on, nodal, offset);
    return vec3_add(first, combine(on, on->basis[point].value, offset));
}

void face_rule_visit(face_rule *on, const mesh_face *face, const vec3 *start, const vec3 *position)
{
    int cell = face->cell[0], side = face->side[0];
    spaces_side_nodes(on->space, cell, side, on->node);
    on->flux_index = spaces_side_fluxes(on->space, cell, side);
    on->basis = on->side_basis + side * on->rule.count;
    padded before[MAX_FACE_NODES], now[MAX_FACE_NODES];
    vec3 started = gather_offsets(on, start, before), first = gather_offsets(on, position, now);
    for (int q = 0; q < on->rule.count; q++) {
        const face_basis *basis = &on->basis[q];
        on->start[q] = vec3_add(started, combine(on, basis->value, before));
        on->position[q] = vec3_add(first, combine(on, basis->value, now));
        vec3 normal =
            vec3_cross(combine(on, basis->slope[0], now), combine(on, basis->slope[1], now));
        on->area[q] = vec3_scale(normal, on->rule.weight[q]);
    }
}

void face_rule_add_fluxes(const face_rule *on, const double *solution, double *flow,
                          double *current)
{
    padded offset[MAX_FACE_NODES];
    vec3 first = gather_offsets(on, (const vec3 *)solution, offset);
    double out = *flow, charge = *current;
    for (int q = 0; q < on->rule.count; q++) {
        out += vec3_dot(vec3_add(first, combine(on, on->basis[q].value, offset)), on->area[q]);
        for (int i = 0; i < on->space->bdm.face_size; i++)
            charge += on->basis[q].flux[i] * solution[on->flux_index[i]];
    }
    *flow = out;
    *current = charge;
}
