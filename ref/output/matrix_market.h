/* Matrix Market's coordinate format. */
#pragma once

#include "output/file.h"

/* A `file_content` whose context is a sparse_matrix. */
status matrix_market_write(FILE *stream, const void *matrix, failure *why);
