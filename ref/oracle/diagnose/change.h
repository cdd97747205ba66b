/* Ways in which a code can depart from the scheme. Each has an amount, which is 0 in the paper. */
#ifndef ORACLE_DIAGNOSE_CHANGE_H
#define ORACLE_DIAGNOSE_CHANGE_H

#include "scheme/discretisation.h"

/* Where two kinds explain the same samples, the earlier one is named first. */
/* clang-format off */
typedef enum {
    LAPLACIAN, TERM_FACTOR, FIELD_FACTOR, DENSITY_FACTOR, GRAVITY_FACTOR,
    FIELD_COMPONENT, FIELD_SWAPPED, FIELD_CYCLED,
    FORCE_COMPONENT, FORCE_PER_VOLUME, CONDUCTIVITY_POWER, VISCOSITY_TIMES_DENSITY,
    FIELD_LAGGED, FORCE_LAGGED, WALL_DATA_LAGGED, DATA_LAGGED, INDUCTION_LAGGED,
    FIELD_UNMOVED, FORCE_UNMOVED, DENSITY_POWER,
    DENSITY_UNMOVED, CONDUCTIVITY_UNMOVED, VISCOSITY_UNMOVED,
    PIOLA_DETERMINANT, PIOLA_CELLS, PIOLA_VALUES,
    SECOND_DIFFERENCE, FIRST_DIFFERENCE, ONE_WEIGHT, FIRST_STEP,
    MESH_EXTRAPOLATION, MESH_LATER_SPEED, MESH_FIRST_SPEED, MESH_SPEED,
    WALL_FLOW, WALL_ELECTRIC, WALL_AT_EXACT_POTENTIAL, OTHER_START, OTHER_RULE,
    CHANGE_KINDS
} change_kind;
/* clang-format on */

typedef struct {
    change_kind kind;
    double amount; /* a factor is 1 + amount */
    /* For TERM_FACTOR. A term that stands in cells and on walls has a second row. */
    const char *term, *second_row;
    int option; /* an axis, a time level, a degree, or the flow_kind or electric_kind that a wall
                   gets */
    int from;   /* with no `wall`, all walls of this flow_kind or electric_kind get it */
    const mesh_group *region, *wall;
} scheme_change;

typedef struct {
    const char *term; /* what `compare` calls it, unless the change has a term of its own */
    const char *words;
    bool is_factor;
    bool is_whole;        /* made or not: an amount between 0 and 1 serves only for a derivative */
    bool changes_problem; /* and so has no derivative */
    time_formula first, later; /* what a unit amount adds to the paper's */
} change_traits;

extern const change_traits CHANGE_TRAITS[CHANGE_KINDS];

/* A search combines up to four, and differentiates by one more. */
enum { MAX_CHANGES = 4 };

typedef struct {
    int count;
    scheme_change item[MAX_CHANGES + 1];
} change_set;

/* What `compare` calls it; null if it is no mistake. */
const char *change_term(const scheme_change *one);

/* Whether any of them is. */
bool changes_are_mistake(const change_set *set);

/* The item that is this change but for its amount, or -1. */
int changes_find(const change_set *set, const scheme_change *one);

/* Adds to a change's amount, or appends it. One whose amount becomes 0 is taken out. */
void changes_add(change_set *set, const scheme_change *one, double amount);

/* The scheme with these changes, which must outlive it. */
variant changed_scheme(const change_set *set);

/* The model of any such scheme that needs one. It is the paper's where nothing is changed. */
extern const model CHANGED_MODEL;

/* Gives a copy of a problem the changes that are not the scheme's. */
status change_problem(mhd_problem *copy, pool *memory, const change_set *set, failure *why);

#endif
