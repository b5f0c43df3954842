/* VK_EXT_transform_feedback, apart from its draw and its queries. */
#include "icd/cmd/command_buffer.h"
#include "icd/resource/buffer.h"

void tp_CmdBindTransformFeedbackBuffersEXT(VkCommandBuffer handle, uint32_t first, uint32_t count,
                                           const VkBuffer *buffers, const VkDeviceSize *offsets_B,
                                           const VkDeviceSize *sizes_B)
{
    struct tp_buffer_descriptor *bound = tp_command_buffer_from(handle)->bound.capture_buffers;
    for (uint32_t i = 0; i < count && first + i < TP_MAX_CAPTURE_BUFFERS; i++)
        bound[first + i] =
            tp_buffer_range(buffers[i], offsets_B[i], sizes_B ? sizes_B[i] : VK_WHOLE_SIZE);
}

static void record_control(VkCommandBuffer handle, enum tp_command_type type, uint32_t first,
                           uint32_t count, const VkBuffer *counters, const VkDeviceSize *offsets_B)
{
    struct tp_capture_control control = {0};
    for (uint32_t i = 0; i < TP_MAX_CAPTURE_BUFFERS; i++) {
        control.buffers[i] = tp_command_buffer_from(handle)->bound.capture_buffers[i];
        if (counters && i >= first && i - first < count && counters[i - first])
            control.counters[i] = (uint32_t *)tp_buffer_address(
                counters[i - first], offsets_B ? offsets_B[i - first] : 0);
    }
    tp_cmd_record(handle, type, &control, sizeof(control));
}

void tp_CmdBeginTransformFeedbackEXT(VkCommandBuffer handle, uint32_t first, uint32_t count,
                                     const VkBuffer *counters, const VkDeviceSize *offsets_B)
{
    record_control(handle, TP_COMMAND_BEGIN_CAPTURE, first, count, counters, offsets_B);
}

void tp_CmdEndTransformFeedbackEXT(VkCommandBuffer handle, uint32_t first, uint32_t count,
                                   const VkBuffer *counters, const VkDeviceSize *offsets_B)
{
    record_control(handle, TP_COMMAND_END_CAPTURE, first, count, counters, offsets_B);
}
