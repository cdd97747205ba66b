/* The public `compare`. */
#include "mhdref_run.h"
#include "oracle/compare/compare.h"

static status gather(sample_set *set, const mhdref_run *run, const mhdref_samples *samples,
                     int count, const mhdref_compare_options *asked, failure *why)
{
    sample_options options = {.columns = {asked->pair_count, (const char **)asked->column_pairs},
                              .host = run->options.host};
    for (const mhdref_samples *given = samples; given < samples + count; given++) {
        int before = set->row_count;
        TRY(samples_take(set, given, &run->problem, &options, why));
        if (set->row_count == before)
            return REFUSE(why, "%s has no rows", set->file[set->file_count - 1].path);
    }
    return samples_sort(set, why);
}

static status judge(mhdref_run *run, const sample_set *set, const mhdref_compare_options *asked,
                    comparison *found, mhdref_verdict *said, failure *why)
{
    comparison_request request = {.tolerance = asked->tolerance,
                                  .skip_diagnosis = asked->skip_diagnosis,
                                  .options = run->options};
    mhdref_verdict whole;
    TRY(compare_samples(found, &run->problem, set, &request, why));
    TRY(file_in_memory(&run->verdict_memory, comparison_write_text, found, &whole.text, why));
    TRY(file_in_memory(&run->verdict_memory, comparison_write_json, found, &whole.json, why));
    *said = whole;
    return found->seen.match ? MHDREF_OK
                             : FAIL(why, MHDREF_CHECK_FAILED, "the samples differ from our run");
}

mhdref_status mhdref_compare(mhdref_run *run, const mhdref_samples *samples, int count,
                             const mhdref_compare_options *options, mhdref_verdict *outcome,
                             mhdref_error *error)
{
    failure *why = OR_IGNORED(error);
    mhdref_compare_options asked = options ? *options : (mhdref_compare_options){0};
    mhdref_verdict unread, *said = outcome ? outcome : &unread;
    *said = (mhdref_verdict){NULL, NULL};
    pool_release(&run->verdict_memory);
    if (count < 1 || !samples)
        return REFUSE(why, "there are no samples to compare");
    if (!(asked.tolerance >= 0 && isfinite(asked.tolerance)))
        return REFUSE(why, "the tolerance must be a positive number");
    sample_set set = {0};
    comparison found = {0};
    status result = INSIDE(gather(&set, run, samples, count, &asked, why));
    if (result == MHDREF_OK)
        result = INSIDE(judge(run, &set, &asked, &found, said, why));
    comparison_release(&found);
    samples_release(&set);
    return result;
}
