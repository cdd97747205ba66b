#include "command/duct.h"
#include "base/json.h"
#include "base/number.h"
#include "base/text.h"
#include "command/command.h"
#include "oracle/samples/samples.h"
#include "output/csv.h"

#include <strings.h>

enum { DUCT_FORMAT = 1, DUCT_COLUMNS = 10 };

static const char *const COLUMNS[] = {"x",  "y",  "z",  "ux",  "uy", "uz",
                                      "jx", "jy", "jz", "phi", NULL};

typedef struct {
    duct flow;
    double flow_rate;
    int count;
    double (*row)[DUCT_COLUMNS];
} duct_answer;

status command_read_duct(const arguments *given, double half_width, duct *flow, failure *why)
{
    const char *conductance = option_text(given, "--conductance");
    if (!option_text(given, "--hartmann"))
        return REFUSE(why, "duct needs --hartmann HA");
    TRY(option_number(given, "--hartmann", &flow->hartmann, why));
    if (conductance && (!strcasecmp(conductance, "inf") || !strcasecmp(conductance, "infinity") ||
                        !strcasecmp(conductance, "∞")))
        flow->conductance = INFINITY;
    else
        TRY(option_number(given, "--conductance", &flow->conductance, why));
    TRY(option_number(given, "--thickness", &flow->thickness, why));
    flow->thickness /= half_width;
    return duct_check(*flow, why);
}

static status evaluate_points(table *data, pool *memory, duct_answer *answer, failure *why)
{
    double *x, *y, *z = NULL;
    int z_column;
    TRY(table_numbers(data, "x", &x, why));
    TRY(table_numbers(data, "y", &y, why));
    TRY(table_find(data, "z", &z_column, why));
    if (z_column >= 0)
        TRY(table_numbers(data, "z", &z, why));
    if (!data->row_count)
        return REFUSE(why, "%s is empty: it has a header, but no rows", data->path);
    ALLOCATE(memory, answer->row, data->row_count, why);
    for (int r = 0; r < data->row_count; r++) {
        duct_values at = duct_at(answer->flow, x[r], y[r]);
        if (isnan(at.phi))
            return REFUSE(
                why,
                "%s:%d: the point (%s, %s) is outside the duct, where x and y run from -1 to 1",
                data->path, data->line[r], number_exact(x[r]).text, number_exact(y[r]).text);
        double *row = answer->row[answer->count++];
        for (int c = 0; c < 3; c++) {
            row[c] = c == 0 ? x[r] : c == 1 ? y[r] : z ? z[r] : 0;
            row[3 + c] = at.u.at[c];
            row[6 + c] = at.j.at[c];
        }
        row[9] = at.phi;
    }
    return MHDREF_OK;
}

static status write_points(FILE *stream, const void *context, failure *why)
{
    (void)why;
    const duct_answer *answer = context;
    csv_writer csv = {.stream = stream};
    csv_texts(&csv, COLUMNS, DUCT_COLUMNS);
    csv_text(&csv, "flow_rate");
    csv_end_row(&csv);
    for (int r = 0; r < answer->count; r++) {
        csv_numbers(&csv, answer->row[r], DUCT_COLUMNS);
        csv_number(&csv, answer->flow_rate);
        csv_end_row(&csv);
    }
    return MHDREF_OK;
}

static status write_json(FILE *stream, const void *context, failure *why)
{
    (void)why;
    const duct_answer *answer = context;
    json_writer json = json_document(stream, DUCT_FORMAT);
    json_number(&json, "hartmann", answer->flow.hartmann);
    json_number(&json, "conductance", answer->flow.conductance);
    json_number(&json, "flow_rate", answer->flow_rate);
    json_number(&json, "thickness", answer->flow.thickness);
    json_array(&json, "points");
    for (int r = 0; r < answer->count; r++)
        json_numbers(&json, NULL, COLUMNS, answer->row[r], DUCT_COLUMNS);
    json_close(&json);
    json_close(&json);
    return MHDREF_OK;
}

static status perform(const arguments *given, failure *why)
{
    SCRATCH_TABLE data = {0};
    SCRATCH_FOLDER folder = {0};
    duct_answer answer = {0};
    const char *points = option_text(given, "--points");
    TRY(command_read_duct(given, 1, &answer.flow, why));
    TRY(command_claim_out(given, NULL, &folder, why));
    answer.flow_rate = duct_flow_rate(answer.flow);
    if (points) {
        TRY(sample_table_read(&data, points, &given->columns, why));
        TRY(table_check_pairs(&given->columns, data.pairs_used, why));
        TRY(evaluate_points(&data, given->memory, &answer, why));
    }
    /* The standard output is either the table or one line, so that a script can read it. */
    bool prints_table = points && !folder.path;
    if (prints_table)
        TRY(write_points(stdout, &answer, why));
    else
        printf("flow rate %.10e\n", answer.flow_rate);
    if (folder.path)
        TRY(folder_write(&folder, "duct.json", write_json, &answer, why));
    if (folder.path && points)
        TRY(folder_write(&folder, "duct.csv", write_points, &answer, why));
    return command_write_json(given, write_json, &answer, why);
}

static const option OPTIONS[] = {
    {"--hartmann", "HA", "the Hartmann number, from 0 to 1e6", false},
    {"--conductance", "C", "of the walls across the field: 0 insulates (default), inf conducts",
     false},
    {"--thickness", "T", "of those walls, if they are solids (default: 0, thin walls)", false},
    {"--points", "FILE", "a CSV file with the columns x and y: print u, J and phi there as CSV",
     false},
    {0}};

const subcommand DUCT_COMMAND = {
    .name = "duct",
    .usage = "--hartmann HA [options]",
    .summary = "give Shercliff's and Hunt's duct flows in closed form",
    .description =
        "The steady flow along z in the duct -1 < x, y < 1, with insulating walls at x = ±1. In a\n"
        "case's terms: reynolds = 1, stuart = HA², magnetic_field = 0, 1, 0 and\n"
        "body_force = 0, 0, 1.\n",
    .options = OPTIONS,
    .takes = TAKES_OUT | TAKES_JSON | TAKES_TABLE,
    .perform = perform};
