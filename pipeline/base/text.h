/* Small jobs on strings. */
#ifndef BASE_TEXT_H
#define BASE_TEXT_H

#include <stddef.h>

typedef struct {
    char text[640];
} Hint;

/* `words` is a list separated by single spaces. Gives the word's place in it, or -1. */
int word_index(const char *words, const char *word);

/* "did you mean "x"?" if one of `words` is close to `word`, else "expected one of: ...". */
Hint word_hint(const char *words, const char *word);

/* Adds a word to such a list, if there is room. */
void word_append(char *words, size_t size, const char *word);

#endif
