#include "command/command.h"
#include "output/case_info.h"

static status report(const arguments *given, mhd_problem *problem, case_info *facts, failure *why)
{
    simulation_options options;
    TRY(command_simulation_options(given, &options, why));
    TRY(command_read_case(given, problem, why));
    TRY(case_info_gather(facts, problem, options, why));
    describe_run(&facts->run);
    case_info_print_mesh(stdout, facts);
    TRY(command_write_json(given, case_info_write_json, facts, why));
    return case_info_check_memory(facts, why);
}

static status perform(const arguments *given, failure *why)
{
    mhd_problem problem = {0};
    case_info facts = {0};
    status result = report(given, &problem, &facts, why);
    simulation_release(&facts.run);
    problem_release(&problem);
    return result;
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
