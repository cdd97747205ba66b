/* The smallest change to the scheme that reproduces samples which do not match. */
#ifndef ORACLE_DIAGNOSE_SUSPECTS_H
#define ORACLE_DIAGNOSE_SUSPECTS_H

#include "base/json.h"
#include "oracle/diagnose/change.h"
#include "oracle/diagnose/diagnosis.h"

enum { MAX_RIVALS = 3 };

/* Another explanation that the samples cannot tell from the first. */
typedef struct {
    change_set changes;
    /* Where the two differ most, by preference in a field that was not sampled. With a quantity of
     * -1 they give the same solution. */
    int quantity, step;
    const mesh_group *region; /* may be null */
    double difference;        /* as a share of the field's size */
} rival;

/* All zeros is no suspect. */
typedef struct {
    change_set changes; /* the strongest first */
    double explained;   /* the share of the difference beyond rounding that they remove */
    double left;        /* the largest difference that stays, as a share of its field's size */
    bool match;         /* whether that is within the tolerance */
    int last_step;      /* of the samples that these three figures cover */
    bool is_weak;       /* they fit best, but too poorly to be suspects, or are no mistakes */
    bool cut_short;     /* the search reached its limit of work */
    int rival_count;
    rival rivals[MAX_RIVALS];
} suspect_list;

/* There are none if all of the known causes are no mistakes. They last as long as `memory`. */
status find_suspects(suspect_list *found, pool *memory, const inquiry *asked,
                     const diagnosis *causes, failure *why);

/* suspects_rival.c */

/* Finds where a rival's solution departs from that of `changes`, in the first `steps` steps. */
status separate_rival(rival *other, const change_set *changes, const inquiry *asked,
                      const mhd_problem *problem, int steps, failure *why);

/* suspects_report.c */

void suspects_write_text(FILE *stream, const suspect_list *found, const mhd_problem *problem);

/* The members "suspects", "explained" and "alternatives". */
void suspects_write_json(json_writer *json, const suspect_list *found, const mhd_problem *problem);

#endif
