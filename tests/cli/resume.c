/* A run that is stopped at any moment resumes to the same results, to the last bit. */
#include "support/command.h"
#include "support/walls.h"

#include <signal.h>
#include <stdio.h>
#include <sys/stat.h>
#include <time.h>

#define CASE                                                                                       \
    project_path(BLOB), "--set", "mesh.cells=2 2 2", "--set", "scheme.dt=0.004", "--set",          \
        "scheme.end=0.8", "--set", "output.every=70"

static void assert_same_results(void)
{
    static const char *const FILES[] = {"history.csv", "walls.csv", "fields.pvd",
                                        "fields_000140.vtu", "fields_000200.vtu"};
    assert_outcome(MHDREF("run", CASE, "--out", "whole"), 0, "after 200 of 200");
    for (int f = 0; f < LENGTH(FILES); f++)
        ck_assert_msg(
            !strcmp(read_text(text_of("a/%s", FILES[f])), read_text(text_of("whole/%s", FILES[f]))),
            "%s differs", FILES[f]);
    ck_assert_str_eq(list_folder("a"), list_folder("whole"));
}

/* Sends the signal once history.csv has so many bytes. */
static outcome run_until(long bytes, int signal_number, const char *interval)
{
    pid_t process = command_start(
        (const char *[]){"run", CASE, "--out", "a", "--resume", "--checkpoint", interval, NULL},
        NULL);
    const char *path = scratch_path("a/history.csv");
    for (struct stat file; stat(path, &file) || file.st_size < bytes;)
        nanosleep(&(struct timespec){0, 100000}, NULL);
    kill(process, signal_number);
    return command_wait(process);
}

TEST(killed_run_resumes_to_the_same_results)
{
    for (int attempt = 0; attempt < 8; attempt++)
        run_until(5000 * attempt, SIGKILL, attempt % 2 ? "0" : "0.02");
    assert_outcome(MHDREF("run", CASE, "--out", "a", "--resume"), 0, "resumed");
    assert_same_results();
}

/* Each step waits for the disk, so the signal comes long before the end. */
TEST_EACH(interrupted_run_saves_first, 0, 1)
{
    assert_outcome(run_until(1000, _i ? SIGINT : SIGTERM, "0"), 3, "--resume");
    ck_assert_str_eq(json_text_at(read_text("a/summary.json"), "status"), "interrupted");
    int last = csv_row_count(read_text("a/history.csv")) - 1;
    assert_outcome(MHDREF("run", CASE, "--out", "a", "--resume"), 0,
                   text_of("after step %d\n", last));
    assert_same_results();
}

/* Its factors are made anew several times before the break, and again after it. */
TEST_EACH(plain_engine_resumes_to_the_last_bit, 0, 1)
{
#define BRIEF                                                                                      \
    project_path(BLOB), "--set", PLAIN, "--set", "scheme.dt=0.02", "--set",                        \
        _i ? "scheme.motion=eulerian" : "scheme.motion=lagrangian", "--set"
    assert_outcome(MHDREF("run", BRIEF, "scheme.end=0.6", "--out", "whole"), 0, "after 30");
    for (int steps = 7; steps <= 30; steps += steps < 21 ? 7 : 9)
        assert_outcome(
            MHDREF("run", BRIEF, text_of("scheme.end=0.02*%d", steps), "--out", "a", "--resume"), 0,
            "after");
    ck_assert_str_eq(read_text("a/history.csv"), read_text("whole/history.csv"));
    double factorisations = json_number_at(read_text("whole/summary.json"), "factorisations");
    ck_assert(factorisations > 1 && factorisations < 25);
}

TEST(finished_run_goes_on_to_a_later_end_with_another_solver)
{
    const char *blob = project_path(BLOB);
    assert_outcome(MHDREF("run", blob, "--out", "whole", "--set", "scheme.end=0.2"), 0, "after 5");
    assert_outcome(MHDREF("run", blob, "--out", "a"), 0, "after 3");
    assert_outcome(MHDREF("run", blob, "--out", "a", "--resume"), 0,
                   "after 3 of 3 steps, t = 0.12");
    assert_outcome(MHDREF("run", blob, "--out", "a", "--resume", "--set", "scheme.end=0.2", "--set",
                          "solver.method=band"),
                   0, "after 5");
    assert_close(csv_number_at(read_text("a/history.csv"), 5, "ohmic") /
                     csv_number_at(read_text("whole/history.csv"), 5, "ohmic"),
                 1, ROUND_OFF);
    assert_outcome(MHDREF("run", blob, "--out", "a", "--resume"), 2, "past this case's end");
}

TEST(checkpoint_that_is_damaged_or_of_another_case_is_refused)
{
    const char *blob = project_path(BLOB);
    assert_outcome(MHDREF("run", blob, "--out", "a"), 0, "after 3");
    assert_outcome(MHDREF("run", blob, "--out", "a", "--resume", "--set", "physics.stuart=2.8"), 2,
                   "another case");
    size_t size;
    char *bytes = read_bytes("a/checkpoint.bin", &size);
    const char *history = read_text("a/history.csv");
    const size_t places[] = {3, 16, 25, 41, 70, size / 2, size - 1};
    for (int i = 0; i < LENGTH(places); i++) {
        bytes[places[i]] ^= 4;
        write_bytes("a/checkpoint.bin", bytes, size);
        assert_outcome(MHDREF("run", blob, "--out", "a", "--resume"), 2, "damaged");
        bytes[places[i]] ^= 4;
        write_bytes("a/checkpoint.bin", bytes, places[i]);
        assert_outcome(MHDREF("run", blob, "--out", "a", "--resume"), 2, "damaged");
    }
    ck_assert_str_eq(read_text("a/history.csv"), history);
    write_bytes("a/checkpoint.bin", bytes, size);
    write_text("a/history.csv", "step\n");
    remove(scratch_path("a/.mhdref"));
    assert_outcome(MHDREF("run", blob, "--out", "a", "--resume"), 2, "lost rows");
    remove(scratch_path("a/checkpoint.bin"));
    assert_outcome(MHDREF("run", blob, "--out", "a", "--resume"), 2, "no checkpoint");
}

/* The folder was written by the first release, and must open in every later one. */
TEST(checkpoint_of_format_1_resumes)
{
    static const char *const FILES[] = {"checkpoint.bin", "history.csv", "walls.csv"};
    const char *path = project_path("tests/data/format-1/case.ini");
    for (int f = 0; f < LENGTH(FILES); f++) {
        size_t size;
        const char *bytes =
            read_bytes(project_path(text_of("tests/data/format-1/%s", FILES[f])), &size);
        write_bytes(text_of("a/%s", FILES[f]), bytes, size);
    }
    assert_outcome(MHDREF("run", path, "--out", "a", "--resume", "--set", "scheme.end=0.5"), 0,
                   "resumed   after step 3");
    assert_outcome(MHDREF("run", path, "--out", "whole", "--set", "scheme.end=0.5"), 0, "after 5");
    assert_outcome(shell("for f in history walls; do awk -F, '{ print NF }' a/$f.csv | uniq; done"),
                   0, "16\n4\n");
    ck_assert(!file_exists("a/regions.csv"));
    assert_close(csv_number_at(read_text("a/history.csv"), 5, "ohmic") /
                     csv_number_at(read_text("whole/history.csv"), 5, "ohmic"),
                 1, ROUND_OFF);
}

/* The first release wrote these. Each opens only if its case still has the same hash. */
TEST_EACH(checkpoint_of_format_1_opens_with_any_walls_and_sources, 0, 1)
{
    const char *stored =
        project_path(text_of("tests/data/format-1/%s", _i ? "manufactured" : "open-walls"));
    const char *path = text_of("%s/case.ini", stored);
    assert_outcome(MHDREF("sample", path, "--from", stored, "--line", "0.2 0 0, 0.2 0 1"), 0,
                   "phi");
    assert_outcome(MHDREF("sample", path, "--from", stored, "--line", "0.2 0 0, 0.2 0 1", "--set",
                          "physics.stuart=2"),
                   2, "another case");
}
