#include "sweep/verdict.h"

#include "files.h"
#include "util/files.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

static void print_name(const char *kind, const char *name)
{
    if (*name)
        printf(", %s \"%s\"", kind, printable(name).text);
}

static void print_pass(const struct difference *difference)
{
    const struct pass *pass = difference->pass;
    printf("The first pass that differs is pass %zu, in frame %" PRIu64, difference->position + 1,
           pass->record.frame);
    print_name("labelled", pass->name.labels);
    print_name("render pass", pass->name.object);
    print_name("command buffer", pass->name.command_buffer);
    if (pass->record.subpass_count != pass->record.render_pass_subpass_count)
        printf(", from subpass %" PRIu64, pass->record.first_subpass);
    puts(".");
}

static char *picture_path(const char *folder, uint32_t number, const char *name)
{
    return format_text("%s/sweep-%u-%s.png", folder, number, name);
}

static void write_pictures(const struct difference *difference, const char *folder)
{
    const struct {
        const char *name;
        struct picture picture;
    } files[] = {
        {"difference", difference->marked},
        {"first", difference->reference},
        {"second", difference->other},
    };
    if (!tp_make_folders(folder))
        fail("cannot write pictures into %s: %s", folder, strerror(errno));

    uint32_t number = 0;
    for (bool is_taken = true; is_taken;) {
        number++;
        is_taken = false;
        for (size_t i = 0; i < TP_ARRAY_SIZE(files); i++) {
            char *path = picture_path(folder, number, files[i].name);
            is_taken |= lstat(path, &(struct stat){0}) == 0;
            free(path);
        }
    }
    for (size_t i = 0; i < TP_ARRAY_SIZE(files); i++) {
        struct tp_bytes png = {0};
        char *path = picture_path(folder, number, files[i].name);
        add_png(&png, files[i].picture);
        if (!write_new_file(path, &png))
            fail("cannot write %s: another program has just made it", path);
        printf("%s %s", i ? "," : "Pictures:", path);
        free(path);
        tp_bytes_release(&png);
    }
    putchar('\n');
}

static void print_output_name(const struct output *output)
{
    printf("In the %s at set %" PRIu64 ", binding %" PRIu64 " of %s #%u",
           output->record.buffer_B ? "buffer" : "storage image", output->record.set,
           output->record.binding, printable(output->command.function).text,
           output->command.number);
    print_name("pipeline", output->command.object);
}

static void print_extent(const struct difference *difference, const struct tp_pass_record *size)
{
    uint64_t buffer_B = difference->output ? difference->output->record.buffer_B : 0;
    if (buffer_B) {
        printf(", %" PRIu64 " of %" PRIu64 " words differ; the first is at byte %" PRIu64 ".\n",
               difference->pixel_count, tp_div_round_up(buffer_B, 4),
               4 * (difference->first_y * size->width + difference->first_x));
        return;
    }
    if (size->layer_count > 1)
        printf(", layer %" PRIu64, difference->layer);
    if (difference->attachment->record.sample_count > 1)
        printf(", sample %" PRIu64, difference->sample);
    printf(", %" PRIu64 " of %" PRIu64 " pixels differ; the first is (%" PRIu64 ", %" PRIu64 ").\n",
           difference->pixel_count, size->width * size->height, difference->first_x,
           difference->first_y);
}

void explain_difference(const struct difference *difference, const char *folder)
{
    if (!difference->pass) {
        printf("The second run has more passes; the first %zu agree.\n", difference->position);
        return;
    }
    print_pass(difference);
    if (difference->kind == DIFFERENCE_PASSES) {
        puts("In the second run it is missing, or has another size or other attachments.");
        return;
    }

    const struct output *output = difference->output;
    if (output)
        print_output_name(output);
    else
        printf("In %s", printable(difference->attachment->title).text);
    print_extent(difference, output ? &output->pass.record : &difference->pass->record);
    write_pictures(difference, folder);
}

static void print_word(const char *word)
{
    static const char plain[] =
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_-+=:,./@%";
    if (*word && !word[strspn(word, plain)]) {
        printf(" %s", word);
        return;
    }
    printf(" '");
    for (; *word; word++)
        printf(*word == '\'' ? "'\\'%c" : "%c", *word);
    putchar('\'');
}

void print_run_command(struct tiling tiling, const char *more_options, char **program)
{
    printf("    tilepipe run%s%s --", tiling_options(tiling).text, more_options);
    for (; *program; program++)
        print_word(*program);
    putchar('\n');
}
