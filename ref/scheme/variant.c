#include "scheme/variant.h"

const variant PAPER_SCHEME = {
    .first = {.mesh = {1, 0}, .derivative = {1, -1, 0}},          /* Euler's two methods */
    .later = {.mesh = {1.5, -0.5}, .derivative = {1.5, -2, 0.5}}, /* (3.20) and (3.23) */
    .lorentz = 1,
    .induction = 1,
    .viscous = 1,
    .transposed = 1,
    .grad_div = 1,
    .electrode = 1,
    .conductivity_power = -1,
    .jacobian_power = -1, /* (3.19) */
    .force_density = 1,
};
