#include "oracle/mistakes.h"

#include "base/status.h"

#include <string.h>

#define SET(member, value)                                                                         \
    {                                                                                              \
        offsetof(variant, member), value                                                           \
    }

/* clang-format off */
const mistake MISTAKES[] = {
    {"lorentz-sign", "the Lorentz force has the wrong sign", 1, {SET(lorentz, -1)}},
    {"laplacian", "the viscous term is ν∇u:∇v in place of 2νD(u):D(v)", 1, {SET(transposed, 0)}},
    {"euler-mesh", "the mesh moves by forward Euler at every step", 2,
     {SET(later.mesh[0], 1), SET(later.mesh[1], 0)}},
    {"backward-euler", "every step is a backward Euler step", 3,
     {SET(later.derivative[0], 1), SET(later.derivative[1], -1), SET(later.derivative[2], 0)}},
    {"constant-density", "ρ = ρ₀, without the Jacobian", 1, {SET(jacobian_power, 0)}},
    {"no-grad-div", "the grad-div term is missing", 1, {SET(grad_div, 0)}},
    {"inverse-conductivity", "Ohm's law has σ in place of 1/σ", 1, {SET(conductivity_power, 1)}},
    {"no-lorentz", "the Lorentz force is missing", 1, {SET(lorentz, 0)}},
    {"induction-sign", "u×B has the wrong sign in Ohm's law", 1, {SET(induction, -1)}},
    {"no-induction", "u×B is missing from Ohm's law", 1, {SET(induction, 0)}},
    {"cross-product", "both cross products have their factors swapped", 2,
     {SET(lorentz, -1), SET(induction, -1)}},
    {"no-conductivity", "Ohm's law lacks 1/σ", 1, {SET(conductivity_power, 0)}},
    {"electrode-sign", "the wall's potential has the wrong sign", 1, {SET(electrode, -1)}},
    {"no-electrode", "the wall's potential is missing from Ohm's law", 1, {SET(electrode, 0)}},
    {"half-viscosity", "the viscous term is νD(u):D(v), without the 2", 1, {SET(viscous, 0.5)}},
    {"double-viscosity", "D(u) lacks its ½ once", 1, {SET(viscous, 2)}},
    {"kinematic-viscosity", "the viscosity is multiplied by the density", 1,
     {SET(viscosity_density, 1)}},
    {"density-times-jacobian", "ρ = ρ₀ det DM in place of ρ₀ / det DM", 1,
     {SET(jacobian_power, 1)}},
    {"force-per-volume", "f is not multiplied by the density", 1, {SET(force_density, 0)}},
    {"bdf2-start", "step 1 is a BDF2 step with a false old level, u⁻¹ = u⁰", 3,
     {SET(first.derivative[0], 1.5), SET(first.derivative[1], -2), SET(first.derivative[2], 0.5)}},
    {"first-order", "both the mesh and the velocity take Euler steps throughout", 5,
     {SET(later.mesh[0], 1), SET(later.mesh[1], 0), SET(later.derivative[0], 1),
      SET(later.derivative[1], -1), SET(later.derivative[2], 0)}},
    {"extrapolated-mesh", "the mesh moves with 2uⁿ − uⁿ⁻¹ in place of (3uⁿ − uⁿ⁻¹)/2", 2,
     {SET(later.mesh[0], 2), SET(later.mesh[1], -1)}},
    {"still-start", "the mesh does not move in step 1", 1, {SET(first.mesh[0], 0)}},
    {"still-mesh", "the mesh never moves", 3,
     {SET(first.mesh[0], 0), SET(later.mesh[0], 0), SET(later.mesh[1], 0)}},
    {"lagged-data", "B, f and the walls' data are taken at the old time", 1, {SET(data_lag, 1)}},
    {"unmoved-data", "B and f are taken where each point started", 1, {SET(data_at_start, 1)}},
    {"unmoved-materials", "ρ₀, σ and ν are taken where each point is now", 1,
     {SET(materials_stay, 1)}},
};
/* clang-format on */

const int MISTAKE_COUNT = LENGTH(MISTAKES);

variant mistake_scheme(const mistake *known)
{
    variant scheme = PAPER_SCHEME;
    for (int i = 0; i < known->count; i++)
        memcpy((char *)&scheme + known->change[i].member, &known->change[i].value, sizeof(double));
    return scheme;
}
