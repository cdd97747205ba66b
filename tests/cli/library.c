/* The public interface, and what it does when memory runs out. */
#include "oracle/convergence/convergence.h"
#include "oracle/export/export.h"
#include "oracle/match/match.h"
#include "output/checkpoint.h"
#include "output/vtu.h"
#include "support/allocation.h"
#include "support/command.h"
#include "support/walls.h"

#include <unistd.h>

#define SHEAR                                                                                      \
    "[mesh]\nbox = 0 0 0 1 1 1\ncells = 1 1 1\n[scheme]\ndt = 0.1\nend = "                         \
    "0.2\n[material]\ndensity = 2\n"                                                               \
    "[boundary]\nflow = traction\n[exact]\nvelocity = y, 0, 0\npressure = 3\ncurrent = 0, 0, 4\n"

TEST(library_compares_arrays_that_it_has_evaluated)
{
    failure why;
    mhdref_run *run;
    mhdref_point at[2];
    mhdref_verdict said;
    const double start[] = {0.1, 0.5, 0.3, 0.7, 0.2, 0.9}, step = 1;
    assert_ok(mhdref_open_text(&run, SHEAR, NULL, 0, &why));
    assert_ok(mhdref_step(run, &why));
    assert_ok(mhdref_evaluate_many(run, 2, start, at, &why));
    assert_close(at[1].u[0], 0.2, ROUND_OFF);
    const mhdref_column columns[] = {{"step", &step, 0, 0},
                                     {"x0", start, 3, 0},
                                     {"y0", start + 1, 3, 0},
                                     {"z0", start + 2, 3, 0},
                                     {"ux", at->u, sizeof *at / sizeof(double), 0}};
    mhdref_samples arrays = {NULL, columns, LENGTH(columns), 2};
    assert_ok(mhdref_compare(run, &arrays, 1, NULL, NULL, &why));
    at[1].u[0] += 1e-5;
    assert_fails(mhdref_compare(run, &arrays, 1, &(mhdref_compare_options){.skip_diagnosis = 1},
                                &said, &why),
                 MHDREF_CHECK_FAILED, "differ");
    ck_assert_str_eq(json_text_at(said.json, "verdict"), "mismatch");
    assert_fails(mhdref_compare(run, &(mhdref_samples){.path = "no.csv"}, 1, NULL, &said, &why),
                 MHDREF_BAD_INPUT, "no.csv");
    ck_assert(!said.text && mhdref_step_index(run) == 1);
    mhdref_close(run);
}

TEST(library_steps_a_case_and_gives_its_fields)
{
    failure why;
    mhdref_run *run;
    mhdref_point at;
    double flow, current, error;
    assert_ok(mhdref_open_text(&run, SHEAR, NULL, 0, &why));
    while (mhdref_step_index(run) < mhdref_step_count(run))
        assert_ok(mhdref_step(run, NULL));
    assert_fails(mhdref_step(run, &why), MHDREF_BAD_INPUT, "ends at step 2");
    assert_ok(mhdref_evaluate(run, (double[]){0.1, 0.5, 0.3}, &at, &why));
    const double found[] = {at.x[0],
                            at.u[0],
                            at.grad_u[0][1],
                            at.p,
                            at.j[2],
                            at.rho,
                            mhdref_ledger(run, "kinetic"),
                            mhdref_ledger(run, "time"),
                            mhdref_time(run)};
    assert_close(
        relative_distance(found, (double[]){0.2, 0.5, 1, 3, 4, 2, 1 / 3., 0.2, 0.2}, LENGTH(found)),
        0, ROUND_OFF);
    assert_ok(mhdref_evaluate_at(run, (double[]){1.1, 0.9, 0.3}, &at, &why));
    assert_close(at.x0[0], 0.92, ROUND_OFF);
    assert_fails(mhdref_evaluate_at(run, (double[]){0.1, 0.9, 0.3}, &at, &why), MHDREF_BAD_INPUT,
                 "outside");
    assert_ok(mhdref_wall_flux(run, "zmax", &flow, &current, &why));
    assert_ok(mhdref_exact_error(run, "u_h1", &error, &why));
    assert_close(fabs(current - 4) + fabs(flow) + error, 0, 1e-11);
    assert_fails(mhdref_wall_flux(run, "top", &flow, &current, &why), MHDREF_BAD_INPUT, "no wall");
    assert_fails(mhdref_exact_error(run, "u", &error, &why), MHDREF_BAD_INPUT, "u_h1");
    ck_assert(isnan(mhdref_ledger(run, "kinetik")) && !*mhdref_warnings(run) &&
              !strcmp(mhdref_version(), MHDREF_VERSION));
    mhdref_close(run);
    assert_fails(mhdref_open(&run, "absent.ini", NULL, 0, &why), MHDREF_BAD_INPUT, "absent.ini");
    ck_assert(!run && mhdref_open(&run, NULL, NULL, 0, NULL) == MHDREF_BAD_INPUT);
}

TEST(library_gives_the_blocks_and_the_coefficients_that_they_act_on)
{
    failure why;
    mhdref_run *run;
    mhdref_matrix mass;
    int count;
    assert_ok(mhdref_open(&run, BLOB, SET("scheme.motion=frozen", "scheme.dt=1", "scheme.end=1"), 3,
                          &why));
    assert_ok(mhdref_step(run, &why));
    assert_contains(mhdref_warnings(run), "drops the convection");
    assert_ok(mhdref_block(run, "Q_u", &mass, &why));
    const double *u = mhdref_coefficients(run, "u", &count);
    double energy = 0;
    for (int row = 0; row < mass.rows; row++)
        for (size_t e = mass.row_start[row]; e < mass.row_start[row + 1]; e++)
            energy += u[row] * mass.value[e] * u[mass.column[e]] / 2;
    ck_assert(count == 81 && mass.columns == 81 && mhdref_coefficients(run, "x", &count) &&
              !mhdref_coefficients(run, "v", &count));
    assert_close(energy / mhdref_ledger(run, "kinetic"), 1, ROUND_OFF);
    assert_ok(mhdref_write_block(run, "G", scratch_path("G.mtx"), &why));
    assert_contains(read_text("G.mtx"), "general\n6 54 72\n1 ");
    assert_fails(mhdref_block(run, "M", &mass, &why), MHDREF_BAD_INPUT, "Q_u");
    mhdref_close(run);
}

static status use_library(void *settings, failure *why)
{
    mhdref_run *run;
    mhdref_matrix block;
    double error;
    status result = mhdref_open_text(&run, SHEAR, settings, 3, why);
    result = result ? result : mhdref_step(run, why);
    result = result ? result : mhdref_block(run, "B", &block, why);
    result = result ? result : mhdref_exact_error(run, "p_l2", &error, why);
    mhdref_close(run);
    ck_assert_int_ne(result, NO_MEMORY); /* a host knows only the public statuses */
    return result;
}

TEST_EACH(each_allocation_of_a_run_can_fail, 0, 3)
{
    const char *const *const settings[] = {
        SET("solver.method=block", "initial.method=project",
            "material.conductivity=if(z0 > 0.5, 2, 1)"),
        SET("solver.method=band", "boundary ymin.flow=slip", "boundary ymax.flow=velocity"),
        SET("mesh.file=tests/data/meshes/corner-2.msh", "mesh.refine=1", "solver.method=dense"),
        SET("mesh.file=tests/data/meshes/sector-41.msh", "material Upper.density=3",
            "physics.magnetic_field=0, 0, 9")};
    ck_assert_int_gt(fail_each_allocation(use_library, (void *)settings[_i]), 100);
}

typedef struct {
    mhd_problem problem;
    simulation run;
    results_folder folder;
    sample_set samples;
    FILE *sink;
} workshop;

static status write_and_judge(workshop *w, failure *why)
{
    run_record record = {0};
    double lengths[HISTORY_FILES] = {0};
    TRY(problem_parse(&w->problem, "a.ini", SHEAR, NULL, 0, why));
    TRY(simulation_create(&w->run, &w->problem, NULL, why));
    TRY(simulation_start(&w->run, why));
    TRY(folder_claim(&w->folder, "out", FOLDER_OVERWRITE, NULL, why));
    TRY(vtu_write_step(&w->folder, &w->run, why));
    TRY(checkpoint_write(&w->folder, &(checkpoint){&w->run, &record, lengths, false}, why));
    TRY(export_python(w->sink, &w->problem, why));
    TRY(samples_read(&w->samples, "s.csv", &w->problem, &(sample_options){0}, why));
    SCRATCH pool memory = {0};
    TRY(gaps_measure(&(gap_set){0}, &memory, &w->problem, &w->samples, &(gap_plan){0}, why));
    case_study result;
    return case_study_run(&result,
                          &(study_plan){"a.ini", SHEAR, .kind = STUDY_STEPS, .level_count = 2,
                                        .level = {1, 2}, .differences = true},
                          why);
}

static status use_outputs_and_oracle(void *sink, failure *why)
{
    workshop w = {.sink = sink};
    status result = write_and_judge(&w, why);
    samples_release(&w.samples);
    folder_release(&w.folder);
    simulation_release(&w.run);
    problem_release(&w.problem);
    return result;
}

TEST(each_allocation_of_the_outputs_and_the_oracle_can_fail)
{
    write_text("s.csv", "x0,y0,z0,p\n.5,.5,.5,3\n");
    ck_assert_int_eq(chdir(scratch_path("")), 0);
    FILE *sink = fopen("/dev/null", "w");
    ck_assert_int_gt(fail_each_allocation(use_outputs_and_oracle, sink), 500);
    fclose(sink);
}
