/* Samples as other codes write them. */
#include "oracle/samples/samples.h"
#include "support/allocation.h"
#include "support/command.h"

#define BOX                                                                                        \
    "[mesh]\nbox = 0 0 0 1 2 4\ncells = 2 2 2\n[scheme]\nmotion = frozen\ndt = 0.1\nend = 0.3\n"

typedef struct {
    mhd_problem problem;
    sample_set set;
    const char *said;
} reader;

static void hear(void *context, const char *message)
{
    reader *in = context;
    in->said = text_of("%s%s\n", in->said, message);
}

static void release_reader(void *context)
{
    reader *in = context;
    samples_release(&in->set);
    problem_release(&in->problem);
}

static reader *new_reader(void)
{
    failure why;
    reader *in = test_allocate(1, sizeof *in);
    in->said = "";
    at_test_end(release_reader, in);
    assert_ok(problem_parse(&in->problem, "box.ini", BOX, NULL, 0, &why));
    return in;
}

typedef struct {
    const char *name, *text, *pair[7];
} sample_text;

static status read_file(reader *in, const sample_text *file, failure *why)
{
    sample_options options = {
        true, true, {0, (const char **)file->pair}, {.say = hear, .context = in}};
    while (options.columns.count < LENGTH(file->pair) && file->pair[options.columns.count])
        options.columns.count++;
    TRY(samples_read(&in->set, write_text(file->name, file->text), &in->problem, &options, why));
    return samples_sort(&in->set, why);
}

#define TECPLOT                                                                                    \
    "TITLE = \"x, y\"\nVARIABLES = \"X\", \"Y\", \"Z\"\n\"U\"\n\"V\"\n\"W\"\n\"P [Pa]\"\n"
#define AT(t) "  u (m/s) @ t=" t "  v (m/s) @ t=" t "  w (m/s) @ t=" t " p (Pa) @ t=" t

/* In each, the last row is at step 2 and (0.5, 1, 2), with u = (4, 5, 6) and p = 7. */
static const sample_text DIALECTS[] = {
    {"postProcessing/sets/0.2/line_p_U.csv", "x,y,z,p,U_0,U_1,U_2\n0.5,1,2,7,4,5,6\n", {0}},
    {"postProcessing/sets/0.2/mid_line_T_p_p_rgh_U.xy",
     "0.5 \t1 \t2 \t300 \t7 \t8 \t4 \t5 \t6\n",
     {0}},
    {"postProcessing/cut/0.2/a.raw",
     "# U  POINT_DATA 1\n#  x  y  z  U_x  U_y  U_z p\n0.5 1 2 4 5 6 7\n",
     {0}},
    {"a.xy", "1 4 5 6 7\n", {"x=0.5", "y=1", "time=0.2", "ux=2", "uy=3", "uz=4", "p=5"}},
    {"a.csv",
     "\"Time\",\"u:0\",\"u:1\",\"u:2\",\"p\",\"vtkValidPointMask\",\"Points:0\",\"Points:1\","
     "\"Points:2\"\n"
     "0.2,4,5,6,7,1,0.5,1,2\n0.2,nan,nan,nan,nan,0,9,9,9\n",
     {0}},
    {"a.csv", "t,T,x,y,z,u0,u1,u2,pressure\n0.2,300,0.5,1,2,4,5,6,7\n", {0}},
    {"a.csv", "T,x,y,z,u[0],u[1],u[2],p\n0.1,0.5,1,2,0,0,0,0\n0.2,0.5,1,2,4,5,6,7\n", {"time=T"}},
    {"a.csv", "step,x,y,ux,uy,uz,w,p,p_rgh\n2,0.5,1,4,5,6,9,9,7\n", {"p=p_rgh"}},
    {"a.csv", "step,a,y,speed,v,w,p\n2,0.5,1,4,5,6,7\n", {"x=a", "ux=speed", "z=2"}},
    {"a.txt",
     "cellnumber, x-coordinate, y-coordinate, z-coordinate, x-velocity, y-velocity, z-velocity, "
     "pressure\n"
     "1, 0.5, 1, 2, 4, 5, 6, 7\n",
     {"step=2"}},
    {"a.dat",
     TECPLOT "ZONE T=\"a\", I=1, F=POINT, SOLUTIONTIME=0.1\n0 0 0 0 0 0 0\n# a remark\n"
             "ZONE T=\"b\"\n STRANDID=1, SOLUTIONTIME=0.2\n I=1, J=2, K=1, ZONETYPE=Ordered\n "
             "DATAPACKING=BLOCK\n"
             " DT=(SINGLE SINGLE )\n0 0.5 2*1 0 2 0\n4 0 5 0 6 0 7\n",
     {0}},
    {"a.dat",
     TECPLOT
     "ZONE N=2, E=1, F=FEPOINT, ET=LINESEG, SOLUTIONTIME=0.1\n7*0\n.5 1 2 4*0\n1 2\n"
     "TEXT X=1, Y=2, T=\"ZONE\"\nZONE NODES=2, ELEMENTS=1, DATAPACKING=POINT, SOLUTIONTIME=0.2,\n"
     "VARSHARELIST=([1-2,3]=1), CONNECTIVITYSHAREZONE=1\n0 0 0 0\n4 5 6 7\n",
     {0}},
    {"a.dat", "variables=time,x,y,z,u,v,w,p\n0.2 0.5 1 2 4 5 6 7\n", {0}},
    {"a.txt",
     "% Model: a.mph\n% Description: Velocity, x component, y component, z component, u v w, "
     "Pressure, density, time\n% x  y  z" AT("0.1") AT("0.2") "\n0.5 1 2 0 0 0 0 4 5 6 7\n",
     {0}},
    {"a.csv",
     "% Model,a.mph\n% x,y,z,V (V) @ t=0.2,u (m/s) @ t=0.2,v (m/s) @ t=0.2,w (m/s) @ t=0.2,"
     "p (Pa) @ t=0.2\n0.5,1,2,230,4,5,6,7\n",
     {0}},
};

TEST_EACH(samples_read_alike_in_every_dialect, 0, LENGTH(DIALECTS) - 1)
{
    const double expected[] = {0.5, 1, 2, 4, 5, 6, 7};
    failure why;
    reader *in = new_reader();
    assert_ok(read_file(in, &DIALECTS[_i], &why));
    const sample_row *last = &in->set.row[in->set.row_count - 1];
    const char *text = DIALECTS[_i].text;
    ck_assert_int_eq(last->step, 2);
    for (int v = 0; v <= VALUE_P; v++)
        ck_assert(in->set.file->given[v] && last->value[v] == expected[v]);
    assert_close(last->value[VALUE_PHI], strstr(text, "V (V)") ? 230 : 0, 0);
}

TEST(samples_never_take_volts_for_a_velocity)
{
    failure why;
    reader *in = new_reader();
    sample_text beside_phi = {"a.csv", "x,y,z,u (m/s),phi,V (V)\n0,0,0,1,2,3\n", {0}};
    assert_ok(read_file(in, &beside_phi, &why));
    ck_assert(in->set.file->given[VALUE_U] && !in->set.file->given[VALUE_U + 1]);
    sample_text millivolts = {"b.csv", "x,y,z,u (m/s),V (mV)\n0,0,0,1,2\n", {0}};
    assert_fails(read_file(in, &millivolts, &why), MHDREF_BAD_INPUT, "phi=V (mV)");
}

/* Each set of names in the table of fields, with the value 1, 2, 3 in its columns. */
TEST_EACH(samples_know_a_field_by_each_of_its_other_names, QUANTITY_U, QUANTITY_COUNT - 1)
{
    const field_row *row = &FIELDS[_i];
    const char *sets = row->other_names ? row->other_names : "";
    for (const char *stem = row->stems; stem && *stem; stem += strspn(stem, " ")) {
        const char *word = text_of("%.*s", (int)strcspn(stem, " "), stem);
        sets = text_of("%s_0 %s_1 %s_2, %s", word, word, word, sets);
        stem += strlen(word);
    }
    for (int length; (length = (int)strcspn(sets, ","));
         sets += length + strspn(sets + length, ", ")) {
        failure why;
        reader *in = new_reader();
        const char *values = row->components == 3 ? "1 2 3" : "1";
        sample_text file = {"a.txt", text_of("x y z %.*s\n0 0 0 %s\n", length, sets, values), {0}};
        assert_ok(read_file(in, &file, &why));
        for (int c = 0; c < row->components; c++)
            ck_assert_msg(in->set.row->value[row->first + c] == c + 1, "%s", file.text);
    }
}

static const struct {
    sample_text file;
    const char *words;
} REFUSALS[] = {
    {{"line_U.xy", "0.1 4 5 6\n", {0}}, "name its columns by number"},
    {{"line_k_omega_U.xy", "0.1 1 2 4 5 6\n", {0}}, "name its columns by number"},
    {{"line_T_k_p.xy", "0.1 300 1 7\n", {0}}, "name its columns by number"},
    {{"a.csv", "x,y,z,u1,u2\n0,0,0,1,1\n", {0}}, "u1 looks like a field"},
    {{"a.csv", "x,y,z,p,u1,u2,u3\n0,0,0,1,1,1,1\n", {0}}, "u1 looks like a field"},
    {{"a.csv", "x,y,p,w\n0,0,1,1\n", {0}}, "--column \"uz=w\""},
    {{"a.csv", "x,y,z,u,v,w,V\n0,0,0,1,1,1,1\n", {0}}, "--column \"phi=V\""},
    {{"a.csv", "T,x,y,z,p\n0.1,0,0,0,1\n0.2,0,0,0,1\n", {0}}, "Say --column time=T"},
    {{"a.csv", "x,y,z,U,V (m^3)\n0,0,0,1,1\n", {"none=V"}}, "U looks like a field"},
    {{"a.csv", "x,y,z,p,T\n0,0,0,1,0.1\n0,0,1,1,0.2\n", {0}}, "is T the time or a temperature"},
    {{"a.csv", "x,y,z,p\n0,0,0,1\n", {"ux=Speed"}}, "ux=Speed: there is no such column"},
    {{"a.csv", "x,y,z,p,a\n0,0,0,1,1\n", {"a=ux"}}, "our name comes first"},
    {{"a.csv", "x,y,z,p,a\n0,0,0,1,1\n", {"ux"}}, "needs OURS=THEIRS"},
    {{"a.csv", "x,y,z,p,a\n0,0,0,1,1\n", {"ux=a", "uy=a"}}, "names a twice"},
    {{"a.csv", "x,y,z,ux,dux_dx\n0,0,0,1,1\n", {0}}, "lacks dux_dy"},
    {{"a.dat", TECPLOT "ZONE I=2, F=POINT\n7*0\n", {0}}, "a.dat:7: the zone has 7 values"},
    {{"a.dat", TECPLOT "ZONE I=1, F=POINT\n8*0\n", {0}}, "the zone has 8 values"},
    {{"a.dat", TECPLOT "ZONE I=2\n0 0\n12*0\n", {0}}, "needs DATAPACKING"},
    {{"a.dat", TECPLOT "ZONE I=2, VARLOCATION=([7]=CELLCENTERED)\n", {0}}, "is not read"},
    {{"a.dat", TECPLOT "ZONE I=1, VARSHARELIST=([1]=1)\n6*0\n", {0}}, "is not read"},
    {{"a.dat", TECPLOT "ZONE SOLUTIONTIME=0.1\n7*0\nZONE\n7*0\n", {0}}, "only 1 of its 2 zones"},
    {{"a.txt", "% x y z p @ 1: t=0.1, B=1 p @ 2: t=0.1, B=2\n0 0 0 1 2\n", {0}}, "of a sweep"},
    {{"a.csv", "x,y,z,p,CurrentX_A\n0,0,0,1,2\n", {0}}, "--column \"jx=CurrentX_A\""},
};

TEST_EACH(samples_that_are_ambiguous_are_refused, 0, LENGTH(REFUSALS) - 1)
{
    failure why;
    assert_fails(read_file(new_reader(), &REFUSALS[_i].file, &why), MHDREF_BAD_INPUT,
                 REFUSALS[_i].words);
}

TEST(samples_name_what_they_leave_out_or_assume)
{
    failure why;
    reader *in = new_reader();
    sample_text file = {"a.csv", "x,y,p,k,omega,id\n0,0,1,2,3,4\n", {"none=id"}};
    assert_ok(read_file(in, &file, &why));
    ck_assert_str_eq(in->set.file->unused, "k, omega");
    assert_contains(in->said, "not used: k, omega");
    assert_contains(in->said, "at z = 2");
}

/* OpenFOAM's gradient is the transpose of ParaView's. */
TEST_EACH(samples_give_the_gradient_by_rows, 0, 1)
{
    failure why;
    reader *in = new_reader();
    const char *header = "x,y,z,u,v,w";
    for (int k = 0; k < 9; k++)
        header = text_of(_i ? "%s,grad(U)_%d" : "%s,Gradient:%d", header, k);
    sample_text file = {"a.csv", text_of("%s\n0,0,0,1,1,1,0,1,2,3,4,5,6,7,8\n", header), {0}};
    assert_ok(read_file(in, &file, &why));
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            assert_close(in->set.row->gradient.row[i].at[j], _i ? 3 * j + i : 3 * i + j, 0);
}

TEST(samples_join_times_only_within_their_rounding)
{
    failure why;
    reader *in = new_reader();
    sample_text file = {"a.csv",
                        "t,x,y,z,p\n0.133333,0,0,0,1\n0.13333333333334,0,0,0,1\n"
                        "0.13333333333333,0,0,0,1\n0.133334,0,0,0,1\n",
                        {0}};
    assert_ok(read_file(in, &file, &why));
    ck_assert(in->set.row[0].time == in->set.row[2].time && in->set.row[3].time == 0.133334);
    assert_close(in->set.row[0].time, 0.4 / 3, 1e-13);
}

TEST(samples_take_a_round_density_as_exact)
{
    failure why;
    reader *in = new_reader();
    sample_text file = {"a.csv", "x,y,z,p,rho\n0,0,0,0.123456789012345,13534\n", {0}};
    assert_ok(read_file(in, &file, &why));
    ck_assert(precision_error(in->set.file->digits[QUANTITY_RHO], 13534) < 1e-9);
}

static status read_dialect(void *context, failure *why)
{
    const reader *in = context;
    sample_set set = {0};
    status result = samples_read(&set, in->said, &in->problem, &(sample_options){0}, why);
    samples_release(&set);
    return result;
}

TEST_EACH(samples_survive_each_failed_allocation, 0, LENGTH(DIALECTS) - 1)
{
    reader *in = new_reader();
    const sample_text *file = &DIALECTS[DIALECTS[_i].pair[0] ? 0 : _i];
    in->said = write_text(file->name, file->text);
    fail_each_allocation(read_dialect, in);
}

static const char *reported(const char *name)
{
    return project_path(text_of("tests/data/reported/%s", name));
}

TEST(commands_judge_every_field_of_other_codes_files)
{
    const char *small = reported("small.ini"), *warm = reported("temperature/case.ini");
    const char *right[] = {"paraview.csv", "tecplot.dat", "comsol.txt"};
    for (int i = 0; i < LENGTH(right); i++)
        assert_outcome(MHDREF("compare", small, reported(right[i])), 0, "compared  u, p");
    const char *wrong[] = {"openfoam-wrong-u.csv", "uvw-wrong-u.csv"};
    for (int i = 0; i < LENGTH(wrong); i++)
        assert_outcome(MHDREF("compare", small, reported(wrong[i]), "--no-diagnosis"), 1,
                       "DIFFERS");
    const char *positions = reported("positions-only.csv");
    assert_outcome(MHDREF("compare", small, positions), 2, "--column \"ux=Velocity_X\"");
    assert_outcome(
        MHDREF("compare", small, positions, "--column", "ux=Velocity_X", "--no-diagnosis"), 1,
        "DIFFERS");
    assert_outcome(MHDREF("compare", warm, reported("temperature/right.csv")), 0, "not used: T");
    assert_outcome(MHDREF("grade", warm, "--level", "0.5", reported("temperature/coarse.csv"),
                          "--level", "0.25", reported("temperature/fine.csv"), "--expect",
                          "p_l2=2"),
                   1, "too low");
    assert_outcome(MHDREF("grade", small, "--level", "0.2", reported("coarse.csv"), "--level",
                          "0.1", reported("fine-rank0.csv"), reported("fine-rank1.csv"), "--expect",
                          "p_l2=2"),
                   1, "too low");
    assert_outcome(MHDREF("duct", "--hartmann", "0", "--points", write_text("p.csv", "a,b\n0,0\n"),
                          "--column", "x=a", "--column", "y=b"),
                   0, "0.29468541");
}
