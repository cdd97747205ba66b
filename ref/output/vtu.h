/* The fields for ParaView: a binary file of curved Lagrange cells for each step that is saved, and
 * fields.pvd, which lists them with their times. */
#pragma once

#include "output/folder.h"
#include "run/simulation.h"

/* For the patterns of folder_claim. */
#define VTU_PATTERNS "fields.pvd", "fields_[0-9]*.vtu"

/* Whether the case's [output] section asks for this step. */
bool vtu_is_due(const mhd_problem *problem, int step);

/* Writes the run's present step, and then the list of the folder's field files up to that step. The
 * list is written whole once, also by a resumed run, and grows by a line after that. */
status vtu_write_step(results_folder *folder, const simulation *run, failure *why);
