#include "fem/bdm.h"

#include "mesh/mesh.h"

/* The three functionals of a node: one for each face that holds it, and the rest along the edge,
 * face or cell that it lies inside. */
static void functionals_at(int order, int node, bdm_functional three[3])
{
    lattice_node where = lattice_node_at(order, node);
    int count = 0, base = -1;
    for (int v = 0; v < 4; v++) {
        if (where.count[v] == 0) {
            three[count++] =
                (bdm_functional){.node = node, .face = v, .direction = reference_face_normal(v)};
        } else if (base < 0) {
            base = v;
        } else {
            vec3 tangent = vec3_sub(lattice_point(1, v), lattice_point(1, base));
            three[count++] = (bdm_functional){.node = node, .face = -1, .direction = tangent};
        }
    }
    mat3 directions = {{three[0].direction, three[1].direction, three[2].direction}};
    mat3 duals = mat3_scale(mat3_cofactor(directions), 1 / mat3_det(directions));
    for (int i = 0; i < 3; i++)
        three[i].dual = duals.row[i];
}

void bdm_create(bdm_element *element, int order)
{
    static const int FACES[] = {0, 1, 2, 3, -1};
    *element = (bdm_element){.order = order, .face_size = (order + 1) * (order + 2) / 2};
    for (int f = 0; f < 5; f++)
        for (int node = 0; node < lattice_size(order); node++) {
            bdm_functional three[3] = {{0}};
            functionals_at(order, node, three);
            for (int i = 0; i < 3; i++)
                if (three[i].face == FACES[f])
                    element->functional[element->size++] = three[i];
        }
}

void bdm_evaluate(const bdm_element *element, vec3 point, vec3 *value, double *divergence)
{
    double scalar[MAX_LATTICE_SIZE];
    vec3 gradient[MAX_LATTICE_SIZE];
    lagrange_evaluate(element->order, point, scalar, gradient);
    for (int i = 0; i < element->size; i++) {
        const bdm_functional *one = &element->functional[i];
        value[i] = vec3_scale(one->dual, scalar[one->node]);
        divergence[i] = vec3_dot(one->dual, gradient[one->node]);
    }
}
