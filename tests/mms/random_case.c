#include "mms/random_case.h"

#include "support/reading.h"

#include <gsl/gsl_rng.h>
#include <stdarg.h>
#include <stdio.h>

const case_frame SI_FRAME = {1, 1, 1, 1, .turn = {{{{1, 0, 0}}, {{0, 1, 0}}, {{0, 0, 1}}}}};

enum { TEXT_BYTES = 12000 };
enum { POTENTIAL, THIN_WALL, GIVEN_DENSITY, ELECTRODE, INSULATING };
enum { LAGRANGIAN, FROZEN, EULERIAN, ALE };

typedef struct {
    gsl_rng *dice;
    const case_frame *frame;
    char *text;
    int motion;
} drawing;

/* Density, conductivity and viscosity: lead–lithium, GaInSn, a molten salt, an oil, and ones. */
static const double LIQUIDS[][3] = {{9800, 7.6e5, 1.95e-3},
                                    {6360, 3.3e6, 2.2e-3},
                                    {2100, 210, 2.5e-3},
                                    {900, 1e-2, 0.5},
                                    {1, 1, 1}};

/* Whether the build has the model that these settings ask for. */
static bool is_known(const char *setting, const char *other)
{
    mhd_problem *problem;
    return try_case(SMALL_CASE, (const char *[]){setting, other, NULL}, &problem, &(failure){""}) ==
           MHDREF_OK;
}

static bool knows_tension(void)
{
    return is_known("boundary.flow=traction", "boundary.tension=1");
}

static int pick(drawing *draw, int count)
{
    return (int)gsl_rng_uniform_int(draw->dice, (unsigned long)count);
}

static double between(drawing *draw, double low, double high)
{
    return low + (high - low) * gsl_rng_uniform(draw->dice);
}

__attribute__((format(printf, 2, 3))) static void line(drawing *draw, const char *format, ...)
{
    size_t used = strlen(draw->text);
    va_list values;
    va_start(values, format);
    vsnprintf(draw->text + used, TEXT_BYTES - used, text_of("%s\n", format), values);
    va_end(values);
}

/* A vector that is given in the case's own axes, turned. */
static void vector_line(drawing *draw, const char *key, const char *scale, const char *const own[3])
{
    const char *turned[3];
    for (int c = 0; c < 3; c++)
        turned[c] = text_of("%s*(r%d0*(%s) + r%d1*(%s) + r%d2*(%s))", scale, c, own[0], c, own[1],
                            c, own[2]);
    line(draw, "%s = %s, %s, %s", key, turned[0], turned[1], turned[2]);
}

/* The case fills the unit cube of X, Y and Z. Its scales have the size a, the speed U and the first
 * liquid's properties. */
static void draw_scales(drawing *draw, const double liquid[3])
{
    const case_frame *frame = draw->frame;
    double size = pow(10, between(draw, -3, 0)), reynolds = pow(10, between(draw, -2, 2));
    double hartmann = pow(10, between(draw, -1, 2.5));
    line(draw, "[define]\nm = %.17g\ns = %.17g\nkg = %.17g\nA = %.17g", frame->length, frame->time,
         frame->mass, frame->current);
    line(draw, "P0 = %.17g\nV0 = %.17g", frame->pressure * pascal_in(frame),
         frame->potential * volt_in(frame));
    line(draw, "rho_unit = kg/m^3\nsigma_unit = A^2*s^3/(kg*m^3)\nnu_unit = kg/(m*s)");
    line(draw, "rho = %g*rho_unit\nsigma = %g*sigma_unit\nnu = %g*nu_unit", liquid[0], liquid[1],
         liquid[2]);
    line(draw, "a = %g*m\nU = %g*nu/(rho*a)\nB = %g*sqrt(nu/sigma)/a", size, reynolds, hartmann);
    line(draw, "P = nu*U/a\nV = U*B*a\nJ = sigma*U*B\ntau = a/U");
    for (int i = 0; i < 9; i++)
        line(draw, "r%d%d = %.17g", i / 3, i % 3, frame->turn.row[i / 3].at[i % 3]);
    for (int c = 0; c < 3; c++)
        line(draw, "%c = r0%d*x/a + r1%d*y/a + r2%d*z/a - %.17g", "XYZ"[c], c, c, c,
             frame -> shift.at[c]);
}

static void draw_mesh(drawing *draw, int order)
{
    const double *shift = draw->frame->shift.at;
    double bend = pick(draw, 2) * between(draw, 0, 0.05), shear = pick(draw, 3) ? 0 : 0.3;
    line(draw, "[mesh]\nbox = 0 0 0 1 1 1\ncells = 2 2 %d", order == 1 ? 2 + 2 * pick(draw, 2) : 2);
    vector_line(draw, "warp", "a",
                (const char *[]){
                    text_of("x + %g*sin(pi*x)*cos(2*y + z) + %g*y + %.17g", bend, shear, shift[0]),
                    text_of("y + %g*sin(pi*y)*sin(1 + 2*z - x) + %.17g", bend, shift[1]),
                    text_of("z + %g*sin(2*pi*z)*cos(x + y) + %.17g", bend / 2, shift[2])});
}

static void draw_scheme(drawing *draw, int order)
{
    static const char *const MOTIONS[] = {"lagrangian", "frozen", "eulerian", "ale"};
    line(draw, "[scheme]\norder = %d\nmotion = %s", order, MOTIONS[draw->motion]);
    double dt = pow(10, between(draw, -3, -1.3));
    if ((draw->motion == FROZEN || draw->motion == EULERIAN) && pick(draw, 2))
        line(draw, "steady = yes");
    else
        line(draw, "dt = %g*tau\nend = 3*%g*tau", dt, dt);
    line(draw, "[initial]\nmethod = %s", pick(draw, 4) ? "interpolate" : "project");
    if (pick(draw, 2))
        vector_line(draw, "velocity", "U",
                    (const char *[]){"0.3*sin(2*Y + Z)", "0.2*cos(X)", "0.2*X*Y"});
    line(draw, "[physics]");
    if (pick(draw, 5))
        vector_line(draw, "magnetic_field", "B",
                    (const char *[]){pick(draw, 2) ? "0" : "0.3", "1",
                                     pick(draw, 2) ? "0" : "0.4*X*(1 + t/tau)"});
    if (pick(draw, 2))
        vector_line(draw, "body_force", "10*P/(rho*a)", (const char *[]){"1 - Y", "X*Z", "0"});
    bool has_gravity = !pick(draw, 3) && is_known("physics.gravity=0, 0, -1", NULL);
    line(draw, "[define]\ng = %s", !has_gravity ? "0" : pick(draw, 3) ? "10*U^2/a" : "9.81*m/s^2");
    line(draw, "[physics]");
    if (has_gravity)
        vector_line(draw, "gravity", "g", (const char *[]){"0", "0", "-1"});
}

static void draw_materials(drawing *draw)
{
    static const char *const DENSITIES[] = {
        "1", "1", "1 - 0.1*Z", "1 + 0.2*X*Z", "if(Z < 0.5, 1, 0.8)", "if(Z < 0.41, 1, 0.9)"};
    static const char *const PLACES[] = {"Z > 0.5", "(Z > 0.5)*(Y > 0.5)", "Z > 0.77",
                                         "abs(Z - 0.37) < 0.14", "Z + 0.4*Y > 0.93"};
    bool varies = draw->motion != ALE;
    line(draw, "[material]\ndensity = rho*(%s)", DENSITIES[varies * pick(draw, LENGTH(DENSITIES))]);
    line(draw, "conductivity = sigma*(1 + %d*Y^2)", varies * pick(draw, 2));
    line(draw, "viscosity = nu*(1 + %d*X/3)", varies * pick(draw, 2));
    int second = pick(draw, 3);
    if (!second)
        return;
    line(draw, "[region other]\nwhere = %s\n[material other]", PLACES[pick(draw, LENGTH(PLACES))]);
    line(draw, "conductivity = %g*sigma", pow(10, between(draw, -6, 2)));
    if (second == 1 && (draw->motion == FROZEN || draw->motion == EULERIAN)) {
        line(draw, "solid = yes");
        return;
    }
    line(draw, "density = %g*rho", between(draw, 0.1, 1));
    line(draw, "viscosity = %g*nu", pow(10, between(draw, -2, 2)));
    if (!pick(draw, 3) && knows_tension())
        line(draw, "[interface other unnamed]\ntension = P*a");
}

/* Whether the wall stays where it is. */
static bool draw_flow(drawing *draw, int axis, bool is_open)
{
    int kind = is_open ? 4 + pick(draw, 2) : pick(draw, 7);
    const char *own[3] = {"0", "0", "0"};
    if (kind == 2 || kind == 3) { /* a lid, or an inlet */
        own[(axis + 1 + (kind == 3) * 2) % 3] = pick(draw, 2) ? "1" : "(1 + t/tau)*(1 - Y*Z/2)";
        line(draw, "flow = velocity\ncorners = %s", pick(draw, 5) ? "normal" : "rest");
        vector_line(draw, "velocity", "U", own);
    } else if (kind == 4 || kind == 5) {
        bool is_free = kind == 5 || draw->motion == LAGRANGIAN;
        line(draw, "flow = %s", is_free ? "traction" : "open");
        if (is_free && !pick(draw, 3) && knows_tension())
            line(draw, "tension = P*a");
        bool has_rate = !is_open && !pick(draw, 3);
        if (has_rate)
            line(draw, "flow_rate = U*a^2/3");
        if (!has_rate || pick(draw, 2))
            line(draw, "pressure = P0 + P*(%g + %d*Y) - rho*g*a*Z", between(draw, 0, 9),
                 pick(draw, 2));
    } else {
        line(draw, "flow = %s", kind == 1 ? "slip" : "no-slip");
    }
    return kind < 2 || kind > 5;
}

static void draw_electric(drawing *draw, int kind)
{
    if (kind == POTENTIAL)
        line(draw, "electric = potential\npotential = V0 + V*(%g + %d*X*Z)", between(draw, 0, 1),
             pick(draw, 2));
    else if (kind == THIN_WALL)
        line(draw, "electric = thin-wall\nconductance = %g*sigma*a*(2 + Z)",
             pow(10, between(draw, -3, 1)));
    else if (kind == ELECTRODE)
        line(draw, "electric = electrode\ncurrent = %d*J*a^2", pick(draw, 2));
    else if (kind == GIVEN_DENSITY)
        line(draw, "electric = current-density\ncurrent_density = J*(Y - X*Z)");
    else
        line(draw, "electric = insulating");
}

/* Most cases get a wall that lets the fluid out, and one that takes the current. Most keep an
 * electrode away from other conductors, and a thin wall at rest. */
static void draw_walls(drawing *draw)
{
    static const char *const NAMES[] = {"xmin", "xmax", "ymin", "ymax", "zmin", "zmax", "spot"};
    static const int AXES[] = {0, 0, 1, 1, 2, 2, 2};
    int count = 6 + !pick(draw, 3), open = pick(draw, 8), grounded = pick(draw, 7);
    bool has_electrode = !pick(draw, 3), is_careless = !pick(draw, 15);
    if (count == 7)
        line(draw, "[patch spot]\nwhere = (Z < 1e-6)*(Y < 0.5)");
    for (int w = 0; w < count; w++) {
        line(draw, "[boundary %s]", NAMES[w]);
        bool stays = draw_flow(draw, AXES[w], w == open) || is_careless;
        int kind = w == grounded                          ? POTENTIAL
                   : has_electrode && w == (grounded ^ 1) ? ELECTRODE
                                                          : pick(draw, 7);
        bool is_meant = w == grounded || w == (grounded ^ 1) || is_careless;
        if ((kind == THIN_WALL && !stays) ||
            (kind == ELECTRODE && (!stays || !is_meant || !has_electrode)) ||
            (kind == POTENTIAL && has_electrode && !is_meant))
            kind = INSULATING;
        draw_electric(draw, kind);
    }
}

const char *random_case(unsigned long seed, const case_frame *frame)
{
    drawing draw = {gsl_rng_alloc(gsl_rng_mt19937), frame, .text = test_allocate(TEXT_BYTES, 1)};
    gsl_rng_set(draw.dice, seed);
    int order = pick(&draw, 8) ? 1 : 2;
    draw.motion = pick(&draw, is_known("scheme.motion=ale", NULL) ? 4 : 3);
    draw_scales(&draw, LIQUIDS[pick(&draw, LENGTH(LIQUIDS))]);
    draw_mesh(&draw, order);
    draw_scheme(&draw, order);
    draw_materials(&draw);
    draw_walls(&draw);
    gsl_rng_free(draw.dice);
    return draw.text;
}
