/* What a test of each step found: in words, as JSON, and drawn. */
#ifndef ORACLE_EQUATIONS_STEP_REPORT_H
#define ORACLE_EQUATIONS_STEP_REPORT_H

#include "base/json.h"
#include "oracle/equations/step_check.h"
#include "output/folder.h"

void step_check_print(FILE *stream, const step_check *result);

/* The member "equations". */
void step_check_write_json(json_writer *json, const step_check *result);

/* The coefficients at which the first failure lies, seen along each axis. */
status step_check_draw(const step_check *result, results_folder *folder, const listener *host,
                       failure *why);

#endif
