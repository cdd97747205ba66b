/* The files of an export, and the points that it samples. */
#include "oracle/export/export.h"

#include "mesh/gmsh/gmsh.h"
#include "oracle/samples/samples.h"
#include "output/csv.h"
#include "output/history.h"

enum { LEAST_POINTS = 100, USUAL_POINTS = 1000, USUAL_ROWS = 100000, FIRST_STEPS = 3 };

/* A complete set is the lattice of u's nodes, shrunk to this share about the cell's centre. */
#define SHRINK 0.9

typedef struct {
    simulation *run;
    const export_request *request;
    results_folder *folder;
    int point_count;
} exporter;

status export_count_points(const mhd_problem *problem, const export_request *request, int *count,
                           failure *why)
{
    double cells = problem->grid.cell_count;
    double points = request->complete      ? cells * lattice_size(problem->order + 1)
                    : request->point_count ? request->point_count
                                           : fmax(LEAST_POINTS, fmin(USUAL_POINTS, cells));
    double rows = points * (request->complete ? problem->step_count + !problem->steady : 1);
    if (rows > MOST_EXPORT_POINTS)
        return REFUSE(why,
                      "complete samples would take %.0f rows, and the limit is %d: take a coarser "
                      "mesh, or fewer steps",
                      rows, MOST_EXPORT_POINTS);
    *count = (int)points;
    return MHDREF_OK;
}

/* The points take the cells in turn. Within a cell they follow a sequence that never repeats, and
 * keep a tenth of the way from each face. */
static vec3 scattered_point(int index)
{
    static const double IRRATIONAL[4] = {0.8566748839, 0.7338918566, 0.6287067210, 0.5385972572};
    double weight[4], sum = 0;
    for (int v = 0; v < 4; v++)
        sum += weight[v] = 0.5 + fmod((index + 1) * IRRATIONAL[v], 1);
    return (vec3){{weight[1] / sum, weight[2] / sum, weight[3] / sum}};
}

static vec3 complete_point(int degree, int index)
{
    return vec3_add_scaled(vec3_scale(lattice_point(0, 0), 1 - SHRINK), SHRINK,
                           lattice_point(degree, index % lattice_size(degree)));
}

static status probe_point(const exporter *job, int index, point_values *at, failure *why)
{
    const mhd_problem *problem = job->run->problem;
    int cell = (int)((long long)index * problem->grid.cell_count / job->point_count);
    return simulation_probe(job->run, cell,
                            job->request->complete ? complete_point(problem->order + 1, index)
                                                   : scattered_point(index),
                            at, why);
}

static status write_points(FILE *stream, const void *context, failure *why)
{
    const exporter *job = context;
    csv_writer csv = {.stream = stream};
    csv_texts(&csv, SAMPLE_COLUMNS + 1, 3);
    csv_end_row(&csv);
    for (int i = 0; i < job->point_count; i++) {
        point_values at;
        TRY(probe_point(job, i, &at, why));
        csv_numbers(&csv, at.start.at, 3);
        csv_end_row(&csv);
    }
    return MHDREF_OK;
}

static status write_mesh(FILE *stream, const void *problem, failure *why)
{
    return mesh_write_gmsh(stream, &((const mhd_problem *)problem)->grid, why);
}

static status write_samples(const exporter *job, FILE *samples, failure *why)
{
    int step = job->run->now->step, last = job->run->problem->step_count;
    int stride = (int)fmax(1, ceil(last * fmin(job->point_count, USUAL_POINTS) / USUAL_ROWS));
    bool sampled = (job->request->complete && !job->run->problem->steady) ||
                   (step > 0 && (step <= FIRST_STEPS || step % stride == 0 || step == last));
    for (int i = 0; sampled && i < job->point_count; i++) {
        point_values at;
        TRY(probe_point(job, i, &at, why));
        sample_rows_write(samples, step, &at, NULL);
    }
    return MHDREF_OK;
}

static status take_steps(exporter *job, FILE *samples, FILE *ledger_rows, bool *holds, failure *why)
{
    simulation *run = job->run;
    const export_request *request = job->request;
    sample_rows_header(samples, false);
    history_write_ledger(ledger_rows, run, LEDGER_COUNT + 2);
    TRY(write_samples(job, samples, why));
    while (run->now->step < run->problem->step_count) {
        TRY(simulation_step(run, why));
        history_write_ledger(ledger_rows, run, LEDGER_COUNT + 2);
        *holds &= ledger_holds(&run->ledger);
        TRY(write_samples(job, samples, why));
        if (request->blocks && run->now->step == 1)
            TRY(export_vector(job->folder, "solution.mtx", run->now->solution,
                              run->discrete.space.size, why));
        if (request->after_step)
            request->after_step(request->context, run->now->step, run->problem->step_count);
    }
    return MHDREF_OK;
}

/* The steps before a fold are kept. */
static status write_answers(exporter *job, failure *why)
{
    output_file samples, ledger_rows;
    bool holds = true;
    TRY(folder_begin(job->folder, "samples.csv", &samples, why));
    status written = folder_begin(job->folder, "history.csv", &ledger_rows, why), ran = MHDREF_OK;
    if (written == MHDREF_OK) {
        ran = take_steps(job, samples.stream, ledger_rows.stream, &holds, why);
        written = file_end(&ledger_rows, MHDREF_OK, why);
    }
    TRY(file_end(&samples, written, why));
    TRY(ran);
    return holds ? MHDREF_OK
                 : FAIL(why, MHDREF_CHECK_FAILED, "an invariant is broken: see history.csv");
}

status export_run(simulation *run, const export_request *request, results_folder *folder,
                  failure *why)
{
    const mhd_problem *problem = run->problem;
    exporter job = {.run = run, .request = request, .folder = folder};
    TRY(export_count_points(problem, request, &job.point_count, why));
    TRY(folder_spare(folder, problem->path, why));
    TRY(folder_spare(folder, problem->mesh_path, why));
    TRY(simulation_start(run, why));
    TRY(folder_write(folder, "case.ini", problem_write_case, problem, why));
    TRY(folder_write(folder, EXPORT_MESH_NAME, write_mesh, problem, why));
    TRY(folder_write(folder, "sources.c", export_c, problem, why));
    TRY(folder_write(folder, "sources.py", export_python, problem, why));
    TRY(folder_write(folder, "points.csv", write_points, &job, why));
    if (request->blocks)
        TRY(export_system(run, folder, why));
    return request->no_answers ? MHDREF_OK : write_answers(&job, why);
}
