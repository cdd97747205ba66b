/* The steps that turn a case's text into a problem. */
#pragma once

#include "problem/case_text.h"
#include "problem/model.h"

#define PAPER_GRAD_DIV 0.25

/* The formulas that do not depend on the region. */
typedef struct {
    bool has_exact;
    formula field[3], force[3];
    formula u[3], p, j[3], phi;
    formula grad_u[9];
} physics_formulas;

static inline case_entry *problem_entry(const mhd_problem *problem, const char *section,
                                        const char *name)
{
    return case_text_find(problem->source, section, name);
}

/* problem_hash.c */

/* `formulas` may be null. */
uint64_t hash_field(const mhd_problem *problem, uint64_t hash, const field *formulas);
/* Leaves the hash as it is for a value of 0. */
uint64_t hash_unless_zero(uint64_t hash, const char *key, int index, double value);
void hash_problem(mhd_problem *problem);

/* case_scheme.c */
status read_scheme(mhd_problem *problem, failure *why);
status read_solver_and_output(mhd_problem *problem, failure *why);

/* case_places.c */

/* Adds [region] and [patch] to the mesh's groups, and reads [probe]. */
status read_places(mhd_problem *problem, failure *why);

/* At t = 0. */
vec3 cell_point(const mesh *grid, int cell, vec3 reference);
vec3 face_point(const mesh *grid, int face, double s, double t);
vec3 cell_centre(const mesh *grid, int cell);
vec3 face_centre(const mesh *grid, int face);
vec3 face_normal(const mesh *grid, int face);      /* a unit vector across its corners' plane */
double flat_face_area(const mesh *grid, int face); /* within that plane */

/* group_names.c */

/* Sets named[g] for each group that a section's name n means, or any of its names if n is -1: the
 * walls for [boundary], else the regions. */
status find_groups(mhd_problem *problem, const case_section *section, int n, bool *named,
                   failure *why);

/* fluid_parts.c */

/* Numbers the parts and the zones. */
status divide_fluid(mhd_problem *problem, failure *why);

/* A region whose edge cuts through cells has teeth. A force on them would pull them flat, in a flow
 * that belongs to no smooth surface. Refuses those among the faces that any model loads. */
status refuse_ragged_interfaces(const mhd_problem *problem, failure *why);

typedef enum { AS_MADE, AS_MET } class_order;

/* Each item has a label: one of *count classes, or -1. Splits each class into its items inside and
 * outside each group, and numbers those that are not empty. Checkpoints hold a hash of the labels.
 */
status split_classes(int *label, int items, int *count, const mesh_group *groups, int group_count,
                     class_order order, failure *why);

/* datum.c */
status find_datums(mhd_problem *problem, failure *why);

/* case_mesh.c */

/* Planes that differ by this share of their coordinates are one: a few units of rounding. */
#define SAME_PLANE 1e-15

extern const char *const PLANE_KEYS[3];

/* Whether `cells = auto` holds along an axis. */
bool has_automatic_planes(const mhd_problem *problem, int axis);

status read_mesh(mhd_problem *problem, failure *why);

/* binding.c */

/* The entries that hold for the cells or faces which lie in the same groups, by their slots. */
typedef struct entry_set {
    case_entry *entry[MAX_SECTION_KEYS];
    const char *name;
} entry_set;

/* The one for a key, or null. */
case_entry *entry_in(const entry_set *given, const char *key);

typedef struct {
    int count;
    entry_set *class;
    int *label; /* of each cell or face; -1 for an inner face */
} binding;

/* For the sections of a kind: "material" or "boundary". */
status bind_sections(mhd_problem *problem, const char *kind, binding *bound, failure *why);

/* case_walls.c */
status read_walls(mhd_problem *problem, failure *why);

/* entry_in, for a key that applies to these walls: it then counts as having an effect. */
case_entry *use_entry(const entry_set *given, const char *key);

bool is_in_named_section(case_entry *entry);

/* Refuses walls whose kind of `flow` or `electric` needs a key that they lack. */
status require_entry(const entry_set *given, const char *kind, const char *key, const char *example,
                     failure *why);

/* case_materials.c */
status read_physics(mhd_problem *problem, physics_formulas *physics, failure *why);
status read_materials(mhd_problem *problem, const physics_formulas *physics, failure *why);

/* manufactured.c */

/* Where each part starts in a material's `checked`: all that shows whether [exact] is a solution.
 */
enum {
    CHECKED_U = 0,
    CHECKED_J = 3,
    CHECKED_PHI = 6,
    CHECKED_STRESS = 7,
    CHECKED_PROPERTY = 16,
    /* Five things that must vanish, then the size of each one's terms: div u, div J, and the rates
     * of ρ, σ and ν along the flow. */
    CHECKED_DEFECT = 19,
    CHECKED_DEFECT_SIZE = 24,
    CHECKED_SIDE = 29, /* differs between the two sides of any comparison in the formulas */
    CHECKED_COUNT
};

status manufacture_exact(mhd_problem *problem, physics_formulas *physics, failure *why);

/* The sources, the stress and what is checked of a material with these exact ρ, σ and ν. */
status manufacture_sources(mhd_problem *problem, const physics_formulas *physics,
                           const formula property[PROPERTY_COUNT], material *made, failure *why);

status manufacture_circuit(mhd_problem *problem, const physics_formulas *physics, failure *why);

/* exact_check.c */

/* Refuses a manufactured solution that is none. */
status check_exact(const mhd_problem *problem, failure *why);
