#include "job.h"

#include <string.h>

enum {
    UNIFORM_RANGE_B = 1024
};

struct job_buffers {
    const struct kit_buffer *input, *output;
    const struct kit_set *set;
};

static uint32_t at_least_one(size_t count)
{
    return count ? (uint32_t)count : 1;
}

static struct job_buffers create_buffers(struct kit *kit, const struct job *job)
{
    const size_t input_B = job->input_count * sizeof(uint32_t);
    const struct kit_buffer *input =
        kit_buffer_with(kit, NULL, input_B > UNIFORM_RANGE_B ? input_B : UNIFORM_RANGE_B);
    if (job->inputs)
        memcpy(input->data, job->inputs, input_B);

    const uint32_t output_count = at_least_one(job->output_count);
    const struct kit_buffer *output = kit_buffer_with(kit, NULL, output_count * sizeof(uint32_t));
    for (uint32_t i = 0; i < output_count; i++)
        ((uint32_t *)output->data)[i] = JOB_UNWRITTEN;

    const struct kit_set *set = KIT_SET(
        kit, KIT_STORAGE_BUFFER(input), KIT_STORAGE_BUFFER(output),
        {.type = VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER, .buffer = input, .range_B = UNIFORM_RANGE_B});
    return (struct job_buffers){input, output, set};
}

static VkCommandBuffer begin(struct kit *kit, const struct kit_pipeline *pipeline,
                             const struct job_buffers *buffers)
{
    VkCommandBuffer cmd = kit_begin(kit);
    kit_cmd_bind(cmd, pipeline);
    kit_cmd_push(cmd, pipeline, buffers->input->data, KIT_PUSH_SIZE_B);
    return cmd;
}

const uint32_t *job_dispatch(struct kit *kit, const struct job *job)
{
    const struct job_buffers buffers = create_buffers(kit, job);
    const struct kit_compute_params params = {
        .shader = job->shader, .sets = {buffers.set, job->resources}, .constants = job->constants};
    VkCommandBuffer cmd = begin(kit, kit_compute(kit, &params), &buffers);
    vkCmdDispatch(cmd, at_least_one(job->width), at_least_one(job->height),
                  at_least_one(job->depth));
    kit_run(kit, cmd);
    return buffers.output->data;
}

static void draw(struct kit *kit, const struct job *job, const struct job_buffers *buffers,
                 struct kit_graphics_params params, uint32_t vertex_count)
{
    params.sets[0] = buffers->set;
    params.sets[1] = job->resources;
    params.constants = job->constants;
    VkCommandBuffer cmd = begin(kit, kit_graphics(kit, &params), buffers);
    kit_cmd_begin_rendering(cmd, params.rendering);
    vkCmdDraw(cmd, vertex_count, 1, 0, 0);
    vkCmdEndRendering(cmd);
    kit_run(kit, cmd);
}

const uint32_t *job_shade_vertices(struct kit *kit, const struct job *job)
{
    const struct job_buffers buffers = create_buffers(kit, job);
    const struct kit_graphics_params params = {.vertex = job->shader,
                                               .rendering =
                                                   &(struct kit_rendering){.extent = {1, 1}},
                                               .points = true,
                                               .rasterizer_discard = true};
    draw(kit, job, &buffers, params, job->width * job->height);
    return buffers.output->data;
}

const uint32_t *job_evaluate_patch(struct kit *kit, const struct kit_shader *control,
                                   const struct job *job)
{
    const struct job_buffers buffers = create_buffers(kit, job);
    const struct kit_graphics_params params = {.control = control,
                                               .evaluation = job->shader,
                                               .patch_size = 1,
                                               .rendering =
                                                   &(struct kit_rendering){.extent = {1, 1}},
                                               .rasterizer_discard = true};
    draw(kit, job, &buffers, params, 1);
    return buffers.output->data;
}

struct job_drawing job_draw(struct kit *kit, const struct job *job)
{
    const struct job_buffers buffers = create_buffers(kit, job);
    const struct kit_image *target =
        kit_image(kit, &(struct kit_image_params){.format = VK_FORMAT_R32G32B32A32_SFLOAT,
                                                  .width = job->width,
                                                  .height = job->height});
    const struct kit_rendering rendering = {
        .colors = {{.image = target, .load = VK_ATTACHMENT_LOAD_OP_CLEAR}}};
    draw(kit, job, &buffers,
         (struct kit_graphics_params){.fragment = job->shader, .rendering = &rendering}, 3);
    return (struct job_drawing){buffers.output->data, kit_read_image(kit, target)};
}
