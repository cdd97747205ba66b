#include "support/trial.h"

#include "support/random.h"

#include <gsl/gsl_randist.h>
#include <stdio.h>
#include <stdlib.h>

enum { MAX_SETTINGS = 48, SHUFFLE_SEED = 2718 };

/* A sum of positive terms that the mesh's motion does not enter. */
#define MASS_TOLERANCE 1e-13

/* For each cell or face, the set of groups that hold it. */
static uint64_t *memberships(const mesh_group *group, int group_count, int count)
{
    ck_assert_int_le(group_count, 64);
    uint64_t *sets = test_allocate((size_t)count, sizeof(uint64_t));
    for (int g = 0; g < group_count; g++)
        for (int i = 0; i < group[g].count; i++)
            sets[group[g].member[i]] |= UINT64_C(1) << g;
    return sets;
}

/* Gives each item the label of an old one that lay in the same groups. */
static void relabel(int *label, const uint64_t *old_sets, const uint64_t *new_sets, int count)
{
    int *old_label = test_allocate((size_t)count, sizeof(int));
    memcpy(old_label, label, (size_t)count * sizeof(int));
    for (int i = 0; i < count; i++) {
        int old = 0;
        while (old < count - 1 && old_sets[old] != new_sets[i])
            old++;
        label[i] = old_label[old];
    }
}

/* For each face, the regions on both its sides, or its walls. */
static uint64_t *face_places(const mesh *grid, const uint64_t *regions)
{
    uint64_t *places = memberships(grid->wall, grid->wall_count, grid->face_count);
    for (int face = 0; face < grid->face_count; face++) {
        const int *cell = grid->face[face].cell;
        if (cell[1] >= 0)
            places[face] = ~(regions[cell[0]] + regions[cell[1]]);
    }
    return places;
}

static void move_tensions(mhd_problem *problem, const uint64_t *old_places,
                          const uint64_t *new_places)
{
    int count = problem->grid.face_count, *source = test_allocate((size_t)count, sizeof(int));
    double *old = test_allocate((size_t)count, sizeof(double));
    for (int face = 0; face < count; face++) {
        source[face] = face;
        old[face] = problem->face_tension[face];
    }
    relabel(source, old_places, new_places, count);
    for (int face = 0; face < count; face++)
        problem->face_tension[face] = old[source[face]];
}

void renumber_problem(mhd_problem *problem, status (*renumber)(mesh *, failure *))
{
    failure why;
    mesh *grid = &problem->grid;
    uint64_t *regions = memberships(grid->region, grid->region_count, grid->cell_count);
    uint64_t *walls = memberships(grid->wall, grid->wall_count, grid->face_count);
    uint64_t *places = face_places(grid, regions);
    assert_ok(renumber(grid, &why));
    uint64_t *new_regions = memberships(grid->region, grid->region_count, grid->cell_count);
    /* Two parts of the fluid within one region would be merged: such cases stay unshuffled. */
    int *labels[] = {problem->cell_material, problem->cell_part, problem->cell_zone};
    for (int i = 0; i < LENGTH(labels); i++)
        relabel(labels[i], regions, new_regions, grid->cell_count);
    if (problem->face_tension)
        move_tensions(problem, places, face_places(grid, new_regions));
    relabel(problem->face_condition, walls,
            memberships(grid->wall, grid->wall_count, grid->face_count), grid->face_count);
    FOR_WALL_FACES (where, wall, problem)
        if (!problem_is_solid(problem, where.cell) || wall->flow == FLOW_NO_SLIP)
            problem->conditions[wall - problem->conditions].face = where.face;
}

static void random_order(const gsl_rng *random, int *order, int count)
{
    for (int i = 0; i < count; i++)
        order[i] = i;
    gsl_ran_shuffle(random, order, count, sizeof *order);
}

static status shuffle(mesh *grid, failure *why)
{
    mesh_numbering order;
    ALLOCATE(test_memory(), order.cell, grid->cell_count, why);
    ALLOCATE(test_memory(), order.vertex, grid->vertex_count, why);
    ALLOCATE(test_memory(), order.corner, grid->cell_count, why);
    gsl_rng *random = gsl_rng_alloc(gsl_rng_mt19937);
    gsl_rng_set(random, SHUFFLE_SEED + (unsigned long)grid->degree);
    random_order(random, order.cell, grid->cell_count);
    random_order(random, order.vertex, grid->vertex_count);
    for (int c = 0; c < grid->cell_count; c++)
        random_order(random, order.corner[c], 4);
    gsl_rng_free(random);
    return mesh_renumber(grid, order, why);
}

void shuffle_problem(mhd_problem *problem)
{
    renumber_problem(problem, shuffle);
}

static double weighted_sum(const double *value, int count)
{
    double sum = 0;
    for (int i = 0; i < count; i++)
        sum += isnan(value[i]) ? 0 : fabs(value[i]) * (2 + sin(i));
    return sum;
}

/* With the nodes' mean in it, a fluid at rest is more than its round-off. */
void note_result(const trial *t, const char *what, const double *value, int count)
{
    int coordinates = 3 * t->run.discrete.space.node_count;
    note("result %.17g of %s",
         weighted_sum(value, count) +
             weighted_sum(t->run.now->position->at, coordinates) / coordinates,
         what);
}

static void note_results(trial *t)
{
    const simulation *run = &t->run;
    if (run->now && run->now->step > 0) {
        note_result(t, "the fields", run->now->solution, run->discrete.space.size);
        note_result(t, "the ledger", ledger_values(&run->ledger), LEDGER_COUNT);
        note("cost %g iterations, %g factorisations, %g bytes", (double)run->cost.iterations,
             (double)run->cost.factorisations, run->predicted.bytes);
    }
    for (char *line = strtok(t->warnings, "\n"); line; line = strtok(NULL, "\n"))
        note("result 0 and %s", line);
}

static void release(void *thing)
{
    trial *t = thing;
    note_results(t);
    simulation_release(&t->run);
    problem_release(&t->problem);
}

static void keep_warning(void *context, const char *message)
{
    trial *t = context;
    size_t used = strlen(t->warnings);
    snprintf(t->warnings + used, sizeof t->warnings - used, "%s\n", message);
}

trial *trial_read(trial_plan plan)
{
    const char *settings[MAX_SETTINGS];
    int count = 0;
    if (plan.order)
        settings[count++] = text_of("scheme.order=%d", plan.order);
    for (const char *const *s = plan.settings; s && *s; s++)
        settings[count++] = *s;
    for (const char *const *s = plan.more; s && *s; s++)
        settings[count++] = *s;

    failure why;
    trial *t = test_allocate(1, sizeof(trial));
    at_test_end(release, t);
    assert_ok(problem_read(&t->problem, plan.path, settings, count, &why));
    if (!plan.unshuffled)
        shuffle_problem(&t->problem);
    t->options = plan.options;
    t->options.host = (listener){keep_warning, .context = t};
    return t;
}

trial *trial_start(trial *t)
{
    failure why;
    assert_ok(simulation_create(&t->run, &t->problem, &t->options, &why));
    assert_ok(simulation_start(&t->run, &why));
    t->first_mass = t->run.ledger.mass;
    return t;
}

status trial_attempt(trial *t, failure *why)
{
    TRY(simulation_create(&t->run, &t->problem, &t->options, why));
    TRY(simulation_start(&t->run, why));
    while (t->run.now->step < t->problem.step_count)
        TRY(simulation_step(&t->run, why));
    return MHDREF_OK;
}

const char *trial_told(trial *t)
{
    failure why;
    status result = trial_attempt(t, &why);
    if (result != MHDREF_OK)
        keep_warning(t, text_of("status %d: %s", result, why.message));
    return t->warnings;
}

double number_after(const char *text, const char *words)
{
    const char *found = strstr(text, words);
    ck_assert_msg(found, "no \"%s\" in \"%s\"", words, text);
    return strtod(found + strlen(words), NULL);
}

bool trial_step(trial *t)
{
    failure why;
    if (t->run.now->step == t->problem.step_count)
        return false;
    assert_ok(simulation_step(&t->run, &why));
    if (!t->options.scheme) {
        const ledger *row = &t->run.ledger;
        if (row->energy_residual <= ROUND_OFF)
            claim("energy_residual, at every step of every run", row->energy_residual, ROUND_OFF);
        else
            claim("the energy's defect over its floor, where rounding rules",
                  row->energy_defect / row->energy_floor, 1);
        claim("charge_residual, at every step of every run", row->charge_residual, ROUND_OFF);
        claim("change of mass, at every step of every run",
              (row->mass - row->mass_change) / t->first_mass - 1, MASS_TOLERANCE);
    }
    return true;
}

trial *trial_finish(trial *t)
{
    while (trial_step(t))
        continue;
    return t;
}

point_values trial_probe(const trial *t, int cell, vec3 reference)
{
    failure why;
    point_values values;
    if (simulation_probe(&t->run, cell, reference, &values, &why) != MHDREF_OK)
        ck_abort_msg("%s", why.message);
    return values;
}

point_values trial_at(trial *t, vec3 start)
{
    failure why;
    if (!t->finder)
        assert_ok(locator_create(&t->finder, test_memory(), &t->run.discrete.space,
                                 t->run.discrete.start, &why));
    location found;
    ck_assert_int_eq(locator_find(t->finder, start, 0, &found, 1), 1);
    return trial_probe(t, found.cell, found.reference);
}

static void gap_add_vector(field_gap *gap, int which, vec3 a, vec3 b)
{
    gap->size[which] = worst_of(gap->size[which], vec3_norm(a));
    gap->difference[which] = worst_of(gap->difference[which], vec3_norm(vec3_sub(a, b)));
}

void gap_add(field_gap *gap, const point_values *a, const point_values *b)
{
    gap_add_vector(gap, FIELD_X, a->position, b->position);
    gap_add_vector(gap, FIELD_U, a->u, b->u);
    gap_add_vector(gap, FIELD_J, a->j, b->j);
    gap_add_vector(gap, FIELD_P, (vec3){{a->p}}, (vec3){{b->p}});
    gap_add_vector(gap, FIELD_PHI, (vec3){{a->phi}}, (vec3){{b->phi}});
    gap_add_vector(gap, FIELD_RHO, (vec3){{a->density}}, (vec3){{b->density}});
}

double gap_worst(const field_gap *gap)
{
    double worst = 0, each[FIELD_COUNT];
    for (int f = 0; f < FIELD_COUNT; f++) {
        each[f] = relative(gap->difference[f], gap->size[f]);
        worst = worst_of(worst, each[f]);
    }
    note("differences: x %.1e, u %.1e, p %.1e, J %.1e, phi %.1e, rho %.1e", each[FIELD_X],
         each[FIELD_U], each[FIELD_P], each[FIELD_J], each[FIELD_PHI], each[FIELD_RHO]);
    return worst;
}

double trial_difference(const trial *a, trial *b)
{
    field_gap gap = {{0}, {0}};
    for (int cell = 0; cell < a->problem.grid.cell_count; cell++) {
        point_values here = trial_probe(a, cell, random_reference_point(0.05));
        point_values there = trial_at(b, here.start);
        gap_add(&gap, &here, &there);
    }
    return gap_worst(&gap);
}

double relative(double a, double size)
{
    return a == 0 ? 0 : fabs(a) / size;
}

double largest(const double *a, int count)
{
    double worst = 0;
    for (int i = 0; i < count; i++)
        worst = worst_of(worst, fabs(a[i]));
    return worst;
}

double relative_distance(const double *a, const double *b, int count)
{
    double worst = 0;
    for (int i = 0; i < count; i++)
        worst = worst_of(worst, fabs(a[i] - b[i]));
    return relative(worst, largest(b, count));
}

double greatest_speed(const trial *t)
{
    return largest(t->run.now->solution, 3 * t->run.discrete.space.node_count);
}
