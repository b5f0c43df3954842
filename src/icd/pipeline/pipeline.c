#include "icd/pipeline/pipeline.h"

#include "icd/debug_utils.h"
#include "icd/descriptor/pipeline_layout.h"
#include "icd/device.h"
#include "icd/pipeline/cache.h"
#include "icd/pipeline/shader_module.h"
#include "util/clock.h"

#include <string.h>

/* What the create infos of both kinds of pipeline say. */
struct request {
    VkPipelineCreateFlags flags;
    VkPipelineCache cache; /* optional */
    VkPipelineLayout layout;
    const VkPipelineShaderStageCreateInfo *stages;
    uint32_t stage_count;
    const VkPipelineCreationFeedbackCreateInfo *feedback; /* optional */
    const VkGraphicsPipelineCreateInfo *graphics;         /* NULL for compute */
};

typedef struct request (*read_request_fn)(const void *infos, uint32_t index);

static struct tp_shader **shader_slot(struct tp_pipeline *pipeline, VkShaderStageFlagBits stage)
{
    switch (stage) {
    case VK_SHADER_STAGE_VERTEX_BIT:
        return &pipeline->graphics.fixed.vertex_shader;
    case VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT:
        return &pipeline->graphics.fixed.control_shader;
    case VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT:
        return &pipeline->graphics.fixed.evaluation_shader;
    case VK_SHADER_STAGE_GEOMETRY_BIT:
        return &pipeline->graphics.fixed.geometry_shader;
    case VK_SHADER_STAGE_FRAGMENT_BIT:
        return &pipeline->graphics.fixed.fragment_shader;
    case VK_SHADER_STAGE_COMPUTE_BIT:
        return &pipeline->compute_shader;
    default:
        return NULL;
    }
}

static VkResult add_stage(struct tp_device *device, struct tp_pipeline *pipeline,
                          const struct request *request,
                          const VkPipelineShaderStageCreateInfo *stage)
{
    const struct tp_shader_module *module = tp_shader_module_from(stage->module);
    const VkShaderModuleCreateInfo *chained = TP_FIND(stage, SHADER_MODULE_CREATE_INFO);
    struct tp_shader **slot = shader_slot(pipeline, stage->stage);
    if ((!module && !chained) || !slot || *slot) {
        tp_report_error(
            device->instance, NULL,
            "a pipeline takes one shader module for each of its stages, which must be core stages");
        return VK_ERROR_UNKNOWN;
    }

    struct tp_shader_source source = {
        .words = module ? module->words : chained->pCode,
        .word_count = module ? module->word_count : chained->codeSize / sizeof(uint32_t),
        .entry_point = stage->pName,
        .stage = stage->stage,
        .specialization = stage->pSpecializationInfo,
        .store = request->cache ? tp_pipeline_cache_from(request->cache)->store : NULL,
    };
    if (request->layout)
        memcpy(source.sets, tp_pipeline_layout_from(request->layout)->sets, sizeof(source.sets));

    if (device->check)
        tp_check_shader(device, &source, module ? &module->object : NULL);

    struct tp_message error = {0};
    struct tp_shader *shader = NULL;
    VkResult result = tp_shader_create(device->gpu.jit, &source, &shader, &error);
    if (result == VK_SUCCESS)
        *slot = shader;
    if (error.text[0])
        (result == VK_SUCCESS ? tp_report_warning : tp_report_error)(
            device->instance, module ? &module->object : NULL, error.text);
    return result;
}

static VkPipelineCreationFeedback feedback_since(uint64_t start_ns)
{
    return (VkPipelineCreationFeedback){VK_PIPELINE_CREATION_FEEDBACK_VALID_BIT,
                                        tp_now_ns() - start_ns};
}

/* Nothing is compiled until a draw runs it, so a link only merges state and shares shaders. */
static void link_libraries(struct tp_pipeline *pipeline, const VkPipelineLibraryCreateInfoKHR *info)
{
    for (uint32_t i = 0; info && i < info->libraryCount; i++)
        tp_graphics_state_link(&pipeline->graphics,
                               &tp_pipeline_from(info->pLibraries[i])->graphics);
    TP_FOR_EACH_BIT (stage, VK_SHADER_STAGE_ALL_GRAPHICS)
        tp_shader_retain(*shader_slot(pipeline, 1u << stage));
}

static VkResult build(struct tp_device *device, struct tp_pipeline *pipeline,
                      const struct request *request)
{
    const VkPipelineCreationFeedbackCreateInfo *feedback = request->feedback;
    uint64_t start_ns = tp_now_ns();
    if (request->graphics) {
        link_libraries(pipeline, TP_FIND(request->graphics, PIPELINE_LIBRARY_CREATE_INFO_KHR));
        tp_graphics_state_read(&pipeline->graphics, request->graphics);
    }

    for (uint32_t i = 0; i < request->stage_count; i++) {
        uint64_t stage_start_ns = tp_now_ns();
        VkResult result = add_stage(device, pipeline, request, &request->stages[i]);
        if (result != VK_SUCCESS)
            return result;
        if (feedback && i < feedback->pipelineStageCreationFeedbackCount)
            feedback->pPipelineStageCreationFeedbacks[i] = feedback_since(stage_start_ns);
    }
    if (feedback)
        *feedback->pPipelineCreationFeedback = feedback_since(start_ns);
    return VK_SUCCESS;
}

static VkResult create_pipeline(VkDevice device, const struct request *request,
                                const VkAllocationCallbacks *allocator, VkPipeline *handle)
{
    if (request->feedback)
        request->feedback->pPipelineCreationFeedback->flags = 0;
    /* Which code a shader needs is not known until it runs, so no cache can promise it. */
    if (request->stage_count &&
        request->flags & VK_PIPELINE_CREATE_FAIL_ON_PIPELINE_COMPILE_REQUIRED_BIT)
        return VK_PIPELINE_COMPILE_REQUIRED;

    struct tp_pipeline *pipeline =
        tp_object_create(device, allocator, VK_OBJECT_TYPE_PIPELINE, sizeof(*pipeline));
    if (!pipeline)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    VkResult result = build(tp_device_from(device), pipeline, request);
    if (result == VK_SUCCESS)
        *handle = (VkPipeline)pipeline;
    else
        tp_DestroyPipeline(device, (VkPipeline)pipeline, allocator);
    return result;
}

static VkResult create_pipelines(VkDevice device, VkPipelineCache cache, uint32_t count,
                                 const void *infos, read_request_fn read_request,
                                 const VkAllocationCallbacks *allocator, VkPipeline *pipelines)
{
    for (uint32_t i = 0; i < count; i++)
        pipelines[i] = VK_NULL_HANDLE;

    VkResult overall = VK_SUCCESS;
    for (uint32_t i = 0; i < count; i++) {
        struct request request = read_request(infos, i);
        request.cache = cache;
        VkResult result = create_pipeline(device, &request, allocator, &pipelines[i]);
        if (result == VK_SUCCESS)
            continue;
        /* The first error wins, also over VK_PIPELINE_COMPILE_REQUIRED. */
        if (overall >= VK_SUCCESS)
            overall = result;
        if (request.flags & VK_PIPELINE_CREATE_EARLY_RETURN_ON_FAILURE_BIT)
            break;
    }
    return overall;
}

static struct request read_graphics_request(const void *infos, uint32_t index)
{
    const VkGraphicsPipelineCreateInfo *info = (const VkGraphicsPipelineCreateInfo *)infos + index;
    return (struct request){
        .flags = info->flags,
        .layout = info->layout,
        .stages = info->pStages,
        .stage_count = tp_graphics_has_own_stages(info) ? info->stageCount : 0,
        .feedback = TP_FIND(info, PIPELINE_CREATION_FEEDBACK_CREATE_INFO),
        .graphics = info,
    };
}

static struct request read_compute_request(const void *infos, uint32_t index)
{
    const VkComputePipelineCreateInfo *info = (const VkComputePipelineCreateInfo *)infos + index;
    return (struct request){
        .flags = info->flags,
        .layout = info->layout,
        .stages = &info->stage,
        .stage_count = 1,
        .feedback = TP_FIND(info, PIPELINE_CREATION_FEEDBACK_CREATE_INFO),
    };
}

VkResult tp_CreateGraphicsPipelines(VkDevice device, VkPipelineCache cache, uint32_t count,
                                    const VkGraphicsPipelineCreateInfo *infos,
                                    const VkAllocationCallbacks *allocator, VkPipeline *pipelines)
{
    return create_pipelines(device, cache, count, infos, read_graphics_request, allocator,
                            pipelines);
}

VkResult tp_CreateComputePipelines(VkDevice device, VkPipelineCache cache, uint32_t count,
                                   const VkComputePipelineCreateInfo *infos,
                                   const VkAllocationCallbacks *allocator, VkPipeline *pipelines)
{
    return create_pipelines(device, cache, count, infos, read_compute_request, allocator,
                            pipelines);
}

void tp_DestroyPipeline(VkDevice device, VkPipeline handle, const VkAllocationCallbacks *allocator)
{
    struct tp_pipeline *pipeline = tp_pipeline_from(handle);
    if (!pipeline)
        return;
    for (uint32_t stage = VK_SHADER_STAGE_VERTEX_BIT; stage <= VK_SHADER_STAGE_COMPUTE_BIT;
         stage *= 2)
        tp_shader_destroy(*shader_slot(pipeline, stage));
    tp_object_destroy(pipeline);
}
