/* A step's row of history.csv: the terms of the energy identity, and the other invariants. */
#ifndef SCHEME_LEDGER_H
#define SCHEME_LEDGER_H

#include "base/status.h"

#include <stdbool.h>

/* A run whose energy or charge residual passes this has a broken invariant. */
#define RESIDUAL_LIMIT 1e-10

typedef struct {
    double kinetic, energy, viscous, ohmic, numerical, power, supplied;
    double energy_residual; /* the absolute value */
    double mass, volume, div_j, div_u, charge_residual, jacobian_bound;
} ledger;

enum { LEDGER_COUNT = sizeof(ledger) / sizeof(double) };

/* The columns' names, in the order of the members. */
extern const char *const LEDGER_NAMES[LEDGER_COUNT];

static inline const double *ledger_values(const ledger *row)
{
    return (const double *)row;
}

static inline bool ledger_holds(const ledger *row)
{
    return row->energy_residual <= RESIDUAL_LIMIT && row->charge_residual <= RESIDUAL_LIMIT;
}

struct simulation;

/* Fills the simulation's ledger by quadrature of its fields on the current mesh. */
void ledger_update(struct simulation *run);

/* The flow and the current out through one of the mesh's walls. */
void ledger_wall_flux(const struct simulation *run, int wall, double *flow, double *current);

#endif
