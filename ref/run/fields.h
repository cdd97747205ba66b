/* The one table of the fields that a run shows. Samples, probes, field files, errors and the judges
 * of other codes loop over it. */
#pragma once

#include "scheme/discretisation.h"

/* A row is: its constants' ending, its name, its type and member in point_values, its columns in
 * tables, and the rest of its field_row. These are the unknowns of the scheme. */
// clang-format off
#define SOLVED_FIELDS(ROW)                                                                         \
    ROW(U, "u", vec3, u, ("ux", "uy", "uz"),                                                       \
        .label = "velocity", .symbol = "u", .array = "u",                                          \
        .space = SPACE_U, .degree = 1, .exact = EXACT_U,                                           \
        .other_names = "u v w, velocity:0 velocity:1 velocity:2, x-velocity y-velocity "           \
                       "z-velocity, velocity-u velocity-v velocity-w, vx vy vz",                   \
        .stems = "u", .signs = "vel speed")                                                        \
    ROW(P, "p", double, p, ("p"),                                                                  \
        .label = "pressure", .symbol = "p", .array = "p",                                          \
        .space = SPACE_P, .degree = 0, .exact = EXACT_P,                                           \
        .needs_step = true, .only_in_fluid = true, .is_free = pressure_is_free,                    \
        .other_names = "pressure", .signs = "pres prgh")                                           \
    ROW(J, "j", vec3, j, ("jx", "jy", "jz"),                                                       \
        .label = "current density", .symbol = "J", .array = "J",                                   \
        .space = SPACE_J, .degree = 0, .exact = EXACT_J, .needs_step = true,                       \
        .stems = "j current CurrentDensity ec.j mf.j mef.j", .signs = "current")                   \
    ROW(PHI, "phi", double, phi, ("phi"),                                                          \
        .label = "potential", .symbol = "φ", .array = "phi",                                       \
        .space = SPACE_PHI, .degree = -1, .exact = EXACT_PHI,                                      \
        .needs_step = true, .is_free = potential_is_free,                                          \
        .other_names = "potential, PotE, electric-potential, V(V), V[V]",                          \
        .signs = "pot volt")

/* The position goes before them, and the density, which the flow carries, after them. */
#define ALL_FIELDS(ROW)                                                                            \
    ROW(X, "x", vec3, position, ("x", "y", "z"),                                                   \
        .label = "position", .symbol = "x", .array = "position",                                   \
        .space = -1, .degree = 1,                                                                  \
        .other_names = "x-coordinate y-coordinate z-coordinate, Cx Cy Cz",                         \
        .stems = "Points Coordinates Coordinate Position")                                         \
    SOLVED_FIELDS(ROW)                                                                             \
    ROW(RHO, "rho", double, density, ("rho"),                                                      \
        .label = "density", .symbol = "ρ", .array = "rho", .space = -1,                            \
        .other_names = "density, spf.rho", .signs = "dens")
// clang-format on

/* QUANTITY_X, QUANTITY_U … number the fields. VALUE_X, VALUE_U … are where each starts among the
 * components of all. */
#define AS_QUANTITY(ID, ...) QUANTITY_##ID,
#define AS_VALUES(ID, name, type, ...)                                                             \
    VALUE_##ID, LAST_VALUE_##ID = VALUE_##ID + sizeof(type) / sizeof(double[1]) - 1,
#define AS_MEMBER(ID, name, type, member, ...) type member;
#define AS_COLUMNS(ID, name, type, member, columns, ...) UNPACK columns,
#define UNPACK(...) __VA_ARGS__
enum { ALL_FIELDS(AS_QUANTITY) QUANTITY_COUNT };
enum { ALL_FIELDS(AS_VALUES) VALUE_COUNT };

typedef struct {
    const char *name;           /* in JSON, options and the library: "j" */
    const char *label, *symbol; /* in text and figures: "current density", "J" */
    const char *array;          /* in field files */
    const char *column[3];      /* in tables, for each component */
    int first, components;      /* among the values */

    int space;          /* of its coefficients; -1 if it is no unknown */
    int degree;         /* of its polynomials, less k. Its L² error has the rate k + degree + 1 */
    int exact;          /* where an unknown starts in [exact] */
    bool needs_step;    /* it is not known at step 0 */
    bool only_in_fluid; /* solids have none, and may split it into parts */
    /* Whether the walls leave its constant open, in a part. Null if it never has one. */
    bool (*is_free)(const discretisation *discrete, int part);

    /* Keys of its L² error, of that error at points that are no quadrature rule, and of its norm */
    const char *error, *at_points, *norm;

    /* What other codes call its columns. Each may be null. */
    const char *other_names; /* sets with a name for each component, with commas between */
    const char *stems;       /* of a vector, whose components end in x, y, z or in 0, 1, 2 */
    const char *signs;       /* parts of a name that suggest this field */
} field_row;

extern const field_row FIELDS[QUANTITY_COUNT];

/* The table's `name` and `first` as arrays. The last start is VALUE_COUNT. */
extern const char *const QUANTITY_NAMES[QUANTITY_COUNT];
extern const int QUANTITY_START[QUANTITY_COUNT + 1];

/* All that is known at a point. */
typedef struct {
    union {
        double value[VALUE_COUNT];
        struct {
            ALL_FIELDS(AS_MEMBER) /* position, u, p, j, phi, density */
        };
    };
    vec3 start;
    mat3 map;        /* F: the derivative of the position by the reference coordinates */
    double jacobian; /* det DM */
    mat3 grad_u;
    double div_j, conductivity, viscosity;
    bool in_solid; /* where u and p are 0 */
} point_values;

/* The field that a value is a component of, and the value's column. */
int quantity_of_value(int value);
const char *value_column(int value);

/* The unknown whose coefficients are those of a space. */
int quantity_of_space(int space);

/* The length of a field's part of some values. */
double quantity_length(const double value[VALUE_COUNT], int quantity);

/* A field has at most one free constant in each of its parts: those of the fluid, or else the whole
 * domain. The part is −1 in a cell that lacks the field. */
int quantity_part_count(const mhd_problem *problem, int quantity);
int quantity_part(const mhd_problem *problem, int quantity, int cell);
bool quantity_is_free(const discretisation *discrete, int quantity, int part);

/* Puts the unknowns and ∇u of [exact] in their places, and leaves the rest. */
void point_values_of_exact(const double exact[EXACT_COUNT], point_values *at);
