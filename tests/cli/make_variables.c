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
    shell(
        text_of("mkdir -p tools/nightly; cp \"%s\" .; cp -R \"%s\" tools; cp \"%s\" tools/nightly",
                project_path("Makefile"), project_path("tools/make"),
                project_path("tools/nightly/places.sh")));
}

static outcome bare_shell(const char *script)
{
    return shell(text_of("unset MAKEFLAGS MAKELEVEL BUILD CFLAGS ONLY; %s", script));
}

TEST(exported_build_folder_of_others_is_neither_filled_nor_emptied)
{
    write_project();
    assert_outcome(bare_shell("export BUILD=theirs; make -s build/mhdref && make -s clean"), 0,
                   "the exported BUILD is ignored");
    assert_outcome(bare_shell("make BUILD=theirs clean"), 2, "holds files that we did not make");
    ck_assert_str_eq(list_folder("theirs"), "tests ");
    ck_assert(file_exists("theirs/tests/all") && !file_exists("build"));
    assert_outcome(
        bare_shell(
            "export BUILD=new; make -s new/mhdref && rm new/.mhdref-build && make -s new/mhdref"),
        0, "the build is in new");
    write_text("new/notes.txt", "mine");
    assert_outcome(bare_shell("make -s BUILD=new clean"), 0, "");
    ck_assert_str_eq(list_folder("new"), "notes.txt ");
    assert_outcome(bare_shell("PREFIX=theirs make -s -o all install"), 2,
                   "the exported PREFIX holds files");
}

TEST(exported_flags_keep_the_build_fast)
{
    write_project();
    outcome done = bare_shell("ARCH=x86_64 CFLAGS='-O0 -pipe -ffast-math' make -n build/mhdref");
    assert_outcome(done, 0, "-O3 -g -pipe -MMD");
    assert_contains(done.out, "-march=native");
    assert_outcome(bare_shell("make -n CFLAGS=-g build/mhdref"), 0, "this build will be slow");
}

TEST(build_forgets_a_fast_engine_that_was_removed)
{
    write_project();
    ck_assert_int_eq(bare_shell("make -s build/mhdref && build/mhdref").code, 7);
    ck_assert_int_eq(bare_shell("rm -r ref/fast; make -s build/mhdref && build/mhdref").code, 0);
}

TEST(exported_folders_of_a_night_serve_only_if_they_are_ours)
{
    write_project();
    write_text("ours/night", "2026-01-02T030405Z closed\n");
    write_text("kept/report/baseline.json", "{}");
    const char *show = "make -s -o build/mhdref -o echo NIGHTLY=echo report-page";
    assert_outcome(
        bare_shell(text_of("SUITE=bookworm WORK=theirs HISTORY=theirs OUT=theirs %s", show)), 0,
        "page reports/report.ini results/nights/report results/history results/report\n");
    assert_outcome(
        bare_shell(text_of("SUITE=Makefile WORK=ours HISTORY=kept OUT='a new' %s", show)), 0,
        "page Makefile ours kept a new\n");
}
