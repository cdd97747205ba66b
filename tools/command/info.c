#include "command/command.h"
#include "output/case_info.h"

static status perform(const arguments *given, failure *why)
{
    __attribute__((cleanup(problem_release))) mhd_problem problem = {0};
    __attribute__((cleanup(simulation_release))) simulation run = {0};
    case_info facts = {.run = &run};
    simulation_options options;
    TRY(command_simulation_options(given, &options, why));
    TRY(command_read_case(given, &problem, why));
    TRY(case_info_gather(&facts, &problem, options, why));
    describe_run(&run);
    case_info_print_mesh(stdout, &facts);
    TRY(command_write_json(given, case_info_write_json, &facts, why));
    return simulation_check_memory(&run, why);
}

const subcommand INFO_COMMAND = {
    .name = "info",
    .usage = "CASE [options]",
    .summary = "check a case without running it",
    .description =
        "Checks a case, and prints its regions, walls, unknowns, the mesh's quality and the\n"
        "memory that a run needs.\n",
    .takes = TAKES_CASE | TAKES_JSON,
    .least_operands = 1,
    .most_operands = 1,
    .perform = perform};
