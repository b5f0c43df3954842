/* Writing and copying descriptors, directly or through a template. */
#include "icd/descriptor/update.h"

#include "icd/resource/buffer.h"
#include "icd/resource/image_view.h"
#include "icd/resource/sampler.h"

#include <string.h>

/* A place in a set. An update that passes the end of a binding goes on in the next one. */
struct cursor {
    struct tp_descriptor_set *set;
    uint32_t index, element;
};

static struct cursor cursor_at(VkDescriptorSet handle, uint32_t binding, uint32_t element)
{
    struct tp_descriptor_set *set = tp_descriptor_set_from(handle);
    return (struct cursor){set, tp_binding_find(set->bindings, set->binding_count, binding),
                           element};
}

/* The element at the cursor, which moves on; NULL past the end of the set. */
static void *take_element(struct cursor *cursor)
{
    for (; cursor->index < cursor->set->binding_count; cursor->index++) {
        const struct tp_binding_layout *binding = &cursor->set->bindings[cursor->index];
        if (cursor->element < binding->count) {
            return cursor->set->memory + binding->offset_B +
                   (size_t)cursor->element++ * tp_binding_stride_B(binding->kind);
        }
        cursor->element -= binding->count;
    }
    return NULL;
}

/* These two are about the element last taken. */
static enum tp_binding_kind kind_at(const struct cursor *cursor)
{
    return cursor->set->bindings[cursor->index].kind;
}

static bool has_immutable_sampler(const struct cursor *cursor)
{
    return cursor->set->has_immutable_samplers[cursor->index];
}

static bool is_texel_buffer(VkDescriptorType type)
{
    return type == VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER ||
           type == VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER;
}

static void write_image(struct tp_image_descriptor *descriptor, VkDescriptorType type,
                        const void *source, bool keeps_sampler)
{
    descriptor->is_in_feedback_layout = false;
    if (is_texel_buffer(type)) {
        VkBufferView view;
        memcpy((void *)&view, source, sizeof(VkBufferView));
        descriptor->view =
            view ? tp_buffer_view_from(view)->descriptor : (struct tp_view_descriptor){0};
        return;
    }

    VkDescriptorImageInfo info;
    memcpy(&info, source, sizeof(info));
    bool has_sampler =
        type == VK_DESCRIPTOR_TYPE_SAMPLER || type == VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER;
    if (has_sampler && !keeps_sampler && info.sampler)
        descriptor->sampler = tp_sampler_from(info.sampler)->descriptor;
    if (type != VK_DESCRIPTOR_TYPE_SAMPLER) {
        descriptor->is_in_feedback_layout =
            info.imageView &&
            info.imageLayout == VK_IMAGE_LAYOUT_ATTACHMENT_FEEDBACK_LOOP_OPTIMAL_EXT;
        descriptor->view = info.imageView ? tp_image_view_from(info.imageView)->descriptor
                                          : (struct tp_view_descriptor){0};
    }
}

static void write_buffer(struct tp_buffer_descriptor *descriptor, const void *source)
{
    VkDescriptorBufferInfo info;
    memcpy(&info, source, sizeof(info));
    *descriptor = tp_buffer_range(info.buffer, info.offset, info.range);
}

static void write_entry(VkDescriptorSet set, const VkDescriptorUpdateTemplateEntry *entry,
                        const uint8_t *data)
{
    struct cursor cursor = cursor_at(set, entry->dstBinding, entry->dstArrayElement);
    bool is_inline = entry->descriptorType == VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK;
    for (uint32_t i = 0; i < entry->descriptorCount; i++) {
        const uint8_t *source = data + entry->offset + i * (is_inline ? 1 : entry->stride);
        void *element = take_element(&cursor);
        if (!element)
            return;
        if (is_inline)
            *(uint8_t *)element = *source;
        else if (kind_at(&cursor) == TP_BINDING_IMAGE)
            write_image(element, entry->descriptorType, source, has_immutable_sampler(&cursor));
        else
            write_buffer(element, source);
    }
}

/* A write is a template entry over one of its arrays. */
void tp_write_descriptors(VkDescriptorSet set, const VkWriteDescriptorSet *write)
{
    VkDescriptorUpdateTemplateEntry entry = {
        .dstBinding = write->dstBinding,
        .dstArrayElement = write->dstArrayElement,
        .descriptorCount = write->descriptorCount,
        .descriptorType = write->descriptorType,
    };
    const void *data;
    if (entry.descriptorType == VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK) {
        const VkWriteDescriptorSetInlineUniformBlock *block =
            TP_FIND(write, WRITE_DESCRIPTOR_SET_INLINE_UNIFORM_BLOCK);
        data = block ? block->pData : NULL;
    } else if (is_texel_buffer(entry.descriptorType)) {
        data = (const void *)write->pTexelBufferView;
        entry.stride = sizeof(VkBufferView);
    } else if (entry.descriptorType >= VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER &&
               entry.descriptorType <= VK_DESCRIPTOR_TYPE_STORAGE_BUFFER_DYNAMIC) {
        data = write->pBufferInfo;
        entry.stride = sizeof(*write->pBufferInfo);
    } else {
        data = write->pImageInfo;
        entry.stride = sizeof(*write->pImageInfo);
    }
    if (data)
        write_entry(set, &entry, data);
}

static void copy_descriptors(const VkCopyDescriptorSet *copy)
{
    struct cursor from = cursor_at(copy->srcSet, copy->srcBinding, copy->srcArrayElement);
    struct cursor to = cursor_at(copy->dstSet, copy->dstBinding, copy->dstArrayElement);
    for (uint32_t i = 0; i < copy->descriptorCount; i++) {
        const void *source = take_element(&from);
        void *destination = take_element(&to);
        if (!source || !destination)
            return;
        if (has_immutable_sampler(&to)) {
            struct tp_image_descriptor copied = *(const struct tp_image_descriptor *)source;
            copied.sampler = ((struct tp_image_descriptor *)destination)->sampler;
            *(struct tp_image_descriptor *)destination = copied;
        } else {
            memmove(destination, source, tp_binding_stride_B(kind_at(&to)));
        }
    }
}

void tp_UpdateDescriptorSets(VkDevice device, uint32_t write_count,
                             const VkWriteDescriptorSet *writes, uint32_t copy_count,
                             const VkCopyDescriptorSet *copies)
{
    for (uint32_t i = 0; i < write_count; i++)
        tp_write_descriptors(writes[i].dstSet, &writes[i]);
    for (uint32_t i = 0; i < copy_count; i++)
        copy_descriptors(&copies[i]);
}

VkResult tp_CreateDescriptorUpdateTemplate(VkDevice device,
                                           const VkDescriptorUpdateTemplateCreateInfo *info,
                                           const VkAllocationCallbacks *allocator,
                                           VkDescriptorUpdateTemplate *handle)
{
    size_t entries_B = info->descriptorUpdateEntryCount * sizeof(VkDescriptorUpdateTemplateEntry);
    struct tp_update_template *update = tp_object_create(
        device, allocator, VK_OBJECT_TYPE_DESCRIPTOR_UPDATE_TEMPLATE, sizeof(*update) + entries_B);
    if (!update)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    update->bind_point = info->pipelineBindPoint;
    update->entry_count = info->descriptorUpdateEntryCount;
    memcpy(update->entries, info->pDescriptorUpdateEntries, entries_B);
    *handle = (VkDescriptorUpdateTemplate)update;
    return VK_SUCCESS;
}

void tp_DestroyDescriptorUpdateTemplate(VkDevice device, VkDescriptorUpdateTemplate update,
                                        const VkAllocationCallbacks *allocator)
{
    tp_object_destroy(update);
}

void tp_UpdateDescriptorSetWithTemplate(VkDevice device, VkDescriptorSet set,
                                        VkDescriptorUpdateTemplate handle, const void *data)
{
    const struct tp_update_template *update = tp_update_template_from(handle);
    for (uint32_t i = 0; i < update->entry_count; i++)
        write_entry(set, &update->entries[i], data);
}
