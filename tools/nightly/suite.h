/* A suite file: the jobs of a night. docs/reports.md describes the format. */
#pragma once

#include "problem/problem.h"

enum { SUITE_FORMAT = 1, MAX_JOBS = 1000, MAX_JOB_ENTRIES = 200, MAX_NAME_LENGTH = 64 };

typedef enum {
    JOB_RUN,
    JOB_CONVERGE,
    JOB_COMPARE,
    JOB_GRADE,
    JOB_COMMAND,
    JOB_MUTANTS,
    JOB_BENCHMARK,
    JOB_REFERENCE,
    SUITE_HEAD, /* [suite] and [result] are read like jobs */
    SUITE_RESULT,
    SECTION_KIND_COUNT
} job_kind;

extern const char *const JOB_KIND_NAMES[SECTION_KIND_COUNT];

/* The keys of a [result] that name numbers of a run. */
extern const char *const RESULT_TERMS[3];

typedef struct {
    const char *key;
    char *value;
    int line;
    bool decides; /* what the job computes, and not only how that is judged or shown */
} suite_entry;

typedef struct {
    job_kind kind;
    const char *name;
    const char *file;   /* that defines it, for messages */
    const char *folder; /* the absolute one of that file */
    int line, entry_count;
    suite_entry *entry;
} job;

typedef struct {
    pool memory;
    const char *name; /* the file's, without folder and ending */
    job head;
    int job_count, result_count;
    job *jobs, *results;
} suite;

/* Fills a zeroed suite; release its pool whether or not this succeeds. All values are checked. */
status suite_read(suite *plan, const char *path, failure *why);

/* Null if there is none. */
const job *suite_job(const suite *plan, const char *name);

/* Whether a name can stand for a file anywhere, and as a word in make and the shell. */
bool is_plain_name(const char *name);

/* The value of a key's `index`-th entry, or null. */
const char *job_value(const job *work, const char *key, int index);
const char *job_text(const job *work, const char *key, const char *otherwise);
double job_number(const job *work, const char *key, double otherwise);
bool job_flag(const job *work, const char *key);

/* A path that is relative to the job's suite file, made absolute; null without memory. */
const char *job_path(const job *work, pool *memory, const char *path);

/* problem_read of the job's case, with its settings. */
status job_read_case(const job *work, mhd_problem *problem, failure *why);

/* suite_keys.c */

/* Checks a key and its value, and fills `decides`. The job holds the entries before this one. */
status suite_check_entry(const job *work, suite_entry *entry, failure *why);

/* Checks that a job has the keys that it needs. */
status suite_check_needs(const job *work, failure *why);

/* suite_checks.c */

/* Checks that the keys of a job fit together, so that none is ignored. */
status suite_check_job(const job *work, failure *why);

/* The job before this one in its series, or null. */
const job *series_before(const suite *plan, const job *work);

/* Checks what concerns several sections. */
status suite_check_links(const suite *plan, failure *why);

/* suite_keys.c */

/* Values are lists with blanks or commas between. These take the next item and return what follows
 * it, or null if there is no such item. A null text gives null, so that calls can be nested. */
const char *take_number(const char *text, double *value);
const char *take_word(const char *text, char word[MAX_NAME_LENGTH + 1]);

/* The plane "x 0.5". */
const char *take_plane(const char *text, int *axis, double *position);

/* The line "middle 0.5 0 0, 0.5 1 0". */
const char *take_line(const char *text, char name[MAX_NAME_LENGTH + 1], vec3 ends[2]);

/* The number that follows `name` in a list such as "u_h1 2, p_l2 1.5"; NaN if it is not there. */
double named_number(const char *list, const char *name);
