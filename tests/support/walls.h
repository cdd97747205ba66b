/* The case that most tests of the scheme run, and its variations with every kind of wall. */
#pragma once

#include "run/walls/walls.h"
#include "support/trial.h"

#define BLOB "tests/data/cases/blob.ini"

enum {
    WALLS_FREE,    /* the paper's second example: no traction, φ = 0 */
    WALLS_NO_SLIP, /* the paper's theory: u = 0, φ = 0 */
    WALLS_SLIP,    /* its third example: slip and insulating, so p and φ are free */
    WALLS_LOADED,  /* an outer pressure and electrodes */
    WALLS_MIXED,   /* driven, no-slip, slip and loaded walls that meet */
    WALLS_OPEN,    /* a frozen channel with a pressure drop */
    WALLS_DRIVEN,  /* a given velocity all round, whose interpolant has a net flux */
    WALLS_COUNT,
    WALLS_PASSIVE_COUNT = WALLS_LOADED /* the first ones supply no power */
};

/* Settings for BLOB. */
extern const char *const *const WALL_SETTINGS[WALLS_COUNT];

/* For TEST_EACH(name, 0, LAST_WALLS_AND_ORDER): one kind of walls with one k. Boxes that are closed
 * need 48 cells, so that these run for k = 3 and 4 in the long tests alone. */
enum {
    LAST_WALLS_AND_ORDER = 2 * WALLS_COUNT + 7,
    LAST_LONG_WALLS_AND_ORDER = 4 * WALLS_COUNT - 1
};
int walls_of(int index);
trial *walls_trial(int index, const char *const *more);

/* The numbers of walls.csv at the last step: of all walls, and of one. */
const wall_numbers *numbers_of_walls(const trial *t);
wall_numbers reading_of(const trial *t, const char *name);

/* The paper's cases run on the fast engine, unless a test asks for this one. */
#define PLAIN "solver.engine=plain"
