#include "internal.h"

#include <stdio.h>
#include <string.h>

/* Only ASCII goes out: a message may have been cut in the middle of a character. */
static void write_attribute(FILE *file, const char *name, const char *value, size_t length)
{
    fprintf(file, " %s=\"", name);
    for (size_t i = 0; i < length; i++) {
        const unsigned char c = (unsigned char)value[i];
        if (strchr("<>&\"\n", c))
            fprintf(file, "&#%d;", c);
        else
            fputc(c >= ' ' && c <= '~' ? c : '?', file);
    }
    fputc('"', file);
}

static void write_case(FILE *file, const struct test_case *test)
{
    const struct result *result = &test->result;
    fputs("  <testcase", file);
    write_attribute(file, "classname", test->name, strcspn(test->name, "."));
    write_attribute(file, "name", test->name, strlen(test->name));
    fprintf(file, " time=\"%.3f\">", result->time_s);
    if (result->verdict != PASSED) {
        fputs(result->verdict == FAILED ? "<failure" : "<skipped", file);
        write_attribute(file, "message", result->message, strlen(result->message));
        fputs("/>", file);
    }
    fputs("</testcase>\n", file);
}

bool junit_write(const struct suite *suite, const size_t totals[VERDICT_COUNT], const char *device,
                 const char *path)
{
    FILE *file = fopen(path, "w");
    if (!file)
        return false;

    fputs("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuite", file);
    write_attribute(file, "name", device, strlen(device));
    fprintf(file, " tests=\"%zu\" failures=\"%zu\" errors=\"0\" skipped=\"%zu\">\n", suite->count,
            totals[FAILED], totals[SKIPPED]);
    for (size_t i = 0; i < suite->count; i++)
        write_case(file, &suite->cases[i]);
    fputs("</testsuite>\n", file);

    const bool written = !ferror(file);
    return fclose(file) == 0 && written;
}
