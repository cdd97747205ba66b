/* The error bars of reference jobs, against known answers and in results. */
#include "support/nights.h"

#define HEADER "kind,name,quantity,time,value,error\n"
#define JOB(name) "[reference " name "]\ncase = a.ini\n"

/* To choose the bars, `reference` is replaced by a plain run beside our own values.csv. */
static outcome night_of(const char *suite, const char *values)
{
    write_text("a.ini", "[mesh]\nbox = 0 0 0 1 1 1\ncells = 2 2 2\n[scheme]\nsteady = yes\n"
                        "motion = frozen\n[exact]\nvelocity = 3*y*(1 - y), 0, 0\n");
    write_text("suite.ini", suite);
    write_text("values.csv", text_of(HEADER "%s", values));
    write_text("chosen",
               text_of("#!/bin/sh\necho \"$@\" >\"$SUITE_DIR\"/words\n"
                       "'%s/mhdref' run \"$CASE\" --out run && cp \"$CASE\" run/case.ini && "
                       "cp \"$SUITE_DIR\"/values.csv run && exit ${CODE:-0}\n",
                       build_directory()));
    assert_outcome(shell("chmod +x chosen"), 0, "");
    return night_with("MHDREF=chosen");
}

/* The page of the same night, with other values and no earlier night. */
static outcome page_of(const char *values)
{
    write_text("work/jobs/a/run/values.csv", text_of(HEADER "%s", values));
    return shell(text_of("rm -r history; MHDREF=chosen %s", PAGE));
}

#define FLOW(value_and_bar) "wall,side a,flow,0.1,7,0\nwall,side a,flow,0.2," value_and_bar "\n"
#define FORCE(value_and_bar) "wall,lid,fx,0.2," value_and_bar "\n"

TEST(each_bar_must_cover_its_known_answer)
{
    static const char *const FAULTS[][2] = {
        {FLOW("2.5,0.39") FORCE("9,inf"),
         "side a.flow is 2.5 ± 0.39, which does not cover the known 2"},
        {FLOW("1.5,0.39") FORCE("9,inf"), "is 1.5 ± 0.39, which does not cover"},
        {FLOW("nan,inf") FORCE("9,inf"), "side a.flow is nan"},
        {FLOW("2,nan") FORCE("9,inf"), "side a.flow is nan"},
        {FLOW("2,-1") FORCE("9,inf"), "side a.flow is nan"},
        {FLOW("2,1") FORCE("9,1e9"), "lid.fx is 9 ± 1e+09, which does not cover the known inf"},
        {FLOW("2,1") FORCE("nan,inf"), "lid.fx is nan"},
        {FLOW("2,1"), "values.csv has no row for lid.fx"},
        {"wall,side a,flow,0.2,2,1\n" FORCE("9,inf"), "no row for side a.flow at 0.1"},
        {FLOW("2,1") FORCE("9,inf") "probe,lid,fx,0.2,9,inf\n", "are named \"lid\""}};
    assert_outcome(
        night_of(JOB("a") "title = <A>\nset = scheme.order=2\naccuracy = 1e-3\nfor = a.b\n"
                          "for = c.d\nminutes = 5\nknown = \"side a.flow\" 2 0.1\n"
                          "known = \"side a.flow\" at 0.1 7 0\nknown = lid.fx inf\n",
                 FLOW("2.5,0.41") FORCE("9,inf")),
        0, "PASS");
    assert_contains(read_text("words"), "a.ini --set=scheme.order=2 --out=run --minutes=5 "
                                        "--accuracy=1e-3 --for=a.b --for=c.d");
    assert_contains(read_text("page/index.html"), "cover 3 of 3 known");
    assert_contains(read_text("page/index.html"), "&#60;A&#62;");
    assert_contains(read_text("page/error-bars.csv"), "0.25,0.205");
    for (int f = 0; f < LENGTH(FAULTS); f++) {
        assert_outcome(page_of(FAULTS[f][0]), 1, FAULTS[f][1]);
        assert_contains(read_text("page/index.html"), "cover 2 of 3 known");
    }
}

/* The rows' ratios are 1, 2 and 1000 in a, 10 or 30 in b, and 50 in c. d has no error to judge. */
#define RATIOS(bar_of_b)                                                                           \
    "total,total,a1,0,2,1\ntotal,total,a2,0,2,2\ntotal,total,a3,0,2,1000\n"                        \
    "total,total,b,0,2," bar_of_b "\ntotal,total,c,0,2,50\ntotal,total,d,0,1.00000000000001,1\n"

TEST(median_bar_must_be_within_20_times_the_true_error)
{
    static const char SUITE[] =
        JOB("a") "known = total.a1 1 0\nknown = total.a2 1 0\nknown = total.a3 1 0\n" JOB(
            "b") "known = total.b 1 0\n" JOB("c") "known = total.c 1 0\n" JOB("d") "known = "
                                                                                   "total.d 1 "
                                                                                   "0\nknown = "
                                                                                   "total.c 1.9 "
                                                                                   "0.2\n";
    assert_outcome(night_of(SUITE, RATIOS("10")), 0, "PASS");
    assert_contains(read_text("page/index.html"), "at most 20, is 10.");
    assert_contains(read_text("page/verdict.json"), "\"median_ratio\": 10");
    write_text("work/jobs/b/run/values.csv", HEADER RATIOS("30"));
    assert_outcome(page_of(RATIOS("30")), 1, "the median error bar is 30 times the true error");
    assert_outcome(shell("rm -r history"), 0, "");
    assert_outcome(night_of(JOB("a") "for = total.a2\nknown = total.a2 1 0\nknown = total.a3 1 0\n",
                            RATIOS("1")),
                   0, "PASS");
    assert_contains(read_text("page/index.html"),
                    "is 2. With the numbers that it does not ask for, it is 501.");
}

TEST(reference_that_misses_its_accuracy_is_red)
{
    assert_outcome(night_of(JOB("a") "accuracy = 1e-4\n", FLOW("2,1")), 0, "PASS");
    assert_outcome(night_with("MHDREF=chosen CODE=1"), 1, "a: exit code 1");
    assert_outcome(night_of(JOB("a") "accuracy = 1e-3\n", FLOW("2,1")), 1, "accuracy was loosened");
}

TEST(results_of_a_reference_have_bars)
{
    static const char SUITE[] =
        JOB("a") "line = across 0.5 0 0.5, 0.5 1 0.5\n"
                 "[result drop]\njob = a\nvalue = p of probe front at 0\nminus = p of probe "
                 "back\nfactor = -2\n"
                 "[result share]\njob = a\nvalue = flow of wall xmax\nover = volume\n"
                 "[result peak]\njob = a\nvalue = greatest ux of line across\n";
#define OTHERS "probe,back,p,0,1,0.002\nwall,xmax,flow,0,6,1\ntotal,total,volume,0,3,1\n"
    assert_outcome(night_of(SUITE, "probe,front,p,0,5.12345,0.001\n" OTHERS), 0, "PASS");
    const char *page = read_text("page/index.html");
    assert_contains(page, ">-8.2469 ± 6.0e-03<");
    assert_contains(page, ">2 ± 1.5e+00<"); /* 7/2 − 6/3 */
    assert_contains(page, ">0.75<");
    assert_outcome(page_of("probe,front,p,0,5,inf\n" OTHERS), 1, "error bar of result drop");
    assert_outcome(page_of("probe,front,p,0,5,nan\n" OTHERS), 1, "result drop");
}

TEST(known_answers_that_cannot_be_read_are_refused)
{
    static const char *const LINES[] = {"flow 1 0",     "a. 1 0",        "a.flow 1",
                                        "a.flow 1 -1",  "a.flow nan 0",  "a.flow 1 inf",
                                        "a.flow inf 0", "a.flow at 1 0", "a.flow 1 0 0"};
    for (int i = 0; i < LENGTH(LINES); i++) {
        write_text("suite.ini", text_of(JOB("a") "known = %s\n", LINES[i]));
        assert_outcome(shell(BEGIN), 2, "is no value for known");
    }
}

/* Hartmann's channel has the flow rate (1 − tanh(Ha)/Ha)/Ha², and the speed (1 − 1/cosh Ha)/Ha² in
 * its middle. */
TEST(bars_of_the_real_command_reach_the_page)
{
    double hartmann = 5, flow = (1 - tanh(hartmann) / hartmann) / (hartmann * hartmann),
           speed = (1 - 1 / cosh(hartmann)) / (hartmann * hartmann);
    write_text("a.ini", read_text(project_path("reports/known/channel.ini")));
    /* An uncertainty of the accuracy's size keeps the width of this one bar out of the verdict. */
    write_text("suite.ini",
               text_of(JOB("a") "set = define.Ha=5\naccuracy = 1e-3\nfor = xmax.flow\n"
                                "known = xmax.flow %.17g %g\nline = across 0.5 0 0.5, 0.5 1 0.5\n"
                                "[result flow]\njob = a\nvalue = flow of wall xmax\n"
                                "[result speed]\njob = a\nvalue = greatest ux of line across\n"
                                "published = %.17g\nsource = Hartmann\ntolerance = 1e-3\n",
                       flow, 1e-3 * flow, speed));
    assert_outcome(night(), 0, "PASS");
    assert_contains(read_text("page/index.html"), "cover 1 of 1 known");
    assert_contains(read_text("page/index.html"), " ± ");
}
