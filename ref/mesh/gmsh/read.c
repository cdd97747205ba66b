/* A Gmsh file as a whole: its encoding, its format and its sections. */
#include "base/text.h"
#include "mesh/gmsh/content.h"

#include <errno.h>
#include <string.h>

enum { MAX_UTF16_BYTES = 1 << 30 };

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
    {"$Entities", 4, gmsh_read_entities}, {"$PartitionedEntities", 4, gmsh_read_entities},
    {"$Nodes", 0, gmsh_read_nodes},       {"$ParametricNodes", 2, gmsh_read_nodes},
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

/* Windows editors put a mark before UTF-8, and PowerShell's > writes UTF-16, which starts with its
 * mark or has a zero in its first two bytes. */
static status start_reading(gmsh_content *file)
{
    scanner *in = &file->in;
    int first = in->next = getc(in->stream), second = ungetc(getc(in->stream), in->stream);
    if (ferror(in->stream))
        return FAIL(in->why, MHDREF_BAD_INPUT, "%s: cannot be read: %s", in->path, strerror(errno));
    for (int i = 0; first == 0xef && i < 3; i++)
        scan_byte(in);
    if (first + second != 0xfe + 0xff && !(first + second == '$' && first * second == 0))
        return MHDREF_OK;
    char *text;
    TRY(text_read_file(&file->memory, in->path, MAX_UTF16_BYTES, &text, in->why));
    FILE *decoded = fmemopen(text, strlen(text), "r");
    REQUIRE_MEMORY(decoded, in->why);
    fclose(in->stream);
    in->next = getc(in->stream = decoded);
    return MHDREF_OK;
}

status mesh_read_gmsh(mesh *grid, const char *path, failure *why)
{
    gmsh_content file = {.in = {.path = path, .line = 1, .why = why}};
    TRY(text_open(path, &file.in.stream, why));
    status result = start_reading(&file);
    if (result == MHDREF_OK)
        result = read_sections(&file);
    if (result == MHDREF_OK && (result = gmsh_assemble(&file, grid, why)) == MHDREF_BAD_INPUT)
        failure_prefix(why, "%s: ", path);
    fclose(file.in.stream);
    pool_release(&file.memory);
    TRY(result);
    return mesh_sort(grid, why);
}
