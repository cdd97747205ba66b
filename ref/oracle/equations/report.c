/* What the test of each equation found: in words, as JSON, and drawn. */
#include "oracle/equations/equations.h"

#include "base/number.h"
#include "base/text.h"
#include "output/figures/figures.h"

enum { MOST_MARKS = 3000 };

static const struct {
    const char *name, *words;
} EQUATIONS[EQUATION_COUNT] = {
    {"space-x", "x is no continuous polynomial of degree k+1"},
    {"space-u", "u is no continuous polynomial of degree k+1"},
    {"space-p", "p is no continuous polynomial of degree k"},
    {"space-j", "J is not in the BDM space, under the moved mesh's Piola map"},
    {"space-phi", "φ is no polynomial of degree k−1"},
    {"start", "u⁰ is not ours"},
    {"mesh-motion", "the mesh does not move by the scheme's rule"},
    {"density", "ρ is not ρ₀ / det DM"},
    {"wall-flow", "u breaks a wall's condition"},
    {"wall-electric", "J crosses an insulating wall"},
    {"momentum", "the momentum equation fails"},
    {"ohm", "Ohm's law fails"},
    {"continuity", "div u = 0 fails"},
    {"charge", "div J = 0 fails"}};

static void print_place(FILE *stream, const mesh_group *region, const mesh_group *wall)
{
    if (!wall && !region)
        return;
    fputs(wall ? " on the wall " : " in the region ", stream);
    printable_write(stream, wall ? wall->name : region->name);
}

static void print_fit(FILE *stream, const term_fit *fit)
{
    if (!fit->count)
        return;
    fputs(fit->exact ? "          It holds with"
                     : "          No weights make it hold. The best single one is",
          stream);
    for (const term_factor *one = fit->weight; one < fit->weight + fit->count; one++) {
        fprintf(stream, "%s the term %s times %.7g", one > fit->weight ? " and" : "", one->term,
                round(one->factor * 1e9) / 1e9 + 0.0);
        print_place(stream, one->region, one->wall);
    }
    fprintf(stream, "; that leaves %.2g of the residual.\n", 1 - fit->explained);
}

void step_check_print(FILE *stream, const step_check *result)
{
    if (result->steps && !result->failure_count)
        fprintf(stream,
                "equations on the other code's values, each holds in steps 1 to %d, within the "
                "tolerance and their digits\n",
                result->steps);
    for (int f = 0; f < result->failure_count; f++) {
        const failed_equation *failed = &result->failed[f];
        fprintf(stream, "equation  at step %d, on the other code's values, %s",
                failed->residual.first_step, EQUATIONS[failed->kind].words);
        print_place(stream, failed->region, failed->wall);
        fprintf(stream, ":\n          by %.2g of its size, where %.2g is allowed; most at %s\n",
                failed->residual.value, failed->residual.limit,
                point_text(failed->where.worst).text);
        print_fit(stream, &failed->fit);
    }
    if (result->failure_count && result->steps == 1 && !result->has_start)
        fputs("          Step 0 has no complete samples, so u⁰ was taken to be ours.\n", stream);
}

static void write_place(json_writer *json, const mesh_group *region, const mesh_group *wall)
{
    json_text(json, "region", region ? region->name : NULL);
    json_text(json, "wall", wall ? wall->name : NULL);
}

static void write_failure(json_writer *json, const failed_equation *failed)
{
    const term_fit *fit = &failed->fit;
    json_object(json, NULL);
    json_text(json, "equation", EQUATIONS[failed->kind].name);
    json_integer(json, "step", failed->residual.first_step);
    json_number(json, "residual", failed->residual.value);
    json_number(json, "allowed", failed->residual.limit);
    write_place(json, failed->region, failed->wall);
    json_vector(json, "x0", failed->where.worst.at);
    json_vector(json, "low", failed->where.low.at);
    json_vector(json, "high", failed->where.high.at);
    json_array(json, "weights");
    for (const term_factor *one = fit->weight; one < fit->weight + fit->count; one++) {
        json_object(json, NULL);
        json_text(json, "term", one->term);
        json_number(json, "factor", one->factor);
        write_place(json, one->region, one->wall);
        json_close(json);
    }
    json_close(json);
    json_number(json, "explained", fit->explained);
    json_bool(json, "exact", fit->exact);
    json_close(json);
}

void step_check_write_json(json_writer *json, const step_check *result)
{
    if (!result->steps && !result->failure_count) {
        json_text(json, "equations", NULL);
        return;
    }
    json_object(json, "equations");
    json_integer(json, "steps", result->steps);
    json_array(json, "failed");
    for (int f = 0; f < result->failure_count; f++)
        write_failure(json, &result->failed[f]);
    json_close(json);
    json_close(json);
}

static void add_marks(figure *plot, const step_check *result, const int axis[2], double above,
                      double up_to)
{
    int count = 0, seen = 0;
    for (int i = 0; i < result->size; i++)
        count += result->defect[i] > above && result->defect[i] <= up_to;
    for (int i = 0; i < result->size; i++)
        if (result->defect[i] > above && result->defect[i] <= up_to &&
            seen++ % (1 + count / MOST_MARKS) == 0)
            figure_point(plot, result->place[i].at[axis[0]], result->place[i].at[axis[1]]);
}

status step_check_draw(const step_check *result, results_folder *folder, const listener *host,
                       failure *why)
{
    static const int AXES[3][2] = {{0, 1}, {0, 2}, {1, 2}};
    static const char *const NAMES[3] = {"fails-xy", "fails-xz", "fails-yz"};
    for (int view = 0; view < 3 && result->failure_count; view++) {
        char title[128];
        snprintf(title, sizeof title, "Step %d: %s", result->failed[0].residual.first_step,
                 EQUATIONS[result->failed[0].kind].words);
        figure plot = {.title = title,
                       .x_label = SAMPLE_COLUMNS[1 + AXES[view][0]],
                       .y_label = SAMPLE_COLUMNS[1 + AXES[view][1]],
                       .to_scale = true};
        figure_series(&plot, SERIES_MARKS, COLOUR_GREY, "holds");
        add_marks(&plot, result, AXES[view], -1, 0);
        figure_series(&plot, SERIES_MARKS, 0, "fails");
        add_marks(&plot, result, AXES[view], 0, 0.3);
        figure_series(&plot, SERIES_MARKS, 1, "over 30%% of the worst");
        add_marks(&plot, result, AXES[view], 0.3, 1);
        TRY(figure_save(&plot, folder, NAMES[view], host, why));
    }
    return MHDREF_OK;
}
