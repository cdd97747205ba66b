/* The sections [result NAME]: a run's numbers beside published ones. */
#include "nightly/page.h"
#include "oracle/plot/readings.h"

#include <string.h>

status measure_reading(night *tonight, const job *work, const char *text, double *value,
                       failure *why)
{
    reading wanted;
    TRY(reading_parse(&wanted, text, why));
    return reading_take(&wanted, night_path(tonight, work, "run"),
                        night_path(tonight, work, "tables"), value, why);
}

/* factor × (value − minus) / over */
static status evaluate(night *tonight, const job *work, const job *result, double *value,
                       failure *why)
{
    double term[] = {NAN, 0, 1};
    for (int i = 0; i < LENGTH(RESULT_TERMS); i++)
        if (job_value(result, RESULT_TERMS[i], 0))
            TRY(measure_reading(tonight, work, job_value(result, RESULT_TERMS[i], 0), &term[i],
                                why));
    *value = job_number(result, "factor", 1) * (term[0] - term[1]) / term[2];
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

static const char *gap_name(night *tonight, const job *result)
{
    return night_format(tonight, "%s against the published value", result->name);
}

void measure_results(night *tonight, job_findings *own)
{
    const suite *plan = &tonight->plan;
    for (const job *result = plan->results; result < plan->results + plan->result_count; result++) {
        if (suite_job(plan, job_value(result, "job", 0)) != own->work)
            continue;
        double value = NAN, published = job_number(result, "published", NAN);
        failure cause;
        if (evaluate(tonight, own->work, result, &value, &cause) != MHDREF_OK && !own->fault)
            own->fault = night_format(tonight, "result %s: %s", result->name, cause.message);
        finding_add(own, value_name(tonight, result), FINDING_INVARIANT, value, NAN);
        if (!isnan(published))
            finding_add(own, gap_name(tonight, result), FINDING_INVARIANT,
                        fabs(value - published) / (is_absolute(result) ? 1 : fabs(published)),
                        job_number(result, "within", job_number(result, "tolerance", NAN)));
    }
}

static void write_row(const page *out, const job *result)
{
    night *tonight = out->tonight;
    const job *work = suite_job(&tonight->plan, job_value(result, "job", 0));
    const job_findings *own = &out->all->jobs[work - tonight->plan.jobs];
    const finding *value = finding_named(own, value_name(tonight, result)),
                  *gap = finding_named(own, gap_name(tonight, result));
    const char *format = is_absolute(result) ? "%.2g" : "%.2g%%";
    double scale = is_absolute(result) ? 1 : 100;
    fprintf(out->html, "<tr><td><a href=\"#job-%s\">%s</a></td>", work->name, work->name);
    html_element(out->html, "td", job_text(result, "title", result->name));
    html_number(out->html, "%.7g", value ? value->value : NAN);
    html_element(out->html, "td class=n", job_text(result, "published", ""));
    html_number(out->html, format, gap ? scale * gap->value : NAN);
    html_number(out->html, format, gap ? scale * gap->limit : NAN);
    if (!value || value->fault || (gap && gap->fault))
        html_element(out->html, "td class=bad", value ? "fails" : "missing");
    else if (gap && !isnan(gap->limit))
        html_element(out->html, "td class=good", "ok");
    else
        html_element(out->html, "td", "not judged");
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
