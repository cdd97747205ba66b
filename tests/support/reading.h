/* Cases from text, for the tests of the readers. */
#pragma once

#include "problem/problem.h"
#include "support/harness.h"

/* Six lines that make a whole case. */
#define SMALL_CASE "[mesh]\nbox = 0 0 0 1 1 1\ncells = 1 1 1\n[scheme]\ndt = 0.1\nend = 0.3\n"

/* Reads the text as "a.ini". The problem lasts until the test ends. `settings` may be null. */
status try_case(const char *text, const char *const *settings, mhd_problem **problem, failure *why);
mhd_problem *case_of(const char *text, const char *const *settings);

/* Asserts that a case is bad input, with these words in the message. */
void assert_refused(const char *text, const char *const *settings, const char *words);

/* `piece` `count` times over. */
const char *repeated(const char *piece, int count);
