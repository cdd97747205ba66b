/* The steps that turn a case's text into a problem. */
#ifndef PROBLEM_READING_H
#define PROBLEM_READING_H

#include "problem/case_values.h"
#include "problem/problem.h"

#define PAPER_GRAD_DIV 0.25

/* The formulas that do not depend on the region. */
typedef struct {
    bool has_exact;
    formula field[3], force[3];
    formula u[3], p, j[3], phi;
    formula grad_u[9];
} physics_formulas;

static inline const case_entry *problem_entry(const mhd_problem *problem, case_key key)
{
    return case_text_find(&problem->source->text, key);
}

/* problem_hash.c */

/* `formulas` may be null. */
uint64_t hash_field(const mhd_problem *problem, uint64_t hash, const field *formulas);
void hash_problem(mhd_problem *problem);

/* case_scheme.c */
status read_scheme(mhd_problem *problem, failure *why);
status read_solver_and_output(mhd_problem *problem, failure *why);

/* case_places.c */

/* Adds [region] and [patch] to the mesh's groups, and reads [probe]. */
status read_places(mhd_problem *problem, failure *why);

/* At t = 0. */
vec3 cell_centre(const mesh *grid, int cell);
vec3 face_centre(const mesh *grid, int face);
vec3 face_normal(const mesh *grid, int face); /* a unit vector across its corners' plane */

/* group_names.c */

/* Sets named[g] for each group that a section's name n means, or any of its names if n is -1: the
 * walls for [boundary], else the regions. */
status find_groups(mhd_problem *problem, const case_section *section, int n, bool *named,
                   failure *why);

/* case_tension.c */
status read_tension(mhd_problem *problem, failure *why);

/* fluid_parts.c */

/* Numbers the parts and the zones, and settles the pressure's space. */
status divide_fluid(mhd_problem *problem, failure *why);

/* datum.c */
status find_datums(mhd_problem *problem, failure *why);

/* wall_checks.c */

/* Refuses sheets, electrodes and openings that cannot be. */
status check_walls(mhd_problem *problem, failure *why);

/* case_mesh.c */
status read_mesh(mhd_problem *problem, failure *why);

/* binding.c */

enum { MAX_GROUP_KEYS = KEY_EXACT_VELOCITY - KEY_FLOW };

/* The entries that hold for the cells or faces which lie in the same groups. */
typedef struct {
    const case_entry *entry[MAX_GROUP_KEYS];
    const char *name;
} bound_class;

typedef struct {
    int count;
    bound_class *class;
    int *label; /* of each cell or face; -1 for an inner face */
} binding;

status bind_regions(mhd_problem *problem, binding *bound, failure *why);
status bind_walls(mhd_problem *problem, binding *bound, failure *why);

/* case_walls.c */
status read_walls(mhd_problem *problem, const physics_formulas *physics, failure *why);

/* case_materials.c */
status read_physics(mhd_problem *problem, physics_formulas *physics, failure *why);
status read_materials(mhd_problem *problem, const physics_formulas *physics, failure *why);

/* manufactured.c */

/* Where each part starts in a material's `witness`: all that shows whether [exact] is a solution.
 */
enum {
    WITNESS_U = 0,
    WITNESS_J = 3,
    WITNESS_PHI = 6,
    WITNESS_STRESS = 7,
    WITNESS_PROPERTY = 16,
    /* Five things that must vanish, then the size of each one's terms: div u, div J, and the rates
     * of ρ, σ and ν along the flow. */
    WITNESS_DEFECT = 19,
    WITNESS_DEFECT_SIZE = 24,
    WITNESS_SIDE = 29, /* differs between the two sides of any comparison in the formulas */
    WITNESS_COUNT
};

status manufacture_exact(mhd_problem *problem, physics_formulas *physics, failure *why);

/* The drive, the stress and the witness of a material with these exact ρ, σ and ν. */
status manufacture_sources(mhd_problem *problem, const physics_formulas *physics,
                           const formula property[PROPERTY_COUNT], material *made, failure *why);

status manufacture_circuit(mhd_problem *problem, const physics_formulas *physics, failure *why);

/* exact_check.c */

/* Refuses a manufactured solution that is none. */
status check_exact(const mhd_problem *problem, const field *velocity, failure *why);

#endif
