/* coilwright: the front door. */
#include "base/memory.h"
#include "base/text.h"
#include "base/version.h"
#include "cli/commands.h"
#include "cli/process.h"

#include <errno.h>
#include <signal.h>
#include <string.h>
#include <unistd.h>

static bool hand_to_compare(int argc, char *const *argv, Error *error)
{
    Path program = program_path("coilwright-compare");
    char **arguments = memory_new((size_t)argc + 2, sizeof *arguments, error);
    if (!arguments)
        return false;
    arguments[0] = program.text;
    memcpy(arguments + 1, argv, (size_t)argc * sizeof *argv);
    execv(program.text, arguments);
    error_set(error, STATUS_FAILURE, "cannot start %s: %s", program.text, strerror(errno));
    free(arguments);
    return false;
}

static const struct {
    const char *name, *summary; /* no summary: not for users */
    bool (*run)(int argc, char *const *argv, Error *error);
} COMMANDS[] = {
    {"new", "write a commented, working case from a template", command_new},
    {"check", "find the mistakes in a case, at once", command_check},
    {"run", "design, route, write G-code, verify by FEM, compare and report", command_run},
    {"sweep", "run a case over a range or grid of values; table and plots", command_sweep},
    {"fit", "fit gradient, offset and harmonics to a field map; needs no case", hand_to_compare},
    {"step", NULL, command_step},
    {"point", NULL, command_point},
};

static void print_help(void)
{
    puts("usage: coilwright COMMAND [arguments]\n\n"
         "Takes an MRI gradient or shim coil from a short case file to a machined, verified part.\n");
    for (size_t i = 0; i < COUNT_OF(COMMANDS); i++)
        if (COMMANDS[i].summary)
            printf("  %-10s %s\n", COMMANDS[i].name, COMMANDS[i].summary);
    puts("\nEvery command has --help and --version.\n"
         "Exit status: 0 done and within limits, 1 a limit is missed, 2 bad input, 3 any other failure.\n\n"
         "example:\n"
         "  coilwright new biplanar my-coil.xml\n"
         "  coilwright run my-coil.xml -o out/my-coil");
}

static bool dispatch(int argc, char *const *argv, Error *error)
{
    const char *word = argc > 1 ? argv[1] : "";
    const bool help = strcmp(word, "help") == 0 || strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0;
    const char *name = help && argc > 2 ? argv[2] : word;
    char names[256] = "";
    for (size_t i = 0; i < COUNT_OF(COMMANDS); i++) {
        if (strcmp(name, COMMANDS[i].name) == 0)
            return help ? COMMANDS[i].run(2, (char *[]){argv[2], (char[]){"--help"}, NULL}, error)
                        : COMMANDS[i].run(argc - 1, argv + 1, error);
        if (COMMANDS[i].summary)
            word_append(names, sizeof names, COMMANDS[i].name);
    }
    if (help && argc == 2)
        print_help();
    else if (strcmp(word, "--version") == 0)
        puts("coilwright " COILWRIGHT_VERSION);
    else if (argc < 2)
        return FAIL(error, STATUS_BAD_INPUT, "name a command (%s); see coilwright --help", names);
    else
        return FAIL(error, STATUS_BAD_INPUT, "there is no command \"%s\"; %s", name,
                    word_hint(names, name).text);
    return true;
}

int main(int argc, char **argv)
{
    signal(SIGXFSZ, SIG_IGN); /* a limit on file size then shows as a write error, with a message */
    Error error = {0};
    if (dispatch(argc, argv, &error))
        error = (Error){0};
    if ((fflush(stdout) != 0 || ferror(stdout)) && error.status == STATUS_OK)
        error_set(&error, STATUS_FAILURE, "cannot write to standard output: %s", strerror(errno));
    const int status = error_report(&error, "coilwright");
    interruption_pass_on();
    return status;
}
