//! The rasterizer, depth-stencil and blend states in a pipeline's create-info.
//!
//! Vulkan lets a program leave junk in what is dynamic, switched off or outside the pipeline's parts, pointers
//! included. None of that is read.

use ash::vk::{self, DynamicState as D, GraphicsPipelineLibraryFlagsEXT as Parts, Handle};

use crate::caps::{find_in_chain, slice};

/// The values that make a state unique.
pub(super) type State = Box<[u64]>;
/// Rasterizer, depth-stencil and blend.
pub(super) type PipelineStates = [Option<State>; 3];

/// Which kinds of attachment a subpass uses.
#[derive(Clone, Copy, Default)]
pub(super) struct Subpass {
    pub color: bool,
    pub depth_stencil: bool,
}

struct Values<'a> {
    dynamic: &'a [D],
    words: Vec<u64>,
}

impl Values<'_> {
    /// Adds values unless they are dynamic.
    fn add<const N: usize>(&mut self, state: D, values: impl FnOnce() -> [u32; N]) {
        const DYNAMIC: u64 = u64::MAX;
        if self.dynamic.contains(&state) {
            self.words.push(DYNAMIC);
        } else {
            self.words.extend(values().map(u64::from));
        }
    }

    /// Adds a switch, and says whether what it governs can matter.
    fn switch(&mut self, state: D, value: impl Fn() -> vk::Bool32) -> bool {
        self.add(state, || [(value() != vk::FALSE).into()]);
        self.dynamic.contains(&state) || value() != vk::FALSE
    }

    fn finish(&mut self) -> State {
        std::mem::take(&mut self.words).into()
    }
}

/// # Safety
/// If it is `used`, the pointer is null or valid for `'a`.
unsafe fn follow<'a, T>(used: bool, pointer: *const T) -> Option<&'a T> {
    // SAFETY: the caller's promise.
    if used { unsafe { pointer.as_ref() } } else { None }
}

/// `subpass` is that of the create-info's render pass, and `links` says whether it names libraries.
///
/// # Safety
/// The create-info is valid.
pub(super) unsafe fn read(
    info: &vk::GraphicsPipelineCreateInfo<'_>,
    subpass: Option<Subpass>,
    links: bool,
) -> PipelineStates {
    // SAFETY: each pointer is followed only where Vulkan requires it to be null or valid.
    unsafe {
        let flags = find_in_chain::<vk::PipelineCreateFlags2CreateInfoKHR<'_>>(info.p_next)
            .map_or(info.flags.as_raw().into(), |more| more.flags.as_raw());
        let is_library = flags & vk::PipelineCreateFlags2KHR::LIBRARY.as_raw() != 0;
        let stated =
            find_in_chain::<vk::GraphicsPipelineLibraryCreateInfoEXT<'_>>(info.p_next).map(|library| library.flags);
        let has = |part| stated.map_or(!is_library && !links, |parts| parts.contains(part));
        let dynamic = info
            .p_dynamic_state
            .as_ref()
            .map_or(&[][..], |state| slice(state.p_dynamic_states, state.dynamic_state_count));
        let mut values = Values { dynamic, words: Vec::new() };

        let rasterization = follow(has(Parts::PRE_RASTERIZATION_SHADERS), info.p_rasterization_state);
        let rasterizer = rasterization.map(|state| rasterizer(state, &mut values));
        if rasterization.is_some_and(|state| state.rasterizer_discard_enable != vk::FALSE)
            && !dynamic.contains(&D::RASTERIZER_DISCARD_ENABLE)
        {
            return [rasterizer, None, None];
        }
        let (shades, outputs) = (has(Parts::FRAGMENT_SHADER), has(Parts::FRAGMENT_OUTPUT_INTERFACE));
        let uses = if info.render_pass.is_null() {
            let rendering =
                find_in_chain::<vk::PipelineRenderingCreateInfo<'_>>(info.p_next).copied().unwrap_or_default();
            let formats = [rendering.depth_attachment_format, rendering.stencil_attachment_format];
            Subpass {
                color: rendering.color_attachment_count > 0,
                depth_stencil: !outputs || formats != [vk::Format::UNDEFINED; 2],
            }
        } else {
            subpass.unwrap_or_default()
        };
        let tests = follow(shades && uses.depth_stencil, info.p_depth_stencil_state);
        let blending = follow(outputs && uses.color, info.p_color_blend_state);
        [
            rasterizer,
            tests.map(|state| depth_stencil(state, &mut values)),
            blending.map(|state| blend(state, info.p_multisample_state.as_ref(), &mut values)),
        ]
    }
}

/// # Safety
/// The state's chain is valid.
unsafe fn rasterizer(state: &vk::PipelineRasterizationStateCreateInfo<'_>, values: &mut Values<'_>) -> State {
    // SAFETY: the caller's promise.
    let (clip, lines, conservative) = unsafe {
        (
            find_in_chain::<vk::PipelineRasterizationDepthClipStateCreateInfoEXT<'_>>(state.p_next),
            find_in_chain::<vk::PipelineRasterizationLineStateCreateInfoEXT<'_>>(state.p_next),
            find_in_chain::<vk::PipelineRasterizationConservativeStateCreateInfoEXT<'_>>(state.p_next),
        )
    };
    values.add(D::POLYGON_MODE_EXT, || [state.polygon_mode.as_raw() as u32]);
    values.add(D::CULL_MODE, || [state.cull_mode.as_raw()]);
    values.add(D::FRONT_FACE, || [state.front_face.as_raw() as u32]);
    values.add(D::LINE_WIDTH, || [state.line_width.to_bits()]);
    values.switch(D::DEPTH_CLAMP_ENABLE_EXT, || state.depth_clamp_enable);
    values.switch(D::DEPTH_CLIP_ENABLE_EXT, || {
        clip.map_or((state.depth_clamp_enable == vk::FALSE).into(), |clip| clip.depth_clip_enable)
    });
    values.add(D::LINE_RASTERIZATION_MODE_EXT, || {
        [lines.map_or(0, |lines| lines.line_rasterization_mode.as_raw() as u32)]
    });
    values.add(D::CONSERVATIVE_RASTERIZATION_MODE_EXT, || {
        [conservative.map_or(0, |state| state.conservative_rasterization_mode.as_raw() as u32)]
    });
    if values.switch(D::DEPTH_BIAS_ENABLE, || state.depth_bias_enable) {
        values.add(D::DEPTH_BIAS, || {
            [state.depth_bias_constant_factor, state.depth_bias_clamp, state.depth_bias_slope_factor].map(f32::to_bits)
        });
    }
    values.finish()
}

/// The stencil reference is left out, as it is no part of Direct3D's object.
fn depth_stencil(state: &vk::PipelineDepthStencilStateCreateInfo<'_>, values: &mut Values<'_>) -> State {
    if values.switch(D::DEPTH_TEST_ENABLE, || state.depth_test_enable) {
        values.switch(D::DEPTH_WRITE_ENABLE, || state.depth_write_enable);
        values.add(D::DEPTH_COMPARE_OP, || [state.depth_compare_op.as_raw() as u32]);
    }
    if values.switch(D::STENCIL_TEST_ENABLE, || state.stencil_test_enable) {
        for face in [&state.front, &state.back] {
            let ops =
                [face.fail_op.as_raw(), face.pass_op.as_raw(), face.depth_fail_op.as_raw(), face.compare_op.as_raw()];
            values.add(D::STENCIL_OP, || ops.map(|op| op as u32));
            values.add(D::STENCIL_COMPARE_MASK, || [face.compare_mask]);
            values.add(D::STENCIL_WRITE_MASK, || [face.write_mask]);
        }
    }
    values.finish()
}

/// # Safety
/// The state's attachments are valid, unless all that they hold is dynamic.
unsafe fn blend(
    state: &vk::PipelineColorBlendStateCreateInfo<'_>,
    multisample: Option<&vk::PipelineMultisampleStateCreateInfo<'_>>,
    values: &mut Values<'_>,
) -> State {
    values.switch(D::ALPHA_TO_COVERAGE_ENABLE_EXT, || {
        multisample.map_or(vk::FALSE, |state| state.alpha_to_coverage_enable)
    });
    if values.switch(D::LOGIC_OP_ENABLE_EXT, || state.logic_op_enable) {
        values.add(D::LOGIC_OP_EXT, || [state.logic_op.as_raw() as u32]);
    }
    let per_target = [D::COLOR_BLEND_ENABLE_EXT, D::COLOR_BLEND_EQUATION_EXT, D::COLOR_WRITE_MASK_EXT];
    if per_target.iter().all(|state| values.dynamic.contains(state)) {
        return values.finish();
    }
    // SAFETY: the caller's promise.
    for target in unsafe { slice(state.p_attachments, state.attachment_count) } {
        values.add(D::COLOR_WRITE_MASK_EXT, || [target.color_write_mask.as_raw()]);
        if values.switch(D::COLOR_BLEND_ENABLE_EXT, || target.blend_enable) {
            let factors = [
                target.src_color_blend_factor,
                target.dst_color_blend_factor,
                target.src_alpha_blend_factor,
                target.dst_alpha_blend_factor,
            ];
            values.add(D::COLOR_BLEND_EQUATION_EXT, || factors.map(|factor| factor.as_raw() as u32));
            values.add(D::COLOR_BLEND_EQUATION_EXT, || {
                [target.color_blend_op, target.alpha_blend_op].map(|op| op.as_raw() as u32)
            });
        }
    }
    values.finish()
}
