#include "base/json.h"
#include "base/text.h"
#include "output/csv.h"
#include "output/file.h"
#include "support/command.h"

#include <signal.h>
#include <sys/resource.h>
#include <unistd.h>

static const char *written(file_content content, const void *context)
{
    failure why;
    assert_ok(file_write(scratch_path("file"), content, context, &why));
    return read_text("file");
}

static status put_text(FILE *stream, const void *text, failure *why)
{
    fputs(text, stream);
    return strstr(text, "fail") ? REFUSE(why, "the writer failed") : MHDREF_OK;
}

TEST(file_is_replaced_whole_or_not_at_all)
{
    failure why;
    write_text(".file.part", "left by a killed process");
    ck_assert_str_eq(written(put_text, "first"), "first");
    assert_fails(file_write(scratch_path("file"), put_text, "fail", &why), MHDREF_BAD_INPUT,
                 "the writer failed");
    ck_assert_str_eq(read_text("file"), "first");
    ck_assert_str_eq(written(put_text, "2nd"), "2nd");
    ck_assert_str_eq(list_folder(""), "file ");
}

TEST(file_on_a_full_disk_keeps_the_earlier_one)
{
    failure why;
    const char *path = write_text("file", "first"), *large = text_of("%100000s", "");
    struct rlimit usual;
    ck_assert_int_eq(getrlimit(RLIMIT_FSIZE, &usual), 0);
    signal(SIGXFSZ, SIG_IGN);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){50000, usual.rlim_max});
    status result = file_write(path, put_text, large, &why);
    setrlimit(RLIMIT_FSIZE, &usual);
    assert_fails(result, MHDREF_STOPPED, text_of("cannot write %s: File too large", path));
    ck_assert_str_eq(read_text("file"), "first");
    ck_assert_str_eq(list_folder(""), "file ");
    assert_fails(file_write("/dev/full", put_text, "x", &why), MHDREF_STOPPED, "No space left");
}

TEST(file_names_a_path_that_leads_nowhere)
{
    failure why;
    assert_fails(file_write(scratch_path("no/file"), put_text, "", &why), MHDREF_BAD_INPUT,
                 "no/file: No such file");
    assert_fails(file_write(scratch_path(""), put_text, "", &why), MHDREF_BAD_INPUT, "directory");
    assert_fails(file_write(text_of("%5000s", ""), put_text, "", &why), MHDREF_BAD_INPUT,
                 "too long");
}

TEST(file_is_written_through_a_link)
{
    ck_assert_int_eq(symlink(write_text("elsewhere/target", "old"), scratch_path("file")), 0);
    ck_assert_str_eq(written(put_text, "new"), "new");
    ck_assert_str_eq(read_text("elsewhere/target"), "new");
}

static status put_json(FILE *stream, const void *text, failure *why)
{
    (void)why;
    json_writer json = json_document(stream, 7);
    json_text(&json, text, text);
    json_text(&json, "text", text);
    json_text(&json, "none", NULL);
    json_numbers(&json, "numbers", (const char *[]){"nan", "inf", "third"},
                 (double[]){NAN, -INFINITY, 1e-300 / 3}, 3);
    json_array(&json, "list");
    json_array(&json, NULL);
    json_close(&json);
    json_bool(&json, NULL, true);
    json_integer(&json, NULL, -3);
    json_close(&json);
    json_close(&json);
    return MHDREF_OK;
}

TEST(json_is_valid_whatever_the_values)
{
    const char *json = written(put_json, "\"\\\n\x1b \xc3\xa9 \xc2\x9b \xff \xed\xa0\x80");
    ck_assert_str_eq(json_text_at(json, "text"),
                     "\\\"\\\\\\u000a\\u001b \xc3\xa9 \\u009b \\ufffd \\ufffd\\ufffd\\ufffd");
    ck_assert(json_number_at(json, "format") == 7);
    ck_assert_str_eq(json_text_at(json, "version"), MHDREF_VERSION);
    ck_assert(isnan(json_number_at(json, "none")));
    ck_assert(isnan(json_number_at(json, "numbers.nan")));
    ck_assert(isnan(json_number_at(json, "numbers.inf")));
    ck_assert(json_number_at(json, "numbers.third") == 1e-300 / 3);
    ck_assert(!strncmp(json_at(json, "list.0"), "[]", 2));
    ck_assert(!strncmp(json_at(json, "list.1"), "true", 4));
    ck_assert(json_number_at(json, "list.2") == -3);
    ck_assert_ptr_null(json_at(json, "list.3"));
}

static status put_csv(FILE *stream, const void *context, failure *why)
{
    (void)context, (void)why;
    csv_writer csv = {.stream = stream};
    const char *texts[] = {"plain", "", "a,\"b\"", "=1+1", " @x", "-y", "#1", "two\nlines"};
    csv_texts(&csv, texts, LENGTH(texts));
    csv_end_row(&csv);
    csv_integer(&csv, -12);
    csv_numbers(&csv, (double[]){0.1, 0.1 + 0.2, -NAN, -INFINITY}, 4);
    csv_end_row(&csv);
    return MHDREF_OK;
}

TEST(csv_keeps_text_as_text_and_numbers_whole)
{
    ck_assert_str_eq(written(put_csv, NULL),
                     "plain,,\"a,\"\"b\"\"\",'=1+1,\"' @x\",'-y,\"#1\",two\\x0alines\n"
                     "-12,0.1,0.30000000000000004,nan,-inf\n");
}

static status put_printable(FILE *stream, const void *text, failure *why)
{
    (void)why;
    fprintf(stream, "|%d", printable_write(stream, text));
    return MHDREF_OK;
}

TEST(printable_text_has_no_control_characters)
{
    ck_assert_str_eq(written(put_printable, "\xcf\x81\xe2\x82\x80\xf0\x9d\x9c\x8e"),
                     "\xcf\x81\xe2\x82\x80\xf0\x9d\x9c\x8e|3");
    ck_assert_str_eq(written(put_printable, "\x1b[2J\x7f"), "\\x1b[2J\\x7f|11");
    const char *invalid[] = {"\x80",         "\xc0\xaf",         "\xc2\x85",        "\xe2\x82",
                             "\xe0\x80\xaf", "\xf4\x90\x80\x80", "\xf8\x90\x80\x80"};
    for (int i = 0; i < LENGTH(invalid); i++)
        ck_assert_int_eq(printable_length(invalid[i]), 0);
}
