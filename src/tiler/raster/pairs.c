#include "tiler/raster/packer.h"

/* Whether two packets, neither of them a run, cover a pixel in common. */
static bool overlap(const struct tp_packet *a, const struct tp_packet *b)
{
    uint32_t a_lanes = tp_packet_lanes(a);
    uint32_t b_lanes = tp_packet_lanes(b);
    uint32_t shared = 0;
    for (uint32_t i = 0; i < 4; i++) {
        for (uint32_t j = 0; j < 4; j++)
            shared |= a->texels[i] == b->texels[j] ? a_lanes >> 4 * i & b_lanes >> 4 * j : 0;
    }
    return shared & 15;
}

static void pad(struct tp_packet *pairs, uint32_t *count)
{
    pairs[*count] = pairs[*count - 1];
    memset(pairs[(*count)++].coverage, 0, sizeof(pairs->coverage));
}

void tp_packer_shade_pairs(const struct tp_packer *packer, tp_fragment_fn shade,
                           struct tp_fragment_job *job)
{
    struct tp_packet pairs[32];
    uint32_t count = 0;
    job->packets = pairs;

    for (const struct tp_packet *packet = packer->packets;
         packet < packer->packets + packer->packet_count; packet++) {
        for (uint32_t block = 0; block < TP_MAX(packet->run, 1u); block++) {
            struct tp_packet single = *packet;
            for (uint32_t quad = 0; quad < 4; quad++) {
                single.x[quad] += 4 * (int32_t)block;
                single.texels[quad] += 16 * block;
            }
            if (count % 2 && block == 0 && overlap(&pairs[count - 1], &single))
                pad(pairs, &count);
            if (count == TP_ARRAY_SIZE(pairs)) {
                job->packet_count = count;
                shade(job);
                count = 0;
            }
            pairs[count++] = single;
        }
    }
    if (count % 2)
        pad(pairs, &count);
    job->packet_count = count;
    shade(job);
    job->packets = NULL;
}
