/* The mistakes that implementers make, and the choices that the paper leaves, as named changes. */
#include "oracle/diagnose/diagnose.h"

#include <string.h>

/* clang-format off */
#define BY(which, how_much) {.kind = (which), .amount = (how_much)}
#define TIMES(name, factor) {.kind = TERM_FACTOR, .amount = (factor) - 1, .term = (name)}
#define WITH(which, choice) {.kind = (which), .amount = 1, .option = (choice)}
#define AS(...) .changes = {LENGTH(((scheme_change[]){__VA_ARGS__})), {__VA_ARGS__}}

const cause KNOWN_CAUSES[] = {
    {"lorentz-sign", "the Lorentz force has the wrong sign", AS(TIMES("lorentz", -1))},
    {"laplacian", "the viscous term is ν∇u:∇v in place of 2νD(u):D(v)", AS(BY(LAPLACIAN, 1))},
    {"euler-mesh", "the mesh moves by forward Euler at every step",
     AS(BY(MESH_EXTRAPOLATION, -0.5))},
    {"backward-euler", "every step is a backward Euler step", AS(BY(SECOND_DIFFERENCE, -0.5))},
    {"constant-density", "ρ = ρ₀, without the Jacobian", AS(BY(DENSITY_POWER, 1))},
    {"no-grad-div", "the grad-div term is missing", AS(TIMES("grad-div", 0))},
    {"inverse-conductivity", "Ohm's law has σ in place of 1/σ", AS(BY(CONDUCTIVITY_POWER, 2))},
    {"no-lorentz", "the Lorentz force is missing", AS(TIMES("lorentz", 0))},
    {"induction-sign", "u×B has the wrong sign in Ohm's law", AS(TIMES("induction", -1))},
    {"no-induction", "u×B is missing from Ohm's law", AS(TIMES("induction", 0))},
    {"cross-product", "both cross products have their factors swapped",
     AS(TIMES("lorentz", -1), TIMES("induction", -1))},
    {"no-conductivity", "Ohm's law lacks 1/σ", AS(BY(CONDUCTIVITY_POWER, 1))},
    {"electrode-sign", "the wall's potential has the wrong sign", AS(TIMES("electrode", -1))},
    {"no-electrode", "the wall's potential is missing from Ohm's law",
     AS(TIMES("electrode", 0))},
    {"half-viscosity", "the viscous term is νD(u):D(v), without the 2",
     AS(TIMES("viscous", 0.5))},
    {"double-viscosity", "D(u) lacks its ½ once", AS(TIMES("viscous", 2))},
    {"kinematic-viscosity", "the viscosity is multiplied by the density",
     AS(BY(VISCOSITY_TIMES_DENSITY, 1))},
    {"density-times-jacobian", "ρ = ρ₀ det DM in place of ρ₀ / det DM",
     AS(BY(DENSITY_POWER, 2))},
    {"force-per-volume", "f is not multiplied by the density", AS(BY(FORCE_PER_VOLUME, 1))},
    {"bdf2-start", "step 1 is a BDF2 step with a false old level, u⁻¹ = u⁰",
     AS(BY(FIRST_STEP, 0.5))},
    {"first-order", "both the mesh and the velocity take Euler steps throughout",
     AS(BY(SECOND_DIFFERENCE, -0.5), BY(MESH_EXTRAPOLATION, -0.5))},
    {"extrapolated-mesh", "the mesh moves with 2uⁿ − uⁿ⁻¹ in place of (3uⁿ − uⁿ⁻¹)/2",
     AS(BY(MESH_EXTRAPOLATION, 0.5))},
    {"still-start", "the mesh does not move in step 1", AS(BY(MESH_FIRST_SPEED, -1))},
    {"still-mesh", "the mesh never moves", AS(BY(MESH_SPEED, -1))},
    {"lagged-data", "B, f and the walls' data are taken at the old time",
     AS(BY(DATA_LAGGED, 1))},
    {"unmoved-data", "B and f are taken where each point started",
     AS(BY(FIELD_UNMOVED, 1), BY(FORCE_UNMOVED, 1))},
    {"unmoved-materials", "ρ₀, σ and ν are taken where each point is now",
     AS(BY(DENSITY_UNMOVED, 1), BY(CONDUCTIVITY_UNMOVED, 1), BY(VISCOSITY_UNMOVED, 1))},
    {"projected-start", "u⁰ is the projection, not the interpolant", AS(WITH(OTHER_START, true)),
     "--set initial.method=project"},
    {"interpolated-start", "u⁰ is the interpolant, not the projection",
     AS(WITH(OTHER_START, false)), "--set initial.method=interpolate"},
    {"pressure-sign", "p has the opposite sign, and all else is right",
     AS(WITH(OPPOSITE_SIGN, QUANTITY_P))},
    {"potential-sign", "φ has the opposite sign, and all else is right",
     AS(WITH(OPPOSITE_SIGN, QUANTITY_PHI))},
    {0}};
/* clang-format on */
_Static_assert(LENGTH(KNOWN_CAUSES) <= MAX_CAUSES, "a diagnosis has room for all, and one more");

variant mistake_named(const char *name)
{
    const cause *known = KNOWN_CAUSES;
    while (strcmp(known->name, name) != 0)
        known++;
    return changed_scheme(&known->changes);
}
