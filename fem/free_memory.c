#include "fem/free_memory.h"

#include "base/file.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

/* The rest of the file's first line that starts with the key; empty if there is none. */
static Path line_after(const char *path, const char *key)
{
    Path line, rest = {""};
    FILE *file = fopen(path, "r");
    while (file && !rest.text[0] && fgets(line.text, sizeof line.text, file)) {
        line.text[strcspn(line.text, "\n")] = '\0';
        if (strncmp(line.text, key, strlen(key)) == 0)
            snprintf(rest.text, sizeof rest.text, "%s", line.text + strlen(key));
    }
    if (file)
        fclose(file);
    return rest;
}

/* NAN if there is none, which fmin passes over. */
static double number_after(const char *path, const char *key)
{
    const Path rest = line_after(path, key);
    char *end;
    const double number = strtod(rest.text, &end);
    return end > rest.text ? number : NAN;
}

static double left_by_groups(void)
{
    double left = INFINITY;
    Path group = path_join("/sys/fs/cgroup", line_after("/proc/self/cgroup", "0::/").text);
    for (; strlen(group.text) >= strlen("/sys/fs/cgroup"); group = path_folder(group.text))
        left = fmin(left, number_after(path_join(group.text, "memory.max").text, "") -
                              number_after(path_join(group.text, "memory.stat").text, "anon "));
    return left;
}

double free_memory(void)
{
    double left = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    left = fmin(left, 1024 * number_after("/proc/meminfo", "MemAvailable:"));
    struct rlimit limit;
    if (getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY)
        left =
            fmin(left, (double)limit.rlim_cur - fmax(0, 1024 * number_after("/proc/self/status", "VmSize:")));
    return fmax(0, fmin(left, left_by_groups()));
}
