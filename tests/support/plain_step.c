#include "support/plain.h"

static void add_terms(plain_step *seen, const plain_point *at, int local, const double *term,
                      int count)
{
    int row = spaces_cell_index(&at->run->discrete.space, at->cell)[local];
    for (int i = 0; i < count; i++) {
        seen->residual[row] += at->weight * term[i];
        seen->terms[row] += at->weight * fabs(term[i]);
    }
}

/* The four equations at once, since a basis function has only one field. The time derivative is
 * (`now` − `past`)/dt. */
static void add_equations(plain_step *seen, const plain_point *at, const plain_fields *f, vec3 now,
                          vec3 past)
{
    const mhd_problem *problem = at->run->problem;
    vec3 lorentz = vec3_cross(f->j, at->field), induced = vec3_cross(f->u, at->field);
    for (int i = 0; i < at->run->discrete.space.local_size; i++) {
        const plain_fields *test = &at->basis[i];
        const double term[] = {
            vec3_dot(f->j, test->j) / at->conductivity,
            -f->phi * test->div_j,
            -vec3_dot(induced, test->j),

            at->density * vec3_dot(now, test->u) / problem->dt,
            -at->density * vec3_dot(past, test->u) / problem->dt,
            plain_viscous(at, f->grad_u, test->grad_u),
            -f->p * mat3_trace(test->grad_u),
            -problem->stuart * vec3_dot(lorentz, test->u),
            -at->density * vec3_dot(at->force, test->u),

            -f->div_j * test->phi,

            -f->grad_u.row[0].at[0] * test->p,
            -f->grad_u.row[1].at[1] * test->p,
            -f->grad_u.row[2].at[2] * test->p,
        };
        add_terms(seen, at, i, term, LENGTH(term));
        seen->measure[spaces_cell_index(&at->run->discrete.space, at->cell)[i]] +=
            at->weight * (test->p + test->phi);
    }
}

static double squared(vec3 a)
{
    return vec3_dot(a, a);
}

static void add_ledger(plain_step *seen, const plain_point *at, const plain_fields *f, vec3 old,
                       vec3 older)
{
    const mhd_problem *problem = at->run->problem;
    ledger *sum = &seen->ledger;
    double mass = at->weight * at->density;
    vec3 ahead = vec3_sub(vec3_scale(f->u, 2), old);
    sum->kinetic += mass * squared(f->u) / 2;
    sum->energy += mass * (squared(f->u) + squared(ahead)) / 4;
    if (at->run->now->step == 1) {
        seen->energy_before += mass * squared(old) / 2;
        sum->numerical += mass * squared(vec3_sub(f->u, old)) / (2 * problem->dt);
    } else {
        seen->energy_before +=
            mass * (squared(old) + squared(vec3_sub(vec3_scale(old, 2), older))) / 4;
        sum->numerical +=
            mass * squared(vec3_add(vec3_add_scaled(f->u, -2, old), older)) / (4 * problem->dt);
    }
    sum->viscous += at->weight * plain_viscous(at, f->grad_u, f->grad_u);
    sum->ohmic += at->weight * problem->stuart * squared(f->j) / at->conductivity;
    sum->power += mass * vec3_dot(at->force, f->u);
    sum->mass += mass;
    sum->volume += at->weight;
    sum->div_u += at->weight * pow(mat3_trace(f->grad_u), 2);
    sum->div_j += at->weight * pow(f->div_j, 2);
}

static void visit_cell(const plain_point *at, void *context)
{
    plain_step *seen = context;
    plain_fields f = plain_evaluate(at, seen->level[0]);
    vec3 old = plain_evaluate(at, seen->level[1]).u, older = plain_evaluate(at, seen->level[2]).u;
    if (at->run->now->step == 1)
        add_equations(seen, at, &f, f.u, old);
    else
        add_equations(seen, at, &f, vec3_scale(f.u, 1.5),
                      vec3_add_scaled(vec3_scale(old, 2), -0.5, older));
    add_ledger(seen, at, &f, old, older);
}

/* Integration by parts leaves ∮ p v·n in the momentum equation and ∮ φ ψ·n in Ohm's law. */
static void visit_wall(const plain_point *at, void *context)
{
    plain_step *seen = context;
    const mhd_problem *problem = at->run->problem;
    const wall_condition *wall = &problem->conditions[problem->face_condition[at->face]];
    bool loaded = wall->flow == FLOW_TRACTION || wall->flow == FLOW_OPEN;
    double p = loaded ? plain_wall_value(at, wall->pressure) : 0;
    double phi = wall->electric == ELECTRIC_POTENTIAL ? plain_wall_value(at, wall->potential) : 0;
    for (int i = 0; i < at->run->discrete.space.local_size; i++) {
        const double term[] = {p * vec3_dot(at->basis[i].u, at->normal),
                               phi * vec3_dot(at->basis[i].j, at->normal)};
        add_terms(seen, at, i, term, LENGTH(term));
    }
    plain_fields f = plain_evaluate(at, seen->level[0]);
    seen->ledger.supplied -= at->weight * (p * vec3_dot(f.u, at->normal) +
                                           problem->stuart * phi * vec3_dot(f.j, at->normal));
}

static double *copy_of(const double *values, int count)
{
    double *copy = test_allocate((size_t)count, sizeof(double));
    return values ? memcpy(copy, values, (size_t)count * sizeof(double)) : copy;
}

bool plain_advance(trial *t, plain_step *seen)
{
    const simulation *run = &t->run;
    int size = run->discrete.space.size;
    plain_step next = {
        .level = {NULL, copy_of(run->now->solution, size), copy_of(seen->level[1], size)},
        .was = (vec3 *)copy_of(run->now->position->at, 3 * run->discrete.space.node_count),
        .residual = copy_of(NULL, size),
        .terms = copy_of(NULL, size),
        .measure = copy_of(NULL, size)};
    if (!trial_step(t))
        return false;
    *seen = next;
    seen->level[0] = copy_of(run->now->solution, size);
    simulation_with_datums(run, seen->level[0] + run->discrete.space.start[SPACE_P]);
    plain_over_cells(run, visit_cell, seen);
    plain_over_walls(run, visit_wall, seen);
    seen->ledger.div_u = sqrt(seen->ledger.div_u);
    seen->ledger.div_j = sqrt(seen->ledger.div_j);
    return true;
}
