/* [region], [patch] and [probe] */
#include "base/hash.h"
#include "base/text.h"
#include "formula/tape.h"
#include "problem/case_reader.h"

#include <strings.h>

vec3 cell_point(const mesh *grid, int cell, vec3 reference)
{
    return lagrange_interpolate(grid->degree, mesh_cell_nodes(grid, cell), reference, NULL);
}

vec3 face_point(const mesh *grid, int face, double s, double t)
{
    site where = site_of_face(grid, face);
    return cell_point(grid, where.cell, reference_face_point(where.side, s, t));
}

vec3 cell_centre(const mesh *grid, int cell)
{
    return mesh_position(grid, cell, (lattice_node){{1, 1, 1, 1}});
}

vec3 face_centre(const mesh *grid, int face)
{
    lattice_node centre = {{1, 1, 1, 1}};
    centre.count[grid->face[face].side[0]] = 0;
    return mesh_position(grid, grid->face[face].cell[0], centre);
}

static vec3 area_vector(const mesh *grid, int face)
{
    site where = site_of_face(grid, face);
    vec3 corner[3];
    for (int i = 0; i < 3; i++)
        corner[i] = mesh_corner(grid, where.cell, i + (i >= where.side));
    return vec3_scale(vec3_cross(vec3_sub(corner[1], corner[0]), vec3_sub(corner[2], corner[0])),
                      0.5);
}

double flat_face_area(const mesh *grid, int face)
{
    return vec3_norm(area_vector(grid, face));
}

vec3 face_normal(const mesh *grid, int face)
{
    vec3 area = area_vector(grid, face);
    return vec3_scale(area, 1 / vec3_norm(area));
}

/* The entry that holds for the name of section s, or null. Only the first section of a name gets
 * it, so that a setting changes a place but not its rank. */
static status entry_for_name(const case_source *text, int s, case_entry **entry, failure *why)
{
    const case_section *header = &text->section[s];
    *entry = NULL;
    const char *alike = NULL;
    for (const case_section *earlier = text->section; earlier < header; earlier++) {
        if (earlier->kind != header->kind || strcasecmp(earlier->name[0], header->name[0]) != 0)
            continue;
        if (!strcmp(earlier->name[0], header->name[0]))
            return MHDREF_OK;
        alike = earlier->name[0];
    }
    for (int e = text->entry_count - 1; e >= 0; e--) {
        const case_section *section = &text->section[text->entry[e].section];
        if (section->kind == header->kind && !strcmp(section->name[0], header->name[0])) {
            if (alike && text->entry[e].setting)
                return REFUSE_ENTRY(&text->entry[e], why,
                                    "did you mean \"%s\"? Here letter case tells names apart",
                                    text_show(alike).text);
            *entry = *text->entry[e].value ? &text->entry[e] : NULL;
            return MHDREF_OK;
        }
    }
    return REFUSE(why, "%s: [%s %s] needs the key %s", header->place, header->kind,
                  text_show(header->title).text,
                  section_is(header, "probe") ? "at, as in at = 0, 0, 0.5"
                                              : "where, as in where = z > 0.5");
}

/* The power of ten that makes whole numbers of the coordinates' first 13 digits. Centres are
 * rounded to those, so that `z >= 0.3` takes all of a wall at 0.3, whatever its nodes' last bits.
 */
static double rounding_scale(const mesh *grid)
{
    vec3 low, high;
    mesh_bounds(grid, &low, &high);
    return pow(10, 12 - floor(log10(fmax(vec3_norm(low), vec3_norm(high)))));
}

static vec3 rounded(vec3 x, double scale)
{
    for (int c = 0; c < 3; c++)
        x.at[c] = round(x.at[c] * scale) / scale;
    return x;
}

/* Whether a condition differs from its value at the centre well inside a cell or a face. */
static bool cuts(const mesh *grid, const field *condition, site where, bool at_centre, double scale)
{
    for (int v = 0; v < 4; v++) {
        lattice_node node = {{1, 1, 1, 1}};
        node.count[v] = 7;
        if (where.side != WHOLE_CELL)
            node.count[where.side] = 0;
        vec3 x = rounded(mesh_position(grid, where.cell, node), scale);
        double met;
        field_evaluate_unchecked(condition, 1, &x, &x, 0, &met);
        if ((met != 0) != at_centre)
            return true;
    }
    return false;
}

status refuse_cut_places(const mhd_problem *problem, failure *why)
{
    if (!problem->source->cutting)
        return MHDREF_OK;
    return REFUSE_ENTRY(problem->source->cutting, why,
                        "its edge passes through cells, so its shape would change with the mesh. "
                        "Put it on planes of the grid, or draw it in Gmsh as a group");
}

/* The cells or boundary faces whose centre meets the condition. */
static status select_members(mhd_problem *problem, case_entry *entry, mesh_group *made,
                             failure *why)
{
    mesh *grid = &problem->grid;
    bool of_faces = section_is(&entry->source->section[entry->section], "patch");
    const mesh_group *group = of_faces ? grid->wall : grid->region;
    for (int g = 0; g < (of_faces ? grid->wall_count : grid->region_count); g++)
        if (!strcmp(group[g].name, made->name))
            return REFUSE_ENTRY(entry, why, "the mesh already has a %s \"%s\"; choose another name",
                                of_faces ? "wall" : "region", text_show(made->name).text);
    const field *condition;
    TRY(case_field(entry, 1, &condition, why));
    const formula_node *root = &problem->source->graph.node[condition->root[0]];
    if (root->follows || root->uses & USES_TIME)
        return REFUSE_ENTRY(
            entry, why,
            "it must be a condition on x, y and z, as in abs(y) > 1; for two at once "
            "write (x > 0)*(y > 0)");
    double scale = rounding_scale(grid);
    for (int i = 0; i < (of_faces ? grid->face_count : grid->cell_count); i++) {
        if (of_faces && grid->face[i].cell[1] >= 0)
            continue;
        vec3 x = rounded(of_faces ? face_centre(grid, i) : cell_centre(grid, i), scale);
        double met;
        TRY(field_evaluate(condition, 1, &x, &x, 0, &met, why));
        if (cuts(grid, condition, of_faces ? site_of_face(grid, i) : (site){i, WHOLE_CELL, -1},
                 met != 0, scale)) {
            problem->source->cutting = entry;
            if (!of_faces)
                problem->source->cut_by[i] = entry;
        }
        if (met == 0)
            continue;
        GROW(&grid->memory, made->member, made->count + 1, why);
        made->member[made->count++] = i;
        problem->mesh_hash = hash_word(problem->mesh_hash, (uint64_t)i);
    }
    problem->mesh_hash = hash_name(problem->mesh_hash, made->name);
    if (!made->count)
        return REFUSE_ENTRY(entry, why, "the %s \"%s\" is empty: no %s has its centre there",
                            of_faces ? "patch" : "region", text_show(made->name).text,
                            of_faces ? "boundary face" : "cell");
    return MHDREF_OK;
}

/* A region needs a number to be written to a Gmsh file. */
static status add_region(mesh *grid, mesh_group made, failure *why)
{
    made.number = grid->region_count + 1;
    for (int g = 0; g < grid->region_count; g++)
        if (grid->region[g].number == made.number) {
            made.number++;
            g = -1;
        }
    GROW(&grid->memory, grid->region, grid->region_count + 1, why);
    grid->region[grid->region_count++] = made;
    return MHDREF_OK;
}

static void remove_members(mesh_group *group, const mesh_group *gone)
{
    int kept = 0;
    for (int m = 0, at = 0; m < group->count; m++) {
        while (at < gone->count && gone->member[at] < group->member[m])
            at++;
        if (at == gone->count || gone->member[at] != group->member[m])
            group->member[kept++] = group->member[m];
    }
    group->count = kept;
}

/* The last `patches` walls are the earlier patches. */
static status add_patch(mesh *grid, case_entry *entry, mesh_group made, int patches, failure *why)
{
    int kept = 0;
    for (int w = 0; w < grid->wall_count; w++) {
        remove_members(&grid->wall[w], &made);
        if (grid->wall[w].count)
            grid->wall[kept++] = grid->wall[w];
        else if (w >= grid->wall_count - patches)
            return REFUSE_ENTRY(entry, why,
                                "it takes all faces of the patch \"%s\", which is left empty",
                                text_show(grid->wall[w].name).text);
    }
    GROW(&grid->memory, grid->wall, kept + 1, why);
    grid->wall[kept] = made;
    grid->wall_count = kept + 1;
    return MHDREF_OK;
}

static status add_probe(mhd_problem *problem, case_entry *entry, const char *name, failure *why)
{
    named_point probe = {.name = name, .origin = case_origin(entry)};
    REQUIRE_MEMORY(probe.origin, why);
    TRY(case_numbers(entry, 3, probe.at.at, why));
    GROW(&problem->memory, problem->probes, problem->probe_count + 1, why);
    problem->probes[problem->probe_count++] = probe;
    return MHDREF_OK;
}

status read_places(mhd_problem *problem, failure *why)
{
    const case_source *text = problem->source;
    int given_regions = problem->grid.region_count, patches = 0;
    ALLOCATE(&problem->memory, problem->source->cut_by, problem->grid.cell_count, why);
    for (int s = 0; s < text->section_count; s++) {
        const case_section *section = &text->section[s];
        case_entry *entry = NULL;
        if (section_is(section, "region") || section_is(section, "patch") ||
            section_is(section, "probe"))
            TRY(entry_for_name(text, s, &entry, why));
        if (!entry)
            continue;
        mesh_group made = {.name = section->name[0]};
        if (section_is(section, "probe")) {
            TRY(add_probe(problem, entry, made.name, why));
            continue;
        }
        if (strchr(made.name, '"'))
            return REFUSE_ENTRY(entry, why,
                                "a name with a double quote in it cannot stand in a mesh file");
        TRY(select_members(problem, entry, &made, why));
        TRY(section_is(section, "region") ? add_region(&problem->grid, made, why)
                                          : add_patch(&problem->grid, entry, made, patches++, why));
    }
    mesh_group rest = {0};
    if (problem->grid.region_count > given_regions)
        TRY(mesh_rest(&problem->grid.memory, &problem->grid, 3, &rest, why));
    return rest.count ? add_region(&problem->grid, rest, why) : MHDREF_OK;
}
