//! A pipeline key as the fixed-function half of a `VkGraphicsPipelineCreateInfo`.

use ash::vk::{self, DynamicState as D};

use crate::caps::{Capabilities, VulkanFeatures as V, depth_clamp_control};
use crate::translate::{PipelineKey, Route, StencilFace};

/// Every pipeline of a device has these, so binding one never disturbs what has been recorded.
pub(crate) fn dynamic_states(caps: &Capabilities) -> Vec<vk::DynamicState> {
    let always = [
        D::LINE_WIDTH,
        D::DEPTH_BIAS,
        D::STENCIL_COMPARE_MASK,
        D::STENCIL_WRITE_MASK,
        D::STENCIL_REFERENCE,
        D::BLEND_CONSTANTS,
    ];
    let counted = caps.has(V::EXTENDED_DYNAMIC_STATE);
    let viewports = if counted { [D::VIEWPORT_WITH_COUNT, D::SCISSOR_WITH_COUNT] } else { [D::VIEWPORT, D::SCISSOR] };
    let optional = [
        (V::EXTENDED_DYNAMIC_STATE, D::PRIMITIVE_TOPOLOGY),
        (V::EXTENDED_DYNAMIC_STATE, D::CULL_MODE),
        (V::EXTENDED_DYNAMIC_STATE, D::FRONT_FACE),
        (V::EXTENDED_DYNAMIC_STATE, D::DEPTH_TEST_ENABLE),
        (V::EXTENDED_DYNAMIC_STATE, D::DEPTH_WRITE_ENABLE),
        (V::EXTENDED_DYNAMIC_STATE, D::DEPTH_COMPARE_OP),
        (V::EXTENDED_DYNAMIC_STATE, D::STENCIL_TEST_ENABLE),
        (V::EXTENDED_DYNAMIC_STATE, D::STENCIL_OP),
        (V::EXTENDED_DYNAMIC_STATE_2, D::PRIMITIVE_RESTART_ENABLE),
        (V::EXTENDED_DYNAMIC_STATE_2, D::RASTERIZER_DISCARD_ENABLE),
        (V::EXTENDED_DYNAMIC_STATE_2, D::DEPTH_BIAS_ENABLE),
        (V::DYNAMIC_POLYGON_MODE, D::POLYGON_MODE_EXT),
        (V::DYNAMIC_DEPTH_CLAMP_ENABLE, D::DEPTH_CLAMP_ENABLE_EXT),
        (V::DYNAMIC_DEPTH_CLIP_ENABLE, D::DEPTH_CLIP_ENABLE_EXT),
        (V::DYNAMIC_LINE_RASTERIZATION_MODE, D::LINE_RASTERIZATION_MODE_EXT),
        (V::DYNAMIC_CONSERVATIVE_RASTERIZATION_MODE, D::CONSERVATIVE_RASTERIZATION_MODE_EXT),
        (V::DYNAMIC_RASTERIZATION_SAMPLES, D::RASTERIZATION_SAMPLES_EXT),
        (V::DYNAMIC_SAMPLE_MASK, D::SAMPLE_MASK_EXT),
        (V::DYNAMIC_ALPHA_TO_COVERAGE_ENABLE, D::ALPHA_TO_COVERAGE_ENABLE_EXT),
        (V::DYNAMIC_LOGIC_OP_ENABLE, D::LOGIC_OP_ENABLE_EXT),
        (V::DYNAMIC_LOGIC_OP, D::LOGIC_OP_EXT),
        (V::DYNAMIC_COLOR_BLEND_ENABLE, D::COLOR_BLEND_ENABLE_EXT),
        (V::DYNAMIC_COLOR_BLEND_EQUATION, D::COLOR_BLEND_EQUATION_EXT),
        (V::DYNAMIC_COLOR_WRITE_MASK, D::COLOR_WRITE_MASK_EXT),
        (V::DYNAMIC_PATCH_CONTROL_POINTS, D::PATCH_CONTROL_POINTS_EXT),
        (V::DEPTH_CLAMP_CONTROL, depth_clamp_control::DYNAMIC_STATE),
    ];
    always
        .into_iter()
        .chain(viewports)
        .chain(optional.into_iter().filter_map(|(feature, state)| caps.has(feature).then_some(state)))
        .collect()
}

/// What a create-info needs besides a key.
#[derive(Clone, Copy, Default)]
pub(crate) struct Extras {
    /// One of the key's kind.
    pub render_pass: vk::RenderPass,
    pub dynamic_strides: bool,
    /// What the chain ends with.
    pub next: *const std::ffi::c_void,
}

#[inline]
pub(crate) fn stencil_ops([fail, pass, depth_fail, compare]: StencilFace) -> vk::StencilOpState {
    let op = |op: u8| vk::StencilOp::from_raw(op.into());
    vk::StencilOpState::default()
        .fail_op(op(fail))
        .pass_op(op(pass))
        .depth_fail_op(op(depth_fail))
        .compare_op(vk::CompareOp::from_raw(compare.into()))
}

/// Calls `f` with a create-info that lacks only stages, vertex input and layout.
pub(crate) fn with_pipeline_info<R>(
    key: &PipelineKey,
    caps: &Capabilities,
    extras: Extras,
    f: impl FnOnce(vk::GraphicsPipelineCreateInfo<'_>) -> R,
) -> R {
    let (flags, tessellates, key, fixed) = (key.flags(), key.tessellates(), &key.0, &key.0.fixed);
    let count = usize::from(key.color_count).min(key.color_formats.len());
    let samples = |count: u8| vk::SampleCountFlags::from_raw(count.into());

    // A dynamic topology is 0 in the key, and any of its class will do. A class with a strip, which is the next value
    // after the list, names the strip if it restarts, as a strip needs no feature for that.
    let has_strip = !tessellates && i32::from(key.shape.topology_class) != vk::PrimitiveTopology::POINT_LIST.as_raw();
    let topology = match fixed.topology {
        0 => key.shape.topology_class.saturating_add(u8::from(has_strip && fixed.primitive_restart != 0)),
        baked => baked,
    };
    let assembly = vk::PipelineInputAssemblyStateCreateInfo::default()
        .topology(vk::PrimitiveTopology::from_raw(topology.into()))
        .primitive_restart_enable(fixed.primitive_restart != 0);
    let tessellation =
        vk::PipelineTessellationStateCreateInfo::default().patch_control_points(fixed.control_points.max(1).into());
    let viewport = vk::PipelineViewportStateCreateInfo::default()
        .viewport_count(fixed.viewport_count.into())
        .scissor_count(fixed.viewport_count.into());
    let depth_stencil = vk::PipelineDepthStencilStateCreateInfo::default()
        .depth_test_enable(fixed.tests.depth != 0)
        .depth_write_enable(fixed.tests.depth_write != 0)
        .depth_compare_op(vk::CompareOp::from_raw(fixed.tests.depth_compare.into()))
        .depth_bounds_test_enable(fixed.tests.depth_bounds != 0)
        .stencil_test_enable(fixed.tests.stencil != 0)
        .front(stencil_ops(fixed.tests.stencil_faces[0]))
        .back(stencil_ops(fixed.tests.stencil_faces[1]));

    let mut clip =
        vk::PipelineRasterizationDepthClipStateCreateInfoEXT::default().depth_clip_enable(fixed.depth_clip != 0);
    let mut lines = vk::PipelineRasterizationLineStateCreateInfoEXT::default()
        .line_rasterization_mode(vk::LineRasterizationModeEXT::from_raw(fixed.line_mode.into()));
    let mut conservative = vk::PipelineRasterizationConservativeStateCreateInfoEXT::default()
        .conservative_rasterization_mode(vk::ConservativeRasterizationModeEXT::from_raw(
            fixed.conservative_mode.into(),
        ));
    let mut rasterization = vk::PipelineRasterizationStateCreateInfo::default()
        .depth_clamp_enable(fixed.depth_clamp != 0)
        .polygon_mode(vk::PolygonMode::from_raw(fixed.polygon_mode.into()))
        .cull_mode(vk::CullModeFlags::from_raw(fixed.cull_mode.into()))
        .front_face(vk::FrontFace::from_raw(fixed.front_face.into()))
        .depth_bias_enable(fixed.depth_bias_enable != 0)
        .line_width(1.0);
    let mut stream =
        vk::PipelineRasterizationStateStreamCreateInfoEXT::default().rasterization_stream(key.shape.stream.into());
    if key.shape.stream != 0 {
        rasterization = rasterization.push_next(&mut stream);
    }
    if caps.has(V::DEPTH_CLIP_ENABLE) {
        rasterization = rasterization.push_next(&mut clip);
    }
    if caps.features.intersects(V::LINE_MODES) {
        rasterization = rasterization.push_next(&mut lines);
    }
    if caps.has(V::CONSERVATIVE_RASTERIZATION) {
        rasterization = rasterization.push_next(&mut conservative);
    }

    let centers = vec![vk::SampleLocationEXT { x: 0.5, y: 0.5 }; key.target_samples.into()];
    let mut locations =
        vk::PipelineSampleLocationsStateCreateInfoEXT::default().sample_locations_enable(true).sample_locations_info(
            vk::SampleLocationsInfoEXT::default()
                .sample_locations_per_pixel(samples(key.target_samples))
                .sample_location_grid_size(vk::Extent2D { width: 1, height: 1 })
                .sample_locations(&centers),
        );
    let sample_mask = [fixed.sample_mask];
    let mut multisample = vk::PipelineMultisampleStateCreateInfo::default()
        .rasterization_samples(samples(if fixed.samples == 0 { key.target_samples } else { fixed.samples }))
        .alpha_to_coverage_enable(fixed.alpha_to_coverage != 0);
    if !caps.has(V::DYNAMIC_SAMPLE_MASK) {
        multisample = multisample.sample_mask(&sample_mask);
    }
    if key.shape.takes(Route::CenteredSamples) {
        multisample = multisample.push_next(&mut locations);
    }

    let attachments = fixed.targets.map(|target| {
        let equation = target.vk_equation();
        vk::PipelineColorBlendAttachmentState {
            blend_enable: target.enable.into(),
            src_color_blend_factor: equation.src_color_blend_factor,
            dst_color_blend_factor: equation.dst_color_blend_factor,
            color_blend_op: equation.color_blend_op,
            src_alpha_blend_factor: equation.src_alpha_blend_factor,
            dst_alpha_blend_factor: equation.dst_alpha_blend_factor,
            alpha_blend_op: equation.alpha_blend_op,
            color_write_mask: vk::ColorComponentFlags::from_raw(target.write_mask.into()),
        }
    });
    let blend = vk::PipelineColorBlendStateCreateInfo::default()
        .logic_op_enable(fixed.logic_op_enable != 0)
        .logic_op(vk::LogicOp::from_raw(fixed.logic_op.into()))
        .attachments(&attachments[..count]);

    let mut states = dynamic_states(caps);
    states.extend(extras.dynamic_strides.then_some(D::VERTEX_INPUT_BINDING_STRIDE));
    states.extend((fixed.tests.depth_bounds != 0).then_some(D::DEPTH_BOUNDS));
    let dynamic = vk::PipelineDynamicStateCreateInfo::default().dynamic_states(&states);
    let formats = key.color_formats.map(|code| code.format());
    let mut rendering = vk::PipelineRenderingCreateInfo::default()
        .color_attachment_formats(&formats[..count])
        .depth_attachment_format(key.depth_format.format())
        .stencil_attachment_format(key.stencil_format.format());
    let target_samples = formats.map(|_| samples(key.target_samples));
    let mut mixed = vk::AttachmentSampleCountInfoNV::default()
        .color_attachment_samples(&target_samples[..count])
        .depth_stencil_attachment_samples(samples(key.target_samples));

    let mut info = vk::GraphicsPipelineCreateInfo { p_next: extras.next, flags, ..Default::default() }
        .input_assembly_state(&assembly)
        .viewport_state(&viewport)
        .rasterization_state(&rasterization)
        .multisample_state(&multisample)
        .depth_stencil_state(&depth_stencil)
        .color_blend_state(&blend)
        .dynamic_state(&dynamic)
        .base_pipeline_index(-1)
        .render_pass(extras.render_pass)
        .subpass(key.subpass);
    let renders_dynamically = key.render_pass == 0 && caps.has(V::DYNAMIC_RENDERING);
    if renders_dynamically {
        info = info.push_next(&mut rendering);
    }
    if tessellates {
        info = info.tessellation_state(&tessellation);
    }
    if renders_dynamically && key.shape.takes(Route::MixedSamples) {
        info = info.push_next(&mut mixed);
    }
    f(info)
}
