#include "cli/process.h"

#include "base/memory.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

enum { NOT_STARTED = 127 }; /* as in the shell */

static const int STOP_SIGNALS[] = {SIGINT, SIGTERM, SIGHUP};
static volatile sig_atomic_t caught_signal, running_child;

static void on_stop_signal(int number)
{
    const int kept = errno;
    if (!caught_signal)
        caught_signal = number;
    if (running_child > 0)
        kill(running_child, SIGTERM);
    errno = kept;
}

void interruption_watch(void)
{
    for (size_t i = 0; i < COUNT_OF(STOP_SIGNALS); i++) {
        struct sigaction before;
        sigaction(STOP_SIGNALS[i], NULL, &before);
        if (before.sa_handler != SIG_IGN) /* nohup stays in force */
            sigaction(STOP_SIGNALS[i], &(struct sigaction){.sa_handler = on_stop_signal}, NULL);
    }
}

bool interrupted(void)
{
    return caught_signal != 0;
}

void interruption_pass_on(void)
{
    if (!caught_signal)
        return;
    signal(caught_signal, SIG_DFL);
    raise(caught_signal);
}

void process_follow_parent(void)
{
    prctl(PR_SET_PDEATHSIG, SIGTERM);
}

void environment_set_number(const char *name, int value)
{
    char digits[16];
    snprintf(digits, sizeof digits, "%d", value);
    setenv(name, digits, 1);
}

Path program_path(const char *name)
{
    Path self = {0};
    if (readlink("/proc/self/exe", self.text, sizeof self.text - 1) <= 0)
        return path_join("", name);
    return path_join(path_folder(self.text).text, name);
}

void line_add(CommandLine *line, const char *word)
{
    if (word && line->count + 1 < COUNT_OF(line->words))
        line->words[line->count++] = word;
}

void line_add_option(CommandLine *line, const char *option, const char *value)
{
    line_add(line, value ? option : NULL);
    line_add(line, value);
}

bool launcher_is_valid(const char *launcher, Error *error)
{
    return strlen(launcher) < LAUNCHER_MOST_BYTES ||
           FAIL(error, STATUS_BAD_INPUT, "the launcher is too long; put the command in a script");
}

void line_add_launcher(CommandLine *line, const char *launcher)
{
    snprintf(line->script, sizeof line->script, "exec %s \"$@\"", launcher);
    line_add(line, "/bin/sh");
    line_add_option(line, "-c", line->script);
    line_add(line, "launcher");
}

static _Noreturn void become(const Process *process, int message_pipe, pid_t parent)
{
    signal(SIGTERM, SIG_DFL);
    process_follow_parent();
    if (getppid() != parent || caught_signal)
        _exit(NOT_STARTED);
    const int nothing = open("/dev/null", O_RDWR | O_CLOEXEC);
    dup2(nothing, STDIN_FILENO);
    if (!process->shows_output)
        dup2(nothing, STDOUT_FILENO);
    dup2(message_pipe, STDERR_FILENO);
    close(message_pipe);
    if (!process->folder || chdir(process->folder) == 0)
        execvp(process->arguments[0], (char *const *)process->arguments);
    fprintf(stderr, "coilwright: cannot start %s: %s\n", process->arguments[0], strerror(errno));
    _exit(NOT_STARTED);
}

static void keep_tail(Ending *ending, const char *text, size_t count)
{
    size_t length = strlen(ending->message);
    if (length + count >= sizeof ending->message) {
        const size_t dropped = length + count + 1 - sizeof ending->message;
        length -= dropped;
        memmove(ending->message, ending->message + dropped, length);
    }
    memcpy(ending->message + length, text, count);
    ending->message[length + count] = '\0';
}

static void read_messages(int descriptor, Ending *ending)
{
    char text[sizeof ending->message - 1];
    for (ssize_t count; (count = read(descriptor, text, sizeof text)) != 0;) {
        if (count < 0 && errno != EINTR)
            return;
        if (count < 0)
            continue;
        keep_tail(ending, text, (size_t)count);
    }
}

bool process_run(const Process *process, Ending *ending, Error *error)
{
    *ending = (Ending){0};
    int ends[2];
    if (pipe(ends) != 0)
        return FAIL(error, STATUS_FAILURE, "cannot start %s: %s", process->arguments[0], strerror(errno));
    fflush(NULL);
    signal(SIGCHLD, SIG_DFL); /* if it is inherited as ignored, the exit status is lost */
    const pid_t parent = getpid(), child = fork();
    if (child == 0) {
        close(ends[0]);
        become(process, ends[1], parent);
    }
    if (child < 0)
        error_set(error, STATUS_FAILURE, "cannot start %s: %s", process->arguments[0], strerror(errno));
    running_child = child;
    if (caught_signal && child > 0)
        kill(child, SIGTERM);
    close(ends[1]);
    read_messages(ends[0], ending);
    close(ends[0]);
    if (child < 0)
        return false;
    int status = 0;
    while (waitpid(child, &status, 0) < 0 && errno == EINTR)
        continue;
    running_child = 0;
    ending->status = WIFEXITED(status) ? WEXITSTATUS(status) : -1;
    ending->signal = WIFSIGNALED(status) ? WTERMSIG(status) : 0;
    return true;
}
