#include "output/result_list.h"

#include "base/hash.h"
#include "base/text.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <unistd.h>

#define COMMAND_MARK "# results of "

enum { MAX_LIST_BYTES = 1 << 28, CHECKSUM_DIGITS = 16 };

bool result_name_is_valid(const char *name)
{
    return *name && !strchr("/.#", *name) && !strstr(name, "/.") && !strchr(name, '\n');
}

/* Where a name stands in the hash table, or would. */
static int *slot_of(const result_list *list, const char *name)
{
    size_t at = hash_name(0, name);
    while (list->slot[at %= list->slot_count] &&
           strcmp(list->file[list->slot[at] - 1].name, name) != 0)
        at++;
    return list->slot + at;
}

listed_file *result_list_find(const result_list *list, const char *name)
{
    int place = list->count ? *slot_of(list, name) : 0;
    return place ? &list->file[place - 1] : NULL;
}

status result_list_enter(result_list *list, const char *name, listed_file **file, failure *why)
{
    if ((*file = result_list_find(list, name)))
        return MHDREF_OK;
    if (2 * (size_t)list->count >= list->slot_count) {
        int *larger;
        size_t size = 4 * (size_t)list->count + 61;
        ALLOCATE(&list->memory, larger, size, why);
        list->slot = larger;
        list->slot_count = size;
        for (int i = 0; i < list->count; i++)
            *slot_of(list, list->file[i].name) = i + 1;
    }
    listed_file *files = list->file; /* which must outlast a failure */
    GROW(&list->memory, files, list->count + 1, why);
    list->file = files;
    *file = &list->file[list->count];
    **file = (listed_file){.name = pool_format(&list->memory, "%s", name)};
    REQUIRE_MEMORY((*file)->name, why);
    *slot_of(list, name) = ++list->count;
    return MHDREF_OK;
}

static status read_line(result_list *list, const char *line, failure *why)
{
    if (!strncmp(line, COMMAND_MARK, strlen(COMMAND_MARK)))
        list->command = line + strlen(COMMAND_MARK);
    bool has_checksum = !strncmp(line, "# ", 2) &&
                        strspn(line + 2, "0123456789abcdef") == CHECKSUM_DIGITS &&
                        line[2 + CHECKSUM_DIGITS] == ' ';
    const char *name = has_checksum ? line + 3 + CHECKSUM_DIGITS : line;
    if (!result_name_is_valid(name))
        return MHDREF_OK;
    listed_file *file;
    TRY(result_list_enter(list, name, &file, why));
    file->has_checksum = has_checksum;
    file->checksum = has_checksum ? strtoull(line + 2, NULL, 16) : 0;
    return MHDREF_OK;
}

status result_list_read(result_list *list, const char *path, failure *why)
{
    char *text;
    size_t size;
    TRY(text_read_bytes(&list->memory, path, MAX_LIST_BYTES, &text, &size, why));
    /* A last line without its end was cut short, and may now spell another file's name. */
    for (char *end; (end = strchr(text, '\n')); text = end + 1) {
        *end = 0;
        TRY(read_line(list, text_trim(text), why));
    }
    return MHDREF_OK;
}

static bool append(const result_list *list, const char *start, const char *name)
{
    int descriptor = fileno(list->stream);
    off_t size = lseek(descriptor, 0, SEEK_END);
    if (dprintf(descriptor, "%s%s\n", start, name) >= 0)
        return true;
    int cause = errno;
    if (!ftruncate(descriptor, size))
        errno = cause;
    return false;
}

bool result_list_write_command(result_list *list, const char *command)
{
    return append(list, COMMAND_MARK, list->command = command);
}

bool result_list_write_file(result_list *list, const listed_file *file)
{
    char start[CHECKSUM_DIGITS + 4] = "";
    if (file->has_checksum)
        snprintf(start, sizeof start, "# %016" PRIx64 " ", file->checksum);
    return append(list, start, file->name);
}

bool result_list_clear(result_list *list)
{
    list->count = 0;
    list->slot_count = 0;
    list->command = NULL;
    return !ftruncate(fileno(list->stream), 0);
}
