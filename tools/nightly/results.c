/* The sections [result NAME]: a run's numbers beside published ones. */
#include "nightly/page.h"
#include "nightly/run_value.h"

#include <float.h>
#include <string.h>

status job_run_value(const job_findings *done, const char *text, double *value, failure *why)
{
    return run_value_take(text, night_path(done->tonight, done->work, "run"),
                          night_path(done->tonight, done->work, "tables"), value, why);
}

/* The bar is NaN where there is none. */
static status take_term(const job_findings *done, const char *text, barred_value *term,
                        failure *why)
{
    SCRATCH_TABLE values = {0};
    run_value wanted;
    bool found = false;
    *term = (barred_value){NAN, NAN};
    if (done->work->kind == JOB_REFERENCE) {
        TRY(run_value_parse(&wanted, text, why));
        TRY(job_read_values(done, &values, why));
        TRY(run_value_take_barred(&wanted, &values, &found, term, why));
    }
    return found ? MHDREF_OK : job_run_value(done, text, &term->value, why);
}

/* factor × (value − minus) / over, and the most that it changes while each stays within its bar. */
static status evaluate(const job_findings *done, const job *result, barred_value *whole,
                       failure *why)
{
    barred_value term[] = {{NAN, NAN}, {0, 0}, {1, 0}};
    for (int i = 0; i < LENGTH(RESULT_TERMS); i++)
        if (job_value(result, RESULT_TERMS[i], 0))
            TRY(take_term(done, job_value(result, RESULT_TERMS[i], 0), &term[i], why));
    double factor = job_number(result, "factor", 1), difference = term[0].value - term[1].value,
           bars = term[0].bar + term[1].bar + fabs(difference / term[2].value) * term[2].bar;
    whole->value = factor * difference / term[2].value;
    whole->bar = fabs(factor) * bars / fmax(fabs(term[2].value) - term[2].bar, 0);
    return MHDREF_OK;
}

static bool is_absolute(const job *result)
{
    return job_value(result, "within", 0) || job_number(result, "published", NAN) == 0;
}

static const char *value_name(night *tonight, const job *result)
{
    return night_format(tonight, "result %s", result->name);
}

static const char *bar_name(night *tonight, const job *result)
{
    return night_format(tonight, "error bar of result %s", result->name);
}

static const char *gap_name(night *tonight, const job *result)
{
    return night_format(tonight, "%s against the published value", result->name);
}

void measure_results(night *tonight, job_findings *done)
{
    const suite *plan = &tonight->plan;
    for (const job *result = plan->results; result < plan->results + plan->result_count; result++) {
        if (suite_job(plan, job_value(result, "job", 0)) != done->work)
            continue;
        barred_value ours = {NAN, NAN};
        double published = job_number(result, "published", NAN);
        failure cause;
        if (evaluate(done, result, &ours, &cause) != MHDREF_OK && !done->fault)
            done->fault = night_format(tonight, "result %s: %s", result->name, cause.message);
        finding_add(done, value_name(tonight, result), FINDING_INVARIANT, ours.value, NAN);
        if (!isnan(ours.bar))
            finding_add(done, bar_name(tonight, result), FINDING_INVARIANT, ours.bar, NAN);
        if (!isnan(published))
            finding_add(done, gap_name(tonight, result), FINDING_INVARIANT,
                        fabs(ours.value - published) / (is_absolute(result) ? 1 : fabs(published)),
                        job_number(result, "within", job_number(result, "tolerance", NAN)));
    }
}

/* With the value's digits down to the bar's second. */
static const char *barred_text(night *tonight, double value, double bar)
{
    double digits = 2 + floor(log10(fabs(value))) - floor(log10(bar));
    return night_format(tonight, "%.*g ± %.1e", (int)fmin(fmax(digits, 2), DBL_DIG), value, bar);
}

static void write_row(const page *out, const job *result)
{
    night *tonight = out->tonight;
    const job *work = suite_job(&tonight->plan, job_value(result, "job", 0));
    const job_findings *done = &out->all->jobs[work - tonight->plan.jobs];
    const finding *value = finding_named(done, value_name(tonight, result)),
                  *bar = finding_named(done, bar_name(tonight, result)),
                  *gap = finding_named(done, gap_name(tonight, result));
    const char *format = is_absolute(result) ? "%.2g" : "%.2g%%";
    double scale = is_absolute(result) ? 1 : 100;
    fprintf(out->html, "<tr><td><a href=\"#job-%s\">%s</a></td>", work->name, work->name);
    html_element(out->html, "td", job_text(result, "title", result->name));
    if (value && bar)
        html_element(out->html, "td class=n",
                     barred_text(tonight, value->tonight.value, bar->tonight.value));
    else
        html_number(out->html, "%.7g", value ? value->tonight.value : NAN);
    html_element(out->html, "td class=n", job_text(result, "published", ""));
    html_number(out->html, format, gap ? scale * gap->tonight.value : NAN);
    html_number(out->html, format, gap ? scale * gap->tonight.limit : NAN);
    if (value)
        html_outcome(out->html, &(gap ? gap : value)->tonight);
    else
        html_element(out->html, "td class=bad", "missing");
    html_element(out->html, "td", job_text(result, "source", ""));
    fputs("</tr>\n", out->html);
}

void page_results(const page *out)
{
    const suite *plan = &out->tonight->plan;
    if (!plan->result_count)
        return;
    html_element(out->html, "h2", "Benchmarks");
    html_begin_table(out->html, (const char *[]){"job", "quantity", "ours", "published",
                                                 "difference", "allowed", "", "source", NULL});
    for (int r = 0; r < plan->result_count; r++)
        write_row(out, &plan->results[r]);
    html_end_table(out->html);
}
