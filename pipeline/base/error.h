/* Errors. A function that can fail returns false (or NULL) and fills the Error that it takes last. */
#ifndef BASE_ERROR_H
#define BASE_ERROR_H

#include <stdbool.h>

/* The values are the programs' exit statuses. */
typedef enum { STATUS_OK = 0, STATUS_LIMIT = 1, STATUS_BAD_INPUT = 2, STATUS_FAILURE = 3 } Status;

typedef struct {
    Status status;
    char message[2048]; /* "file:line: cause; remedy", with no closing newline */
} Error;

void error_set(Error *error, Status status, const char *format, ...) __attribute__((format(printf, 3, 4)));

/* Sets the error and yields false: `return FAIL(error, STATUS_BAD_INPUT, "...", ...)`. */
#define FAIL(...) (error_set(__VA_ARGS__), false)

/* Puts a place and ": " in front of the message. */
void error_prefix(Error *error, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Prints "program: message" on standard error, if there is one, and returns the exit status. */
int error_report(const Error *error, const char *program);

#endif
