/* The closing table and the files that a run of the tests writes. */
#include "support/records.h"

#include <string.h>

enum { MAX_CLAIMS_OF_A_SUITE = 1024, TEXT_WIDTH = 76 };

static const char *const OUTCOME_NAMES[] = {"not run", "passed", "failed", "crashed"};

static bool in_suite(const test_record *record, const char *suite)
{
    return strcmp(record->suite, suite) == 0;
}

static bool opens_suite(const test_record *records, int at)
{
    for (int i = 0; i < at; i++)
        if (in_suite(&records[i], records[at].suite))
            return false;
    return true;
}

static void each_claim(FILE *out, const test_record *records, int count,
                       void (*write)(FILE *, const char *suite, const check *))
{
    static check list[MAX_CLAIMS_OF_A_SUITE];
    for (int first = 0; first < count; first++) {
        if (!opens_suite(records, first))
            continue;
        const char *suite = records[first].suite;
        int listed = 0;
        for (int i = first; i < count; i++)
            for (int c = 0; in_suite(&records[i], suite) && c < records[i].claim_count; c++)
                if (!claims_merge(list, &listed, MAX_CLAIMS_OF_A_SUITE, &records[i].claims[c]))
                    write(out, suite, &records[i].claims[c]);
        for (int c = 0; c < listed; c++)
            write(out, suite, &list[c]);
    }
}

/* The columns that UTF-8 text takes. */
static int width_of(const char *text)
{
    int width = 0;
    for (; *text; text++)
        width += ((unsigned char)*text & 0xC0) != 0x80;
    return width;
}

static void write_table_row(FILE *out, const char *suite, const check *entry)
{
    int padding = TEXT_WIDTH - width_of(entry->name);
    fprintf(out, "%-7s%s%*s %9.3g  %s %g%s\n", suite, entry->name, padding > 0 ? padding : 0, "",
            entry->value, entry->at_least ? ">=" : "<=", entry->limit,
            entry->outcome == HOLDS ? "" : "  FAILED");
}

void write_claim_table(FILE *out, const test_record *records, int count)
{
    fprintf(out, "\n%-7s%-*s %9s  %s\n", "suite", TEXT_WIDTH, "claim", "worst", "tolerance");
    each_claim(out, records, count, write_table_row);
}

static void write_csv_row(FILE *out, const char *suite, const check *entry)
{
    fprintf(out, "%s,\"", suite);
    for (const char *c = entry->name; *c; c++)
        fprintf(out, *c == '"' ? "%c\"" : "%c", *c);
    fprintf(out, "\",%.6g,%s,%.6g,%s\n", entry->value, entry->at_least ? "at least" : "at most",
            entry->limit, entry->outcome == HOLDS ? "yes" : "no");
}

void write_claim_csv(FILE *out, const test_record *records, int count)
{
    fputs("suite,claim,worst,relation,tolerance,holds\n", out);
    each_claim(out, records, count, write_csv_row);
}

void write_timing_csv(FILE *out, const test_record *records, int count)
{
    fputs("suite,test,file,seconds,outcome\n", out);
    for (const test_record *r = records; r < records + count; r++)
        fprintf(out, "%s,%s,%s,%.4f,%s\n", r->suite, r->name, r->test->file, r->seconds,
                OUTCOME_NAMES[r->outcome]);
}

/* A message may quote any bytes, so all but printable ASCII is spelt out. */
static void write_xml_text(FILE *out, const char *text)
{
    for (const unsigned char *c = (const unsigned char *)text; *c; c++)
        if (strchr("<>&\"\n", *c))
            fprintf(out, "&#%d;", *c);
        else
            fprintf(out, *c < ' ' || *c > '~' ? "\\x%02x" : "%c", *c);
}

static void write_junit_case(FILE *out, const test_record *record)
{
    fprintf(out, "    <testcase classname=\"%s\" name=\"%s\" file=\"%s\" time=\"%.4f\"",
            record->suite, record->name, record->test->file, record->seconds);
    if (record->outcome == OUTCOME_PASSED) {
        fputs("/>\n", out);
        return;
    }
    static const char *const ELEMENTS[] = {"skipped", "", "failure", "error"};
    fprintf(out, "><%s message=\"", ELEMENTS[record->outcome]);
    write_xml_text(out, record->message);
    fputs("\">", out);
    write_xml_text(out, record->message);
    fprintf(out, "</%s></testcase>\n", ELEMENTS[record->outcome]);
}

static void write_junit_suite(FILE *out, const test_record *records, int count, const char *suite)
{
    int tests = 0, with_outcome[4] = {0};
    double seconds = 0;
    for (int i = 0; i < count; i++)
        if (in_suite(&records[i], suite)) {
            tests++;
            with_outcome[records[i].outcome]++;
            seconds += records[i].seconds;
        }
    fprintf(out,
            "  <testsuite name=\"%s\" tests=\"%d\" failures=\"%d\" errors=\"%d\" skipped=\"%d\" "
            "time=\"%.3f\">\n",
            suite, tests, with_outcome[OUTCOME_FAILED], with_outcome[OUTCOME_CRASHED],
            with_outcome[OUTCOME_NOT_RUN], seconds);
    for (int i = 0; i < count; i++)
        if (in_suite(&records[i], suite))
            write_junit_case(out, &records[i]);
    fputs("  </testsuite>\n", out);
}

void write_junit(FILE *out, const test_record *records, int count)
{
    fputs("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n", out);
    for (int i = 0; i < count; i++)
        if (opens_suite(records, i))
            write_junit_suite(out, records, count, records[i].suite);
    fputs("</testsuites>\n", out);
}
