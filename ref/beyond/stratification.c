#include "beyond/stratification.h"

#include <float.h>

enum { FIRST_LAYERS = 256, MOST_LAYERS = 100000, MOST_JUMPS = 64 };
/* Of the zone's height and of its mean density: a layer so thin with such a change is a jump. */
#define JUMP_WIDTH 1e-9
#define LEAST_JUMP 1e-6

typedef struct {
    double depth, value;
} knot;

struct stratification {
    const field *density;
    vec3 centre, gravity;
    double mean, top, bottom;
    double cell_height; /* a mean, in ψ */
    int count, jump_count;
    knot *head; /* at the top of each layer, within which Lobatto's rule is exact to round-off */
    knot jump[MOST_JUMPS];
};

static double depth_of(const stratification *layers, vec3 position)
{
    return vec3_dot(layers->gravity, vec3_sub(position, layers->centre));
}

/* NaN where the formula fails: the vertical may leave the zone. */
static double profile_at(const stratification *layers, double depth)
{
    vec3 x = vec3_add_scaled(layers->centre,
                             fmin(fmax(depth, layers->top), layers->bottom) /
                                 vec3_dot(layers->gravity, layers->gravity),
                             layers->gravity);
    double density;
    failure ignored;
    return field_evaluate(layers->density, 1, &x, &x, 0, &density, &ignored) == MHDREF_OK
               ? density - layers->mean
               : NAN;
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

/* Appends layers down to a depth, halving until the rule has converged. */
static status add_layers(stratification *layers, pool *memory, double to, failure *why)
{
    double height = layers->bottom - layers->top;
    for (double end = to; layers->count < MOST_LAYERS;) {
        knot from = layers->head[layers->count - 1];
        double middle = (from.depth + end) / 2, whole = integrate(layers, from.depth, end);
        if (fabs(whole - integrate(layers, from.depth, middle) - integrate(layers, middle, end)) >
                DBL_EPSILON * layers->mean * height &&
            end - from.depth > 4 * DBL_EPSILON * height) {
            end = middle;
            continue;
        }
        double change = profile_at(layers, end) - profile_at(layers, from.depth);
        if (end - from.depth < JUMP_WIDTH * height && fabs(change) > LEAST_JUMP * layers->mean &&
            layers->jump_count < MOST_JUMPS) {
            double above = from.depth; /* to the last bit, for the points that cross it */
            for (double below = end; below - above > DBL_EPSILON * height;) {
                middle = (above + below) / 2;
                double part = profile_at(layers, middle) - profile_at(layers, from.depth);
                *(part / change < 0.5 ? &above : &below) = middle;
            }
            layers->jump[layers->jump_count++] = (knot){above, change};
        }
        GROW(memory, layers->head, layers->count + 1, why);
        layers->head[layers->count++] = (knot){end, from.value + whole};
        if (end == to)
            break;
        end = to;
    }
    return MHDREF_OK;
}

typedef struct {
    double volume, variance, misfit; /* of the density about its mean, and about the profile */
    vec3 moment;
    int cells;
} zone_sums;

static status add_cell(stratification *layers, mesh_element *on, zone_sums *sums, failure *why)
{
    const discretisation *discrete = on->discrete;
    double top = INFINITY, bottom = -INFINITY;
    for (int i = 0; i < lattice_size(discrete->space.order + 1) + on->point_count; i++) {
        vec3 x = i < on->point_count ? on->start[i]
                                     : discrete->start[spaces_cell_node(
                                           &discrete->space, on->where.cell, i - on->point_count)];
        top = fmin(top, depth_of(layers, x));
        bottom = fmax(bottom, depth_of(layers, x));
    }
    /* The formula may jump at the zone's edge. */
    layers->top = fmin(layers->top, top + INWARDS * (bottom - top));
    layers->bottom = fmax(layers->bottom, bottom - INWARDS * (bottom - top));
    layers->cell_height += (bottom - top - layers->cell_height) / ++sums->cells;
    TRY(element_read(on, layers->density, on->point, 0, why));
    for (const quadrature_point *at = on->point; at < on->point + on->point_count; at++) {
        double excess = at->data[0] - layers->mean;
        sums->volume += at->measure;
        sums->moment = vec3_add_scaled(sums->moment, at->measure, at->start);
        sums->variance += at->measure * excess * excess;
        sums->misfit +=
            at->measure * pow(excess - profile_at(layers, depth_of(layers, at->start)), 2);
    }
    return MHDREF_OK;
}

static status survey_zone(stratification *layers, mesh_element *on, int zone, zone_sums *sums,
                          failure *why)
{
    const discretisation *discrete = on->discrete;
    const time_level first = {.position = discrete->start};
    *sums = (zone_sums){0};
    for (int cell = 0; cell < discrete->space.cell_count; cell++)
        if (discrete->problem->cell_zone[cell] == zone) {
            element_place(on, (site){cell, WHOLE_CELL, -1}, &first);
            TRY(add_cell(layers, on, sums, why));
        }
    return MHDREF_OK;
}

status stratification_find(stratification **found, pool *memory, mesh_element *on, int zone,
                           failure *why)
{
    const mhd_problem *problem = on->discrete->problem;
    int cell = 0;
    while (problem->cell_zone[cell] != zone)
        cell++;
    stratification layers = {problem->materials[problem->cell_material[cell]].property[DENSITY],
                             .gravity = problem->gravity, .mean = problem->zone_density[zone]};
    *found = NULL;
    if (!field_varies_in_space(layers.density))
        return MHDREF_OK;
    zone_sums sums;
    TRY(survey_zone(&layers, on, zone, &sums, why));
    layers.centre = vec3_scale(sums.moment, 1 / sums.volume);
    layers.top = INFINITY;
    layers.bottom = -INFINITY;
    for (int pass = 0; pass < 2; pass++) /* for the top and the bottom, and then for the misfit */
        TRY(survey_zone(&layers, on, zone, &sums, why));
    if (!(sums.misfit < sums.variance / 4))
        return MHDREF_OK;
    ALLOCATE(memory, layers.head, FIRST_LAYERS, why);
    layers.head[layers.count++] = (knot){layers.top, 0};
    for (int i = 1; i <= FIRST_LAYERS; i++)
        TRY(add_layers(
            &layers, memory,
            layers.bottom - (layers.bottom - layers.top) * (FIRST_LAYERS - i) / FIRST_LAYERS, why));
    if (layers.count == MOST_LAYERS || isnan(layers.head[layers.count - 1].value))
        return MHDREF_OK;
    ALLOCATE(memory, *found, 1, why);
    **found = layers;
    return MHDREF_OK;
}

double stratification_head(const stratification *layers, vec3 position)
{
    double depth = depth_of(layers, position);
    const knot *above = layers->head;
    for (int count = layers->count; count > 1; count -= count / 2)
        above += above[count / 2].depth <= depth ? count / 2 : 0;
    return above->value + integrate(layers, above->depth, depth);
}

/* A unit step at 0, spread over a cell, less the step itself. */
static double spreading(const stratification *layers, double depth)
{
    return fmin(fmax(0.5 + depth / layers->cell_height, 0), 1) - (depth > 0);
}

static double profile_met(const stratification *layers, double first, double depth)
{
    double profile = profile_at(layers, depth);
    for (const knot *jump = layers->jump; jump < layers->jump + layers->jump_count; jump++)
        profile += jump->value * (spreading(layers, depth - jump->depth) -
                                  spreading(layers, first - jump->depth));
    return profile;
}

/* Rounding decides the side of a particle that starts on a jump. So it is taken to be in balance
 * there, and feels the changes that it would a little further down. */
static double step_off_jumps(const stratification *layers, double first)
{
    double width = JUMP_WIDTH * (layers->bottom - layers->top);
    for (const knot *jump = layers->jump; jump < layers->jump + layers->jump_count; jump++)
        if (fabs(first - jump->depth) < width)
            return 2 * width;
    return 0;
}

double stratification_around(const stratification *layers, const quadrature_point *at)
{
    double first = depth_of(layers, at->start), depth = depth_of(layers, at->position);
    double step = step_off_jumps(layers, first);
    double around = profile_met(layers, first + step, depth + step);
    return step ? around - profile_at(layers, first + step) +
                      (at->density * at->jacobian - layers->mean)
                : around;
}

double stratification_slope(const stratification *layers, const quadrature_point *at)
{
    double first = depth_of(layers, at->start), depth = depth_of(layers, at->position);
    double step = cbrt(DBL_EPSILON) * layers->cell_height;
    return (profile_met(layers, first, depth + step) - profile_met(layers, first, depth - step)) /
           (2 * step);
}
