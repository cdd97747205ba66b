/* Errors, rates and costs against the resolution. */
#include "nightly/page.h"

#include <string.h>

static const char CAPTION[] = "Each entry has the rate of the finest pair, with theory in "
                              "brackets; a dashed line has the slope of theory.";

/* The paper's errors stand beside a column if its coarsest level has one. */
static void write_table(FILE *html, const study *errors, const study *paper)
{
    fprintf(html, "<div class=wide><table>\n<tr><th>%s</th>",
            errors->kind == STUDY_STEPS ? "dt" : "h");
    for (int c = 0; c < errors->column_count; c++) {
        html_element(html, "th", errors->column[c].name);
        fputs(isnan(paper->column[c].value[0]) ? "<th>rate</th>"
                                               : "<th>rate</th><th>the paper</th>",
              html);
    }
    for (int level = 0; level <= study_finest(errors); level++) {
        fputs("</tr>\n<tr>", html);
        html_number(html, "%.4g", errors->level[level].size);
        for (int c = 0; c < errors->column_count; c++) {
            html_number(html, "%.4e", errors->column[c].value[level]);
            html_number(html, "%.2f", errors->column[c].rate[level]);
            if (!isnan(paper->column[c].value[0]))
                html_number(html, "%.4e", paper->column[c].value[level]);
        }
    }
    fputs("</tr>\n", html);
    html_end_table(html);
}

status page_study(page *out, const job_findings *done, failure *why)
{
    study errors;
    job_study(out->all, done, &errors);
    figure plot = study_figure(&errors);
    if (!plot.series_count && !plot.out_of_memory)
        return MHDREF_OK;
    study paper = errors;
    bool in_legend = false;
    const job *work = done->work;
    const char *name = job_text(work, "series", work->name);
    for (int level = study_finest(&errors); level >= 0; level--) {
        const char *published = work ? job_value(work, "published", 0) : NULL;
        for (study_column *column = paper.column; column < paper.column + paper.column_count;
             column++) {
            if (isnan(column->value[level] = named_number(published, column->name)))
                continue;
            if (!in_legend)
                figure_series(&plot, SERIES_MARKS, COLOUR_GREY, "the paper's table");
            in_legend = true;
            figure_point(&plot, errors.level[level].size, column->value[level]);
        }
        work = work ? series_before(&out->tonight->plan, work) : NULL;
    }
    write_table(out->html, &errors, &paper);
    return page_figure(out, &plot, night_format(out->tonight, "%s-convergence", name), CAPTION,
                       why);
}

static double unknowns_of(const job_findings *done)
{
    double sum = 0;
    for (const json_value *count = member_first(done->result, "unknowns"); count;
         count = count->next)
        sum += count->number;
    return sum;
}

static void add_costs(figure *plot, const night_findings *all, const char *key, double unit,
                      series_style style, const char *suffix)
{
    const job_findings *end = all->jobs + all->tonight->plan.job_count;
    int colour = 0;
    for (const job_findings *first = all->jobs; first < end; first++) {
        const char *series = job_value(first->work, "series", 0);
        if (!series || series_previous(all, first))
            continue;
        figure_series(plot, style, colour++, "%s%s", series, suffix);
        for (const job_findings *done = first; done < end; done++)
            if (done->result && !strcmp(job_text(done->work, "series", ""), series))
                figure_point(plot, unknowns_of(done), member_number(done->result, key) / unit);
    }
}

status page_costs(page *out, failure *why)
{
    SCRATCH_FIGURE time = {
        .x_label = "unknowns", .y_label = "time of the run (s)", .log_x = true, .log_y = true};
    add_costs(&time, out->all, "seconds", 1, SERIES_MARKED, "");
    if (!time.point_count)
        return MHDREF_OK;
    html_element(out->html, "h2", "Time and memory against size");
    TRY(page_figure(
        out, &time, "cost-time",
        "Wall-clock time on one core. Other jobs may have run beside it, so this is never judged.",
        why));
    figure memory = {
        .x_label = "unknowns", .y_label = "peak memory (MB)", .log_x = true, .log_y = true};
    add_costs(&memory, out->all, "peak_bytes", 1e6, SERIES_MARKED, "");
    add_costs(&memory, out->all, "predicted_bytes", 1e6, SERIES_DASHED, ", predicted");
    return page_figure(out, &memory, "cost-memory",
                       "The peak of resident memory, and what was predicted before the run.", why);
}
