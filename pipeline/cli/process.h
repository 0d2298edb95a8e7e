/* Running other programs, so that none of them outlives this one. */
#ifndef CLI_PROCESS_H
#define CLI_PROCESS_H

#include "base/file.h"

typedef struct {
    int status; /* the exit status; -1 after a signal */
    int signal;
    char message[4096]; /* the end of what it wrote to standard error */
} Ending;

typedef struct {
    const char *const *arguments; /* the program first, NULL last */
    const char *folder;           /* to start in; NULL for this one */
    bool shows_output;            /* standard output is passed on rather than dropped */

} Process;

enum { LAUNCHER_MOST_BYTES = 1024 };

/* A command line under construction; it starts zeroed. The words are not copied. */
typedef struct {
    const char *words[32];
    size_t count;
    char script[LAUNCHER_MOST_BYTES + 16];
} CommandLine;

/* These two add nothing for NULL. */
void line_add(CommandLine *line, const char *word);
void line_add_option(CommandLine *line, const char *option, const char *value);

/* A launcher is the user's own shell command. The words after it reach the shell only as arguments. */
bool launcher_is_valid(const char *launcher, Error *error);
void line_add_launcher(CommandLine *line, const char *launcher);

/* Waits for its end. Fails only if it cannot be started. */
bool process_run(const Process *process, Ending *ending, Error *error);

/* A program of ours, in the folder of the running one. */
Path program_path(const char *name);

/* From now on Ctrl-C, a hang-up or a request to end stops the running child and is remembered. */
void interruption_watch(void);
bool interrupted(void);

/* Ends this program by the remembered signal, if any, so that a shell's loop stops too. */
void interruption_pass_on(void);

/* Asks for SIGTERM when the parent ends, however it ends. */
void process_follow_parent(void);

void environment_set_number(const char *name, int value);

#endif
