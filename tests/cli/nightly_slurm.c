/* Nights under the stand-in for Slurm. `make check-slurm` tries the same on a real one. */
#include "support/nights.h"

/* `before` is shell text that ends with a variable or a semicolon. */
static const char *submission(const char *before)
{
    return text_of("export SBATCH_NOTES=\"$PWD/notes\" PATH=\"%s:$PATH\"; %s \"%s\" %s",
                   project_path("tests/support/slurm"), before,
                   project_path("tools/nightly/slurm.sh"), STEP("suite.ini work history page"));
}

TEST(slurm_never_shows_an_earlier_pass)
{
    write_text("suite.ini", "[command a]\ncommand = true\n");
    assert_outcome(shell(submission("")), 0, "PASS");
    outcome refused = shell(submission("SBATCH_REFUSES=page"));
    assert_outcome(refused, 3, "did not make tonight's page");
    ck_assert(!strstr(refused.out, "PASS"));
}

TEST(slurm_runs_each_job_that_a_node_can_hold)
{
    write_text("suite.ini", "[command a]\ncommand = true\ngigabytes = 5.426\n");
    assert_outcome(shell(submission("")), 0, "PASS");
    write_text("suite.ini", "[command a]\ncommand = true\ngigabytes = 5.426\n"
                            "[command b]\ncommand = true\ngigabytes = 8\n");
    assert_outcome(shell(submission("")), 1, "Slurm refused the tasks 2");
    const char *verdict = read_text("page/verdict.json");
    ck_assert_str_eq(json_text_at(verdict, "jobs.0.status"), "passed");
    ck_assert_str_eq(json_text_at(verdict, "jobs.1.status"), "missing");
}

TEST(slurm_knows_the_commit_where_no_variable_is_passed_on)
{
    write_text("suite.ini", "[command a]\ncommand = true\n");
    assert_outcome(shell(submission("SBATCH_EXPORT=NONE MHDREF_COMMIT='a, b'")), 0,
                   "at commit a, b");
}

TEST(slurm_cancels_its_jobs_when_it_is_interrupted)
{
    write_text("suite.ini", "[command a]\ncommand = true\n");
    outcome done = shell(text_of("%s & until grep -qs '^sbatch.*-page ' notes; do sleep 0.01; done;"
                                 "kill $!; wait $!",
                                 submission("SBATCH_HOLDS=page")));
    assert_outcome(done, 3, "cancelled");
    ck_assert_str_eq(shell("sed -n 's/^scancel.*-//p' notes").out, "page\njob\nmemory\n");
}

TEST(slurm_waits_for_the_jobs_of_an_earlier_call)
{
    write_text("suite.ini", "[command a]\ncommand = true\n");
    write_text("queue", "15\n16\n15\n");
    assert_outcome(shell(submission("SQUEUE_JOBS=queue")), 0, "scancel 16 15\n");
    ck_assert_str_eq(shell("cut -d' ' -f1 notes").out, "squeue\nsqueue\nsbatch\nsbatch\n");
}

TEST(job_cannot_change_a_night_that_is_judged)
{
    write_text("suite.ini", "[command a]\ncommand = exit $STATUS\n");
    assert_outcome(night_with("STATUS=1"), 1, "FAIL");
    assert_outcome(shell(text_of("STATUS=0 %s", STEP("job suite.ini work a"))), 2, "judged");
    assert_outcome(shell(PAGE), 1, "FAIL");
}

/* The sanitizers reserve more than any such limit. */
#ifndef __SANITIZE_ADDRESS__
TEST(slurm_jobs_do_not_inherit_the_limits_of_the_login_shell)
{
    write_text("suite.ini", "[command a]\ncommand = test $(ulimit -S -v) != 400000\n");
    assert_outcome(shell(submission("ulimit -S -v 400000;")), 0, "PASS");
}

TEST(memory_of_a_job_is_forecast_on_a_machine_too_small_for_it)
{
    write_case("");
    write_text("suite.ini", "[run a]\ncase = a.ini\nset = mesh.cells=4 4 4\n");
    outcome ample = shell(STEP("memory suite.ini work"));
    ck_assert_str_ne(ample.out, "a 1000\n");
    assert_outcome(shell(text_of("ulimit -v 220000; %s", STEP("memory suite.ini work"))), 0,
                   ample.out);
    write_text("suite.ini", "[run a]\ncase = a.ini\nset = mesh.cells=16 16 16\n");
    assert_outcome(shell(submission("ulimit -v 220000; SBATCH_REFUSES=memory")), 3,
                   "a node makes it");
}
#endif
