#include "base/number.h"

#include <ctype.h>
#include <langinfo.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { MAX_DIGITS = 800 }; /* the longest exact decimal expansion of a double has 767 */

static size_t count_digits(const char *text)
{
    size_t count = 0;
    while (text[count] >= '0' && text[count] <= '9')
        count++;
    return count;
}

/* Reads an exponent such as "e-3" or "D+03" if one stands at *at. */
static long read_exponent(const char **at)
{
    const char *mark = *at;
    if (!*mark || !strchr("eEdD", *mark))
        return 0;
    const char *digits = mark + 1 + (mark[1] == '+' || mark[1] == '-');
    size_t count = count_digits(digits);
    long exponent = 0;
    for (size_t i = 0; i < count && exponent < 100000000; i++)
        exponent = 10 * exponent + (digits[i] - '0');
    if (count)
        *at = digits + count;
    return mark[1] == '-' ? -exponent : exponent;
}

/* strtod sees digits and an exponent but no decimal point, so the locale has no say. */
double number_read(const char *text, const char **end)
{
    const char *at = text;
    while (isspace((unsigned char)*at))
        at++;
    double sign = *at == '-' ? -1 : 1;
    at += *at == '-' || *at == '+';
    if (!strncasecmp(at, "nan", 3) || !strncasecmp(at, "inf", 3)) {
        char *stop;
        double special = strtod(at, &stop);
        *end = stop;
        return sign * special;
    }
    size_t whole = count_digits(at), point = at[whole] == '.';
    size_t fraction = point ? count_digits(at + whole + 1) : 0;
    *end = text;
    if (whole + fraction == 0)
        return 0;
    char plain[MAX_DIGITS + 32];
    long exponent = -(long)fraction;
    size_t used = 0;
    plain[used++] = '0';
    for (const char *stop = at + whole + point + fraction; at < stop; at++) {
        if (*at == '.' || (*at == '0' && used == 1))
            continue;
        if (used < MAX_DIGITS)
            plain[used++] = *at;
        else
            exponent++;
    }
    exponent += read_exponent(&at);
    snprintf(plain + used, sizeof plain - used, "e%ld", exponent);
    *end = at;
    return sign * strtod(plain, NULL);
}

number_text number_rounded(double value, int digits)
{
    number_text number;
    snprintf(number.text, sizeof number.text, "%.*g", digits, value);
    const char *radix = nl_langinfo(RADIXCHAR);
    char *point = strstr(number.text, radix);
    if (point) {
        *point = '.';
        memmove(point + 1, point + strlen(radix), strlen(point + strlen(radix)) + 1);
    }
    return number;
}

number_text number_exact(double value)
{
    const char *end;
    number_text shorter = number_rounded(value, 15);
    return number_read(shorter.text, &end) == value ? shorter : number_rounded(value, 17);
}

number_text bytes_text(double bytes)
{
    static const char *const UNITS[] = {"kB", "MB", "GB", "TB", "PB"};
    int unit = 0;
    for (bytes /= 1000; bytes >= 999.5 && unit < 4; unit++)
        bytes /= 1000;
    number_text shown;
    snprintf(shown.text, sizeof shown.text, "%.24s %s", number_rounded(bytes, 3).text, UNITS[unit]);
    return shown;
}

number_text duration_text(double seconds)
{
    number_text shown;
    int whole = (int)fmin(seconds + 0.5, 1e9);
    if (whole < 60)
        snprintf(shown.text, sizeof shown.text, "%.24s s", number_rounded(seconds, 2).text);
    else if (whole < 3600)
        snprintf(shown.text, sizeof shown.text, "%d min %02d s", whole / 60, whole % 60);
    else
        snprintf(shown.text, sizeof shown.text, "%d h %02d min", whole / 3600, whole / 60 % 60);
    return shown;
}

place_text point_text(vec3 point)
{
    place_text shown;
    snprintf(shown.text, sizeof shown.text, "(%s, %s, %s)", number_rounded(point.at[0], 6).text,
             number_rounded(point.at[1], 6).text, number_rounded(point.at[2], 6).text);
    return shown;
}
