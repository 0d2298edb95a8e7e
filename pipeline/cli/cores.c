#include "cli/cores.h"

#include "base/file.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

static int least(int a, int b)
{
    return a < b ? a : b;
}

/* Empty if there is no such file. */
static Path first_line(const char *folder, const char *name)
{
    Path line = {0};
    FILE *stream = fopen(path_join(folder, name).text, "r");
    if (stream && !fgets(line.text, sizeof line.text, stream))
        line.text[0] = '\0';
    if (stream)
        fclose(stream);
    return line;
}

/* Version 2 has "quota period" in one file; version 1 has a file for each. */
static int quota_cores(const char *folder)
{
    const Path both = first_line(folder, "cpu.max");
    char *rest = NULL;
    double quota = strtod(both.text, &rest), period = strtod(rest, NULL);
    if (both.text[0] == '\0') {
        quota = strtod(first_line(folder, "cpu.cfs_quota_us").text, NULL);
        period = strtod(first_line(folder, "cpu.cfs_period_us").text, NULL);
    }
    return quota > 0 && period > 0 && quota / period < MOST_JOBS ? (int)((quota + period - 1) / period)
                                                                 : INT_MAX;
}

int cores_of_group(const char *root, const char *group)
{
    int cores = quota_cores(root);
    for (Path within = path_join("", group + strspn(group, "/")); strcmp(within.text, ".") != 0;
         within = path_folder(within.text))
        cores = least(cores, quota_cores(path_join(root, within.text).text));
    return cores;
}

static int cores_of_own_groups(void)
{
    int cores = INT_MAX;
    FILE *stream = fopen("/proc/self/cgroup", "r");
    if (!stream)
        return cores;
    /* number:controllers:path, with no controllers for version 2 */
    for (char line[4096]; fgets(line, sizeof line, stream);) {
        char *rest = line;
        strsep(&rest, ":");
        const char *controllers = strsep(&rest, ":"), *group = strsep(&rest, "\n");
        if (group && (controllers[0] == '\0' || strstr(controllers, "cpu")))
            cores = least(cores, cores_of_group(path_join("/sys/fs/cgroup", controllers).text, group));
    }
    fclose(stream);
    return cores;
}

static int cores_of_affinity(void)
{
    unsigned long mask[128] = {0};
    if (syscall(SYS_sched_getaffinity, 0, sizeof mask, mask) <= 0)
        return (int)sysconf(_SC_NPROCESSORS_ONLN);
    int cores = 0;
    for (size_t i = 0; i < sizeof mask / sizeof mask[0]; i++)
        cores += __builtin_popcountl(mask[i]);
    return cores;
}

bool cores_choose(const char *jobs, int *cores, Error *error)
{
    if (jobs) {
        char *end = NULL;
        const long count = strtol(jobs, &end, 10);
        if (*end != '\0' || count < 1 || count > MOST_JOBS)
            return FAIL(error, STATUS_BAD_INPUT, "--jobs takes a whole number from 1 to %d, not \"%s\"",
                        MOST_JOBS, jobs);
        *cores = (int)count;
        return true;
    }
    *cores = least(cores_of_affinity(), cores_of_own_groups());
    const char *threads = getenv("OMP_NUM_THREADS");
    const long asked = threads ? strtol(threads, NULL, 10) : 0;
    if (asked > 0 && asked < *cores)
        *cores = (int)asked;
    return true;
}

int cores_idle(int wanted)
{
    const int online = (int)sysconf(_SC_NPROCESSORS_ONLN);
    int idle = 1;
    /* The best of a few looks, so that a task that is just ending does not count. */
    for (int look = 0; look < 8 && idle < wanted; look++) {
        if (look > 0)
            nanosleep(&(struct timespec){.tv_nsec = 3000000}, NULL);
        const Path load = first_line("/proc", "loadavg"); /* "0.5 0.4 0.3 running/all pid" */
        const char *field = strchr(load.text, '/');
        if (!field)
            return wanted;
        while (field > load.text && field[-1] != ' ')
            field--;
        const int others = (int)strtol(field, NULL, 10) - 1;
        idle = online - others > idle ? online - others : idle;
    }
    return least(idle, wanted);
}
