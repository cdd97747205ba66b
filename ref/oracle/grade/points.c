/* What a level's points are: a quadrature rule or not, and on which part of the domain. */
#include "oracle/grade/grade.h"

#include "base/number.h"
#include "oracle/rounding/rounding.h"

#include <gsl/gsl_sort_double.h>
#include <string.h>

enum { MOST_SLABS = 8 };

/* Random points are taken to miss a part of the domain if chance would leave it empty less often
 * than this. There are 12 ends to try, and up to 1200 boxes. */
#define CHANCE_AT_AN_END 2e-3
#define CHANCE_IN_A_BOX 1e-6

double grade_moment(const grade_domain *domain, vec3 point, int k)
{
    double sum = 0;
    for (int c = 0; c < 3; c++)
        sum += pow((point.at[c] - domain->low.at[c]) / (domain->high.at[c] - domain->low.at[c]),
                   2 * k);
    return sum;
}

/* The share by which a level's rule misses a moment, and the share that rounding explains. */
static double moment_defect(const grade_domain *domain, const grade_level *level, int k,
                            double *rounding)
{
    double sum = 0, reach = 0;
    int digits = 17;
    for (int r = 0; r < level->rows; r++)
        sum += level->row[r].weight * grade_moment(domain, level->reference[r].position, k);
    for (const sample_file *file = level->samples.file;
         file < level->samples.file + level->samples.file_count; file++) {
        precision finest = file->start_digits;
        for (int q = 0; q < QUANTITY_COUNT; q++)
            finest = precision_join(finest, file->digits[q]);
        digits = finest.significant < digits ? finest.significant : digits;
    }
    for (int c = 0; c < 3; c++)
        reach = fmax(reach, fmax(fabs(domain->low.at[c]), fabs(domain->high.at[c])) /
                                (domain->high.at[c] - domain->low.at[c]));
    *rounding =
        (5 * pow(10, -digits) + ROW_ROUNDING) * (1 + 2 * k * reach) + DBL_EPSILON * level->rows / 8;
    return fabs(sum / domain->moment[k] - 1);
}

/* A Gauss rule of lower degree with N points in all misses the moment 2k by more than N^(−2k/3)/10.
 * So a level with less rounding than that can confirm a degree, and any level can refute it. */
int grade_rule_degree(const grading *job)
{
    for (int k = 0; k < MOMENT_COUNT; k++) {
        bool confirmed = false, refuted = false;
        for (const grade_level *level = job->level; level < job->level + job->count; level++) {
            double rounding, defect = moment_defect(&job->domain, level, k, &rounding);
            refuted |= !(defect <= rounding);
            confirmed |= rounding < 0.1 * pow(level->rows, -2.0 * k / 3);
        }
        if (refuted || !confirmed)
            return k ? 2 * (k - 1) : 0;
    }
    return 2 * (MOMENT_COUNT - 1);
}

/* The points of a level that give one value. */
typedef struct {
    double size, weight;
    int count;
    vec3 *point;
    double *sorted[3]; /* the coordinates along each axis */
    int distinct[3];
    double gap[3]; /* the widest between two of those */
    int dimension;
    bool is_lattice; /* of bricks, or of the tetrahedra in them */
} cloud;

static bool counts_for(const grade_level *level, int r, int value)
{
    return level->row[r].weight > 0 && grade_tells(level, &level->row[r], value) &&
           !isnan(level->reference[r].value[value]);
}

static status gather(pool *memory, const grade_level *level, int value, double length, cloud *one,
                     failure *why)
{
    *one = (cloud){.size = level->size};
    ALLOCATE(memory, one->point, level->rows, why);
    for (int r = 0; r < level->rows; r++)
        if (counts_for(level, r, value)) {
            one->point[one->count++] = level->reference[r].position;
            one->weight +=
                level->samples.file[level->row[r].file].has_weight ? level->row[r].weight : NAN;
        }
    for (int c = 0; c < 3; c++) {
        ALLOCATE(memory, one->sorted[c], one->count, why);
        for (int i = 0; i < one->count; i++)
            one->sorted[c][i] = one->point[i].at[c];
        gsl_sort(one->sorted[c], 1, (size_t)one->count);
        one->distinct[c] = 1;
        for (int i = 1; i < one->count; i++) {
            double gap = one->sorted[c][i] - one->sorted[c][i - 1];
            one->distinct[c] += gap > 1e-6 * length;
            one->gap[c] = fmax(one->gap[c], gap);
        }
        one->dimension += one->distinct[c] > 1;
    }
    one->is_lattice =
        (double)one->distinct[0] * one->distinct[1] * one->distinct[2] <= 5.0 * one->count;
    return MHDREF_OK;
}

/* The chance that so many of `other` come first, if both are drawn at random from one domain. */
static double chance_of_leading(const cloud *one, const cloud *other, int c, bool from_below)
{
    double chance = 1;
    for (int i = 0; i < other->count; i++) {
        if (from_below ? other->sorted[c][i] >= one->sorted[c][0]
                       : other->sorted[c][other->count - 1 - i] <= one->sorted[c][one->count - 1])
            break;
        chance *= (double)(other->count - i) / (other->count + one->count - i);
    }
    return chance;
}

/* Whether `one` ends before `other` by more than its points lie apart. A single layer of points
 * stands for its cells, and so for the two layers that they split into. */
static bool falls_short(const cloud *one, const cloud *other, double length, vec3 *where)
{
    for (int c = 0; c < 3; c++) {
        const double *a = one->sorted[c], *b = other->sorted[c];
        double range = b[other->count - 1] - b[0], allowed = one->gap[c];
        double below = a[0] - b[0], above = b[other->count - 1] - a[one->count - 1];
        if (one->distinct[c] == 1)
            allowed =
                fmax(fmax(one->size, other->size), other->distinct[c] == 2 ? 1.1 * range : 0) / 2;
        else if (!one->is_lattice)
            allowed = chance_of_leading(one, other, c, below > above) > CHANCE_AT_AN_END
                          ? INFINITY
                          : fmax(2 * allowed, range / pow(one->distinct[c], 1.0 / one->dimension));
        if (fmax(below, above) <= allowed + 1e-5 * length)
            continue;
        for (int i = 0; i < other->count; i++)
            if (other->point[i].at[c] == b[below > above ? 0 : other->count - 1])
                *where = other->point[i];
        return true;
    }
    return false;
}

static int box_of(const cloud *divided, const int slabs[3], vec3 point)
{
    int box = 0;
    for (int c = 0; c < 3; c++) {
        int slab = 0;
        while (slab + 1 < slabs[c] &&
               point.at[c] >= divided->sorted[c][(size_t)divided->count * (slab + 1) / slabs[c]])
            slab++;
        box = box * MOST_SLABS + slab;
    }
    return box;
}

/* Cuts `other` into slabs with equal numbers of points, which follows a graded mesh, and looks for
 * a box where `one` has none. A finer lattice also has no wider gaps than a coarser one. */
static bool has_a_hole(const cloud *one, const cloud *other, vec3 *where)
{
    for (int c = 0; c < 3 && one->is_lattice && other->is_lattice && one->size < other->size; c++)
        for (int i = 1; i < one->count && other->distinct[c] > 1; i++)
            if (one->sorted[c][i] - one->sorted[c][i - 1] > 2 * other->gap[c]) {
                *where = other->point[other->count / 2];
                where->at[c] = (one->sorted[c][i] + one->sorted[c][i - 1]) / 2;
                return true;
            }
    for (int most = 2; most <= MOST_SLABS; most *= 2) {
        int slabs[3], count[2][MOST_SLABS * MOST_SLABS * MOST_SLABS] = {{0}};
        for (int c = 0; c < 3; c++)
            slabs[c] = (int)fmax(1, fmin(most, fmin(one->distinct[c], other->distinct[c]) / 2));
        for (int i = 0; i < one->count; i++)
            count[0][box_of(other, slabs, one->point[i])]++;
        for (int i = 0; i < other->count; i++)
            count[1][box_of(other, slabs, other->point[i])]++;
        for (int i = 0; i < other->count; i++) {
            int box = box_of(other, slabs, *where = other->point[i]);
            double share = (double)other->count / (other->count + one->count);
            if (!count[0][box] && pow(share, count[1][box]) < CHANCE_IN_A_BOX)
                return true;
        }
    }
    return false;
}

/* Facets on a curved wall lose a share that falls like h², so a level that has the volume to 0.01%
 * has no neighbour that is 1% off, and one that has it to 2% none that is 20% off. */
static bool loses_weight(const cloud *one, const cloud *other, double volume)
{
    double off = fabs(one->weight / volume - 1), other_off = fabs(other->weight / volume - 1);
    return (other_off < 1e-4 && off > 0.01) || (other_off < 0.02 && off > 0.2);
}

static status check_value(const grading *job, int coarse, int value, const char *name, failure *why)
{
    SCRATCH pool memory = {0};
    double length = vec3_norm(vec3_sub(job->domain.high, job->domain.low));
    cloud pair[2];
    for (int i = 0; i < 2; i++)
        TRY(gather(&memory, &job->level[coarse + i], value, length, &pair[i], why));
    /* Weights that fill the domain show it better than the points' places can. */
    if (fabs(pair[0].weight / job->domain.volume - 1) +
            fabs(pair[1].weight / job->domain.volume - 1) <
        1e-4)
        return MHDREF_OK;
    for (int i = 0; i < 2 && pair[i].count + pair[1 - i].count > 0; i++) {
        const cloud *one = &pair[i], *other = &pair[1 - i];
        vec3 where = {{0}};
        if (!one->count)
            return FAIL(why, MHDREF_CHECK_FAILED,
                        "--level %g lacks a component of %s that --level %g has, so they give no "
                        "rate",
                        one->size, name, other->size);
        if (other->count &&
            (falls_short(one, other, length, &where) || has_a_hole(one, other, &where)))
            return FAIL(why, MHDREF_CHECK_FAILED,
                        "the levels cover different parts of the domain, so they give no rate: "
                        "--level %g has %s near %s, and --level %g has none",
                        other->size, name, point_text(where).text, one->size);
        if (other->count && loses_weight(one, other, job->domain.volume))
            return FAIL(why, MHDREF_CHECK_FAILED,
                        "rows are missing or repeated: the weights of %s add up to %g in --level "
                        "%g, and to %g in --level %g",
                        name, one->weight, one->size, other->weight, other->size);
    }
    return MHDREF_OK;
}

/* Whether the same rows give two values. */
static bool go_together(const grade_level *pair, int value, int other)
{
    for (const grade_level *level = pair; level < pair + 2; level++)
        for (int r = 0; r < level->rows; r++)
            if (counts_for(level, r, value) != counts_for(level, r, other))
                return false;
    return true;
}

status grade_check_pair(const grading *job, int coarse, failure *why)
{
    const grade_level *pair = &job->level[coarse];
    int checked = -1;
    for (int g = 0; g < GRADED_COUNT; g++)
        for (int v = graded_start(g); v < graded_start(g + 1); v++) {
            if (isnan(pair[0].error[g] + pair[1].error[g]) ||
                (checked >= 0 && go_together(pair, v, checked)))
                continue;
            checked = v;
            TRY(check_value(job, coarse, v, graded_name(g), why));
        }
    return checked >= 0
               ? MHDREF_OK
               : FAIL(why, MHDREF_CHECK_FAILED, "--level %g and --level %g have no field in common",
                      pair[0].size, pair[1].size);
}
