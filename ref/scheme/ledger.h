/* A step's row of history.csv: the terms of the energy identity, and the other invariants. */
#pragma once

#include "scheme/form.h"

/* A residual past this, and past what rounding explains, is a broken invariant. */
#define RESIDUAL_LIMIT 1e-10

typedef struct ledger {
    double kinetic, energy, viscous, ohmic, numerical, power, supplied;
    double energy_residual; /* |energy_defect| / energy_scale */
    double mass, volume, div_j, div_u, charge_residual, jacobian_bound;
    double energy_defect, energy_scale, energy_floor; /* all three are powers */
    double jacobian_least; /* that some point has: at least jacobian_bound */
    double surface;        /* tension times area, which is no part of `energy` */
    double mass_change;    /* what a mesh that does not follow the fluid has added since step 0 */
} ledger;

enum { LEDGER_COUNT = sizeof(ledger) / sizeof(double) };

/* The columns' names, in the order of the members. */
extern const char *const LEDGER_NAMES[LEDGER_COUNT];

static inline const double *ledger_values(const ledger *row)
{
    return (const double *)row;
}

static inline bool ledger_energy_holds(const ledger *row)
{
    return row->energy_residual <= RESIDUAL_LIMIT || fabs(row->energy_defect) <= row->energy_floor;
}

static inline bool ledger_holds(const ledger *row)
{
    return ledger_energy_holds(row) && row->charge_residual <= RESIDUAL_LIMIT &&
           row->jacobian_least > 0;
}

/* The integrals that a row is made of. */
enum {
    SUM_VOLUME,
    SUM_MASS,
    SUM_SPEED,       /* ρ|uⁿ⁺¹|², where n+1 is this level */
    SUM_SPEED_AHEAD, /* ρ|2uⁿ⁺¹ − uⁿ|² */
    SUM_JERK,   /* ρ|uⁿ⁺¹ − 2uⁿ + uⁿ⁻¹|², which at step 1 is ρ|u¹ − u⁰|² */
    SUM_STRAIN, /* 2ν|D(u)|² */
    SUM_DIV_U,  /* squared, like the next */
    SUM_DIV_J,
    SUM_JOULE,       /* |J|²/σ */
    SUM_POWER,       /* ρf·u */
    SUM_FORCE,       /* ρ|f|², and the models' own likewise */
    SUM_SOURCE,      /* g·J */
    SUM_SOURCE_SIZE, /* σ|g|² */
    SUM_J_SCALE,     /* |J/h|² */
    SUM_EMF_SCALE,   /* (|u||B|/h)² */
    SUM_PHI_SCALE,   /* (φ/h²)² */
    SUM_STIFFNESS,   /* (2ν/Re + β)|u/h|² */
    SUM_HEAD,        /* (|p||u| + α|φ||J|)/h */
    SUM_PIOLA,       /* Σ |Jᵢ|²/σ, for the parts Jᵢ of J along three edges of the cell */
    SUM_COUNT
};

typedef struct {
    double integral[SUM_COUNT];
    double power_of[POWER_KINDS]; /* the power that terms and fixed coefficients bring in */
    double cancelling;            /* of terms beyond the paper: see term.h */
    double least_conductivity;
} ledger_sums;

/* By quadrature of a level's fields. `work` has room for twice its coefficients. */
status ledger_integrate(form *weak, const time_level *now, double *work, ledger_sums *sums,
                        failure *why);

/* Makes `row`, which holds the level before, that of `now`. It leaves the Jacobian's columns. */
void ledger_close(const mhd_problem *problem, const time_level *now, const ledger_sums *sums,
                  ledger *row);
