/* The geometry, the materials and the data at the quadrature points of the moved mesh. Each array
 * runs over the points of one batch after another. */
#pragma once

#include "fast/batch.h"
#include "scheme/discretisation.h"

/* What a point carries with it from t = 0. */
typedef struct {
    vec3s start;
    lanes det, property[PROPERTY_COUNT];
} point_origin;

/* What the matrix depends on. */
typedef struct {
    mat3s tangents; /* Fᵀ */
    lanes det, density, resistivity, viscosity;
    vec3s field; /* B */
} point_state;

typedef struct {
    vec3s force; /* ρf */
    vec3s ohm;   /* the source g in Ohm's law */
} point_source;

typedef struct {
    const discretisation *discrete;
    const spaces *space;
    batch cells;
    point_origin *origin;
    point_state *state;
    point_source *source;
    double *measure; /* the integral of each basis function of p and φ, among all coefficients */
    double least_conductivity;
    vec3 *start, *position; /* room for one batch, lane by lane */
    double *values;
} cell_points;

/* The derivatives of a cell's map at a point. */
typedef struct {
    mat3s normals; /* row d is det F times the gradient of reference coordinate d */
    lanes det, inverse_det;
} point_map;

static inline __attribute__((always_inline)) point_map map_of(mat3s tangents)
{
    mat3s normals = mat3s_cofactor(tangents);
    lanes det = vec3s_dot(tangents.row[0], normals.row[0]);
    return (point_map){normals, det, 1 / det};
}

/* ∇uᵀ: row j is the derivative by xⱼ. */
static inline __attribute__((always_inline)) mat3s physical_slope(point_map map, mat3s slope)
{
    return mat3s_scale(mat3s_multiply(mat3s_transpose(map.normals), slope), map.inverse_det);
}

/* The Piola map J = F Ĵ / det F, as in (3.1). */
static inline __attribute__((always_inline)) vec3s
physical_current(mat3s tangents, lanes inverse_det, vec3s reference)
{
    return vec3s_scale(mat3s_apply_transposed(tangents, reference), inverse_det);
}

/* Where a batch's points start in the arrays. */
static inline size_t points_offset(const cell_points *points, int first)
{
    return (size_t)(first / LANES) * (size_t)points->cells.rule.count;
}

/* A batch's state can arrive from memory while its fields are being evaluated. */
static inline void points_prefetch(const cell_points *points, int first)
{
    const char *state = (const char *)(points->state + points_offset(points, first));
    for (size_t at = 0; at < (size_t)points->cells.rule.count * sizeof(point_state); at += 64)
        __builtin_prefetch(state + at, 0, 2);
}

/* The caller sets the first three members. It reads the materials on the initial mesh, and refuses
 * any that is not positive. */
status points_create(cell_points *points, pool *memory, failure *why);

/* Brings all up to a level's nodes and time. A Jacobian that is not positive stops the run. */
status points_move(cell_points *points, const time_level *now, failure *why);
