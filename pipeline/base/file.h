/* Paths, whole-file reading, and writing that never leaves half a file under the final name. */
#ifndef BASE_FILE_H
#define BASE_FILE_H

#include "base/error.h"

#include <stddef.h>
#include <stdio.h>

typedef struct {
    char text[4096];
} Path;

/* folder/name, or name alone if it is absolute or the folder is empty.
 * A result that is too long is cut to a length at which the system refuses to open it. */
Path path_join(const char *folder, const char *name);

/* The folder that holds a file; "." if the path names none. */
Path path_folder(const char *path);

bool file_exists(const char *path);

/* False too if either cannot be read. */
bool files_are_equal(const char *first_path, const char *second_path);

/* Makes a folder and its parents. */
bool folder_make(const char *path, Error *error);

/* A file that is not there counts as removed. */
bool file_remove(const char *path, Error *error);

/* The bytes of a regular file and a closing zero, for the caller to free.
 * A file that is missing or larger than `limit` bytes is bad input. */
char *file_read(const char *path, size_t limit, size_t *size, Error *error);

/* A file that is being written under a temporary name. Write to `stream` without checking each call:
 * output_commit finds every write error. */
typedef struct {
    FILE *stream;
    Path path, temporary;
} Output;

bool output_open(Output *output, const char *path, Error *error);

/* Gives the file its final name. A file that already holds the same bytes is left alone, so that its
 * time does not make later stages run. */
bool output_commit(Output *output, Error *error);

/* Drops the file. Safe on a zeroed or committed Output. */
void output_discard(Output *output);

#endif
