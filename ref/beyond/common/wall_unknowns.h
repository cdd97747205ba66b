/* A wall's own pressure or potential, among the coefficients. */
#ifndef BEYOND_COMMON_WALL_UNKNOWNS_H
#define BEYOND_COMMON_WALL_UNKNOWNS_H

#include "problem/case_reader.h"
#include "scheme/element.h"

/* What a boundary face has, if not the one unknown of a terminal: an electrode or an outlet. */
enum { NO_UNKNOWN = -1, EACH_NODE = -2 };

/* Adds the coefficients of the kind WALL_P or WALL_PHI. Terminal t gets the t-th. A face with one
 * for each node shares them with its like, and takes a terminal's where it touches one. */
status add_wall_unknowns(discretisation *discrete, int kind, int terminal_count,
                         int (*terminal_at)(const mhd_problem *problem, site where), failure *why);

/* The walls of the section that gives `key`, a current or flow rate, form one terminal. If that is
 * the unnamed section, or none, those of the section that gives their `kind` do. Finds the *index
 * of these walls' terminal in a list, to which it may add. */
status join_terminal(mhd_problem *problem, const entry_set *given, const char *key,
                     const char *kind, terminal **list, int *count, int *index, failure *why);

/* A line for each, as in "outlet zmax: a total flow rate of 1 leaves at t = 0". */
void describe_terminals(FILE *stream, const char *kind, const terminal *list, int count,
                        const char *outflow);

/* A terminal's given outflow at a time. */
status terminal_outflow(const terminal *given, double time, double *outflow, failure *why);

/* A terminal's test function is 1 on all its faces, so its given outflow can stand on just one.
 * Finds that face for each. */
status find_first_faces(discretisation *discrete, int terminal_count,
                        int (*terminal_at)(const mhd_problem *problem, site where), int **face,
                        failure *why);

#endif
