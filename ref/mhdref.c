/* The public interface. */
#include "base/machine.h"
#include "base/text.h"
#include "linalg/blas.h"
#include "mhdref_run.h"
#include "oracle/samples/samples.h"
#include "output/matrix_market.h"
#include "problem/layers/layers.h"
#include "run/blocks.h"
#include "run/errors.h"

#include <locale.h>
#include <string.h>
#include <strings.h>

static _Thread_local locale_t hosts_locale;

/* glibc has "C" built in, so this allocates nothing and cannot fail. */
void library_enter(void)
{
    hosts_locale = uselocale(newlocale(LC_ALL_MASK, "C", (locale_t)0));
    blas_enter();
}

status library_leave(status result)
{
    blas_leave();
    freelocale(uselocale(hosts_locale));
    return public_status(result);
}

const char *mhdref_version(void)
{
    return MHDREF_VERSION;
}

static void keep_warning(void *context, const char *message)
{
    mhdref_run *run = context;
    size_t used = strlen(run->warnings);
    snprintf(run->warnings + used, sizeof run->warnings - used, "%s\n", message);
}

static status set_up(mhdref_run *run, const char *path, const char *text,
                     const char *const *settings, int count, failure *why)
{
    TRY(blas_check(why));
    run->options = (simulation_options){.host = {keep_warning, .context = run},
                                        .memory_limit = machine_memory_limit("").bytes};
    run->problem.memory_limit = run->options.memory_limit;
    TRY(text ? problem_parse(&run->problem, "the case", text, settings, count, why)
             : problem_read(&run->problem, path, settings, count, why));
    TRY(simulation_create(&run->state, &run->problem, &run->options, why));
    warn_of_thick_cells(&run->problem, &run->options.host);
    TRY(simulation_start(&run->state, why));
    ALLOCATE(&run->memory, run->scalars,
             run->state.discrete.space.size - run->state.discrete.space.start[SPACE_P], why);
    return sampler_create(&run->points, &run->memory, &run->state, why);
}

static status open_run(mhdref_run **run, const char *path, const char *text,
                       const char *const *settings, int count, failure *why)
{
    if (run)
        *run = NULL;
    if (!run || (!path && !text) || (count > 0 && !settings))
        return REFUSE(why, "the run, the case or the settings are a null pointer");
    pool memory = {0};
    if (!(*run = pool_allocate(&memory, 1, sizeof **run)))
        return public_status(OUT_OF_MEMORY(why));
    (*run)->memory = memory;
    status result = INSIDE(set_up(*run, path, text, settings, count, why));
    if (result != MHDREF_OK) {
        mhdref_close(*run);
        *run = NULL;
    }
    return result;
}

mhdref_status mhdref_open(mhdref_run **run, const char *path, const char *const *settings,
                          int setting_count, mhdref_error *error)
{
    return open_run(run, path, NULL, settings, setting_count, OR_IGNORED(error));
}

mhdref_status mhdref_open_text(mhdref_run **run, const char *text, const char *const *settings,
                               int setting_count, mhdref_error *error)
{
    return open_run(run, NULL, text, settings, setting_count, OR_IGNORED(error));
}

void mhdref_close(mhdref_run *run)
{
    if (!run)
        return;
    simulation_release(&run->state);
    problem_release(&run->problem);
    pool_release(&run->block_memory);
    pool_release(&run->verdict_memory);
    pool_release(&run->memory);
}

static status take_step(simulation *run, failure *why)
{
    if (run->now->step == run->problem->step_count)
        return REFUSE(why, "the case ends at step %d", run->now->step);
    TRY(simulation_step(run, why));
    return simulation_check(run, why);
}

mhdref_status mhdref_step(mhdref_run *run, mhdref_error *error)
{
    return INSIDE(take_step(&run->state, OR_IGNORED(error)));
}

int mhdref_step_index(const mhdref_run *run)
{
    return run->state.now->step;
}

int mhdref_step_count(const mhdref_run *run)
{
    return run->problem.step_count;
}

double mhdref_time(const mhdref_run *run)
{
    return run->state.now->time;
}

const char *mhdref_warnings(const mhdref_run *run)
{
    return run->warnings;
}

void mhdref_clear_warnings(mhdref_run *run)
{
    run->warnings[0] = '\0';
}

const char *mhdref_ledger_column(int index)
{
    if (index < 0 || index >= 2 + LEDGER_COUNT)
        return NULL;
    return index == 0 ? "step" : index == 1 ? "time" : LEDGER_NAMES[index - 2];
}

static int index_of(const char *name, const char *const *names, int count)
{
    for (int i = 0; name && i < count; i++)
        if (!strcasecmp(name, names[i]))
            return i;
    return -1;
}

double mhdref_ledger(const mhdref_run *run, const char *column)
{
    int entry = index_of(column, LEDGER_NAMES, LEDGER_COUNT);
    const double clock[] = {NAN, run->state.now->step, run->state.now->time};
    return entry >= 0 ? ledger_values(&run->state.ledger)[entry]
                      : clock[1 + index_of(column, (const char *const[]){"step", "time"}, 2)];
}

static status find_wall(const mesh *grid, const char *name, int *wall, failure *why)
{
    for (*wall = 0; *wall < grid->wall_count; ++*wall)
        if (!strcmp(name, grid->wall[*wall].name))
            return MHDREF_OK;
    return REFUSE(why, "the mesh has no wall \"%s\"", text_show(name).text);
}

mhdref_status mhdref_wall_flux(const mhdref_run *run, const char *wall, double *flow,
                               double *current, mhdref_error *error)
{
    int which;
    TRY(find_wall(&run->problem.grid, wall, &which, OR_IGNORED(error)));
    return INSIDE(
        (monitor_wall_flux(&run->state.checks, run->state.now, which, flow, current), MHDREF_OK));
}

/* The values of all walls are kept until the next step. */
static status read_wall(mhdref_run *run, int which, mhdref_wall_values *values, failure *why)
{
    _Static_assert(sizeof *values == sizeof(wall_numbers), "both are the columns of walls.csv");
    wall_meter *meter = run->meter;
    const wall_numbers *walls = run->walls;
    if (!meter)
        TRY(wall_meter_create(&meter, &run->memory, &run->state, why));
    run->meter = meter;
    if (!walls || run->walls_step != run->state.now->step)
        TRY(wall_meter_read(meter, &walls, why));
    run->walls = walls;
    run->walls_step = run->state.now->step;
    memcpy(values, &walls[which], sizeof *values);
    return MHDREF_OK;
}

mhdref_status mhdref_wall(mhdref_run *run, const char *wall, mhdref_wall_values *values,
                          mhdref_error *error)
{
    failure *why = OR_IGNORED(error);
    int which;
    TRY(find_wall(&run->problem.grid, wall, &which, why));
    return INSIDE(read_wall(run, which, values, why));
}

mhdref_status mhdref_exact_error(const mhdref_run *run, const char *norm, double *value,
                                 mhdref_error *error)
{
    failure *why = OR_IGNORED(error);
    int which = index_of(norm, ERROR_NAMES, ERROR_COUNT);
    if (!run->problem.exact)
        return REFUSE(why, "the case has no [exact]");
    if (which < 0)
        return REFUSE(why, "the norms are %s", list_words(ERROR_NAMES, ERROR_COUNT).text);
    double errors[ERROR_COUNT];
    TRY(INSIDE(simulation_errors(&run->state, errors, why)));
    *value = errors[which];
    return MHDREF_OK;
}

static status read_point(mhdref_run *run, const double x[3], bool is_start, point_values *at,
                         failure *why)
{
    return INSIDE(
        sampler_read(&run->points, (given_point){vec3_at(x), .is_start = is_start}, at, why));
}

static status name_point(size_t index, status result, failure *why)
{
    if (result != MHDREF_OK)
        failure_prefix(why, "point %zu: ", index);
    return result;
}

static status evaluate(mhdref_run *run, const double x[3], bool is_start, mhdref_point *values,
                       failure *why)
{
    point_values at;
    TRY(read_point(run, x, is_start, &at, why));
    *values = (mhdref_point){.p = at.p,
                             .phi = at.phi,
                             .rho = at.density,
                             .sigma = at.conductivity,
                             .nu = at.viscosity,
                             .jacobian = at.jacobian};
    memcpy(values->x0, &at.start, sizeof values->x0);
    memcpy(values->x, &at.position, sizeof values->x);
    memcpy(values->u, &at.u, sizeof values->u);
    memcpy(values->grad_u, &at.grad_u, sizeof values->grad_u);
    memcpy(values->j, &at.j, sizeof values->j);
    return MHDREF_OK;
}

static status evaluate_many(mhdref_run *run, size_t count, const double *x, bool are_starts,
                            mhdref_point *values, failure *why)
{
    for (size_t i = 0; i < count; i++)
        TRY(name_point(i, evaluate(run, x + 3 * i, are_starts, values + i, why), why));
    return MHDREF_OK;
}

mhdref_status mhdref_evaluate(mhdref_run *run, const double x0[3], mhdref_point *values,
                              mhdref_error *error)
{
    return evaluate(run, x0, true, values, OR_IGNORED(error));
}

mhdref_status mhdref_evaluate_at(mhdref_run *run, const double x[3], mhdref_point *values,
                                 mhdref_error *error)
{
    return evaluate(run, x, false, values, OR_IGNORED(error));
}

mhdref_status mhdref_evaluate_many(mhdref_run *run, size_t count, const double *x0,
                                   mhdref_point *values, mhdref_error *error)
{
    return evaluate_many(run, count, x0, true, values, OR_IGNORED(error));
}

mhdref_status mhdref_evaluate_many_at(mhdref_run *run, size_t count, const double *x,
                                      mhdref_point *values, mhdref_error *error)
{
    return evaluate_many(run, count, x, false, values, OR_IGNORED(error));
}

mhdref_status mhdref_sample(mhdref_run *run, const char *column, size_t count, const double *x,
                            int are_starts, double *values, mhdref_error *error)
{
    failure *why = OR_IGNORED(error);
    const char *const *names = SAMPLE_COLUMNS + COLUMN_VALUE;
    int value = index_of(column, names, VALUE_COUNT);
    if (value < 0)
        return REFUSE(why, "the columns are %s", list_words(names, VALUE_COUNT).text);
    for (size_t i = 0; i < count; i++) {
        point_values at;
        TRY(name_point(i, read_point(run, x + 3 * i, are_starts, &at, why), why));
        values[i] = at.value[value];
    }
    return MHDREF_OK;
}

const double *mhdref_coefficients(const mhdref_run *run, const char *name, int *count)
{
    const simulation *state = &run->state;
    const spaces *space = &state->discrete.space;
    int nodes = index_of(name, (const char *const[]){"x0", "x"}, 2);
    int quantity = index_of(name, QUANTITY_NAMES, QUANTITY_COUNT);
    int which = nodes >= 0 ? SPACE_U : quantity >= 0 ? FIELDS[quantity].space : -1;
    *count = which < 0 ? 0 : spaces_size(space, which);
    if (nodes >= 0)
        return (const double *)(nodes ? state->now->position : state->discrete.start);
    if (which == SPACE_P || which == SPACE_PHI)
        return simulation_with_datums(state, run->scalars) + space->start[which] -
               space->start[SPACE_P];
    return which < 0 ? NULL : state->now->solution + space->start[which];
}

static status assemble(mhdref_run *run, const char *name, sparse_matrix *matrix, failure *why)
{
    int block = index_of(name, BLOCK_NAMES, BLOCK_COUNT);
    if (block < 0)
        return REFUSE(why, "the blocks are %s", list_words(BLOCK_NAMES, BLOCK_COUNT).text);
    pool_release(&run->block_memory);
    return INSIDE(simulation_block(&run->state, block, &run->block_memory, matrix, why));
}

mhdref_status mhdref_block(mhdref_run *run, const char *name, mhdref_matrix *matrix,
                           mhdref_error *error)
{
    sparse_matrix block;
    TRY(assemble(run, name, &block, OR_IGNORED(error)));
    *matrix = (mhdref_matrix){block.rows, block.columns, block.start, block.column, block.value};
    return MHDREF_OK;
}

mhdref_status mhdref_write_block(mhdref_run *run, const char *name, const char *path,
                                 mhdref_error *error)
{
    failure *why = OR_IGNORED(error);
    sparse_matrix block;
    TRY(assemble(run, name, &block, why));
    return INSIDE(file_write(path, matrix_market_write, &block, why));
}
