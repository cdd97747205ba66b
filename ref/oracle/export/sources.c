/* sources.c and sources.py. Groups go by their numbers, so no text of the user's stands in them. */
#include "base/hash.h"
#include "base/number.h"
#include "mesh/gmsh/gmsh.h"
#include "oracle/export/export.h"
#include "problem/case_text.h"

static const char GUIDE[] =
    "The formulas of a case, written by mhdref " MHDREF_VERSION ".\n\n"
    "Each function takes a point's position x, y, z at time t, and its position x0, y0, z0 at t = "
    "0.\n\n"
    "density_M, conductivity_M, viscosity_M: material M at t = 0; call them with x = x0 and t = "
    "0.\n"
    "drive_M: B (3), the force f per unit mass (3), and g (3) in J/sigma + grad phi - u x B = g.\n"
    "stress_M: the exact stress, by rows (9), which loads the walls that do not fix u.\n"
    "wall_velocity_W, wall_pressure_W, wall_potential_W: the data of wall condition W. Where "
    "`velocity`\n"
    "    walls meet, the higher W wins.\n"
    "wall_conductance_W, wall_current_density_W: those of a thin wall, and a given outward J.n.\n"
    "electrode_current_E, outlet_flow_rate_O: what leaves through all walls with that number.\n"
    "initial_velocity: u at t = 0.\n"
    "exact: u (3), grad u by rows (9), p, J (3) and phi.\n"
    "exact_circuit: phi, grad phi (3) and J (3). With an exact solution these give the thin "
    "walls'\n"
    "    sources and the currents, and its u gives the flow rates.\n"
    "The gravity (GRAVITY_X, _Y, _Z) acts besides f.\n"
    "With EULERIAN or ALE, the rule on faces has the degree QUADRATURE + 1.\n";

static status write_functions(FILE *stream, language in, const mhd_problem *problem, failure *why)
{
    TRY(export_function(stream, in, problem, "initial_velocity", -1, problem->initial_velocity,
                        why));
    TRY(export_function(stream, in, problem, "exact", -1, problem->exact, why));
    TRY(export_function(stream, in, problem, "exact_circuit", -1, problem->exact_circuit, why));
    for (int e = 0; e < problem->electrode_count; e++)
        TRY(export_function(stream, in, problem, "electrode_current", e,
                            problem->electrodes[e].outflow, why));
    for (int o = 0; o < problem->outlet_count; o++)
        TRY(export_function(stream, in, problem, "outlet_flow_rate", o, problem->outlets[o].outflow,
                            why));
    for (int m = 0; m < problem->material_count; m++) {
        const material *here = &problem->materials[m];
        for (int i = 0; i < PROPERTY_COUNT; i++)
            TRY(export_function(stream, in, problem, PROPERTY_NAMES[i], m, here->property[i], why));
        TRY(export_function(stream, in, problem, "drive", m, here->sources, why));
        TRY(export_function(stream, in, problem, "stress", m, here->stress, why));
    }
    for (int c = 0; c < problem->condition_count; c++) {
        const wall_condition *wall = &problem->conditions[c];
        TRY(export_function(stream, in, problem, "wall_velocity", c, wall->velocity, why));
        TRY(export_function(stream, in, problem, "wall_pressure", c, wall->pressure, why));
        TRY(export_function(stream, in, problem, "wall_potential", c, wall->potential, why));
        TRY(export_function(stream, in, problem, "wall_conductance", c, wall->conductance, why));
        TRY(export_function(stream, in, problem, "wall_current_density", c, wall->current_density,
                            why));
    }
    return MHDREF_OK;
}

static void write_constants(FILE *stream, const char *format, const mhd_problem *problem)
{
    const struct {
        const char *name;
        double value;
    } constants[] = {{"ORDER", problem->order},
                     {"DT", problem->dt},
                     {"STEPS", problem->step_count},
                     {"GRAD_DIV", problem->grad_div},
                     {"FROZEN", problem_is_frozen(problem)},
                     {"QUADRATURE", problem->quadrature_degree},
                     {"REYNOLDS", problem->reynolds},
                     {"STUART", problem->stuart},
                     {"PROJECT_START", problem->project_start},
                     {"EULERIAN", problem_has_convection(problem) && !problem_mesh_moves(problem)},
                     {"ALE", problem_has_mesh_velocity(problem)},
                     {"STEADY", problem->steady},
                     {"PRESSURE_BY_REGION", problem->pressure_by_region},
                     {"GRAVITY_X", problem->model_force.at[0]},
                     {"GRAVITY_Y", problem->model_force.at[1]},
                     {"GRAVITY_Z", problem->model_force.at[2]}};
    for (int i = 0; i < LENGTH(constants); i++)
        fprintf(stream, format, constants[i].name, number_exact(constants[i].value).text);
}

static void write_numbers(FILE *stream, const mesh *grid, bool of_walls, int member)
{
    const mesh_group *group = of_walls ? grid->wall : grid->region;
    fputc('[', stream);
    for (int g = 0, listed = 0; g < (of_walls ? grid->wall_count : grid->region_count); g++)
        if (mesh_group_holds(group + g, member))
            fprintf(stream, "%s%d", listed++ ? ", " : "",
                    of_walls ? gmsh_wall_number(grid, g) : group[g].number);
    fputc(']', stream);
}

static void write_reference(FILE *stream, const char *key, const char *name, int index, bool exists)
{
    fprintf(stream, ", \"%s\": ", key);
    fprintf(stream, exists ? "%s_%d" : "None", name, index);
}

/* An entry for each set of regions that some cell lies in. */
static status write_materials(FILE *stream, const char *margin, const mhd_problem *problem,
                              failure *why)
{
    const mesh *grid = &problem->grid;
    SCRATCH pool scratch = {0};
    uint64_t *sets;
    ALLOCATE(&scratch, sets, grid->cell_count, why);
    for (int g = 0; g < grid->region_count; g++)
        for (int m = 0; m < grid->region[g].count; m++)
            sets[grid->region[g].member[m]] =
                hash_word(sets[grid->region[g].member[m]], (uint64_t)g);
    fprintf(stream, "%sMATERIALS = [\n", margin);
    for (int cell = 0, distinct = 0; cell < grid->cell_count; cell++) {
        int known = 0, m = problem->cell_material[cell];
        while (known < distinct && sets[known] != sets[cell])
            known++;
        if (known < distinct)
            continue;
        sets[distinct++] = sets[cell];
        fprintf(stream, "%s    {\"regions\": ", margin);
        write_numbers(stream, grid, false, cell);
        for (int i = 0; i < PROPERTY_COUNT; i++)
            write_reference(stream, PROPERTY_NAMES[i], PROPERTY_NAMES[i], m, true);
        write_reference(stream, "drive", "drive", m, true);
        write_reference(stream, "stress", "stress", m, problem->exact);
        fprintf(stream, ", \"solid\": %s},\n", problem->materials[m].solid ? "True" : "False");
    }
    fprintf(stream, "%s]\n", margin);
    return MHDREF_OK;
}

static void write_terminal(FILE *stream, const char *kind, const char *outflow, int index,
                           const mhd_problem *problem)
{
    if (index < 0)
        fprintf(stream, ", \"%s\": None, \"%s\": None", kind, outflow);
    else if (problem->exact)
        fprintf(stream, ", \"%s\": %d, \"%s\": None", kind, index, outflow);
    else
        fprintf(stream, ", \"%s\": %d, \"%s\": %s_%s_%d", kind, index, outflow, kind, outflow,
                index);
}

/* An entry for each pair of zones with a tension between them. */
static status write_interfaces(FILE *stream, const char *margin, const mhd_problem *problem,
                               failure *why)
{
    const mesh *grid = &problem->grid;
    SCRATCH pool scratch = {0};
    int(*pair)[2];
    ALLOCATE(&scratch, pair, problem->face_tension ? grid->face_count : 0, why);
    fprintf(stream, "%sINTERFACES = [\n", margin);
    for (int face = 0, distinct = 0; problem->face_tension && face < grid->face_count; face++) {
        const int *cell = grid->face[face].cell;
        if (cell[1] < 0 || problem->face_tension[face] == 0)
            continue;
        int one = problem->cell_zone[cell[0]], other = problem->cell_zone[cell[1]];
        int known = 0, a = one < other ? one : other, b = one < other ? other : one;
        while (known < distinct && (pair[known][0] != a || pair[known][1] != b))
            known++;
        if (known < distinct)
            continue;
        pair[distinct][0] = a;
        pair[distinct++][1] = b;
        fprintf(stream, "%s    {\"regions\": [", margin);
        write_numbers(stream, grid, false, cell[0]);
        fputs(", ", stream);
        write_numbers(stream, grid, false, cell[1]);
        fprintf(stream, "], \"tension\": %s},\n", number_exact(problem->face_tension[face]).text);
    }
    fprintf(stream, "%s]\n", margin);
    return MHDREF_OK;
}

static status write_tables(FILE *stream, const char *margin, const mhd_problem *problem,
                           failure *why)
{
    TRY(write_materials(stream, margin, problem, why));
    fprintf(stream, "%sWALLS = [\n", margin);
    for (int c = 0; c < problem->condition_count; c++) {
        const wall_condition *wall = &problem->conditions[c];
        int face = 0;
        while (problem->face_condition[face] != c)
            face++;
        fprintf(stream, "%s    {\"walls\": ", margin);
        write_numbers(stream, &problem->grid, true, face);
        fprintf(stream, ", \"flow\": \"%s\", \"electric\": \"%s\"", FLOW_NAMES[wall->flow],
                ELECTRIC_NAMES[wall->electric]);
        write_reference(stream, "velocity", "wall_velocity", c, wall->velocity);
        write_reference(stream, "pressure", "wall_pressure", c, wall->pressure);
        write_reference(stream, "potential", "wall_potential", c, wall->potential);
        write_reference(stream, "conductance", "wall_conductance", c, wall->conductance);
        write_reference(stream, "current_density", "wall_current_density", c,
                        wall->current_density);
        write_terminal(stream, "electrode", "current", wall->electrode, problem);
        write_terminal(stream, "outlet", "flow_rate", wall->outlet, problem);
        fprintf(stream, ", \"corners\": \"%s\", \"tension\": %s},\n", CORNER_NAMES[wall->corners],
                number_exact(wall->tension).text);
    }
    fprintf(stream, "%s]\n", margin);
    TRY(write_interfaces(stream, margin, problem, why));
    fprintf(stream, "%sPROBES = [\n", margin);
    for (int i = 0; i < problem->probe_count; i++) {
        const double *x = problem->probes[i].at.at;
        fprintf(stream, "%s    [%s, %s, %s],\n", margin, number_exact(x[0]).text,
                number_exact(x[1]).text, number_exact(x[2]).text);
    }
    fprintf(stream, "%s]\n", margin);
    return MHDREF_OK;
}

static const char TABLE_GUIDE[] =
    "What holds where a cell or face lies in just these physical groups of mesh.msh.";

/* NumPy is optional: without it the functions take single points. */
static const char PYTHON_HEAD[] =
    "\"\"\"\n\nimport math\n\ntry:\n    import numpy as np\nexcept ImportError:\n\n"
    "    def _quiet(function):\n"
    "        def call(*operands):\n"
    "            try:\n"
    "                return function(*operands)\n"
    "            except (ArithmeticError, ValueError):\n"
    "                return math.nan\n\n"
    "        return call\n\n"
    "    class np:\n"
    "        nan, inf, abs, arctan = math.nan, math.inf, abs, math.atan\n"
    "        sin, cos, tan, tanh = math.sin, math.cos, math.tan, math.tanh\n"
    "        exp, log, sqrt, sinh, cosh, power = map(\n"
    "            _quiet, (math.exp, math.log, math.sqrt, math.sinh, math.cosh, math.pow)\n"
    "        )\n"
    "        arcsin, arccos, arctan2 = _quiet(math.asin), _quiet(math.acos), math.atan2\n"
    "        minimum, maximum, vectorize = min, max, lambda function, **_: function\n"
    "        divide = _quiet(lambda a, b: a / b)\n"
    "        where = _quiet(lambda c, a, b: a if c else b)\n"
    "        errstate = lambda **_: lambda function: function\n\n\n"
    "def _chain(a, b):\n    return np.where(b == 0, 0.0, a * b)\n\n\n";

status export_python(FILE *stream, const void *context, failure *why)
{
    const mhd_problem *problem = context;
    fprintf(stream, "\"\"\"%s\nThey return lists, and work on NumPy arrays too.\n%s", GUIDE,
            PYTHON_HEAD);
    write_constants(stream, "%s = %s\n", problem);
    fputs(problem->exact ? "" : "exact = None\n", stream);
    TRY(write_functions(stream, LANGUAGE_PYTHON, problem, why));
    fprintf(stream, "\n\n# %s\n", TABLE_GUIDE);
    return write_tables(stream, "", problem, why);
}

status export_c(FILE *stream, const void *context, failure *why)
{
    const mhd_problem *problem = context;
    fprintf(stream, "/* %s\nEach name has case_ in front.\n\n%s\n", GUIDE, TABLE_GUIDE);
    TRY(write_tables(stream, "    ", problem, why));
    fputs("*/\n#include <math.h>\n\n", stream);
    write_constants(stream, "#define CASE_%s %s\n", problem);
    fputs("\n#define ARGUMENTS double x, double y, double z, double t, double x0, double y0, "
          "double z0\n"
          "#define USE_ARGUMENTS (void)x, (void)y, (void)z, (void)t, (void)x0, (void)y0, (void)z0\n"
          "#define chain(a, b) ((b) == 0 ? 0 : (a) * (b))\n",
          stream);
    return write_functions(stream, LANGUAGE_C, problem, why);
}
