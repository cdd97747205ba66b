/* The project's makefiles, on a few lines of source that stand for the rest. */
#include "support/command.h"

static void write_project(void)
{
    write_text("ref/mhdref.h", "#define MHDREF_VERSION \"1\"\n");
    write_text("ref/mhdref.c", "int unused;\n");
    write_text("ref/fast/fast.c", "int fast = 7;\n");
    write_text("ref/run/engines.c", "#ifdef MHDREF_FAST\nextern int fast;\n#else\nenum { fast "
                                    "};\n#endif\nint main(void) { return fast; }\n");
    write_text("theirs/tests/all", "theirs");
    shell(text_of("(cd \"%s\" && tar -c Makefile tools/make tools/nightly/places.sh "
                  "tools/checks/coverage.sh) | tar -x",
                  project_path("")));
}

static outcome bare_shell(const char *script)
{
    return shell(text_of("unset MAKEFLAGS MAKELEVEL; %s", script));
}

TEST(build_folder_of_others_is_neither_filled_nor_emptied)
{
    write_project();
    assert_outcome(bare_shell("export BUILD=theirs; make -s build/mhdref && make -s clean"), 0, "");
    assert_outcome(bare_shell("make BUILD=theirs clean"), 2, "holds files that we did not make");
    assert_outcome(bare_shell("make BUILD='t*' clean"), 2, "marks of the shell");
    assert_outcome(bare_shell("make -n BUILD= clean"), 2, "must be a path");
    ck_assert_str_eq(list_folder("theirs"), "tests ");
    ck_assert(file_exists("theirs/tests/all") && !file_exists("build"));
    assert_outcome(bare_shell("make -s BUILD=new new/mhdref"), 0, "");
    write_text("new/notes.txt", "mine");
    assert_outcome(bare_shell("make -s BUILD=new clean"), 0, "");
    ck_assert_str_eq(list_folder("new"), "notes.txt ");
}

TEST(only_the_compiler_and_its_paths_come_from_the_environment)
{
    write_project();
    outcome done = bare_shell("export ARCH=x86_64 CFLAGS='-O0 -ffast-math' PREFIX=theirs CC=mpicc "
                              "CPPFLAGS=-I/opt/include LDFLAGS=-L/opt/lib; make -n install");
    assert_outcome(done, 0, "-I/opt/include -O3 -g -MMD");
    assert_contains(done.out, "-march=native");
    assert_contains(done.out, "mpicc -O3 -g -L/opt/lib");
    assert_contains(done.out, "install in /usr/local\n");
    assert_outcome(bare_shell("make -n CFLAGS=-O1 CPPFLAGS=-DX build/mhdref"), 0, "-DX -O1 -MMD");
}

TEST(make_prints_one_short_line_for_each_file)
{
    write_project();
    ck_assert_str_eq(bare_shell("V=1 make build/mhdref").out,
                     "compile ref/fast/fast.c\ncompile ref/mhdref.c\ncompile ref/run/engines.c\n"
                     "link build/mhdref\n");
    ck_assert_str_eq(bare_shell("make -s -B build/mhdref").out, "");
    assert_outcome(bare_shell("make V=1 -B build/mhdref"), 0, "-c -o build/obj/ref/mhdref.o");
}

TEST(linters_and_coverage_see_files_at_any_depth)
{
    write_project();
    write_text("ref/a/b/c/deep.c", "int deep(void);\nint deep(void) { return 1; }\n");
    write_text("tools/a/b/c/deep.py", "");
    write_text("docs/index.md", "");
    outcome lint = bare_shell("make -n lint lint-python | grep -v ^mkdir | grep -c c/deep");
    ck_assert_str_eq(lint.out, "5\n"); /* clang-format, clang-tidy, ruff twice, and mypy */
    assert_outcome(bare_shell("make -s CC=gcc CFLAGS=--coverage build/mhdref; build/mhdref; "
                              "tools/checks/coverage.sh build 95"),
                   1, "ran 1 of the 2 lines");
    assert_contains(read_text("build/uncovered.txt"), "ref/a/b/c/deep.c:2");
}

TEST(build_forgets_a_fast_engine_that_was_removed)
{
    write_project();
    ck_assert_int_eq(bare_shell("make -s build/mhdref && build/mhdref").code, 7);
    ck_assert_int_eq(bare_shell("rm -r ref/fast; make -s build/mhdref && build/mhdref").code, 0);
}

TEST(places_of_a_night_count_only_after_make)
{
    write_project();
    const char *show = "make -s -o build/mhdref -o echo NIGHTLY=echo report-page";
    outcome done = bare_shell(text_of("SUITE=bookworm WORK=w HISTORY=h OUT=o %s", show));
    assert_outcome(
        done, 0, "page reports/report.ini results/nights/report results/history results/report\n");
    assert_contains(done.err, "the exported HISTORY does not count");
    assert_outcome(bare_shell(text_of("%s SUITE='my suite.ini' HISTORY=h OUT='a; b'", show)), 0,
                   "page my suite.ini results/nights/my suite h a; b\n");
}
