/* The energy identity of a history,
 *     (Eⁿ − Eⁿ⁻¹)/dt + numerical + viscous + ohmic = power + supplied.
 * For BDF2, E is `energy`, but `kinetic` in step 1. For backward Euler and Crank–Nicolson it is
 * `kinetic` throughout; the latter takes its powers at the midpoint, and has no `numerical`. */
#include "oracle/audit/log.h"

#include "base/text.h"
#include "oracle/rounding/rounding.h"

/* A sum over a cell's basis functions can add this much rounding. */
#define SUM_ROUNDING (16 * DBL_EPSILON / 2)
/* A step whose digits leave more than this share of its terms open shows nothing. */
#define MOST_OPEN 1e-2
/* Nor does one in which they leave this share of the energy's flows open. */
#define MOST_OF_FLOW 0.1
/* Round-off does not grow by this factor over that of all earlier steps. */
#define LEAP_OVER_ROUNDING 1e5
/* A fluid that moves by less than this share of its extent in a step is at rest: the mesh's
 * coordinates could not show the motion. */
#define REST_DISPLACEMENT 1e-13

bool audit_balance(const history_log *log, time_scheme scheme, const history_row *row,
                   energy_balance *balance)
{
    *balance = (energy_balance){0};
    if (!row->level)
        return false;
    if (scheme == BDF2 && row->level == 1 && !row->follows && row->dt > 0 && log->has[KINETIC] &&
        log->has[NUMERICAL]) {
        /* Without a row for the start, E¹ = (3K¹ − K⁰)/2 + dt·numerical gives its K⁰. */
        const double *at = row->at;
        balance->defect = 2 * (at[ENERGY] - at[KINETIC]) / row->dt - 2 * at[NUMERICAL];
        balance->size = 2 * (fabs(at[ENERGY]) + fabs(at[KINETIC])) / row->dt;
        balance->open =
            2 * (audit_rounding(log, row, ENERGY) + audit_rounding(log, row, KINETIC)) / row->dt +
            2 * audit_rounding(log, row, NUMERICAL) + balance->size * row->dt_error;
    } else if (scheme != STEADY_STATE) {
        int before = scheme == BDF2 || !log->has[KINETIC] ? ENERGY : KINETIC;
        int now = scheme == BDF2 && row->level == 1 ? KINETIC : before;
        if (!row->follows || !log->has[now] || !log->has[before] || !(row->dt > 0))
            return false;
        balance->defect = (row->at[now] - row[-1].at[before]) / row->dt;
        balance->size = (fabs(row->at[now]) + fabs(row[-1].at[before])) / row->dt;
        balance->open =
            (audit_rounding(log, row, now) + audit_rounding(log, row - 1, before)) / row->dt +
            fabs(balance->defect) * row->dt_error;
    }
    balance->flow = fabs(balance->defect);
    for (int c = VISCOUS; c <= SUPPLIED; c++) {
        balance->flow += fabs(row->at[c]);
        balance->defect += c < POWER ? row->at[c] : -row->at[c];
        balance->size += fabs(row->at[c]);
        balance->open += audit_rounding(log, row, c);
    }
    balance->open += SUM_ROUNDING * balance->size;
    return true;
}

/* Neither the energies nor what the powers add to them in a step are those of a visible motion. */
static bool is_at_rest(const history_log *log, const history_row *row, const energy_balance *step)
{
    double speed = REST_DISPLACEMENT * cbrt(row->at[VOLUME]) / row->dt;
    return step->size == 0 || (!log->end[-1].at[STEADY] && row->dt > 0 &&
                               step->size * row->dt < row->at[MASS] * speed * speed);
}

/* How many steps an allowance has decided, and its largest share of a step's terms. */
typedef struct {
    int steps;
    double share;
} allowance;

static void allow(allowance *used, double share)
{
    used->steps++;
    used->share = fmax(used->share, share);
}

typedef struct {
    check verdict;
    allowance digits, floor, too_few_digits;
    allowance undecided; /* off by what may be round-off, or a fault */
    int at_rest, after_a_gap;
    double largest, rounding; /* of the steps so far: the size, and the defect's share of it */
    bool recovers;            /* a step holds after one has failed */
    int gains; /* failed steps that make energy, and whose E is surely the scheme's */
} trial;

/* As a share of the step's terms. */
static double claimed_floor(const history_log *log, const history_row *row,
                            const energy_balance *step)
{
    if (!log->has[ENERGY_FLOOR])
        return 0;
    return fmax(row->at[ENERGY_FLOOR] + audit_rounding(log, row, ENERGY_FLOOR),
                log->options.tolerance * row->at[ENERGY_SCALE]) /
           step->size;
}

/* `power` and `supplied` are sums of terms that can cancel, as under an outer pressure. Only
 * energy_floor tells how large those are, so without it a small defect proves no fault, unless the
 * steps before show far less round-off. */
static bool may_be_cancellation(const history_log *log, const history_row *row, const trial *found,
                                double defect)
{
    bool leaps = found->rounding > 0 && defect > LEAP_OVER_ROUNDING * found->rounding;
    return !log->has[ENERGY_FLOOR] && (row->at[POWER] != 0 || row->at[SUPPLIED] != 0) &&
           defect <= WIDEST_FLOOR && !leaps;
}

static void try_step(const history_log *log, const history_row *row, const energy_balance *step,
                     trial *found)
{
    double defect = fabs(step->defect) / step->size, open = step->open / step->size;
    double allowed = log->options.tolerance + open, floor = claimed_floor(log, row, step);
    /* In a short step E/dt is nearly all of the size, and an allowance can hide every loss. */
    double flow = MOST_OF_FLOW * step->flow / step->size;
    /* A body that only drifts has none to hide: its losses are squares of round-off. */
    bool has_losses =
        row->at[VISCOUS] + row->at[OHMIC] > pow(log->options.tolerance, 2) * step->size;
    bool hides_flow = open > log->options.tolerance ? open > flow : has_losses && defect > flow;
    bool needs_floor = defect > allowed && defect <= allowed + floor;
    if (defect <= allowed && (open > MOST_OPEN || hides_flow)) {
        allow(&found->too_few_digits,
              hides_flow ? fmin(allowed * step->size / step->flow, 1) : open);
        return;
    }
    if (needs_floor ? floor > fmin(WIDEST_FLOOR, flow)
                    : defect > allowed && may_be_cancellation(log, row, found, defect)) {
        /* A flow that has died away ends in round-off. */
        if (fabs(step->defect) <= DBL_EPSILON * found->largest)
            found->at_rest++;
        else
            allow(&found->undecided, defect);
        return;
    }
    if (needs_floor)
        allow(&found->floor, floor);
    else if (defect > log->options.tolerance && defect <= allowed)
        allow(&found->digits, open);
    if (audit_enter(&found->verdict, row, defect, needs_floor ? allowed + floor : allowed))
        found->recovers = found->verdict.outcome == BROKEN;
    else if (!(step->defect < 0) && (row->level == 1 || log->has[ENERGY] || log->options.scheme))
        found->gains++;
}

static trial try_scheme(const history_log *log, time_scheme scheme)
{
    trial found = {0};
    for (const history_row *row = log->row; row < log->end; row++) {
        energy_balance step;
        if (!audit_balance(log, scheme, row, &step))
            found.after_a_gap += row > log->row;
        else if (is_at_rest(log, row, &step))
            found.at_rest++;
        else
            try_step(log, row, &step, &found);
        found.largest = fmax(found.largest, step.size);
        found.rounding = fmax(found.rounding, (fabs(step.defect) + step.open) / step.size);
    }
    return found;
}

static bool energy_is_kinetic(const history_log *log)
{
    for (const history_row *row = log->row; log->has[ENERGY] && row < log->end; row++)
        if (!log->has[KINETIC] || row->at[ENERGY] != row->at[KINETIC])
            return false;
    return true;
}

/* BDF2, unless the columns are those of a one-step scheme, or only its identity holds. */
static time_scheme choose_scheme(const history_log *log)
{
    time_scheme one_step = CRANK_NICOLSON;
    for (const history_row *row = log->row; row < log->end; row++)
        if (row->at[NUMERICAL] != 0 && (row->level > 1 || log->end[-1].level == 1))
            one_step = BACKWARD_EULER;
    if (log->end[-1].at[STEADY] != 0)
        return STEADY_STATE;
    if (log->options.scheme != ANY_SCHEME)
        return log->options.scheme;
    if (energy_is_kinetic(log))
        return one_step;
    if (!log->has[KINETIC])
        return log->uneven || (log->has[NUMERICAL] && one_step == CRANK_NICOLSON) ? one_step : BDF2;
    return try_scheme(log, BDF2).verdict.outcome == BROKEN &&
                   try_scheme(log, one_step).verdict.outcome == HOLDS
               ? one_step
               : BDF2;
}

static void list_if(word_list *list, bool is_missing, int column)
{
    if (is_missing)
        words_add(list, ", ", "%s", HISTORY_COLUMNS[column]);
}

/* A missing power or `numerical` may well be zero. If the identity then fails only between steps
 * where it holds, that is a fault; otherwise the missing column may explain it. `numerical` is a
 * loss, so it explains no gain. */
static void weigh_missing(const history_log *log, time_scheme scheme, const trial *found,
                          check *verdict)
{
    word_list missing = {""};
    for (int c = POWER; c <= SUPPLIED; c++)
        list_if(&missing, !log->has[c] && !log->options.unforced, c);
    bool gain_is_fault = !*missing.text;
    bool lacks_loss =
        !log->has[NUMERICAL] && scheme != STEADY_STATE && log->options.scheme != CRANK_NICOLSON;
    list_if(&missing, lacks_loss, NUMERICAL);
    if (!*missing.text)
        return;
    int held = verdict->count - verdict->failures;
    bool is_isolated = held >= verdict->failures && (found->recovers || held > 2) &&
                       !(lacks_loss && scheme == BDF2);
    if (verdict->outcome != BROKEN || is_isolated || !isfinite(verdict->value) ||
        (gain_is_fault && found->gains)) {
        check_remark(verdict, "with zero for %s", missing.text);
        return;
    }
    verdict->outcome = NOT_CHECKED;
    check_remark(verdict,
                 "it lacks %s, and is off by %.1e with zero for that; %s that zero is right",
                 missing.text, verdict->value,
                 lacks_loss ? "--scheme crank-nicolson and --unforced say" : "--unforced says");
}

static void report_allowances(const history_log *log, const trial *found, check *verdict)
{
    if (found->digits.steps)
        check_remark(verdict, "the file's digits decide %d steps, and allow up to %.1e",
                     found->digits.steps, found->digits.share);
    if (found->floor.steps)
        check_remark(verdict, "its energy_floor decides %d steps, and allows up to %.1e",
                     found->floor.steps, found->floor.share);
    if (found->at_rest)
        check_remark(verdict, "in %d steps the fluid is at rest", found->at_rest);
    if (found->after_a_gap)
        check_remark(verdict, "%d steps are not checked: each needs the row of the step before",
                     found->after_a_gap);
    if (found->too_few_digits.steps)
        check_remark(
            verdict,
            "%d steps are not checked: the tolerance and the file's digits leave up to %.1e open",
            found->too_few_digits.steps, found->too_few_digits.share);
    if (found->undecided.steps)
        check_remark(verdict, "%d steps are off by up to %.1e, %s", found->undecided.steps,
                     found->undecided.share,
                     log->has[ENERGY_FLOOR]
                         ? "and their energy_floor is too wide to tell a fault from round-off: "
                           "take any large constant out of p and phi"
                         : "by a fault or by large terms that cancel: a column energy_floor or "
                           "--tolerance says how much round-off is");
}

bool audit_energy(const history_log *log, audit_report *report)
{
    check *verdict = &report->checks[AUDIT_ENERGY];
    time_scheme scheme = choose_scheme(log);
    word_list missing = {""};
    list_if(&missing,
            !log->has[ENERGY] && (scheme == BDF2 || !log->has[KINETIC]) && scheme != STEADY_STATE,
            ENERGY);
    list_if(&missing, !log->has[VISCOUS], VISCOUS);
    list_if(&missing, !log->has[OHMIC], OHMIC);
    if (*missing.text || (scheme != STEADY_STATE && log->end[-1].dt == 0)) {
        check_remark(verdict, "it needs %s%s", *missing.text ? "the columns " : "",
                     *missing.text ? missing.text : "two rows with their time, or --dt");
        return false;
    }
    trial found = try_scheme(log, scheme);
    *verdict = found.verdict;
    if (verdict->count)
        weigh_missing(log, scheme, &found, verdict);
    int unchecked = found.after_a_gap + found.too_few_digits.steps;
    if (verdict->outcome == HOLDS && (found.undecided.steps || unchecked > verdict->count))
        verdict->outcome = NOT_CHECKED;
    report_allowances(log, &found, verdict);
    if (verdict->outcome == NOT_CHECKED && !*verdict->note)
        check_remark(verdict, "it needs consecutive steps");
    /* Columns that only lack something say nothing of the scheme. */
    if (verdict->outcome != NOT_CHECKED || scheme == STEADY_STATE || !energy_is_kinetic(log))
        report->scheme = scheme;
    return found.at_rest && !(verdict->count + unchecked + found.undecided.steps);
}
