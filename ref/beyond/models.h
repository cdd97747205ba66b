/* The physics that the paper does not have. Each model has a file of this folder. */
#ifndef BEYOND_MODELS_H
#define BEYOND_MODELS_H

#include "scheme/discretisation.h"

extern const model SHARED_EDGES;
extern const model CONVECTION;
extern const model STEADY_STATE;
extern const model SOLIDS;
extern const model WALL_POTENTIALS;
extern const model GIVEN_CURRENTS;
extern const model OUTLETS;
extern const model GRAVITY;
extern const model TENSION;
extern const model ALE;

/* Appends those that the discretisation's problem calls for. */
void add_models_beyond(discretisation *discrete);

#endif
