#include "base/progress.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

/* One write for the whole line, since stages that run side by side share the terminal. */
__attribute__((format(printf, 3, 0))) static void print_line(int descriptor, const char *lead,
                                                             const char *format, va_list arguments)
{
    char line[2048];
    vsnprintf(line, sizeof line, format, arguments);
    dprintf(descriptor, "%s%s\n", lead, line);
}

void progress(const char *format, ...)
{
    const char *named = getenv("COILWRIGHT_PROGRESS_FD");
    const int descriptor = named ? (int)strtol(named, NULL, 10) : STDERR_FILENO;
    if (!isatty(descriptor))
        return;
    va_list arguments;
    va_start(arguments, format);
    print_line(descriptor, "  ", format, arguments);
    va_end(arguments);
}

void notice(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    print_line(STDERR_FILENO, "note: ", format, arguments);
    va_end(arguments);
}
