/* The cause of a mismatch: the changes to the scheme with which our run reproduces the samples.
 * The changes that have a name are tried first, and the search then starts from those that fit. */
#pragma once

#include "base/json.h"
#include "oracle/diagnose/search.h"

typedef struct {
    const char *name, *meaning;
    change_set changes;
    char remedy[120]; /* if it is no mistake: how to make the two codes comparable */
} cause;

/* Up to the first without a name. */
extern const cause KNOWN_CAUSES[];

enum { MAX_CAUSES = 40 };

/* The scheme with the mistake of this name, which must be known. */
variant mistake_named(const char *name);

/* Another explanation that the samples cannot tell from the suspects. */
typedef struct {
    change_set changes;
    /* Where the two differ most, by preference in a field that was not sampled. With a difference
     * of 0 they give the same solution. */
    int quantity, step;
    const mesh_group *region; /* may be null */
    double difference;        /* as a share of the field's size */
} rival;

enum { MAX_RIVALS = 3 };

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

typedef struct {
    int cause_count; /* 0 for unknown */
    cause causes[MAX_CAUSES];
    suspect_list suspects; /* none if all of the causes are no mistakes */
} diagnosis;

/* Fills a zeroed diagnosis, which lasts as long as `memory`. */
status diagnose(diagnosis *found, pool *memory, const mismatch *asked, failure *why);

void suspects_write_text(FILE *stream, const suspect_list *found, const mhd_problem *problem);

/* The members "suspects", "explained" and "alternatives". */
void suspects_write_json(json_writer *json, const suspect_list *found, const mhd_problem *problem);

/* The rest serves this folder. */

/* Searches, from the known causes that fit. */
status find_suspects(diagnosis *found, const mismatch *asked, const change_list *candidates,
                     failure *why);

/* Finds where a rival's solution departs from that of `changes`, in the first `steps` steps. */
status separate_rival(rival *other, const change_set *changes, mismatch cheap, int steps,
                      failure *why);

/* Whether the differences look like those of a linear solver that stopped early. */
bool looks_like_solver_noise(const mismatch *asked);
