/* The public `reference`. */
#include "base/machine.h"
#include "linalg/blas.h"
#include "mhdref_run.h"
#include "oracle/reference/reference.h"

#include <string.h>

typedef struct {
    mhdref_reference_values values; /* first, since the caller has its address */
    pool memory;
    word_list warnings;
} kept_values;

static bool is_stopped(void *context, int step, int last)
{
    (void)step, (void)last;
    const mhdref_reference_options *asked = context;
    return asked->stop && *asked->stop;
}

static status keep_values(kept_values *kept, const reference *job, failure *why)
{
    mhdref_reference_values *values = &kept->values;
    mhdref_value *row;
    ALLOCATE(&kept->memory, row, reference_row_count(job), why);
    values->rows = row;
    for (int i = 0; i < reference_row_count(job); i++) {
        const char *before = values->row_count ? row[-1].name : NULL;
        if (!reference_row(job, i, row))
            continue;
        row->name = before && !strcmp(before, row->name)
                        ? before
                        : pool_format(&kept->memory, "%s", row->name);
        REQUIRE_MEMORY(row++->name, why);
        values->row_count++;
    }
    values->warnings = kept->warnings.text;
    TRY(file_in_memory(&kept->memory, reference_write_text, job, &values->text, why));
    return file_in_memory(&kept->memory, reference_write_json, job, &values->json, why);
}

static status compute(kept_values *kept, const char *path, const char *const *settings, int count,
                      const char *out, mhdref_reference_options asked, failure *why)
{
    listener host = collecting_listener(&kept->warnings);
    double limit = machine_memory_limit("").bytes;
    SCRATCH_FOLDER folder = {.command = "reference", .host = host};
    __attribute__((cleanup(problem_release))) mhd_problem problem = REFERENCE_CASE;
    problem.memory_limit = limit;
    __attribute__((cleanup(reference_release)))
    reference job = {.asked = {asked.accuracy != 0 ? asked.accuracy : DEFAULT_ACCURACY,
                               asked.minutes != 0 ? asked.minutes : DEFAULT_MINUTES,
                               asked.wanted,
                               asked.wanted_count,
                               {.host = host, .memory_limit = limit},
                               is_stopped,
                               &asked},
                     .given = &problem,
                     .folder = &folder};
    if (asked.resume && asked.overwrite)
        return REFUSE(why, "resume and overwrite exclude each other");
    TRY(blas_check(why));
    TRY(problem_read(&problem, path, settings, count, why));
    TRY(folder_claim(&folder, out,
                     asked.resume      ? FOLDER_RESUME
                     : asked.overwrite ? FOLDER_OVERWRITE
                                       : FOLDER_NEW,
                     REFERENCE_FILES, why));
    status result = reference_compute(&job, why);
    if (job.bar)
        TRY(keep_values(kept, &job, why));
    return result;
}

mhdref_status mhdref_reference(mhdref_reference_values **values, const char *path,
                               const char *const *settings, int setting_count, const char *folder,
                               const mhdref_reference_options *options, mhdref_error *error)
{
    failure *why = OR_IGNORED(error);
    mhdref_reference_options asked = options ? *options : (mhdref_reference_options){0};
    if (values)
        *values = NULL;
    if (!values || !path || !folder || (setting_count > 0 && !settings) ||
        (asked.wanted_count > 0 && !asked.wanted))
        return REFUSE(why, "the values, the case, the folder or a list is a null pointer");
    pool memory = {0};
    kept_values *kept = pool_allocate(&memory, 1, sizeof *kept);
    if (!kept)
        return public_status(OUT_OF_MEMORY(why));
    kept->memory = memory;
    status result = INSIDE(compute(kept, path, settings, setting_count, folder, asked, why));
    if (kept->values.json)
        *values = &kept->values;
    else
        pool_release(&kept->memory);
    return result;
}

void mhdref_reference_free(mhdref_reference_values *values)
{
    if (values)
        pool_release(&((kept_values *)values)->memory);
}
