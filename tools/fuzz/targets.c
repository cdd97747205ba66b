#include "fuzz/targets.h"

#include "base/json.h"
#include "base/text.h"
#include "mesh/gmsh/gmsh.h"
#include "nightly/suite.h"
#include "oracle/audit/audit.h"
#include "oracle/samples/samples.h"
#include "output/checkpoint.h"

#include <stdlib.h>
#include <string.h>

static const char SMALL_CASE[] = "tests/data/format-1/case.ini";

/* Any refusal must be one of bad input, with a cause. */
static void expect_sound(status result, const failure *why)
{
    if (result != MHDREF_OK && (result != MHDREF_BAD_INPUT || !why->message[0])) {
        fprintf(stderr, "status %d: %s\n", result, why->message);
        abort();
    }
}

static void save(const char *bytes, size_t size, const char *path)
{
    FILE *stream = fopen(path, "wb");
    if (!stream || fwrite(bytes, 1, size, stream) != size || fclose(stream))
        abort();
}

/* The bytes pass as a case, formulas and all, and their last line also as a setting. */
static void parse_case(const char *bytes, size_t size, const char *scratch)
{
    (void)scratch;
    mhd_problem problem = {.memory_limit = 4e6};
    failure why = {""};
    char *text;
    status result = text_decode(&problem.memory, "a.ini", bytes, size, &text, &why);
    const char *last = result ? NULL : strrchr(text, '\n');
    if (result == MHDREF_OK)
        result = problem_parse(&problem, "cases/a.ini", text,
                               (const char *[]){last ? last + 1 : ""}, last && last[1], &why);
    expect_sound(result, &why);
    problem_release(&problem);
}

static void parse_mesh(const char *bytes, size_t size, const char *scratch)
{
    save(bytes, size, scratch);
    mesh grid = {0};
    failure why = {""};
    expect_sound(mesh_read_gmsh(&grid, scratch, &why), &why);
    mesh_release(&grid);
}

static void parse_table(const char *bytes, size_t size, const char *scratch)
{
    (void)scratch;
    table data = {0};
    sample_set samples = {0};
    audit_report report;
    vec3 corners[4] = {{{0, 0, 0}}, {{1, 0, 0}}, {{0, 1, 0}}, {{0, 0, 1}}};
    mhd_problem problem = {.dt = 0.02,
                           .step_count = 5,
                           .motion = &(motion_kind){.moves_mesh = true},
                           .grid = {.cell_count = 1, .degree = 1, .node = corners}};
    failure why = {""};
    char *text;
    status result = text_decode(&data.memory, "a.csv", bytes, size, &text, &why);
    if (result == MHDREF_OK)
        result =
            table_parse(&data, "a.csv", text, size % 2 ? SAMPLE_COLUMNS : HISTORY_COLUMNS, &why);
    expect_sound(result, &why);
    if (result == MHDREF_OK) {
        expect_sound(samples_add(&samples, &data, &problem,
                                 &(sample_options){.any_time = size % 3, .gradients = true}, &why),
                     &why);
        expect_sound(audit_history(&data, &(audit_options){.tolerance = 1e-10}, &report, &why),
                     &why);
    }
    samples_release(&samples);
    table_release(&data);
}

static status read_checkpoint(const char *path, mhd_problem *problem, simulation *run, failure *why)
{
    run_record record;
    double lengths[HISTORY_FILES];
    TRY(problem_read(problem, SMALL_CASE, NULL, 0, why));
    TRY(simulation_create(run, problem, NULL, why));
    return checkpoint_read(path, &(checkpoint){run, &record, lengths, true}, why);
}

/* Checkpoints, JSON and suite files, told apart by their first byte. */
static void parse_stored(const char *bytes, size_t size, const char *scratch)
{
    save(bytes, size, scratch);
    mhd_problem problem = {0};
    simulation run = {0};
    suite plan = {0};
    const json_value *document;
    failure why = {""};
    expect_sound(*bytes == 'm'   ? read_checkpoint(scratch, &problem, &run, &why)
                 : *bytes == '{' ? json_read(&document, &plan.memory, scratch, 1, &why)
                                 : suite_read(&plan, scratch, &why),
                 &why);
    pool_release(&plan.memory);
    simulation_release(&run);
    problem_release(&problem);
}

const fuzz_target FUZZ_TARGETS[] = {{"case", parse_case},
                                    {"mesh", parse_mesh},
                                    {"table", parse_table},
                                    {"stored", parse_stored},
                                    {0}};
