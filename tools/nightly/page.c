#include "nightly/page.h"

#include "base/number.h"
#include "base/text.h"

#include <string.h>

static const char STYLE[] =
    "body{font:16px/1.45 "
    "system-ui,sans-serif;color:#1a1a1a;background:#fff;max-width:1180px;margin:0 "
    "auto;padding:16px}"
    "h1{margin:0}h2{border-top:1px solid "
    "#ccc;padding-top:.8em;margin-top:1.4em}p,ul{max-width:52em}"
    "header{color:#fff;padding:14px 20px;border-radius:6px;overflow-wrap:anywhere}header "
    "a{color:#fff}"
    ".pass{background:#1b6e35}.fail{background:#b3261e}"
    ".wide{overflow-x:auto}table{border-collapse:collapse;margin:.6em 0;font-size:14px}"
    "th,td{padding:3px 9px;border-bottom:1px solid #ddd;text-align:left}th{background:#f2f2f2}"
    ".n{text-align:right;font-variant-numeric:tabular-nums;white-space:nowrap}"
    ".good{color:#1b6e35}.bad{color:#b3261e;font-weight:600}"
    "figure{display:inline-block;vertical-align:top;width:570px;max-width:100%;margin:8px 8px 8px "
    "0}"
    "img{max-width:100%;max-height:600px}figcaption{font-size:14px;color:#444}summary{cursor:"
    "pointer}";

static const char *title_of(const job *work)
{
    return job_text(work, "title", job_text(work, "series", work->name));
}

static void write_fault(FILE *html, const char *name, const char *fault)
{
    fprintf(html, "<li><a href=\"#job-%s\">%s</a>: ", name, name);
    html_text(html, fault);
    fputs("</li>\n", html);
}

static void write_verdict(const page *out, const char *title)
{
    const night_findings *all = out->all;
    int count = out->tonight->plan.job_count, passed = 0;
    for (int j = 0; j < count; j++)
        passed += job_has_passed(&all->jobs[j]);
    fprintf(out->html, "<header class=%s><h1>%s: %d of %d jobs passed</h1>\n<p>",
            all->fault_count ? "fail" : "pass", all->fault_count ? "FAIL" : "PASS", passed, count);
    html_text(out->html, night_format(out->tonight, "%s, begun %s. ", title, out->tonight->name));
    for (int e = 0; e < EARLIER_COUNT; e++)
        html_text(out->html, night_format(out->tonight, "%s: %s. ", e ? "Baseline" : "Last night",
                                          all->earlier[e] ? member_text(all->earlier[e], "night")
                                                          : "none yet"));
    fputs("<a class=file href=\"verdict.json\">verdict.json</a></p>\n", out->html);
    html_element(out->html, "p", findings_summary(all));
    fputs(all->fault_count ? "<ul>\n" : "", out->html);
    if (all->fault)
        html_element(out->html, "li", all->fault);
    for (const job_findings *done = all->jobs; done < all->jobs + count; done++)
        job_each_fault(done, write_fault, out->html);
    fputs(all->fault_count ? "</ul></header>\n" : "</header>\n", out->html);
}

static void write_findings(FILE *html, const job_findings *done)
{
    bool passed = job_has_passed(done);
    fprintf(html, "<details id=\"job-%s\"%s><summary>%s: <span class=%s>%s</span>",
            done->work->name, passed ? "" : " open", done->work->name, passed ? "good" : "bad",
            job_state(done));
    if (member_number(done->record, "seconds") >= 0.01)
        fprintf(html, ", in %s", duration_text(member_number(done->record, "seconds")).text);
    fputs("</summary>\n", html);
    if (done->fault)
        html_element(html, "p class=bad", done->fault);
    if (!done->count) {
        fputs("</details>\n", html);
        return;
    }
    html_begin_table(html, (const char *[]){"measured", "value", "limit", "rounding floor",
                                            "last night", "baseline", "", NULL});
    for (const finding *found = done->finding; found < done->finding + done->count; found++) {
        static const char *const FORMATS[] = {
            [FINDING_ERROR] = "%.4e",     [FINDING_RATE] = "%.2f",
            [FINDING_VALUE] = "%.4e",     [FINDING_COVERAGE] = "%.0f",
            [FINDING_UNCOVERED] = "%.0f", [FINDING_INVARIANT] = "%.3g"};
        const char *format = FORMATS[found->kind];
        fputs("<tr>", html);
        html_element(html, "td", found->tonight.name);
        html_number(html, format, found->tonight.value);
        html_number(html, found->tonight.at_least ? "≥ %.3g" : "≤ %.3g", found->tonight.limit);
        html_number(html, "%.1e", found->floor > 0 ? found->floor : NAN);
        for (int e = 0; e < EARLIER_COUNT; e++)
            html_number(html, format, found->earlier[e]);
        html_outcome(html, &found->tonight);
        fputs("</tr>\n", html);
    }
    html_end_table(html);
    fputs("</details>\n", html);
}

static const job_findings *series_last(const night_findings *all, const job_findings *done)
{
    for (const job_findings *later = done + 1; later < all->jobs + all->tonight->plan.job_count;
         later++)
        if (series_previous(all, later) == done)
            done = later;
    return done;
}

static status write_table_job(page *out, const job_findings *done, failure *why)
{
    SCRATCH_TABLE data = {0};
    if (job_is_stored_table(done->work))
        html_element(out->html, "p", "This table is a stored file, and was not measured tonight.");
    TRY(table_read(&data, table_job_path(out->tonight, done->work), NULL, why));
    html_table(out->html, &data);
    return MHDREF_OK;
}

static status write_body(page *out, const job_findings *done, failure *why)
{
    if (job_value(done->work, "series", 0))
        TRY(page_study(out, done, why));
    if (!done->record)
        return MHDREF_OK;
    switch (done->work->kind) {
    case JOB_RUN:
        return done->result ? page_run(out, done, why) : MHDREF_OK;
    case JOB_CONVERGE:
    case JOB_GRADE:
        return done->result ? page_study(out, done, why) : MHDREF_OK;
    case JOB_MUTANTS:
    case JOB_BENCHMARK:
        return write_table_job(out, done, why);
    default:
        return MHDREF_OK;
    }
}

static void write_series_findings(page *out, const job_findings *done)
{
    if (series_previous(out->all, done))
        write_series_findings(out, series_previous(out->all, done));
    write_findings(out->html, done);
}

/* A series is one part of the page, under the title of its first job. */
static status write_part(page *out, const job_findings *first, failure *why)
{
    const job_findings *done = series_last(out->all, first);
    html_element(out->html, "h2", title_of(first->work));
    if (job_value(first->work, "note", 0))
        html_element(out->html, "p", job_value(first->work, "note", 0));
    status result = write_body(out, done, why);
    /* A job that failed may well have left too little to draw. */
    if (public_status(result) == MHDREF_STOPPED || (result != MHDREF_OK && job_has_passed(done)))
        return result;
    write_series_findings(out, done);
    return MHDREF_OK;
}

static void write_origin(const page *out)
{
    static const char *const KEYS[][2] = {
        {"version", "mhdref"}, {"commit", "commit"}, {"compiler", "compiler"}, {"blas", "BLAS"}};
    const job_findings *jobs = out->all->jobs;
    fputs("<h2>What made this page</h2>\n<table>\n", out->html);
    for (int k = 0; k < LENGTH(KEYS); k++)
        for (int j = 0; j < out->tonight->plan.job_count; j++) {
            const char *text = member_text(jobs[j].record, KEYS[k][0]);
            int first = 0;
            while (strcmp(member_text(jobs[first].record, KEYS[k][0]), text) != 0)
                first++;
            if (first < j || !*text)
                continue;
            fprintf(out->html, "<tr><th>%s</th>", KEYS[k][1]);
            html_element(out->html, "td", text);
            fputs("</tr>\n", out->html);
        }
    fputs("</table>\n", out->html);
}

static status write_html(page *out, failure *why)
{
    const suite *plan = &out->tonight->plan;
    const char *title = job_text(&plan->head, "title", plan->name);
    fputs("<!DOCTYPE html>\n<html lang=en><head><meta charset=utf-8>\n"
          "<meta name=viewport content=\"width=device-width,initial-scale=1\">\n",
          out->html);
    html_element(
        out->html, "title",
        night_format(out->tonight, "%s: %s", out->all->fault_count ? "FAIL" : "PASS", title));
    fprintf(out->html, "\n<style>%s</style></head><body>\n", STYLE);
    write_verdict(out, title);
    if (job_value(&plan->head, "note", 0))
        html_element(out->html, "p", job_value(&plan->head, "note", 0));
    page_results(out);
    TRY(page_bars(out, why));
    const job_findings *end = out->all->jobs + plan->job_count;
    for (const job_findings *done = out->all->jobs; done < end; done++)
        if (done->bars.known)
            write_findings(out->html, done);
    for (const job_findings *done = out->all->jobs; done < end; done++)
        if (!done->bars.known && !series_previous(out->all, done))
            TRY(write_part(out, done, why));
    TRY(page_costs(out, why));
    write_origin(out);
    fputs("</body></html>\n", out->html);
    return MHDREF_OK;
}

static void say(void *context, const char *message)
{
    (void)context;
    fputs("mhdref-nightly: warning: ", stderr);
    printable_write(stderr, message);
    fputc('\n', stderr);
}

static void say_once(void *context, const char *message)
{
    bool *said = context;
    if (!*said)
        say(NULL, message);
    *said = true;
}

static status write_folder(page *out, const char *path, failure *why)
{
    out->folder.command = "nightly";
    out->folder.host.say = say;
    TRY(folder_claim(&out->folder, path, FOLDER_OVERWRITE, NULL, why));
    TRY(folder_write(&out->folder, "verdict.json", findings_write_json, out->all, why));
    output_file file;
    TRY(folder_begin(&out->folder, "index.html", &file, why));
    out->html = file.stream;
    return file_end(&file, write_html(out, why), why);
}

status page_write(const night_findings *all, const char *path, failure *why)
{
    bool warned = false;
    page out = {.all = all, .tonight = all->tonight, .host = {say_once, .context = &warned}};
    status result = write_folder(&out, path, why);
    folder_release(&out.folder);
    return result;
}
