/* The tables of the fully symmetric quadrature rules. */
#pragma once

enum { MAX_SYMMETRIC_DEGREE = 16 };

/* Which barycentric coordinates are equal. Each hexadecimal digit names one's value. */
typedef enum {
    AAA = 0x000,
    AAB = 0x001,
    ABC = 0x012,
    AAAA = 0x0000,
    AAAB = 0x0001,
    AABB = 0x0011,
    AABC = 0x0012,
    ABCD = 0x0123
} orbit_pattern;

/* All distinct permutations of one point's barycentric coordinates. */
typedef struct {
    int degree; /* of the rule that holds this orbit */
    orbit_pattern pattern;
    double weight;   /* of each point; those of a rule add up to 1 */
    double value[3]; /* A, B and C, without the pattern's last: the coordinates add up to 1 */
} quadrature_orbit;

/* Sorted by degree, and closed by a row of degree 0. */
extern const quadrature_orbit TETRAHEDRON_ORBITS[], TRIANGLE_ORBITS[];
