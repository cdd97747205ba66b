/* A run of the scheme inside a test. It fails the test if a call fails, and is released when the
 * test ends. */
#pragma once

#include "fem/locate.h"
#include "run/probe.h"
#include "support/harness.h"

/* A list of settings that ends with a null. */
#define SET(...) ((const char *const[]){__VA_ARGS__, NULL})

typedef struct {
    const char *path;
    const char *const *settings; /* may be null */
    const char *const *more;     /* likewise; applied after them */
    int order;                   /* 0 keeps the case's */
    bool unshuffled;
    simulation_options options;
} trial_plan;

typedef struct {
    mhd_problem problem;
    simulation run;
    simulation_options options;
    char warnings[4096];
    double first_mass;
    locator *finder;
} trial;

/* Step 0 of a case on a shuffled mesh: TRIAL("a.ini", .order = 2, .settings = SET("…")). */
#define TRIAL(...) trial_start(trial_read((trial_plan){.path = __VA_ARGS__}))

/* The status of the first call that fails on the way to the case's last step. */
#define TRIAL_STATUS(...) trial_attempt(trial_read((trial_plan){.path = __VA_ARGS__}), &why)

/* All that a case is told on that way: its warnings, and then "status N: " with a failure. */
#define TOLD(...) trial_told(trial_read((trial_plan){.path = __VA_ARGS__}))

/* Fails the test if the words are not there. */
double number_after(const char *text, const char *words);

trial *trial_read(trial_plan plan);
const char *trial_told(trial *t);
trial *trial_start(trial *t);
status trial_attempt(trial *t, failure *why);

/* Takes a step and claims its invariants. False if none was left. */
bool trial_step(trial *t);
trial *trial_finish(trial *t);

point_values trial_probe(const trial *t, int cell, vec3 reference);

/* The fields at the material point that started at `start`. */
point_values trial_at(trial *t, vec3 start);

/* The largest component of u at any node. */
double greatest_speed(const trial *t);

/* Renumbers the mesh's cells, vertices and corners at random. */
void shuffle_problem(mhd_problem *problem);

/* Replaces the mesh's numbering by the one that `renumber` gives it. */
void renumber_problem(mhd_problem *problem, status (*renumber)(mesh *, failure *));

/* Of the fields that a user sees. */
enum { FIELD_X, FIELD_U, FIELD_P, FIELD_J, FIELD_PHI, FIELD_RHO, FIELD_COUNT };

/* The largest size of each field, and the largest difference, over some pairs of points. */
typedef struct {
    double size[FIELD_COUNT], difference[FIELD_COUNT];
} field_gap;

void gap_add(field_gap *gap, const point_values *a, const point_values *b);

/* The worst of the fields' relative differences; 0/0 is 0. */
double gap_worst(const field_gap *gap);

/* That of two runs on one domain, at a point in each cell of the first. */
double trial_difference(const trial *a, trial *b);

/* Notes a weighted sum of the numbers, by which tools/mutants sees whether a result has changed.
 * Every trial does so when it ends. */
void note_result(const trial *t, const char *what, const double *value, int count);

/* |a| / size, with 0/0 = 0. */
double relative(double a, double size);

/* max |a| and max |a − b| / max |b| */
double largest(const double *a, int count);
double relative_distance(const double *a, const double *b, int count);
