/* The matrices of the paper's block system, on the current mesh and before any wall constrains
 * them. The solver never forms them; they are for other codes and for the tests. */
#pragma once

#include "linalg/sparse.h"
#include "run/simulation.h"

enum { BLOCK_Q_U, BLOCK_L_U, BLOCK_K, BLOCK_B, BLOCK_Q_J, BLOCK_G, BLOCK_COUNT };

/* "Q_u", "L_u", "K", "B", "Q_J", "G" */
extern const char *const BLOCK_NAMES[BLOCK_COUNT];

/* Rows and columns count from the start of their spaces. `memory` owns the result. */
status simulation_block(const simulation *run, int block, pool *memory, sparse_matrix *matrix,
                        failure *why);
