/* --overwrite and --resume lose nothing that the same command did not write. */
#include "support/nights.h"

/* Each command that takes --out, with a file of its results. */
static const char *const COMMANDS[][2] = {
    {"run a.ini", "history.csv"},
    {"export a.ini", "sources.py"},
    {"audit theirs/history.csv", "audit.csv"},
    {"compare a.ini theirs/samples.csv", "differences.gp"},
    {"converge a.ini --cells 1,2", "ladder.tex"},
    {"grade a.ini --level 0.5 theirs/samples.csv", "ladder.csv"},
    {"duct --hartmann 10", "duct.json"},
    {"plot theirs", "energy.gp"}};
enum { RUN, PLOT = LENGTH(COMMANDS) - 1 };

static outcome mhdref(const char *words)
{
    return shell(text_of("\"%s/mhdref\" %s", build_directory(), words));
}

static outcome overwrite(int command)
{
    return mhdref(text_of("%s --out out --overwrite", COMMANDS[command][0]));
}

static void write_inputs(void)
{
    write_case("");
    assert_outcome(mhdref("export a.ini --out theirs"), 0, "");
}

static const char *all_files(const char *folder)
{
    return shell(text_of("cd %s && find . -type f ! -name .mhdref | sort | xargs cksum", folder))
        .out;
}

/* As release 0.1.0 wrote it. */
static void leave_names_alone(const char *folder)
{
    assert_outcome(shell(text_of("sed -i '/^#/d' %s/.mhdref", folder)), 0, "");
}

/* The edit keeps the file's size and time, and a copy of the folder changes all times. */
TEST_EACH(overwrite_refuses_to_lose_an_edit, 0, PLOT)
{
    write_inputs();
    assert_outcome(overwrite(_i), 0, "");
    assert_outcome(shell("mv out first && cp -R first out"), 0, "");
    assert_outcome(overwrite(_i), 0, "");
    ck_assert(!file_exists("out/earlier-1"));
    assert_outcome(shell(text_of("f=out/%s; touch -r $f time; printf '~' | dd of=$f conv=notrunc; "
                                 "touch -r time $f",
                                 COMMANDS[_i][1])),
                   0, "");
    const char *before = all_files("out");
    assert_outcome(overwrite(_i), 2, text_of("%s has changed since", COMMANDS[_i][1]));
    ck_assert_str_eq(all_files("out"), before);
    assert_outcome(shell(text_of("mv out/%s out/mine", COMMANDS[_i][1])), 0, "");
    assert_outcome(overwrite(_i), 0, "");
    ck_assert(*read_text("out/mine") == '~');
}

TEST_EACH(overwrite_replaces_only_the_commands_own_results, 0, PLOT)
{
    write_inputs();
    assert_outcome(overwrite(_i), 0, "");
    const char *before = all_files("out");
    for (int other = 0; other < PLOT; other++)
        if (other != _i)
            assert_outcome(overwrite(other), 2, "out");
    assert_outcome(mhdref("climb --out out --overwrite -- true"), 2, "climb does not replace");
    leave_names_alone("out");
    assert_outcome(overwrite(_i == 2 ? RUN : 2), 2, "does not replace");
    ck_assert_str_eq(all_files("out"), before);
}

TEST_EACH(overwrite_keeps_the_results_of_release_0_1_aside, 0, PLOT)
{
    write_inputs();
    assert_outcome(overwrite(_i), 0, "");
    leave_names_alone("out");
    write_text(text_of("out/%s", COMMANDS[_i][1]), "mine");
    const char *before = all_files("out");
    assert_outcome(overwrite(_i), 0, "are kept in out/earlier-1");
    ck_assert_str_eq(all_files("out/earlier-1"), before);
    assert_outcome(overwrite(_i), 0, "");
    ck_assert(!file_exists("out/earlier-2") && file_exists("out/earlier-1"));
}

TEST(run_and_plot_keep_a_figure_that_was_edited)
{
    write_case("");
    assert_outcome(overwrite(RUN), 0, "");
    assert_outcome(mhdref("plot out"), 0, "");
    write_text("out/energy.gp", "mine");
    assert_outcome(mhdref("plot out"), 2, "energy.gp has changed");
    assert_outcome(overwrite(RUN), 2, "energy.gp has changed");
    assert_outcome(mhdref("run a.ini --out out --resume"), 0, "resumed");
    ck_assert_str_eq(read_text("out/energy.gp"), "mine");
}

TEST_EACH(resume_refuses_to_lose_an_edit, 0, 2)
{
    static const char *const FILES[] = {"history.csv", "summary.json", "fields.pvd"};
    write_case("");
    assert_outcome(overwrite(RUN), 0, "");
    assert_outcome(shell(text_of("echo mine >>out/%s", FILES[_i])), 0, "");
    const char *before = all_files("out");
    assert_outcome(mhdref("run a.ini --out out --resume --set scheme.end=1e-3"), 2, "has changed");
    ck_assert_str_eq(all_files("out"), before);
}

TEST_EACH(resume_keeps_a_copy_of_what_has_no_checksum, 0, 1)
{
    write_case("");
    assert_outcome(overwrite(RUN), 0, "");
    leave_names_alone("out");
    assert_outcome(shell("echo mine | tee -a out/history.csv out/summary.json"), 0, "");
    if (_i)
        assert_outcome(shell("rm out/.mhdref"), 0, "");
    const char *history = read_text("out/history.csv");
    for (int i = 0; i < 2; i++)
        assert_outcome(mhdref("run a.ini --out out --resume --set scheme.end=1e-3"), 0, "resumed");
    ck_assert_str_eq(read_text("out/earlier-1/history.csv"), history);
    assert_contains(read_text("out/earlier-1/summary.json"), "mine");
    ck_assert(!strstr(read_text("out/history.csv"), "mine") && !file_exists("out/earlier-2"));
}

TEST(resume_takes_a_checkpoint_that_was_put_back)
{
    write_case("");
    assert_outcome(overwrite(RUN), 0, "");
    assert_outcome(shell("cp out/checkpoint.bin saved"), 0, "");
    for (int i = 0; i < 2; i++) {
        assert_outcome(shell("cp saved out/checkpoint.bin"), 0, "");
        assert_outcome(mhdref("run a.ini --out out --resume --set scheme.end=1e-3"), 0, "resumed");
    }
    assert_outcome(overwrite(RUN), 0, "");
    ck_assert(!file_exists("out/earlier-1"));
}

TEST(json_is_replaced_only_as_the_same_command_wrote_it)
{
    write_inputs();
    assert_outcome(overwrite(RUN), 0, "");
    assert_outcome(mhdref("info a.ini --json out/summary.json --overwrite"), 2, "is not as");
    assert_outcome(mhdref("info a.ini --json a.json"), 0, "");
    ck_assert(json_at(read_text("a.json"), "checksum"));
    assert_outcome(mhdref("audit out/history.csv --json a.json --overwrite"), 2, "is not as");
    assert_outcome(shell("sed -i '3a \"mine\": 1,' a.json"), 0, "");
    assert_outcome(mhdref("info a.ini --json a.json --overwrite"), 2, "is not as");
    const char *of_release_0_1 = mhdref("info a.ini --json -").out;
    write_text("a.json", text_of("%s\n", of_release_0_1));
    for (int i = 0; i < 2; i++) {
        assert_outcome(mhdref("info a.ini --json a.json --overwrite"), 0, "");
        assert_outcome(mhdref("duct --hartmann 10 --out d --json d/duct.json --overwrite"), 0, "");
    }
    ck_assert_str_eq(read_text("a.json.earlier-1"), text_of("%s\n", of_release_0_1));
    ck_assert(!file_exists("a.json.earlier-2"));
    ck_assert_str_eq(list_folder("d"), ".mhdref duct.json ");
}

TEST(night_keeps_what_was_edited_in_its_page_or_in_a_jobs_folder)
{
    write_text("suite.ini", "[command a]\ncommand = echo theirs >note\n");
    assert_outcome(night(), 0, "PASS");
    assert_outcome(shell("sleep 0.02; echo mine | tee work/jobs/a/note page/index.html"), 0, "");
    assert_outcome(night(), 2, "index.html has changed");
    ck_assert_str_eq(read_text("page/index.html"), "mine\n");
    ck_assert_str_eq(read_text("work/jobs/a.earlier-1/note"), "mine\n");
    assert_outcome(shell(text_of("rm page/index.html; %s", PAGE)), 0, "PASS");
    assert_outcome(night(), 0, "PASS");
    ck_assert_str_eq(list_folder("work/jobs"), "a a.earlier-1 ");
}
