/* Sines and cosines of a row of angles, as vector code. Manufactured sources spend most of their
 * time here, and the C library takes the angles one by one. */
#include "formula/tape.h"

#include <stdint.h>
#include <string.h>

/* π/2 in three parts. The first two have 33 bits, so their products with a whole number below 2²⁰
 * are exact. */
static const double HALF_PI[3] = {0x1.921fb544p+0, 0x1.0b4611a6p-34, 0x1.3198a2e037073p-69};
static const double LARGEST_ANGLE = 1e5;

/* Adding this rounds to a whole number, and leaves that number in the lowest bits. */
static const double ROUNDER = 0x1.8p52;

/* Taylor's series in r², after the first term. On |r| ≤ π/4 they leave out less than 3e-18. */
enum { TERMS = 8 };
static const double SINE_SERIES[TERMS] = {
    -1. / 6,        1. / 120,        -1. / 5040,          1. / 362880,
    -1. / 39916800, 1. / 6227020800, -1. / 1307674368000, 1. / 355687428096000};
static const double COSINE_SERIES[TERMS] = {
    -1. / 2,       1. / 24,        -1. / 720,         1. / 40320,
    -1. / 3628800, 1. / 479001600, -1. / 87178291200, 1. / 20922789888000};

static inline double horner(const double series[TERMS], double square)
{
    double sum = series[TERMS - 1];
    for (int n = TERMS - 2; n >= 0; n--)
        sum = sum * square + series[n];
    return sum * square;
}

static inline uint64_t bits_of(double value)
{
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

/* sin(r + quarter·π/2), which is sin r, cos r, −sin r or −cos r. */
static inline double turn(uint64_t quarter, double sine, double cosine)
{
    uint64_t odd = -(quarter & 1);
    uint64_t bits = ((bits_of(sine) & ~odd) | (bits_of(cosine) & odd)) ^ (quarter & 2) << 62;
    double value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

void sines_and_cosines(int count, const double *restrict angle, double *restrict sine,
                       double *restrict cosine)
{
    uint64_t excess = 0;
    for (int i = 0; i < count; i++) {
        double rounded = angle[i] * M_2_PI + ROUNDER, quarters = rounded - ROUNDER;
        double r = angle[i] - quarters * HALF_PI[0] - quarters * HALF_PI[1] - quarters * HALF_PI[2];
        double s = r + r * horner(SINE_SERIES, r * r), c = 1 + horner(COSINE_SERIES, r * r);
        sine[i] = turn(bits_of(rounded), s, c);
        cosine[i] = turn(bits_of(rounded) + 1, s, c);
        excess |= bits_of(LARGEST_ANGLE - fabs(angle[i]));
    }
    for (int i = 0; excess >> 63 && i < count; i++)
        if (fabs(angle[i]) > LARGEST_ANGLE) {
            sine[i] = sin(angle[i]);
            cosine[i] = cos(angle[i]);
        }
}
