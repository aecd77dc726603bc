//! Recording the difference between what a draw needs and what the command buffer has.

use std::mem::MaybeUninit;

use ash::vk;

use crate::caps::{VulkanFeatures as V, depth_clamp_control};
use crate::d3d::MAX_RENDER_TARGETS;
use crate::device::Shared;
use crate::translate::{DepthBias, DrawState, GraphicsState, Viewports, Window, stencil_ops};

/// What the command buffer holds.
#[derive(Default)]
pub(crate) struct CommandBufferState {
    /// If false, the other fields mean nothing.
    known: bool,
    pipeline: vk::Pipeline,
    state: DrawState,
    /// How many targets' blend state is known.
    targets: usize,
    viewports: Viewports,
    stencil_reference: u8,
    blend_constants: [f32; 4],
}

impl CommandBufferState {
    pub(crate) fn invalidate(&mut self) {
        (self.known, self.pipeline, self.targets) = (false, vk::Pipeline::null(), 0);
    }

    /// The host binds a pipeline of its own.
    pub(crate) fn forget_pipeline(&mut self) {
        self.pipeline = vk::Pipeline::null();
    }

    #[inline(always)]
    pub(crate) fn state(&self) -> &DrawState {
        &self.state
    }

    /// # Safety
    /// `commands` is a command buffer of the device that this thread may record into, and the recorder is given only
    /// values that were translated for the device. After `invalidate`, each of its methods is called.
    #[inline(always)]
    pub(crate) unsafe fn recorder<'a>(&'a mut self, shared: &'a Shared, commands: vk::CommandBuffer) -> Recorder<'a> {
        Recorder { all: !self.known, old: self, shared, commands }
    }
}

pub(crate) struct Recorder<'a> {
    all: bool,
    old: &'a mut CommandBufferState,
    shared: &'a Shared,
    commands: vk::CommandBuffer,
}

/// Stores a value, and says whether it has to be recorded.
#[inline(always)]
fn update<T: Copy + PartialEq>(all: bool, old: &mut T, new: T) -> bool {
    let differs = all || *old != new;
    if differs {
        *old = new;
    }
    differs
}

const BOTH_FACES: vk::StencilFaceFlags = vk::StencilFaceFlags::FRONT_AND_BACK;

impl Recorder<'_> {
    #[inline(always)]
    pub(crate) fn pipeline(&mut self, pipeline: vk::Pipeline) {
        if update(false, &mut self.old.pipeline, pipeline) {
            // SAFETY: `recorder`'s contract.
            unsafe { self.shared.device.cmd_bind_pipeline(self.commands, vk::PipelineBindPoint::GRAPHICS, pipeline) };
        }
    }

    #[inline(always)]
    pub(crate) fn viewports(&mut self, new: &Viewports) {
        let (old, count) = (&mut self.old.viewports, new.count);
        let all = update(self.all, &mut old.count, count);
        let (viewports, scissors) = (&new.viewports[..count], &new.scissors[..count]);
        let (device, counted) = (&self.shared.device, self.shared.caps.has(V::EXTENDED_DYNAMIC_STATE));
        let values = |v: &vk::Viewport| (v.x, v.y, v.width, v.height, v.min_depth, v.max_depth);
        if all || old.viewports.iter().zip(viewports).any(|(old, new)| values(old) != values(new)) {
            old.viewports[..count].copy_from_slice(viewports);
            // SAFETY: `recorder`'s contract.
            unsafe {
                if counted {
                    device.cmd_set_viewport_with_count(self.commands, viewports)
                } else {
                    device.cmd_set_viewport(self.commands, 0, viewports)
                }
            }
        }
        if old.scissors.iter_mut().zip(scissors).fold(all, |changed, (old, new)| update(all, old, *new) | changed) {
            // SAFETY: `recorder`'s contract.
            unsafe {
                if counted {
                    device.cmd_set_scissor_with_count(self.commands, scissors)
                } else {
                    device.cmd_set_scissor(self.commands, 0, scissors)
                }
            }
        }
        if let Some(set_range) = self.shared.set_depth_clamp_range
            && update(all, &mut old.offset.device_clamp, new.offset.device_clamp)
        {
            let (mode, range) = match &new.offset.device_clamp {
                Some(range) => (depth_clamp_control::USER_DEFINED_RANGE, std::ptr::from_ref(range)),
                None => (depth_clamp_control::VIEWPORT_RANGE, std::ptr::null()),
            };
            // SAFETY: `recorder`'s contract; the function is there only with its feature.
            unsafe { set_range(self.commands, mode, range) };
        }
    }

    /// The host may push other constants with another layout in between, so these are never taken to be there.
    pub(crate) fn window(&self, layout: vk::PipelineLayout, window: &Window) {
        if let Some(vk::PushConstantRange { stage_flags, offset, .. }) = self.shared.caps.push_constants {
            // SAFETY: `recorder`'s contract; the host has left this range to us in every layout.
            unsafe {
                self.shared.device.cmd_push_constants(
                    self.commands,
                    layout,
                    stage_flags,
                    offset,
                    bytemuck::bytes_of(window),
                )
            };
        }
    }

    #[inline(always)]
    pub(crate) fn constants(&mut self, stencil_reference: u8, blend_constants: [f32; 4]) {
        let device = &self.shared.device;
        // SAFETY: `recorder`'s contract.
        unsafe {
            if update(self.all, &mut self.old.stencil_reference, stencil_reference) {
                device.cmd_set_stencil_reference(self.commands, BOTH_FACES, stencil_reference.into());
            }
            if update(self.all, &mut self.old.blend_constants, blend_constants) {
                device.cmd_set_blend_constants(self.commands, &blend_constants);
            }
        }
    }

    /// A pipeline without the test undoes them, so they are never taken to be there.
    pub(crate) fn depth_bounds(&self, [low, high]: [f32; 2]) {
        // SAFETY: `recorder`'s contract.
        unsafe { self.shared.device.cmd_set_depth_bounds(self.commands, low, high) };
    }

    /// `depth_bias` is what the viewports leave of the state's.
    #[inline(always)]
    pub(crate) fn finish(mut self, new: &DrawState, depth_bias: DepthBias, color_count: u8) {
        self.core(new, depth_bias);
        self.extended(&new.fixed);
        if update(false, &mut self.old.state.per_sample, new.per_sample) {
            // lavapipe 22 decides how often to shade only when it is given a sample count, not when a pipeline is bound.
            self.old.state.fixed.samples = 0;
        }
        self.optional(&new.fixed);
        self.blend(&new.fixed, color_count);
        let old = &mut self.old.state;
        old.placement = new.placement;
        self.old.known = true;
    }

    /// The state that every device makes dynamic. The values of a test that is off are left as they are.
    #[inline(always)]
    fn core(&mut self, new: &DrawState, depth_bias: DepthBias) {
        let (shared, commands, all, old) = (self.shared, self.commands, self.all, &mut self.old.state);
        let device = &shared.device;
        // SAFETY: `recorder`'s contract.
        unsafe {
            if update(all, &mut old.line_width, new.line_width) {
                device.cmd_set_line_width(commands, new.line_width);
            }
            if (all || new.fixed.depth_bias_enable != 0) && update(all, &mut old.depth_bias, depth_bias) {
                set_depth_bias(shared, commands, &depth_bias);
            }
            if (all || new.fixed.tests.stencil != 0)
                && update(all, &mut old.stencil_compare_mask, new.stencil_compare_mask)
            {
                device.cmd_set_stencil_compare_mask(commands, BOTH_FACES, new.stencil_compare_mask.into());
            }
            if update(all, &mut old.stencil_write_mask, new.stencil_write_mask) {
                device.cmd_set_stencil_write_mask(commands, BOTH_FACES, new.stencil_write_mask.into());
            }
        }
    }

    /// The state that Vulkan 1.3 or its two extensions make dynamic.
    #[inline(always)]
    fn extended(&mut self, new: &GraphicsState) {
        let (shared, commands, all, old) = (self.shared, self.commands, self.all, &mut self.old.state.fixed);
        let device = &shared.device;
        // SAFETY: `recorder`'s contract; each feature brings its functions.
        unsafe {
            if shared.caps.has(V::EXTENDED_DYNAMIC_STATE_2) {
                if update(all, &mut old.primitive_restart, new.primitive_restart) {
                    device.cmd_set_primitive_restart_enable(commands, new.primitive_restart != 0);
                }
                if update(all, &mut old.discard, new.discard) {
                    device.cmd_set_rasterizer_discard_enable(commands, new.discard != 0);
                }
                if update(all, &mut old.depth_bias_enable, new.depth_bias_enable) {
                    device.cmd_set_depth_bias_enable(commands, new.depth_bias_enable != 0);
                }
            }
            if !shared.caps.has(V::EXTENDED_DYNAMIC_STATE) {
                return;
            }
            if update(all, &mut old.topology, new.topology) {
                device.cmd_set_primitive_topology(commands, vk::PrimitiveTopology::from_raw(new.topology.into()));
            }
            if update(all, &mut old.cull_mode, new.cull_mode) {
                device.cmd_set_cull_mode(commands, vk::CullModeFlags::from_raw(new.cull_mode.into()));
            }
            if update(all, &mut old.front_face, new.front_face) {
                device.cmd_set_front_face(commands, vk::FrontFace::from_raw(new.front_face.into()));
            }
            let (old, new) = (&mut old.tests, &new.tests);
            if update(all, &mut old.depth, new.depth) {
                device.cmd_set_depth_test_enable(commands, new.depth != 0);
            }
            if update(all, &mut old.depth_write, new.depth_write) {
                device.cmd_set_depth_write_enable(commands, new.depth_write != 0);
            }
            if (all || new.depth != 0) && update(all, &mut old.depth_compare, new.depth_compare) {
                device.cmd_set_depth_compare_op(commands, vk::CompareOp::from_raw(new.depth_compare.into()));
            }
            if update(all, &mut old.stencil, new.stencil) {
                device.cmd_set_stencil_test_enable(commands, new.stencil != 0);
            }
            if (all || new.stencil != 0) && update(all, &mut old.stencil_faces, new.stencil_faces) {
                let set = |faces, face| {
                    let vk::StencilOpState { fail_op, pass_op, depth_fail_op, compare_op, .. } = stencil_ops(face);
                    device.cmd_set_stencil_op(commands, faces, fail_op, pass_op, depth_fail_op, compare_op);
                };
                let [front, back] = new.stencil_faces;
                if front == back {
                    set(BOTH_FACES, front);
                } else {
                    set(vk::StencilFaceFlags::FRONT, front);
                    set(vk::StencilFaceFlags::BACK, back);
                }
            }
        }
    }

    /// The state that this device may make dynamic, less that of the targets.
    #[inline(always)]
    fn optional(&mut self, new: &GraphicsState) {
        let (shared, commands, all, old) = (self.shared, self.commands, self.all, &mut self.old.state.fixed);
        let functions = &shared.dynamic3;
        macro_rules! record {
            ($($field:ident, $feature:ident: $function:expr, $value:expr;)*) => {$(
                if update(all, &mut old.$field, new.$field) && shared.caps.has(V::$feature) {
                    // SAFETY: `recorder`'s contract; the feature brings the function.
                    unsafe { ($function)(commands, $value(new.$field.into())) };
                }
            )*};
        }
        if shared.caps.limits.quirks.stale_logic_op && new.logic_op != old.logic_op && new.logic_op_enable != 0 {
            // Switching it off and on again makes the driver look.
            let off = vk::FALSE as u8;
            if update(all, &mut old.logic_op_enable, off) && shared.caps.has(V::DYNAMIC_LOGIC_OP_ENABLE) {
                // SAFETY: `recorder`'s contract; the feature brings the function.
                unsafe { (functions.cmd_set_logic_op_enable_ext)(commands, vk::FALSE) };
            }
        }
        // It has to be set even where nothing is tessellated.
        if (all || new.control_points != 0)
            && update(all, &mut old.control_points, new.control_points.max(1))
            && shared.caps.has(V::DYNAMIC_PATCH_CONTROL_POINTS)
        {
            // SAFETY: `recorder`'s contract; the feature brings the function.
            unsafe { (shared.dynamic2.cmd_set_patch_control_points_ext)(commands, old.control_points.into()) };
        }
        // The mask is recorded with a count, so it follows that too.
        let mask_changed = update(all, &mut old.sample_mask, new.sample_mask) || old.samples != new.samples;
        record! {
            polygon_mode, DYNAMIC_POLYGON_MODE: functions.cmd_set_polygon_mode_ext, vk::PolygonMode::from_raw;
            depth_clamp, DYNAMIC_DEPTH_CLAMP_ENABLE: functions.cmd_set_depth_clamp_enable_ext, std::convert::identity;
            depth_clip, DYNAMIC_DEPTH_CLIP_ENABLE: functions.cmd_set_depth_clip_enable_ext, std::convert::identity;
            line_mode, DYNAMIC_LINE_RASTERIZATION_MODE: functions.cmd_set_line_rasterization_mode_ext, vk::LineRasterizationModeEXT::from_raw;
            conservative_mode, DYNAMIC_CONSERVATIVE_RASTERIZATION_MODE: functions.cmd_set_conservative_rasterization_mode_ext,
                vk::ConservativeRasterizationModeEXT::from_raw;
            samples, DYNAMIC_RASTERIZATION_SAMPLES: functions.cmd_set_rasterization_samples_ext, vk::SampleCountFlags::from_raw;
            alpha_to_coverage, DYNAMIC_ALPHA_TO_COVERAGE_ENABLE: functions.cmd_set_alpha_to_coverage_enable_ext, std::convert::identity;
            logic_op_enable, DYNAMIC_LOGIC_OP_ENABLE: functions.cmd_set_logic_op_enable_ext, std::convert::identity;
            logic_op, DYNAMIC_LOGIC_OP: shared.dynamic2.cmd_set_logic_op_ext, vk::LogicOp::from_raw;
        }
        if mask_changed && shared.caps.has(V::DYNAMIC_SAMPLE_MASK) {
            let samples = vk::SampleCountFlags::from_raw(new.samples.into());
            // SAFETY: `recorder`'s contract; one word holds the mask of up to 32 samples.
            unsafe { (functions.cmd_set_sample_mask_ext)(commands, samples, &new.sample_mask) };
        }
    }

    #[inline(always)]
    fn blend(&mut self, new: &GraphicsState, color_count: u8) {
        // These commands need at least one target, and the state has to be set even without one.
        let count = usize::from(color_count.max(1));
        let grown = count > self.old.targets;
        self.old.targets = self.old.targets.max(count);
        let (mut enables, mut equations, mut masks) = (grown, grown, grown);
        for (old, new) in self.old.state.fixed.targets.iter_mut().zip(&new.targets).take(count) {
            enables |= update(false, &mut old.enable, new.enable);
            equations |= update(false, &mut old.equation, new.equation);
            masks |= update(false, &mut old.write_mask, new.write_mask);
        }
        let (caps, functions, commands) = (&self.shared.caps, &self.shared.dynamic3, self.commands);
        // SAFETY: `recorder`'s contract; each array has `count` values, and each feature brings its function.
        unsafe {
            if enables && caps.has(V::DYNAMIC_COLOR_BLEND_ENABLE) {
                let values = new.targets.map(|target| target.enable.into());
                (functions.cmd_set_color_blend_enable_ext)(commands, 0, count as u32, values.as_ptr());
            }
            if equations && caps.has(V::DYNAMIC_COLOR_BLEND_EQUATION) {
                let mut values = [MaybeUninit::uninit(); MAX_RENDER_TARGETS];
                for (value, target) in values.iter_mut().zip(&new.targets).take(count) {
                    value.write(target.vk_equation());
                }
                (functions.cmd_set_color_blend_equation_ext)(commands, 0, count as u32, values.as_ptr().cast());
            }
            if masks && caps.has(V::DYNAMIC_COLOR_WRITE_MASK) {
                let values = new.targets.map(|target| vk::ColorComponentFlags::from_raw(target.write_mask.into()));
                (functions.cmd_set_color_write_mask_ext)(commands, 0, count as u32, values.as_ptr());
            }
        }
    }
}

/// # Safety
/// As for `CommandBufferState::recorder`.
#[inline(always)]
unsafe fn set_depth_bias(shared: &Shared, commands: vk::CommandBuffer, bias: &DepthBias) {
    if !shared.caps.features.intersects(V::DEPTH_BIAS_CONTROL) {
        // SAFETY: the caller's promise.
        return unsafe { shared.device.cmd_set_depth_bias(commands, bias.constant, bias.clamp, bias.slope) };
    }
    let mut representation = vk::DepthBiasRepresentationInfoEXT::default()
        .depth_bias_representation(bias.representation)
        .depth_bias_exact(shared.caps.has(V::DEPTH_BIAS_EXACT));
    let info = vk::DepthBiasInfoEXT::default()
        .depth_bias_constant_factor(bias.constant)
        .depth_bias_clamp(bias.clamp)
        .depth_bias_slope_factor(bias.slope)
        .push_next(&mut representation);
    // SAFETY: the caller's promise; each of those features brings the function.
    unsafe { (shared.bias_control.cmd_set_depth_bias2_ext)(commands, &info) };
}
