/* A run's numbers beside published ones. */
#include "nightly/run_value.h"
#include "support/nights.h"

static status take(const char *text, double *value, failure *why)
{
    return run_value_take(text, scratch_path(""), scratch_path(""), value, why);
}

TEST(values_of_a_run_pick_the_row_that_they_name)
{
    static const struct {
        const char *text;
        double value;
    } VALUES[] = {{"kinetic", 2},
                  {"least kinetic", 1},
                  {"time at greatest kinetic", 0.1},
                  {"least kinetic from 0.1 to 0.2", 3},
                  {"kinetic at 0.125", 4.5},
                  {"kinetic at 0.3", 2},
                  {"Last flow of wall \"side a\"", 7},
                  {"time at least flow of wall top", 0.3},
                  {"z of region drop at 0.15", 3},
                  {"p of probe front", 8}};
    write_text(
        "history.csv",
        "step,time,kinetic,ohmic\n0,0,1,1\n1,0.1,5,nan\n2,0.2,3,2\n3,0.30000000000000004,2,1\n");
    write_text("walls.csv", "step,wall,flow\n0,side a,6\n0,top,0\n3,side a,7\n3,top,-1\n");
    write_text("regions.csv", "step,region,z\n1,drop,2\n1,rest,9\n2,drop,4\n");
    write_text("probes.csv", "step,p,probe\n3,8,front\n3,9,back\n");
    failure why;
    double value = 0;
    for (int r = 0; r < LENGTH(VALUES); r++) {
        assert_ok(take(VALUES[r].text, &value, &why));
        assert_close(value, VALUES[r].value, ROUND_OFF);
    }
    assert_ok(take("time at greatest ohmic", &value, &why));
    ck_assert(isnan(value));
    assert_fails(take("kinetic at 0.31", &value, &why), MHDREF_BAD_INPUT,
                 "reach only from 0 to 0.3");
    assert_fails(take("greatest kinetic to 1", &value, &why), MHDREF_BAD_INPUT, "reach only");
    assert_fails(take("flow of wall tip", &value, &why), MHDREF_BAD_INPUT, "no values of the wall");
    assert_fails(take("least kinetic at 0.1", &value, &why), MHDREF_BAD_INPUT, "names no number");
}

/* Mercury between plates 2 cm apart. The spaces hold Poiseuille's u = 0.01 (1 − (y/0.01 − 1)²) m/s.
 */
#define CHANNEL "[run channel]\ncase = a.ini\nline = across 0.05 -0.01 0.01, 0.05 0.03 0.01\n"

TEST(results_stand_beside_published_values)
{
    write_text("a.ini", "[mesh]\nbox = 0 0 0 0.1 0.02 0.02\ncells = 2 2 2\n[scheme]\ndt = 1\nend = "
                        "2\nmotion = frozen\n"
                        "[material]\ndensity = 13534\nviscosity = 1.526e-3\n"
                        "[exact]\nvelocity = 0.01*(1 - (y/0.01 - 1)^2), 0, 0\n");
    write_text("suite.ini",
               CHANNEL "[result peak]\njob = channel\nvalue = greatest ux of line "
                       "across\npublished = 0.01\nsource = <Poiseuille>\ntolerance = 1e-9\n"
                       "[result where]\njob = channel\nvalue = y at greatest ux of line "
                       "across\npublished = 0.01\nsource = s\nwithin = 1e-9\n"
                       "[result mean]\njob = channel\nvalue = flow of wall xmax\nminus = flow of "
                       "wall xmin\nover = volume\nfactor = 0.05\n"
                       "published = 0.00666666667\nsource = s\ntolerance = 1e-8\n"
                       "[result far]\njob = channel\nvalue = volume\npublished = 1\nsource = s\n");
    assert_outcome(night(), 0, "PASS");
    const char *page = read_text("page/index.html");
    assert_contains(page, "&#60;Poiseuille&#62;");
    assert_contains(page, "not judged");
    write_text("suite.ini", CHANNEL "[result peak]\njob = channel\nvalue = greatest ux of line "
                                    "across\npublished = 0.010001\nsource = s\ntolerance = 9e-5\n"
                                    "[result lost]\njob = channel\nvalue = kinetik\n");
    outcome done = shell(text_of("rm -r history; %s", PAGE));
    assert_outcome(done, 1, "peak against the published value is 0.0001");
    assert_contains(done.out, "result lost: ");
    write_text("suite.ini", CHANNEL "[result a]\njob = channel\nvalue = ux of line along\n");
    assert_outcome(shell(BEGIN), 2, "one line named \"along\"");
}

TEST(steady_run_gives_its_results_too)
{
    write_text("a.ini", "[mesh]\nbox = 0 0 0 0.1 0.02 0.02\ncells = 2 2 2\n[scheme]\nsteady = yes\n"
                        "motion = frozen\n[exact]\nvelocity = 0.01*(1 - (y/0.01 - 1)^2), 0, 0\n");
    write_text("suite.ini", CHANNEL "times = 0\nslice = z 0.005\n[result peak]\njob = channel\n"
                                    "value = greatest ux of line across\npublished = 0.01\n"
                                    "source = s\ntolerance = 1e-9\n");
    assert_outcome(night(), 0, "PASS");
}
