/* The mistakes that implementers make, each as a change to the paper's coefficients. */
#ifndef ORACLE_MISTAKES_H
#define ORACLE_MISTAKES_H

#include "scheme/variant.h"

#include <stddef.h>

enum { MAX_CHANGES = 5 };

typedef struct {
    const char *name, *meaning;
    int count;
    struct {
        size_t member; /* of a variant */
        double value;
    } change[MAX_CHANGES];
} mistake;

extern const mistake MISTAKES[];
extern const int MISTAKE_COUNT;

variant mistake_scheme(const mistake *known);

#endif
