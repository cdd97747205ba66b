/* The two inf-sup constants, from the singular values of the scaled constraint matrices. */
#include "support/plain.h"
#include "support/walls.h"

#include <gsl/gsl_blas.h>
#include <gsl/gsl_eigen.h>
#include <gsl/gsl_linalg.h>
#include <gsl/gsl_sort_vector.h>

typedef struct {
    int primal, dual; /* the spaces */
    gsl_matrix *norm, *constraint, *mass;
} pair_matrices;

/* H¹ for u, H(div) for J, and L² for p and φ. */
static void add_point(const plain_point *at, void *context)
{
    pair_matrices *m = context;
    const spaces *space = &at->run->discrete.space;
    const int *index = spaces_cell_index(space, at->cell), *local = space->local_start;
    for (int i = local[m->primal]; i < local[m->primal + 1]; i++) {
        const plain_fields *a = &at->basis[i];
        size_t row = (size_t)(index[i] - space->start[m->primal]);
        for (int j = local[m->primal]; j < local[m->primal + 1]; j++) {
            const plain_fields *b = &at->basis[j];
            *gsl_matrix_ptr(m->norm, row, (size_t)(index[j] - space->start[m->primal])) +=
                at->weight * (vec3_dot(a->u, b->u) + mat3_contract(a->grad_u, b->grad_u) +
                              vec3_dot(a->j, b->j) + a->div_j * b->div_j);
        }
        for (int j = local[m->dual]; j < local[m->dual + 1]; j++)
            *gsl_matrix_ptr(m->constraint, row, (size_t)(index[j] - space->start[m->dual])) +=
                at->weight * (mat3_trace(a->grad_u) * at->basis[j].p + a->div_j * at->basis[j].phi);
    }
    for (int i = local[m->dual]; i < local[m->dual + 1]; i++)
        for (int j = local[m->dual]; j < local[m->dual + 1]; j++)
            *gsl_matrix_ptr(m->mass, (size_t)(index[i] - space->start[m->dual]),
                            (size_t)(index[j] - space->start[m->dual])) +=
                at->weight *
                (at->basis[i].p * at->basis[j].p + at->basis[i].phi * at->basis[j].phi);
}

/* The square root of the least eigenvalue of Bᵀ A⁻¹ B q = λ M q. */
static double inf_sup(const trial *t, int primal, int dual)
{
    const spaces *space = &t->run.discrete.space;
    size_t n = (size_t)spaces_size(space, primal), m = (size_t)spaces_size(space, dual);
    pair_matrices pair = {primal, dual, gsl_matrix_calloc(n, n), gsl_matrix_calloc(n, m),
                          gsl_matrix_calloc(m, m)};
    plain_over_cells(&t->run, add_point, &pair);
    const size_t *start = t->run.discrete.unknowns.prolongation.start + space->start[primal];
    for (size_t i = 0; i < n; i++)
        if (start[i] == start[i + 1])
            gsl_matrix_set(pair.norm, i, i, 1e30);
    gsl_matrix *schur = gsl_matrix_alloc(m, m);
    gsl_vector *values = gsl_vector_alloc(m);
    gsl_eigen_gensymm_workspace *room = gsl_eigen_gensymm_alloc(m);
    gsl_linalg_cholesky_decomp1(pair.norm);
    gsl_blas_dtrsm(CblasLeft, CblasLower, CblasNoTrans, CblasNonUnit, 1, pair.norm,
                   pair.constraint);
    gsl_blas_dgemm(CblasTrans, CblasNoTrans, 1, pair.constraint, pair.constraint, 0, schur);
    gsl_eigen_gensymm(schur, pair.mass, values, room);
    gsl_sort_vector(values);
    double constant = sqrt(gsl_vector_get(values, 0));
    gsl_eigen_gensymm_free(room);
    gsl_vector_free(values);
    gsl_matrix *all[] = {schur, pair.norm, pair.constraint, pair.mass};
    for (int i = 0; i < LENGTH(all); i++)
        gsl_matrix_free(all[i]);
    return constant;
}

/* An unstable pair would lose its constant like h, that is by the ratio of the two levels. */
static void claim_stability(int order, const char *coarse_cells, const char *fine_cells)
{
    const char *const *fixed =
        SET("boundary xmin ymin zmin.flow=no-slip", "boundary xmin ymin zmin.electric=insulating");
    trial *coarse = TRIAL(BLOB, .order = order, .settings = fixed, .more = SET(coarse_cells));
    trial *fine = TRIAL(BLOB, .order = order, .settings = fixed, .more = SET(fine_cells));
    for (int primal = SPACE_U; primal <= SPACE_J; primal++) {
        double before = inf_sup(coarse, primal, primal + SPACE_P),
               after = inf_sup(fine, primal, primal + SPACE_P);
        claim_at_least(primal == SPACE_U ? "inf-sup constant of u and p"
                                         : "inf-sup constant of J and φ",
                       after, primal == SPACE_U ? 0.2 : 0.8);
        claim_at_least("share of an inf-sup constant that refinement keeps", after / before, 0.85);
    }
}

TEST_EACH(inf_sup_constants_stay_bounded_under_refinement, 1, 4)
{
    claim_stability(_i, _i == 1 ? "mesh.cells=2 2 2" : "mesh.cells=1 1 1",
                    _i == 1 ? "mesh.cells=4 4 4" : "mesh.cells=2 2 2");
}

LONG_TEST(inf_sup_constants_stay_bounded_on_finer_meshes)
{
    claim_stability(2, "mesh.cells=2 2 2", "mesh.cells=4 4 4");
}
