/* The fast engine: the paper's step on vector lanes, without a matrix. Nothing else depends on this
 * folder, and the product builds and gives the same answers without it. */
#pragma once

#include "engine/engine.h"

extern const engine FAST_ENGINE;
