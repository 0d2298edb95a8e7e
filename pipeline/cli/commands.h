/* The commands of `coilwright`. argv[0] is the command's own name. Each returns false with the exit status
 * in the error, whose message is empty if the cause has been shown already. */
#ifndef CLI_COMMANDS_H
#define CLI_COMMANDS_H

#include "base/error.h"

bool command_new(int argc, char *const *argv, Error *error);
bool command_sweep(int argc, char *const *argv, Error *error);
bool command_run(int argc, char *const *argv, Error *error);
bool command_check(int argc, char *const *argv, Error *error);

/* `coilwright step ID NEEDED-ID...`, the recipe of every rule in assets/rules.mk. */
bool command_step(int argc, char *const *argv, Error *error);

/* `coilwright point FOLDER LABEL UNTIL CORES`, the recipe of assets/sweep.mk. */
bool command_point(int argc, char *const *argv, Error *error);

#endif
