/* Puts a step that any engine has taken into the plain engine's equations. */
#pragma once

#include "scheme/ledger.h"

/* Of an equation's terms. The fast engine accepts a tenth of this when its iteration stagnates. */
#define VERIFY_LIMIT 1e-11

typedef struct verifier verifier;

status verifier_create(verifier **checker, pool *memory, const discretisation *discrete,
                       failure *why);

/* MHDREF_CHECK_FAILED unless the level meets the walls' constraints and all four equations, and the
 * engine's sums are those of its fields. *worst grows to the largest relative residual. */
status verifier_check(verifier *checker, const time_level *now, const ledger_sums *sums,
                      double *worst, failure *why);
