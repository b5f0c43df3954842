#include "commands.h"
#include "options.h"
#include "support.h"
#include "tiler/tile_grid.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static const char usage[] =
    "Usage: tilepipe info\n"
    "       tilepipe info [OPTION...] WxH FORMAT...\n"
    "Lists the profiles, or gives the tile grid of a pass with these attachments on each.\n"
    "A FORMAT is a name such as R8G8B8A8_UNORM; D32_SFLOAT:4 has four samples.\n"
    "\n"
    "  --profile NAME   Only this profile\n"
    "  --layers N       The number of layers or views\n"
    "  --apron WxH      The apron of a tile shading pass\n"
    "  --reserve BYTES  The size of the bound tile memory\n";

#define FORMAT_PREFIX "VK_FORMAT_"

static uint64_t heap_size_B(const struct tp_profile *profile)
{
    return profile->on_chip_B - TP_HEAP_MARGIN_B;
}

static struct short_text extent_text(uint32_t width, uint32_t height)
{
    struct short_text result;
    snprintf(result.text, sizeof(result.text), "%ux%u", width, height);
    return result;
}

static void print_profile(const struct tp_profile *profile)
{
    char *heap = format_text("%" PRIu64 " KiB", heap_size_B(profile) / 1024);
    printf("%-10s %-8s %-10s %-10s %-13s %-7s %s\n", profile->name,
           size_text(profile->on_chip_B).text, heap,
           extent_text(profile->tile_alignment.width, profile->tile_alignment.height).text,
           extent_text(profile->largest_tile.width, profile->largest_tile.height).text,
           profile->has_aprons ? "yes" : "no", profile->has_image_processing ? "yes" : "no");
    free(heap);
}

static VkExtent2D parse_extent(const char *what, const char *text, uint32_t lowest,
                               uint32_t highest)
{
    char *width = format_text("%s", text);
    char *cross = strpbrk(width, "xX");
    if (!cross)
        fail("%s is \"%s\", but must be WxH", what, text);
    *cross = '\0';
    char *side = format_text("a side of %s", what);
    VkExtent2D extent = {(uint32_t)parse_count(side, width, lowest, highest),
                         (uint32_t)parse_count(side, cross + 1, lowest, highest)};
    free(side);
    free(width);
    return extent;
}

static const struct tp_format *find_format(const char *name, size_t length)
{
    size_t prefix = strlen(FORMAT_PREFIX);
    size_t start = length > prefix && strncasecmp(name, FORMAT_PREFIX, prefix) == 0 ? prefix : 0;
    for (uint32_t i = 0; i < TP_FORMAT_COUNT; i++) {
        const struct tp_format *format = tp_format_at(i);
        if (!format || strlen(format->name + prefix) != length - start ||
            strncasecmp(format->name + prefix, name + start, length - start) != 0)
            continue;
        if (!(tp_format_image_features(format->vk) &
              (VK_FORMAT_FEATURE_2_COLOR_ATTACHMENT_BIT |
               VK_FORMAT_FEATURE_2_DEPTH_STENCIL_ATTACHMENT_BIT)))
            fail("%s cannot be an attachment", format->name);
        return format;
    }
    fail("\"%.*s\" is not a format that tilepipe has; try one such as R8G8B8A8_UNORM", (int)length,
         name);
}

/* One for each aspect. Returns their number. */
static uint32_t parse_attachment(const char *text, struct tp_attachment *attachments)
{
    size_t length = strcspn(text, ":");
    const struct tp_format *format = find_format(text, length);
    uint64_t samples =
        text[length] ? parse_count("a sample count", text + length + 1, 1, TP_MAX_SAMPLES) : 1;
    if (!tp_is_power_of_two(samples))
        fail("a sample count must be a power of two");

    uint32_t count = 0;
    TP_FOR_EACH_BIT (bit, format->aspects) {
        attachments[count++].surface = (struct tp_surface){
            .format = tp_format_of_aspect(format->vk, (VkImageAspectFlagBits)(1u << bit)),
            .sample_count = (uint32_t)samples,
        };
    }
    return count;
}

static void print_grid(const struct tp_profile *profile, const struct tp_pass_plan *plan,
                       uint64_t pixel_B, uint64_t reserved_B)
{
    printf("%-10s ", profile->name);
    if (plan->subpasses->has_apron && !profile->has_aprons) {
        puts("has no aprons");
        return;
    }
    if (reserved_B > heap_size_B(profile)) {
        puts("has a smaller tile heap");
        return;
    }
    VkTilePropertiesQCOM grid;
    tp_tile_grid(&(struct tp_settings){.profile = profile}, plan, 0, reserved_B, &grid);
    VkExtent3D tile = grid.tileSize;
    uint32_t columns = (uint32_t)tp_div_round_up(plan->framebuffer_size.width, tile.width);
    uint32_t rows = (uint32_t)tp_div_round_up(plan->framebuffer_size.height, tile.height);
    uint64_t tile_B = pixel_B * (tile.width + 2 * grid.apronSize.width) *
                      (tile.height + 2 * grid.apronSize.height);
    printf("%-12s %-8s %-6u %s of ", extent_text(tile.width, tile.height).text,
           extent_text(columns, rows).text, columns * rows, size_text(tile_B).text);
    puts(size_text(profile->on_chip_B - reserved_B).text);
}

/* What an attachment is used as does not matter to the grid, so all of them are inputs. */
static void print_grids(struct tp_pass_plan plan, char **formats, const struct tp_profile *only,
                        uint64_t reserved_B)
{
    size_t format_count = 0;
    while (formats[format_count])
        format_count++;
    struct tp_attachment *attachments = allocate(2 * format_count, sizeof(*attachments));
    uint32_t *inputs = allocate(2 * format_count, sizeof(*inputs));
    for (size_t i = 0; i < format_count; i++)
        plan.attachment_count += parse_attachment(formats[i], attachments + plan.attachment_count);

    uint64_t pixel_B = 0;
    for (uint32_t i = 0; i < plan.attachment_count; i++) {
        const struct tp_surface *surface = &attachments[i].surface;
        pixel_B += (uint64_t)tp_format_get(surface->format)->block_B * surface->sample_count *
                   plan.layer_count;
        inputs[i] = i;
    }
    struct tp_subpass subpass = {
        .inputs = inputs,
        .input_count = plan.attachment_count,
        .has_apron = plan.apron.width || plan.apron.height,
    };
    plan.attachments = attachments;
    plan.subpasses = &subpass;
    plan.subpass_count = 1;

    printf("%ux%u, %" PRIu64 " bytes a pixel\n\n", plan.framebuffer_size.width,
           plan.framebuffer_size.height, pixel_B);
    puts("profile    tile         grid     tiles  on chip");
    for (uint32_t i = 0; i < tp_profile_count; i++) {
        if (!only || only == &tp_profiles[i])
            print_grid(&tp_profiles[i], &plan, pixel_B, reserved_B);
    }
    free(inputs);
    free(attachments);
}

int info_command(int argc, char **argv)
{
    const char *profile = NULL, *layers = NULL, *apron = NULL, *reserve = NULL;
    const struct option_spec options[] = {
        {"profile", .value = &profile},
        {"layers", .value = &layers},
        {"apron", .value = &apron},
        {"reserve", .value = &reserve},
        {0},
    };
    char **operands = parse_options(argc, argv, &(struct command_line){usage, options, false});
    apply_setting("--profile", "TILEPIPE_PROFILE", profile);
    const struct tp_profile *only = profile ? current_settings().profile : NULL;

    if (!operands[0] && !layers && !apron && !reserve) {
        puts("profile    on chip  tile heap  alignment  largest tile  aprons  image processing");
        for (uint32_t i = 0; i < tp_profile_count; i++) {
            if (!only || only == &tp_profiles[i])
                print_profile(&tp_profiles[i]);
        }
        return STATUS_OK;
    }
    if (!operands[0] || !operands[1])
        fail("name a resolution and formats, as in: tilepipe info 1920x1080 R8G8B8A8_UNORM");

    struct tp_pass_plan plan = {
        .framebuffer_size = parse_extent("the resolution", operands[0], 1, TP_MAX_IMAGE_SIZE),
        .layer_count = layers ? (uint32_t)parse_count("--layers", layers, 1, TP_MAX_LAYERS) : 1,
        .tile_shading = true,
        .apron = parse_extent("--apron", apron ? apron : "0x0", 0, TP_MAX_APRON),
    };
    print_grids(plan, operands + 1, only,
                reserve ? parse_count("--reserve", reserve, 0, UINT32_MAX) : 0);
    return STATUS_OK;
}
