/* The scheme's coefficients. The paper is one set of them; the oracle's known mistakes are others,
 * so that no test for a fault stands in the forms. */
#ifndef SCHEME_VARIANT_H
#define SCHEME_VARIANT_H

/* One kind of step: M¹ = M⁰ + dt (mesh[0] u⁰ + mesh[1] u⁻¹), and the material derivative is
 * (derivative[0] u¹ + derivative[1] u⁰ + derivative[2] u⁻¹)/dt. Before step 1, u⁻¹ is u⁰. */
typedef struct {
    double mesh[2];
    double derivative[3];
} time_formula;

typedef struct {
    time_formula first, later;
    double lorentz;            /* of α J×B */
    double induction;          /* of u×B */
    double viscous;            /* of ν(∇u + transposed ∇uᵀ)/Re */
    double transposed;         /* see viscous */
    double grad_div;           /* of β */
    double electrode;          /* of the wall's potential in Ohm's law */
    double conductivity_power; /* of σ in Ohm's law */
    double jacobian_power;     /* ρ = ρ₀ (det DM)^this */
    double force_density;      /* the force is ρ^this f */
    double viscosity_density;  /* the viscosity is ρ^this ν */
    double data_lag;           /* B, f and the walls' data are read this many steps early */
    double data_at_start;      /* if 1, B and f are read where the point started */
    double materials_stay;     /* if 1, ρ₀, σ₀ and ν₀ are read where the point is now */
} variant;

/* For a variant, copy this and change a member. */
extern const variant PAPER_SCHEME;

#endif
