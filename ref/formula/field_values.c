#include "base/number.h"
#include "formula/tape.h"

#include <stdint.h>
#include <string.h>

int field_components(const field *f)
{
    return f->components;
}

bool field_is_constant(const field *f)
{
    return f->constant != NULL;
}

bool field_varies_in_space(const field *f)
{
    return f->uses & USES_SPACE;
}

bool field_varies_in_time(const field *f)
{
    return f->uses & USES_TIME;
}

const char *field_origin(const field *f)
{
    return f->origin;
}

/* One value for each of `groups` · ROW_GROUP points. */
#define FOR_ROW(value)                                                                             \
    for (int i = 0; i < groups * ROW_GROUP; i++)                                                   \
        result[i] = (value);                                                                       \
    break

static void apply(operation op, int groups, double *restrict result, const double *restrict a,
                  const double *restrict b, const double *restrict c)
{
    switch (op) {
    case OP_NEGATE:
        FOR_ROW(-a[i]);
    case OP_ABS:
        FOR_ROW(fabs(a[i]));
    case OP_SQRT:
        FOR_ROW(sqrt(a[i]));
    case OP_ADD:
        FOR_ROW(a[i] + b[i]);
    case OP_SUBTRACT:
        FOR_ROW(a[i] - b[i]);
    case OP_MULTIPLY:
        FOR_ROW(a[i] * b[i]);
    case OP_DIVIDE:
        FOR_ROW(a[i] / b[i]);
    default:
        FOR_ROW(operation_value(op, a[i], b[i], c[i]));
    }
}

/* Past the last point, the row repeats it. */
static void load(const vec3 *points, int axis, int count, int groups, double *restrict row)
{
    for (int i = 0; i < count; i++)
        row[i] = points[i].at[axis];
    for (int i = count; i < groups * ROW_GROUP; i++)
        row[i] = row[count - 1];
}

static void run(const field *f, int first, int end, int count, const vec3 *position,
                const vec3 *start)
{
    int groups = (count + ROW_GROUP - 1) / ROW_GROUP, width = f->width;
    for (const instruction *step = f->tape + first; step < f->tape + end; step++) {
        double *result = f->rows + step->result * width;
        const int *operand = step->operand;
        if (step->op == OP_SIN)
            sines_and_cosines(groups * ROW_GROUP, f->rows + operand[0] * width, result,
                              f->rows + step->cosine * width);
        else if (step->op != OP_VARIABLE)
            apply(step->op, groups, result, f->rows + operand[0] * width,
                  f->rows + operand[1] * width, f->rows + operand[2] * width);
        else if (operand[0] == TIME)
            load(&(vec3){{f->rows[0]}}, 0, 1, groups, result);
        else
            load(operand[0] < START ? position : start, (operand[0] - POSITION) % 3, count, groups,
                 result);
    }
}

/* Doubles the part that is filled, so that a few long copies do the work. */
static void repeat_constant(const field *f, int count, double *values)
{
    size_t total = (size_t)count * f->components, filled = count ? f->components : 0;
    memcpy(values, f->constant, filled * sizeof *values);
    for (; filled < total; filled *= 2)
        memcpy(values + filled, values,
               (total - filled < filled ? total - filled : filled) * sizeof *values);
}

void field_evaluate_unchecked(const field *f, int count, const vec3 *position, const vec3 *start,
                              double time, double *values)
{
    if (f->constant) {
        repeat_constant(f, count, values);
        return;
    }
    if (f->rows[0] != time) {
        f->rows[0] = time;
        run(f, 0, f->timed_count, f->width, position, start);
    }
    size_t components = f->components;
    for (int first = 0; first < count; first += f->width) {
        int points = count - first < f->width ? count - first : f->width;
        run(f, f->timed_count, f->length, points, position + first, start + first);
        for (size_t c = 0; c < components; c++) {
            const double *row = f->rows + f->output[c] * f->width;
            for (int i = 0; i < points; i++)
                values[(first + i) * components + c] = row[i];
        }
    }
}

/* An exponent of all ones carries into the sign bit. In this form the loop is vector code. */
static bool all_finite(const double *values, size_t count)
{
    uint64_t carries = 0;
    for (size_t i = 0; i < count; i++) {
        uint64_t bits;
        memcpy(&bits, values + i, sizeof bits);
        carries |= (bits & 0x7ff0000000000000) + 0x0010000000000000;
    }
    return !(carries >> 63);
}

/* Why a row's first value is not finite: find_fault notes that in the places 1 to 3. */
static formula_fault fault_in(const field *f, int row)
{
    const double *place = f->rows + row * f->width;
    bool is_constant = !isfinite(place[1]); /* which fills its whole row */
    return is_constant ? f->folded : (formula_fault){(operation)place[1], place[2], place[3]};
}

/* Runs the tape again at one point. A value takes over the fault of an operand that spoils it. */
static formula_fault find_fault(const field *f, int component, const vec3 *position,
                                const vec3 *start)
{
    if (f->constant)
        return f->folded;
    for (int s = 0; s < f->length; s++) {
        const instruction *step = f->tape + s;
        double value[3] = {0};
        for (int i = 0; i < operand_count(step->op); i++)
            value[i] = f->rows[step->operand[i] * f->width];
        formula_fault cause = {step->op, value[0], value[1]};
        for (int i = 2; i >= 0; i--)
            if (!isfinite(value[i]) && !(step->op == OP_IF && i == 1 + (value[0] != 0)))
                cause = fault_in(f, step->operand[i]);
        run(f, s, s + 1, 1, position, start);
        const double noted[] = {cause.op, cause.a, cause.b};
        memcpy(f->rows + step->result * f->width + 1, noted, sizeof noted);
        if (step->op == OP_SIN)
            memcpy(f->rows + step->cosine * f->width + 1, noted, sizeof noted);
    }
    f->rows[0] = NAN; /* the rows that depend on t alone are spoilt */
    return fault_in(f, f->output[component]);
}

status field_evaluate(const field *f, int count, const vec3 *position, const vec3 *start,
                      double time, double *values, failure *why)
{
    field_evaluate_unchecked(f, count, position, start, time, values);
    if (all_finite(values, (size_t)(f->constant && count ? 1 : count) * f->components))
        return MHDREF_OK;
    size_t bad = 0;
    while (isfinite(values[bad]))
        bad++;
    size_t point = bad / f->components;
    fault_text cause = formula_fault_text(
        find_fault(f, (int)(bad % f->components), position + point, start + point));
    return REFUSE(why, "%s is not finite at %s, t = %g%s", f->origin,
                  point_text(position[point]).text, time, cause.text);
}
