/* A file with given bytes, in a folder that is removed when the test program ends. */
#ifndef TESTS_SCRATCH_H
#define TESTS_SCRATCH_H

#include "base/file.h"

Path scratch_path(const char *name);
Path scratch_bytes(const char *name, const void *bytes, size_t size);
Path scratch_text(const char *name, const char *text);

/* How many files the folder holds, hidden ones too. */
size_t scratch_count(void);

#endif
