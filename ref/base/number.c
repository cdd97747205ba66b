#include "base/number.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#if __FINITE_MATH_ONLY__
#error "with -ffast-math, -Ofast or -ffinite-math-only a NaN would pass our checks: leave them out"
#endif

enum { MAX_DIGITS = 800 }; /* the longest exact decimal expansion of a double has 767 */

double number_read(const char *text, const char **end)
{
    char *stop;
    double value = strtod(text, &stop);
    size_t length = (size_t)(stop - text), plain = 0;
    while (plain < length && !isalpha((unsigned char)text[plain]))
        plain++;
    *end = stop;
    if (plain < length && tolower((unsigned char)text[plain]) == 'x') {
        *end = text + plain; /* 0x1 is 0, and then a word */
        return copysign(0, value);
    }
    if (!length || plain < length || length > MAX_DIGITS || tolower((unsigned char)*stop) != 'd')
        return value;
    char with_e[MAX_DIGITS + 32];
    snprintf(with_e, sizeof with_e, "%.*se%.24s", (int)length, text, stop + 1);
    value = strtod(with_e, &stop);
    *end = text + (stop - with_e);
    return value;
}

number_text number_exact(double value)
{
    number_text number;
    snprintf(number.text, sizeof number.text, "%.15g", value);
    if (strtod(number.text, NULL) != value)
        snprintf(number.text, sizeof number.text, "%.17g", value);
    return number;
}

number_text bytes_text(double bytes)
{
    static const char *const UNITS[] = {"kB", "MB", "GB", "TB", "PB"};
    int unit = 0;
    for (bytes /= 1000; bytes >= 999.5 && unit < 4; unit++)
        bytes /= 1000;
    number_text shown;
    snprintf(shown.text, sizeof shown.text, "%.3g %s", bytes, UNITS[unit]);
    return shown;
}

number_text duration_text(double seconds)
{
    number_text shown;
    int whole = (int)fmin(seconds + 0.5, 1e9);
    if (whole < 60)
        snprintf(shown.text, sizeof shown.text, "%.2g s", seconds);
    else if (whole < 3600)
        snprintf(shown.text, sizeof shown.text, "%d min %02d s", whole / 60, whole % 60);
    else
        snprintf(shown.text, sizeof shown.text, "%d h %02d min", whole / 3600, whole / 60 % 60);
    return shown;
}

place_text point_text(vec3 point)
{
    place_text shown;
    snprintf(shown.text, sizeof shown.text, "(%g, %g, %g)", point.at[0], point.at[1], point.at[2]);
    return shown;
}
