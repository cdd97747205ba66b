/* `mhdref reference`, on Hartmann's channel: the half 0 < y < 1 of a flow along x, with B along y.
 */
#include "oracle/exact/exact.h"
#include "support/allocation.h"
#include "support/command.h"

#include <signal.h>
#include <stdlib.h>
#include <time.h>

#define CHANNEL project_path("reports/known/channel.ini")
#define REFERENCE(...) MHDREF("reference", CHANNEL, "--out", "r", __VA_ARGS__)
#define STARTING                                                                                   \
    "--set=scheme.steady=no", "--set=scheme.dt=0.02", "--set=scheme.end=0.1", "--set=define.Ha=2"

typedef struct {
    double value, error;
} barred;

/* `key` is "kind,name,quantity", and `time` counts its rows. */
static barred row_of(const char *folder, const char *key, int time)
{
    const char *table = read_text(text_of("%s/values.csv", folder));
    const char *at = strstr(table, text_of("\n%s,", key));
    ck_assert_msg(at, "no row %s", key);
    const char *rows = text_of("kind,name,quantity,time,value,error%s", at);
    return (barred){csv_number_at(rows, time, "value"), csv_number_at(rows, time, "error")};
}

static void claim_covers(const char *key, int time, double truth)
{
    barred ours = row_of("r", key, time);
    note("%s: %.12g ± %.2g for %.12g", key, ours.value, ours.error, truth);
    ck_assert(isfinite(ours.error));
    claim("a true error over its bar", (ours.value - truth) / ours.error, 1);
}

/* u = (1 − cosh(Ha y)/cosh Ha)/Ha², between a short circuit. */
static void claim_channel(double ha)
{
    double flow = (1 - tanh(ha) / ha) / (ha * ha), y = 1 - 1.3 / (ha + 4);
    double speed =
        (1 - exp(ha * (y - 1)) * (1 + exp(-2 * ha * y)) / (1 + exp(-2 * ha))) / (ha * ha);
    claim_covers("wall,xmax,flow", 0, flow);
    claim_covers("wall,zmax,current", 0, flow);
    claim_covers("wall,ymax,fx", 0, tanh(ha) / ha);
    claim_covers("wall,ymax,pressure", 0, 0.5);
    claim_covers("probe,layer,ux", 0, speed);
    claim_covers("probe,layer,jz", 0, speed);
    claim_covers("probe,layer,uy", 0, 0);
    claim_covers("probe,core,p", 0, 0.7);
    claim_covers("region,unnamed,ux", 0, flow);
    claim_covers("total,total,supplied", 0, flow);
}

TEST_EACH(steady_bars_cover_the_truth_and_meet_the_accuracy, 0, 2)
{
    double ha = (double[]){1, 20, 2000}[_i];
    assert_outcome(REFERENCE(text_of("--set=define.Ha=%g", ha), "--for", "xmax.flow", "--accuracy",
                             "1e-6", "--json", "r.json"),
                   0, "reached 1e-06");
    claim_channel(ha);
    barred flow = row_of("r", "wall,xmax,flow", 0);
    claim("a bar that was asked to be 1e-6", flow.error / flow.value, 1e-6);
    const char *json = read_text("r.json");
    ck_assert(!strncmp(json_at(json, "reached"), "true", 4));
    ck_assert(json_number_at(json, "values.10.value") == flow.value);
    ck_assert(json_number_at(json, "values.10.error") == flow.error);
}

/* Each mode cos ay of the channel rises to its steady share with the rate a² + Ha². */
TEST(unsteady_bars_cover_the_truth_at_each_time)
{
    assert_outcome(REFERENCE(STARTING, "--for", "xmax.flow", "--accuracy", "3e-3"), 0,
                   "at t = 0.1");
    for (int step = 1; step <= 5; step++) {
        double flow = (1 - tanh(2) / 2) / 4;
        for (int n = 0; n < 100; n++) {
            double a = (n + 0.5) * M_PI, rate = a * a + 4;
            flow -= 2 * exp(-rate * 0.02 * step) / (a * a * rate);
        }
        claim_covers("wall,xmax,flow", step - 1, flow);
        claim("a bar that was asked to be 3e-3",
              row_of("r", "wall,xmax,flow", step - 1).error / flow, 3e-3);
    }
}

/* p, φ, uy and most currents are zero here, and must not keep it from ending. */
TEST(default_quantities_are_reached_though_some_are_zero)
{
    outcome run = MHDREF("reference", project_path("cases/thin-walled-duct.ini"),
                         "--set=define.Ha=3", "--out", "r");
    assert_outcome(run, 0, "zmax.flow");
    ck_assert(!strstr(run.out, "pressure"));
    claim_covers("wall,zmax,flow", 0, duct_flow_rate((duct){3, 0.01, 0}));
    claim_covers("wall,ymax,pressure", 0, 0);
}

TEST(printed_value_and_bar_cover_the_stored_ones)
{
    const char *shown =
        strstr(REFERENCE("--for", "XMAX.Flow").out, "xmax.flow") + strlen("xmax.flow");
    char *end;
    double value = strtod(shown, &end), error = strtod(end + strlen(" ± "), NULL);
    barred flow = row_of("r", "wall,xmax,flow", 0);
    claim("a stored bar over the printed one", (fabs(value - flow.value) + flow.error) / error, 1);
    claim("a printed bar over the stored one", error / flow.error, 3);
}

TEST(what_is_infinite_gets_no_finite_bar)
{
    const char *cavity = project_path("cases/cavity.ini");
    assert_outcome(MHDREF("reference", cavity, "--set=define.Re=1", "--set=scheme.motion=frozen",
                          "--for", "ymax.fx", "--out", "r"),
                   1, "ymax.fx has no finite value");
    ck_assert(isinf(row_of("r", "wall,ymax,fx", 0).error));
}

TEST_EACH(budget_that_runs_out_leaves_true_bars_and_can_go_on, 0, 1)
{
    assert_outcome(REFERENCE("--for", "xmax.flow", "--accuracy", "1e-3"), 0, "after 3 levels");
    outcome run = REFERENCE("--resume", "--accuracy", "1e-8", "--for", "xmax.flow",
                            _i ? "--memory=13M" : "--minutes=1e-9");
    assert_outcome(run, 1, _i ? "more memory than the limit" : "the time does not reach");
    assert_outcome(run, 1, "did not reach 1e-08 after 3 levels");
    claim_channel(20);
    assert_outcome(REFERENCE("--resume", "--accuracy", "1e-8", "--for", "xmax.flow"), 0, "level 4");
    assert_outcome(
        MHDREF("reference", CHANNEL, "--accuracy", "1e-8", "--for", "xmax.flow", "--out", "whole"),
        0, "");
    ck_assert_str_eq(read_text("r/values.csv"), read_text("whole/values.csv"));
    assert_outcome(REFERENCE("--resume", "--set=define.Ha=21"), 2, "reference of another case");
}

TEST_EACH(interrupted_reference_goes_on_to_the_same_values, 0, 1)
{
    const char *words[] = {"reference",       CHANNEL,   STARTING,   "--for=xmax.flow",
                           "--accuracy=3e-3", "--out=r", "--resume", NULL};
    pid_t process = command_start(words, NULL);
    while (!file_exists("r/levels/4/numbers.bin") || !file_exists("r/next/history.csv"))
        nanosleep(&(struct timespec){0, 1000000}, NULL);
    kill(process, _i ? SIGKILL : SIGTERM);
    ck_assert_int_eq(command_wait(process).code, _i ? 128 + SIGKILL : 3);
    ck_assert(file_exists("r/values.csv"));
    outcome rest = command_wait(command_start(words, NULL));
    assert_outcome(rest, 0, "reached");
    ck_assert(!strstr(rest.err, "level 4") && !file_exists("r/next/checkpoint.bin"));
    assert_outcome(
        MHDREF("reference", CHANNEL, STARTING, "--for=xmax.flow", "--accuracy=3e-3", "--out=whole"),
        0, "");
    for (int time = 0; time < 5; time++)
        ck_assert(row_of("r", "probe,layer,ux", time).value ==
                  row_of("whole", "probe,layer,ux", time).value);
}

TEST_EACH(folder_of_a_reference_is_a_finished_run, 0, 2)
{
    static const char *const CASES[] = {"reports/known/strip-electrode.ini",
                                        "cases/thin-walled-pipe.ini", "cases/real-walls.ini"};
    assert_outcome(MHDREF("reference", project_path(CASES[_i]), "--minutes=1e-9", "--out=r"), 1,
                   "± inf");
    assert_outcome(shell("mv r moved"), 0, "");
    assert_outcome(
        MHDREF("sample", "moved/case.ini", "--from=moved", "--line=0.3 0.3 0.05, 0.4 0.3 0.05"), 0,
        "phi");
    assert_outcome(MHDREF("sample", CHANNEL, "--from=moved", "--line=0 0 0, 1 0 0"), 2,
                   "the case of this run is moved/case.ini");
    ck_assert(file_exists("moved/fields.pvd"));
}

TEST(reference_keeps_what_is_not_its_own)
{
    assert_outcome(REFERENCE("--for=xmax.flow"), 0, "");
    write_text("r/levels/1/notes.txt", "mine");
    assert_outcome(REFERENCE("--for=xmax.flow"), 2, "holds earlier results");
    assert_outcome(MHDREF("reference", "r/case.ini", "--out=r", "--overwrite"), 2,
                   "would remove the input");
    assert_outcome(REFERENCE("--overwrite", "--minutes=1e-9"), 1, "after 1 level");
    ck_assert_str_eq(read_text("r/levels/1/notes.txt"), "mine");
    ck_assert_str_eq(list_folder("r/levels"), "1 ");
    write_text("r/values.csv", "edited");
    assert_outcome(REFERENCE("--resume"), 2, "has changed");
}

TEST(bad_requests_get_their_cause)
{
    static const char *const FAULTS[][2] = {
        {"--accuracy=1e-15", "below rounding"},
        {"--accuracy=2", "a share under 1"},
        {"--minutes=0", "must be positive"},
        {"--for=flow", "needs NAME.QUANTITY"},
        {"--for=xmax.flux", "unknown quantity \"flux\"; xmax has flow, current"},
        {"--for=outlet.flow", "no wall, probe or region is named \"outlet\""},
        {"--set=probe far.at=5, 5, 5", "outside the mesh"}};
    for (int i = 0; i < LENGTH(FAULTS); i++) {
        assert_outcome(REFERENCE(FAULTS[i][0]), 2, FAULTS[i][1]);
        ck_assert(!file_exists("r"));
    }
}

TEST(names_stay_text_in_the_values)
{
    assert_outcome(
        REFERENCE("--set=probe \"=a,b.c\".at=0.5, 0.5, 0.5", "--for==a,b.c.u", "--accuracy=1e-2"),
        0, "=a,b.c.uz");
    assert_contains(read_text("r/values.csv"), "probe,\"'=a,b.c\",ux,0,");
}

/* The samples are the exact profile, times 1 + h². */
TEST(grade_holds_samples_against_a_stored_reference)
{
    assert_outcome(REFERENCE("--for=layer.ux", "--accuracy=1e-5"), 0, "");
    for (int level = 1; level <= 2; level++) {
        const char *table = "x,y,z,ux\n";
        for (int i = 0; i < 20; i++)
            table = text_of("%s0.5,%g,0.5,%.12g\n", table, i / 20.0,
                            (1 + pow(0.1 / level, 2)) * (1 - cosh(i) / cosh(20)) / 400);
        write_text(text_of("%d.csv", level), table);
    }
#define LEVELS "--level", "0.1", "1.csv", "--level", "0.05", "2.csv", "--expect=u=2", "--slack=0.01"
    assert_outcome(MHDREF("grade", "--reference=r", LEVELS, "--tolerance=2.6e-3"), 0,
                   "coarser level");
    assert_outcome(MHDREF("grade", CHANNEL, "--reference=r", LEVELS, "--tolerance=2.4e-3"), 1,
                   "is 2.50e-03");
    assert_outcome(MHDREF("grade", "r/case.ini", "--reference=r", LEVELS), 0, "pass");
    assert_outcome(MHDREF("grade", CHANNEL, "--set=define.Ha=21", "--reference=r", LEVELS), 2,
                   "another case");
    assert_outcome(MHDREF("grade", "--reference=.", LEVELS), 2, "holds no results");
    assert_outcome(REFERENCE("--overwrite", "--minutes=1e-9"), 1, "");
    assert_outcome(MHDREF("grade", "--reference=r", LEVELS), 2, "too few levels");
}

TEST(library_gives_the_values_of_the_command)
{
    failure why;
    mhdref_reference_values *values;
    mhdref_reference_options options = {.wanted = (const char *[]){"xmax.flow"}, .wanted_count = 1};
    assert_ok(mhdref_reference(&values, CHANNEL, NULL, 0, scratch_path("r"), &options, &why));
    claim_channel(20);
    const mhdref_value *row = &values->rows[10];
    ck_assert_int_eq(values->row_count, csv_row_count(read_text("r/values.csv")));
    ck_assert_str_eq(text_of("%s,%s,%s", row->kind, row->name, row->quantity), "wall,xmax,flow");
    ck_assert(row->error == row_of("r", "wall,xmax,flow", 0).error);
    assert_contains(values->text, "reached");
    mhdref_reference_free(values);
    assert_fails(mhdref_reference(&values, CHANNEL, NULL, 0, scratch_path("r"), NULL, &why),
                 MHDREF_BAD_INPUT, "earlier results");
    ck_assert(!values);
    options = (mhdref_reference_options){.overwrite = 1, .stop = &(int){1}};
    assert_fails(mhdref_reference(&values, CHANNEL, NULL, 0, scratch_path("r"), &options, &why),
                 MHDREF_STOPPED, "interrupted");
    ck_assert(isinf(values->rows[10].error));
    mhdref_reference_free(values);
}

/* Green's function of the channel's flow rate is its own profile, (1 − cosh y/cosh 1) at Ha = 1. */
TEST(narrow_features_of_the_data_are_found)
{
    double width = 0.002, impulse = 30 * width * sqrt(M_PI);
    assert_outcome(REFERENCE("--set=define.Ha=1", "--for=xmax.flow",
                             "--set=physics.body_force=30*exp(-((y - 0.37)/0.002)^2), 0, 0"),
                   0, "");
    claim_covers("wall,xmax,flow", 0,
                 1 - tanh(1) + impulse * (1 - cosh(0.37) * exp(width * width / 4) / cosh(1)));
}

/* No plane goes through it, since the case lists its own. The quadrature's gap must show it. */
TEST(narrow_feature_that_the_mesh_misses_is_in_the_bar)
{
    assert_outcome(REFERENCE("--set=define.Ha=1", "--for=xmax.flow", "--accuracy=0.2",
                             "--set=mesh.planes_y=0.5",
                             "--set=physics.body_force=1 + 30*exp(-((y - 0.37)/0.0002)^2), 0, 0"),
                   0, "");
    claim_covers("wall,xmax,flow", 0,
                 2 * (1 - tanh(1)) + 0.006 * sqrt(M_PI) * (1 - cosh(0.37) / cosh(1)));
}

/* The first is over before any of the first levels' steps, and the second vanishes at all of them.
 */
TEST_EACH(data_between_the_steps_are_not_taken_for_zero, 0, 1)
{
    const char *pressure = _i ? "30*sin(2*pi*200*t)" : "if(t < 0.002, 30, 0)";
    assert_outcome(REFERENCE(STARTING, text_of("--set=boundary xmin.pressure=1 + %s", pressure),
                             "--for=xmax.flow", "--accuracy=0.3"),
                   0, "");
    double flow = (1 - tanh(2) / 2) / 4, w = 2 * M_PI * 200;
    for (int n = 0; n < 1000; n++) {
        double a = (n + 0.5) * M_PI, rate = a * a + 4, decay = exp(-rate * 0.1);
        flow += 2 / (a * a) *
                (-decay / rate + (_i ? 30 * w * (decay - 1) / (rate * rate + w * w)
                                     : 30 * (exp(-rate * 0.098) - decay) / rate));
    }
    claim_covers("wall,xmax,flow", 4, flow);
}

TEST(case_that_no_level_can_solve_gets_its_own_fault)
{
    outcome run = REFERENCE("--set=boundary xmin xmax.flow=slip",
                            "--set=boundary xmin.pressure=", "--set=boundary ymax.flow=velocity",
                            "--set=boundary ymax.velocity=0, 1, 0");
    assert_outcome(run, 2, "flow");
    ck_assert(!file_exists("r/values.csv"));
}

TEST(regions_need_not_fit_the_cases_own_bricks)
{
    assert_outcome(
        REFERENCE("--set=region film.where=(y > 0.37)*(y < 0.3705)", "--for=film.volume"), 0, "");
    claim_covers("region,film,volume", 0, 5e-4);
}

/* At a Reynolds number of 1e7. The currents of the thin walls are zero by symmetry. */
TEST(straight_duct_needs_no_convection)
{
    outcome run = MHDREF("reference", project_path("cases/thin-walled-duct.ini"),
                         "--set=define.Ha=3", "--set=scheme.motion=eulerian",
                         "--set=material.density=1e8", "--set=physics.body_force=0, 0, 1e-8",
                         "--for=zmax.flow", "--for=ymax.current", "--out=r");
    assert_outcome(run, 0, "after 3 levels");
    ck_assert(!strstr(run.err, "warning"));
    claim_covers("wall,zmax,flow", 0, duct_flow_rate((duct){3, 0.01, 0}));
    claim("the bar of a current that symmetry makes zero",
          row_of("r", "wall,ymax,current", 0).error, 1e-10);
}

/* The pulse is over before the first levels' first step. It is all that drives the flow. */
TEST(large_constant_does_not_hide_a_pulse_of_pressure)
{
    assert_outcome(REFERENCE(STARTING, "--set=boundary xmin.pressure=1e7 + if(t < 0.002, 30, 0)",
                             "--set=boundary xmax.pressure=1e7", "--for=xmax.flow",
                             "--accuracy=0.3"),
                   0, "");
    double flow = 0;
    for (int n = 0; n < 100; n++) {
        double a = (n + 0.5) * M_PI, rate = a * a + 4;
        flow += 60 * (exp(-rate * 0.018) - exp(-rate * 0.02)) / (a * a * rate);
    }
    claim_covers("wall,xmax,flow", 0, flow);
    claim("the bar after a pulse under 100 bar", row_of("r", "wall,xmax,flow", 0).error / flow,
          0.5);
}
