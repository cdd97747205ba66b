/* The public interface. */
#include "base/machine.h"
#include "base/text.h"
#include "linalg/blas.h"
#include "mhdref_run.h"
#include "output/matrix_market.h"
#include "run/blocks.h"
#include "run/errors.h"

#include <locale.h>
#include <string.h>

static _Thread_local locale_t hosts_locale;

/* glibc has "C" built in, so this allocates nothing and cannot fail. */
void door_enter(void)
{
    hosts_locale = uselocale(newlocale(LC_ALL_MASK, "C", (locale_t)0));
    blas_enter();
}

status door_leave(status result)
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
    mhdref_run *own = context;
    size_t used = strlen(own->warnings);
    snprintf(own->warnings + used, sizeof own->warnings - used, "%s\n", message);
}

static status set_up(mhdref_run *own, const char *path, const char *text,
                     const char *const *settings, int count, failure *why)
{
    TRY(blas_check(why));
    own->options = (simulation_options){.host = {keep_warning, .context = own},
                                        .memory_limit = machine_memory_limit("").bytes};
    own->problem.memory_limit = own->options.memory_limit;
    TRY(text ? problem_parse(&own->problem, "the case", text, settings, count, why)
             : problem_read(&own->problem, path, settings, count, why));
    TRY(simulation_create(&own->run, &own->problem, &own->options, why));
    TRY(simulation_start(&own->run, why));
    ALLOCATE(&own->memory, own->scalars,
             own->run.discrete.space.size - own->run.discrete.space.start[SPACE_P], why);
    return sampler_create(&own->points, &own->memory, &own->run, why);
}

static status open_run(mhdref_run **run, const char *path, const char *text,
                       const char *const *settings, int count, failure *why)
{
    if (run)
        *run = NULL;
    if (!run || (!path && !text) || (count > 0 && !settings))
        return FAIL(why, MHDREF_BAD_INPUT, "the run, the case or the settings are a null pointer");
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
    simulation_release(&run->run);
    problem_release(&run->problem);
    pool_release(&run->block_memory);
    pool_release(&run->verdict_memory);
    pool memory = run->memory;
    pool_release(&memory);
}

static status take_step(simulation *run, failure *why)
{
    if (run->now->step == run->problem->step_count)
        return FAIL(why, MHDREF_BAD_INPUT, "the case ends at step %d", run->now->step);
    TRY(simulation_step(run, why));
    return simulation_check(run, why);
}

mhdref_status mhdref_step(mhdref_run *run, mhdref_error *error)
{
    return INSIDE(take_step(&run->run, OR_IGNORED(error)));
}

int mhdref_step_index(const mhdref_run *run)
{
    return run->run.now->step;
}

int mhdref_step_count(const mhdref_run *run)
{
    return run->problem.step_count;
}

double mhdref_time(const mhdref_run *run)
{
    return run->run.now->time;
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
        if (text_same(name, names[i]))
            return i;
    return -1;
}

double mhdref_ledger(const mhdref_run *run, const char *column)
{
    int own = index_of(column, LEDGER_NAMES, LEDGER_COUNT);
    const double clock[] = {NAN, run->run.now->step, run->run.now->time};
    return own >= 0 ? ledger_values(&run->run.ledger)[own]
                    : clock[1 + index_of(column, (const char *const[]){"step", "time"}, 2)];
}

static status find_wall(const mesh *grid, const char *name, int *wall, failure *why)
{
    for (*wall = 0; *wall < grid->wall_count; ++*wall)
        if (!strcmp(name, grid->wall[*wall].name))
            return MHDREF_OK;
    return FAIL(why, MHDREF_BAD_INPUT, "the mesh has no wall \"%s\"", text_show(name).text);
}

mhdref_status mhdref_wall_flux(const mhdref_run *run, const char *wall, double *flow,
                               double *current, mhdref_error *error)
{
    int which;
    TRY(find_wall(&run->problem.grid, wall, &which, OR_IGNORED(error)));
    return INSIDE(
        (monitor_wall_flux(&run->run.checks, run->run.now, which, flow, current), MHDREF_OK));
}

/* The readings of all walls are kept until the next step. */
static status read_wall(mhdref_run *own, int which, mhdref_wall_values *values, failure *why)
{
    _Static_assert(sizeof *values == sizeof(wall_numbers), "both are the columns of walls.csv");
    wall_meter *meter = own->meter;
    const wall_numbers *readings = own->readings;
    if (!meter)
        TRY(wall_meter_create(&meter, &own->memory, &own->run, why));
    own->meter = meter;
    if (!readings || own->read_step != own->run.now->step)
        TRY(wall_meter_read(meter, &readings, why));
    own->readings = readings;
    own->read_step = own->run.now->step;
    memcpy(values, &readings[which], sizeof *values);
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
        return FAIL(why, MHDREF_BAD_INPUT, "the case has no [exact]");
    if (which < 0)
        return FAIL(why, MHDREF_BAD_INPUT, "the norms are u_h1, u_l2, p_l2, j_l2 and phi_l2");
    double errors[ERROR_COUNT];
    TRY(INSIDE(simulation_errors(&run->run, errors, why)));
    *value = errors[which];
    return MHDREF_OK;
}

static status evaluate(mhdref_run *own, const double x[3], bool is_start, mhdref_point *values,
                       failure *why)
{
    point_values at;
    TRY(sampler_read(&own->points, (given_point){vec3_at(x), .is_start = is_start}, &at, why));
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

mhdref_status mhdref_evaluate(mhdref_run *run, const double x0[3], mhdref_point *values,
                              mhdref_error *error)
{
    return INSIDE(evaluate(run, x0, true, values, OR_IGNORED(error)));
}

mhdref_status mhdref_evaluate_at(mhdref_run *run, const double x[3], mhdref_point *values,
                                 mhdref_error *error)
{
    return INSIDE(evaluate(run, x, false, values, OR_IGNORED(error)));
}

typedef status evaluator(mhdref_run *run, const double x[3], mhdref_point *values, failure *why);

static status evaluate_each(evaluator *one, mhdref_run *own, size_t count, const double *x,
                            mhdref_point *values, failure *why)
{
    for (size_t i = 0; i < count; i++) {
        status result = one(own, x + 3 * i, values + i, why);
        if (result != MHDREF_OK) {
            failure_prefix(why, "point %zu: ", i);
            return result;
        }
    }
    return MHDREF_OK;
}

mhdref_status mhdref_evaluate_many(mhdref_run *run, size_t count, const double *x0,
                                   mhdref_point *values, mhdref_error *error)
{
    return evaluate_each(mhdref_evaluate, run, count, x0, values, OR_IGNORED(error));
}

mhdref_status mhdref_evaluate_many_at(mhdref_run *run, size_t count, const double *x,
                                      mhdref_point *values, mhdref_error *error)
{
    return evaluate_each(mhdref_evaluate_at, run, count, x, values, OR_IGNORED(error));
}

const double *mhdref_coefficients(const mhdref_run *run, const char *name, int *count)
{
    static const char *const NAMES[] = {"u", "j", "p", "phi", "x0", "x"};
    const spaces *space = &run->run.discrete.space;
    int which = index_of(name, NAMES, LENGTH(NAMES));
    *count = which < 0 ? 0 : spaces_size(space, which < SPACE_COUNT ? which : SPACE_U);
    if (which >= SPACE_COUNT)
        return (const double *)(which == SPACE_COUNT ? run->run.discrete.start
                                                     : run->run.now->position);
    if (which == SPACE_P || which == SPACE_PHI)
        return simulation_with_datums(&run->run, run->scalars) + space->start[which] -
               space->start[SPACE_P];
    return which < 0 ? NULL : run->run.now->solution + space->start[which];
}

static status assemble(mhdref_run *own, const char *name, sparse_matrix *matrix, failure *why)
{
    int block = index_of(name, BLOCK_NAMES, BLOCK_COUNT);
    if (block < 0)
        return FAIL(why, MHDREF_BAD_INPUT, "the blocks are Q_u, L_u, K, B, Q_J and G");
    pool_release(&own->block_memory);
    return INSIDE(simulation_block(&own->run, block, &own->block_memory, matrix, why));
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
