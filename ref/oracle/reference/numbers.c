/* Which numbers a reference has, and how a run gives them. */
#include "oracle/reference/parts.h"

#include "problem/case_reader.h"
#include "problem/layers/layers.h"
#include "run/regions.h"

#include <stddef.h>

typedef struct {
    number_family family;
    int field;
} column_meaning;

/* In the order of WALL_NAMES and REGION_NAMES. */
static const column_meaning OF_WALLS[WALL_NUMBERS] = {
    {OF_FLUX, QUANTITY_U}, {OF_FLUX, QUANTITY_J}, {OF_FIELD, QUANTITY_P}, {OF_FIELD, QUANTITY_PHI},
    {OF_FORCE, 0},         {OF_FORCE, 0},         {OF_FORCE, 0},          {OF_TORQUE, 0},
    {OF_TORQUE, 0},        {OF_TORQUE, 0}};
static const column_meaning OF_REGIONS[REGION_NUMBERS] = {
    {OF_VOLUME, 0},         {OF_FIELD, QUANTITY_X}, {OF_FIELD, QUANTITY_X}, {OF_FIELD, QUANTITY_X},
    {OF_FIELD, QUANTITY_U}, {OF_FIELD, QUANTITY_U}, {OF_FIELD, QUANTITY_U}, {OF_AREA, 0}};

/* The columns of history.csv that belong to the problem, and not to the scheme. */
#define TOTAL(member) (int)(offsetof(ledger, member) / sizeof(double))
static const struct {
    int column;
    number_family family;
} TOTALS[] = {{TOTAL(kinetic), OF_ENERGY}, {TOTAL(viscous), OF_POWER},  {TOTAL(ohmic), OF_POWER},
              {TOTAL(power), OF_POWER},    {TOTAL(supplied), OF_POWER}, {TOTAL(mass), OF_MASS},
              {TOTAL(volume), OF_VOLUME},  {TOTAL(surface), OF_ENERGY}};

static double cell_volume(const mesh *grid, int cell)
{
    return flat_face_area(grid, grid->cell_face[cell][0]) *
           cell_height(grid, (site){cell, 0, grid->cell_face[cell][0]}) / 3;
}

/* Irrational steps keep these points apart, and off the planes of finer meshes. */
static vec3 point_within(const mesh *grid, int cell, int index)
{
    double weight[4], sum = 0;
    for (int v = 0; v < 4; v++)
        sum += weight[v] = 0.1 + fmod((index + 1) * sqrt((int[]){2, 3, 5, 7}[v]), 1);
    return cell_point(grid, cell, vec3_scale(vec3_at(weight), 1 / sum));
}

/* The straight cell in which a point's least barycentric coordinate is largest. */
static int cell_around(const mesh *grid, vec3 x)
{
    int best = 0;
    double depth = -INFINITY;
    for (int cell = 0; cell < grid->cell_count; cell++) {
        double least = INFINITY;
        for (int v = 0; v < 4; v++) {
            vec3 base = mesh_corner(grid, cell, (v + 1) % 4),
                 normal = face_normal(grid, grid->cell_face[cell][v]);
            least = fmin(least, vec3_dot(vec3_sub(x, base), normal) /
                                    vec3_dot(vec3_sub(mesh_corner(grid, cell, v), base), normal));
        }
        best = least > depth ? cell : best;
        depth = fmax(depth, least);
    }
    return best;
}

static void place_points(number_layout *layout, const mhd_problem *problem)
{
    const mesh *grid = &problem->grid;
    vec3 low, high;
    mesh_bounds(grid, &low, &high);
    layout->length = vec3_norm(vec3_sub(high, low));
    layout->reach = vec3_norm(vec3_add(low, high)) / 2 + layout->length / 2;
    double fluid = 0, passed = 0;
    for (int cell = 0; cell < grid->cell_count; cell++) {
        layout->volume += cell_volume(grid, cell);
        fluid += problem_is_solid(problem, cell) ? 0 : cell_volume(grid, cell);
    }
    given_point *point = layout->point;
    for (int cell = 0, i = 0; cell < grid->cell_count; cell++) {
        passed += problem_is_solid(problem, cell) ? 0 : cell_volume(grid, cell);
        for (; i < SPREAD_POINTS && (i + 0.5) * fluid <= passed * SPREAD_POINTS; i++)
            *point++ = (given_point){point_within(grid, cell, i), .is_start = true};
    }
    for (int p = 0; p < problem->probe_count; p++)
        for (int i = 0, cell = cell_around(grid, problem->probes[p].at); i < NEARBY_POINTS; i++)
            *point++ = (given_point){.at = point_within(grid, cell, i)};
}

/* Beside a jump of u the stress and p fall like 1/r, and beside one of φ the current does. */
static status mark_infinite(reference *job, failure *why)
{
    SCRATCH pool memory = {0};
    const mesh *grid = &job->coarsest.grid;
    number_series *series = job->layout.series, *end = series + job->layout.series_count;
    singular_edge *edges;
    int count;
    TRY(find_singular_edges(&job->coarsest, &memory, &edges, &count, why));
    job->layout.has_singular_edges = count > 0;
    for (const singular_edge *edge = edges; edge < edges + count; edge++) {
        for (int w = 0; w < grid->wall_count; w++) {
            int sides = mesh_group_holds(&grid->wall[w], edge->side[0].face) +
                        mesh_group_holds(&grid->wall[w], edge->side[1].face);
            for (int i = 0; sides && i < WALL_NUMBERS; i++)
                series[w * WALL_NUMBERS + i].is_infinite |=
                    OF_WALLS[i].field == QUANTITY_J
                        ? edge->potential_jumps && sides == 1
                        : edge->velocity_jumps && OF_WALLS[i].field != QUANTITY_U &&
                              OF_WALLS[i].field != QUANTITY_PHI;
        }
        for (int t = 0; t < LENGTH(TOTALS); t++) {
            int column = TOTALS[t].column;
            end[t - LENGTH(TOTALS)].is_infinite |=
                (edge->velocity_jumps && (column == TOTAL(viscous) || column == TOTAL(supplied))) ||
                (edge->potential_jumps && (column == TOTAL(ohmic) || column == TOTAL(supplied)));
        }
    }
    return MHDREF_OK;
}

status numbers_lay_out(reference *job, failure *why)
{
    const mhd_problem *problem = &job->coarsest;
    const mesh *grid = &problem->grid;
    number_layout *layout = &job->layout;
    layout->time_count = job->given->step_count;
    layout->series_count = grid->wall_count * WALL_NUMBERS + problem->probe_count * POINT_VALUES +
                           regions_count(grid) * REGION_NUMBERS + LENGTH(TOTALS);
    layout->point_count = SPREAD_POINTS + problem->probe_count * NEARBY_POINTS;
    layout->width = layout->series_count + layout->point_count * POINT_VALUES;
    ALLOCATE(&job->memory, layout->series, layout->series_count, why);
    ALLOCATE(&job->memory, layout->point, layout->point_count, why);
    place_points(layout, problem);

    number_series *next = layout->series;
    for (const mesh_group *wall = grid->wall; wall < grid->wall + grid->wall_count; wall++) {
        double area = 0;
        for (int m = 0; m < wall->count; m++)
            area += flat_face_area(grid, wall->member[m]);
        for (int i = 0; i < WALL_NUMBERS; i++)
            *next++ = (number_series){"wall",
                                      wall->name,
                                      WALL_NAMES[i],
                                      OF_WALLS[i].family,
                                      OF_WALLS[i].field,
                                      area,
                                      .is_main = OF_WALLS[i].family <= OF_FLUX};
    }
    for (int p = 0; p < problem->probe_count; p++)
        for (int v = VALUE_U; v < VALUE_COUNT; v++)
            *next++ = (number_series){"probe",
                                      problem->probes[p].name,
                                      value_column(v),
                                      OF_FIELD,
                                      quantity_of_value(v),
                                      .nearby = SPREAD_POINTS + p * NEARBY_POINTS,
                                      .is_main = true};
    for (int r = 0; r < regions_count(grid); r++)
        for (int i = 0; i < REGION_NUMBERS; i++)
            *next++ = (number_series){"region", regions_name(grid, r), REGION_NAMES[i],
                                      OF_REGIONS[i].family, .field = OF_REGIONS[i].field};
    layout->kinetic = (int)(next - layout->series);
    for (int t = 0; t < LENGTH(TOTALS); t++)
        *next++ = (number_series){"total", "total", LEDGER_NAMES[TOTALS[t].column],
                                  .family = TOTALS[t].family};
    layout->has_varying_data = has_varying_data(problem);
    return mark_infinite(job, why);
}

/* A point that the mesh has left gives NaN. */
static double *read_point(sampler *points, given_point point, double *row)
{
    point_values at;
    sampler_read(points, point, &at, &(failure){""});
    memcpy(row, at.value + VALUE_U, POINT_VALUES * sizeof *row);
    return row + POINT_VALUES;
}

status numbers_measure(const number_layout *layout, history *log, const simulation *run,
                       double *row, failure *why)
{
    const mhd_problem *problem = run->problem;
    const wall_numbers *walls;
    if (!log->probes.run)
        TRY(sampler_create(&log->probes, &log->memory, run, why));
    TRY(wall_meter_read(log->meter, &walls, why));
    memcpy(row, walls, (size_t)problem->grid.wall_count * sizeof *walls);
    row += problem->grid.wall_count * WALL_NUMBERS;
    for (int p = 0; p < problem->probe_count; p++)
        row = read_point(&log->probes, (given_point){.at = problem->probes[p].at}, row);
    TRY(regions_measure(&run->discrete, run->now, (region_measures *)row, why));
    row += regions_count(&problem->grid) * REGION_NUMBERS;
    for (int t = 0; t < LENGTH(TOTALS); t++)
        *row++ = ledger_values(&run->ledger)[TOTALS[t].column];
    for (int p = 0; p < layout->point_count; p++)
        row = read_point(&log->probes, layout->point[p], row);
    return MHDREF_OK;
}
