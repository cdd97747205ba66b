#include "oracle/diagnose/mistakes.h"

#include <string.h>

/* clang-format off */
#define BY(which, how_much) {.kind = (which), .amount = (how_much)}
#define TIMES(name, factor) {.kind = TERM_FACTOR, .amount = (factor) - 1, .term = (name)}

const mistake MISTAKES[] = {
    {"lorentz-sign", "the Lorentz force has the wrong sign", {1, {TIMES("lorentz", -1)}}},
    {"laplacian", "the viscous term is ν∇u:∇v in place of 2νD(u):D(v)", {1, {BY(LAPLACIAN, 1)}}},
    {"euler-mesh", "the mesh moves by forward Euler at every step",
     {1, {BY(MESH_EXTRAPOLATION, -0.5)}}},
    {"backward-euler", "every step is a backward Euler step", {1, {BY(SECOND_DIFFERENCE, -0.5)}}},
    {"constant-density", "ρ = ρ₀, without the Jacobian", {1, {BY(DENSITY_POWER, 1)}}},
    {"no-grad-div", "the grad-div term is missing", {1, {TIMES("grad-div", 0)}}},
    {"inverse-conductivity", "Ohm's law has σ in place of 1/σ", {1, {BY(CONDUCTIVITY_POWER, 2)}}},
    {"no-lorentz", "the Lorentz force is missing", {1, {TIMES("lorentz", 0)}}},
    {"induction-sign", "u×B has the wrong sign in Ohm's law", {1, {TIMES("induction", -1)}}},
    {"no-induction", "u×B is missing from Ohm's law", {1, {TIMES("induction", 0)}}},
    {"cross-product", "both cross products have their factors swapped",
     {2, {TIMES("lorentz", -1), TIMES("induction", -1)}}},
    {"no-conductivity", "Ohm's law lacks 1/σ", {1, {BY(CONDUCTIVITY_POWER, 1)}}},
    {"electrode-sign", "the wall's potential has the wrong sign", {1, {TIMES("electrode", -1)}}},
    {"no-electrode", "the wall's potential is missing from Ohm's law",
     {1, {TIMES("electrode", 0)}}},
    {"half-viscosity", "the viscous term is νD(u):D(v), without the 2",
     {1, {TIMES("viscous", 0.5)}}},
    {"double-viscosity", "D(u) lacks its ½ once", {1, {TIMES("viscous", 2)}}},
    {"kinematic-viscosity", "the viscosity is multiplied by the density",
     {1, {BY(VISCOSITY_TIMES_DENSITY, 1)}}},
    {"density-times-jacobian", "ρ = ρ₀ det DM in place of ρ₀ / det DM",
     {1, {BY(DENSITY_POWER, 2)}}},
    {"force-per-volume", "f is not multiplied by the density", {1, {BY(FORCE_PER_VOLUME, 1)}}},
    {"bdf2-start", "step 1 is a BDF2 step with a false old level, u⁻¹ = u⁰",
     {1, {BY(FIRST_STEP, 0.5)}}},
    {"first-order", "both the mesh and the velocity take Euler steps throughout",
     {2, {BY(SECOND_DIFFERENCE, -0.5), BY(MESH_EXTRAPOLATION, -0.5)}}},
    {"extrapolated-mesh", "the mesh moves with 2uⁿ − uⁿ⁻¹ in place of (3uⁿ − uⁿ⁻¹)/2",
     {1, {BY(MESH_EXTRAPOLATION, 0.5)}}},
    {"still-start", "the mesh does not move in step 1", {1, {BY(MESH_FIRST_SPEED, -1)}}},
    {"still-mesh", "the mesh never moves", {1, {BY(MESH_SPEED, -1)}}},
    {"lagged-data", "B, f and the walls' data are taken at the old time",
     {1, {BY(DATA_LAGGED, 1)}}},
    {"unmoved-data", "B and f are taken where each point started",
     {2, {BY(FIELD_UNMOVED, 1), BY(FORCE_UNMOVED, 1)}}},
    {"unmoved-materials", "ρ₀, σ and ν are taken where each point is now",
     {3, {BY(DENSITY_UNMOVED, 1), BY(CONDUCTIVITY_UNMOVED, 1), BY(VISCOSITY_UNMOVED, 1)}}},
};
/* clang-format on */

const int MISTAKE_COUNT = LENGTH(MISTAKES);

variant mistake_scheme(const mistake *known)
{
    return changed_scheme(&known->changes);
}

variant mistake_named(const char *name)
{
    const mistake *known = MISTAKES;
    while (strcmp(known->name, name) != 0)
        known++;
    return mistake_scheme(known);
}
