#include "output/figures/figures.h"

#include "support/allocation.h"
#include "support/command.h"

#include <stdlib.h>
#include <sys/stat.h>

static void remember(void *context, const char *message)
{
    failure_describe(context, "%s", message);
}

static status save_in(const char *path, figure *plot, const char *name, const listener *host,
                      failure *why)
{
    results_folder folder = {0};
    status result = folder_claim(&folder, path, FOLDER_ADD, NULL, why);
    if (result == MHDREF_OK)
        result = figure_save(plot, &folder, name, host, why);
    pool_release(&plot->memory);
    folder_release(&folder);
    return result;
}

static status save(figure *plot, const char *name, const listener *host, failure *why)
{
    return save_in(scratch_path("out"), plot, name, host, why);
}

static figure decay(const char *label)
{
    figure plot = {.title = label, .x_label = label, .y_label = label, .log_y = true};
    figure_series(&plot, SERIES_MARKED, 0, "%s", label);
    for (int i = 0; i < 3; i++)
        figure_point(&plot, i, ldexp(1, -i));
    return plot;
}

static int occurrences(const char *text, const char *words)
{
    int count = 0;
    for (; (text = strstr(text, words)); text++)
        count++;
    return count;
}

TEST(a_figure_is_its_data_its_script_and_two_drawings)
{
    failure why;
    figure plot = decay("energy");
    assert_ok(save(&plot, "decay", NULL, &why));
    ck_assert_str_eq(read_text("out/decay.csv"),
                     "energy,energy,series\n0,1,energy\n1,0.5,energy\n2,0.25,energy\n");
    assert_contains(read_text("out/decay.gp"), "decay.csv");
    assert_contains(read_text("out/decay.svg"), "</svg>");
    ck_assert_mem_eq(read_text("out/decay.pdf"), "%PDF", 4);
}

/* Each as given, and as it must stand in the SVG. */
static const char *const LABELS[][2] = {
    {"`touch ran` @data $1", "`touch ran` @data $1"},
    {"u_h^2 {/Symbol a} ~a 100%s", "u_h^2 {/Symbol a} ~a 100%s"},
    {"\"0; system('touch ran') #", "\"0; system('touch ran') #"},
    {"\\n\\140touch ran\\140\\", "\\n\\140touch ran\\140\\"},
    {"<b>R&D φ", "&lt;b>R&amp;D φ"},
    {"two\nlines\x1b\xff", "two?lines??"},
};

TEST_EACH(labels_stay_text, 0, LENGTH(LABELS) - 1)
{
    failure why;
    figure plot = decay(LABELS[_i][0]);
    assert_ok(save(&plot, "names", NULL, &why));
    ck_assert(!file_exists("out/ran"));
    const char *drawing = read_text("out/names.svg");
    int count = occurrences(drawing, text_of(">%s</t", LABELS[_i][1]));
    ck_assert_msg(count >= 4, "%s stands %d times", LABELS[_i][1], count);
    ck_assert_ptr_null(strstr(drawing, "<b>"));
}

static const double AWKWARD[][2] = {{0, 0},         {NAN, NAN},      {1, 1 + 2e-16},
                                    {-1, INFINITY}, {1e-300, 1e300}, {1e-100, 1e100}};

TEST_EACH(awkward_values_are_drawn, 0, 2 * LENGTH(AWKWARD) - 1)
{
    failure why;
    figure plot = {.x_label = "x",
                   .y_label = "y",
                   .log_x = _i % 2,
                   .log_y = _i % 2,
                   .ticks_at_points = _i % 4 < 2};
    figure_series(&plot, SERIES_LINE, 0, "values");
    for (int i = 0; i < 2; i++)
        figure_point(&plot, AWKWARD[_i / 2][i], AWKWARD[_i / 2][i]);
    figure_series(&plot, SERIES_DASHED, COLOUR_GREY, "empty");
    assert_ok(save(&plot, "awkward", NULL, &why));
    ck_assert_int_eq(csv_row_count(read_text("out/awkward.csv")), 2);
    ck_assert(file_exists("out/awkward.pdf"));
}

TEST(without_gnuplot_the_data_are_written_and_no_old_drawing_stays)
{
    failure why, warning = {""};
    figure plot = decay("old");
    assert_ok(save(&plot, "decay", NULL, &why));
    setenv("PATH", scratch_path("nothing"), 1);
    plot = decay("new");
    assert_ok(save(&plot, "decay", &(listener){remember, .context = &warning}, &why));
    assert_contains(warning.message, "install it (gnuplot-nox");
    ck_assert_str_eq(list_folder("out"), ".mhdref decay.csv decay.gp ");
}

TEST(a_drawing_that_breaks_off_is_an_error_and_is_removed)
{
    failure why;
    chmod(write_text("bin/gnuplot", "#!/bin/sh\necho '<svg' >decay.svg\n"
                                    "echo first; echo 'no terminal'; exit 1\n"),
          0755);
    setenv("PATH", scratch_path("bin"), 1);
    figure plot = decay("energy");
    assert_fails(save(&plot, "decay", NULL, &why), MHDREF_STOPPED, "decay.gp: no terminal");
    ck_assert(!file_exists("out/decay.svg"));
    plot = decay("energy");
    assert_fails(save(&plot, "a\"b", NULL, &why), MHDREF_BAD_INPUT, "only letters");
}

static status save_decay(void *context, failure *why)
{
    figure plot = decay("energy");
    return save_in(context, &plot, "decay", NULL, why);
}

TEST(figures_survive_each_failed_allocation)
{
    setenv("PATH", scratch_path("nothing"), 1);
    ck_assert_int_gt(fail_each_allocation(save_decay, (void *)scratch_path("out")), 3);
}

TEST_EACH(maps_are_drawn_flat_and_in_perspective, 0, 1)
{
    failure why;
    double x[] = {0, 1, 0, 1}, y[] = {0, 0, 2, 2}, value[] = {1, 2, 3, NAN};
    figure_map map = {"a_b", "x", "y", "height", 2, 2, x, y, value, y, x, 1, _i};
    results_folder folder = {0};
    assert_ok(folder_claim(&folder, scratch_path("out"), FOLDER_NEW, NULL, &why));
    assert_ok(figure_map_save(&map, &folder, "map", NULL, &why));
    assert_contains(read_text("out/map.svg"), ">a_b<");
    assert_contains(read_text("out/map.csv"), _i ? "1,0,2,0,1\n\n0,2,3" : "1,0,2,0,1\n0,2,3");
    map.rows = 1;
    assert_fails(figure_map_save(&map, &folder, "map", NULL, &why), MHDREF_BAD_INPUT, "two points");
    folder_release(&folder);
}
