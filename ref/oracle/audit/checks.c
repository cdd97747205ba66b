/* The signs, the mass and the charge, and the verdict on a whole history. */
#include "oracle/audit/log.h"

#include "base/vec3.h"

#include <gsl/gsl_statistics_double.h>

/* Round-off does not grow by this factor from one step to another, as a share of the current. */
#define LEAK_OVER_ROUNDING 1e8

static const char *const NAMES[AUDIT_COUNT] = {"energy_identity", "dissipation", "mass", "div_j",
                                               "consistency"};

const char *const TIME_SCHEME_NAMES[STEADY_STATE + 1] = {"unknown", "bdf2", "backward-euler",
                                                         "crank-nicolson", "steady"};

/* The most negative of some columns of one unit, as a share of their sizes. */
static double negative_share(const history_row *row, int first, int last)
{
    double negative = 0, size = 0;
    for (int c = first; c <= last; c++) {
        if (!isfinite(row->at[c]))
            return NAN;
        negative = row->at[c] < -negative ? -row->at[c] : negative;
        size += fabs(row->at[c]);
    }
    return negative > 0 ? negative / size : 0;
}

static void audit_signs(const history_log *log, check *verdict)
{
    bool has_loss = log->has[VISCOUS] || log->has[OHMIC] || log->has[NUMERICAL];
    for (const history_row *row = log->row; row < log->end; row++) {
        double share =
            worst_of(negative_share(row, KINETIC, ENERGY), negative_share(row, VISCOUS, NUMERICAL));
        share = worst_of(share, negative_share(row, SURFACE, SURFACE));
        if (!isfinite(row->at[POWER] + row->at[SUPPLIED] + row->at[DIV_U]))
            share = NAN;
        if (has_loss || share != 0)
            audit_enter(verdict, row, share, log->options.tolerance);
    }
    check_remark(verdict, verdict->outcome == HOLDS ? "no energy or loss is negative"
                          : verdict->outcome == BROKEN
                              ? "an energy or loss is negative or not finite"
                              : "it needs one of viscous, ohmic, numerical");
}

/* The mass stays, but for what a mesh that does not follow the fluid is said to have added. */
static void audit_mass(const history_log *log, check *verdict)
{
    const history_row *first = log->row;
    double mass = first->at[MASS], most_added = 0, most_open = 0;
    if (log->has[MASS] && !(mass > 0 && isfinite(mass))) {
        audit_enter(verdict, first, 1, 0);
        check_remark(verdict, "the mass is not a positive number");
        return;
    }
    for (const history_row *row = first + 1; log->has[MASS] && row < log->end; row++) {
        double added = row->at[MASS_CHANGE] - first->at[MASS_CHANGE], open = 0;
        for (int c = MASS; c <= MASS_CHANGE; c += MASS_CHANGE - MASS)
            open += (audit_rounding(log, row, c) + audit_rounding(log, first, c)) / mass;
        double change = fabs(row->at[MASS] - mass - added) / mass;
        if (audit_enter(verdict, row, change, log->options.tolerance + fmin(open, 1e-2)) &&
            change > log->options.tolerance)
            most_open = fmax(most_open, open);
        most_added = fmax(most_added, fabs(added) / mass);
    }
    if (!verdict->count)
        check_remark(verdict, "it needs the column mass, in two rows");
    if (most_added > 0)
        check_remark(verdict, "beyond mass_change, which claims up to %.1e", most_added);
    if (most_open > 0)
        check_remark(verdict, "the file's digits decide, and allow up to %.1e", most_open);
}

/* div_j as it is, or as a share of the current, which goes as √ohmic. */
static double leak_of(const history_row *row, bool per_current)
{
    return fabs(row->at[DIV_J]) / (per_current ? sqrt(row->at[OHMIC]) : 1);
}

static double usual_leak(const history_log *log, bool per_current, double *work)
{
    size_t count = 0;
    for (const history_row *row = log->row; row < log->end; row++) {
        work[count] = leak_of(row, per_current);
        count += work[count] > 0 && isfinite(work[count]);
    }
    return count ? gsl_stats_select(work, 1, count, (count - 1) / 2) : INFINITY;
}

/* div_j has units, and nothing else in a history has those of a current. So it can be judged only
 * by the code's own charge_residual, and against its other steps. */
static status audit_charge(const history_log *log, check *verdict, failure *why)
{
    SCRATCH pool memory = {0};
    double *work;
    ALLOCATE(&memory, work, log->count, why);
    double usual[2] = {usual_leak(log, false, work), usual_leak(log, true, work)};
    bool leaps = false;
    for (const history_row *row = log->row; row < log->end; row++) {
        double leap = fmin(leak_of(row, false) / usual[0], leak_of(row, true) / usual[1]);
        double residual = fabs(row->at[CHARGE_RESIDUAL]);
        leaps = leaps || leap > LEAK_OVER_ROUNDING;
        if (leap > LEAK_OVER_ROUNDING || !isfinite(row->at[DIV_J]))
            audit_enter(verdict, row, isfinite(row->at[DIV_J]) ? leap : NAN, 0);
        else if (log->has[CHARGE_RESIDUAL] && (row->level || residual != 0))
            audit_enter(verdict, row, residual, log->options.tolerance);
    }
    if (leaps)
        check_remark(verdict, "div_j leaps to that multiple of its usual size, and ohmic does not");
    else if (!verdict->count)
        check_remark(verdict, "it needs charge_residual, since div_j alone has units");
    return MHDREF_OK;
}

status audit_history(table *history, const audit_options *options, audit_report *report,
                     failure *why)
{
    history_log log = {.options = *options};
    *report = (audit_report){0};
    check *checks = report->checks;
    TRY(audit_log_read(&log, history, why));
    report->unused = log.unused;
    bool at_rest = audit_energy(&log, report);
    audit_signs(&log, &checks[AUDIT_LOSSES]);
    audit_mass(&log, &checks[AUDIT_MASS]);
    TRY(audit_charge(&log, &checks[AUDIT_CHARGE], why));
    audit_consistency(&log, report->scheme, &checks[AUDIT_CONSISTENCY]);
    for (int c = 0; c < AUDIT_COUNT; c++) {
        snprintf(checks[c].name, sizeof checks[c].name, "%s", NAMES[c]);
        report->broken |= checks[c].outcome == BROKEN;
    }
    if (report->broken || checks[AUDIT_ENERGY].outcome == HOLDS)
        return MHDREF_OK;
    const char *unused = *log.unused ? ". --column OURS=THEIRS maps one of " : "";
    if (checks[AUDIT_MASS].outcome != HOLDS && checks[AUDIT_CHARGE].outcome != HOLDS)
        return REFUSE(why,
                      "%s: its columns allow no check at all of the energy, the mass or div J; for "
                      "the energy, %s%s%s",
                      history->path, checks[AUDIT_ENERGY].note, unused, log.unused);
    bool has_energies = false;
    for (int c = KINETIC; c <= OHMIC; c++)
        has_energies |= log.has[c];
    if (has_energies && !at_rest)
        return REFUSE(why, "%s has energies, but does not show their identity: %s%s%s",
                      history->path, checks[AUDIT_ENERGY].note, unused, log.unused);
    return MHDREF_OK;
}
