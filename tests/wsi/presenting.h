/* What the tests of all window systems share. */
#pragma once

#include "processes.h"
#include "test_support.h"

/* With swapchains, on the surfaces of that extension. */
struct kit *test_presenting_kit(const char *surface_extension);
VkSurfaceKHR test_headless_surface(const struct kit *kit);
struct kit_swapchain test_swapchain(struct kit *kit, struct kit_swapchain_params params);
void test_finish_presenting(struct kit *kit, VkSurfaceKHR surface,
                            const struct kit_swapchain *swapchain);

/* An opaque picture whose rows, columns and channels all differ, as do those of two seeds. */
struct kit_picture test_pattern(struct kit *kit, VkExtent2D size, uint32_t seed);
const struct kit_image *test_image_of(struct kit *kit, struct kit_picture picture);
VkResult test_present_pattern(struct kit *kit, const struct kit_swapchain *swapchain,
                              uint32_t seed);

/* For an image that the test presents later, as it is. */
uint32_t test_acquire(struct kit *kit, const struct kit_swapchain *swapchain);
VkResult test_present(const struct kit *kit, const struct kit_swapchain *swapchain, uint32_t index);

/* Presenting `acquired`, acquiring, asking about the surface and making a swapchain all say so. */
void assert_surface_is_lost(struct kit *kit, VkSurfaceKHR surface,
                            const struct kit_swapchain *swapchain, uint32_t acquired);

struct kit_picture test_read_png(struct kit *kit, const char *path);
