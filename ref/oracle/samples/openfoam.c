/* What OpenFOAM says in a file's path, and not in the file. */
#include "base/number.h"
#include "oracle/samples/reader.h"

#include <stdlib.h>
#include <string.h>

/* How many columns a field of OpenFOAM's has. Unknown ones are taken as scalars. */
static int foam_width(const char *name)
{
    static const char *const VECTOR_FIELDS[] = {"U", "J", "j", "B", "E", "UMean", "vorticity"};
    for (int i = 0; i < LENGTH(VECTOR_FIELDS); i++)
        if (!strcmp(name, VECTOR_FIELDS[i]))
            return 3;
    return strcmp(name, "grad(U)") ? 1 : 9;
}

/* OpenFOAM's raw sets have no header: SET_p_U.xy holds x y z, p, and U's components. The set's name
 * may have an underscore too, so the fields are counted from the end, until they fill the row. Two
 * words that are left over could be fields, in a row with only one coordinate. */
status openfoam_name_columns(table *data, int count, failure *why)
{
    const char *slash = strrchr(data->path, '/'), **name;
    char *rest = pool_format(&data->memory, "%s", slash ? slash + 1 : data->path), *cut;
    REQUIRE_MEMORY(rest, why);
    ALLOCATE(&data->memory, name, count, why);
    if ((cut = strrchr(rest, '.')))
        *cut = '\0';
    if ((cut = strstr(rest, "_p_rgh")))
        cut[2] = '-';
    int left = count;
    while (left > 3 && (cut = strrchr(rest, '_'))) {
        *cut++ = '\0';
        int width = foam_width(cut);
        if (left - width < 3)
            return MHDREF_OK;
        for (int i = width - 1; i >= 0; i--) {
            name[--left] = width == 1 ? cut : pool_format(&data->memory, "%s_%d", cut, i);
            REQUIRE_MEMORY(name[left], why);
        }
    }
    if (left != 3 || left == count || strchr(rest, '_') != strrchr(rest, '_'))
        return MHDREF_OK;
    memcpy(name, FIELDS[QUANTITY_X].column, 3 * sizeof *name);
    memcpy(data->name, name, (size_t)count * sizeof *name);
    return MHDREF_OK;
}

double openfoam_folder_time(const char *path)
{
    char *full = realpath(path, NULL);
    double time = NAN;
    if (full && strstr(full, "/postProcessing/")) {
        *strrchr(full, '/') = '\0';
        const char *folder = strrchr(full, '/') + 1, *end;
        double number = number_read(folder, &end);
        time = *end || end == folder || !isfinite(number) ? NAN : number;
    }
    free(full);
    return time;
}
