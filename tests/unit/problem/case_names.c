/* No name is read as another, and none is dropped in silence. */
#include "support/command.h"
#include "support/reading.h"
#include "support/trial.h"

#define FIXED SMALL_CASE "motion = frozen\n"
#define MESH(name) "mesh.file=tests/data/meshes/" name ".msh"

static int open_faces(const mhd_problem *problem)
{
    int count = 0;
    for (int face = 0; face < problem->grid.face_count; face++)
        count +=
            problem->face_condition[face] >= 0 && problem_face_flow(problem, face) == FLOW_OPEN;
    return count;
}

/* Each of the two groups has 14 faces. */
TEST(name_means_every_group_that_has_it)
{
    ck_assert_int_eq(open_faces(case_of(FIXED, SET(MESH("same-name"), "boundary ends.flow=open"))),
                     28);
    ck_assert_int_eq(open_faces(case_of(FIXED, SET(MESH("same-name"), "boundary ENDS.flow=open"))),
                     28);
    ck_assert_int_eq(open_faces(case_of(FIXED, SET(MESH("same-name"), "boundary 2.flow=open"))),
                     14);
}

TEST(named_faces_inside_the_mesh_are_refused)
{
    assert_refused(FIXED, SET(MESH("inner-faces"), "boundary live.potential=1"),
                   "14 faces of the surface \"live\" lie inside the mesh");
    assert_refused(FIXED "[patch Middle]\nwhere = z > 0.9\n[boundary middle]\n",
                   SET(MESH("sector-41")), "inside the mesh, so it is no wall");
}

TEST(name_goes_before_another_groups_number)
{
    const mhd_problem *problem = case_of(
        FIXED "[patch 1]\nwhere = z > 0.9\n[boundary 1]\nflow = open\n", SET(MESH("sector-41")));
    for (int c = 0; c < problem->condition_count; c++)
        ck_assert((problem->conditions[c].flow == FLOW_OPEN) ==
                  !strcmp(problem->conditions[c].name, "1"));
    ck_assert_int_gt(open_faces(problem), 0);
}

TEST(name_that_is_also_a_list_needs_quotes)
{
    const char *text = FIXED "[patch \"xmin xmax\"]\nwhere = z >= 1\n";
    assert_refused(text, SET("boundary xmin xmax.flow=open"), "both one group's name and a list");
    ck_assert_int_eq(open_faces(case_of(text, SET("boundary \"xmin xmax\".flow=open"))), 2);
    ck_assert_int_eq(open_faces(case_of(text, SET("boundary xmin, xmax.flow=open"))), 4);
}

TEST(letter_case_counts_where_it_tells_places_apart)
{
    const char *text = FIXED "[patch a]\nwhere = z >= 1\n[patch A]\nwhere = (z <= 0) + (x <= 0)\n";
    ck_assert_int_eq(open_faces(case_of(text, SET("boundary a.flow=open"))), 2);
    ck_assert_int_eq(open_faces(case_of(text, SET("boundary A.flow=open"))), 4);
    assert_refused(FIXED "[patch a]\nwhere = z >= 1\n", SET("patch A.where=z <= 0"),
                   "did you mean \"a\"");
}

TEST(lost_groups_get_their_likely_cause)
{
    assert_refused(FIXED "[boundary ground]\n", SET(MESH("save-all")), "SaveAll");
}

TEST(capital_t_is_not_the_time)
{
    const char *text = FIXED "[physics]\nmagnetic_field = 0, 0, T\n";
    assert_refused(text, NULL, "a.ini:9: magnetic_field: T is not defined");
    assert_refused(text_of("%s[define]\nT = 300\n", text), NULL,
                   "\"T\" is used before it is defined");
}
