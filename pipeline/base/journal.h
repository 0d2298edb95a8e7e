/* The list of files that a stage makes while `coilwright run` drives it. From it the run knows what to check,
 * and what it may remove. Outside a run there is no list and these calls do nothing. */
#ifndef BASE_JOURNAL_H
#define BASE_JOURNAL_H

#include "base/error.h"

/* Within an output folder: what runs remember, and their scratch files, which no journal lists. */
#define STATE_FOLDER ".coilwright"

/* The environment variables by which a run asks for the list. */
#define JOURNAL_FILE "COILWRIGHT_JOURNAL"          /* receives names, each closed by a zero byte */
#define JOURNAL_FOLDER "COILWRIGHT_JOURNAL_FOLDER" /* the output folder, to which the names are relative */
#define JOURNAL_GUARD "COILWRIGHT_JOURNAL_GUARD"   /* if set, only listed files may be replaced */

/* Call it before a file takes this name. */
bool journal_add(const char *path, Error *error);

/* Fails if a file stands at `path` that this stage did not make: it may be the user's. */
bool journal_may_replace(const char *path, Error *error);

#endif
