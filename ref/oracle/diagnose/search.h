/* The smallest set of changes that reproduces a screen's samples. */
#ifndef ORACLE_DIAGNOSE_SEARCH_H
#define ORACLE_DIAGNOSE_SEARCH_H

#include "oracle/diagnose/change_list.h"
#include "oracle/diagnose/fit.h"

enum { MAX_HYPOTHESES = 64 };

typedef struct {
    screen *cheap;
    const change_list *candidates;

    double enough; /* a misfit that ends the search */
    double price;  /* to be named, one more change must divide the misfit by this */
    int count;
    hypothesis tried[MAX_HYPOTHESES];
} search;

/* Fits a guess, and adds it to those that were tried. */
status search_try(search *work, const change_set *guess, failure *why);

/* Adds to a set, one or two changes at a time, for as long as that pays. */
status search_from(search *work, const change_set *start, failure *why);

/* Of those that were tried. It has no changes if none is worth naming. */
hypothesis search_best(const search *work);

/* Whether `other` is another explanation, no larger than `best`, that fits as well. */
bool search_is_rival(const search *work, const hypothesis *best, const hypothesis *other);

#endif
