#include "base/text.h"
#include "support/harness.h"

#define BYTES(text) text, sizeof(text) - 1

static const struct {
    const char *bytes;
    size_t size;
    const char *text;
} SAVED[] = {
    {BYTES(""), ""},
    {BYTES("\ufeffρ\r\n\u22121\u00a0\u2009x\u200b\r\r\n\x1a"), "ρ\n-1  x\n\n"},
    {BYTES("\xb5m \x96\xa0\x81 π"), "µm – \ufffd π"},            /* Windows-1252 among UTF-8 */
    {BYTES("\xff\xfe\xc1\x03\r\0\n\0\x35\xd8\x0e\xdf"), "ρ\n𝜎"}, /* UTF-16, with a surrogate pair */
    {BYTES("\0x\0y\x22\x12\xd8\x35"), "xy-\ufffd"}};             /* with half of one, and no mark */

TEST_EACH(text_is_the_same_however_it_was_saved, 0, LENGTH(SAVED) - 1)
{
    failure why;
    char *text;
    assert_ok(text_decode(test_memory(), "a", SAVED[_i].bytes, SAVED[_i].size, &text, &why));
    ck_assert_str_eq(text, SAVED[_i].text);
}

TEST(every_byte_may_be_of_windows_1252)
{
    failure why;
    char bytes[30000], *text;
    memset(bytes, 0x80, sizeof bytes);
    assert_ok(text_decode(test_memory(), "a", bytes, sizeof bytes, &text, &why));
    ck_assert_uint_eq(strlen(text), 3 * sizeof bytes);
    ck_assert_str_eq(text + 3 * sizeof bytes - 6, "€€");
}

TEST(binary_data_are_no_text)
{
    failure why;
    char *text;
    assert_fails(text_decode(test_memory(), "a", BYTES("one\r\ntwo\0"), &text, &why),
                 MHDREF_BAD_INPUT, "a:2: a zero byte");
    assert_fails(text_decode(test_memory(), "a", BYTES("\xe9\n\x81\n\xe2\0\xe9\n"), &text, &why),
                 MHDREF_BAD_INPUT, "a:3: a zero byte");
}

TEST(words_in_a_message_are_short_and_printable)
{
    ck_assert_str_eq(text_show("ρ\t\x1b[2J\xff").text, "ρ ?[2J?");
    ck_assert_str_eq(text_show(text_of("%200s", "")).text, text_of("%120s...", ""));
}
