#include "base/check.h"

#include <math.h>
#include <stdarg.h>
#include <string.h>

const char *const CHECK_OUTCOMES[BROKEN + 1] = {"not checked", "holds", "broken"};

bool check_enter(check *all, int step, double value, double limit)
{
    bool holds = isfinite(value) && (all->at_least ? value >= limit : value <= limit);
    bool is_worse = !isfinite(value) || (all->at_least ? value < all->value : value > all->value);
    if (holds ? !all->failures && (!all->count || is_worse)
              : !all->failures || (is_worse && !isnan(all->value))) {
        all->value = value;
        all->limit = limit;
    }
    if (!holds && !all->failures++)
        all->first_step = step;
    all->count++;
    all->outcome = holds && all->outcome != BROKEN ? HOLDS : BROKEN;
    return holds;
}

check check_shown(const char *name, double value)
{
    check one = {.value = value, .limit = NAN, .outcome = isfinite(value) ? NOT_CHECKED : BROKEN};
    snprintf(one.name, sizeof one.name, "%s", name);
    return one;
}

check check_at_most(const char *name, double value, double limit)
{
    check one = check_shown(name, value);
    check_enter(&one, 0, value, limit);
    return one;
}

check check_at_least(const char *name, double value, double limit)
{
    check one = check_shown(name, value);
    one.at_least = true;
    check_enter(&one, 0, value, limit);
    return one;
}

void check_remark(check *one, const char *format, ...)
{
    size_t used = strlen(one->note);
    if (used && used + 2 < sizeof one->note)
        used += (size_t)snprintf(one->note + used, 3, "; ");
    va_list values;
    va_start(values, format);
    vsnprintf(one->note + used, sizeof one->note - used, format, values);
    va_end(values);
}

failure check_words(const check *one)
{
    failure words;
    if (*one->note)
        failure_describe(&words, "%s", one->note);
    else if (!isfinite(one->value))
        failure_describe(&words, "%s is not a finite number", one->name);
    else
        failure_describe(&words, "%s is %.3g, and must be at %s %.3g", one->name, one->value,
                         one->at_least ? "least" : "most", one->limit);
    return words;
}

void check_write_json(json_writer *json, const check *one)
{
    json_text(json, "name", one->name);
    json_number(json, "value", one->value);
    json_text(json, "outcome", CHECK_OUTCOMES[one->outcome]);
    if (!isnan(one->limit))
        json_number(json, "limit", one->limit);
    if (one->outcome == BROKEN)
        json_text(json, "fault", check_words(one).message);
}
