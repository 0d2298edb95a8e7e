/* Driving GNU make with rules of our own, in a folder that one run holds at a time. */
#ifndef CLI_MAKE_H
#define CLI_MAKE_H

#include "base/journal.h"
#include "cli/process.h"

/* Without slashes at its end, as the journal needs it. */
Path folder_trimmed(const char *folder);

/* Makes the output folder and its STATE_FOLDER, and holds them until this program and all that it starts
 * have ended. Fails if another run holds them. */
bool folder_claim(const char *folder, Error *error);

/* Writes the text through an Output. */
bool text_write(const char *path, const char *text, Error *error);

/* Runs the Makefile in `folder` with up to `jobs` recipes at a time, as far as failures allow. The settings
 * of an outer make have no effect on it. Recipes find this program in $COILWRIGHT. What make and its
 * recipes write to standard error is kept in `ending` and not shown. */
bool make_run(const char *folder, int jobs, Ending *ending, Error *error);

/* For a program that a recipe has started: takes back the standard error of the one that started make. */
void make_restore_messages(void);

#endif
