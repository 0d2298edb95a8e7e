/* Messages from a running stage, on standard error. */
#ifndef BASE_PROGRESS_H
#define BASE_PROGRESS_H

/* What a long stage is doing now. Shown only on a terminal: standard error, or the descriptor that a run
 * names in COILWRIGHT_PROGRESS_FD. */
void progress(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Something that the user must know, though the work goes on. Always shown. */
void notice(const char *format, ...) __attribute__((format(printf, 1, 2)));

#endif
