/* A number, its limit, and whether it holds. Whoever measures it judges it here, once; text, JSON
 * and pages only show the outcome. A value that is not finite, or a limit that is NaN, fails. */
#pragma once

#include "base/json.h"

typedef enum { NOT_CHECKED, HOLDS, BROKEN } check_outcome;

/* "not checked", "holds", "broken" */
extern const char *const CHECK_OUTCOMES[BROKEN + 1];

/* All zero is an upper limit that has not been judged. It points to nothing, so it can be copied.
 */
typedef struct {
    char name[120];
    double value, limit; /* of several, the worst value that fails, or else the worst of all */
    bool at_least;       /* the limit is a lower one */
    check_outcome outcome;
    int count, failures; /* of the values entered */
    int first_step;      /* that fails */
    char note[640];      /* what was assumed or allowed, or why it fails or was not judged */
} check;

check check_at_most(const char *name, double value, double limit);
check check_at_least(const char *name, double value, double limit);

/* A number with no limit. It is not judged, unless it is not finite. */
check check_shown(const char *name, double value);

/* Judges one more value, as that of a step, and returns whether it holds. Once broken, a check
 * stays so. */
bool check_enter(check *all, int step, double value, double limit);

/* Appends a remark to the note. */
void check_remark(check *one, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Breaks it for a reason that its number does not show, which becomes a remark. */
#define check_break(one, ...) ((one)->outcome = BROKEN, check_remark(one, __VA_ARGS__))

/* Its note, or else "NAME is 3, and must be at most 2". */
failure check_words(const check *one);

/* The members "name", "value", "outcome", and "limit" if it has one, and "fault" if it fails. */
void check_write_json(json_writer *json, const check *one);
