/* A level's errors, and the norms and floors that they are held against. */
#include "oracle/grade/grade.h"

#include "oracle/rounding/rounding.h"

enum { ERROR, UNCERTAINTY, THEIRS, OURS, DIGITS, SUM_KINDS };

/* Over one part of the fluid. */
typedef struct {
    spread of[SUM_KINDS][GRADED_VALUES];
} part_sums;

static void add_row(grade_level *level, int r, part_sums *sums)
{
    const sample_row *row = &level->row[r];
    const reference_point *ours = &level->reference[r];
    const reference_point *rough = level->rough ? &level->rough[r] : ours;
    bool inside = ours->inside && rough->inside, finite = true;
    for (int g = 0; inside && g < GRADED_COUNT; g++)
        for (int v = graded_start(g); v < graded_start(g + 1); v++) {
            if (!grade_tells(level, row, v) || isnan(ours->value[v]))
                continue;
            double value = grade_value(row, v);
            precision written = level->samples.file[row->file].digits[graded_field(g)];
            const double term[SUM_KINDS] = {value - ours->value[v],
                                            rough->value[v] - ours->value[v], value, ours->value[v],
                                            precision_error(written, value)};
            for (int s = 0; s < SUM_KINDS; s++)
                spread_add(&sums[graded_part(g, ours)].of[s][v], row->weight, term[s]);
            finite &= isfinite(term[ERROR]) != 0;
        }
    level->outside += !inside;
    level->not_finite += !finite;
}

typedef enum { WHOLE, LESS_FREE_MEANS, LESS_MEANS } constant_rule;

/* NaN if no value of the quantity has any weight. */
static double norm_of(const grade_domain *domain, const part_sums *sums, int kind, int graded,
                      constant_rule rule)
{
    double mean_square = 0;
    bool given = false;
    for (int v = graded_start(graded); v < graded_start(graded + 1); v++) {
        double squares = 0, weight = 0;
        for (int part = 0; part < domain->part_count; part++) {
            bool less_mean =
                rule == LESS_MEANS || (rule == LESS_FREE_MEANS && domain->is_free[part][graded]);
            squares += pow(spread_norm(&sums[part].of[kind][v], less_mean), 2);
            weight += sums[part].of[kind][v].weight;
        }
        mean_square += weight > 0 ? squares / weight : 0;
        given |= weight > 0;
    }
    return given ? sqrt(mean_square * domain->volume) : NAN;
}

status grade_measure_level(const grade_domain *domain, grade_level *level, failure *why)
{
    SCRATCH pool memory = {0};
    part_sums *sums;
    ALLOCATE(&memory, sums, domain->part_count, why);
    for (int r = 0; r < level->rows; r++)
        add_row(level, r, sums);
    for (int g = 0; g < GRADED_COUNT; g++) {
        level->error[g] = norm_of(domain, sums, ERROR, g, LESS_FREE_MEANS);
        if (!isnan(level->error[g]) && (level->ungraded[g] = grade_tells_nothing(domain, level, g)))
            level->error[g] = NAN;
        level->uncertainty[g] = norm_of(domain, sums, UNCERTAINTY, g, LESS_FREE_MEANS);
        level->norm[g] = norm_of(domain, sums, THEIRS, g, LESS_FREE_MEANS);
        bool has_origin = FIELDS[graded_field(g)].is_free || g == QUANTITY_X;
        level->reference_norm[g] = norm_of(domain, sums, OURS, g, has_origin ? LESS_MEANS : WHOLE);
        level->digits_floor[g] = norm_of(domain, sums, DIGITS, g, WHOLE);
        /* Their constant is rounded once into each value; the rest of a field comes from sums. */
        double rounding = ROW_ROUNDING * norm_of(domain, sums, OURS, g, WHOLE);
        level->floor[g] = DBL_EPSILON * norm_of(domain, sums, THEIRS, g, WHOLE) + rounding +
                          domain->floor[g] * sqrt(domain->volume);
        level->is_zero[g] = domain->is_zero[g] || level->reference_norm[g] <= rounding;
        if (!level->is_zero[g])
            level->floor[g] = fmin(level->floor[g], HARMLESS_SHARE * level->reference_norm[g]);
    }
    /* From ∇u to the norm in H¹. */
    level->is_zero[GRADED_GRADIENT] &= level->is_zero[QUANTITY_U];
    double *full[] = {level->error, level->uncertainty, level->reference_norm, level->floor,
                      level->digits_floor};
    for (int i = 0; i < LENGTH(full); i++)
        full[i][GRADED_GRADIENT] = hypot(full[i][GRADED_GRADIENT], full[i][QUANTITY_U]);
    return MHDREF_OK;
}
