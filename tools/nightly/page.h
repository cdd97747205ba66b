/* The report: index.html, verdict.json and the figures. */
#pragma once

#include "nightly/findings.h"

typedef struct {
    const night_findings *all;
    night *tonight;
    results_folder folder;
    listener host;
    FILE *html;
} page;

status page_write(const night_findings *all, const char *path, failure *why);

/* html.c */

void html_text(FILE *html, const char *text);

/* <tag>text</tag>. The tag may have attributes. */
void html_element(FILE *html, const char *tag, const char *text);

/* A cell with a number in printf's format, or an empty one for NaN. */
void html_number(FILE *html, const char *format, double value);

/* A cell that says whether a check holds, or why not. */
void html_outcome(FILE *html, const check *one);

/* A row of headings, which ends with a null. */
void html_begin_table(FILE *html, const char *const *headings);
void html_end_table(FILE *html);

/* A whole CSV table. */
void html_table(FILE *html, const table *data);

/* A figure that has been saved under this name, with links to its files. */
void html_figure(page *out, const char *name, const char *caption);

/* figure_save and html_figure. */
status page_figure(page *out, figure *plot, const char *name, const char *caption, failure *why);

/* page_studies.c */

/* The table and the figure of job_study. */
status page_study(page *out, const job_findings *done, failure *why);

/* Time and memory against size, from all series. */
status page_costs(page *out, failure *why);

/* results.c */
void page_results(const page *out);

/* page_bars.c: the error bars of all reference jobs against their true errors. */
status page_bars(page *out, failure *why);

/* page_runs.c */
status page_run(page *out, const job_findings *done, failure *why);

/* page_sections.c */
status page_sections(page *out, const job_findings *done, failure *why);
