/* Columns of a history that restrict each other. Norms are weighted with ρ, and δⁿ = uⁿ − uⁿ⁻¹. */
#include "oracle/audit/log.h"

#include <math.h>

/* A sum of columns, with the sum of its terms' sizes and what their digits leave open. */
typedef struct {
    double value, size, open;
} estimate;

static estimate plus(const history_log *log, estimate sum, double factor, const history_row *row,
                     int column)
{
    double term = factor * row->at[column];
    return (estimate){sum.value + term, sum.size + fabs(term),
                      sum.open + fabs(factor) * audit_rounding(log, row, column) +
                          fabs(term) *
                              (log->options.tolerance + (column == NUMERICAL ? row->dt_error : 0))};
}

static estimate term(const history_log *log, double factor, const history_row *row, int column)
{
    return plus(log, (estimate){0}, factor, row, column);
}

/* The worst contradiction of a row, as a share of its terms, beyond what is open. */
typedef struct {
    double excess;
    const char *what;
    bool tested;
} finding;

static void note_excess(finding *found, double excess, double size, const char *what)
{
    /* Squares that come near underflow have lost their digits. */
    double share = excess <= 0 || size < 1e-280 ? 0 : excess / size;
    found->tested = true;
    if (!(share <= found->excess) && !isnan(found->excess))
        *found = (finding){share, what, true};
}

static void require_zero(finding *found, estimate sum, const char *what)
{
    note_excess(found, fabs(sum.value) - sum.open, sum.size, what);
}

/* Three squared lengths must be those of a triangle's sides. */
static void require_triangle(finding *found, estimate a, estimate b, estimate c, const char *what)
{
    estimate side[3] = {a, b, c};
    for (int i = 0; i < 3; i++) {
        estimate one = side[(i + 1) % 3], other = side[(i + 2) % 3];
        double reach =
            sqrt(fmax(one.value + one.open, 0)) + sqrt(fmax(other.value + other.open, 0));
        double excess = fmax(side[i].value - reach * reach, -side[i].value) - side[i].open;
        note_excess(found, excess, a.size + b.size + c.size, what);
    }
}

/* E = ¼(‖uⁿ‖² + ‖uⁿ + δⁿ‖²) gives ‖δⁿ‖² = 2Eⁿ − 3Kⁿ + Kⁿ⁻¹, with K the kinetic energy. */
static estimate squared_change(const history_log *log, const history_row *row)
{
    return plus(log, plus(log, term(log, 2, row, ENERGY), -3, row, KINETIC), 1, row - 1, KINETIC);
}

/* BDF2's `numerical` is ‖δⁿ − δⁿ⁻¹‖²/4dt, and Euler's ‖δⁿ‖²/2dt. */
static void test_energies(const history_log *log, time_scheme scheme, const history_row *row,
                          finding *found)
{
    bool has_both = log->has[KINETIC] && log->has[ENERGY];
    bool has_loss = log->has[NUMERICAL] && row->dt > 0;
    if (has_both) {
        estimate surplus = plus(log, term(log, 1, row, KINETIC), -2, row, ENERGY);
        note_excess(found, surplus.value - surplus.open, surplus.size,
                    "kinetic is more than twice energy");
    }
    if (scheme == STEADY_STATE && log->has[NUMERICAL])
        require_zero(found, term(log, 1, row, NUMERICAL), "a steady state has a numerical loss");
    if (scheme == BDF2 && has_both && !row->level)
        require_zero(found, plus(log, term(log, 1, row, KINETIC), -1, row, ENERGY),
                     "energy is not kinetic at the start");
    if (!row->follows || !log->has[KINETIC])
        return;
    estimate now = term(log, 2, row, KINETIC), before = term(log, 2, row - 1, KINETIC);
    if (scheme == BACKWARD_EULER && has_loss)
        require_triangle(found, now, before, term(log, 2 * row->dt, row, NUMERICAL),
                         "no two velocities have this kinetic and numerical");
    if (scheme != BDF2 || !has_both)
        return;
    estimate change = squared_change(log, row);
    require_triangle(found, now, before, change, "no two velocities have this kinetic and energy");
    if (has_loss && row->level == 1)
        require_zero(found, plus(log, change, -2 * row->dt, row, NUMERICAL),
                     "kinetic, energy and numerical disagree in the first step");
    else if (has_loss && row[-1].follows)
        require_triangle(found, change, squared_change(log, row - 1),
                         term(log, 4 * row->dt, row, NUMERICAL),
                         "no three velocities have this kinetic, energy and numerical");
}

/* A code's scale holds at least the terms that its history shows. */
static void test_claims(const history_log *log, time_scheme scheme, const history_row *row,
                        finding *found)
{
    const double *at = row->at;
    energy_balance step;
    for (int c = VISCOUS; c <= SUPPLIED; c++)
        if (!log->has[c])
            return;
    if (scheme == ANY_SCHEME || !audit_balance(log, scheme, row, &step) || !(step.size > 1e-200))
        return;
    estimate defect = {step.defect, step.size, step.open + log->options.tolerance * step.size};
    if (log->has[ENERGY_DEFECT])
        require_zero(found, plus(log, defect, -1, row, ENERGY_DEFECT),
                     "energy_defect is not the sum of the other columns");
    if (log->has[ENERGY_RESIDUAL])
        note_excess(found,
                    fabs(at[ENERGY_RESIDUAL]) - audit_rounding(log, row, ENERGY_RESIDUAL) -
                        2 * (fabs(defect.value) + defect.open) / step.size,
                    1, "energy_residual is larger than the other columns give");
}

static void test_row(const history_log *log, time_scheme scheme, const history_row *row,
                     finding *found)
{
    const double *at = row->at;
    test_energies(log, scheme, row, found);
    test_claims(log, scheme, row, found);
    if (log->has[VOLUME])
        note_excess(found, !(at[VOLUME] + audit_rounding(log, row, VOLUME) > 0), 1,
                    "the volume is not positive");
    if (log->has[CHARGE_RESIDUAL] && log->digits[CHARGE_RESIDUAL].place < 1e-15)
        note_excess(found, at[CHARGE_RESIDUAL] == 0 && at[DIV_J] != 0 && !row->level, 1,
                    "charge_residual is 0, but div_j is not");
    if (log->has[TIME] && row > log->row && scheme != STEADY_STATE)
        note_excess(found,
                    at[TIME] + audit_rounding(log, row, TIME) <= row[-1].at[TIME] ||
                        (scheme == BDF2 && row == log->uneven),
                    1, "step and time disagree");
}

void audit_consistency(const history_log *log, time_scheme scheme, check *verdict)
{
    for (const history_row *row = log->row; row < log->end; row++) {
        finding found = {0};
        test_row(log, scheme, row, &found);
        bool is_first = verdict->outcome != BROKEN;
        if (found.tested && !audit_enter(verdict, row, found.excess, 0) && is_first)
            check_remark(verdict, "%s", found.what);
    }
    if (verdict->outcome != BROKEN)
        check_remark(verdict, verdict->count ? "no columns contradict each other"
                                             : "it needs columns that restrict each other");
    if (log->row->level != log->row->at[STEP])
        check_remark(verdict, "its steps count from 1, so step 1 is taken as the start");
}
