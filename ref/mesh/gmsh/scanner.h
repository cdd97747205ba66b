/* The words and numbers of a Gmsh file, which is read piece by piece so that a bad header is
 * refused before the rest takes any memory.
 *
 * The first failure sticks: after it every read gives 0, and `result` holds its status. */
#pragma once

#include "mesh/gmsh/gmsh.h"

enum {
    MAX_GMSH_NODES = 200000000,
    MAX_GMSH_ELEMENTS = MAX_MESH_CELLS, /* of all dimensions together */
    MAX_GMSH_ENTITIES = 1000000,
    MAX_GMSH_GROUPS = 10000,
    MAX_GMSH_GROUPS_OF_ENTITY = 100,
    MAX_GMSH_SECTIONS = 100, /* of those that we read; the others are not counted */
    MAX_GMSH_WORD = 1000     /* bytes in a name or a number */
};

typedef struct {
    const char *path;
    FILE *stream;
    int next;                /* the byte at hand, or EOF */
    long long taken, breaks; /* bytes and line ends so far */
    long long line, offset;  /* where the last word or number began */

    bool binary_file; /* then messages give offsets, not lines */
    bool binary;      /* whether the next numbers are binary */
    bool swapped;     /* the other byte order */
    int size_width;   /* the bytes of a binary count or tag */

    char word[MAX_GMSH_WORD + 1];
    status result;
    failure *why;
} scanner;

/* Fails with "path:line: " in front, unless there was a failure before. Returns `result`. */
status scan_fail(scanner *in, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Takes the byte at hand, and returns it. */
int scan_byte(scanner *in);

/* The next byte that is no blank or line end, or EOF. It is not taken. */
int scan_peek(scanner *in);

/* Empty at the end of the file. */
const char *scan_word(scanner *in);

/* The text in quotes, or else up to the line's end. The rest of the line is skipped. */
const char *scan_name(scanner *in);

/* Whether only blanks are left on this line. */
bool scan_at_line_end(scanner *in);
void scan_skip_line(scanner *in);

/* Skips past the next `mark`, which starts with its only '$'. False if there is none. */
bool scan_skip_past(scanner *in, const char *mark);

/* `what` is for messages, as in "a node's tag". scan_size reads what 4.1 stores as size_t and 2.2
 * as int, and scan_count also holds it to a limit. */
int scan_int(scanner *in, const char *what);
long long scan_size(scanner *in, const char *what);
int scan_count(scanner *in, const char *things, int limit);
double scan_real(scanner *in, const char *what);
