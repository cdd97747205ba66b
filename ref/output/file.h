/* Files that are whole or absent. A full disk or an unwritable folder is MHDREF_STOPPED, and a
 * path that leads nowhere is bad input. The message names the file and the cause. */
#pragma once

#include "base/pool.h"

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

enum { PATH_SIZE = 4096 };

/* Writes a file's content. It need not check the stream, which is checked when it is closed. */
typedef status (*file_content)(FILE *stream, const void *context, failure *why);

/* Writes beside `path`, and renames once all is on the disk: after any failure an earlier file is
 * as it was. A device or a pipe, such as /dev/stdout, is written directly. */
status file_write(const char *path, file_content content, const void *context, failure *why);

/* Two contents: a text, and that of another file. */
status file_text(FILE *stream, const void *text, failure *why);
status file_copy(FILE *stream, const void *path, failure *why);

/* A content as a text in the pool. */
status file_in_memory(pool *memory, file_content content, const void *context, const char **text,
                      failure *why);

/* file_write in two halves. After file_begin has succeeded, always call file_end. */
typedef struct {
    FILE *stream;
    char path[PATH_SIZE];
    char draft[PATH_SIZE]; /* empty for a device or a pipe */
} output_file;

status file_begin(output_file *file, const char *path, failure *why);

/* Keeps the file if `so_far` is MHDREF_OK. Otherwise it discards it and returns `so_far`. */
status file_end(output_file *file, status so_far, failure *why);

/* Removes what a killed process left of its attempt to write `path`. */
void file_remove_draft(const char *path);

/* Of a regular file's bytes. False for anything else, a link too, or if it cannot be read. */
bool file_checksum(const char *path, uint64_t *checksum);

/* The first of "STEM-1", "STEM-2" … that names nothing yet. */
status file_unused_name(const char *stem, char name[PATH_SIZE], failure *why);

/* Renames a file or a folder to "PATH.earlier-1", or the next such name. */
status file_keep_aside(const char *path, char kept[PATH_SIZE], failure *why);

typedef enum { LOCK_NONE, LOCK_TRY, LOCK_WAIT } file_lock;

/* Opens or makes a file for reading and appending, locked until it is closed. On failure it is
 * null, and errno is EWOULDBLOCK if another has the lock. */
FILE *file_open_locked(const char *path, file_lock lock);

/* Whether two paths lead to one file. Either may be null. */
bool file_is_same(const char *a, const char *b);

/* "folder/name" */
status file_join(char path[PATH_SIZE], const char *folder, const char *name, failure *why);

/* The failure to `action` ("write", "create") a path, for the present errno. */
status file_failure(const char *action, const char *path, failure *why);
