//! A pipeline key as the fixed-function half of a `VkGraphicsPipelineCreateInfo`.

use ash::vk::{self, DynamicState as D, PrimitiveTopology as Topology};

use super::key::{PipelineKey, Route};
use super::table::{GraphicsState, pieces, stencil_ops};
use crate::caps::{Capabilities, VulkanFeatures as V, depth_clamp_control};

/// Every pipeline of a device has these, so binding a pipeline never disturbs what has been recorded.
pub(crate) fn dynamic_states(caps: &Capabilities) -> Vec<vk::DynamicState> {
    let mut states = vec![
        D::LINE_WIDTH,
        D::DEPTH_BIAS,
        D::STENCIL_COMPARE_MASK,
        D::STENCIL_WRITE_MASK,
        D::STENCIL_REFERENCE,
        D::BLEND_CONSTANTS,
    ];
    states.extend(pieces().filter(|piece| piece.is_dynamic(caps)).map(|piece| piece.dynamic_state));
    if states.contains(&D::VIEWPORT_WITH_COUNT) {
        states.push(D::SCISSOR_WITH_COUNT);
    } else {
        states.extend([D::VIEWPORT, D::SCISSOR]);
    }
    states.extend(caps.has(V::DEPTH_CLAMP_CONTROL).then_some(depth_clamp_control::DYNAMIC_STATE));
    states
}

/// What a create-info needs besides a key.
#[derive(Clone, Copy, Default)]
pub(crate) struct Extras {
    /// A render pass that is compatible with the key's.
    pub render_pass: vk::RenderPass,
    pub dynamic_strides: bool,
    /// What the create-info's chain ends with.
    pub next: *const std::ffi::c_void,
}

/// Calls `f` with a create-info that lacks only stages, vertex input and layout.
pub(crate) fn with_pipeline_info<R>(
    key: &PipelineKey,
    caps: &Capabilities,
    extras: Extras,
    f: impl FnOnce(vk::GraphicsPipelineCreateInfo<'_>) -> R,
) -> R {
    let flags = key.flags();
    let tessellates = key.tessellates();
    let key = &key.0;
    // Without `..`, a new row of the table does not compile until it has its place below.
    let GraphicsState {
        topology,
        primitive_restart,
        control_points,
        discard,
        polygon_mode,
        cull_mode,
        front_face,
        depth_clamp,
        depth_clip,
        line_mode,
        conservative_mode,
        depth_bias_enable,
        samples,
        alpha_to_coverage,
        depth_test,
        depth_write,
        depth_compare,
        depth_bounds,
        stencil_test,
        logic_op_enable,
        logic_op,
        viewport_count,
        padding: _,
        sample_mask,
        stencil_faces,
        targets,
    } = key.graphics;
    let count = usize::from(key.color_count).min(key.color_formats.len());
    let sample_count = |count: u8| vk::SampleCountFlags::from_raw(count.into());

    // A dynamic topology is 0 in the key, and any of its class will do. A class with a strip, which is the next value
    // after the list, names the strip if it restarts, as a strip needs no feature for that.
    let has_strip = !matches!(
        Topology::from_raw(key.shape.topology_class.into()),
        Topology::POINT_LIST | Topology::TRIANGLE_FAN | Topology::PATCH_LIST
    );
    let topology = match topology {
        0 => key.shape.topology_class.saturating_add(u8::from(has_strip && primitive_restart != 0)),
        baked => baked,
    };
    let assembly = vk::PipelineInputAssemblyStateCreateInfo::default()
        .topology(Topology::from_raw(topology.into()))
        .primitive_restart_enable(primitive_restart != 0);
    let tessellation =
        vk::PipelineTessellationStateCreateInfo::default().patch_control_points(control_points.max(1).into());
    let viewport = vk::PipelineViewportStateCreateInfo::default()
        .viewport_count(viewport_count.into())
        .scissor_count(viewport_count.into());
    // The write mask is dynamic, but Arm's driver before r43 optimises for a mask of 0 here all the same.
    let [front, back] = stencil_faces.map(|face| stencil_ops(face).write_mask(u8::MAX.into()));
    let depth_stencil = vk::PipelineDepthStencilStateCreateInfo::default()
        .depth_test_enable(depth_test != 0)
        .depth_write_enable(depth_write != 0)
        .depth_compare_op(vk::CompareOp::from_raw(depth_compare.into()))
        .depth_bounds_test_enable(depth_bounds != 0)
        .stencil_test_enable(stencil_test != 0)
        .front(front)
        .back(back);

    let mut clip = vk::PipelineRasterizationDepthClipStateCreateInfoEXT::default().depth_clip_enable(depth_clip != 0);
    let mut lines = vk::PipelineRasterizationLineStateCreateInfoEXT::default()
        .line_rasterization_mode(vk::LineRasterizationModeEXT::from_raw(line_mode.into()));
    let mut conservative = vk::PipelineRasterizationConservativeStateCreateInfoEXT::default()
        .conservative_rasterization_mode(vk::ConservativeRasterizationModeEXT::from_raw(conservative_mode.into()));
    let mut rasterization = vk::PipelineRasterizationStateCreateInfo::default()
        .rasterizer_discard_enable(discard != 0)
        .depth_clamp_enable(depth_clamp != 0)
        .polygon_mode(vk::PolygonMode::from_raw(polygon_mode.into()))
        .cull_mode(vk::CullModeFlags::from_raw(cull_mode.into()))
        .front_face(vk::FrontFace::from_raw(front_face.into()))
        .depth_bias_enable(depth_bias_enable != 0)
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
                .sample_locations_per_pixel(sample_count(key.target_samples))
                .sample_location_grid_size(vk::Extent2D { width: 1, height: 1 })
                .sample_locations(&centers),
        );
    let sample_mask = [sample_mask];
    let mut multisample = vk::PipelineMultisampleStateCreateInfo::default()
        .rasterization_samples(sample_count(if samples == 0 { key.target_samples } else { samples }))
        .sample_shading_enable(key.shape.sample_shading != 0)
        .min_sample_shading(key.shape.sample_shading.into())
        .alpha_to_coverage_enable(alpha_to_coverage != 0);
    if !caps.has(V::DYNAMIC_SAMPLE_MASK) {
        multisample = multisample.sample_mask(&sample_mask);
    }
    if key.shape.takes(Route::CenteredSamples) {
        multisample = multisample.push_next(&mut locations);
    }

    let attachments = targets.map(|target| {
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
        .logic_op_enable(logic_op_enable != 0)
        .logic_op(vk::LogicOp::from_raw(logic_op.into()))
        .attachments(&attachments[..count]);

    let mut states = dynamic_states(caps);
    states.extend(extras.dynamic_strides.then_some(D::VERTEX_INPUT_BINDING_STRIDE));
    states.extend((depth_bounds != 0).then_some(D::DEPTH_BOUNDS));
    let dynamic = vk::PipelineDynamicStateCreateInfo::default().dynamic_states(&states);
    let formats = key.color_formats.map(|code| code.format());
    let mut rendering = vk::PipelineRenderingCreateInfo::default()
        .color_attachment_formats(&formats[..count])
        .depth_attachment_format(key.depth_format.format())
        .stencil_attachment_format(key.stencil_format.format());
    let target_samples = formats.map(|_| sample_count(key.target_samples));
    let mut mixed = vk::AttachmentSampleCountInfoNV::default()
        .color_attachment_samples(&target_samples[..count])
        .depth_stencil_attachment_samples(sample_count(key.target_samples));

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
