#include "beyond/gravity/gravity.h"

#include <float.h>

enum { BINS = 256, MOST_LAYERS = 100000 };
/* A profile is steep if it can cross its whole range within this share of a cell. */
#define STEEP 0.5
/* Of the profile's range: a density that differs from it by less is that of the height alone. */
#define SAME_DENSITY 1e-6

typedef struct {
    double depth, head;
} knot;

struct stratification {
    const field *density;
    vec3 centre, gravity;
    double mean, top, bottom;
    double spread; /* for a steep profile, the height in ψ of the cells there; else 0 */
    int count;
    knot *knot; /* at the top of each layer, within which Lobatto's rule is exact to round-off */
};

static double depth_of(const stratification *layers, vec3 position)
{
    return vec3_dot(layers->gravity, vec3_sub(position, layers->centre));
}

/* NaN where the formula fails. */
static double excess_at(const stratification *layers, vec3 x)
{
    double density;
    return field_evaluate(layers->density, 1, &x, &x, 0, &density, &(failure){""}) == MHDREF_OK
               ? density - layers->mean
               : NAN;
}

static double profile_at(const stratification *layers, double depth)
{
    double inside = fmin(fmax(depth, layers->top), layers->bottom);
    return excess_at(layers, vec3_add_scaled(layers->centre,
                                             inside / vec3_dot(layers->gravity, layers->gravity),
                                             layers->gravity));
}

/* The nearest to `excess` that the profile takes within the rounding of a depth, as on a jump. */
static double profile_near(const stratification *layers, double depth, double excess)
{
    double rounding = INWARDS * (layers->bottom - layers->top);
    double above = profile_at(layers, depth - rounding),
           below = profile_at(layers, depth + rounding);
    return fmin(fmax(excess, fmin(above, below)), fmax(above, below));
}

/* Lobatto's rule of degree 7. It has the ends, so no jump can hide beside them. */
static double integrate(const stratification *layers, double from, double to)
{
    double middle = (from + to) / 2, half = (to - from) / 2, inner = half * sqrt(3.0 / 7);
    return half *
           (9 * (profile_at(layers, from) + profile_at(layers, to)) +
            49 * (profile_at(layers, middle - inner) + profile_at(layers, middle + inner)) +
            64 * profile_at(layers, middle)) /
           90;
}

static double head_at(const stratification *layers, double depth)
{
    const knot *above = layers->knot;
    for (int count = layers->count; count > 1; count -= count / 2)
        above += above[count / 2].depth <= depth ? count / 2 : 0;
    return above->head + integrate(layers, above->depth, depth);
}

/* Appends layers down to a depth, halving until the rule has converged. */
static status add_layers(stratification *layers, pool *memory, double to, failure *why)
{
    double height = layers->bottom - layers->top;
    for (double end = to;
         layers->knot[layers->count - 1].depth < to && layers->count < MOST_LAYERS;) {
        knot from = layers->knot[layers->count - 1];
        double middle = (from.depth + end) / 2, whole = integrate(layers, from.depth, end);
        if (fabs(whole - integrate(layers, from.depth, middle) - integrate(layers, middle, end)) >
                DBL_EPSILON * layers->mean * height &&
            end - from.depth > 4 * DBL_EPSILON * height) {
            end = middle;
            continue;
        }
        GROW(memory, layers->knot, layers->count + 1, why);
        layers->knot[layers->count++] = (knot){end, from.head + whole};
        end = to;
    }
    return MHDREF_OK;
}

typedef struct {
    double volume, top, bottom;
    vec3 moment;
    double variance, misfit;  /* of the density about its mean, and about the profile */
    double worst_misfit;      /* at any node or point */
    double cell_height[BINS]; /* the largest in ψ, at each depth */
} zone_survey;

static int bin_of(const stratification *layers, double depth)
{
    return (int)fmin(fmax(BINS * (depth - layers->top) / (layers->bottom - layers->top), 0),
                     BINS - 1);
}

static void survey_cell(const stratification *layers, const mesh_element *on, zone_survey *found)
{
    const spaces *space = &on->discrete->space;
    double top = INFINITY, bottom = -INFINITY;
    for (int i = -lattice_size(space->order + 1); i < on->point_count; i++) {
        vec3 x = i < 0 ? on->discrete->start[spaces_cell_node(space, on->where.cell, -1 - i)]
                       : on->start[i];
        double depth = depth_of(layers, x), excess = excess_at(layers, x),
               dx = i < 0 ? 0 : on->point[i].measure;
        double misfit = fabs(excess - profile_near(layers, depth, excess));
        top = fmin(top, depth);
        bottom = fmax(bottom, depth);
        found->worst_misfit =
            fmax(found->worst_misfit, depth > layers->top && depth < layers->bottom ? misfit : 0);
        if (i < 0)
            continue;
        found->volume += dx;
        found->moment = vec3_add_scaled(found->moment, dx, x);
        found->variance += dx * excess * excess;
        found->misfit += dx * misfit * misfit;
    }
    double inwards = INWARDS * (bottom - top); /* the formula may jump at the zone's edge */
    found->top = fmin(found->top, top + inwards);
    found->bottom = fmax(found->bottom, bottom - inwards);
    for (int bin = bin_of(layers, top + inwards); bin <= bin_of(layers, bottom - inwards); bin++)
        found->cell_height[bin] = fmax(found->cell_height[bin], bottom - top);
}

static zone_survey survey_zone(const stratification *layers, mesh_element *on, int zone)
{
    const discretisation *discrete = on->discrete;
    zone_survey found = {.top = INFINITY, .bottom = -INFINITY};
    for (int cell = 0; cell < discrete->space.cell_count; cell++)
        if (discrete->problem->cell_zone[cell] == zone) {
            element_place(on, (site){cell, WHOLE_CELL, -1},
                          &(time_level){.position = discrete->start});
            survey_cell(layers, on, &found);
        }
    return found;
}

/* Sets `spread`, and returns the profile's range. */
static double find_spread(stratification *layers, const zone_survey *cells)
{
    double low = 0, high = 0, steepest = 0;
    for (const knot *at = layers->knot; at + 1 < layers->knot + layers->count; at++) {
        double value = profile_at(layers, at[1].depth),
               height = cells->cell_height[bin_of(layers, at->depth)];
        double change =
            fabs(value - profile_at(layers, at->depth)) * height / (at[1].depth - at->depth);
        low = fmin(low, value);
        high = fmax(high, value);
        layers->spread = change > steepest ? height : layers->spread;
        steepest = fmax(steepest, change);
    }
    layers->spread = STEEP * steepest > high - low ? layers->spread : 0;
    return high - low;
}

status stratification_find(stratification **found, pool *memory, mesh_element *on, int zone,
                           double mean, vec3 gravity, failure *why)
{
    const mhd_problem *problem = on->discrete->problem;
    int cell = 0;
    while (problem->cell_zone[cell] != zone)
        cell++;
    stratification layers = {material_of(problem, cell)->property[DENSITY], .gravity = gravity,
                             .mean = mean, .bottom = 1};
    *found = NULL;
    if (!field_varies_in_space(layers.density))
        return MHDREF_OK;
    /* Each survey needs what the one before has found. */
    zone_survey cells = survey_zone(&layers, on, zone);
    layers.centre = vec3_scale(cells.moment, 1 / cells.volume);
    cells = survey_zone(&layers, on, zone);
    layers.top = cells.top;
    layers.bottom = cells.bottom;
    cells = survey_zone(&layers, on, zone);
    if (!(cells.misfit < cells.variance / 4))
        return MHDREF_OK;
    ALLOCATE(memory, layers.knot, BINS, why);
    layers.knot[layers.count++] = (knot){layers.top, 0};
    for (int left = BINS - 1; left >= 0; left--)
        TRY(add_layers(&layers, memory, layers.bottom - (layers.bottom - layers.top) * left / BINS,
                       why));
    double range = find_spread(&layers, &cells);
    /* A steep layer that is not level pushes by the shape of the cells that follow it. */
    if (layers.count == MOST_LAYERS || isnan(layers.knot[layers.count - 1].head) ||
        (layers.spread > 0 && cells.worst_misfit > SAME_DENSITY * range &&
         problem_mesh_moves(problem)))
        return MHDREF_OK;
    ALLOCATE(memory, *found, 1, why);
    **found = layers;
    return MHDREF_OK;
}

double stratification_head(const stratification *layers, vec3 position)
{
    return head_at(layers, depth_of(layers, position));
}

/* A steep profile's slope is its mean with a hat as the weight: the head's second difference. */
static double slope_at(const stratification *layers, double depth)
{
    double step = layers->spread;
    if (step > 0)
        return (head_at(layers, depth + step) - 2 * head_at(layers, depth) +
                head_at(layers, depth - step)) /
               (step * step);
    step = cbrt(DBL_EPSILON) * (layers->bottom - layers->top);
    return (profile_at(layers, depth + step) - profile_at(layers, depth - step)) / (2 * step);
}

double stratification_slope(const stratification *layers, vec3 position)
{
    return slope_at(layers, depth_of(layers, position));
}

double stratification_around(const stratification *layers, const quadrature_point *at)
{
    double first = depth_of(layers, at->start), fall = depth_of(layers, at->position) - first;
    double around = profile_near(layers, first, at->density * at->jacobian - layers->mean);
    if (layers->spread == 0)
        return around + (profile_at(layers, first + fall) - profile_at(layers, first));
    int pieces = 1 + (int)fmin(8 * fabs(fall) / layers->spread, BINS);
    for (int i = 0; i < pieces && fall != 0; i++)
        around += slope_at(layers, first + fall * (i + 0.5) / pieces) * fall / pieces;
    return around;
}
