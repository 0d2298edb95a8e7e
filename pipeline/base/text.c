#include "base/text.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

enum { LONGEST_WORD = 63 };

static const char *next_word(const char *word)
{
    word += strcspn(word, " ");
    return *word ? word + 1 : word;
}

int word_index(const char *words, const char *word)
{
    const size_t length = strlen(word);
    for (int index = 0; *words; words = next_word(words), index++)
        if (strcspn(words, " ") == length && strncmp(words, word, length) == 0)
            return index;
    return -1;
}

static size_t least(size_t a, size_t b)
{
    return a < b ? a : b;
}

/* Edits, with a swap of neighbours as one, regardless of case. */
static size_t edit_distance(const char *a, size_t a_length, const char *b, size_t b_length)
{
    size_t cost[LONGEST_WORD + 1][LONGEST_WORD + 1];
    for (size_t i = 0; i <= a_length; i++)
        for (size_t j = 0; j <= b_length; j++) {
            if (i == 0 || j == 0) {
                cost[i][j] = i + j;
                continue;
            }
            const size_t changed = tolower((unsigned char)a[i - 1]) != tolower((unsigned char)b[j - 1]);
            cost[i][j] = least(cost[i - 1][j - 1] + changed, least(cost[i - 1][j], cost[i][j - 1]) + 1);
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                cost[i][j] = least(cost[i][j], cost[i - 2][j - 2] + 1);
        }
    return cost[a_length][b_length];
}

Hint word_hint(const char *words, const char *word)
{
    Hint hint = {"none is expected here"};
    const size_t length = least(strlen(word), LONGEST_WORD);
    size_t best_distance = length / 3 + 1;
    const char *best = NULL;
    for (const char *other = words; *other; other = next_word(other)) {
        const size_t distance = edit_distance(word, length, other, least(strcspn(other, " "), LONGEST_WORD));
        if (distance < best_distance) {
            best_distance = distance;
            best = other;
        }
    }
    if (best) {
        snprintf(hint.text, sizeof hint.text, "did you mean \"%.*s\"?", (int)strcspn(best, " "), best);
        return hint;
    }
    size_t used = 0;
    for (const char *other = words; *other && used < sizeof hint.text; other = next_word(other))
        used +=
            (size_t)snprintf(hint.text + used, sizeof hint.text - used, "%s%.*s",
                             other == words ? "expected one of: " : ", ", (int)strcspn(other, " "), other);
    return hint;
}

void word_append(char *words, size_t size, const char *word)
{
    const size_t used = strlen(words);
    if (used + strlen(word) + 2 <= size)
        snprintf(words + used, size - used, "%s%s", used ? " " : "", word);
}
