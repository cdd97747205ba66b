/* Runs the commands that a page of the manual shows, as its reader would.
 *
 * In a block marked "console", a line that starts with "$ " is a command, which must exit 0 unless
 * "$ echo $?" follows. The lines below it are its standard output, in which "..." stands for any
 * lines. A block marked "ini" that starts with "# NAME:" is saved as the file NAME. */
#pragma once

#include <stdbool.h>

/* Fails the test at the first command that does otherwise. It returns the number of commands. */
int replay_transcripts(const char *page);

/* Blanks count only as separators, and numbers may differ by their rounding. */
bool output_is_as_shown(const char *shown, const char *printed);
