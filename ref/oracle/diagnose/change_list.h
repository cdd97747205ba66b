/* The changes that are worth trying on a case. Its terms come from the discretisation's table. */
#ifndef ORACLE_DIAGNOSE_CHANGE_LIST_H
#define ORACLE_DIAGNOSE_CHANGE_LIST_H

#include "oracle/diagnose/change.h"
#include "oracle/diagnose/unnamed_places.h"

/* Regions and walls past this many changes are left out. */
enum { MAX_CANDIDATES = 400 };

/* All amounts are 0. The changes point into `places`, so the list is not moved. */
typedef struct {
    unnamed_places places;
    int count;
    int likely; /* the others, which come last, are factors in one half of the mesh */
    scheme_change item[MAX_CANDIDATES];
} change_list;

/* Fills a zeroed list. */
status list_changes(change_list *list, pool *memory, const mhd_problem *problem, failure *why);

#endif
