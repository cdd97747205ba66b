/* What a level's rows give, and whether they are whole and tell anything. */
#include "oracle/grade/grade.h"

/* A closed form, or the sum of a series, leaves this share of a field where it vanishes. */
#define VANISHING_SHARE 1e-10

bool grade_tells(const grade_level *level, const sample_row *row, int value)
{
    return value < VALUE_COUNT ? sample_tells(&level->samples, row, value)
                               : level->samples.file[row->file].has_gradient;
}

double grade_value(const sample_row *row, int value)
{
    int entry = value - VALUE_COUNT;
    return entry < 0 ? row->value[value] : row->gradient.row[entry / 3].at[entry % 3];
}

bool grade_is_placed(const grade_level *level, const sample_row *row)
{
    const sample_file *file = &level->samples.file[row->file];
    return !file->has_start || (file->given[0] && file->given[1] && file->given[2]);
}

vec3 grade_place(const grade_level *level, const sample_row *row)
{
    return grade_is_placed(level, row) ? vec3_at(row->value) : row->start;
}

/* A value with a free constant is right at any one point of those that share the constant. */
static bool has_one_point_each(const grade_domain *domain, const grade_level *level, int graded)
{
    for (int part = 0; part < domain->part_count; part++) {
        const sample_row *first = NULL;
        for (int r = 0; r < level->rows; r++) {
            const sample_row *row = &level->row[r];
            if (!grade_tells(level, row, graded_start(graded)) || row->weight == 0 ||
                isnan(level->reference[r].value[graded_start(graded)]) ||
                graded_part(graded, &level->reference[r]) != part)
                continue;
            first = first ? first : row;
            if (!domain->is_free[part][graded] ||
                vec3_norm(vec3_sub(grade_place(level, row), grade_place(level, first))) > 0)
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
    if (FIELDS[graded_field(graded)].is_free && has_one_point_each(domain, level, graded))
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
        if (last->file != f || last >= level->row)
            continue;
        for (int v = VALUE_U; v < VALUE_COUNT; v++)
            if (set->file[f].given[v] && !grade_is_given(level, v, v + 1))
                return FAIL(why, MHDREF_CHECK_FAILED,
                            "%s ends at t = %.9g, so its %s is missing from --level %g, which "
                            "is graded at t = %.9g",
                            set->file[f].path, last->time, FIELDS[quantity_of_value(v)].name,
                            level->size, level->row->time);
        bool again = false;
        for (const sample_row *row = level->row; !again && row < level->row + level->rows; row++)
            again = vec3_norm(set->file[f].has_start
                                  ? vec3_sub(row->start, last->start)
                                  : vec3_sub(vec3_at(row->value), vec3_at(last->value))) == 0;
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
