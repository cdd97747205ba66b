#include "oracle/samples/sample_columns.h"

#include "base/text.h"

#include <stdio.h>
#include <string.h>

const char *const SAMPLE_COLUMNS[] = {
    "step",   "x0",     "y0",     "z0",     "x",      "y",      "z",
    "ux",     "uy",     "uz",     "p",      "jx",     "jy",     "jz",
    "phi",    "rho",    "time",   "weight", "dux_dx", "dux_dy", "dux_dz",
    "duy_dx", "duy_dy", "duy_dz", "duz_dx", "duz_dy", "duz_dz", "vtkValidPointMask",
    NULL};

enum { X = COLUMN_VALUE, U = X + 3, P = U + 3, J, PHI = J + 3, RHO };

/* A vector's names are a stem with each of three endings. */
static const char *const ENDINGS[] = {"x y z", "0 1 2", "[0] [1] [2]", "1 2 3"};
static const struct {
    int first;
    const char *stems;
} VECTORS[] = {{X, "Points Coordinates Coordinate Position"},
               {U, "u"},
               {J, "j current CurrentDensity ec.j mf.j mef.j"}};

/* Other names, for our columns from `first` on. The first set that a file has is taken. */
static const struct {
    int first;
    const char *names;
} SETS[] = {
    {X, "x-coordinate y-coordinate z-coordinate"},
    {X, "Cx Cy Cz"},
    {U, "u v w"},
    {U, "velocity:0 velocity:1 velocity:2"},
    {U, "x-velocity y-velocity z-velocity"},
    {U, "velocity-u velocity-v velocity-w"},
    {U, "vx vy vz"},
    {P, "pressure"},
    {PHI, "potential"},
    {PHI, "PotE"},
    {PHI, "electric-potential"},
    {RHO, "density"},
    {RHO, "spf.rho"},
    {COLUMN_GRADIENT, "dudx dudy dudz dvdx dvdy dvdz dwdx dwdy dwdz"},
    {COLUMN_GRADIENT, "du/dx du/dy du/dz dv/dx dv/dy dv/dz dw/dx dw/dy dw/dz"},
    {COLUMN_GRADIENT, "Gradient:0 Gradient:1 Gradient:2 Gradient:3 Gradient:4 Gradient:5 "
                      "Gradient:6 Gradient:7 Gradient:8"},
    {COLUMN_GRADIENT, "Gradients:0 Gradients:1 Gradients:2 Gradients:3 Gradients:4 Gradients:5 "
                      "Gradients:6 Gradients:7 Gradients:8"},
    /* OpenFOAM's grad(U)ᵢⱼ is ∂uⱼ/∂xᵢ. */
    {COLUMN_GRADIENT, "grad(U)_0 grad(U)_3 grad(U)_6 grad(U)_1 grad(U)_4 grad(U)_7 grad(U)_2 "
                      "grad(U)_5 grad(U)_8"},
    {COLUMN_GRADIENT, "grad(U)_xx grad(U)_yx grad(U)_zx grad(U)_xy grad(U)_yy grad(U)_zy "
                      "grad(U)_xz grad(U)_yz grad(U)_zz"},
};

enum { MAX_NAME = 48, MAX_SET = 9 };

/* Copies the next word of a list after the stem, and returns the rest; null if there was none. */
static const char *next_word(const char *list, const char *stem, char word[MAX_NAME])
{
    int length = (int)strcspn(list, " ");
    snprintf(word, MAX_NAME, "%s%.*s", stem, length, list);
    return length ? list + length + (list[length] == ' ') : NULL;
}

/* Whether the column of this name is in volts, as COMSOL's "V (V)" is. */
static bool is_voltage(const char *name)
{
    return !strcmp(name, "V (V)") || !strcmp(name, "V [V]");
}

/* Alone, U may be a speed, V a volume and w a weight. But a duct's plane has only w. */
static bool is_lone_component(const table *sheet, const int theirs[3])
{
    int z = -1;
    failure ignored;
    table_find(sheet, "z", &z, &ignored);
    return theirs[0] >= 0 ? *sheet->name[theirs[0]] == 'u' : theirs[2] >= 0 && z < 0;
}

/* Gives our names to a set of columns, unless one of ours is there under its own name or another
 * set's. Numbered components need all their neighbours: u1 and u2 alone may count from 0 or 1, and
 * a lone u0 or Gradient:0 to Gradient:2 are something else. */
static status adopt(table *sheet, int first, const char *stem, const char *list, bool *taken,
                    failure *why)
{
    int theirs[MAX_SET], count = 0, found = 0;
    char name[MAX_NAME];
    bool numbered = strpbrk(list, "012"), from_one = *list == '1', is_uvw = !strcmp(list, "u v w");
    for (; !taken[first] && (list = next_word(list, stem, name)); count++) {
        int ours;
        TRY(table_find(sheet, SAMPLE_COLUMNS[first + count], &ours, why));
        if (ours >= 0 && !sheet->role[ours])
            return MHDREF_OK;
        theirs[count] = -1;
        if (ours < 0)
            TRY(table_find(sheet, name, &theirs[count], why));
        if (theirs[count] >= 0 && is_voltage(sheet->name[theirs[count]]))
            theirs[count] = -1;
        found += theirs[count] >= 0;
    }
    bool is_plane = count == 3 && found == 2 && theirs[2] < 0 && !from_one;
    if (found == 1 && count == 3 && is_uvw && !is_lone_component(sheet, theirs))
        return MHDREF_OK;
    if (!found || (numbered && found < count && !is_plane))
        return MHDREF_OK;
    for (int i = 0; i < count; i++)
        if (theirs[i] >= 0)
            sheet->role[theirs[i]] = SAMPLE_COLUMNS[first + i];
    taken[first] = true;
    return MHDREF_OK;
}

static status adopt_all(table *sheet, failure *why)
{
    bool taken[COLUMN_COUNT] = {false};
    char stem[MAX_NAME];
    for (int v = 0; v < LENGTH(VECTORS); v++)
        for (const char *rest = VECTORS[v].stems; (rest = next_word(rest, "", stem));)
            for (int e = 0; e < LENGTH(ENDINGS); e++)
                TRY(adopt(sheet, VECTORS[v].first, stem, ENDINGS[e], taken, why));
    for (int s = 0; s < LENGTH(SETS); s++)
        TRY(adopt(sheet, SETS[s].first, "", SETS[s].names, taken, why));
    /* A V that is left over beside v is COMSOL's potential. */
    int phi, uy;
    TRY(table_find(sheet, "phi", &phi, why));
    TRY(table_find(sheet, "uy", &uy, why));
    bool has_small_v = uy >= 0 && *sheet->name[uy] == 'v';
    for (int c = 0; phi < 0 && c < sheet->column_count; c++)
        if (!sheet->role[c] &&
            (is_voltage(sheet->name[c]) || (has_small_v && !strcmp(sheet->name[c], "V"))))
            sheet->role[phi = c] = SAMPLE_COLUMNS[PHI];
    return MHDREF_OK;
}

/* How many columns a field of OpenFOAM's has. Unknown ones are taken as scalars. */
static int foam_width(const char *field)
{
    static const char *const VECTOR_FIELDS[] = {"U", "J", "j", "B", "E", "UMean", "vorticity"};
    for (int i = 0; i < LENGTH(VECTOR_FIELDS); i++)
        if (!strcmp(field, VECTOR_FIELDS[i]))
            return 3;
    return strcmp(field, "grad(U)") ? 1 : 9;
}

/* OpenFOAM's raw sets have no header: SET_p_U.xy holds x y z, p, and U's components. The set's own
 * name may have underscores too, so the fields are counted from the end, until they fill the row;
 * if a known one is then left over, the row did not start with x y z. */
static status name_from_path(table *sheet, int count, failure *why)
{
    const char *slash = strrchr(sheet->path, '/'), **name;
    char *rest = pool_format(&sheet->memory, "%s", slash ? slash + 1 : sheet->path), *cut;
    REQUIRE_MEMORY(rest, why);
    ALLOCATE(&sheet->memory, name, count, why);
    if ((cut = strrchr(rest, '.')))
        *cut = '\0';
    if ((cut = strstr(rest, "_p_rgh")))
        cut[2] = '-';
    int left = count;
    while ((cut = strrchr(rest, '_'))) {
        *cut++ = '\0';
        int width = foam_width(cut);
        if (left <= 3 && width == 1 && strcmp(cut, "T") != 0 && sample_column_resembled(cut) < 0)
            continue;
        if (left - width < 3)
            return MHDREF_OK;
        for (int i = width - 1; i >= 0; i--) {
            name[--left] = width == 1 ? cut : pool_format(&sheet->memory, "%s_%d", cut, i);
            REQUIRE_MEMORY(name[left], why);
        }
    }
    if (left != 3 || left == count)
        return MHDREF_OK;
    memcpy(name, SAMPLE_COLUMNS + X, 3 * sizeof *name);
    memcpy(sheet->name, name, (size_t)count * sizeof *name);
    return MHDREF_OK;
}

status sample_table_read(table *sheet, const char *path, const column_map *map, failure *why)
{
    static const char *const CONSTANT[] = {"step", "time", "x", "y", "z", "x0", "y0", "z0", NULL};
    static const char *const OTHERS[] = {"Points:0",
                                         "Points:1",
                                         "Points:2",
                                         "Coordinates:0",
                                         "Coordinates:1",
                                         "CoordinateX",
                                         "CoordinateY",
                                         "Position:0",
                                         "PositionX",
                                         "x-coordinate",
                                         "y-coordinate",
                                         "z-coordinate",
                                         "Cx",
                                         "U_0",
                                         "U_1",
                                         "u",
                                         "v",
                                         "w",
                                         "pressure",
                                         "velocity-u",
                                         "velocity-v",
                                         "velocity-w",
                                         NULL};
    table_vocabulary words = {SAMPLE_COLUMNS, CONSTANT, OTHERS, *map};
    TRY(table_read_mapped(sheet, path, &words, why));
    int width = sheet->column_count; /* without the map's constants, which stand last */
    while (width && sheet->name[width - 1] == sheet->role[width - 1])
        width--;
    if (!sheet->header_line && sheet->column_count - width == map->count)
        TRY(name_from_path(sheet, width, why));
    return adopt_all(sheet, why);
}

int sample_column_resembled(const char *name)
{
    static const struct {
        int column;
        const char *starts, *words;
    } SIGNS[] = {{U, "u ux", "vel speed"}, {U + 1, "v uy", ""},      {U + 2, "w uz", ""},
                 {P, "p prgh", "pres"},    {J, "j jx", "current"},   {J + 1, "jy", ""},
                 {J + 2, "jz", ""},        {PHI, "phi", "pot volt"}, {RHO, "rho", "dens"}};
    char lower[MAX_NAME] = "", sign[MAX_NAME];
    for (int i = 0; i < MAX_NAME - 1 && name[i]; i++)
        lower[i] = text_lower(name[i]);
    const char *dot = strchr(lower, '.'), *own = dot ? dot + 1 : lower;
    size_t letters = strspn(own, "abcdefghijklmnopqrstuvwxyz");
    if (*name == 'V' && letters == 1 && !dot && (!name[1] || strchr(name + 1, 'V')))
        return PHI; /* a V that is no velocity's name, or is in mV */
    for (int s = 0; s < LENGTH(SIGNS); s++) {
        for (const char *rest = SIGNS[s].starts; (rest = next_word(rest, "", sign));)
            if (letters == strlen(sign) && !strncmp(own, sign, letters))
                return SIGNS[s].column;
        for (const char *rest = SIGNS[s].words; (rest = next_word(rest, "", sign));)
            if (strstr(lower, sign) && !strstr(lower, "level"))
                return SIGNS[s].column;
    }
    return -1;
}
