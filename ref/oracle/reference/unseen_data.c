/* A level reads the data only at its steps. What a formula does between them, such as a short pulse
 * or a fast wave, may show in no level's change. So it is measured on the formula itself: as
 * ∫|f − If| dt over ∫|f| dt, where If is the cubic through the four nearest steps.
 * A constant in p or φ drives nothing, so these also count from their first and their last value.
 */
#include "oracle/reference/parts.h"

#include "formula/tape.h"
#include "problem/layers/layers.h"

enum { SAMPLES_PER_STEP = 16 };

typedef struct {
    const field *formulas;
    vec3 place[SPREAD_POINTS];
    double datum[3 * SPREAD_POINTS]; /* that the values count from */
    double dt;
    int steps, values;
} time_series;

/* No step reads t = 0 itself. */
static void read_at(const time_series *data, double time, double *value)
{
    field_evaluate_unchecked(data->formulas, SPREAD_POINTS, data->place, data->place,
                             fmax(time, 1e-9 * data->dt), value);
    for (int v = 0; v < data->values; v++)
        value[v] -= data->datum[v];
}

/* Adds |f − If| and |f| at a time, over all places. */
static void add_sample(const time_series *data, double time, double sum[2])
{
    double value[3 * SPREAD_POINTS], missed[3 * SPREAD_POINTS], at = time / data->dt;
    int nodes = (int)fmin(4, data->steps + 1);
    int first = (int)fmax(0, fmin(floor(at) - 1, data->steps + 1 - nodes));
    read_at(data, time, missed);
    for (int v = 0; v < data->values; v++)
        sum[1] += isfinite(missed[v]) ? fabs(missed[v]) : 0;
    for (int n = first; n < first + nodes; n++) {
        double weight = 1;
        for (int other = first; other < first + nodes; other++)
            weight *= other == n ? 1 : (at - other) / (n - other);
        read_at(data, n * data->dt, value);
        for (int v = 0; v < data->values; v++)
            missed[v] -= weight * value[v];
    }
    for (int v = 0; v < data->values; v++)
        sum[0] += isfinite(missed[v]) ? fabs(missed[v]) : 0;
}

static double missed_share(const time_series *data, const feature_places *features)
{
    double sum[2] = {0, 0}, end = data->steps * data->dt;
    /* An irrational offset keeps the samples out of step with any wave. */
    for (long i = 0; i < (long)data->steps * SAMPLES_PER_STEP; i++)
        add_sample(data, ((double)i + fmod((double)i * M_SQRT2, 1)) * data->dt / SAMPLES_PER_STEP,
                   sum);
    for (int i = 0; i < 2 * features->count; i++)
        add_sample(data, fmin(end, features->at[i / 2] + (i % 2 ? 1e-12 : -1e-12) * end), sum);
    return sum[0] / sum[1];
}

status find_unseen_in_time(const number_layout *layout, const mhd_problem *problem, double *share,
                           failure *why)
{
    formula_graph *graph = &problem->source->graph;
    time_series data = {
        .dt = problem->dt, .steps = problem->step_count, .values = 3 * SPREAD_POINTS};
    double end = data.steps * data.dt;
    for (int p = 0; p < SPREAD_POINTS; p++)
        data.place[p] = layout->point[p].at;
    formula root[3];
    *share = 0;
    for (case_entry *entry = NULL;
         !problem->steady && (entry = next_formulas(problem, entry, root));) {
        if (!((graph->node[root[0]].uses | graph->node[root[1]].uses | graph->node[root[2]].uses) &
              USES_TIME))
            continue;
        feature_places features;
        TRY(find_features(problem, root, USES_TIME, (value_range){0, end}, &features, why));
        TRY(field_compile(graph, root, 3, problem->path, &data.formulas, why));
        *share = fmax(*share, missed_share(&data, &features));
        bool is_free = !strcmp(entry->name, "pressure") || !strcmp(entry->name, "potential");
        for (int at_end = 0; at_end < 2 && is_free; at_end++) {
            time_series shifted = data;
            read_at(&data, at_end * end, shifted.datum);
            *share = fmax(*share, missed_share(&shifted, &features));
        }
    }
    return MHDREF_OK;
}
