/* Meshes that pose another problem than they seem to, and files that are not ours to replace. */
#include "mesh/gmsh/gmsh.h"
#include "mesh/mesh.h"
#include "output/vtu.h"
#include "support/command.h"
#include "support/trial.h"

#include <stdlib.h>

static const char *case_on(const char *mesh_name)
{
    return write_text(
        "a.ini",
        text_of("[mesh]\nfile = %s/%s.msh\n[scheme]\nmotion = frozen\ndt = 0.1\nend = 0.1\n",
                project_path("tests/data/meshes"), mesh_name));
}

TEST(files_of_gmsh_say_what_they_lack)
{
    assert_outcome(MHDREF("info", case_on("periodic")), 2, "no periodic walls");
    assert_outcome(MHDREF("info", case_on("save-all")), 0, "unnamed");
    assert_outcome(MHDREF("info", case_on("one-part")), 2, "only partition");
}

TEST(files_of_gmsh_give_the_resolution_of_their_digits)
{
    failure why;
    mesh coarse = {0}, fine = {0}, typed = {0};
    assert_ok(mesh_read_gmsh(&coarse, project_path("tests/data/meshes/six-decimals.msh"), &why));
    assert_ok(mesh_refine(&fine, &coarse, &why));
    ck_assert_double_eq_tol(fine.resolution, 0.5e-6, 1e-20);
    assert_ok(mesh_read_gmsh(
        &typed,
        write_text("a.msh",
                   "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n4\n1 0 0 0\n2 0.5 0 0\n3 0 1.25 "
                   "0\n4 0 0 1\n$EndNodes\n$Elements\n1\n1 4 0 1 2 3 4\n$EndElements\n"),
        &why));
    ck_assert_double_eq(typed.resolution, 0);
    mesh_release(&coarse);
    mesh_release(&fine);
    mesh_release(&typed);
}

static const char BOX[] = "[mesh]\nbox = 0 0 0 1 1 1\ncells = 2 2 2\n[scheme]\nmotion = frozen\ndt "
                          "= 0.1\nend = 0.3\n[output]\nevery = 1\n";

TEST(files_of_the_user_and_of_other_runs_are_kept)
{
    write_text("a.ini", BOX);
    write_text("mine/history.csv", "mine");
    assert_outcome(MHDREF("run", "a.ini", "--out", "mine", "--overwrite"), 2, "is in the way");
    ck_assert_str_eq(read_text("mine/history.csv"), "mine");
    assert_outcome(MHDREF("info", "a.ini", "--json", "mine/history.csv", "--overwrite"), 2,
                   "did not write");
    for (int i = 0; i < 2; i++)
        assert_outcome(MHDREF("info", "a.ini", "--json", "a.json", "--overwrite"), 0, "");
    assert_outcome(MHDREF("run", "a.ini", "--out", "a"), 0, "");
    assert_outcome(MHDREF("run", "a.ini", "--out", "b"), 0, "");
    assert_outcome(MHDREF("plot", "a", "--out", "b", "--overwrite"), 0, "");
    ck_assert(file_exists("b/history.csv") && file_exists("b/fields.pvd"));
    assert_outcome(shell("ln -sf ../mine/history.csv b/energy.csv"), 0, "");
    assert_outcome(MHDREF("plot", "b"), 2, "is in the way");
    ck_assert_str_eq(read_text("mine/history.csv"), "mine");
    assert_contains(read_text("a/fields.pvd"),
                    "fields_000002.vtu\"/>\n<DataSet timestep=\"0.3\" "
                    "file=\"fields_000003.vtu\"/>\n</Collection>\n</VTKFile>\n");
}

TEST(files_that_a_run_reads_are_kept)
{
    write_text("a.ini", BOX);
    write_text("b.ini", "[mesh]\nfile = e/mesh.msh\n[scheme]\ndt = 0.1\nend = 0.1\n");
    assert_outcome(MHDREF("export", "a.ini", "--out", "e"), 0, "");
    assert_outcome(MHDREF("export", "b.ini", "--out", "e", "--overwrite"), 2, "remove the input");
    ck_assert(file_exists("e/mesh.msh"));
}

/* The stand-in renames the terminal in the script, so that the real gnuplot lacks it. */
TEST(files_of_svg_are_drawn_without_cairo)
{
    write_text("a.ini", BOX);
    assert_outcome(MHDREF("run", "a.ini", "--out", "a"), 0, "");
    write_text(
        "bin/gnuplot",
        text_of(
            "#!/bin/sh\nPATH='%s'\nsed s/pdfcairo/absent/ \"$2\" > ../a.gp\nexec gnuplot ../a.gp\n",
            getenv("PATH")));
    assert_outcome(shell("chmod +x bin/gnuplot"), 0, "");
    setenv("PATH", scratch_path("bin"), 1);
    assert_outcome(MHDREF("plot", "a"), 0, "without cairo");
    ck_assert(file_exists("a/energy.svg") && !file_exists("a/energy.pdf"));
}

/* A mark in the list's first line would be lost if a step wrote more than the list's end. */
TEST(files_of_fields_add_one_line_to_their_list)
{
    failure why;
    mhd_problem problem = {0};
    simulation run = {0};
    results_folder folder = {0};
    assert_ok(problem_parse(&problem, "a.ini", BOX, NULL, 0, &why));
    assert_ok(simulation_create(&run, &problem, NULL, &why));
    assert_ok(simulation_start(&run, &why));
    assert_ok(folder_claim(&folder, scratch_path("a"), FOLDER_NEW, NULL, &why));
    assert_ok(vtu_write_step(&folder, &run, &why));
    assert_ok(simulation_step(&run, &why));
    assert_ok(vtu_write_step(&folder, &run, &why));
    write_text("a/fields.pvd", "mark\n</Collection>\n</VTKFile>\n");
    assert_ok(simulation_step(&run, &why));
    assert_ok(vtu_write_step(&folder, &run, &why));
    ck_assert_str_eq(read_text("a/fields.pvd"),
                     "mark\n<DataSet timestep=\"0.2\" "
                     "file=\"fields_000002.vtu\"/>\n</Collection>\n</VTKFile>\n");
    folder_release(&folder);
    simulation_release(&run);
    problem_release(&problem);
}
