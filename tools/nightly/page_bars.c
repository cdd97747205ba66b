/* The part of the page that holds error bars against true errors. */
#include "nightly/page.h"

static const char CAPTION[] =
    "Each mark is a known number, and its bar covers the true error if it lies above the line 1×. "
    "An error or a bar under the answer's uncertainty or round-off is drawn at that bound, and "
    "such an error is not judged for the ratio. Infinite bars are not drawn.";

/* `span` grows to hold the errors that are drawn. */
static void add_marks(figure *plot, const night_findings *all, bool judged, double span[2])
{
    bool begun = false;
    for (const job_findings *done = all->jobs; done < all->jobs + all->tonight->plan.job_count;
         done++)
        for (int t = 0; t < done->trial_count; t++) {
            bar_trial one = done->trial[t];
            if (!isfinite(one.error + one.bar) || (one.error > one.floor) != judged)
                continue;
            if (!begun)
                figure_series(plot, SERIES_MARKS, judged ? 0 : COLOUR_GREY, "%sjudged",
                              judged ? "" : "not ");
            begun = true;
            double error = fmax(one.error, one.floor);
            figure_point(plot, error, fmax(one.bar, one.floor));
            span[0] = fmin(span[0], error);
            span[1] = fmax(span[1], error);
        }
}

static status draw(page *out, failure *why)
{
    static const double RATIOS[] = {1, MOST_BAR_RATIO};
    SCRATCH_FIGURE plot = {.x_label = "true error, relative",
                           .y_label = "error bar, relative",
                           .log_x = true,
                           .log_y = true};
    double span[2] = {INFINITY, 0};
    add_marks(&plot, out->all, false, span);
    add_marks(&plot, out->all, true, span);
    if (span[1] == 0)
        return MHDREF_OK;
    for (int r = 0; r < LENGTH(RATIOS); r++) {
        figure_series(&plot, r ? SERIES_DASHED : SERIES_LINE, 1 + r, "%g×", RATIOS[r]);
        figure_point(&plot, span[0] / 2, RATIOS[r] * span[0] / 2);
        figure_point(&plot, span[1] * 2, RATIOS[r] * span[1] * 2);
    }
    return page_figure(out, &plot, "error-bars", CAPTION, why);
}

static const char *ratio_text(night *tonight, double ratio)
{
    return isnan(ratio) ? "not judged" : night_format(tonight, "%.3g", ratio);
}

static void write_row(const page *out, const job_findings *done)
{
    const job *work = done->work;
    fprintf(out->html, "<tr><td><a href=\"#job-%s\">%s</a></td>", work->name, work->name);
    html_element(out->html, "td", job_text(work, "title", ""));
    html_element(out->html, "td class=n", job_text(work, "accuracy", ""));
    html_element(out->html,
                 done->bars.covered == done->bars.known ? "td class=good" : "td class=bad",
                 night_format(out->tonight, "%d of %d", done->bars.covered, done->bars.known));
    html_element(out->html, "td class=n", ratio_text(out->tonight, done->bars.ratio));
    html_element(out->html, "td class=n", ratio_text(out->tonight, done->bars.ratio_of_all));
    html_element(out->html, "td", job_text(work, "note", ""));
    fputs("</tr>\n", out->html);
}

status page_bars(page *out, failure *why)
{
    const night_findings *all = out->all;
    if (!all->bars.known)
        return MHDREF_OK;
    html_element(out->html, "h2", "Error bars against true errors");
    html_element(
        out->html,
        all->bars.covered < all->bars.known || all->bars.ratio > MOST_BAR_RATIO ? "p class=bad"
                                                                                : "p",
        night_format(
            out->tonight,
            "The bars cover %d of %d known numbers. Each problem has a median of bar / true error "
            "over the numbers that it asks for, and the median of these, which must be at most %g, "
            "is %s. With the numbers that it does not ask for, it is %s.",
            all->bars.covered, all->bars.known, MOST_BAR_RATIO,
            ratio_text(out->tonight, all->bars.ratio),
            ratio_text(out->tonight, all->bars.ratio_of_all)));
    TRY(draw(out, why));
    html_begin_table(out->html, (const char *[]){"job", "problem", "accuracy", "covered",
                                                 "bar / true error", "of all numbers", "", NULL});
    for (const job_findings *done = all->jobs; done < all->jobs + out->tonight->plan.job_count;
         done++)
        if (done->bars.known)
            write_row(out, done);
    html_end_table(out->html);
    return MHDREF_OK;
}
