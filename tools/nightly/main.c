/* The steps of a night, one at a time, for make or a batch system to call. */
#include "base/text.h"
#include "linalg/blas.h"
#include "nightly/page.h"

#include <stdlib.h>
#include <string.h>

static const char USAGE[] =
    "usage: mhdref-nightly begin SUITE WORK             begin or resume a night; list its jobs\n"
    "       mhdref-nightly memory SUITE WORK            list each job with its megabytes\n"
    "       mhdref-nightly job SUITE WORK NAME          do one job\n"
    "       mhdref-nightly page SUITE WORK HISTORY OUT  judge the night and write its page\n"
    "       mhdref-nightly pin SUITE HISTORY            make the latest night the baseline";

/* The memory is for other machines, so this one's sets no limit. */
static status list_jobs(night *tonight, bool with_memory, failure *why)
{
    if (with_memory)
        TRY(blas_take_buffer(why));
    for (const job *work = tonight->plan.jobs; work < tonight->plan.jobs + tonight->plan.job_count;
         work++) {
        double bytes = 0;
        if (with_memory)
            TRY(job_bytes(tonight, work, 0, &bytes, why));
        printf(with_memory ? "%s %.0f\n" : "%s\n", work->name, ceil(bytes / 1e6));
    }
    return MHDREF_OK;
}

static void print_line(FILE *stream, const char *name, const char *text)
{
    printable_write(stream, name);
    fputs(": ", stream);
    printable_write(stream, text);
    fputc('\n', stream);
}

static status publish(night *tonight, const char *history, const char *out, failure *why)
{
    night_findings all = {.tonight = tonight};
    TRY(findings_collect(&all, why));
    TRY(archive_read(&all, history, why));
    findings_judge(&all);
    TRY(page_write(&all, out, why));
    TRY(archive_add(&all, history, why));
    bool complete = true;
    for (const job_findings *done = all.jobs; done < all.jobs + tonight->plan.job_count; done++) {
        complete &= done->record != NULL;
        job_each_fault(done, print_line, stdout);
    }
    if (all.fault)
        print_line(stdout, tonight->plan.name, all.fault);
    if (complete)
        TRY(night_close(tonight, why));
    print_line(stdout, tonight->name, findings_summary(&all));
    printf("%s: %s/index.html\n", all.fault_count ? "FAIL" : "PASS", out);
    why->message[0] = 0;
    return all.fault_count ? MHDREF_CHECK_FAILED : MHDREF_OK;
}

static status dispatch(night *tonight, int count, char **word, failure *why)
{
    const char *step = count > 1 ? word[1] : "";
    if (count == 4 && !strcmp(step, "pin")) {
        TRY(suite_read(&tonight->plan, word[2], why));
        return archive_pin(tonight, word[3], why);
    }
    bool lists = count == 4 && (!strcmp(step, "begin") || !strcmp(step, "memory"));
    bool works = count == 5 && !strcmp(step, "job");
    if (!lists && !works && !(count == 6 && !strcmp(step, "page"))) {
        fprintf(stderr, "%s\n", USAGE);
        return MHDREF_BAD_INPUT;
    }
    TRY(blas_check(why));
    TRY(night_open(tonight, word[2], word[3], lists, why));
    if (lists)
        return list_jobs(tonight, !strcmp(step, "memory"), why);
    TRY(night_find_origin(tonight, word[0], why));
    if (!works)
        return publish(tonight, word[4], word[5], why);
    const job *work = suite_job(&tonight->plan, word[4]);
    if (!work)
        return REFUSE(why, "%s has no job %s", word[2], word[4]);
    return job_perform(tonight, work, why);
}

int main(int count, char **words)
{
    blas_prepare();
    night tonight = {0};
    failure why = {""};
    status result = dispatch(&tonight, count, words, &why);
    if (result != MHDREF_OK && why.message[0])
        print_line(stderr, "mhdref-nightly", why.message);
    night_release(&tonight);
    return (int)public_status(result);
}
