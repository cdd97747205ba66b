/* A case file, checked and bound to its mesh: all that the scheme needs to know. */
#pragma once

#include "fem/quadrature.h"
#include "formula/field.h"
#include "linalg/linear_solver.h"
#include "mesh/mesh.h"

#include <stdint.h>
#include <stdio.h>

enum { MAX_ORDER = 4, MAX_STEPS = 100000000, MAX_REFINEMENTS = 8, MAX_OUTPUT_DEGREE = 12 };
enum { MAX_MODELS = 16 };

typedef enum { FLOW_NO_SLIP, FLOW_VELOCITY, FLOW_SLIP, FLOW_OPEN, FLOW_TRACTION } flow_kind;
typedef enum {
    ELECTRIC_POTENTIAL,
    ELECTRIC_INSULATING,
    ELECTRIC_THIN_WALL,
    ELECTRIC_ELECTRODE,
    ELECTRIC_CURRENT_DENSITY
} electric_kind;
/* What holds on an edge that a `velocity` wall shares. The first is the paper's rule. */
typedef enum { CORNERS_MOVE, CORNERS_REST, CORNERS_NORMAL } corner_rule;
typedef enum { ENGINE_AUTO, ENGINE_PLAIN, ENGINE_FAST } engine_kind;

/* A word of `motion`. A mesh that moves follows the fluid unless there is convection too: then it
 * has a velocity of its own. */
typedef struct {
    const char *name;
    int number; /* in a case's hash */
    bool moves_mesh, convects;
    const char *cause_of_folds; /* the likeliest but for a long step, and its cure */
} motion_kind;

extern const char *const CORNER_NAMES[CORNERS_NORMAL + 1];
extern const char *const FLOW_NAMES[FLOW_TRACTION + 1];
extern const char *const ELECTRIC_NAMES[ELECTRIC_CURRENT_DENSITY + 1];

/* Where each part starts among the components of a field. A matrix is stored by rows, and
 * (∇u)ᵢⱼ = ∂uᵢ/∂xⱼ. */
enum { DENSITY, CONDUCTIVITY, VISCOSITY, PROPERTY_COUNT };
enum { SOURCE_FIELD = 0, SOURCE_FORCE = 3, SOURCE_OHM = 6, SOURCE_COUNT = 9 };
enum { EXACT_U = 0, EXACT_GRAD_U = 3, EXACT_P = 12, EXACT_J = 13, EXACT_PHI = 16, EXACT_COUNT };
enum { CIRCUIT_PHI = 0, CIRCUIT_GRAD_PHI = 1, CIRCUIT_J = 4, CIRCUIT_COUNT = 7 };

extern const char *const PROPERTY_NAMES[PROPERTY_COUNT];

/* What holds in a set of cells. */
typedef struct {
    const field *property[PROPERTY_COUNT]; /* ρ₀, σ₀, ν₀, one component each */
    const field *sources; /* B; f per unit mass; g in σ⁻¹J + ∇φ − u×B = g, zero without [exact] */
    const field *stress;  /* the exact −pI + 2νD(u)/Re; null without [exact] */
    const field *checked; /* what shows whether [exact] is a solution; null without */
    bool solid;           /* u = 0, and there is no pressure */
} material;

/* What holds on a set of boundary faces, with every default filled in. */
typedef struct {
    const char *name; /* the wall or walls, for messages */
    flow_kind flow;
    const field *velocity; /* for FLOW_VELOCITY */
    corner_rule corners;   /* likewise */
    const field *pressure; /* for FLOW_OPEN and FLOW_TRACTION without [exact] */
    bool bears_head;       /* an outlet without a `pressure`, which has the fluid's own head */
    electric_kind electric;
    const field *potential;       /* for ELECTRIC_POTENTIAL */
    const field *conductance;     /* for ELECTRIC_THIN_WALL */
    const field *current_density; /* J·n for ELECTRIC_CURRENT_DENSITY; null for that of [exact] */
    int electrode, outlet;        /* which one these faces are part of, or -1 */
    double tension;               /* for FLOW_TRACTION */
    int face;                     /* one of its faces, of the fluid if it has any */
    int solid_faces; /* so many belong to solids, and are at rest whatever `flow` says */
} wall_condition;

/* An electrode, with its one unknown potential, or an outlet, with its one unknown pressure. */
typedef struct {
    const char *name;           /* its walls, for messages */
    const char *origin;         /* "case.ini:12: current" */
    const wall_condition *wall; /* one of its walls */
    const void *owner;          /* the entry whose walls it joins */
    const field *outflow; /* the current or flow rate, a formula of t; null for that of [exact] */
} terminal;

typedef struct {
    const char *name;
    const char *origin; /* "case.ini:12: at" */
    vec3 at;
} named_point;

typedef struct {
    pool memory;
    const char *path;
    uint64_t hash;        /* of all that decides the results: not of layout, [solver] or [output] */
    uint64_t course_hash; /* the same without `end`: a run can be resumed to another end */
    /* Of the numbers that the mesh is made from: the last bits of its nodes vary with the compiler.
     */
    uint64_t mesh_hash;
    double memory_limit; /* if the caller sets it, a mesh that is far too large is not even built */
    /* The caller sets it for a run whose checkpoint has format 1 or 2. That run keeps the defaults
     * and the unknowns that it began with, and nothing in its case is refused that was not then. */
    bool is_of_format_2;
    bool without_counts; /* the caller sets it to read the `cells` of a box without a warp as `auto`
                          */
    bool without_layers; /* the caller sets it to stop `cells = auto` at the formulas' planes */
    mesh grid;           /* at t = 0: refined, of degree k+1, and warped */
    box_planes planes;   /* of a box, before `refine` and `warp` */

    int order; /* k */
    double dt;
    int step_count;
    double grad_div; /* β */
    int quadrature_degree;
    bool steady; /* then step_count is 1 and dt is 0 */
    const motion_kind *motion;
    double reynolds, stuart;
    bool force_varies_in_time;
    /* The sum of the uniform forces per unit mass that models apply in their own way, and its name.
     * It is no part of a material's `sources`, with [exact] or without. See add_model_force. */
    vec3 model_force;
    const char *model_force_name;
    void *model_data[MAX_MODELS]; /* see model.h */

    int material_count;
    material *materials;
    int *cell_material; /* for each cell, an index into materials */
    int condition_count;
    wall_condition *conditions; /* faces in the same set of walls share one, and no others do */
    int *face_condition;        /* for each face of the mesh; -1 inside */
    wall_condition
        wall_defaults; /* the velocity, pressure and potential of a wall that gives none */
    int electrode_count, outlet_count;
    terminal *electrodes, *outlets;
    double *face_tension; /* for each face, inside or on a wall; null if no face has any */

    /* Solids can split the fluid into parts, and regions split these into zones, whose cells lie in
     * just the same regions. Both numbers are -1 in a solid. */
    int part_count, zone_count;
    int *cell_part, *cell_zone;
    bool *part_is_closed; /* no open or traction wall fixes its pressure */
    bool pressure_by_region;

    const struct datum_set *datums; /* of p and φ; null if `is_of_format_2` */

    int probe_count;
    named_point *probes; /* not known to lie in the mesh */

    const field *initial_velocity;
    bool project_start;
    const field *exact; /* EXACT_COUNT components; null without [exact] */
    /* CIRCUIT_COUNT components; null without [exact], or if all walls are potential or insulating.
     */
    const field *exact_circuit;

    method_kind method;
    engine_kind engine;
    bool reuse;
    int output_every;  /* -1: the first and last step */
    int output_degree; /* of the cells in field files */

    const char *mesh_path;      /* null for a box */
    struct case_source *source; /* the text and formulas behind all this, for export */
} mhd_problem;

static inline bool problem_mesh_moves(const mhd_problem *problem)
{
    return problem->motion->moves_mesh;
}

/* Whether the momentum equation has a term for u·∇u. */
static inline bool problem_has_convection(const mhd_problem *problem)
{
    return problem->motion->convects;
}

/* Whether each point of the mesh stays with its particle of the fluid. */
static inline bool problem_is_lagrangian(const mhd_problem *problem)
{
    return problem_mesh_moves(problem) && !problem_has_convection(problem);
}

static inline bool problem_is_frozen(const mhd_problem *problem)
{
    return !problem_mesh_moves(problem) && !problem_has_convection(problem);
}

static inline bool problem_has_mesh_velocity(const mhd_problem *problem)
{
    return problem_mesh_moves(problem) && problem_has_convection(problem);
}

static inline int problem_default_quadrature(const mhd_problem *problem)
{
    int k = problem->order;
    return problem_has_convection(problem) ? 3 * k + 2 : (int)fmax(2 * k + 3, 3 * k + 1);
}

/* Convection's term on a face has one more factor of degree k+1, and one derivative less. */
static inline int problem_face_degree(const mhd_problem *problem)
{
    return problem->quadrature_degree +
           (problem_has_convection(problem) && problem->quadrature_degree < MAX_QUADRATURE_DEGREE);
}

/* 1/dt, or 0 for a steady state. */
static inline double problem_rate(const mhd_problem *problem)
{
    return problem->steady ? 0 : 1 / problem->dt;
}

static inline const material *material_of(const mhd_problem *problem, int cell)
{
    return &problem->materials[problem->cell_material[cell]];
}

static inline bool problem_is_solid(const mhd_problem *problem, int cell)
{
    return material_of(problem, cell)->solid;
}

/* A cell, or one side of it. */
typedef struct {
    int cell, side; /* WHOLE_CELL, or 0 to 3 */
    int face;       /* -1 for the whole cell */
} site;

/* A face as its first cell sees it. */
static inline site site_of_face(const mesh *grid, int face)
{
    return (site){grid->face[face].cell[0], grid->face[face].side[0], face};
}

/* The condition on a site that is a wall, or null. */
static inline const wall_condition *wall_at(const mhd_problem *problem, site where)
{
    int index = where.face < 0 ? -1 : problem->face_condition[where.face];
    return index < 0 ? NULL : &problem->conditions[index];
}

/* The first face of a wall from this one on. Its `face` is -1 if there is none. */
static inline site next_wall_face(const mhd_problem *problem, int face)
{
    while (face < problem->grid.face_count && problem->face_condition[face] < 0)
        face++;
    return face < problem->grid.face_count ? site_of_face(&problem->grid, face)
                                           : (site){.face = -1};
}

/* Goes through the faces of the boundary, with their conditions. It takes no `break`. */
#define FOR_WALL_FACES(where, wall, problem)                                                       \
    for (site(where) = next_wall_face(problem, 0); (where).face >= 0;                              \
         (where) = next_wall_face(problem, (where).face + 1))                                      \
        for (const wall_condition *(wall) = wall_at(problem, where); (wall); (wall) = NULL)

/* What holds on a boundary face: its wall's condition, unless the face is a solid's. */
static inline flow_kind problem_face_flow(const mhd_problem *problem, int face)
{
    return problem_is_solid(problem, problem->grid.face[face].cell[0])
               ? FLOW_NO_SLIP
               : problem->conditions[problem->face_condition[face]].flow;
}

/* Whether all of u is given on a face: by its wall, or by a solid on either side. */
static inline bool problem_face_is_fixed(const mhd_problem *problem, int face)
{
    const int *cell = problem->grid.face[face].cell;
    if (cell[1] >= 0)
        return problem_is_solid(problem, cell[0]) || problem_is_solid(problem, cell[1]);
    flow_kind flow = problem_face_flow(problem, face);
    return flow == FLOW_NO_SLIP || flow == FLOW_VELOCITY;
}

/* Whether a face lies between two cells of the fluid. */
static inline bool problem_face_is_in_fluid(const mhd_problem *problem, int face)
{
    return problem->grid.face[face].cell[1] >= 0 && !problem_face_is_fixed(problem, face);
}

/* Whether a face is free, or lies between two zones of the fluid: a moving mesh follows those. */
static inline bool problem_face_is_surface(const mhd_problem *problem, int face)
{
    const int *cell = problem->grid.face[face].cell;
    return cell[1] < 0 ? problem_face_flow(problem, face) == FLOW_TRACTION
                       : problem->cell_zone[cell[0]] != problem->cell_zone[cell[1]];
}

bool problem_has_solids(const mhd_problem *problem);
bool problem_has_electric(const mhd_problem *problem, electric_kind kind);

/* At t = 0, values[property · count + i] is that property of a cell's material at place[i]. One
 * that is not positive is bad input. */
status materials_at(const mhd_problem *problem, int cell, int count, const vec3 *place,
                    double *values, failure *why);

/* A field of [exact] at a point of a cell's face, from that cell's side of any jump there. The
 * point started at `start`. */
status problem_exact_beside(const mhd_problem *problem, const field *formulas, int cell,
                            vec3 position, vec3 start, double time, double *values, failure *why);

/* Reads a case, and applies settings such as "mesh.cells=8 8 8" in their order. The caller passes
 * a zeroed problem, and releases it whether or not this succeeds. */
status problem_read(mhd_problem *problem, const char *path, const char *const *settings,
                    int setting_count, failure *why);

/* The same from text in memory. `path` names it in messages and locates its mesh file. */
status problem_parse(mhd_problem *problem, const char *path, const char *text,
                     const char *const *settings, int setting_count, failure *why);

/* The case of `given` again, with more settings. A null one is taken for a lack of memory. It keeps
 * the planes that `cells = auto` has laid, unless `without_layers` is set. */
status problem_vary(mhd_problem *problem, const mhd_problem *given, const char *const *more,
                    int more_count, failure *why);

/* Bad input if the edge of a region or a patch passes through cells, so that its shape depends on
 * the mesh. */
status refuse_cut_places(const mhd_problem *problem, failure *why);

/* A `file_content` of a problem: its case with all defaults, for the mesh in EXPORT_MESH_NAME. */
#define EXPORT_MESH_NAME "mesh.msh"
status problem_write_case(FILE *stream, const void *problem, failure *why);

/* Likewise, but it has the problem's hash. A copy of its mesh file must be in EXPORT_MESH_NAME. */
status problem_write_own_case(FILE *stream, const void *problem, failure *why);

void problem_release(mhd_problem *problem);
