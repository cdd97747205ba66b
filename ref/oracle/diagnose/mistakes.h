/* The mistakes that implementers make, each as a few changes to the scheme. */
#ifndef ORACLE_DIAGNOSE_MISTAKES_H
#define ORACLE_DIAGNOSE_MISTAKES_H

#include "oracle/diagnose/change.h"

typedef struct {
    const char *name, *meaning;
    change_set changes;
} mistake;

extern const mistake MISTAKES[];
extern const int MISTAKE_COUNT;

variant mistake_scheme(const mistake *known);

/* The variant with the mistake of this name, which must be known. */
variant mistake_named(const char *name);

#endif
