/* What a host program brings with it must not change our answers: its locale, and its libraries. */
#include "support/command.h"

#include <ctype.h>
#include <locale.h>
#include <stdio.h>
#include <stdlib.h>

/* As in Turkey, numbers have a decimal comma, and i is not the small letter of I. localedef makes
 * do for the other categories, and then exits 1. */
static void enter_turkish_locale(void)
{
    write_text("ascii", "<code_set_name> ANSI_X3.4-1968\n<escape_char> /\nCHARMAP\n"
                        "<U0000>..<U007F> /x00\nEND CHARMAP\n");
    write_text("turkish", "LC_CTYPE\ntoupper (<U0061>,<U0041>)\ntolower (<U0041>,<U0061>)\n"
                          "END LC_CTYPE\nLC_NUMERIC\ndecimal_point \",\"\nthousands_sep \".\"\n"
                          "grouping 3\nEND LC_NUMERIC\n");
    shell("localedef -c -f ./ascii -i ./turkish ./tr");
    setenv("LOCPATH", scratch_path(""), 1);
    ck_assert(setlocale(LC_NUMERIC, "tr") && setlocale(LC_CTYPE, "tr") && tolower('I') != 'i');
}

/* A refusal, a verdict on a Tecplot file, and a matrix. */
static const char *all_that_is_said(void)
{
    failure why;
    mhdref_run *run;
    mhdref_point at;
    mhdref_verdict said;
    mhdref_samples theirs = {.path = project_path("tests/data/reported/tecplot.dat")};
    assert_ok(mhdref_open(&run, "cases/ladder/01-stokes.ini", NULL, 0, &why));
    assert_ok(mhdref_write_block(run, "G", scratch_path("G.mtx"), &why));
    assert_fails(mhdref_compare(run, &theirs, 1, &(mhdref_compare_options){.skip_diagnosis = 1},
                                &said, &why),
                 MHDREF_CHECK_FAILED, "differ");
    assert_fails(mhdref_evaluate(run, (double[]){7.5, 0, 0}, &at, &why), MHDREF_BAD_INPUT, "(7.5,");
    const char *all = text_of("%s%s%s%s", why.message, said.text, said.json, read_text("G.mtx"));
    mhdref_close(run);
    return all;
}

TEST(library_says_the_same_in_any_locale_and_leaves_it_as_it_was)
{
    const char *in_c = all_that_is_said();
    enter_turkish_locale();
    ck_assert(!strcmp(all_that_is_said(), in_c));
    ck_assert_str_eq(text_of("%g", 0.5), "0,5");
}

/* The names that the library's objects leave to the linker, each after its file. */
static const char *names_like(const char *pattern)
{
    return shell(text_of("cd '%s/obj/ref' && nm -Au $(find * -name '*.o') | awk '$NF ~ /%s/ { "
                         "print $1, $NF }'",
                         build_directory(), pattern))
        .out;
}

/* A CBLAS name that stayed open would bind to GSL's in a host that links GSL first. */
TEST(library_leaves_no_call_to_another_cblas)
{
    outcome open = shell(text_of("nm -Du '%s/mhdref'", build_directory()));
    assert_outcome(open, 0, "dgemm_");
    ck_assert_msg(!strstr(open.out, "cblas_"), "ref/linalg/cblas.c lacks one of\n%s", open.out);
}

/* GSL's handler ends the process, and is the host's to set. Only `grade` follows paths, and the
 * command turns the handler off. */
TEST(library_lets_gsl_allocate_nothing)
{
    ck_assert_str_eq(names_like("^gsl_.*alloc|^gsl_set_error"),
                     "oracle/exact/flow_map.o: gsl_odeiv2_driver_alloc_y_new\n");
}

TEST(openblas_with_64_bit_integers_does_not_build)
{
    write_text("cblas.h", "typedef long long blasint;\n");
    assert_outcome(shell(text_of("cc -I. -fsyntax-only -fmax-errors=1 '%s'",
                                 project_path("ref/linalg/cblas.c"))),
                   1, "this OpenBLAS has 64-bit integers");
}

TEST(build_that_is_blind_to_nan_is_refused)
{
    assert_outcome(
        shell(text_of("cd '%s' && cc -I. -Ofast -fsyntax-only base/number.c", project_path("ref"))),
        1, "a NaN would pass");
}

/* The sanitizers must be loaded first. */
#ifndef __SANITIZE_ADDRESS__
/* The indented lines of the header's first comment are the body of a program. The second case has a
 * force that is not finite at its second step. */
TEST(the_headers_example_steps_a_case_and_tells_a_failure)
{
    const char *header = project_path("ref/mhdref.h");
    const char *body = shell(text_of("sed -n '1,/\\*\\//s/^ \\*     //p' '%s'", header)).out;
    write_text("a.c", text_of("#include <stdio.h>\nint main(void)\n{\n%s}\n", body));
    assert_outcome(shell(text_of("cc -Wall -Werror -include '%s' a.c '%s/libmhdref.so'", header,
                                 build_directory())),
                   0, "");
    const char *run = text_of("LD_LIBRARY_PATH='%s' ./a.out", build_directory());
    const char *text = "[mesh]\nbox = 0 0 0 1 1 1\ncells = 2 2 2\n[scheme]\nmotion = frozen\n"
                       "dt = 1\nend = 2\n";
    assert_outcome(shell(run), 2, "case.ini");
    write_text("case.ini", text);
    outcome result = shell(run);
    ck_assert_msg(result.code == 0 && !strcmp(result.out, "1 0\n2 0\n") && !*result.err, "%s",
                  result.err);
    write_text("case.ini", text_of("%s[physics]\nbody_force = 0, 0, sqrt(1.5 - t)\n", text));
    result = shell(run);
    ck_assert_msg(result.code && strstr(result.err, "force"), "%s", result.err);
    ck_assert(!strncmp(result.out, "1 ", 2) && !strstr(result.out, "\n2 "));
}

TEST(openblas_with_64_bit_integers_is_refused_when_it_is_loaded)
{
    write_text("wide.c", "char *openblas_get_config(void) { return \"0.3 USE64BITINT\"; }\n");
    assert_outcome(shell(text_of("cc -shared -fPIC -o wide.so wide.c && LD_PRELOAD=./wide.so "
                                 "'%s/mhdref' run '%s'",
                                 build_directory(), project_path("cases/smooth.ini"))),
                   2, "has 64-bit integers");
}
#endif
