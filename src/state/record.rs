//! Recording the difference between what a draw needs and what the command buffer has.

use std::mem::{MaybeUninit, offset_of};

use ash::vk;

use super::commands::{Commands, DepthBias};
use super::table::{GraphicsState, PLAIN_COUNT, PLAIN_PIECES, Words, stencil_ops};
use crate::caps::{Capabilities, VulkanFeatures as V, depth_clamp_control};
use crate::d3d::{MAX_RENDER_TARGETS, MAX_VIEWPORTS};

/// What follows from a draw's bound states and is recorded on every device, and so is never part of a pipeline.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct DynamicValues {
    pub stencil_compare_mask: u8,
    pub stencil_write_mask: u8,
    /// Whether the pixel shader runs for each sample.
    pub per_sample: bool,
    pub line_width: f32,
    pub depth_bias: DepthBias,
}

/// What a command buffer holds.
#[derive(Default)]
pub(crate) struct CommandBufferState {
    /// If false, the other fields mean nothing.
    is_known: bool,
    pipeline: vk::Pipeline,
    graphics: GraphicsState,
    dynamic: DynamicValues,
    /// How many targets' blend state is known.
    targets: usize,
    viewport_count: usize,
    viewports: [vk::Viewport; MAX_VIEWPORTS],
    scissors: [vk::Rect2D; MAX_VIEWPORTS],
    depth_clamp_range: Option<[f32; 2]>,
    stencil_reference: u8,
    blend_constants: [f32; 4],
}

impl CommandBufferState {
    pub(crate) fn invalidate(&mut self) {
        self.is_known = false;
        self.targets = 0;
        self.forget_pipeline();
    }

    /// For when the host binds a pipeline of its own.
    pub(crate) fn forget_pipeline(&mut self) {
        self.pipeline = vk::Pipeline::null();
    }

    /// # Safety
    /// `caps` and `commands` are those of `device`, and `buffer` is a command buffer of `device` that this thread may
    /// record into. The recorder is given only values that were translated for `device`.
    ///
    /// After `invalidate`, a draw calls `viewports`, `constants` and `finish`.
    #[inline(always)]
    pub(crate) unsafe fn recorder<'a>(
        &'a mut self,
        device: &'a ash::Device,
        caps: &'a Capabilities,
        commands: &'a Commands,
        buffer: vk::CommandBuffer,
    ) -> Recorder<'a> {
        Recorder { all: !self.is_known, old: self, device, caps, commands, buffer }
    }
}

pub(crate) struct Recorder<'a> {
    /// Whether everything has to be recorded, changed or not.
    all: bool,
    old: &'a mut CommandBufferState,
    device: &'a ash::Device,
    caps: &'a Capabilities,
    commands: &'a Commands,
    buffer: vk::CommandBuffer,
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
            unsafe { self.device.cmd_bind_pipeline(self.buffer, vk::PipelineBindPoint::GRAPHICS, pipeline) };
        }
    }

    /// There are as many scissors as viewports. Without a `clamp_range`, depth is clamped to each viewport's range.
    #[inline(always)]
    pub(crate) fn viewports(
        &mut self,
        viewports: &[vk::Viewport],
        scissors: &[vk::Rect2D],
        clamp_range: Option<[f32; 2]>,
    ) {
        let Self { old, device, commands, buffer, .. } = self;
        let all = update(self.all, &mut old.viewport_count, viewports.len());
        let has_count = commands.dynamic.viewport_count != 0;
        let values = |it: &vk::Viewport| (it.x, it.y, it.width, it.height, it.min_depth, it.max_depth);
        if all || old.viewports.iter().zip(viewports).any(|(old, new)| values(old) != values(new)) {
            old.viewports[..viewports.len()].copy_from_slice(viewports);
            // SAFETY: `recorder`'s contract.
            unsafe {
                if has_count {
                    device.cmd_set_viewport_with_count(*buffer, viewports)
                } else {
                    device.cmd_set_viewport(*buffer, 0, viewports)
                }
            }
        }
        if old.scissors.iter_mut().zip(scissors).fold(all, |changed, (old, new)| update(all, old, *new) | changed) {
            // SAFETY: `recorder`'s contract.
            unsafe {
                if has_count {
                    device.cmd_set_scissor_with_count(*buffer, scissors)
                } else {
                    device.cmd_set_scissor(*buffer, 0, scissors)
                }
            }
        }
        if let Some(set_range) = commands.set_depth_clamp_range
            && update(all, &mut old.depth_clamp_range, clamp_range)
        {
            let (mode, range) = match &clamp_range {
                Some(range) => (depth_clamp_control::USER_DEFINED_RANGE, std::ptr::from_ref(range)),
                None => (depth_clamp_control::VIEWPORT_RANGE, std::ptr::null()),
            };
            // SAFETY: `recorder`'s contract; the function is there only with its feature.
            unsafe { set_range(*buffer, mode, range) };
        }
    }

    /// Always records, since the host may have pushed other constants with another layout in between.
    ///
    /// # Safety
    /// The layout is alive, and leaves this range to d3dstate.
    pub(crate) unsafe fn push_constants(&self, layout: vk::PipelineLayout, range: vk::PushConstantRange, bytes: &[u8]) {
        // SAFETY: `recorder`'s contract, and the caller's promise.
        unsafe { self.device.cmd_push_constants(self.buffer, layout, range.stage_flags, range.offset, bytes) };
    }

    #[inline(always)]
    pub(crate) fn constants(&mut self, stencil_reference: u8, blend_constants: [f32; 4]) {
        let device = self.device;
        // SAFETY: `recorder`'s contract.
        unsafe {
            if update(self.all, &mut self.old.stencil_reference, stencil_reference) {
                device.cmd_set_stencil_reference(self.buffer, BOTH_FACES, stencil_reference.into());
            }
            if update(self.all, &mut self.old.blend_constants, blend_constants) {
                device.cmd_set_blend_constants(self.buffer, &blend_constants);
            }
        }
    }

    /// Always records, since binding a pipeline without the test undoes the bounds.
    pub(crate) fn depth_bounds(&self, [low, high]: [f32; 2]) {
        // SAFETY: `recorder`'s contract.
        unsafe { self.device.cmd_set_depth_bounds(self.buffer, low, high) };
    }

    /// Records the rest of the state. A value whose test is off is left as the command buffer has it.
    #[inline(always)]
    pub(crate) fn finish(mut self, new: &GraphicsState, dynamic: &DynamicValues, color_count: u8) {
        // The sample mask is recorded with a count, so it follows a change of the count.
        let mask_changed = update(self.all, &mut self.old.graphics.sample_mask, new.sample_mask)
            | (self.old.graphics.samples != new.samples);
        self.work_around_drivers(new, dynamic);
        self.plain(new);
        self.old.graphics.samples = new.samples;
        if mask_changed && self.commands.dynamic.sample_mask != 0 {
            let samples = vk::SampleCountFlags::from_raw(new.samples.into());
            // SAFETY: `recorder`'s contract; one word holds the mask of up to 32 samples.
            unsafe { (self.commands.dynamic3.cmd_set_sample_mask_ext)(self.buffer, samples, &new.sample_mask) };
        }
        self.lines_and_bias(new, dynamic);
        self.stencil(new, dynamic);
        self.blend(new, color_count);
        self.old.is_known = true;
    }

    #[inline(always)]
    fn work_around_drivers(&mut self, new: &GraphicsState, dynamic: &DynamicValues) {
        // lavapipe 22 decides how often to shade only when it is given a sample count, not when a pipeline is bound.
        if update(false, &mut self.old.dynamic.per_sample, dynamic.per_sample) {
            self.old.graphics.samples = 0;
        }
        // A driver with this quirk looks at the logic op only when logic ops are switched on.
        let old = &self.old.graphics;
        let stays_on = old.logic_op_enable & new.logic_op_enable != 0;
        if stays_on && new.logic_op != old.logic_op && self.caps.limits.quirks.stale_logic_op {
            self.set_plain(offset_of!(GraphicsState, logic_op_enable), 0);
        }
    }

    #[inline(always)]
    fn set_plain(&mut self, index: usize, value: u8) {
        bytemuck::bytes_of_mut(&mut self.old.graphics)[index] = value;
        if let Some(&Some(set)) = self.commands.plain.get(index) {
            // SAFETY: `recorder`'s contract; the command is there only with its feature.
            unsafe { set(self.buffer, value.into()) };
        }
    }

    /// Finds the changed pieces a word at a time, as most draws change few.
    #[inline(always)]
    fn plain(&mut self, new: &GraphicsState) {
        if self.all {
            return self.all_plain(new);
        }
        let [old_words, new_words, dynamic] =
            [&self.old.graphics, new, &self.commands.dynamic].map(bytemuck::cast_ref::<_, Words>);
        let mut changed = [0; PLAIN_COUNT.div_ceil(8)];
        for (word, changed) in changed.iter_mut().enumerate() {
            let plain_bytes = u64::MAX >> (8 * (8 * (word + 1)).saturating_sub(PLAIN_COUNT));
            *changed = u64::from_le((old_words[word] ^ new_words[word]) & dynamic[word]) & plain_bytes;
        }
        for (index, row) in PLAIN_PIECES.iter().enumerate() {
            if !new.is_switched_on(row) {
                changed[index / 8] &= !(0xff << (index % 8 * 8));
            }
        }
        for (word, mut changed) in changed.into_iter().enumerate() {
            while changed != 0 {
                let byte = changed.trailing_zeros() as usize / 8;
                changed &= !(0xff << (byte * 8));
                self.set_plain(word * 8 + byte, bytemuck::bytes_of(new)[word * 8 + byte]);
            }
        }
    }

    #[cold]
    fn all_plain(&mut self, new: &GraphicsState) {
        // The number of control points has to be set, and to be at least 1, even where nothing is tessellated (VUID 04874).
        let new = GraphicsState { control_points: new.control_points.max(1), ..*new };
        for (index, &value) in bytemuck::bytes_of(&new).iter().enumerate().take(PLAIN_COUNT) {
            self.set_plain(index, value);
        }
    }

    #[inline(always)]
    fn lines_and_bias(&mut self, graphics: &GraphicsState, new: &DynamicValues) {
        let old = &mut self.old.dynamic;
        if update(self.all, &mut old.line_width, new.line_width) {
            // SAFETY: `recorder`'s contract.
            unsafe { self.device.cmd_set_line_width(self.buffer, new.line_width) };
        }
        if (self.all || graphics.depth_bias_enable != 0) && update(self.all, &mut old.depth_bias, new.depth_bias) {
            self.depth_bias(&new.depth_bias);
        }
    }

    #[inline(always)]
    fn depth_bias(&self, bias: &DepthBias) {
        if !self.caps.features.intersects(V::DEPTH_BIAS_CONTROL) {
            // SAFETY: `recorder`'s contract.
            return unsafe { self.device.cmd_set_depth_bias(self.buffer, bias.constant, bias.clamp, bias.slope) };
        }
        let mut representation = vk::DepthBiasRepresentationInfoEXT::default()
            .depth_bias_representation(bias.representation)
            .depth_bias_exact(self.caps.has(V::DEPTH_BIAS_EXACT));
        let info = vk::DepthBiasInfoEXT::default()
            .depth_bias_constant_factor(bias.constant)
            .depth_bias_clamp(bias.clamp)
            .depth_bias_slope_factor(bias.slope)
            .push_next(&mut representation);
        // SAFETY: `recorder`'s contract; each of those features brings the function.
        unsafe { (self.commands.bias_control.cmd_set_depth_bias2_ext)(self.buffer, &info) };
    }

    #[inline(always)]
    fn stencil(&mut self, graphics: &GraphicsState, new: &DynamicValues) {
        let Self { all, ref mut old, device, commands, buffer, .. } = *self;
        // SAFETY: `recorder`'s contract; the operations are recorded only where they are dynamic.
        unsafe {
            if update(all, &mut old.dynamic.stencil_write_mask, new.stencil_write_mask) {
                device.cmd_set_stencil_write_mask(buffer, BOTH_FACES, new.stencil_write_mask.into());
            }
            if !all && graphics.stencil_test == 0 {
                return;
            }
            if update(all, &mut old.dynamic.stencil_compare_mask, new.stencil_compare_mask) {
                device.cmd_set_stencil_compare_mask(buffer, BOTH_FACES, new.stencil_compare_mask.into());
            }
            let is_dynamic = commands.dynamic.stencil_faces[0][0] != 0;
            if is_dynamic && update(all, &mut old.graphics.stencil_faces, graphics.stencil_faces) {
                let set = |faces, face| {
                    let vk::StencilOpState { fail_op, pass_op, depth_fail_op, compare_op, .. } = stencil_ops(face);
                    device.cmd_set_stencil_op(buffer, faces, fail_op, pass_op, depth_fail_op, compare_op);
                };
                let [front, back] = graphics.stencil_faces;
                if front == back {
                    set(BOTH_FACES, front);
                } else {
                    set(vk::StencilFaceFlags::FRONT, front);
                    set(vk::StencilFaceFlags::BACK, back);
                }
            }
        }
    }

    #[inline(always)]
    fn blend(&mut self, new: &GraphicsState, color_count: u8) {
        // These commands need at least one target, and the state has to be set even without one.
        let count = usize::from(color_count.max(1));
        let grown = count > self.old.targets;
        self.old.targets = self.old.targets.max(count);
        let (mut enables, mut equations, mut masks) = (grown, grown, grown);
        for (old, new) in self.old.graphics.targets.iter_mut().zip(&new.targets).take(count) {
            enables |= update(false, &mut old.enable, new.enable);
            equations |= update(false, &mut old.equation, new.equation);
            masks |= update(false, &mut old.write_mask, new.write_mask);
        }
        let (caps, functions) = (self.caps, &self.commands.dynamic3);
        // SAFETY: `recorder`'s contract; each array has `count` values, and each feature brings its function.
        unsafe {
            if enables && caps.has(V::DYNAMIC_COLOR_BLEND_ENABLE) {
                let values = new.targets.map(|target| target.enable.into());
                (functions.cmd_set_color_blend_enable_ext)(self.buffer, 0, count as u32, values.as_ptr());
            }
            if equations && caps.has(V::DYNAMIC_COLOR_BLEND_EQUATION) {
                let mut values = [MaybeUninit::uninit(); MAX_RENDER_TARGETS];
                for (value, target) in values.iter_mut().zip(&new.targets).take(count) {
                    value.write(target.vk_equation());
                }
                (functions.cmd_set_color_blend_equation_ext)(self.buffer, 0, count as u32, values.as_ptr().cast());
            }
            if masks && caps.has(V::DYNAMIC_COLOR_WRITE_MASK) {
                let values = new.targets.map(|target| vk::ColorComponentFlags::from_raw(target.write_mask.into()));
                (functions.cmd_set_color_write_mask_ext)(self.buffer, 0, count as u32, values.as_ptr());
            }
        }
    }
}
