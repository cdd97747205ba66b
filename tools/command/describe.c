#include "base/number.h"
#include "base/text.h"
#include "command/command.h"
#include "problem/layers/layers.h"

static void describe_wall(const wall_condition *wall)
{
    static const char *const FLOW_MEANS[] = {"u = 0", "u is given", "u·n = 0", "no tangential u",
                                             "free, under the outer pressure"};
    static const char *const ELECTRIC_MEANS[] = {
        "a perfect conductor", "J·n = 0", "a thin conductor",
        "a perfect conductor at an unknown potential", "J·n is given"};
    fputs("wall      ", stdout);
    printable_write(stdout, wall->name);
    printf(": %s (%s", FLOW_NAMES[wall->flow], FLOW_MEANS[wall->flow]);
    if (wall->flow == FLOW_VELOCITY && wall->corners != CORNERS_NORMAL)
        printf("; %s on shared edges",
               wall->corners == CORNERS_REST ? "no-slip and slip walls win" : "it wins");
    if (wall->outlet >= 0)
        fputs("; the flow rate is given", stdout);
    if (wall->tension > 0)
        printf("; tension %g", wall->tension);
    if (wall->solid_faces && wall->flow != FLOW_NO_SLIP)
        printf("; u = 0 on its %d faces of solids", wall->solid_faces);
    printf("), %s (%s)\n", ELECTRIC_NAMES[wall->electric], ELECTRIC_MEANS[wall->electric]);
}

static void describe_fluid(const mhd_problem *problem)
{
    if (problem->pressure_by_region)
        puts("pressure  by-region (it may jump between regions)");
    for (int i = 0; i < problem->probe_count; i++) {
        fputs("probe     ", stdout);
        printable_write(stdout, problem->probes[i].name);
        printf(": at %s\n", point_text(problem->probes[i].at).text);
    }
}

void describe_run(const simulation *run)
{
    const mhd_problem *problem = run->problem;
    const spaces *space = &run->discrete.space;
    fputs("case      ", stdout);
    printable_write(stdout, problem->path);
    printf("\nscheme    k = %d, %s, ", problem->order, problem->motion->name);
    if (problem->steady)
        fputs("steady", stdout);
    else
        printf("%d step%s of %g", problem->step_count, problem->step_count == 1 ? "" : "s",
               problem->dt);
    printf(", quadrature of degree %d, grad_div %g\n", problem->quadrature_degree,
           problem->grad_div);
    if (problem->source->laid_count)
        printf("bricks    %d x %d x %d, in layers\n", problem->planes.bricks[0],
               problem->planes.bricks[1], problem->planes.bricks[2]);
    printf("size      %d cells, %d unknowns (u %d, p %d, j %d, phi %d", space->cell_count,
           space->size, spaces_size(space, SPACE_U), spaces_size(space, SPACE_P),
           spaces_size(space, SPACE_J), spaces_size(space, SPACE_PHI));
    printf(space->size > space->start[WALL_P] ? ", walls %d)\n" : ")\n",
           space->size - space->start[WALL_P]);
    printf("memory    %s at the peak, with the %s solver\n", bytes_text(run->predicted.bytes).text,
           run->predicted.method);
    for (int c = 0; c < problem->condition_count; c++)
        describe_wall(&problem->conditions[c]);
    FOR_MODELS (each, run->discrete.model, describe)
        (*each)->describe(problem, stdout);
    describe_fluid(problem);
    if (run->discrete.free_pressure || run->discrete.free_potential)
        printf("means     %s zero mean, since no wall fixes %s\n",
               !run->discrete.free_potential ? "p has"
               : run->discrete.free_pressure ? "p and phi have"
                                             : "phi has",
               run->discrete.free_pressure && run->discrete.free_potential ? "them" : "it");
    fflush(stdout);
    warn_of_thick_cells(problem, (listener[]){command_listener()});
}
