/* The closed-form duct in its user's units. With the half-width a and the drop of pressure G per
 * length, the unit of speed is U = Ga²/μ, that of J is σUB, and that of φ is UBa. */
#include "oracle/grade/grade.h"

#include "base/spread.h"

/* People round a Hartmann number to three digits. */
#define HARTMANN_ROUNDING 5e-3

/* Any three of Ha = Ba√(σ/μ), B, σ and μ give the fourth. With none of the last three the duct is
 * that of `mhdref duct`, where B and σ are 1. */
static status complete(real_duct *real, failure *why)
{
    double a = real->half_width, hartmann = real->flow.hartmann;
    double implied = real->field * a * sqrt(real->conductivity / real->viscosity);
    if (fabs(implied - hartmann) > HARTMANN_ROUNDING * hartmann)
        return REFUSE(why,
                      "the field, half-width, conductivity and dynamic viscosity give Ha = %.6g, "
                      "not %g",
                      implied, hartmann);
    if (!isnan(real->mean_velocity) && !isnan(real->pressure_gradient))
        return REFUSE(why,
                      "give --mean-velocity or --pressure-gradient: the other follows from it");
    if (isnan(real->mean_velocity) && isnan(real->pressure_gradient)) {
        if (a != 1 || !isnan(real->viscosity) || !isnan(real->conductivity) || !isnan(real->field))
            return REFUSE(why, "a duct with units needs --mean-velocity or "
                               "--pressure-gradient");
        real->pressure_gradient = real->viscosity = real->conductivity = real->field = 1;
    }
    if (isnan(real->field))
        real->field = hartmann / a * sqrt(real->viscosity / real->conductivity);
    if (isnan(real->viscosity) && hartmann > 0)
        real->viscosity = real->conductivity * pow(real->field * a / hartmann, 2);
    if (isnan(real->conductivity))
        real->conductivity = real->viscosity * pow(hartmann / (real->field * a), 2);
    if (isnan(real->mean_velocity) && isnan(real->viscosity))
        return REFUSE(why, "--pressure-gradient needs --viscosity");
    return MHDREF_OK;
}

/* In the section's coordinates, which run from −1 to 1. */
static vec3 section_place(const real_duct *real, vec3 position)
{
    vec3 offset = vec3_scale(vec3_sub(position, real->centre), 1 / real->half_width);
    return (vec3){{vec3_dot(offset, vec3_cross(real->across, real->along)),
                   vec3_dot(offset, real->across), vec3_dot(offset, real->along)}};
}

static reference_point duct_point(const real_duct *real, double speed, vec3 position)
{
    double a = real->half_width, drop = real->viscosity * speed / (a * a);
    vec3 place = section_place(real, position), side = vec3_cross(real->across, real->along);
    duct_values unit = duct_at(real->flow, place.at[0], place.at[1]);
    reference_point at = {.inside = !isnan(unit.phi + place.at[2]),
                          .position = vec3_scale(place, a)};
    at.position.at[2] = 0; /* every section is the same part of the flow */
    for (int v = 0; v < GRADED_VALUES; v++)
        at.value[v] = NAN;
    for (int c = 0; c < 3; c++) {
        at.value[VALUE_U + c] = speed * unit.u.at[2] * real->along.at[c];
        at.value[VALUE_J + c] = real->conductivity * speed * real->field *
                                (unit.j.at[0] * side.at[c] + unit.j.at[1] * real->across.at[c]);
    }
    at.value[VALUE_PHI] = speed * real->field * a * unit.phi;
    at.value[VALUE_P] = -drop * a * place.at[2] / (isnan(real->density) ? 1 : real->density);
    return at;
}

static void evaluate_level(const real_duct *real, double speed, grade_level *level,
                           const listener *host)
{
    spread place[3] = {{0}}, flow = {0};
    bool weighted = true;
    for (int r = 0; r < level->rows; r++) {
        const sample_row *row = &level->row[r];
        vec3 position = grade_place(level, row), u = vec3_at(row->value + VALUE_U);
        level->reference[r] = duct_point(real, speed, position);
        for (int c = 0; c < 3; c++) {
            spread_add(&place[c], 1, section_place(real, position).at[c]);
            if (real->along.at[c] != 0 && grade_tells(level, row, VALUE_U + c)) {
                spread_add(&flow, row->weight, vec3_dot(u, real->along));
                weighted &= level->samples.file[row->file].has_weight;
            }
        }
    }
    double width[3]; /* the deviations: 0.58 for points that fill the section evenly */
    for (int c = 0; c < 3; c++)
        width[c] = sqrt(place[c].squares / place[c].weight);
    /* Within one section p is a constant, which says nothing. */
    for (int r = 0; width[2] < 1e-4 && r < level->rows; r++)
        level->reference[r].value[VALUE_P] = NAN;
    if (width[2] >= 1e-4 && isnan(real->viscosity) && grade_is_given(level, VALUE_P, VALUE_J))
        level->ungraded[QUANTITY_P] = "its unit needs --viscosity";
    for (int q = QUANTITY_J; q <= QUANTITY_PHI; q++)
        if (isnan(real->field * (q == QUANTITY_J ? real->conductivity : 1)) &&
            grade_is_given(level, QUANTITY_START[q], QUANTITY_START[q + 1]))
            level->ungraded[q] = "its unit needs two of --field, --conductivity and --viscosity";
    if (weighted && flow.weight > 0 && fmin(width[0], width[1]) > 0.4)
        level->flow_rate = flow.mean * pow(2 * real->half_width, 2);
    if (level->rows > 1 && fmax(width[0], width[1]) < 0.1)
        warn_host(host,
                  "the points of --level %g fill little of the section: are --half-width and "
                  "--flow-axis right?",
                  level->size);
}

status grade_against_duct(grading *job, real_duct given, const listener *host, failure *why)
{
    TRY(duct_check(given.flow, why));
    if (vec3_dot(given.along, given.across) != 0)
        return REFUSE(why, "the field must lie across the flow: give --flow-axis and --field-axis");
    TRY(complete(&given, why));
    double a = given.half_width, rate = duct_flow_rate(given.flow);
    double speed = isnan(given.mean_velocity) ? given.pressure_gradient * a * a / given.viscosity
                                              : 4 * given.mean_velocity / rate;
    job->flow_rate = speed * rate * a * a;
    job->domain = (grade_domain){4 * a * a, {{-a, -a, 0}}, {{a, a, 0}}, .part_count = 1};
    ALLOCATE(&job->memory, job->domain.is_free, 1, why);
    job->domain.is_free[0][QUANTITY_P] = job->domain.is_free[0][QUANTITY_PHI] = true;
    job->domain.size[QUANTITY_U] = job->flow_rate / job->domain.volume;
    job->judged.against = AGAINST_DUCT;
    job->judged.subject = pool_format(
        &job->memory, "the duct with Ha = %.9g, conductance %.9g and wall thickness %.9g",
        given.flow.hartmann, given.flow.conductance, given.flow.thickness * a);
    REQUIRE_MEMORY(job->judged.subject, why);
    for (int level = 0; level < job->count; level++)
        evaluate_level(&given, speed, &job->level[level], host);
    return MHDREF_OK;
}
