/* --json. Its file stands in no folder's list, so it carries its own checksum, as its last key. */
#include "base/hash.h"
#include "base/text.h"
#include "command/command.h"

#include <inttypes.h>
#include <libgen.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#define CHECKSUM_KEY ",\n  \"checksum\": "
#define DOCUMENT_END "\n}\n"

enum { MAX_JSON_BYTES = 1 << 30 };

/* Gives the standard output to the JSON; what is written for people joins the standard error. */
static status divert_standard_output(arguments *given, failure *why)
{
    int copy = dup(STDOUT_FILENO);
    if (copy < 0 || !(given->json_stream = fdopen(copy, "w")) ||
        dup2(STDERR_FILENO, STDOUT_FILENO) < 0)
        return file_failure("write", "the standard output", why);
    return MHDREF_OK;
}

/* The start of a document, and then the checksum of that and of the command. Null without memory.
 */
static char *with_checksum(const arguments *given, const char *text, size_t length)
{
    char *start = pool_format(given->memory, "%.*s", (int)length, text);
    return start ? pool_format(given->memory, "%s" CHECKSUM_KEY "\"%016" PRIx64 "\"" DOCUMENT_END,
                               start, hash_name(hash_name(0, given->command), start))
                 : NULL;
}

typedef struct {
    const char *text; /* "" for no file, or a device */
    bool has_checksum, is_as_written;
} earlier_json;

static status read_earlier(const arguments *given, const char *path, earlier_json *old,
                           failure *why)
{
    *old = (earlier_json){.text = ""};
    struct stat entry;
    if (stat(path, &entry) || !S_ISREG(entry.st_mode) || entry.st_size == 0)
        return MHDREF_OK;
    char *text, last = 0;
    size_t size;
    TRY(text_read_bytes(given->memory, path, MAX_JSON_BYTES, &text, &size, why));
    /* Every document of ours opens with its format and our version. */
    if (sscanf(text, " { \"format\": %*[0-9], \"version\"%c", &last) != 1 || last != ':')
        return REFUSE(
            why, "%s exists, and mhdref did not write it: move it, or choose another --json", path);
    const char *key = strstr(text, CHECKSUM_KEY);
    const char *written = key ? with_checksum(given, text, (size_t)(key - text)) : "";
    REQUIRE_MEMORY(written, why);
    *old = (earlier_json){text, key, !strcmp(text, written)};
    return MHDREF_OK;
}

/* Whether it is a result in any folder but that of --out, whose claim will judge it. */
static bool belongs_to_a_folder(const arguments *given, const char *path)
{
    char copy[PATH_SIZE];
    snprintf(copy, sizeof copy, "%s", path);
    const char *above = dirname(copy);
    results_folder folder = {0};
    bool belongs = !file_is_same(option_text(given, "--out"), above) &&
                   folder_claim(&folder, above, FOLDER_ADD, NULL, &(failure){""}) == MHDREF_OK &&
                   folder_holds(&folder, path);
    folder_release(&folder);
    return belongs;
}

static status check_earlier(const arguments *given, const char *path, failure *why)
{
    for (int i = 0; i < given->operand_count; i++)
        if (file_is_same(given->operand[i], path))
            return REFUSE(why, "--json would replace the input %s", path);
    earlier_json old;
    TRY(read_earlier(given, path, &old, why));
    if (!*old.text)
        return MHDREF_OK;
    if (old.has_checksum ? !old.is_as_written : belongs_to_a_folder(given, path))
        return REFUSE(why, "%s is not as `%s --json` wrote it: move it, or choose another --json",
                      path, given->command);
    if (!option_text(given, "--overwrite"))
        return REFUSE(why, "%s exists: choose another --json, or replace it with --overwrite",
                      path);
    return MHDREF_OK;
}

status command_check_json(arguments *given, failure *why)
{
    const char *path = option_text(given, "--json");
    if (!path)
        return MHDREF_OK;
    if (!strcmp(path, "-") || !strcmp(path, "/dev/stdout"))
        return divert_standard_output(given, why);
    struct stat old;
    if (!stat(path, &old))
        return S_ISDIR(old.st_mode) ? REFUSE(why, "--json needs a file, and %s is a folder", path)
                                    : check_earlier(given, path, why);
    /* Its folder may be that of --out, which is yet to be made. */
    const char *out = option_text(given, "--out");
    if (out && !strncmp(path, out, strlen(out)) && stat(out, &old))
        return MHDREF_OK;
    output_file trial;
    TRY(file_begin(&trial, path, why));
    file_end(&trial, MHDREF_STOPPED, why);
    return MHDREF_OK;
}

static status replace(const arguments *given, const char *path, const char *text, failure *why)
{
    earlier_json old;
    TRY(read_earlier(given, path, &old, why));
    if (!strcmp(old.text, text)) /* --out has just written it */
        return MHDREF_OK;
    if (*old.text && !old.is_as_written) {
        char kept[PATH_SIZE];
        TRY(file_keep_aside(path, kept, why));
        command_warn("%s may hold changes of yours, so it is kept as %s", path, kept);
    }
    const char *whole = with_checksum(given, text, strlen(text) - strlen(DOCUMENT_END));
    REQUIRE_MEMORY(whole, why);
    return file_write(path, file_text, whole, why);
}

status command_write_json(const arguments *given, file_content content, const void *context,
                          failure *why)
{
    const char *path = option_text(given, "--json"), *text;
    fflush(stdout);
    if (!path)
        return MHDREF_OK;
    TRY(file_in_memory(given->memory, content, context, &text, why));
    if (!given->json_stream)
        return replace(given, path, text, why);
    if (fputs(text, given->json_stream) < 0 || fflush(given->json_stream))
        return file_failure("write", "the standard output", why);
    return MHDREF_OK;
}
