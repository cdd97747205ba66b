/* A 64-bit hash for tables and checksums. Checkpoints hold it.
 * It is no guard against forgery. */
#pragma once

#include <stdint.h>
#include <string.h>

/* For a given hash this maps words one to one, so a change of one word always shows. */
static inline uint64_t hash_word(uint64_t hash, uint64_t word)
{
    const uint64_t golden_ratio = 0x9e3779b97f4a7c15;
    hash = ((hash ^ word) + 1) * golden_ratio;
    hash = (hash ^ hash >> 29) * golden_ratio;
    return hash ^ hash >> 32;
}

static inline uint64_t hash_number(uint64_t hash, double number)
{
    uint64_t bits = 0;
    if (number != 0)
        memcpy(&bits, &number, sizeof bits);
    return hash_word(hash, bits);
}

static inline uint64_t hash_name(uint64_t hash, const char *text)
{
    for (; *text; text++)
        hash = hash_word(hash, (unsigned char)*text);
    return hash_word(hash, 0);
}
