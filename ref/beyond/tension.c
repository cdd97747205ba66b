/* Surface tension: the load −γ∮∇ₛ·v, which is minus the derivative of the energy γ·area, and needs
 * no curvature. With P = I − n⊗n, ∇ₛ·v = P : ∇v. Where a surface ends on a slip wall, the natural
 * condition is a right angle. */
#include "base/text.h"
#include "beyond/common/common.h"
#include "fem/flat_walls.h"

extern const model TENSION;

static bool is_tense(const mhd_problem *problem, int face)
{
    return face >= 0 && problem->face_tension && problem->face_tension[face] > 0;
}

/* An interface is seen from two cells, and counts once. */
static bool bears_tension(const mhd_problem *problem, site where)
{
    return is_tense(problem, where.face) && problem->grid.face[where.face].cell[0] == where.cell;
}

static status read_tension(const mesh_element *on, quadrature_point *points, failure *why)
{
    (void)why;
    for (int q = 0; q < on->point_count; q++)
        points[q].data[0] = points->problem->face_tension[on->where.face];
    return MHDREF_OK;
}

static mat3 surface_stress(double tension, vec3 normal)
{
    mat3 stress = mat3_diagonal(tension);
    for (int i = 0; i < 3; i++)
        stress.row[i] = vec3_tangential(stress.row[i], normal);
    return stress;
}

static fields tension(const quadrature_point *at)
{
    return (fields){.grad_u = surface_stress(-at->data[0], at->normal)};
}

/* A surface goes on beyond an open wall, at a right angle to it, and pulls with γ∫v·n along that
 * edge. In the reference triangle, with ξ counted from the opposite vertex, the divergence theorem
 * makes ∫f dt over an edge ∫(2f + ξ·∇f) dξ. */

enum { PULL = 0, PULL_ON_GRADIENT = 3 }; /* in a point's data */

/* Keeps the normal of an open wall at each of its nodes, and zero at the others. */
static status find_open_nodes(discretisation *discrete, failure *why)
{
    vec3 **normal = model_state(discrete, &TENSION);
    ALLOCATE(&discrete->memory, *normal, discrete->space.node_count, why);
    FOR_WALL_FACES (where, wall, discrete->problem) {
        if (problem_face_flow(discrete->problem, where.face) != FLOW_OPEN)
            continue;
        face_plane plane =
            face_plane_of(&discrete->space, discrete->start, 0, where.cell, where.side);
        for (int i = 0; i < discrete->space.side_size; i++)
            (*normal)[side_node(&discrete->space, where, i)] = plane.normal;
    }
    return MHDREF_OK;
}

static bool may_be_pulled(const mhd_problem *problem, site where)
{
    bool open = false;
    for (int c = 0; c < problem->condition_count; c++)
        open |= problem->conditions[c].flow == FLOW_OPEN;
    return open && !problem->exact && bears_tension(problem, where);
}

static status read_pull(const mesh_element *on, quadrature_point *points, failure *why)
{
    (void)why;
    const spaces *space = &on->discrete->space;
    const vec3 *normal = *(vec3 **)model_state(on->discrete, &TENSION);
    for (int q = 0; q < on->point_count; q++)
        memset(points[q].data, 0, sizeof points[q].data);
    for (int edge = 0; edge < 3; edge++) {
        int vertex[3], node[MAX_LATTICE_DEGREE + 1];
        for (int i = 0; i < 3; i++)
            vertex[i] = (on->where.side + 1 + (edge + i) % 3) % 4;
        int count = spaces_edge_nodes(space, on->where.cell, vertex[0], vertex[1], node);
        double length =
            vec3_norm(vec3_sub(on->now->position[node[count - 1]], on->now->position[node[0]]));
        for (int q = 0; q < on->point_count; q++) {
            quadrature_point *at = &points[q];
            vec3 arm = mat3_apply(at->map,
                                  vec3_sub(on->basis->rule.point[q], lattice_point(1, vertex[2])));
            vec3 pull =
                vec3_scale(normal[node[1]], at->problem->face_tension[on->where.face] * length *
                                                on->basis->rule.weight[q] / at->measure);
            for (int i = 0; i < 3; i++) {
                at->data[PULL + i] += 2 * pull.at[i];
                for (int j = 0; j < 3; j++)
                    at->data[PULL_ON_GRADIENT + 3 * i + j] += pull.at[i] * arm.at[j];
            }
        }
    }
    return MHDREF_OK;
}

static fields outer_pull(const quadrature_point *at)
{
    return (fields){.u = vec3_at(at->data + PULL), .grad_u = mat3_at(at->data + PULL_ON_GRADIENT)};
}

/* With [exact], a load makes up the difference between the jump of the exact traction and the
 * tension. The formulas do not give the surface's shape, so the tension is the mesh's own. */

static bool bears_exact_tension(const mhd_problem *problem, site where)
{
    return problem->exact && bears_tension(problem, where);
}

static fields counter_tension(const quadrature_point *at)
{
    return (fields){.grad_u = surface_stress(at->data[0], at->normal)};
}

/* A wall has the paper's term for its exact traction. */
static bool bears_exact_jump(const mhd_problem *problem, site where)
{
    return problem->exact && is_tense(problem, where.face) && !wall_at(problem, where);
}

static status read_exact_stress(const mesh_element *on, quadrature_point *points, failure *why)
{
    const mhd_problem *problem = points->problem;
    const field *stress =
        stress_above_datum(problem, on->discrete->datums, on->where.cell, on->where.face);
    for (quadrature_point *at = points; at < points + on->point_count; at++)
        TRY(problem_exact_beside(problem, stress, at->cell, at->position, at->start, at->time,
                                 at->data, why));
    return MHDREF_OK;
}

static fields exact_traction(const quadrature_point *at)
{
    return (fields){.u = mat3_apply(mat3_at(at->data), at->normal)};
}

static const form_term TERMS[] = {
    {"tension", .right = tension, .stands_on = bears_tension, .read = read_tension,
     .counts_as = AS_POWER},
    {"outer-tension", .right = outer_pull, .stands_on = may_be_pulled, .read = read_pull,
     .counts_as = AS_SUPPLIED},
    {"counter-tension", .right = counter_tension, .stands_on = bears_exact_tension,
     .read = read_tension, .counts_as = AS_SUPPLIED},
    {"traction-jump", .right = exact_traction, .stands_on = bears_exact_jump,
     .read = read_exact_stress, .counts_as = AS_SUPPLIED},
    {0}};

/* With η = u·n and ζ = v·n, a surface is pushed back by γ ∇ₛη·∇ₛζ. */
static fields bending(const quadrature_point *at, const fields *trial)
{
    vec3 n = at->normal, slope = vec3_tangential(mat3_apply_transposed(trial->grad_u, n), n);
    fields flux = {0};
    for (int i = 0; i < 3; i++)
        flux.grad_u.row[i] = vec3_scale(slope, at->data[0] * n.at[i]);
    return flux;
}

static const form_term *stiffness(const discretisation *discrete)
{
    static const form_term BENDING[] = {
        {"bending", IN_U, bending, .stands_on = bears_tension, .read = read_tension}, {0}};
    return discrete->problem->exact ? NULL : BENDING;
}

static status add_surface_energy(const discretisation *discrete, const time_level *now,
                                 const ledger *before, ledger *row, failure *why)
{
    (void)before;
    const mhd_problem *problem = discrete->problem;
    SCRATCH pool memory = {0};
    mesh_element on;
    TRY(element_create(&on, &memory, discrete, 1, problem_face_degree(problem), why));
    row->surface = 0;
    for (int face = 0; face < problem->grid.face_count; face++)
        if (problem->face_tension[face] > 0) {
            element_place(&on, site_of_face(&problem->grid, face), now);
            row->surface += problem->face_tension[face] * element_measure(&on);
        }
    return MHDREF_OK;
}

/* The case: [interface], and the tension of walls. */

/* A cell's place: in neither region, in one, or in both. */
enum { IN_FIRST = 1, IN_SECOND = 2, IN_BOTH = 3 };

static status mark_sides(mhd_problem *problem, const case_section *section, int *side, failure *why)
{
    const mesh *grid = &problem->grid;
    for (int n = 0; n < 2; n++) {
        SCRATCH pool memory = {0};
        bool *named;
        ALLOCATE(&memory, named, grid->region_count, why);
        TRY(find_groups(problem, section, n, named, why));
        for (int g = 0; g < grid->region_count; g++)
            for (int m = 0; named[g] && m < grid->region[g].count; m++)
                side[grid->region[g].member[m]] |= n ? IN_SECOND : IN_FIRST;
    }
    return MHDREF_OK;
}

/* One region may lie within the other: then the interface is its surface. A null entry only checks.
 */
static status read_interface(mhd_problem *problem, const case_section *section, case_entry *entry,
                             failure *why)
{
    const mesh *grid = &problem->grid;
    double tension = 0;
    TRY(case_positive(entry && *entry->value ? entry : NULL, true, &tension, why));
    SCRATCH pool memory = {0};
    int *side, faces = 0, beside_overlap = 0;
    ALLOCATE(&memory, side, grid->cell_count, why);
    TRY(mark_sides(problem, section, side, why));
    for (int face = 0; face < grid->face_count; face++) {
        const int *cell = grid->face[face].cell;
        if (!problem_face_is_in_fluid(problem, face))
            continue;
        int a = side[cell[0]], b = side[cell[1]];
        if (!a || !b || a == b)
            continue;
        faces++;
        beside_overlap |= a & b;
        if (entry)
            problem->face_tension[face] = tension;
    }
    if (faces && beside_overlap != IN_BOTH)
        return MHDREF_OK;
    return REFUSE(
        why, "%s: the regions \"%s\" and \"%s\" %s", section->place,
        text_show(section->name[0]).text, text_show(section->name[1]).text,
        faces ? "overlap in part, so no one surface lies between them"
              : "do not touch: no face lies between fluid of the one and fluid of the other");
}

/* Fills the problem's `face_tension`, from [interface] and the walls. */
static status find_tensions(mhd_problem *problem, failure *why)
{
    const case_source *text = problem->source;
    ALLOCATE(&problem->memory, problem->face_tension, problem->grid.face_count, why);
    for (int s = 0, e = 0; s < text->section_count; s++) {
        case_entry *entry = NULL;
        for (; e < text->entry_count && text->entry[e].section == s; e++)
            entry = &text->entry[e];
        if (section_is(&text->section[s], "interface"))
            TRY(read_interface(problem, &text->section[s], entry, why));
    }
    FOR_WALL_FACES (where, wall, problem)
        if (!problem_is_solid(problem, where.cell))
            problem->face_tension[where.face] = wall->tension;
    bool any = false;
    for (int face = 0; face < problem->grid.face_count; face++)
        any |= is_tense(problem, face);
    if (!any) {
        pool_free(&problem->memory, problem->face_tension);
        problem->face_tension = NULL;
        return MHDREF_OK;
    }
    let_pressure_jump(problem);
    return MHDREF_OK;
}

static const case_key KEYS[] = {
    {"interface", .names = 2},
    {"interface", "tension", .neutral = "0"},
    {"boundary", "tension", .neutral = "0", .needs = "flow = traction", .formulas = 1},
    {0}};

static status read_wall(mhd_problem *problem, const entry_set *given, wall_condition *wall,
                        failure *why)
{
    (void)problem;
    if (wall->flow != FLOW_TRACTION)
        return MHDREF_OK;
    return case_positive(use_entry(given, "tension"), true, &wall->tension, why);
}

static bool has_tension(const mhd_problem *problem)
{
    return problem->face_tension != NULL;
}

static uint64_t hash_tension(const mhd_problem *problem, uint64_t hash)
{
    for (int face = 0; has_tension(problem) && face < problem->grid.face_count; face++)
        hash = hash_unless_zero(hash, "tension", face, problem->face_tension[face]);
    return hash;
}

static void describe(const mhd_problem *problem, FILE *stream)
{
    int faces = 0;
    for (int face = 0; face < problem->grid.face_count; face++)
        faces += problem->face_condition[face] < 0 && problem->face_tension[face] > 0;
    if (faces)
        fprintf(stream, "tension   on %d faces between regions\n", faces);
}

const model TENSION = {.keys = KEYS,
                       .read_wall = read_wall,
                       .complete = find_tensions,
                       .loads_face = is_tense,
                       .hash = hash_tension,
                       .is_needed = has_tension,
                       .describe = describe,
                       .terms = TERMS,
                       .state_size = sizeof(vec3 *),
                       .prepare = find_open_nodes,
                       .stiffness = stiffness,
                       .close_ledger = add_surface_energy};
