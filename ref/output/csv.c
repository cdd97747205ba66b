#include "output/csv.h"

#include "base/number.h"
#include "base/text.h"

#include <math.h>
#include <string.h>

static void begin_cell(csv_writer *csv)
{
    if (csv->in_row)
        fputc(',', csv->stream);
    csv->in_row = true;
}

void csv_text(csv_writer *csv, const char *text)
{
    begin_cell(csv);
    char first = text[strspn(text, " ")];
    bool quoted = strpbrk(text, ",;\" #");
    if (quoted)
        fputc('"', csv->stream);
    if (first && strchr("=+-@", first))
        fputc('\'', csv->stream);
    while (*text) {
        if (*text == '"')
            fputc('"', csv->stream);
        text = printable_write_one(csv->stream, text);
    }
    if (quoted)
        fputc('"', csv->stream);
}

void csv_texts(csv_writer *csv, const char *const *texts, int count)
{
    for (int i = 0; i < count; i++)
        csv_text(csv, texts[i]);
}

void csv_number(csv_writer *csv, double value)
{
    begin_cell(csv);
    fputs(isnan(value) ? "nan" : number_exact(value).text, csv->stream);
}

void csv_numbers(csv_writer *csv, const double *values, int count)
{
    for (int i = 0; i < count; i++)
        csv_number(csv, values[i]);
}

void csv_integer(csv_writer *csv, long long value)
{
    begin_cell(csv);
    fprintf(csv->stream, "%lld", value);
}

void csv_end_row(csv_writer *csv)
{
    fputc('\n', csv->stream);
    csv->in_row = false;
}
