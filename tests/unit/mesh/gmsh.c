/* Meshes that Gmsh itself wrote, and files that are damaged or hold something else. */
#include "mesh/gmsh/gmsh.h"
#include "fem/mesh_quality.h"
#include "support/command.h"
#include "support/reading.h"
#include "support/walls.h"

static const char *mesh_path(const char *name)
{
    return project_path(text_of("tests/data/meshes/%s.msh", name));
}

static void release(void *grid)
{
    mesh_release(grid);
}

static mesh *empty_mesh(void)
{
    mesh *grid = test_allocate(1, sizeof *grid);
    at_test_end(release, grid);
    return grid;
}

static double volume_of(const mesh *grid)
{
    failure why;
    mesh_quality quality;
    assert_ok(mesh_measure(grid, &quality, &why));
    return quality.volume;
}

/* In a straight cell each node has one right place, so any two that are swapped show. */
TEST_EACH(gmsh_node_order_is_read_right, 1, 5)
{
    failure why;
    mesh *grid = empty_mesh();
    assert_ok(mesh_read_gmsh(grid, mesh_path(text_of("corner-%d", _i)), &why));
    ck_assert(grid->cell_count == 1 && grid->degree == _i);
    vec3 corner[4];
    for (int v = 0; v < 4; v++)
        corner[v] = lagrange_interpolate(_i, grid->node, lattice_point(1, v), NULL);
    for (int i = 0; i < lattice_size(_i); i++)
        assert_close(vec3_norm(vec3_sub(grid->node[i], lagrange_interpolate(
                                                           1, corner, lattice_point(_i, i), NULL))),
                     0, 1e-9);
    assert_close(volume_of(grid), (2 * 3 - 0.1 * 0.3) / 6, 1e-9);
}

static trial *run_on(const char *path, bool unshuffled)
{
    return trial_finish(
        TRIAL(BLOB, .unshuffled = unshuffled,
              .settings =
                  SET(text_of("mesh.file=%s", path), "mesh.warp=", "material lower part.density=3",
                      "material 2.conductivity=0.2", "boundary ends.electric=insulating",
                      "boundary FLOOR.flow=slip", "boundary unnamed.potential=x")));
}

TEST(one_mesh_in_every_format_gives_one_answer)
{
    static const char *const FORMATS[] = {
        "41-binary", "22", "22-binary", "41-parametric", "22-parametric", "41-partitioned"};
    trial *first = run_on(mesh_path("sector-41"), true);
    assert_close(first->run.ledger.volume, M_PI / 4, 0.01);
    assert_close(trial_at(first, (vec3){{0.2, 0.2, 0.2}}).density, 3, 0.05);
    assert_close(trial_at(first, (vec3){{0.2, 0.2, 0.7}}).conductivity, 0.2, 0);
    for (int f = 0; f < LENGTH(FORMATS); f++)
        claim("change between Gmsh's formats, shuffled",
              trial_difference(first, run_on(mesh_path(text_of("sector-%s", FORMATS[f])), false)),
              1e-10);
}

TEST(splitting_a_material_into_regions_changes_nothing)
{
    const char *const *common =
        SET(text_of("mesh.file=%s", mesh_path("sector-41")), "mesh.warp=", "material.density=2 + x",
            "physics.body_force=y0, z0*x, x0");
    trial *whole = trial_finish(TRIAL(BLOB, .settings = common));
    trial *split =
        trial_finish(TRIAL(BLOB, .settings = common, .more = SET("material Upper.density=2 + x")));
    ck_assert_int_eq(split->problem.material_count, 2);
    assert_close(trial_difference(whole, split), 0, 1e-10);
}

TEST_EACH(written_mesh_reads_back_the_same, 1, 5)
{
    failure why;
    mesh *grid = empty_mesh(), *again = empty_mesh();
    assert_ok(mesh_read_gmsh(grid, mesh_path("sector-22"), &why));
    assert_ok(mesh_set_degree(grid, _i, &why));
    FILE *stream = fopen(scratch_path("a.msh"), "w");
    assert_ok(mesh_write_gmsh(stream, grid, &why));
    fclose(stream);
    assert_ok(mesh_read_gmsh(again, scratch_path("a.msh"), &why));
    ck_assert(again->region_count == 3 && again->wall_count == 4 && again->inner_count == 1 &&
              again->cell_count == 19);
    ck_assert(relative_distance(again->node->at, grid->node->at, 3 * 19 * lattice_size(_i)) == 0);
}

TEST(refinement_keeps_the_geometry_and_the_groups)
{
    failure why;
    mesh *coarse = empty_mesh(), *fine = empty_mesh();
    assert_ok(mesh_read_gmsh(coarse, mesh_path("sector-41"), &why));
    assert_ok(mesh_refine(fine, coarse, &why));
    claim("change of a curved mesh's volume under refinement",
          volume_of(fine) / volume_of(coarse) - 1, ROUND_OFF);
    ck_assert_int_eq(fine->cell_count, 8 * coarse->cell_count);
    for (int r = 0; r < coarse->region_count; r++)
        ck_assert_int_eq(fine->region[r].count, 8 * coarse->region[r].count);
    for (int w = 0; w < coarse->wall_count; w++)
        ck_assert_int_eq(fine->wall[w].count, 4 * coarse->wall[w].count);
    assert_refused(
        SMALL_CASE,
        SET(text_of("mesh.file=%s", mesh_path("sector-41")), "boundary middle.flow=slip"),
        "lies inside the mesh");
}

#define HEAD "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n"
#define NODES                                                                                      \
    "$Nodes\n9\n1 0 0 0\n2 1 0 0\n3 0 1 0\n4 0 0 1\n5 0 0 -1\n6 5 0 0\n7 6 0 0\n8 5 1 0\n90 5 0 "  \
    "1\n$EndNodes\n"
#define ELEMENTS(count, lines) HEAD NODES "$Elements\n" #count "\n" lines "$EndElements\n"

static const char *const ODD_FILES[] = {
    ELEMENTS(2, "7 4 0 1 2 3 4\n3 4 4 0 0 1 1 1 2 3 5\n"),
    "$Comments\nhi $Nodes\n$EndComments\n\n$MeshFormat\r\n2 0 8\r\n$EndMeshFormat\r\n" NODES
    "$Elements\n4\n1 15 2 0 1 1\n2 4 2 1 1 1 2 3 4\n2 4 2 5 1 1 2 3 4\n3 4 2 1 1 2 1 3 "
    "5\n$EndElements\n$NodeData\n1\n$EndNodeData",
    "\xEF\xBB\xBF" ELEMENTS(2, "1 4 0 1 2 3 4\n2 4 0 1 3 2 5\n")};

TEST_EACH(odd_but_sound_file_is_read, 0, LENGTH(ODD_FILES) - 1)
{
    failure why;
    mesh *grid = empty_mesh();
    assert_ok(mesh_read_gmsh(grid, write_text("a.msh", ODD_FILES[_i]), &why));
    ck_assert_int_eq(grid->cell_count, 2);
    assert_close(volume_of(grid), 1 / 3., ROUND_OFF);
}

/* In both byte orders, with the mark and without. */
TEST_EACH(file_in_utf16_is_read, 0, 3)
{
    unsigned char wide[1024] = {_i % 2 ? 0xfe : 0xff, _i % 2 ? 0xff : 0xfe};
    size_t size = 2, skipped = _i / 2 * 2;
    for (const char *at = ODD_FILES[0]; *at; at++, size += 2)
        wide[size + _i % 2] = (unsigned char)*at;
    failure why;
    mesh *grid = empty_mesh();
    assert_ok(mesh_read_gmsh(grid, write_bytes("a.msh", wide + skipped, size - skipped), &why));
    assert_close(volume_of(grid), 1 / 3., ROUND_OFF);
}

static const char *const BAD_FILES[][2] = {
    {"", "is empty"},
    {"Point(1) = {0, 0, 0};", "no Gmsh mesh"},
    {"$NOD\n", "format 1"},
    {"$MeshFormat\n4 0 8\n", "only 2.2 and 4.1"},
    {"$MeshFormat\n2.2 x 8\n", "0 for ASCII"},
    {"$MeshFormat\n4.1 1 3\n", "of size 3"},
    {"$MeshFormat\n4.1 1 8\nabcd", "the number 1"},
    {NODES, "$MeshFormat must stand before"},
    {HEAD NODES, "no elements"},
    {HEAD "$Data\n", "closes this section"},
    {HEAD "$Nodes\n1000000000000000000\n", "the limit is"},
    {HEAD "$Nodes\n99999999999999999999999\n", "too large"},
    {HEAD "$Nodes\n-1\n", "is negative"},
    {HEAD "$Nodes\n100000000\n1 0 0 0\n", "cut short"},
    {HEAD "$Nodes\n1\n1 0,5 0 0\n", "has a comma"},
    {HEAD "$Nodes\n1\n1 nan 0 0\n", "not a finite number"},
    {HEAD "$Nodes\n1\n1 0 0 0\n2 0 0 1\n$EndNodes", "count too low"},
    {HEAD "$Nodes\n2\n1 0 0 0\n1 0 0 1\n$EndNodes", "have the tag 1"},
    {HEAD "$PhysicalNames\n1\n3 1 \"oil\n", "no closing quote"},
    {ELEMENTS(1, "1 4 0 1 2 3 77\n"), "the node 77"},
    {ELEMENTS(1, "1 4 0 1 2 3 4 5\n"), "does not have the 4 nodes"},
    {ELEMENTS(1, "1 5 0 1 2 3 4 5 6 7 8\n"), "hexahedra"},
    {ELEMENTS(1, "1 6 0 1 2 3 4 5 6\n"), "prisms"},
    {ELEMENTS(1, "1 2 0 1 2 3\n"), "no tetrahedra, only triangles"},
    {ELEMENTS(1, "1 71 0 1\n"), "the limit is 5"},
    {ELEMENTS(1, "1 32 0 1\n"), "incomplete"},
    {ELEMENTS(2, "1 4 0 1 2 3 4\n2 11 0 1 2 3 4 5 6 7 8 90 1\n"), "has order 2"},
    {ELEMENTS(1, "1 4 0 1 2 3 3\n"), "one vertex twice"},
    {ELEMENTS(1, "1 4 0 1 2 3 6\n"), "degenerate"},
    {ELEMENTS(2, "1 4 0 1 2 3 4\n2 4 0 6 7 8 90\n"), "in 2 pieces"},
    {ELEMENTS(2, "1 4 0 1 2 3 4\n2 4 0 1 2 3 90\n"), "same side"},
    {ELEMENTS(3, "1 4 0 1 2 3 4\n2 4 0 1 2 3 5\n3 4 0 1 2 3 90\n"), "three cells share a face"},
    {ELEMENTS(2, "1 4 0 1 2 3 4\n2 2 2 3 1 6 7 8\n"), "no face of a tetrahedron"}};

TEST_EACH(bad_file_is_refused_with_its_cause, 0, LENGTH(BAD_FILES) - 1)
{
    failure why;
    assert_fails(mesh_read_gmsh(empty_mesh(), write_text("a.msh", BAD_FILES[_i][0]), &why),
                 MHDREF_BAD_INPUT, BAD_FILES[_i][1]);
    assert_contains(why.message, "a.msh");
}

TEST_EACH(file_that_is_cut_short_anywhere_is_refused, 0, 3)
{
    static const char *const NAMES[] = {"sector-41", "sector-41-binary", "sector-22",
                                        "sector-22-binary"};
    size_t size;
    const char *bytes = read_bytes(mesh_path(NAMES[_i]), &size);
    for (size_t cut = 0; cut < size - 2; cut += 7) {
        failure why;
        mesh grid = {0};
        ck_assert_int_eq(mesh_read_gmsh(&grid, write_bytes("a.msh", bytes, cut), &why),
                         MHDREF_BAD_INPUT);
        mesh_release(&grid);
    }
}
