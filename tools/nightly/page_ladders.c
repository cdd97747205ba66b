/* Errors, rates and costs against the resolution. */
#include "nightly/page.h"
#include "output/csv.h"

#include <stdlib.h>
#include <string.h>

static const char CAPTION[] = "Each entry has the rate of the finest pair, with theory in "
                              "brackets; a dashed line has the slope of theory.";

static int list_series(const night_findings *all, const job_findings *last,
                       const job_findings **level)
{
    const job_findings *previous = series_previous(all, last);
    int count = previous ? list_series(all, previous, level) : 0;
    if (count < MAX_LADDER_LEVELS && member(last->result, "errors"))
        level[count++] = last;
    return count;
}

static double error_of(const job_findings *own, int measure)
{
    return member_number(member(own->result, "errors"), ERROR_NAMES[measure]);
}

static double published(const job_findings *own, int measure)
{
    return named_number(job_value(own->work, "published", 0), ERROR_NAMES[measure]);
}

static double rate_of(const job_findings *const *level, int i, int measure)
{
    return i ? series_rate(level[i - 1], level[i], measure) : NAN;
}

static void write_series_table(FILE *html, const job_findings *const *level, int count)
{
    fputs("<div class=wide><table>\n<tr><th>h</th>", html);
    for (int m = 0; m < ERROR_COUNT; m++)
        fprintf(html, "<th>%s</th><th>rate</th>%s", ERROR_NAMES[m],
                isnan(published(level[0], m)) ? "" : "<th>the paper</th>");
    for (int i = 0; i < count; i++) {
        fputs("</tr>\n<tr>", html);
        html_number(html, "%.4g", series_size(level[i]));
        for (int m = 0; m < ERROR_COUNT; m++) {
            html_number(html, "%.4e", error_of(level[i], m));
            html_number(html, "%.2f", rate_of(level, i, m));
            if (!isnan(published(level[0], m)))
                html_number(html, "%.4e", published(level[i], m));
        }
    }
    fputs("</tr>\n", html);
    html_end_table(html);
}

/* In the form of ladder.csv. */
static void write_series_csv(FILE *stream, const job_findings *const *level, int count)
{
    csv_writer csv = {.stream = stream};
    fputs("kind,against,size,measure,error,rate,theory\n", stream);
    for (int m = 0; m < ERROR_COUNT; m++)
        for (int i = 0; i < count; i++) {
            csv_texts(&csv, (const char *[]){"cells", "exact"}, 2);
            csv_number(&csv, series_size(level[i]));
            csv_text(&csv, ERROR_NAMES[m]);
            double theory =
                ladder_theory(LADDER_CELLS, (int)member_number(level[i]->result, "order"), m);
            csv_numbers(&csv, (double[]){error_of(level[i], m), rate_of(level, i, m), theory}, 3);
            csv_end_row(&csv);
        }
}

static status draw_ladder(page *out, table *sheet, const char *name, const figure *others,
                          failure *why)
{
    const char *prefix = night_format(out->tonight, "%s-", name);
    TRY(plot_ladder(sheet, &(plot_target){&out->folder, &out->host, prefix, NULL}, others, why));
    html_figure(out, night_format(out->tonight, "%sconvergence", prefix), CAPTION);
    return MHDREF_OK;
}

status page_series(page *out, const job_findings *last, failure *why)
{
    const job_findings *level[MAX_LADDER_LEVELS];
    int count = list_series(out->all, last, level);
    if (!count)
        return MHDREF_OK;
    write_series_table(out->html, level, count);
    figure paper = {0};
    for (int m = 0; m < ERROR_COUNT; m++)
        for (int i = 0; i < count; i++) {
            if (!isnan(published(level[i], m)) && !paper.series_count)
                figure_series(&paper, SERIES_MARKS, COLOUR_GREY, "the paper's table");
            if (!isnan(published(level[i], m)))
                figure_point(&paper, series_size(level[i]), published(level[i], m));
        }
    char *text = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&text, &size);
    if (stream)
        write_series_csv(stream, level, count);
    table sheet = {0};
    status result = stream && !fclose(stream)
                        ? table_parse(&sheet, "the series", text, size, NULL, why)
                        : OUT_OF_MEMORY(why);
    if (result == MHDREF_OK)
        result = draw_ladder(out, &sheet, job_value(last->work, "series", 0), &paper, why);
    table_release(&sheet);
    pool_release(&paper.memory);
    free(text);
    return result;
}

status page_ladder(page *out, const job_findings *own, failure *why)
{
    const json_value *first = member_first(own->result, "levels");
    fprintf(out->html, "<div class=wide><table>\n<tr><th>%s</th>",
            strcmp(member_text(own->result, "kind"), "steps") ? "h" : "dt");
    for (const json_value *error = member_first(first, "errors"); error; error = error->next) {
        html_element(out->html, "th", error->key);
        html_element(out->html, "th", "rate");
    }
    for (const json_value *level = first; member(level, "errors"); level = level->next) {
        fputs("</tr>\n<tr>", out->html);
        html_number(out->html, "%.4g", member_number(level, "size"));
        for (const json_value *error = member_first(level, "errors"); error; error = error->next) {
            html_number(out->html, "%.4e", error->number);
            html_number(out->html, "%.2f", member_number(member(level, "rates"), error->key));
        }
    }
    fputs("</tr>\n", out->html);
    html_end_table(out->html);
    table sheet = {0};
    status result =
        table_read(&sheet, night_path(out->tonight, own->work, "verdict/ladder.csv"), NULL, why);
    if (result == MHDREF_OK)
        result = draw_ladder(out, &sheet, own->work->name, NULL, why);
    table_release(&sheet);
    return result;
}

static double unknowns_of(const job_findings *own)
{
    double sum = 0;
    for (const json_value *count = member_first(own->result, "unknowns"); count;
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
        for (const job_findings *own = first; own < end; own++)
            if (own->result && !strcmp(job_text(own->work, "series", ""), series))
                figure_point(plot, unknowns_of(own), member_number(own->result, key) / unit);
    }
}

status page_costs(page *out, failure *why)
{
    figure time = {
        .x_label = "unknowns", .y_label = "time of the run (s)", .log_x = true, .log_y = true};
    add_costs(&time, out->all, "seconds", 1, SERIES_MARKED, "");
    if (!time.point_count) {
        pool_release(&time.memory);
        return MHDREF_OK;
    }
    html_element(out->html, "h2", "Time and memory against size");
    TRY(figure_save(&time, &out->folder, "cost-time", &out->host, why));
    html_figure(
        out, "cost-time",
        "Wall-clock time on one core. Other jobs may have run beside it, so this is never judged.");
    figure memory = {
        .x_label = "unknowns", .y_label = "peak memory (MB)", .log_x = true, .log_y = true};
    add_costs(&memory, out->all, "peak_bytes", 1e6, SERIES_MARKED, "");
    add_costs(&memory, out->all, "predicted_bytes", 1e6, SERIES_DASHED, ", predicted");
    TRY(figure_save(&memory, &out->folder, "cost-memory", &out->host, why));
    html_figure(out, "cost-memory",
                "The peak of resident memory, and what was predicted before the run.");
    return MHDREF_OK;
}
