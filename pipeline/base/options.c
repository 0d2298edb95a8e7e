#include "base/options.h"

#include "base/text.h"
#include "base/version.h"

#include <stdio.h>
#include <string.h>

enum { MOST_OPTIONS = 64 };

static void print_help(const Command *command)
{
    printf("usage: %s", command->name);
    for (size_t i = 0; i < command->option_count; i++) {
        const Option *option = &command->options[i];
        if (!option->name)
            printf(option->required ? " %s%s" : " [%s%s]", option->placeholder, option->count ? "..." : "");
        else if (option->required && option->letter)
            printf(" -%c %s", option->letter, option->placeholder);
        else if (option->required)
            printf(" --%s %s", option->name, option->placeholder);
    }
    printf(" [options]\n\n%s\n\n", command->summary);
    for (size_t i = 0; i < command->option_count; i++) {
        const Option *option = &command->options[i];
        const char short_form[] = {'-', option->letter, ',', ' ', '\0'};
        char left[96];
        snprintf(left, sizeof left, "%s%s%s%s%s", option->letter ? short_form : "", option->name ? "--" : "",
                 option->name ? option->name : "", option->name ? " " : "",
                 option->placeholder ? option->placeholder : "");
        printf("  %-26s %s\n", left, option->help);
    }
    printf("  %-26s %s\n  %-26s %s\n", "-h, --help", "show this help", "--version", "show the version");
    if (command->example)
        printf("\nexample:\n  %s\n", command->example);
}

/* Finds the option that a word such as -o, -oDIR, --output or --output=DIR names. */
static const Option *find_named(const Command *command, const char *word, const char **attached, Error *error)
{
    char name[64], known[1024] = "--help --version";
    snprintf(name, sizeof name, "%.*s", (int)strcspn(word, "="), word);
    for (size_t i = 0; i < command->option_count; i++) {
        const Option *option = &command->options[i];
        if (!option->name)
            continue;
        char long_form[64];
        snprintf(long_form, sizeof long_form, "--%s", option->name);
        word_append(known, sizeof known, long_form);
        if (strcmp(name, long_form) == 0 || word[1] == option->letter) {
            const char *rest = word[1] == '-' ? word + strcspn(word, "=") : word + 2;
            *attached = *rest == '=' ? rest + 1 : *rest ? rest : NULL;
            return option;
        }
    }
    error_set(error, STATUS_BAD_INPUT, "unknown option %s; %s", name, word_hint(known, name).text);
    return NULL;
}

static const Option *find_positional(const Command *command, const size_t *uses, const char *word,
                                     Error *error)
{
    for (size_t i = 0; i < command->option_count; i++)
        if (!command->options[i].name && (uses[i] == 0 || command->options[i].count))
            return &command->options[i];
    error_set(error, STATUS_BAD_INPUT, "unexpected argument \"%s\"; see %s --help", word, command->name);
    return NULL;
}

static bool store(const Option *option, size_t *uses, const char *value, Error *error)
{
    const size_t most = option->count ? option->most : 1;
    if (*uses == most)
        return FAIL(error, STATUS_BAD_INPUT, "%s%s may be given only %zu time%s", option->name ? "--" : "",
                    option->name ? option->name : option->placeholder, most, most == 1 ? "" : "s");
    option->value[(*uses)++] = value;
    if (option->count)
        *option->count = *uses;
    return true;
}

static bool answers_at_once(const Command *command, int argc, char *const *argv)
{
    for (int i = 1; i < argc && strcmp(argv[i], "--") != 0; i++) {
        if (strcmp(argv[i], "--help") == 0 || strcmp(argv[i], "-h") == 0) {
            print_help(command);
            return true;
        }
        if (strcmp(argv[i], "--version") == 0) {
            printf("%.*s %s\n", (int)strcspn(command->name, " "), command->name, COILWRIGHT_VERSION);
            return true;
        }
    }
    return false;
}

bool options_parse(const Command *command, int argc, char *const *argv, Error *error)
{
    *error = (Error){STATUS_OK, ""};
    if (command->option_count > MOST_OPTIONS)
        return FAIL(error, STATUS_FAILURE, "%s has too many options", command->name);
    if (answers_at_once(command, argc, argv))
        return false;
    size_t uses[MOST_OPTIONS] = {0};
    bool options_ended = false;
    for (int i = 1; i < argc; i++) {
        const char *value = argv[i];
        const bool named = !options_ended && value[0] == '-' && value[1] != '\0';
        if (named && strcmp(value, "--") == 0) {
            options_ended = true;
            continue;
        }
        const Option *option = named ? find_named(command, argv[i], &value, error)
                                     : find_positional(command, uses, value, error);
        if (!option)
            return false;
        if (named && !option->placeholder && value)
            return FAIL(error, STATUS_BAD_INPUT, "--%s takes no value", option->name);
        if (!value)
            value = !option->placeholder ? option->name : i + 1 < argc ? argv[++i] : "";
        if (*value == '\0')
            return FAIL(error, STATUS_BAD_INPUT, "%s needs a value: %s", named ? option->name : "an argument",
                        option->placeholder);
        if (!store(option, &uses[option - command->options], value, error))
            return false;
    }
    for (size_t i = 0; i < command->option_count; i++) {
        const Option *option = &command->options[i];
        if (option->required && uses[i] == 0)
            return FAIL(error, STATUS_BAD_INPUT, "%s%s%s%s is missing; see %s --help",
                        option->name ? "--" : "", option->name ? option->name : "", option->name ? " " : "",
                        option->placeholder, command->name);
    }
    return true;
}
