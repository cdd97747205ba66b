/* The residual of an equation is the sum r = Σ rₜ over its terms. If the other code has the weights
 * wₜ, then r = Σ (1 − wₜ) rₜ on its values, which is linear in them. An equation can be multiplied
 * by any number, so the fit keeps as many weights at 1 as it can. */
#include "oracle/equations/recovery.h"
#include "oracle/equations/residuals.h"

#include <cblas.h>
#include <string.h>

enum {
    MOST_REGIONS = 4, /* with more, only the one that holds the defect is tried */
    MOST_COLUMNS = MAX_TERMS * (MOST_REGIONS + 3),
    MOST_WITH_PLACES = 2 /* weights in one fit; more are tried only on whole terms */
};

/* A residual just over what is allowed falls under it by any fit. An exact one leaves this share.
 */
#define EXACT_FIT 0.05

typedef struct {
    pool memory;
    residual_maker *maker;
    int kind, rows;
    const double *residual;
    int count, whole_count,
        term_count; /* columns, those without a place, and the terms among them */
    term_factor label[MOST_COLUMNS];
    double *column[MOST_COLUMNS], norm[MOST_COLUMNS];
    double *scratch, *matrix, *right;
    int chosen[MAX_TERM_FACTORS];
    double left; /* by the best fit so far */
    term_fit best;
} fitter;

/* The residual of a term in a variant, less `less`. */
static status add_column(fitter *work, term_factor label, const form_term *term, variant scheme,
                         const double *less, double least, failure *why)
{
    discretisation *discrete = work->maker->discrete;
    variant own = discrete->scheme;
    discrete->scheme = scheme;
    status result = residual_of(work->maker, term, work->scratch, why);
    discrete->scheme = own;
    TRY(result);
    double *rows = work->scratch + discrete->space.start[work->kind];
    if (less)
        cblas_daxpy(work->rows, -1, less, 1, rows, 1);
    if (!((work->norm[work->count] = cblas_dnrm2(work->rows, rows, 1)) > least))
        return MHDREF_OK;
    ALLOCATE(&work->memory, work->column[work->count], work->rows, why);
    memcpy(work->column[work->count], rows, (size_t)work->rows * sizeof *rows);
    work->label[work->count++] = label;
    return MHDREF_OK;
}

/* Doubling a term in a place adds its part there. */
static status add_place(fitter *work, const mesh_group *region, const mesh_group *wall,
                        double least, failure *why)
{
    const discretisation *discrete = work->maker->discrete;
    for (int t = 0; t < work->term_count; t++) {
        const form_term *term = discretisation_term(discrete, work->label[t].term);
        variant doubled = discrete->scheme;
        doubled.factor[0] = (term_factor){term->name, 2, region, wall};
        if (!wall || term->stands_on)
            TRY(add_column(work, doubled.factor[0], term, doubled, work->column[t], least, why));
    }
    return MHDREF_OK;
}

static status list_columns(fitter *work, const failed_check *failed, double least, failure *why)
{
    const discretisation *discrete = work->maker->discrete;
    const mesh *grid = &discrete->problem->grid;
    for (int t = 0; t < discrete->term_count; t++)
        TRY(add_column(work, (term_factor){.term = discrete->term[t]->name}, discrete->term[t],
                       discrete->scheme, NULL, least, why));
    work->term_count = work->count;
    variant curvature = discrete->scheme;
    for (int i = 0; i < 3; i++)
        curvature.later.derivative[i] -= curvature.first.derivative[i];
    if (work->maker->level->step > 1)
        TRY(add_column(work, (term_factor){.term = "time-weights"},
                       discretisation_term(discrete, "mass"), curvature, NULL, least, why));
    work->whole_count = work->count;
    for (const mesh_group *region = grid->region; region < grid->region + grid->region_count;
         region++)
        if (region->count < grid->cell_count &&
            (grid->region_count <= MOST_REGIONS || region == failed->region))
            TRY(add_place(work, region, NULL, least, why));
    return failed->wall ? add_place(work, NULL, failed->wall, least, why) : MHDREF_OK;
}

static status fit_chosen(fitter *work, int count, failure *why)
{
    for (int c = 0; c < count; c++)
        for (int i = 0; i < work->rows; i++)
            work->matrix[c * work->rows + i] =
                work->column[work->chosen[c]][i] / work->norm[work->chosen[c]];
    memcpy(work->right, work->residual, (size_t)work->rows * sizeof(double));
    double condition;
    TRY(least_squares(work->rows, count, work->matrix, 1, work->right, &condition, why));
    if (!isfinite(condition))
        return MHDREF_OK;
    term_fit fit = {.count = count};
    memcpy(work->scratch, work->residual, (size_t)work->rows * sizeof(double));
    for (int c = 0; c < count; c++) {
        double share = work->right[c] / work->norm[work->chosen[c]];
        cblas_daxpy(work->rows, -share, work->column[work->chosen[c]], 1, work->scratch, 1);
        fit.weight[c] = work->label[work->chosen[c]];
        fit.weight[c].factor = 1 - share;
    }
    /* A later fit, which may name a place, must do more than win by rounding. */
    double left = cblas_dnrm2(work->rows, work->scratch, 1);
    if (left < work->left * (1 - 1e-6)) {
        work->left = left;
        work->best = fit;
    }
    return MHDREF_OK;
}

/* Every choice of `count` columns that goes on from the first `depth`. */
static status try_choices(fitter *work, int count, int depth, failure *why)
{
    if (depth == count)
        return fit_chosen(work, count, why);
    int end = count <= MOST_WITH_PLACES ? work->count : work->whole_count;
    for (int c = depth ? work->chosen[depth - 1] + 1 : 0; c < end; c++) {
        work->chosen[depth] = c;
        TRY(try_choices(work, count, depth + 1, why));
    }
    return MHDREF_OK;
}

static status fit(fitter *work, double allowed, failed_check *failed, failure *why)
{
    ALLOCATE(&work->memory, work->scratch, work->maker->discrete->space.size, why);
    ALLOCATE(&work->memory, work->matrix, (size_t)work->rows * MAX_TERM_FACTORS, why);
    ALLOCATE(&work->memory, work->right, work->rows, why);
    TRY(list_columns(work, failed, allowed, why));
    double whole = work->left = cblas_dnrm2(work->rows, work->residual, 1);
    for (int count = 1; count < work->term_count && count <= MAX_TERM_FACTORS; count++) {
        TRY(try_choices(work, count, 0, why));
        work->best.explained = 1 - work->left / whole;
        work->best.exact = work->left <= allowed && work->left <= EXACT_FIT * whole;
        if (count == 1 || work->best.exact)
            failed->fit = work->best;
        if (work->best.exact)
            break;
    }
    return MHDREF_OK;
}

status fit_terms(residual_maker *maker, int kind, const double *residual, double allowed,
                 failed_check *failed, failure *why)
{
    const spaces *space = &maker->discrete->space;
    fitter work = {.maker = maker,
                   .kind = kind,
                   .rows = spaces_size(space, kind),
                   .residual = residual + space->start[kind]};
    status result = fit(&work, allowed, failed, why);
    pool_release(&work.memory);
    return result;
}
