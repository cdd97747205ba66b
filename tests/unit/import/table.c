#include "base/text.h"
#include "import/import.h"
#include "support/allocation.h"
#include "support/harness.h"

static const char *const NAMES[] = {"step", "ux", "p", NULL};

static status parse(table *data, const char *text, const char *const *names, failure *why)
{
    table_release(data);
    char *decoded;
    TRY(text_decode(&data->memory, "t.csv", text, strlen(text), &decoded, why));
    return table_parse(data, "t.csv", decoded, names, why);
}

static const char *const SPELLINGS[] = {
    "step,ux,p\n1,0.5,-1e-3\n2,1.25,3\n",
    "\xEF\xBB\xBFstep,ux,p\r\n1,0.5,-1e-3\r\n2,1.25,3",
    "step;ux;p\n1;0,5;-1,0E-03\n2;1,25;3\n",
    "sep=;\nstep;ux;p;\n1;0,5;-0,001;\n;;;\n2;1,25;3;\n",
    "step\tux\tp\n1\t0,5\t-0,001\n2\t1,25\t3\n",
    "  step   ux \t p\n  1  5.0D-1 -1.0D-3\n\n  2\t0.125+001 +3.\n",
    "# step ux p\n1 .5 −1e-3\n# a remark\n2 1.25 3\n",
    "#\tstep\tux\tp\n1\t.5\t-1e-3\n2\t1.25\t3\n",
    "\"#step\",\"ux\",\"p\"\n\"1\",\"0,5\",\"-0,001\"\n\"2\",\"1,25\",\"3\"\n",
    "Run 7, with p and ux\n2024-01-05\n\nSTEP, U_x ,P [Pa]\n[-],[m/s],[Pa]\n1, 0.5, "
    "-1e-3\n2,1.25,3\n",
    "# columns: step ux p\nstep,ux,p\n1,0.5,-1e-3\nstep,ux,p\n2,1.25,3\n",
    ",p (exact),note,p,ux,step\n0,9,\"a, \"\"b\"\"\nc\",-1e-3,0.5,1\n1,9,,3,1.25,2\n",
    "step ux (m/s) p [Pa]\n---- -- --\n1 0.5 -1e-3\n2 1.25 3\n",
    "| step | ux | p |\n|---|---|---|\n| 1 | 0.5 | -1e-3 |\n| 2 | 1.25 | 3 |\n",
};

TEST_EACH(table_reads_every_spelling_alike, 0, LENGTH(SPELLINGS) - 1)
{
    const double expected[3][2] = {{1, 2}, {0.5, 1.25}, {-1e-3, 3}};
    failure why;
    table data = {0};
    assert_ok(parse(&data, SPELLINGS[_i], NAMES, &why));
    ck_assert_int_eq(data.row_count, 2);
    for (int column = 0; column < 3; column++) {
        double *values;
        assert_ok(table_numbers(&data, NAMES[column], &values, &why));
        ck_assert(values[0] == expected[column][0] && values[1] == expected[column][1]);
    }
    table_release(&data);
}

TEST(table_without_expected_names_takes_the_first_line)
{
    failure why;
    table data = {0};
    double *values;
    assert_ok(parse(&data, "# remark\n\nthe wall,net flow out\nx min,\nb,nan\n", NULL, &why));
    ck_assert_str_eq(table_text(&data, 0, 0), "x min");
    ck_assert_int_eq(data.line[1], 5);
    assert_ok(table_numbers(&data, "net_flow_out", &values, &why));
    ck_assert(isnan(values[0]) && isnan(values[1]));
    table_release(&data);
}

static const char *const REFUSALS[][2] = {
    {"", "t.csv: the file is empty"},
    {"1,2,3\n", "t.csv: the file has no header, so no column is named p"},
    {"a,b,c\n1,2,3\n", "no header with names such as step, ux and p"},
    {"step,ux\n1,2\n", "t.csv:1: no column is named p"},
    {"step,p,P\n1,2,3\n", "t.csv:1: columns 2 and 3 are both named p"},
    {"step,ux,p\n1,2,3\n1,2", "t.csv:3: 2 values, but the header on line 1 has 3"},
    {"step ux p\n1 2 \n", "t.csv:2: 2 values"},
    {"step,ux,p\n1,0,5,3\n", "decimal commas need semicolons"},
    {"step,ux,p\n1,\"2,3\n", "t.csv:2: a quote is never closed"},
    {"step,ux,p\n1,2,*****\n", "t.csv:2: \"*****\" in column p is not a number"},
    {"p,step\n1,1\n#NUM!,1\n", "t.csv:3: \"#NUM!\""},
    {"step,ux,p\n1,2,3-4\n", "not a number"},
    {"step;ux;p\n1;0.5;1,234\n", "has a comma, but line 2 has a decimal point"},
};

TEST_EACH(table_names_the_cause_of_bad_input, 0, LENGTH(REFUSALS) - 1)
{
    failure why;
    table data = {0};
    double *values;
    status result = parse(&data, REFUSALS[_i][0], NAMES, &why);
    if (result == MHDREF_OK)
        result = table_numbers(&data, "p", &values, &why);
    assert_fails(result, MHDREF_BAD_INPUT, REFUSALS[_i][1]);
    table_release(&data);
}

TEST(table_refuses_too_many_columns)
{
    failure why;
    table data = {0};
    char text[2 * MAX_TABLE_COLUMNS + 3] = "";
    for (int i = 0; i < (int)sizeof text - 2; i++)
        text[i] = i % 2 ? ',' : 'p';
    assert_fails(parse(&data, text, NAMES, &why), MHDREF_BAD_INPUT, "more than 1000 columns");
    table_release(&data);
}

TEST(table_tells_fixed_digits_from_fixed_decimals)
{
    failure why;
    table data = {0};
    precision digits = {0}, decimals = {0};
    assert_ok(parse(&data, "ux,p\n12.35,12.346\n0.5,0.5\n1.235e-05,0\n", NAMES, &why));
    for (int row = 0; row < 3; row++) {
        double value;
        assert_ok(table_number(&data, row, 0, &value, &digits, &why));
        assert_ok(table_number(&data, row, 1, &value, &decimals, &why));
    }
    assert_close(precision_error(digits, 12.35) / 5e-3, 1, ROUND_OFF);
    assert_close(precision_error(digits, 0.5) / 5e-5, 1, ROUND_OFF);
    assert_close(precision_error(decimals, 12.346) / 5e-4, 1, ROUND_OFF);
    assert_close(precision_error(decimals, 0) / 5e-4, 1, ROUND_OFF);
    table_release(&data);
}

TEST(table_of_arrays_keeps_every_bit_and_the_fewest_digits)
{
    failure why;
    SCRATCH_TABLE data = {0};
    const double numbers[] = {0.1 + 0.2, 0.5, 0x1p-1074, 7};
    const mhdref_column arrays[] = {{"ux", numbers, 2, 0}, {"p", numbers + 1, 0, 7}};
    assert_ok(table_of_arrays(&data, "arrays", arrays, 2, 2, &why));
    double *ux, p;
    precision written = {0};
    assert_ok(table_numbers(&data, "ux", &ux, &why));
    ck_assert(ux[0] == numbers[0] && ux[1] == numbers[2]);
    for (int i = 0; i < 3; i++) {
        assert_ok(table_number(&data, 1, i % 2, &p, &written, &why));
        ck_assert(p == (i % 2 ? 0.5 : numbers[2]) && written.significant == (i ? 7 : 17));
    }
}

static status read_a_column(void *context, failure *why)
{
    table data = {0};
    double *values;
    status result = parse(&data, context, NAMES, why);
    if (result == MHDREF_OK)
        result = table_numbers(&data, "p", &values, why);
    table_release(&data);
    return result;
}

TEST(table_survives_each_failed_allocation)
{
    char text[] = "step,p\n1,2\n3,4\n5,6\n";
    fail_each_allocation(read_a_column, text);
}
