/* A Gmsh file as a whole: its encoding, its format and its sections. */
#include "base/text.h"
#include "mesh/gmsh/content.h"

#include <errno.h>
#include <string.h>

enum { BUFFER_SIZE = 1 << 14, MAX_UTF16_BYTES = 1 << 30 };

#define HOW_TO_CONVERT "convert it with `gmsh old.msh -save -format msh41 -o new.msh`"

/* A binary file's first number is 1, which shows its byte order. */
static status start_binary(gmsh_content *file, int data_size)
{
    scanner *in = &file->in;
    if (data_size != 8 && (data_size != 4 || file->version == 2))
        return scan_fail(in, "binary data of size %d cannot be read", data_size);
    in->size_width = file->version == 2 ? 4 : data_size;
    scan_skip_line(in);
    in->binary = in->binary_file = true;
    in->swapped = false;
    int one = scan_int(in, "the binary number 1");
    in->swapped = one == 1 << 24;
    if (one != 1 && !in->swapped)
        scan_fail(in, "the binary data do not start with the number 1");
    return in->result;
}

static status read_format(gmsh_content *file)
{
    scanner *in = &file->in;
    in->binary = in->binary_file = false;
    double version = scan_real(in, "the format's version");
    file->version = version == 4.1 ? 4 : version >= 2 && version < 3 ? 2 : 0;
    if (!file->version)
        return scan_fail(in,
                         "the file has format %s, but only 2.2 and 4.1 are read: " HOW_TO_CONVERT,
                         version == 4 ? "4.0" : text_show(in->word).text);
    int binary = scan_int(in, "0 for ASCII or 1 for binary");
    int data_size = scan_int(in, "the size of the data");
    return binary ? start_binary(file, data_size) : in->result;
}

typedef struct {
    const char *name;
    int version; /* the only one that has it, or 0 */
    status (*read)(gmsh_content *file);
} section;

static const section SECTIONS[] = {
    {"$MeshFormat", 0, read_format},      {"$PhysicalNames", 0, gmsh_read_names},
    {"$Entities", 4, gmsh_read_entities}, {"$PartitionedEntities", 4, gmsh_read_partitions},
    {"$Nodes", 0, gmsh_read_nodes},       {"$ParametricNodes", 2, gmsh_read_parametric_nodes},
    {"$Elements", 0, gmsh_read_elements},
};

/* Reads or skips the section whose name was the last word. */
static status read_section(gmsh_content *file, int *sections_read)
{
    scanner *in = &file->in;
    char end[sizeof in->word + 4];
    snprintf(end, sizeof end, "$End%s", in->word + 1);
    if (!strcmp(in->word, "$Periodic")) /* which may hold no links */
        file->periodic |= file->in.binary_file || scan_peek(in) != '0';
    const section *known = NULL;
    for (const section *s = SECTIONS; s < SECTIONS + LENGTH(SECTIONS); s++)
        if (!strcmp(s->name, in->word) && (!s->version || s->version == file->version))
            known = s;
    if (!known)
        return scan_skip_past(in, end)
                   ? MHDREF_OK
                   : scan_fail(in, "no %s closes this section", text_show(end).text);
    if (!file->version && known != SECTIONS)
        return scan_fail(in, "$MeshFormat must stand before %s", known->name);
    if (++*sections_read > MAX_GMSH_SECTIONS)
        return scan_fail(in, "more sections of mesh than the limit of %d", MAX_GMSH_SECTIONS);
    scan_skip_line(in);
    in->binary = in->binary_file;
    TRY(known->read(file));
    if (strcmp(scan_word(in), end) == 0)
        return MHDREF_OK;
    if (!*in->word)
        return scan_fail(in, "the file ends before %s: is it cut short?", end);
    return scan_fail(in, "expected %s, but found \"%s\": is the section's count too low?", end,
                     text_show(in->word).text);
}

/* As in Gmsh, lines between the sections are ignored. */
static status read_sections(gmsh_content *file)
{
    scanner *in = &file->in;
    int sections_read = 0;
    while (scan_peek(in) != EOF) {
        if (file->version && scan_peek(in) != '$')
            scan_skip_line(in);
        else if (*scan_word(in) != '$')
            return scan_fail(in, "this is no Gmsh mesh, which starts with $MeshFormat; "
                                 "`gmsh -3 shape.geo` makes one from a geometry");
        else if (!strcmp(in->word, "$NOD"))
            return scan_fail(
                in, "the file has format 1, but only 2.2 and 4.1 are read: " HOW_TO_CONVERT);
        else if (strncmp(in->word, "$End", 4) != 0)
            TRY(read_section(file, &sections_read));
    }
    return file->version ? in->result : scan_fail(in, "the file is empty, or has no $MeshFormat");
}

static void scan_memory(scanner *in, const char *bytes, size_t size)
{
    in->stream = NULL;
    in->at = bytes;
    in->end = bytes + size;
    in->end_offset = (long long)size;
}

/* Windows editors put a mark before UTF-8, and PowerShell's > writes UTF-16. */
static status decode_start(gmsh_content *file)
{
    scanner *in = &file->in;
    size_t size = in->end - in->at;
    if (size < 4)
        return MHDREF_OK;
    if (!memcmp(in->at, "\xef\xbb\xbf", 3))
        in->at += 3;
    else if (!memcmp(in->at, "\xff\xfe", 2) || !memcmp(in->at, "\xfe\xff", 2) ||
             !memcmp(in->at, "$\0", 2) || !memcmp(in->at, "\0$", 2)) {
        char *text;
        TRY(in->stream && !feof(in->stream)
                ? text_read_file(&file->memory, in->path, MAX_UTF16_BYTES, &text, in->why)
                : text_decode(&file->memory, in->path, in->at, size, &text, in->why));
        scan_memory(in, text, strlen(text));
    }
    return MHDREF_OK;
}

/* Releases the file's content. */
static status read_mesh(gmsh_content *file, mesh *grid, failure *why)
{
    status result = decode_start(file);
    if (result == MHDREF_OK)
        result = read_sections(file);
    if (result == MHDREF_OK && (result = gmsh_assemble(file, grid, why)) == MHDREF_BAD_INPUT)
        failure_prefix(why, "%s: ", file->in.path);
    pool_release(&file->memory);
    TRY(result);
    return mesh_sort(grid, why);
}

status mesh_parse_gmsh(mesh *grid, const char *name, const char *bytes, size_t size, failure *why)
{
    gmsh_content file = {.in = {.path = name, .line = 1, .why = why}};
    scan_memory(&file.in, bytes, size);
    return read_mesh(&file, grid, why);
}

status mesh_read_gmsh(mesh *grid, const char *path, failure *why)
{
    FILE *stream = fopen(path, "rb");
    if (!stream)
        return errno == ENOMEM
                   ? OUT_OF_MEMORY(why)
                   : FAIL(why, MHDREF_BAD_INPUT, "%s: cannot be opened: %s", path, strerror(errno));
    char buffer[BUFFER_SIZE];
    gmsh_content file = {
        .in = {
            .path = path, .buffer = buffer, .buffer_size = sizeof buffer, .line = 1, .why = why}};
    scan_memory(&file.in, buffer, fread(buffer, 1, sizeof buffer, stream));
    file.in.stream = stream;
    status result = ferror(stream) ? FAIL(why, MHDREF_BAD_INPUT, "%s: cannot be read: %s", path,
                                          strerror(errno))
                                   : read_mesh(&file, grid, why);
    fclose(stream);
    return result;
}
