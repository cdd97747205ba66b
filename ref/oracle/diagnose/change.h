/* Ways in which a code can depart from the scheme. Each has an amount, which is 0 in the paper. */
#pragma once

#include "scheme/discretisation.h"

/* Where two kinds explain the same samples, the earlier one is named first. */
/* clang-format off */
typedef enum {
    LAPLACIAN, TERM_FACTOR, FIELD_FACTOR, DENSITY_FACTOR, MODEL_FORCE_FACTOR,
    FIELD_COMPONENT, FIELD_SWAPPED, FIELD_CYCLED,
    FORCE_COMPONENT, FORCE_PER_VOLUME, CONDUCTIVITY_POWER, VISCOSITY_TIMES_DENSITY,
    FIELD_LAGGED, FORCE_LAGGED, WALL_DATA_LAGGED, DATA_LAGGED, INDUCTION_LAGGED,
    FIELD_UNMOVED, FORCE_UNMOVED, DENSITY_POWER,
    DENSITY_UNMOVED, CONDUCTIVITY_UNMOVED, VISCOSITY_UNMOVED,
    PIOLA_DETERMINANT, PIOLA_CELLS, PIOLA_VALUES,
    SECOND_DIFFERENCE, FIRST_DIFFERENCE, ONE_WEIGHT, FIRST_STEP,
    MESH_EXTRAPOLATION, MESH_LATER_SPEED, MESH_FIRST_SPEED, MESH_SPEED,
    WALL_FLOW, WALL_ELECTRIC, WALL_AT_EXACT_POTENTIAL, OTHER_START, OTHER_RULE, OPPOSITE_SIGN,
    CHANGE_KINDS
} change_kind;
/* clang-format on */

/* What an amount means. From WHOLE on, a change is made or not, and an amount between 0 and 1
 * serves only for a derivative. A change OF_PROBLEM has none. */
typedef enum { FACTOR, COMPONENT_FACTOR, LAG, POWER, WEIGHTS, WHOLE, OF_PROBLEM } change_form;

typedef struct {
    change_kind kind;
    double amount;    /* a factor is 1 + amount */
    const char *term; /* for TERM_FACTOR */
    int option; /* an axis, a time level, a degree, a field, or the condition that a wall gets */
    int from;   /* with no `wall`, all walls of this condition get it */
    const mesh_group *region, *wall;
    int equations; /* IN_U for the momentum equation, and IN_J for Ohm's law, if known */
    double effect; /* on the misfit, in the last fit */
} scheme_change;

/* A search combines up to four, and differentiates by one more. */
enum { MAX_CHANGES = 4 };

typedef struct {
    int count;
    scheme_change item[MAX_CHANGES + 1];
} change_set;

/* change.c */

typedef struct {
    change_form form;
    int equations;
    const char *term;          /* what `compare` calls it */
    const char *words[3];      /* for each option */
    time_formula first, later; /* what a unit amount adds to the paper's */
} change_traits;

extern const change_traits CHANGE_TRAITS[CHANGE_KINDS];

static inline change_form form_of(const scheme_change *one)
{
    return CHANGE_TRAITS[one->kind].form;
}

/* What `compare` calls it; null if it is no mistake in the scheme. */
const char *change_term(const scheme_change *one);

/* Whether any of them is. */
bool changes_are_mistake(const change_set *set);

/* Where this change stands among `count` others, whatever its amount, or -1. */
int change_index(const scheme_change *among, int count, const scheme_change *one);

/* Its amount in a set, which is 0 if it is absent. */
double changes_amount(const change_set *set, const scheme_change *one);

/* The set with more of a change. One whose amount becomes 0 is taken out. */
change_set changes_plus(change_set set, const scheme_change *one, double amount);

/* The scheme with these changes, which must outlive it. */
variant changed_scheme(const change_set *set);

/* The model of any such scheme that needs one. It is the paper's where nothing is changed. */
extern const model CHANGED_MODEL;

/* Gives a copy of a problem the changes that are not the scheme's. */
status change_problem(mhd_problem *copy, pool *memory, const change_set *set, failure *why);

/* change_list.c */

/* Regions and walls past this many changes are left out. */
enum { MAX_CANDIDATES = 400 };

typedef struct {
    int count;
    int likely; /* the others, which come last, are factors in one half of the mesh */
    scheme_change *item;
} change_list;

/* The changes that are worth trying on a case, with amounts of 0. */
status list_changes(change_list *list, pool *memory, const mhd_problem *problem, failure *why);

/* unnamed_places.c: sets of cells that the case has not named, but in which a term may be wrong.
 * Each has the number UNNAMED_PLACE, and a name that says where it is. */

enum { UNNAMED_PLACE = -1, MOST_LAYERS = 4, UNNAMED_PLACES = MOST_LAYERS + 6 };

/* First the layers into which jumps of the materials cut the mesh, and from MOST_LAYERS on the
 * cells on each side of its middle. A place stays empty if a region or a layer is the same. */
status find_unnamed_places(mesh_group place[UNNAMED_PLACES], pool *memory,
                           const mhd_problem *problem, failure *why);
