/* What the fuzz targets share. `make fuzz` links each with libFuzzer, and `make test` with replay.c. */
#ifndef TESTS_FUZZ_H
#define TESTS_FUZZ_H

#include "base/error.h"

#include <stddef.h>
#include <stdint.h>

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

/* The path of a scratch file of that name, which holds the bytes until the next call. */
const char *fuzz_file(const char *name, const uint8_t *bytes, size_t size);

/* The bytes and a closing zero, for the caller to free. */
char *fuzz_text(const uint8_t *bytes, size_t size);

/* Aborts unless the statement holds. */
void fuzz_require(bool holds, const char *statement);

/* A reader must accept its input, or refuse it with a status and a message. Clears the error for the next. */
bool fuzz_accepted(bool accepted, Error *error);

#endif
