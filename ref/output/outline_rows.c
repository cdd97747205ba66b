/* outlines.csv: where the interfaces and free surfaces cross one plane, as short straight pieces.
 * The plane halves the initial mesh. It contains the direction of the models' force, or else z, and
 * lies across the shorter of the other two axes. */
#include "output/history.h"

/* A face is cut as so many straight triangles along each edge. */
enum { PIECES = 4 };

static const char *const NAMES[] = {"x1", "y1", "z1", "x2", "y2", "z2"};

typedef struct {
    int axis;
    double place;
} plane;

static plane choose_plane(const mhd_problem *problem)
{
    vec3 low, high;
    mesh_bounds(&problem->grid, &low, &high);
    int up = 2;
    for (int axis = 0; axis < 2; axis++)
        up = fabs(problem->model_force.at[axis]) > fabs(problem->model_force.at[up]) ? axis : up;
    vec3 size = vec3_sub(high, low);
    int first = (up + 1) % 3, second = (up + 2) % 3;
    int axis = size.at[first] < size.at[second] ? first : second;
    return (plane){axis, (low.at[axis] + high.at[axis]) / 2};
}

static void cut_triangle(csv_writer *csv, const time_level *now, plane cut, const vec3 corner[3])
{
    vec3 end[2];
    int count = 0;
    for (int i = 0; i < 3; i++) {
        vec3 from = corner[i], to = corner[(i + 1) % 3];
        double before = from.at[cut.axis] - cut.place, after = to.at[cut.axis] - cut.place;
        if ((before < 0) == (after < 0))
            continue;
        end[count] = vec3_add_scaled(from, before / (before - after), vec3_sub(to, from));
        end[count++].at[cut.axis] = cut.place;
    }
    if (!count)
        return;
    csv_integer(csv, now->step);
    csv_number(csv, now->time);
    csv_numbers(csv, end[0].at, 3);
    csv_numbers(csv, end[1].at, 3);
    csv_end_row(csv);
}

static void cut_face(csv_writer *csv, const simulation *run, plane cut, site where)
{
    vec3 nodes[MAX_LATTICE_SIZE], at[PIECES + 1][PIECES + 1];
    spaces_gather_nodes(&run->discrete.space, where.cell, run->now->position, nodes);
    for (int i = 0; i <= PIECES; i++)
        for (int j = 0; i + j <= PIECES; j++)
            at[i][j] = lagrange_interpolate(
                run->problem->order + 1, nodes,
                reference_face_point(where.side, (double)i / PIECES, (double)j / PIECES), NULL);
    for (int i = 0; i < PIECES; i++)
        for (int j = 0; i + j < PIECES; j++) {
            cut_triangle(csv, run->now, cut, (vec3[]){at[i][j], at[i + 1][j], at[i][j + 1]});
            if (i + j < PIECES - 1)
                cut_triangle(csv, run->now, cut,
                             (vec3[]){at[i + 1][j + 1], at[i + 1][j], at[i][j + 1]});
        }
}

bool has_outlines(const discretisation *discrete)
{
    const mhd_problem *problem = discrete->problem;
    for (int face = 0; problem_mesh_moves(problem) && face < problem->grid.face_count; face++)
        if (problem_face_is_surface(problem, face))
            return true;
    return false;
}

status write_outlines(history *log, const simulation *run, history_file *file, failure *why)
{
    (void)log, (void)why;
    const mhd_problem *problem = run->problem;
    csv_writer csv = history_rows(file, "time", NAMES, LENGTH(NAMES));
    if (run->now->step % outline_stride(run->now->step))
        return MHDREF_OK;
    plane cut = choose_plane(problem);
    for (int face = 0; face < problem->grid.face_count; face++)
        if (problem_face_is_surface(problem, face))
            cut_face(&csv, run, cut, site_of_face(&problem->grid, face));
    return MHDREF_OK;
}
