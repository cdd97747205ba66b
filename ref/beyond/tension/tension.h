/* What the files of surface tension share. */
#ifndef BEYOND_TENSION_TENSION_H
#define BEYOND_TENSION_TENSION_H

#include "problem/case_reader.h"

extern const model TENSION;

/* interfaces.c: fills the problem's `face_tension`, from [interface] and the walls. */
status find_tensions(mhd_problem *problem, failure *why);

#endif
