#include "base/machine.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <time.h>
#include <unistd.h>

enum { LINE_SIZE = 1024 };

/* OpenBLAS reserves this much address space at its first call, and never returns if it cannot. */
static const double BLAS_BUFFER_BYTES = 136e6;

/* The number after `label` on the first line that starts with it; 0 if there is none. */
static double read_labelled(const char *path, const char *label)
{
    FILE *stream = fopen(path, "re");
    if (!stream)
        return 0;
    char line[LINE_SIZE];
    double value = 0;
    while (value == 0 && fgets(line, sizeof line, stream))
        if (!strncmp(line, label, strlen(label)))
            value = strtod(line + strlen(label), NULL);
    fclose(stream);
    return value;
}

static void tighten(memory_limit *limit, double bytes, const char *source)
{
    if (bytes > 0 && (limit->bytes == 0 || bytes < limit->bytes))
        *limit = (memory_limit){bytes, source};
}

/* `group` is a path such as /slurm/job_7, which this shortens up to the top. */
static void tighten_by_groups(memory_limit *limit, const char *root, const char *mount, char *group,
                              const char *file)
{
    for (char *end = group + strcspn(group, "\n"); end; end = strrchr(group, '/')) {
        *end = 0;
        char path[4 * LINE_SIZE];
        snprintf(path, sizeof path, "%s/sys/fs/cgroup%s%s/%s", root, mount, group, file);
        tighten(limit, read_labelled(path, ""), "the control group's limit");
    }
}

static void tighten_by_control_group(memory_limit *limit, const char *root)
{
    char line[LINE_SIZE];
    snprintf(line, sizeof line, "%s/proc/self/cgroup", root);
    FILE *stream = fopen(line, "re");
    if (!stream)
        return;
    while (fgets(line, sizeof line, stream)) {
        char *version_1 = strstr(line, ":memory:");
        if (version_1)
            tighten_by_groups(limit, root, "/memory", version_1 + strlen(":memory:"),
                              "memory.limit_in_bytes");
        else if (!strncmp(line, "0::", 3))
            tighten_by_groups(limit, root, "", line + 3, "memory.max");
    }
    fclose(stream);
}

/* These limits count reserved address space, of which a prediction covers only what is resident. */
static void tighten_by_resource(memory_limit *limit, int resource, const char *label,
                                const char *source)
{
    struct rlimit bound;
    if (getrlimit(resource, &bound) || bound.rlim_cur == RLIM_INFINITY)
        return;
    const char *path = "/proc/self/status";
    double idle = 1024 * (read_labelled(path, label) - read_labelled(path, "VmRSS:"));
    double left = (double)bound.rlim_cur - (idle > 0 ? idle : 0) - BLAS_BUFFER_BYTES;
    tighten(limit, left > 1 ? left : 1, source);
}

memory_limit machine_memory_limit(const char *root)
{
    memory_limit limit = {0, "no limit"};
    tighten(&limit, (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE),
            "the machine's memory");
    tighten_by_control_group(&limit, root);
    tighten_by_resource(&limit, RLIMIT_AS, "VmSize:", "what ulimit -v leaves");
    tighten_by_resource(&limit, RLIMIT_DATA, "VmData:", "what ulimit -d leaves");
    return limit;
}

double machine_peak_bytes(void)
{
    /* getrusage would count the peak of the program that started us too. */
    return 1024 * read_labelled("/proc/self/status", "VmHWM:");
}

double machine_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}
