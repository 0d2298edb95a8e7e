#include "base/progress.h"

#include <stdarg.h>
#include <stdio.h>
#include <unistd.h>

/* One write for the whole line, since stages that run side by side share the terminal. */
__attribute__((format(printf, 2, 0))) static void print_line(const char *lead, const char *format,
                                                             va_list arguments)
{
    char line[2048];
    vsnprintf(line, sizeof line, format, arguments);
    fprintf(stderr, "%s%s\n", lead, line);
}

void progress(const char *format, ...)
{
    if (!isatty(STDERR_FILENO))
        return;
    va_list arguments;
    va_start(arguments, format);
    print_line("  ", format, arguments);
    va_end(arguments);
}

void notice(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    print_line("note: ", format, arguments);
    va_end(arguments);
}
