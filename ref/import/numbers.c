/* The numbers in a table's cells, and how finely they were written. */
#include "import/import.h"

#include "base/number.h"
#include "base/text.h"

#include <ctype.h>
#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_NUMBER_BYTES = 400 };

/* With a decimal point, and with the E that Fortran leaves out of 1.0-100. */
static void respell(const char *text, char *plain)
{
    for (const char *at = text; *at; at++) {
        if (at > text && (*at == '-' || *at == '+') && isdigit((unsigned char)at[-1]) &&
            strpbrk(text, ".,") && strlen(at) == 4)
            *plain++ = 'e';
        *plain++ = (char)(*at == ',' ? '.' : *at);
    }
    *plain = '\0';
}

static precision precision_of(const char *number)
{
    int significant = 0;
    long decimals = 0;
    bool fraction = false;
    for (number += strspn(number, "+-"); isdigit((unsigned char)*number) || *number == '.';
         number++) {
        decimals += fraction;
        fraction = fraction || *number == '.';
        significant += *number != '.' && (significant || *number != '0');
    }
    double exponent = *number ? (double)strtol(number + 1, NULL, 10) : 0;
    return (precision){significant, pow(10, exponent - (double)decimals)};
}

static double array_number(const mhdref_column *array, int row, precision *written)
{
    int digits =
        array->digits > 0 && array->digits < DBL_DECIMAL_DIG ? array->digits : DBL_DECIMAL_DIG;
    if (written && (!written->significant || digits < written->significant))
        *written = (precision){digits, DBL_MIN};
    return array->value[(size_t)row * array->stride];
}

status table_number(const table *data, int row, int column, double *value, precision *written,
                    failure *why)
{
    if (data->arrays) {
        *value = array_number(&data->arrays[column], row, written);
        return MHDREF_OK;
    }
    const char *text = table_text(data, row, column), *end = text;
    char plain[MAX_NUMBER_BYTES + 2];
    *value = NAN;
    if (*text && strlen(text) < MAX_NUMBER_BYTES) {
        respell(text, plain);
        *value = number_read(plain, &end);
    }
    if (*end)
        return REFUSE(why, "%s:%d: \"%s\" in column %s is not a number", data->path,
                      data->line[row], text_show(text).text, text_show(data->name[column]).text);
    if (data->point_line && strchr(text, ','))
        return REFUSE(
            why,
            "%s:%d: \"%s\" has a comma, but line %d has a decimal point; write all numbers "
            "with the same mark, and without separators of thousands",
            data->path, data->line[row], text_show(text).text, data->point_line);
    if (written && isfinite(*value))
        *written = precision_join(*written, precision_of(plain));
    return MHDREF_OK;
}

status table_numbers(table *data, const char *name, double **values, failure *why)
{
    int column;
    TRY(table_find(data, name, &column, why));
    if (column < 0 && !data->header_line)
        return REFUSE(why, "%s: the file has no header, so no column is named %s", data->path,
                      name);
    if (column < 0)
        return REFUSE(why, "%s:%d: no column is named %s", data->path, data->header_line, name);
    ALLOCATE(&data->memory, *values, data->row_count, why);
    for (int row = 0; row < data->row_count; row++)
        TRY(table_number(data, row, column, *values + row, NULL, why));
    return MHDREF_OK;
}

precision precision_join(precision a, precision b)
{
    return (precision){a.significant > b.significant ? a.significant : b.significant,
                       a.place > 0 && b.place > 0 ? fmin(a.place, b.place) : a.place + b.place};
}

/* Writers drop zeros at the end, so one number says little and the finest of a column says all.
 * With fixed decimals, `place` is the larger of the two bounds; with fixed digits, the other. */
double precision_error(precision written, double value)
{
    double relative = 0;
    if (value != 0 && written.significant)
        relative = pow(10, floor(log10(fabs(value))) + 1 - written.significant);
    return fmax(written.place, relative) / 2;
}
