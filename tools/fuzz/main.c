/* A small fuzzer, guided by the compiler's -fsanitize-coverage=trace-pc: it mutates its seeds, and
 * keeps each input that takes a new branch. The input at hand always lies in a file, so it is still
 * there after a crash.
 *
 *     mhdref-fuzz TARGET SECONDS SEED INPUT-FILE SEED-FILE...
 *
 * With 0 seconds it only parses the seed files, which repeats a crash. */
#include "base/text.h"
#include "fuzz/targets.h"

#include <fcntl.h>
#include <gsl/gsl_rng.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

enum { EDGES = 1 << 18, MAX_INPUTS = 20000, MAX_BYTES = 1 << 15, HANG_SECONDS = 60 };

static unsigned char taken[EDGES];
static uintptr_t last_block;
static long edge_count;

void __sanitizer_cov_trace_pc(void); /* NOLINT: the compiler chose the name */
__attribute__((no_sanitize("address", "undefined"))) void
__sanitizer_cov_trace_pc(void) /* NOLINT */
{
    uintptr_t block = (uintptr_t)__builtin_return_address(0) - (uintptr_t)&__sanitizer_cov_trace_pc;
    unsigned char *edge = &taken[(block ^ last_block) % EDGES];
    edge_count += !*edge;
    *edge = 1;
    last_block = block * 31 / 4;
}

typedef struct {
    char *bytes;
    size_t size;
} input;

static const char *const WORDS[] = {"\n",
                                    " ",
                                    ",",
                                    ";",
                                    "\"",
                                    "(",
                                    ")",
                                    "[",
                                    "]",
                                    "=",
                                    "#",
                                    "-",
                                    "^",
                                    "\t",
                                    "\r\n",
                                    "0",
                                    "1",
                                    "-1",
                                    "1e308",
                                    "1e-320",
                                    "nan",
                                    "2147483647",
                                    "4294967296",
                                    "1000000000000000000",
                                    "if(x0<y,",
                                    "sqrt(",
                                    "abs(",
                                    "$End",
                                    "\xFF\xFE",
                                    "\xE2\x88\x92",
                                    "\xFF\xFF\xFF\x7F",
                                    "\nmesh.cells=",
                                    "\\u00",
                                    "{\"a\":"};

static void insert(input *data, size_t at, const char *piece, size_t length)
{
    if (data->size + length > MAX_BYTES)
        return;
    memmove(data->bytes + at + length, data->bytes + at, data->size - at);
    memcpy(data->bytes + at, piece, length);
    data->size += length;
}

static void mutate(input *data, const input *other, const gsl_rng *random)
{
    size_t at = gsl_rng_uniform_int(random, data->size + 1),
           from = gsl_rng_uniform_int(random, other->size + 1);
    size_t span = gsl_rng_uniform_int(random, 2UL << gsl_rng_uniform_int(random, 9));
    const char *word = WORDS[gsl_rng_uniform_int(random, LENGTH(WORDS))];
    switch (gsl_rng_uniform_int(random, 5)) {
    case 0:
        data->bytes[at] = (char)gsl_rng_get(random);
        break;
    case 1:
        data->bytes[at] = (char)(span % 2 ? '0' + span % 10 : data->bytes[at] + 1U);
        break;
    case 2:
        span = span < data->size - at ? span : data->size - at;
        memmove(data->bytes + at, data->bytes + at + span, (data->size -= span) - at);
        break;
    case 3:
        insert(data, at, word, strlen(word));
        break;
    default:
        insert(data, at, other->bytes + from,
               span < other->size - from ? span : other->size - from);
    }
}

typedef struct {
    pool memory;
    const fuzz_target *target;
    int file; /* that holds the input at hand */
    const char *scratch;
    int count;
    input kept[MAX_INPUTS];
} campaign;

/* The copy has no room to spare, so the sanitizer sees any read past its end. */
static void attempt(campaign *work, input data, bool always_keep)
{
    char *copy = pool_allocate(&work->memory, data.size + 1, 1);
    if (!copy || pwrite(work->file, data.bytes, data.size, 0) < 0 ||
        ftruncate(work->file, (off_t)data.size))
        abort();
    memcpy(copy, data.bytes, data.size);
    long before = edge_count;
    alarm(HANG_SECONDS);
    work->target->parse(copy, data.size, work->scratch);
    if ((always_keep || edge_count > before) && work->count < MAX_INPUTS)
        work->kept[work->count++] = (input){copy, data.size < MAX_BYTES ? data.size : MAX_BYTES};
    else
        pool_free(&work->memory, copy);
}

int main(int count, char **word)
{
    static campaign work = {.target = FUZZ_TARGETS};
    while (count > 5 && work.target->name && strcmp(work.target->name, word[1]) != 0)
        work.target++;
    if (count <= 5 || !work.target->name ||
        (work.file = open(word[4], O_WRONLY | O_CREAT, 0666)) < 0)
        return fputs("usage: mhdref-fuzz case|mesh|table|stored SECONDS SEED INPUT-FILE "
                     "SEED-FILE...\n",
                     stderr),
               2;
    work.scratch = pool_format(&work.memory, "%s.scratch", word[4]);
    for (int i = 5; i < count; i++) {
        input seed;
        failure why;
        if (text_read_bytes(&work.memory, word[i], 1 << 24, &seed.bytes, &seed.size, &why) !=
            MHDREF_OK)
            return fprintf(stderr, "%s\n", why.message), 2;
        attempt(&work, seed, true);
    }
    gsl_rng *random = gsl_rng_alloc(gsl_rng_mt19937);
    gsl_rng_set(random, strtoul(word[3], NULL, 10));
    long tried = 0;
    for (double end = strtod(word[2], NULL) * CLOCKS_PER_SEC; (double)clock() < end; tried++) {
        static char room[MAX_BYTES + 1];
        const input *parent = &work.kept[gsl_rng_uniform_int(random, work.count)];
        input child = {memcpy(room, parent->bytes, parent->size), parent->size};
        for (long changes = 1L << gsl_rng_uniform_int(random, 3); changes > 0; changes--)
            mutate(&child, &work.kept[gsl_rng_uniform_int(random, work.count)], random);
        attempt(&work, child, false);
    }
    printf("%s: %ld inputs, %ld branches, no fault\n", word[1], tried, edge_count);
    gsl_rng_free(random);
    pool_release(&work.memory);
    return 0;
}
