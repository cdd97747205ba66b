/* Interval arithmetic on a field's tape. */
#include "formula/tape.h"

static const value_range WHOLE_LINE = {-INFINITY, INFINITY};

static bool holds(value_range range, double value)
{
    return range.low <= value && value <= range.high;
}

/* Like fmin and fmax, it passes over a NaN: a range may reach past a function's domain. */
static value_range hull(value_range a, value_range b)
{
    return (value_range){fmin(a.low, b.low), fmax(a.high, b.high)};
}

/* Whether the range holds `phase` plus a multiple of `period`. */
static bool passes(value_range range, double phase, double period)
{
    return !(ceil((range.low - phase) / period) > floor((range.high - phase) / period));
}

static value_range sine_bounds(value_range angle, double shift)
{
    double first = sin(angle.low + shift), last = sin(angle.high + shift);
    return (value_range){passes(angle, -M_PI / 2 - shift, 2 * M_PI) ? -1 : fmin(first, last),
                         passes(angle, M_PI / 2 - shift, 2 * M_PI) ? 1 : fmax(first, last)};
}

/* But for the poles and the cut that come first, each operation is monotone in each operand on
 * either side of 0. */
static value_range operation_bounds(operation op, value_range a, value_range b, value_range c)
{
    if (op == OP_IF)
        return !holds(a, 0) ? b : a.low == a.high ? c : hull(b, c);
    if ((op == OP_DIVIDE && holds(b, 0)) || (op == OP_TAN && passes(a, M_PI / 2, M_PI)))
        return WHOLE_LINE;
    if (op == OP_ATAN2 && holds(a, 0) && b.low <= 0)
        return (value_range){-M_PI, M_PI};
    const double first[] = {a.low, a.high, 0}, second[] = {b.low, b.high, 0};
    value_range range = {NAN, NAN};
    for (int i = 0; i < 2 + holds(a, 0); i++)
        for (int j = 0; j < (operand_count(op) < 2 ? 1 : 2 + holds(b, 0)); j++) {
            double value = operation_value(op, first[i], second[j], 0);
            range = hull(range, (value_range){value, value});
        }
    return isnan(range.low) ? WHOLE_LINE : range;
}

int field_bounds_room(const field *f)
{
    return f->row_count;
}

void field_bounds(const field *f, const value_range position[3], const value_range start[3],
                  double time, value_range *room, value_range *bounds)
{
    /* An evaluation at no point brings the rows that depend on t alone up to date. */
    field_evaluate_unchecked(f, 0, NULL, NULL, time, (double *)room);
    for (int row = 0; row < f->row_count; row++)
        room[row] = (value_range){f->rows[row * f->width], f->rows[row * f->width]};
    for (const instruction *step = f->tape + f->timed_count; step < f->tape + f->length; step++) {
        const int *operand = step->operand;
        if (step->op == OP_VARIABLE) {
            room[step->result] =
                (operand[0] < START ? position : start)[(operand[0] - POSITION) % 3];
        } else if (step->op == OP_SIN) {
            room[step->cosine] = sine_bounds(room[operand[0]], M_PI / 2);
            room[step->result] = sine_bounds(room[operand[0]], 0);
        } else {
            room[step->result] =
                operation_bounds(step->op, room[operand[0]], room[operand[1]], room[operand[2]]);
        }
    }
    for (int c = 0; c < f->components; c++)
        bounds[c] = room[f->output[c]];
}
