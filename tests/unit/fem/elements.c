/* The reference elements and the Piola map. */
#include "fem/bdm.h"
#include "fem/quadrature.h"
#include "support/cells.h"
#include "support/harness.h"
#include "support/random.h"

TEST_EACH(lagrange_basis_is_dual_to_its_nodes, 0, MAX_LATTICE_DEGREE)
{
    double value[MAX_LATTICE_SIZE];
    ck_assert_int_eq(lattice_size(_i), (_i + 1) * (_i + 2) * (_i + 3) / 6);
    for (int node = 0; node < lattice_size(_i); node++) {
        lagrange_evaluate(_i, lattice_point(_i, node), value, NULL);
        for (int i = 0; i < lattice_size(_i); i++)
            claim("the Lagrange basis is dual to its nodes", value[i] - (i == node), ROUND_OFF);
    }
}

TEST_EACH(bdm_basis_is_dual_to_its_functionals, 1, 4)
{
    bdm_element element;
    vec3 value[MAX_BDM_SIZE];
    double divergence[MAX_BDM_SIZE];
    bdm_create(&element, _i);
    ck_assert_int_eq(element.size, (_i + 1) * (_i + 2) * (_i + 3) / 2);
    ck_assert_int_eq(element.face_size, (_i + 1) * (_i + 2) / 2);
    for (int f = 0; f < element.size; f++) {
        const bdm_functional *functional = &element.functional[f];
        ck_assert_int_eq(functional->face, f < 4 * element.face_size ? f / element.face_size : -1);
        bdm_evaluate(&element, lattice_point(_i, functional->node), value, divergence);
        for (int i = 0; i < element.size; i++)
            claim("the BDM basis is dual to its functionals",
                  vec3_dot(value[i], functional->direction) - (i == f), ROUND_OFF);
    }
}

TEST_EACH(only_a_faces_own_bdm_functions_cross_it, 1, 4)
{
    bdm_element element;
    vec3 value[MAX_BDM_SIZE];
    double divergence[MAX_BDM_SIZE];
    bdm_create(&element, _i);
    for (int face = 0; face < 4; face++) {
        bdm_evaluate(&element, reference_face_point(face, 0.23, 0.41), value, divergence);
        double own = 0;
        for (int i = 0; i < element.size; i++) {
            double flux = vec3_dot(value[i], reference_face_normal(face));
            if (element.functional[i].face == face)
                own += flux;
            else
                claim("only a face's own BDM functions cross it", flux, ROUND_OFF);
        }
        assert_close(own, 1, ROUND_OFF);
    }
}

/* A random member of BDM on a random curved cell. */
typedef struct {
    int degree;
    vec3 node[MAX_LATTICE_SIZE];
    bdm_element element;
    const double *coefficient;
    int row; /* of cof F */
} curved_current;

static curved_current random_current(int order)
{
    curved_current c = {.degree = order + 1, .coefficient = random_numbers(MAX_BDM_SIZE)};
    random_curved_cell(c.degree, 0.08, c.node);
    bdm_create(&c.element, order);
    return c;
}

static vec3 position(const void *context, vec3 point)
{
    const curved_current *c = context;
    return lagrange_interpolate(c->degree, c->node, point, NULL);
}

static mat3 map_at(const curved_current *c, vec3 point)
{
    mat3 map;
    lagrange_interpolate(c->degree, c->node, point, &map);
    return map;
}

static vec3 reference_current(const curved_current *c, vec3 point, double *div)
{
    vec3 value[MAX_BDM_SIZE], sum = {{0}};
    double divergence[MAX_BDM_SIZE];
    bdm_evaluate(&c->element, point, value, divergence);
    *div = 0;
    for (int i = 0; i < c->element.size; i++) {
        sum = vec3_add_scaled(sum, c->coefficient[i], value[i]);
        *div += c->coefficient[i] * divergence[i];
    }
    return sum;
}

static vec3 current(const void *context, vec3 point)
{
    double div;
    mat3 map = map_at(context, point);
    return piola_push(map, mat3_det(map), reference_current(context, point, &div));
}

/* J det F and det F are polynomials, which the differences treat exactly. */
static vec3 current_times_det(const void *context, vec3 point)
{
    return vec3_scale(current(context, point), mat3_det(map_at(context, point)));
}

static vec3 determinant(const void *context, vec3 point)
{
    return (vec3){{mat3_det(map_at(context, point))}};
}

static vec3 cofactor_row(const void *context, vec3 point)
{
    const curved_current *c = context;
    return mat3_cofactor(map_at(c, point)).row[c->row];
}

static double size_of(mat3 m)
{
    return sqrt(mat3_contract(m, m));
}

TEST_EACH(map_derivative_is_that_of_the_position, 1, 4)
{
    curved_current c = random_current(_i);
    vec3 point = random_reference_point(0.1);
    mat3 map = map_at(&c, point);
    claim("DF is the derivative of the cell's map",
          size_of(mat3_add_scaled(map, -1, differentiate(position, &c, point))) / size_of(map),
          ROUND_OFF);
}

TEST_EACH(cofactor_of_a_curved_map_has_no_divergence, 1, 4)
{
    curved_current c = random_current(_i);
    vec3 point = random_reference_point(0.1);
    for (c.row = 0; c.row < 3; c.row++) {
        mat3 gradient = differentiate(cofactor_row, &c, point);
        claim("div(cof F) = 0", mat3_trace(gradient) / size_of(gradient), ROUND_OFF);
    }
}

TEST_EACH(piola_map_keeps_the_divergence_on_a_curved_cell, 1, 4)
{
    for (int cell = 0; cell < 5; cell++) {
        curved_current c = random_current(_i);
        vec3 point = random_reference_point(0.1);
        mat3 map = map_at(&c, point), cofactor = mat3_cofactor(map);
        /* det F · ∇̂J, by the product rule; its contraction with cof F is det² F · div J. */
        mat3 gradient = differentiate(current_times_det, &c, point);
        vec3 j = current(&c, point), det_gradient = differentiate(determinant, &c, point).row[0];
        for (int i = 0; i < 3; i++)
            gradient.row[i] = vec3_add_scaled(gradient.row[i], -j.at[i], det_gradient);
        double div;
        reference_current(&c, point, &div);
        claim("the Piola map gives div J = div Ĵ / det F",
              (mat3_contract(gradient, cofactor) - div * mat3_det(map)) /
                  (size_of(gradient) * size_of(cofactor)),
              ROUND_OFF);
    }
}

/* The area vector is the cross product of two tangents, so it owes nothing to cof F. */
static void assert_fluxes_survive(const curved_current *c)
{
    for (int face = 0; face < 4; face++) {
        vec3 origin = reference_face_point(face, 0, 0), point = reference_face_point(face, .3, .2);
        vec3 s = vec3_sub(reference_face_point(face, 1, 0), origin);
        vec3 t = vec3_sub(reference_face_point(face, 0, 1), origin);
        mat3 map = map_at(c, point);
        vec3 area = vec3_cross(mat3_apply(map, s), mat3_apply(map, t)), j = current(c, point);
        double div, before = vec3_dot(reference_current(c, point, &div), vec3_cross(s, t));
        claim("the Piola map keeps the flux through a curved face",
              (vec3_dot(j, area) - before) / (vec3_norm(j) * vec3_norm(area)), ROUND_OFF);
    }
}

TEST_EACH(piola_map_keeps_fluxes, 1, 4)
{
    curved_current c = random_current(_i);
    assert_fluxes_survive(&c);
}

TEST_EACH(piola_map_keeps_the_sign_of_a_negative_determinant, 1, 4)
{
    curved_current c = random_current(_i);
    for (int i = 0; i < lattice_size(c.degree); i++)
        c.node[i].at[1] *= -1;
    ck_assert(mat3_det(map_at(&c, random_reference_point(0))) < 0);
    assert_fluxes_survive(&c);
}

TEST(piola_maps_compose)
{
    for (int pair = 0; pair < 20; pair++) {
        curved_current first = random_current(2), second = random_current(3);
        vec3 point = random_reference_point(0), j = random_vec3();
        mat3 inner = map_at(&first, point), outer = map_at(&second, point);
        mat3 both = mat3_multiply(outer, inner);
        vec3 at_once = piola_push(both, mat3_det(both), j);
        vec3 in_turn = piola_push(outer, mat3_det(outer), piola_push(inner, mat3_det(inner), j));
        claim("Piola maps compose", vec3_norm(vec3_sub(at_once, in_turn)) / vec3_norm(at_once),
              ROUND_OFF);
    }
}
