#include "output/checkpoint.h"

#include "base/hash.h"

#include <string.h>
#include <unistd.h>

enum { MARK_BYTES = 16, NAME_BYTES = 48, FORMAT_1_NAME_BYTES = 16 };
/* Format 1 held three structs whole, whose members are the first so many of today's. */
enum { OLD_LEDGER = 14, OLD_RECORD = 6, OLD_HISTORY = 2 };
enum { MAX_ARRAYS = MAX_STATE_ARRAYS + LEDGER_COUNT + RECORD_COUNT + HISTORY_FILES };

static const char MARK[MARK_BYTES + 1] = "mhdref run state";

typedef struct {
    char mark[MARK_BYTES];
    uint64_t format, hash, solver, step;
} header;

typedef struct {
    int count;
    state_array array[MAX_ARRAYS];
    char name[MAX_ARRAYS][NAME_BYTES];
    bool found[MAX_ARRAYS];
} array_list;

static header header_of(const simulation *run)
{
    header head = {.format = run->problem->is_of_format_2 ? 2 : CHECKPOINT_FORMAT,
                   .hash = run->problem->course_hash,
                   .solver = 2 * (uint64_t)run->problem->method + run->problem->reuse,
                   .step = (uint64_t)run->now->step};
    memcpy(head.mark, MARK, MARK_BYTES);
    return head;
}

/* The first `old` are those of format 1. A later one that a file lacks keeps what it had. */
static void list_values(array_list *list, const char *owner, const char *const *names,
                        double *values, int count, int old)
{
    for (int i = 0; i < count; i++, list->count++) {
        snprintf(list->name[list->count], NAME_BYTES, "%s.%s", owner, names[i]);
        list->array[list->count] = (state_array){list->name[list->count], &values[i], 1, i < old};
    }
}

/* Returns the number of the simulation's arrays, which come first. */
static int list_arrays(const checkpoint *state, array_list *list)
{
    int of_run = list->count = simulation_state(state->run, list->array);
    list_values(list, "ledger", LEDGER_NAMES, (double *)&state->run->ledger, LEDGER_COUNT,
                OLD_LEDGER);
    list_values(list, "record", RECORD_NAMES, (double *)state->record, RECORD_COUNT, OLD_RECORD);
    for (int f = 0; f < HISTORY_FILES; f++)
        list_values(list, "bytes", &HISTORY_TABLES[f].name, state->history_length + f, 1,
                    f < OLD_HISTORY);
    return of_run;
}

static uint64_t hash_bytes(uint64_t hash, const void *data, size_t bytes)
{
    for (size_t at = 0; at + sizeof hash <= bytes; at += sizeof hash) {
        uint64_t word;
        memcpy(&word, (const char *)data + at, sizeof word);
        hash = hash_word(hash, word);
    }
    return hash;
}

static void put(FILE *stream, const void *data, size_t bytes, uint64_t *hash)
{
    fwrite(data, 1, bytes, stream);
    *hash = hash_bytes(*hash, data, bytes);
}

static status write_state(FILE *stream, const void *context, failure *why)
{
    (void)why;
    const checkpoint *state = context;
    array_list list;
    list_arrays(state, &list);
    header head = header_of(state->run);
    uint64_t hash = 0;
    put(stream, &head, sizeof head, &hash);
    for (const state_array *array = list.array; array < list.array + list.count; array++) {
        char name[NAME_BYTES] = {0};
        snprintf(name, NAME_BYTES, "%s", array->name);
        put(stream, name, NAME_BYTES, &hash);
        put(stream, &(uint64_t){array->count}, sizeof(uint64_t), &hash);
        put(stream, array->values, array->count * sizeof(double), &hash);
    }
    fwrite(&hash, sizeof hash, 1, stream);
    return MHDREF_OK;
}

status checkpoint_write(results_folder *folder, const checkpoint *state, failure *why)
{
    return folder_write(folder, CHECKPOINT_NAME, write_state, state, why);
}

static bool is_whole(FILE *stream)
{
    uint64_t words[1024], hash = 0, last = 0;
    size_t total = 0;
    rewind(stream);
    for (size_t bytes; (bytes = fread(words, 1, sizeof words, stream)) > 0; total += bytes)
        for (size_t i = 0; i < bytes / sizeof hash; i++) {
            hash = total || i ? hash_word(hash, last) : 0;
            last = words[i];
        }
    return total % sizeof hash == 0 && hash == last && !fseek(stream, sizeof(header), SEEK_SET);
}

/* Reads the array that follows into its place, or passes over it if it has none. */
static bool read_array(FILE *stream, array_list *list, const char *name, uint64_t count)
{
    for (int i = 0; i < list->count; i++)
        if (!strcmp(name, list->array[i].name) && count == list->array[i].count)
            return list->found[i] =
                       fread(list->array[i].values, sizeof(double), count, stream) == count;
    return count <= INT32_MAX * (uint64_t)64 &&
           !fseeko(stream, (off_t)(count * sizeof(double)), SEEK_CUR);
}

/* The ledger's values start at `first` in the list. */
static bool read_format_1_array(FILE *stream, array_list *list, int first, const char *name,
                                uint64_t count)
{
    static const struct {
        const char *name;
        uint64_t count;
        int offset;
    } STRUCTS[] = {{"ledger", OLD_LEDGER, 0},
                   {"record", OLD_RECORD, LEDGER_COUNT},
                   {"history", OLD_HISTORY, LEDGER_COUNT + RECORD_COUNT}};
    for (int s = 0; s < LENGTH(STRUCTS); s++) {
        if (strcmp(name, STRUCTS[s].name) != 0 || count != STRUCTS[s].count)
            continue;
        for (int i = 0; i < (int)count; i++)
            if (!read_array(stream, list, list->name[first + STRUCTS[s].offset + i], 1))
                return false;
        return true;
    }
    return read_array(stream, list, name, count);
}

/* Arrays go by their names and lengths, so columns and the engine's own may come and go between
 * releases. What format 1 held, every later one holds too. */
static bool read_arrays(FILE *stream, uint64_t format, const checkpoint *state,
                        bool *with_engine_state)
{
    array_list list = {0};
    int of_run = list_arrays(state, &list);
    state->run->ledger = (ledger){.jacobian_least = 1};
    *state->record = (run_record){0};
    memset(state->history_length, 0, HISTORY_FILES * sizeof(double));
    char name[NAME_BYTES + 1] = {0};
    uint64_t count;
    while (fread(name, format == 1 ? FORMAT_1_NAME_BYTES : NAME_BYTES, 1, stream) == 1 &&
           fread(&count, sizeof count, 1, stream) == 1)
        if (format == 1 ? !read_format_1_array(stream, &list, of_run, name, count)
                        : !read_array(stream, &list, name, count))
            return false;
    for (int i = 0; i < list.count; i++) {
        if (list.array[i].essential && !list.found[i])
            return false;
        *with_engine_state &= list.found[i] || i >= of_run;
    }
    /* Format 1 judged a run by its largest residuals. */
    if (format == 1 && !(worst_of(state->record->energy_residual, state->record->charge_residual) <=
                         RESIDUAL_LIMIT))
        state->record->broken_steps = 1;
    return true;
}

static status read_state(FILE *stream, const checkpoint *state, failure *why)
{
    header head, ours = header_of(state->run);
    if (fread(&head, sizeof head, 1, stream) != 1 || memcmp(head.mark, MARK, MARK_BYTES) != 0)
        return REFUSE(why, "the checkpoint is damaged, or is none of mhdref's");
    if (head.format < 1 || head.format > CHECKPOINT_FORMAT)
        return REFUSE(
            why,
            "the checkpoint has format %llu, and this version reads formats 1 to %d: it is "
            "damaged, or from a later version",
            (unsigned long long)head.format, CHECKPOINT_FORMAT);
    if (!is_whole(stream))
        return REFUSE(why, "the checkpoint is damaged: its checksum is wrong");
    if (head.hash != ours.hash ||
        (head.format == CHECKPOINT_FORMAT) != (ours.format == CHECKPOINT_FORMAT))
        return REFUSE(
            why, "the checkpoint belongs to another case or mesh. Resume with the same file and "
                 "settings: only end, [solver] and [output] may change");
    if (head.step > (uint64_t)state->run->problem->step_count)
        return REFUSE(why, "the checkpoint is at step %llu, past this case's end",
                      (unsigned long long)head.step);
    bool with_engine_state = head.solver == ours.solver && !state->fields_only;
    if (!read_arrays(stream, head.format, state, &with_engine_state))
        return REFUSE(why, "the checkpoint is damaged: an array is missing");
    return simulation_resume(state->run, (int)head.step, with_engine_state, why);
}

void checkpoint_prepare(const char *folder, mhd_problem *problem)
{
    char path[PATH_SIZE];
    header head = {.format = CHECKPOINT_FORMAT};
    FILE *stream =
        file_join(path, folder, CHECKPOINT_NAME, &(failure){""}) ? NULL : fopen(path, "rb");
    problem->is_of_format_2 =
        stream && fread(&head, sizeof head, 1, stream) == 1 && head.format <= 2;
    if (stream)
        fclose(stream);
}

status checkpoint_read(const char *path, const checkpoint *state, failure *why)
{
    FILE *stream = fopen(path, "rb");
    if (!stream)
        return file_failure("read", path, why);
    status result = read_state(stream, state, why);
    fclose(stream);
    if (result == MHDREF_BAD_INPUT)
        failure_prefix(why, "%s: ", path);
    return result;
}

status finished_run_read(simulation *run, const char *folder, run_record *record, failure *why)
{
    char path[PATH_SIZE];
    double lengths[HISTORY_FILES];
    TRY(file_join(path, folder, CHECKPOINT_NAME, why));
    if (access(path, F_OK))
        return REFUSE(why, "%s %s: --from needs the folder of a finished run", folder,
                      access(folder, F_OK) ? "does not exist" : "holds no " CHECKPOINT_NAME);
    simulation_finish(run);
    status result =
        checkpoint_read(path, &(checkpoint){run, record, lengths, .fields_only = true}, why);
    if (result == MHDREF_BAD_INPUT && !file_join(path, folder, "case.ini", &(failure){""}) &&
        !access(path, F_OK))
        failure_prefix(why, "the case of this run is %.400s; ", path);
    TRY(result);
    if (run->now->step < run->problem->step_count)
        return REFUSE(why,
                      "the run in %s has not finished: it is at step %d of %d. `run --resume` goes "
                      "on with it%s",
                      folder, run->now->step, run->problem->step_count,
                      run->now->step ? ", and --set scheme.end=T samples it where it is" : "");
    return MHDREF_OK;
}
