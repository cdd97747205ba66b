/* Whether a level's rows are whole, and tell anything. */
#include "oracle/grade/grade.h"

/* A closed form, or the sum of a series, leaves this share of a field where it vanishes. */
#define VANISHING_SHARE 1e-10

/* A value with a free constant is right at any one point of those that share the constant. */
static bool has_one_point_each(const grade_domain *domain, const grade_level *level, int graded)
{
    bool by_part = graded == QUANTITY_P && domain->part_count > 1;
    for (int part = by_part; part <= by_part * domain->part_count; part++) {
        vec3 first = {{0}};
        bool has_a_point = false;
        for (int r = 0; r < level->rows; r++) {
            const reference_point *ours = &level->reference[r];
            if (!grade_tells(level, &level->row[r], graded_start(graded)) ||
                level->row[r].weight == 0 || (by_part && ours->part != part))
                continue;
            vec3 place;
            if (!grade_position(level, &level->row[r], &place))
                place = level->row[r].start;
            first = has_a_point ? first : place;
            has_a_point = true;
            if (!(by_part ? ours->is_closed : domain->is_free[graded]) ||
                vec3_norm(vec3_sub(place, first)) > 0)
                return false;
        }
    }
    return true;
}

/* As across a duct, or on its walls: the reference cannot tell the given values from zero, though
 * the field is not zero. */
static bool gives_only_zeros(const grade_domain *domain, const grade_level *level, int graded)
{
    double given = 0, left_out = domain->size[graded], uncertainty = 0;
    for (int r = 0; r < level->rows; r++)
        for (int v = graded_start(graded); v < graded_start(graded + 1); v++) {
            double ours = level->reference[r].value[v];
            bool tells = grade_tells(level, &level->row[r], v) && level->row[r].weight > 0;
            double *largest = tells ? &given : &left_out;
            *largest = fmax(*largest, fabs(ours));
            if (tells && level->rough)
                uncertainty = fmax(uncertainty, fabs(level->rough[r].value[v] - ours));
        }
    double open = LEAST_MARGIN * uncertainty + domain->floor[graded] + VANISHING_SHARE * left_out;
    return given <= open && left_out > open;
}

const char *grade_tells_nothing(const grade_domain *domain, const grade_level *level, int graded)
{
    if ((graded == QUANTITY_P || graded == QUANTITY_PHI) &&
        has_one_point_each(domain, level, graded))
        return "a field with a free constant needs two points in one part of the fluid";
    return gives_only_zeros(domain, level, graded)
               ? "it needs a component that is not zero at these points"
               : NULL;
}

bool grade_is_given(const grade_level *level, int first, int end)
{
    bool given = false;
    for (int r = 0; r < level->rows; r++)
        for (int v = first; v < end; v++)
            given |= grade_tells(level, &level->row[r], v);
    return given;
}

/* A mesh that adapts may lose some points from one time to the next, but not half of them. */
static status check_cut_short(const grade_level *level, failure *why)
{
    int before = 0;
    for (const sample_row *row = level->row;
         row > level->samples.row && row[-1].time == level->row[-1].time; row--)
        before++;
    if (2 * level->rows > before)
        return MHDREF_OK;
    return FAIL(why, MHDREF_CHECK_FAILED,
                "--level %g has %d rows at t = %.9g, but only %d at its last time, %.9g: is a file "
                "cut short?",
                level->size, before, level->row[-1].time, level->rows, level->row->time);
}

/* A file that ends early is an earlier snapshot if its points come again, and else a part of the
 * mesh that the last time lacks. */
static status check_early_files(const grade_level *level, failure *why)
{
    const sample_set *set = &level->samples;
    for (int f = 0; f < set->file_count && level->row > set->row; f++) {
        const sample_row *last = set->row + set->row_count - 1;
        while (last > set->row && last->file != f)
            last--;
        for (int q = QUANTITY_U; q < QUANTITY_COUNT && last < level->row; q++)
            for (int v = QUANTITY_START[q]; v < QUANTITY_START[q + 1]; v++)
                if (last->file == f && set->file[f].given[v] && !grade_is_given(level, v, v + 1))
                    return FAIL(why, MHDREF_CHECK_FAILED,
                                "%s ends at t = %.9g, so its %s is missing from --level %g, which "
                                "is graded at t = %.9g",
                                set->file[f].path, last->time, QUANTITY_NAMES[q], level->size,
                                level->row->time);
        bool again = last->file != f;
        for (const sample_row *row = level->row; !again && row < level->row + level->rows; row++)
            again =
                vec3_norm(set->file[f].has_start ? vec3_sub(row->start, last->start)
                                                 : (vec3){{row->value[0] - last->value[0],
                                                           row->value[1] - last->value[1],
                                                           row->value[2] - last->value[2]}}) == 0;
        if (!again)
            return FAIL(why, MHDREF_CHECK_FAILED,
                        "%s ends at t = %.9g, so its points are missing from --level %g, which is "
                        "graded at t = %.9g",
                        set->file[f].path, last->time, level->size, level->row->time);
    }
    return check_cut_short(level, why);
}

status grade_check_level(const grade_level *level, failure *why)
{
    if (level->outside || level->not_finite)
        return FAIL(why, MHDREF_CHECK_FAILED,
                    "of the %d rows of --level %g, %d are outside the mesh and %d have NaN or an "
                    "infinite value%s",
                    level->rows, level->size, level->outside, level->not_finite,
                    2 * level->outside > level->rows ? "; is the unit of length the same?" : "");
    for (int g = 0; g < GRADED_COUNT; g++)
        if (!isnan(level->error[g]))
            return check_early_files(level, why);
    return FAIL(why, MHDREF_CHECK_FAILED,
                "nothing of --level %g could be graded: its last time has no value with a weight "
                "that the reference has too. A field with a free constant needs two points, and a "
                "vector a component that is not zero at them",
                level->size);
}
