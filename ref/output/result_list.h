/* The list .mhdref in a folder of results: the command that they are of, and each file that we
 * wrote, with its checksum once it is complete. Lines are only added, and a later one counts:
 *
 *     # results of run
 *     history.csv
 *     # 5f0c1e9a7b3d2468 history.csv
 *
 * The lists of release 0.1.0 have names alone. */
#pragma once

#include "base/pool.h"
#include "output/file.h"

#define RESULT_LIST_NAME ".mhdref"

typedef struct {
    const char *name;
    bool has_checksum;
    uint64_t checksum;
    bool is_reserved; /* by this process */
} listed_file;

typedef struct {
    pool memory;
    FILE *stream;        /* the caller opens it for appending, and closes it */
    const char *command; /* null if no line names one */
    listed_file *file;
    int count;
    int *slot; /* a hash table of 1 + each file's index */
    size_t slot_count;
} result_list;

/* Anyone can edit the list, so no name in it may lead out of the folder. */
bool result_name_is_valid(const char *name);

status result_list_read(result_list *list, const char *path, failure *why);

/* Null if it is not listed. The pointer lasts until a name is added. */
listed_file *result_list_find(const result_list *list, const char *name);

/* Finds a name or adds it, in memory only. */
status result_list_enter(result_list *list, const char *name, listed_file **file, failure *why);

/* Each of these writes a whole line or nothing. After false, errno has the cause. */
bool result_list_write_command(result_list *list, const char *command);
bool result_list_write_file(result_list *list, const listed_file *file);

/* Empties it, on the disk too. */
bool result_list_clear(result_list *list);
