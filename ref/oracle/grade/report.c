/* A grading as text and as JSON. */
#include "oracle/grade/grade.h"

/* A line under the table, with a number for each of its columns. */
static void print_line(FILE *stream, const study *judged, const char *title,
                       const double value[GRADED_COUNT])
{
    fprintf(stream, "%-20s", title);
    for (int c = 0; c < GRADED_COUNT; c++)
        if (study_has(judged, &judged->column[c]))
            fprintf(stream,
                    isfinite(value[graded_of_column(c)]) ? "  %-16.2e" : "  -               ",
                    value[graded_of_column(c)]);
    fputc('\n', stream);
}

static void remark_on_columns(FILE *stream, const grading *job, const listener *host)
{
    const grade_level *finest = &job->level[job->count - 1];
    for (int c = 0; c < GRADED_COUNT; c++) {
        const study_column *column = &job->judged.column[c];
        int g = graded_of_column(c);
        const char *name = graded_name(g);
        if (g != QUANTITY_X && isnan(finest->error[g]) && !job->judged.outcome &&
            grade_is_given(finest, graded_start(g), graded_start(g + 1)))
            fprintf(stream, "%s is not graded: %s\n", name,
                    finest->ungraded[g] ? finest->ungraded[g]
                                        : "the reference has none to tell by");
        if (!column->is_round_off && finest->error[g] < LEAST_MARGIN * finest->uncertainty[g])
            warn_host(host, "the reference may be too coarse to grade %s: %s", name,
                      grade_reference_cure(job));
        if (!column->at_points || isnan(column->expected) ||
            !isfinite(column->rate[job->count - 1]))
            continue;
        if (column->expects_norm)
            warn_host(host, "%s was judged at the given points only: the rate of %s may be lower",
                      column->points_name, column->name);
        else
            fprintf(stream, "the rate of %s is that at your points; between them it may be lower\n",
                    column->points_name);
    }
}

void grade_print(FILE *stream, const grading *job, const listener *host)
{
    const study *judged = &job->judged;
    const grade_level *finest = &job->level[job->count - 1];
    if (judged->against == AGAINST_DUCT)
        fprintf(stream, "errors against %s\n", judged->subject);
    else
        fprintf(stream, "errors against %s, at t = %g\n",
                finest->rough ? "our own solution" : "[exact]", finest->row->time);
    study_print(stream, judged);
    double relative[GRADED_COUNT], ours[GRADED_COUNT];
    for (int g = 0; g < GRADED_COUNT; g++) {
        relative[g] = finest->error[g] / finest->reference_norm[g];
        ours[g] = finest->uncertainty[g] / finest->reference_norm[g];
    }
    print_line(stream, judged, "finest, relative", relative);
    if (finest->rough) {
        print_line(stream, judged, "our own, relative", ours);
        fputs(
            job->is_against_stored
                ? "\nThe reference's error is estimated from above, as its difference from a "
                  "coarser level.\n"
                : "\nThe reference is the case with half its step and a finer space. Its error is "
                  "estimated from\nabove, as its difference from the case as given.\n",
            stream);
    }
    fputc('\n', stream);
    for (const grade_level *one = job->level; one <= finest; one++) {
        fprintf(stream, "h = %g: %d rows graded, %d outside the mesh, %d of earlier times",
                one->size, one->rows - one->outside, one->outside,
                one->samples.row_count - one->rows);
        if (isfinite(one->flow_rate))
            fprintf(stream, "; flow rate %.7g for %.7g, off by %.2e", one->flow_rate,
                    job->flow_rate, one->flow_rate / job->flow_rate - 1);
        fputc('\n', stream);
    }
    bool at_points = false;
    for (int c = 0; c < GRADED_COUNT; c++)
        at_points |= judged->column[c].at_points && study_has(judged, &judged->column[c]);
    if (job->degree)
        fprintf(stream, "The points and weights integrate degree %d exactly.\n", job->degree);
    if (at_points)
        fputs(
            "A column named _points is the error at the given points only. It can converge "
            "faster than the\ntrue norm, as at cell centres. That needs, in each cell, the points "
            "and weights of a quadrature\nrule whose degree is twice the rate.\n",
            stream);
    study_print_verdict(stream, judged);
    if (job->tolerance > 0)
        fprintf(stream, "checked the finest relative errors against %g: %s\n", job->tolerance,
                CHECK_OUTCOMES[job->is_within_tolerance ? HOLDS : BROKEN]);
    remark_on_columns(stream, job, host);
    bool is_judged = job->tolerance > 0;
    for (int c = 0; c < GRADED_COUNT; c++)
        is_judged |= !isnan(judged->column[c].expected);
    fprintf(stream, "verdict   %s\n",
            judged->outcome ? "fail"
            : is_judged     ? "pass"
                            : "none was asked for");
}

static void write_numbers(json_writer *json, const char *key, const grading *job,
                          const double value[GRADED_COUNT])
{
    json_object(json, key);
    for (int c = 0; c < GRADED_COUNT; c++)
        if (!isnan(value[graded_of_column(c)]))
            json_number(json, job->judged.column[c].name, value[graded_of_column(c)]);
    json_close(json);
}

status grade_write_json(FILE *stream, const void *context, failure *why)
{
    (void)why;
    const grading *job = context;
    json_writer json = json_document(stream, STUDY_FORMAT);
    study_write_verdict(&json, &job->judged);
    json_number(&json, "time", job->level[0].row->time);
    json_integer(&json, "quadrature_degree", job->degree);
    if (isfinite(job->flow_rate))
        json_number(&json, "flow_rate", job->flow_rate);
    json_array(&json, "levels");
    for (int level = 0; level < job->count; level++) {
        const grade_level *one = &job->level[level];
        json_object(&json, NULL);
        json_integer(&json, "rows", one->rows);
        json_integer(&json, "outside", one->outside);
        json_integer(&json, "not_finite", one->not_finite);
        json_integer(&json, "earlier_rows", one->samples.row_count - one->rows);
        if (isfinite(one->flow_rate))
            json_number(&json, "flow_rate", one->flow_rate);
        study_write_level(&json, &job->judged, level);
        write_numbers(&json, "reference_errors", job, one->uncertainty);
        write_numbers(&json, "reference_norms", job, one->reference_norm);
        json_close(&json);
    }
    json_close(&json);
    json_close(&json);
    return MHDREF_OK;
}
