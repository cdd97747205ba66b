/* The memory and the time that this process may use, and has used. */
#pragma once

typedef struct {
    double bytes;       /* 0 for no limit */
    const char *source; /* what sets it, for messages: "the machine's memory" */
} memory_limit;

/* The least of the machine's memory, the limits of our control group and of those above it (as
 * Slurm and containers set them), and what `ulimit -v` and `ulimit -d` leave. `root` is "", or a
 * folder that stands for / with its own proc/ and sys/. */
memory_limit machine_memory_limit(const char *root);

/* The most that has been resident so far. */
double machine_peak_bytes(void);

/* On a clock that never jumps. */
double machine_seconds(void);
