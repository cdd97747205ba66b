/* The columns of samples, under our names or those of OpenFOAM, ParaView, Tecplot, COMSOL and
 * Fluent. The names of each field are in its row of run/fields.h. */
#include "oracle/samples/reader.h"

#include <ctype.h>
#include <string.h>

// clang-format off
const char *const SAMPLE_COLUMNS[] = {
    "step", "x0", "y0", "z0", ALL_FIELDS(AS_COLUMNS) "time", "weight",
    "dux_dx", "dux_dy", "dux_dz", "duy_dx", "duy_dy", "duy_dz", "duz_dx", "duz_dy", "duz_dz",
    "vtkValidPointMask", NULL};
// clang-format on

/* OpenFOAM's grad(U)ᵢⱼ is ∂uⱼ/∂xᵢ. */
static const char GRADIENT_NAMES[] =
    "dudx dudy dudz dvdx dvdy dvdz dwdx dwdy dwdz,"
    "du/dx du/dy du/dz dv/dx dv/dy dv/dz dw/dx dw/dy dw/dz,"
    "Gradient0 Gradient1 Gradient2 Gradient3 Gradient4 Gradient5 Gradient6 Gradient7 Gradient8,"
    "Gradients0 Gradients1 Gradients2 Gradients3 Gradients4 Gradients5 Gradients6 Gradients7 "
    "Gradients8,"
    "grad(U)0 grad(U)3 grad(U)6 grad(U)1 grad(U)4 grad(U)7 grad(U)2 grad(U)5 grad(U)8,"
    "grad(U)xx grad(U)yx grad(U)zx grad(U)xy grad(U)yy grad(U)zy grad(U)xz grad(U)yz grad(U)zz";

/* Other codes' names, in sets that stand for all components of a field. */
typedef struct {
    pool *memory;
    int count;
    const char **name; /* ends with a null */
    int *ours;         /* the column that each stands for */
} name_list;

/* Steps over the next word of a list, and returns its length: 0 at the end. */
static int next_word(const char **word, int last_length)
{
    *word += last_length;
    *word += strspn(*word, " ,");
    return (int)strcspn(*word, " ,");
}

/* Appends the stem with each word, for our columns from `first` on, and then from there again. */
static status add_names(name_list *list, int first, int components, const char *stem,
                        int stem_length, const char *words, failure *why)
{
    for (int i = 0, length = 0; words && (length = next_word(&words, length)); i++) {
        GROW(list->memory, list->name, list->count + 2, why);
        GROW(list->memory, list->ours, list->count + 1, why);
        list->ours[list->count] = first + i % components;
        REQUIRE_MEMORY(list->name[list->count++] =
                           pool_format(list->memory, "%.*s%.*s", stem_length, stem, length, words),
                       why);
    }
    return MHDREF_OK;
}

/* The fields go from the last, so that "V (V)" is taken before it could rival "V (m/s)". */
static status list_names(name_list *list, failure *why)
{
    for (int q = QUANTITY_COUNT - 1; q >= 0; q--) {
        const field_row *row = &FIELDS[q];
        const char *stem = row->stems;
        int first = COLUMN_VALUE + row->first;
        for (int length = 0; stem && (length = next_word(&stem, length));)
            TRY(add_names(list, first, 3, stem, length, "x y z, 0 1 2, [0] [1] [2]", why));
        TRY(add_names(list, first, row->components, "", 0, row->other_names, why));
    }
    return add_names(list, COLUMN_GRADIENT, 9, "", 0, GRADIENT_NAMES, why);
}

/* Whether the columns that were found of a set are surely that field. Numbered ones need all their
 * neighbours, or a plane's: u1 and u2 may count from 1, and Gradient:0 to 2 are a scalar's. Alone,
 * U may be a speed, V a volume and w a weight. */
static bool is_sure(const table *data, const char *const *name, const int *theirs, int count)
{
    int found = 0;
    for (int i = 0; i < count; i++)
        found += theirs[i] >= 0;
    if (strchr(*name, '0'))
        return found == count || (count == 3 && theirs[0] >= 0 && theirs[1] >= 0);
    if (!strcmp(*name, "u") && found == 1)
        return theirs[0] >= 0 && *data->name[theirs[0]] == 'u';
    return found > 0;
}

/* As "V (V)" or "V [mV]", which is no component v of the velocity. */
static bool is_in_volts(const char *name)
{
    return *name == 'V' && !isalpha((unsigned char)name[1]) && strchr(name + 1, 'V');
}

/* Gives our names to a set of columns, unless the table has one of them under our name. Sets *taken
 * if the field needs no other set. A column that the user has mapped is passed over. */
static status adopt(table *data, int first, const char *const *name, int count, bool *taken,
                    failure *why)
{
    int theirs[9] = {0};
    for (int i = 0; i < count; i++) {
        int ours;
        TRY(table_find(data, SAMPLE_COLUMNS[first + i], &ours, why));
        if ((*taken = ours >= 0 && !data->role[ours]))
            return MHDREF_OK;
        theirs[i] = -1;
        if (ours < 0)
            TRY(table_find(data, name[i], &theirs[i], why));
        if (theirs[i] >= 0 && count > 1 && is_in_volts(data->name[theirs[i]]))
            theirs[i] = -1;
    }
    *taken = is_sure(data, name, theirs, count);
    for (int i = 0; *taken && i < count; i++)
        if (theirs[i] >= 0)
            data->role[theirs[i]] = SAMPLE_COLUMNS[first + i];
    return MHDREF_OK;
}

status sample_table_read(table *data, const char *path, const column_map *map, failure *why)
{
    static const char *const CONSTANT[] = {"step", "time", "x", "y", "z", "x0", "y0", "z0", NULL};
    SCRATCH pool memory = {0};
    name_list others = {.memory = &memory};
    TRY(list_names(&others, why));
    TRY(table_read_mapped(data, path,
                          &(table_vocabulary){SAMPLE_COLUMNS, CONSTANT, others.name, *map}, why));
    int width = data->column_count; /* without the map's constants, which stand last */
    while (width && data->name[width - 1] == data->role[width - 1])
        width--;
    if (!data->header_line && data->column_count - width == map->count)
        TRY(openfoam_name_columns(data, width, why));

    bool taken[COLUMN_COUNT] = {false};
    for (int i = 0, count; i < others.count; i += count) {
        int first = others.ours[i];
        count = first == COLUMN_GRADIENT
                    ? 9
                    : FIELDS[quantity_of_value(first - COLUMN_VALUE)].components;
        if (!taken[first])
            TRY(adopt(data, first, others.name + i, count, &taken[first], why));
    }
    return MHDREF_OK;
}

static bool is_word(const char *text, size_t length, const char *word)
{
    return length == strlen(word) && !strncmp(text, word, length);
}

int column_suggested_by(const char *name)
{
    char lower[48] = "";
    for (size_t i = 0; i < sizeof lower - 1 && name[i]; i++)
        lower[i] = (char)tolower((unsigned char)name[i]);
    const char *dot = strchr(lower, '.'), *start = dot ? dot + 1 : lower; /* as in ec.Jx */
    size_t letters = strspn(start, "abcdefghijklmnopqrstuvwxyz");
    if (!strcmp(name, "V") || is_in_volts(name))
        return COLUMN_VALUE + VALUE_PHI;
    if (letters == 1 && strchr("vw", *start))
        return COLUMN_VALUE + VALUE_U + *start - 'u';
    for (const field_row *row = FIELDS + QUANTITY_U; row < FIELDS + QUANTITY_COUNT; row++) {
        for (int c = 0; c < row->components; c++)
            if (is_word(start, letters, row->column[c]) || is_word(start, letters, row->name))
                return COLUMN_VALUE + row->first + c;
        const char *sign = row->signs;
        for (int length = 0; sign && (length = next_word(&sign, length));) {
            char word[sizeof lower];
            snprintf(word, sizeof word, "%.*s", length, sign);
            if (strstr(lower, word) && !strstr(lower, "level"))
                return COLUMN_VALUE + row->first;
        }
    }
    return -1;
}
