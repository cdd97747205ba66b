/* A folder of results. It holds a list of the files that we wrote there, so that new results never
 * mix with earlier ones. A lock on the list keeps a second process out.
 *
 * Only what is provably ours is removed or replaced. A file that the list lacks, or that no longer
 * has its checksum, stops the command before it writes. One that has no checksum, as after a kill,
 * or that changes while we work, moves to a subfolder earlier-N. */
#pragma once

#include "output/result_list.h"

#define CHECKPOINT_NAME "checkpoint.bin"

typedef enum {
    FOLDER_NEW,       /* earlier results are bad input */
    FOLDER_OVERWRITE, /* this command's are removed, when the first new file is written */
    FOLDER_RESUME,    /* they stay, and can be replaced one by one */
    FOLDER_ADD        /* likewise, and a run may be at work there: for figures */
} folder_mode;

typedef struct {
    const char *command; /* whose results they are; it and `host` may be set before the claim */
    listener host;
    const char *path;
    folder_mode mode;
    result_list list;
    const char *aside;   /* the subfolder earlier-N, once there is one */
    int next_field_step; /* fields.pvd lists the steps before this; 0 until we have written it */
    int created;         /* how many of the path's folders we made */
    bool must_clear;
    bool must_copy; /* a run is resumed whose list has no checksums, or is lost */
} results_folder;

/* Makes the folder and its parents. Call it before any long work. The caller passes a zeroed
 * folder, and releases it whether or not this succeeds.
 *
 * `patterns` is null, or shell patterns that end with a null: the files that will be written.
 * One that is there and not in the list is refused at once, unless the run is resumed. */
status folder_claim(results_folder *folder, const char *path, folder_mode mode,
                    const char *const *patterns, failure *why);

/* Refuses a name whose file is not ours to replace. */
status folder_check(const results_folder *folder, const char *name, failure *why);

/* Enters a name in the list and gives its path, for a file that is about to be written, by us or
 * by another program. The name may lie in a subfolder, which is made. `path` may be null. */
status folder_reserve(results_folder *folder, const char *name, char path[PATH_SIZE], failure *why);

/* Notes the checksum of a reserved file that is complete. folder_release does it for the rest. */
void folder_seal(results_folder *folder, const char *name);

/* folder_reserve, then file_write. */
status folder_write(results_folder *folder, const char *name, file_content content,
                    const void *context, failure *why);

/* folder_reserve, then file_begin. */
status folder_begin(results_folder *folder, const char *name, output_file *file, failure *why);

/* The name of one of our files that exists, or null if there are no earlier results. */
const char *folder_any_result(const results_folder *folder);

/* Whether a path, however it is spelled, leads to one of our files. */
bool folder_holds(const results_folder *folder, const char *path);

/* Refuses to go on if new results would remove this input, which may be null. */
status folder_spare(const results_folder *folder, const char *input, failure *why);

/* Removes the earlier results now, of a folder that was claimed to overwrite them. */
status folder_clear(results_folder *folder, failure *why);

/* Removes a file that we have reserved. */
void folder_remove(results_folder *folder, const char *name);

/* Unlocks. A folder that we made and that stayed empty is removed. */
void folder_release(results_folder *folder);

/* `SCRATCH_FOLDER folder = {0};` is released on every way out of its block. */
#define SCRATCH_FOLDER __attribute__((cleanup(folder_release))) results_folder
