/* Command lines: one table drives both the parsing and --help. */
#ifndef BASE_OPTIONS_H
#define BASE_OPTIONS_H

#include "base/error.h"

#include <stddef.h>

typedef struct {
    const char *name;        /* "output" for --output; NULL for a positional argument */
    char letter;             /* 'o' for -o, or 0 */
    const char *placeholder; /* "DIR"; NULL for a flag */
    const char *help;
    const char **value; /* receives the text; a flag receives its own name; untouched if absent */
    bool required;
    size_t *count; /* for an option that may be repeated: how many `value` holds, */
    size_t most;   /* and how many it has room for */
} Option;

typedef struct {
    const char *name; /* "coilwright run" */
    const char *summary;
    const char *example;
    const Option *options;
    size_t option_count;
} Command;

/* Reads argv[1] onward. Returns false when the program has nothing more to do: after --help or --version,
 * which leave the error at STATUS_OK, or on a mistake. */
bool options_parse(const Command *command, int argc, char *const *argv, Error *error);

#endif
