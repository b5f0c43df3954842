/* Private data slots. Values live with their objects, under slot ids that are never reused. */
#include "icd/device.h"

struct tp_private_slot {
    struct tp_object object;
    uint64_t id;
};

TP_DEFINE_HANDLE(tp_private_slot, VkPrivateDataSlot)

VkResult tp_CreatePrivateDataSlot(VkDevice device_handle, const VkPrivateDataSlotCreateInfo *info,
                                  const VkAllocationCallbacks *allocator, VkPrivateDataSlot *handle)
{
    struct tp_device *device = tp_device_from(device_handle);
    struct tp_private_slot *slot =
        tp_object_create(device, allocator, VK_OBJECT_TYPE_PRIVATE_DATA_SLOT, sizeof(*slot));
    if (!slot)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    pthread_mutex_lock(&device->private_data_mutex);
    slot->id = device->private_slot_count++;
    pthread_mutex_unlock(&device->private_data_mutex);
    *handle = (VkPrivateDataSlot)slot;
    return VK_SUCCESS;
}

void tp_DestroyPrivateDataSlot(VkDevice device, VkPrivateDataSlot slot,
                               const VkAllocationCallbacks *allocator)
{
    tp_object_destroy(slot);
}

static struct tp_private_value *find_value(const struct tp_object *object, VkPrivateDataSlot slot)
{
    struct tp_private_value *it = object->private_values;
    while (it && it->slot_id != tp_private_slot_from(slot)->id)
        it = it->next;
    return it;
}

VkResult tp_SetPrivateData(VkDevice device, VkObjectType type, uint64_t handle,
                           VkPrivateDataSlot slot, uint64_t data)
{
    struct tp_object *object = tp_object_from_integer(handle);
    pthread_mutex_lock(&tp_device_from(device)->private_data_mutex);
    struct tp_private_value *value = find_value(object, slot);
    if (value) {
        value->value = data;
    } else {
        value = tp_object_alloc(object, sizeof(*value));
        if (value) {
            *value = (struct tp_private_value){object->private_values,
                                               tp_private_slot_from(slot)->id, data};
            object->private_values = value;
        }
    }
    pthread_mutex_unlock(&tp_device_from(device)->private_data_mutex);
    return tp_creation_result(value);
}

void tp_GetPrivateData(VkDevice device, VkObjectType type, uint64_t handle, VkPrivateDataSlot slot,
                       uint64_t *data)
{
    pthread_mutex_lock(&tp_device_from(device)->private_data_mutex);
    const struct tp_private_value *value = find_value(tp_object_from_integer(handle), slot);
    *data = value ? value->value : 0;
    pthread_mutex_unlock(&tp_device_from(device)->private_data_mutex);
}
