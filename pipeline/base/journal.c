#include "base/journal.h"

#include "base/file.h"
#include "base/memory.h"

#include <errno.h>
#include <string.h>

/* NULL if there is no journal, or the file is no output. */
static const char *listed_name(const char *path)
{
    const char *folder = getenv(JOURNAL_FOLDER);
    if (!folder || strncmp(path, folder, strlen(folder)) != 0 || path[strlen(folder)] != '/')
        return NULL;
    const char *name = path + strlen(folder) + strspn(path + strlen(folder), "/");
    return strncmp(name, STATE_FOLDER "/", strlen(STATE_FOLDER "/")) == 0 ? NULL : name;
}

bool journal_add(const char *path, Error *error)
{
    const char *name = listed_name(path);
    const char *journal = getenv(JOURNAL_FILE);
    if (!name || !journal)
        return true;
    FILE *stream = fopen(journal, "ab");
    const bool written = stream && fwrite(name, strlen(name) + 1, 1, stream) == 1;
    if (!stream || fclose(stream) != 0 || !written)
        return FAIL(error, STATUS_FAILURE, "%s: cannot write: %s", path, strerror(errno));
    return true;
}

bool journal_may_replace(const char *path, Error *error)
{
    const char *name = listed_name(path);
    const char *journal = getenv(JOURNAL_FILE);
    if (!name || !journal || !getenv(JOURNAL_GUARD) || !file_exists(path))
        return true;
    size_t size = 0;
    char *names = file_read(journal, 100000000, &size, error);
    if (!names)
        return false;
    bool listed = false;
    for (size_t at = 0; at < size && !listed; at += strlen(names + at) + 1)
        listed = strcmp(names + at, name) == 0;
    free(names);
    return listed ||
           FAIL(error, STATUS_BAD_INPUT,
                "%s: is in the way, and no run made it; move it, or choose another output folder", path);
}
