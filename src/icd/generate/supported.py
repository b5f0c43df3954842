"""What the driver exposes, and what an older registry does not know of it."""

from registry import Extension, Struct

API_VERSION = (1, 3)

EXTENSIONS = """
    VK_EXT_debug_utils
    VK_EXT_headless_surface
    VK_KHR_device_group_creation
    VK_KHR_external_fence_capabilities
    VK_KHR_external_memory_capabilities
    VK_KHR_external_semaphore_capabilities
    VK_KHR_get_physical_device_properties2
    VK_KHR_get_surface_capabilities2
    VK_KHR_surface
    VK_KHR_wayland_surface
    VK_KHR_xcb_surface
    VK_KHR_xlib_surface

    VK_EXT_4444_formats
    VK_EXT_attachment_feedback_loop_layout
    VK_EXT_color_write_enable
    VK_EXT_conditional_rendering
    VK_EXT_custom_border_color
    VK_EXT_depth_clip_enable
    VK_EXT_descriptor_indexing
    VK_EXT_extended_dynamic_state
    VK_EXT_extended_dynamic_state2
    VK_EXT_fragment_shader_interlock
    VK_EXT_graphics_pipeline_library
    VK_EXT_host_query_reset
    VK_EXT_image_robustness
    VK_EXT_index_type_uint8
    VK_EXT_inline_uniform_block
    VK_EXT_line_rasterization
    VK_EXT_load_store_op_none
    VK_EXT_memory_budget
    VK_EXT_multi_draw
    VK_EXT_pipeline_creation_cache_control
    VK_EXT_pipeline_creation_feedback
    VK_EXT_primitive_topology_list_restart
    VK_EXT_primitives_generated_query
    VK_EXT_private_data
    VK_EXT_provoking_vertex
    VK_EXT_rasterization_order_attachment_access
    VK_EXT_robustness2
    VK_EXT_sampler_filter_minmax
    VK_EXT_scalar_block_layout
    VK_EXT_separate_stencil_usage
    VK_EXT_shader_demote_to_helper_invocation
    VK_EXT_shader_viewport_index_layer
    VK_EXT_subgroup_size_control
    VK_EXT_subpass_merge_feedback
    VK_EXT_texel_buffer_alignment
    VK_EXT_texture_compression_astc_hdr
    VK_EXT_tooling_info
    VK_EXT_transform_feedback
    VK_EXT_vertex_attribute_divisor
    VK_EXT_vertex_input_dynamic_state
    VK_EXT_ycbcr_2plane_444_formats
    VK_EXT_ycbcr_image_arrays
    VK_KHR_16bit_storage
    VK_KHR_8bit_storage
    VK_KHR_bind_memory2
    VK_KHR_buffer_device_address
    VK_KHR_copy_commands2
    VK_KHR_create_renderpass2
    VK_KHR_dedicated_allocation
    VK_KHR_depth_stencil_resolve
    VK_KHR_descriptor_update_template
    VK_KHR_device_group
    VK_KHR_draw_indirect_count
    VK_KHR_driver_properties
    VK_KHR_dynamic_rendering
    VK_KHR_dynamic_rendering_local_read
    VK_KHR_external_fence
    VK_KHR_external_memory
    VK_KHR_external_semaphore
    VK_KHR_format_feature_flags2
    VK_KHR_get_memory_requirements2
    VK_KHR_image_format_list
    VK_KHR_imageless_framebuffer
    VK_KHR_incremental_present
    VK_KHR_load_store_op_none
    VK_KHR_maintenance1
    VK_KHR_maintenance2
    VK_KHR_maintenance3
    VK_KHR_maintenance4
    VK_KHR_multiview
    VK_KHR_pipeline_library
    VK_KHR_push_descriptor
    VK_KHR_relaxed_block_layout
    VK_KHR_sampler_mirror_clamp_to_edge
    VK_KHR_sampler_ycbcr_conversion
    VK_KHR_separate_depth_stencil_layouts
    VK_KHR_shader_atomic_int64
    VK_KHR_shader_draw_parameters
    VK_KHR_shader_float16_int8
    VK_KHR_shader_float_controls
    VK_KHR_shader_integer_dot_product
    VK_KHR_shader_non_semantic_info
    VK_KHR_shader_subgroup_extended_types
    VK_KHR_shader_terminate_invocation
    VK_KHR_spirv_1_4
    VK_KHR_storage_buffer_storage_class
    VK_KHR_swapchain
    VK_KHR_swapchain_mutable_format
    VK_KHR_synchronization2
    VK_KHR_timeline_semaphore
    VK_KHR_uniform_buffer_standard_layout
    VK_KHR_variable_pointers
    VK_KHR_vulkan_memory_model
    VK_KHR_workgroup_memory_explicit_layout
    VK_KHR_zero_initialize_workgroup_memory
    VK_QCOM_image_processing
    VK_QCOM_render_pass_shader_resolve
    VK_QCOM_render_pass_store_ops
    VK_QCOM_tile_memory_heap
    VK_QCOM_tile_properties
    VK_QCOM_tile_shading
""".split()

# Further names for an extension's commands. Rule Q8: applications look these two up by the names
# that they have in Vulkan 1.4.
LENIENT_NAMES = {
    "vkCmdSetRenderingAttachmentLocationsKHR": "vkCmdSetRenderingAttachmentLocations",
    "vkCmdSetRenderingInputAttachmentIndicesKHR": "vkCmdSetRenderingInputAttachmentIndices",
}

# The extensions that include/tilepipe declares. These entries always win over the registry's, so
# the tables are the same whichever headers are installed. Their commands are all device commands.
SUPPLEMENT = [
    Extension("VK_KHR_load_store_op_none", revision=1),
    Extension(
        "VK_KHR_dynamic_rendering_local_read",
        revision=1,
        commands=list(LENIENT_NAMES),
        features=[
            Struct(
                "VkPhysicalDeviceDynamicRenderingLocalReadFeaturesKHR",
                "VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DYNAMIC_RENDERING_LOCAL_READ_FEATURES_KHR",
                ["dynamicRenderingLocalRead"],
            )
        ],
    ),
    Extension(
        "VK_QCOM_tile_memory_heap",
        revision=1,
        commands=["vkCmdBindTileMemoryQCOM"],
        features=[
            Struct(
                "VkPhysicalDeviceTileMemoryHeapFeaturesQCOM",
                "VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_TILE_MEMORY_HEAP_FEATURES_QCOM",
                ["tileMemoryHeap"],
            )
        ],
        properties=[
            Struct(
                "VkPhysicalDeviceTileMemoryHeapPropertiesQCOM",
                "VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_TILE_MEMORY_HEAP_PROPERTIES_QCOM",
                ["queueSubmitBoundary", "tileBufferTransfers"],
            )
        ],
    ),
    Extension(
        "VK_QCOM_tile_shading",
        revision=2,
        commands=[
            "vkCmdBeginPerTileExecutionQCOM",
            "vkCmdEndPerTileExecutionQCOM",
            "vkCmdDispatchTileQCOM",
        ],
        features=[
            Struct(
                "VkPhysicalDeviceTileShadingFeaturesQCOM",
                "VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_TILE_SHADING_FEATURES_QCOM",
                """
                tileShading tileShadingFragmentStage tileShadingColorAttachments
                tileShadingDepthAttachments tileShadingStencilAttachments
                tileShadingInputAttachments tileShadingSampledAttachments tileShadingPerTileDraw
                tileShadingPerTileDispatch tileShadingDispatchTile tileShadingApron
                tileShadingAnisotropicApron tileShadingAtomicOps tileShadingImageProcessing
                """.split(),
            )
        ],
        properties=[
            Struct(
                "VkPhysicalDeviceTileShadingPropertiesQCOM",
                "VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_TILE_SHADING_PROPERTIES_QCOM",
                ["maxApronSize", "preferNonCoherent", "tileGranularity", "maxTileShadingRate"],
            )
        ],
    ),
]
