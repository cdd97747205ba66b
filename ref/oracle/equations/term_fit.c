/* The residual of an equation is linear in the weights of its terms, so least squares find those
 * of the other code in one step. An equation can be multiplied by any number, so the fit keeps as
 * many weights at 1 as it can. */
#include "oracle/equations/checker.h"

#include <cblas.h>
#include <gsl/gsl_combination.h>

enum {
    MOST_REGIONS = 4,    /* with more, only the one that holds the defect is tried */
    MOST_WITH_PLACES = 2 /* weights in one fit; more are tried only on whole terms */
};

/* A residual just over its allowance falls under it by any fit. An exact one leaves this share. */
#define EXACT_FIT 0.05

static bool is_weight(const checker *job, const failed_equation *failed, const scheme_change *one)
{
    if (one->kind != TERM_FACTOR)
        return one->kind == SECOND_DIFFERENCE;
    if (one->region)
        return one->region->number != UNNAMED_PLACE &&
               (job->run.problem->grid.region_count <= MOST_REGIONS ||
                one->region == failed->region);
    return !one->wall || one->wall == failed->wall;
}

/* The residual in units of `allowed`, and its derivative by each weight that shows in it. Those
 * without a place come first. */
static status linearise(checker *job, int kind, double allowed, const failed_equation *failed,
                        linear_model *linear, pool *memory, failure *why)
{
    discretisation *discrete = &job->run.discrete;
    int first = discrete->space.start[kind], length = spaces_size(&discrete->space, kind);
    change_list all;
    TRY(list_changes(&all, memory, job->run.problem, why));
    int count = 0;
    for (int i = 0; i < all.count; i++)
        if (!(all.item[i].equations & ~(1 << kind)) && is_weight(job, failed, &all.item[i]))
            all.item[count++] = all.item[i];
    TRY(linear_create(linear, memory, length, count, why));
    cblas_daxpy(length, 1 / allowed, job->residual + first, 1, linear->vectors, 1);
    linear->norm = cblas_dnrm2(length, linear->vectors, 1);
    for (const scheme_change *one = all.item; one < all.item + count; one++) {
        /* BDF2 has half a second difference more than backward Euler. */
        change_set doubled = changes_plus((change_set){0}, one, one->term ? 1 : 0.5);
        discrete->scheme = changed_scheme(&doubled);
        status result = residual_of(job, job->run.now, NULL, job->work, why);
        discrete->scheme = PAPER_SCHEME;
        TRY(result);
        for (int i = 0; i < length; i++)
            linear_vector(linear, linear->count)[i] = job->work[first + i] / allowed;
        linear_add(linear, one, 1);
        linear->count -= !(linear_product(linear, linear->count - 1, linear->count - 1) > 1);
    }
    return MHDREF_OK;
}

/* What is left is summed anew, since the normal equations give only half of its digits. A later
 * fit, which may name a place, must do more than win by rounding. */
static void try_weights(const linear_model *linear, const gsl_combination *choice, double *left,
                        term_fit *best)
{
    int which[MAX_TERM_FACTORS], count = (int)choice->k;
    double step[MAX_TERM_FACTORS];
    for (int c = 0; c < count; c++)
        which[c] = (int)choice->data[c];
    linear_fit(linear, which, count, step);
    term_fit fit = {.count = count};
    cblas_dcopy(linear->length, linear->vectors, 1, left, 1);
    for (int c = 0; c < count; c++) {
        const scheme_change *by = &linear->by[which[c]];
        cblas_daxpy(linear->length, -step[c], linear_vector(linear, which[c]), 1, left, 1);
        fit.weight[c] = (term_factor){change_term(by), 1 + step[c], by->region, by->wall};
    }
    double share = cblas_dnrm2(linear->length, left, 1) / linear->norm;
    fit.explained = 1 - share;
    fit.exact = share <= fmin(1 / linear->norm, EXACT_FIT);
    if (share < (1 - best->explained) * (1 - 1e-6))
        *best = fit;
}

status fit_terms(checker *job, int kind, double allowed, failed_equation *failed, failure *why)
{
    SCRATCH pool memory = {0};
    linear_model linear;
    TRY(linearise(job, kind, allowed, failed, &linear, &memory, why));
    size_t whole = 0, terms = 0, chosen[MAX_TERM_FACTORS];
    for (const scheme_change *by = linear.by; by < linear.by + linear.count; by++) {
        whole += !by->region && !by->wall;
        terms += !by->region && !by->wall && by->term;
    }
    term_fit best = {0};
    for (size_t count = 1; count < terms && count <= MAX_TERM_FACTORS && !best.exact; count++) {
        gsl_combination choice = {count <= MOST_WITH_PLACES ? (size_t)linear.count : whole, count,
                                  chosen};
        gsl_combination_init_first(&choice);
        do
            try_weights(&linear, &choice, job->work, &best);
        while (gsl_combination_next(&choice) == GSL_SUCCESS);
        if (count == 1 || best.exact)
            failed->fit = best;
    }
    return MHDREF_OK;
}
