/* Races in memory, among commands whose elements lie between each other's. */
#include "lab.h"

#include "alternate.comp.h"

enum {
    BYTES,
    WORDS,
    VECTORS,
    ADDRESSES
};

struct elements {
    uint32_t first, stride;
};

static const struct elements even = {0, 2}, odd = {1, 2};

static const struct kit_pipeline *begin(struct lab *lab)
{
    const struct kit_shader *shaders[] = {&alternate_comp_bytes, &alternate_comp_words,
                                          &alternate_comp_vectors, &alternate_comp_addresses};
    const struct kit_compute_params params = {
        .shader = shaders[lab->variant],
        .sets = {
            KIT_SET(lab->kit, KIT_STORAGE_BUFFER(lab->words), KIT_STORAGE_BUFFER(lab->results))}};
    const struct kit_pipeline *pipeline = kit_compute(lab->kit, &params);
    lab_begin(lab);
    kit_cmd_bind(lab->cmd, pipeline);
    return pipeline;
}

static void dispatch(struct lab *lab, const struct kit_pipeline *pipeline, struct elements elements,
                     bool writes)
{
    const VkDeviceAddress start = kit_buffer_address(lab->kit, lab->words);
    const uint32_t push[] = {(uint32_t)start, (uint32_t)(start >> 32), elements.first,
                             elements.stride, writes};
    kit_cmd_push(lab->cmd, pipeline, push, sizeof(push));
    kit_cmd_begin_per_tile(lab->kit, lab->cmd);
    vkCmdDispatch(lab->cmd, 1, 1, 1);
    kit_cmd_end_per_tile(lab->kit, lab->cmd);
}

static void read_between_writes(struct lab *lab)
{
    const struct kit_pipeline *pipeline = begin(lab);
    dispatch(lab, pipeline, even, true);
    dispatch(lab, pipeline, lab->faulty ? even : odd, false);
    lab_finish(lab);
}

static void write_between_writes(struct lab *lab)
{
    const struct kit_pipeline *pipeline = begin(lab);
    dispatch(lab, pipeline, even, true);
    dispatch(lab, pipeline, lab->faulty ? even : odd, true);
    lab_finish(lab);
}

static void overlap_in_one_element(struct lab *lab)
{
    const struct kit_pipeline *pipeline = begin(lab);
    dispatch(lab, pipeline, (struct elements){3, 1}, true);
    dispatch(lab, pipeline, (struct elements){67 - lab->faulty, 1}, false);
    lab_finish(lab);
}

static void order_one_of_two_writers(struct lab *lab)
{
    const struct kit_pipeline *pipeline = begin(lab);
    dispatch(lab, pipeline, even, true);
    kit_cmd_tile_barrier(lab->cmd);
    dispatch(lab, pipeline, odd, true);
    dispatch(lab, pipeline, lab->faulty ? odd : even, false);
    lab_finish(lab);
}

/* More than compiled code can tell apart. */
static void follow_many_writers(struct lab *lab)
{
    const struct kit_pipeline *pipeline = begin(lab);
    for (int i = 0; i < 300; i++) {
        dispatch(lab, pipeline, even, true);
        kit_cmd_tile_barrier(lab->cmd);
    }
    dispatch(lab, pipeline, odd, true);
    dispatch(lab, pipeline, (struct elements){0, 2 - lab->faulty}, false);
    lab_finish(lab);
}

#define READS "reads a buffer with no barrier after vkCmdDispatch #"
#define WRITES "writes a buffer with no barrier after vkCmdDispatch #"

int main(void)
{
    static const struct fault faults[] = {
        FAULT(read_between_writes, READS "2,", BYTES),
        FAULT(read_between_writes, READS "2,", WORDS),
        FAULT(read_between_writes, READS "2,", VECTORS),
        FAULT(read_between_writes, READS "2,", ADDRESSES),
        FAULT(write_between_writes, WRITES "2,", BYTES),
        FAULT(write_between_writes, WRITES "2,", ADDRESSES),
        FAULT(overlap_in_one_element, READS "2,", BYTES),
        FAULT(overlap_in_one_element, READS "2,", WORDS),
        FAULT(order_one_of_two_writers, READS "3,", WORDS),
        FAULT(follow_many_writers, READS "302,", WORDS),
    };
    return lab_run_faults(faults, KIT_COUNT(faults));
}
