/* What the runner knows of each test. The records lie in memory that all its processes share, so a
 * test's claims outlive its crash. */
#pragma once

#include "base/check.h"

#include <check.h>
#include <stdbool.h>
#include <stdio.h>

enum { MAX_CLAIMS_OF_A_TEST = 40 };

typedef enum { OUTCOME_NOT_RUN, OUTCOME_PASSED, OUTCOME_FAILED, OUTCOME_CRASHED } test_outcome;

/* One run of a test, for one value of its index. */
typedef struct {
    const TTest *test;
    int index;
    bool is_long;
    char suite[16];
    char name[160]; /* "test", or "test/index" for one of several */
    bool reached_its_end;
    test_outcome outcome;
    double seconds; /* of processor time */
    char message[1536];
    int claim_count;
    check claims[MAX_CLAIMS_OF_A_TEST];
} test_record;

typedef struct {
    const TTest *test;
    int first, last;
    bool is_long;
} registration;

const registration *registered_tests(int *count);

/* Directs the claims and notes that follow. */
void begin_test(test_record *record, bool verbose);

/* Enters a claim in a list that keeps the worst for each text. False if the list is full. */
bool claims_merge(check *list, int *count, int capacity, const check *entry);

void write_claim_table(FILE *out, const test_record *records, int count);
void write_claim_csv(FILE *out, const test_record *records, int count);
void write_timing_csv(FILE *out, const test_record *records, int count);
void write_junit(FILE *out, const test_record *records, int count);
