/* The verdict of `compare`, in words and as JSON. */
#include "oracle/compare/compare.h"

#include "base/json.h"
#include "base/number.h"
#include "base/text.h"

#include <string.h>

enum { COMPARISON_FORMAT = 1 };

static const char *const STANDING_WORDS[] = {
    "ok",     "ok, by its rounding floor", "ok, by its few digits", "NOT JUDGED", "TOO FEW DIGITS",
    "DIFFERS"};

static void print_fields(FILE *stream, const comparison *found)
{
    const match_result *seen = &found->seen;
    const gap_set *gaps = &found->gaps;
    int width = 7;
    for (int q = 0; q < QUANTITY_COUNT; q++)
        width = (int)fmax(width, (double)strlen(QUANTITY_NAMES[q]) + 2);
    fprintf(stream,
            "\n%*s           as shares of that size:\n"
            "%-*sits size   largest difference  rounding floor  few digits\n",
            width, "", width, "field");
    for (int q = 0; q < QUANTITY_COUNT; q++) {
        if (!seen->compared[q])
            continue;
        fprintf(stream, "%-*s%-11.3g%-20.2e%-16.1e%-12.1e%s%s", width, QUANTITY_NAMES[q],
                gaps->size[q], seen->difference[q], gaps->floor[q] / gaps->size[q],
                seen->rounding[q], STANDING_WORDS[seen->stands[q]],
                gaps->is_free[q] ? " (up to a constant)" : "");
        if (gaps->is_zero[q])
            fprintf(stream, "; ours is %s, to its floor of %.1e",
                    FIELDS[q].is_free ? "constant" : "zero", gaps->floor[q]);
        fprintf(stream, "\n");
    }
    fprintf(stream, "\n");
}

static void print_place(FILE *stream, const comparison *found)
{
    const match_result *seen = &found->seen;
    const sample_row *row = &found->samples->row[seen->worst_row];
    const sample_gap *gap = &found->gaps.gap[seen->worst_row];
    word_list names = field_names(seen->differs);
    fprintf(stream, "first     at step %d (t = %g)%s%s", seen->first_step, row->time,
            *names.text ? ", in " : "", names.text);
    fprintf(stream, "\nwhere     %d of that step's %d points, between %s and %s\n",
            seen->where.count, seen->rows, point_text(seen->where.low).text,
            point_text(seen->where.high).text);
    if (gap->cell < 0)
        fprintf(stream,
                "worst     the point %s is outside the mesh: ", point_text(gap->start).text);
    else
        fprintf(stream, "worst     %s, by %.2e of its size, at the point that started at %s: ",
                QUANTITY_NAMES[seen->worst_quantity],
                quantity_length(gap->delta, seen->worst_quantity) /
                    found->gaps.size[seen->worst_quantity],
                point_text(gap->start).text);
    printable_write(stream, found->samples->file[row->file].path);
    fprintf(stream, ":%d\n", row->line);
    if (seen->outside)
        fprintf(stream, "outside   %d rows have a point outside the mesh, or one that is NaN\n",
                seen->outside);
    if (seen->not_finite)
        fprintf(stream, "NaN       %d rows have a value that is missing or not finite\n",
                seen->not_finite);
}

static void print_causes(FILE *stream, const comparison *found)
{
    const diagnosis *named = &found->diagnosis;
    for (int c = 0; c < named->cause_count; c++) {
        fprintf(stream, "diagnosis %s: %s\n", named->causes[c].name, named->causes[c].meaning);
        if (*named->causes[c].remedy)
            fprintf(stream, "          This is no mistake. To compare the two codes: %s\n",
                    named->causes[c].remedy);
    }
    if (!found->diagnosed || named->cause_count)
        return;
    fputs("diagnosis unknown: no known cause reproduces the samples\n", stream);
    if (found->steps.lacks_samples)
        fputs("          The points of `export --complete` would let each equation be tested, and\n"
              "          `climb` finds the simplest case that fails.\n",
              stream);
}

static void print_coverage(FILE *stream, const comparison *found)
{
    const coverage *covered = &found->covered;
    fprintf(stream, "compared  %s\ncovered   %d rows, in %d of %d steps and %d of %d cells\n",
            field_names(found->seen.compared).text, found->samples->row_count, covered->steps,
            found->problem->step_count, covered->cells, found->problem->grid.cell_count);
    int listed = 0;
    for (int v = 0; v < VALUE_COUNT; v++)
        if (!found->seen.has_value[v])
            fprintf(stream, "%s%s", listed++ ? ", " : "uncovered ", value_column(v));
    for (int r = 0; r < covered->missing_regions; r++) {
        fprintf(stream, "%sthe region ", listed++ ? ", " : "uncovered ");
        printable_write(stream, covered->missing_region[r]);
    }
    if (covered->steps < found->problem->step_count)
        fprintf(stream, "%s%d steps", listed++ ? ", " : "uncovered ",
                found->problem->step_count - covered->steps);
    if (covered->constant_hides)
        fprintf(stream, "%sthe fields with a free constant, which need two points in a step",
                listed++ ? ", " : "uncovered ");
    fputs(listed ? "\n" : "", stream);
}

status comparison_write_text(FILE *stream, const void *context, failure *why)
{
    (void)why;
    const comparison *found = context;
    fprintf(stream, "verdict   %s, with a tolerance of %g of each field's size\n",
            found->seen.match ? "match" : "mismatch", found->tolerance);
    print_fields(stream, found);
    if (!found->seen.match)
        print_place(stream, found);
    step_check_print(stream, &found->steps);
    print_causes(stream, found);
    suspects_write_text(stream, &found->diagnosis.suspects, found->problem);
    print_coverage(stream, found);
    return MHDREF_OK;
}

static void write_place(json_writer *json, const comparison *found)
{
    const match_result *seen = &found->seen;
    const sample_row *row = &found->samples->row[seen->worst_row];
    json_integer(json, "first_step", seen->first_step);
    json_text(json, "first_field",
              seen->differs[seen->worst_quantity] ? QUANTITY_NAMES[seen->worst_quantity] : NULL);
    json_object(json, "where");
    json_vector(json, "x0", seen->where.worst.at);
    json_vector(json, "low", seen->where.low.at);
    json_vector(json, "high", seen->where.high.at);
    json_text(json, "file", found->samples->file[row->file].path);
    json_integer(json, "line", row->line);
    json_close(json);
}

static void write_coverage(json_writer *json, const comparison *found)
{
    const coverage *covered = &found->covered;
    json_integer(json, "cells", covered->cells);
    json_object(json, "uncovered");
    json_integer(json, "steps", found->problem->step_count - covered->steps);
    json_integer(json, "cells", found->problem->grid.cell_count - covered->cells);
    json_array(json, "columns");
    for (int v = 0; v < VALUE_COUNT; v++)
        if (!found->seen.has_value[v])
            json_text(json, NULL, value_column(v));
    json_close(json);
    json_object(json, "unused_columns");
    for (int f = 0; f < found->samples->file_count; f++) {
        const sample_file *file = &found->samples->file[f];
        if (file->unused && *file->unused)
            json_text(json, file->path, file->unused);
    }
    json_close(json);
    json_array(json, "regions");
    for (int r = 0; r < covered->missing_regions; r++)
        json_text(json, NULL, covered->missing_region[r]);
    json_close(json);
    json_close(json);
}

static void write_allowances(json_writer *json, const comparison *found)
{
    static const char *const DECIDED_BY[] = {"tolerance",  "floor",          "digits",
                                             "not-judged", "too-few-digits", "difference"};
    const gap_set *gaps = &found->gaps;
    json_object(json, "allowances");
    for (int q = 0; q < QUANTITY_COUNT; q++) {
        if (!found->seen.compared[q])
            continue;
        json_object(json, QUANTITY_NAMES[q]);
        json_number(json, "size", gaps->size[q]);
        json_number(json, "floor", gaps->floor[q]);
        json_number(json, "digits", found->seen.rounding[q] * gaps->size[q]);
        json_bool(json, "zero", gaps->is_zero[q]);
        json_text(json, "decided_by", DECIDED_BY[found->seen.stands[q]]);
        json_close(json);
    }
    json_close(json);
}

void comparison_write_members(json_writer *json, const comparison *found)
{
    const match_result *seen = &found->seen;
    json_text(json, "verdict", seen->match ? "match" : "mismatch");
    json_number(json, "tolerance", found->tolerance);
    if (seen->match)
        json_text(json, "first_step", NULL);
    else
        write_place(json, found);
    json_object(json, "fields");
    for (int q = 0; q < QUANTITY_COUNT; q++)
        if (seen->compared[q])
            json_number(json, QUANTITY_NAMES[q], seen->difference[q]);
    json_close(json);
    json_array(json, "diagnosis");
    for (int c = 0; c < found->diagnosis.cause_count; c++)
        json_text(json, NULL, found->diagnosis.causes[c].name);
    if (!seen->match && !found->diagnosis.cause_count)
        json_text(json, NULL, "unknown");
    json_close(json);
    suspects_write_json(json, &found->diagnosis.suspects, found->problem);
    json_integer(json, "rows", found->samples->row_count);
    json_integer(json, "outside", seen->outside);
    json_integer(json, "not_finite", seen->not_finite);
    write_coverage(json, found);
    write_allowances(json, found);
    step_check_write_json(json, &found->steps);
}

status comparison_write_json(FILE *stream, const void *context, failure *why)
{
    (void)why;
    json_writer json = json_document(stream, COMPARISON_FORMAT);
    comparison_write_members(&json, context);
    json_close(&json);
    return MHDREF_OK;
}
