#include "options.h"

#include "commands.h"
#include "support.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const struct option_spec *find_option(const struct option_spec *options, const char *word)
{
    size_t length = strcspn(word, "=");
    for (; options->name; options++) {
        if (length == 2 + strlen(options->name) && word[1] == '-' &&
            strncmp(word + 2, options->name, length - 2) == 0)
            return options;
    }
    return NULL;
}

/* Returns the index of the last word that the option at `index` takes. */
static int take_option(int argc, char **argv, int index, const struct option_spec *options)
{
    const struct option_spec *option = find_option(options, argv[index]);
    const char *equals = strchr(argv[index], '=');
    if (!option)
        fail("%s is not an option; see tilepipe %s --help", argv[index], argv[0]);
    if (option->flag) {
        if (equals)
            fail("--%s takes no value", option->name);
        *option->flag = true;
        return index;
    }
    const char *next = index + 1 < argc && !is_same(argv[index + 1], "--") ? argv[index + 1] : "";
    *option->value = equals ? equals + 1 : next;
    if (!**option->value)
        fail("--%s needs a value", option->name);
    return equals ? index : index + 1;
}

char **parse_options(int argc, char **argv, const struct command_line *line)
{
    int operand_count = 0;
    bool takes_options = true;
    for (int i = 1; i < argc; i++) {
        if (!takes_options || argv[i][0] != '-') {
            argv[1 + operand_count++] = argv[i];
            takes_options &= !line->ends_with_program;
        } else if (is_same(argv[i], "--")) {
            takes_options = false;
        } else if (is_same(argv[i], "--help") || is_same(argv[i], "-h")) {
            fputs(line->usage, stdout);
            exit(STATUS_OK);
        } else {
            i = take_option(argc, argv, i, line->options);
        }
    }
    if (line->ends_with_program && !operand_count)
        fail("name a program: tilepipe %s [OPTION...] -- PROGRAM [ARGUMENT...]", argv[0]);
    argv[1 + operand_count] = NULL;
    return argv + 1;
}

uint64_t parse_count(const char *option, const char *text, uint64_t lowest, uint64_t highest)
{
    char *end;
    errno = 0;
    uint64_t count = strtoull(text, &end, 10);
    if (*text < '0' || *text > '9' || *end || errno || count < lowest || count > highest) {
        fail("%s is \"%s\", but must be a whole number from %" PRIu64 " to %" PRIu64, option, text,
             lowest, highest);
    }
    return count;
}

struct tp_settings current_settings(void)
{
    struct tp_settings settings;
    struct tp_message error;
    if (!tp_settings_read(&settings, &error))
        fail("%s", error.text);
    return settings;
}

void apply_setting(const char *option, const char *variable, const char *value)
{
    if (!value)
        return;
    if (setenv(variable, value, 1) != 0)
        fail("out of memory");

    /* The message starts with the name of the variable at fault. If that is another one, a later
     * option may yet replace it. */
    struct tp_settings settings;
    struct tp_message error;
    size_t length = strlen(variable);
    if (!tp_settings_read(&settings, &error) && strncmp(error.text, variable, length) == 0 &&
        error.text[length] == ' ')
        fail("%s%s", option, error.text + length);
}
