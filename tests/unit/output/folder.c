#include "output/folder.h"
#include "base/machine.h"
#include "support/allocation.h"
#include "support/command.h"

static const char *const PATTERNS[] = {"history.csv", NULL};

static status claim_and_write(const char *path, folder_mode mode, const char *name, failure *why)
{
    results_folder folder = {0};
    status result = folder_claim(&folder, path, mode, PATTERNS, why);
    if (result == MHDREF_OK && name)
        result = folder_write(&folder, name, file_text, "ours", why);
    folder_release(&folder);
    return result;
}

TEST(folder_replaces_only_our_files_and_only_when_asked)
{
    failure why;
    const char *out = scratch_path("out");
    write_text("out/notes.txt", "mine");
    assert_ok(claim_and_write(out, FOLDER_NEW, "a.csv", &why));
    assert_ok(claim_and_write(out, FOLDER_ADD, "figures/deep/b.svg", &why));
    assert_fails(claim_and_write(out, FOLDER_NEW, "c.csv", &why), MHDREF_BAD_INPUT, "--overwrite");
    assert_ok(claim_and_write(out, FOLDER_OVERWRITE, NULL, &why));
    assert_fails(claim_and_write(out, FOLDER_OVERWRITE, "notes.txt", &why), MHDREF_BAD_INPUT,
                 "is in the way");
    ck_assert_str_eq(list_folder("out"), ".mhdref a.csv figures notes.txt ");
    write_text("out/.a.csv.part", "left by a killed process");
    assert_ok(claim_and_write(out, FOLDER_OVERWRITE, "c.csv", &why));
    ck_assert_str_eq(list_folder("out"), ".mhdref c.csv notes.txt ");
    write_text("out/a.csv", "now mine");
    assert_ok(claim_and_write(out, FOLDER_OVERWRITE, "d.csv", &why));
    ck_assert_str_eq(list_folder("out"), ".mhdref a.csv d.csv notes.txt ");
    ck_assert_str_eq(read_text("out/notes.txt"), "mine");
}

TEST(folder_keeps_a_file_that_only_has_the_name_of_a_result)
{
    failure why;
    write_text("out/history.csv", "mine");
    for (folder_mode mode = FOLDER_NEW; mode <= FOLDER_OVERWRITE; mode++)
        assert_fails(claim_and_write(scratch_path("out"), mode, "a.csv", &why), MHDREF_BAD_INPUT,
                     "history.csv is in the way");
    ck_assert_str_eq(list_folder("out"), "history.csv ");
}

TEST(folder_takes_one_writer_at_a_time)
{
    failure why;
    const char *out = scratch_path("out");
    results_folder first = {0};
    assert_ok(folder_claim(&first, out, FOLDER_NEW, NULL, &why));
    for (folder_mode mode = FOLDER_NEW; mode <= FOLDER_RESUME; mode++)
        assert_fails(claim_and_write(out, mode, "a.csv", &why), MHDREF_BAD_INPUT, "another mhdref");
    assert_ok(claim_and_write(out, FOLDER_ADD, NULL, &why));
    assert_fails(claim_and_write(out, FOLDER_NEW, "a.csv", &why), MHDREF_BAD_INPUT, "another");
    output_file file;
    assert_ok(folder_begin(&first, "a.csv", &file, &why));
    assert_ok(file_end(&file, MHDREF_OK, &why));
    assert_ok(claim_and_write(out, FOLDER_ADD, "figure.svg", &why));
    ck_assert(folder_holds(&first, scratch_path("out/../out/a.csv")));
    ck_assert(!folder_holds(&first, write_text("out/b.csv", "")));
    ck_assert(!folder_holds(&first, scratch_path("absent")));
    folder_remove(&first, "a.csv");
    folder_remove(&first, "b.csv");
    folder_release(&first);
    ck_assert_str_eq(list_folder("out"), ".mhdref b.csv figure.svg ");
}

TEST(folder_keeps_what_is_edited_while_a_command_is_at_work)
{
    failure why;
    const char *out = scratch_path("out");
    results_folder folder = {0};
    assert_ok(claim_and_write(out, FOLDER_NEW, "deep/a.csv", &why));
    assert_ok(folder_claim(&folder, out, FOLDER_OVERWRITE, NULL, &why));
    write_text("out/deep/a.csv", "mine");
    assert_ok(folder_write(&folder, "b.csv", file_text, "ours", &why));
    write_text("out/b.csv", "mine too");
    assert_ok(folder_write(&folder, "b.csv", file_text, "ours", &why));
    folder_release(&folder);
    ck_assert_str_eq(read_text("out/earlier-1/deep/a.csv"), "mine");
    ck_assert_str_eq(read_text("out/earlier-1/b.csv"), "mine too");
    assert_ok(claim_and_write(out, FOLDER_OVERWRITE, "c.csv", &why));
    ck_assert_str_eq(list_folder("out"), ".mhdref c.csv earlier-1 ");
}

TEST(folder_that_stays_empty_is_removed)
{
    failure why;
    write_text("kept/file", "");
    assert_ok(claim_and_write(scratch_path("kept/a//b/"), FOLDER_NEW, NULL, &why));
    ck_assert_str_eq(list_folder("kept"), "file ");
    assert_fails(claim_and_write(scratch_path("kept/file/a"), FOLDER_NEW, NULL, &why),
                 MHDREF_BAD_INPUT, "kept/file is a file");
    assert_fails(claim_and_write("", FOLDER_NEW, NULL, &why), MHDREF_BAD_INPUT, "empty name");
    assert_fails(claim_and_write(scratch_path(text_of("%300d", 1)), FOLDER_NEW, NULL, &why),
                 MHDREF_BAD_INPUT, "cannot create the folder");
}

TEST(folder_list_cannot_name_what_is_outside)
{
    failure why;
    const char *outside = write_text("outside", "");
    write_text("out/sub/cut", "");
    write_text("out/.mhdref", text_of("../outside\nsub/../../outside\n%s\nsub/cut", outside));
    assert_ok(claim_and_write(scratch_path("out"), FOLDER_OVERWRITE, "a.csv", &why));
    ck_assert(file_exists("outside") && file_exists("out/sub/cut"));
    assert_fails(claim_and_write(scratch_path("out"), FOLDER_ADD, "../b", &why), MHDREF_BAD_INPUT,
                 "no name");
}

static status overwrite(void *path, failure *why)
{
    return claim_and_write(path, FOLDER_OVERWRITE, "a.csv", why);
}

TEST(folder_survives_each_failed_allocation)
{
    write_text("out/.mhdref", "history.csv\n");
    write_text("out/history.csv", "");
    ck_assert_int_gt(fail_each_allocation(overwrite, (void *)scratch_path("out")), 3);
}

TEST(machine_limit_is_the_least_of_all_control_groups)
{
    const char *root = scratch_path("");
    ck_assert_str_eq(machine_memory_limit(root).source, "the machine's memory");
    write_text("proc/self/cgroup", "0::/slurm/job/step\n");
    write_text("sys/fs/cgroup/slurm/job/step/memory.max", "max\n");
    write_text("sys/fs/cgroup/slurm/job/memory.max", "30000000\n");
    write_text("sys/fs/cgroup/slurm/memory.max", "40000000\n");
    ck_assert(machine_memory_limit(root).bytes == 3e7);
    write_text("proc/self/cgroup", "3:cpu:/slurm/job\n4:memory:/container\n");
    write_text("sys/fs/cgroup/memory/memory.limit_in_bytes", "50000000\n");
    ck_assert(machine_memory_limit(root).bytes == 5e7);
}

TEST(machine_peak_counts_what_was_touched)
{
    enum { BYTES = 40000000 };
    memset(test_allocate(BYTES, 1), 1, BYTES);
    ck_assert(machine_peak_bytes() > BYTES);
    ck_assert(machine_peak_bytes() < machine_memory_limit("").bytes);
}
