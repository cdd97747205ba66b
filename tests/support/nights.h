/* Nights of suite.ini in a test's folder, as make runs them. */
#pragma once

#include "support/command.h"

#define STEP(arguments) text_of("\"%s/mhdref-nightly\" " arguments, build_directory())
#define BEGIN STEP("begin suite.ini work")
#define PAGE STEP("page suite.ini work history page")

/* `exports` is as in "ROWS=2 MHDREF_COMMIT=a". */
outcome night_with(const char *exports);
outcome night(void);

/* Writes a.ini: a smooth exact solution on few cells, and then `more`. */
void write_case(const char *more);
