//! One device's commands for dynamic state.

use std::ffi::{CStr, c_void};

use ash::{ext, vk};

use super::table::{GraphicsState, PLAIN_COUNT, PLAIN_PIECES};
use crate::caps::{Capabilities, VulkanFeatures as V, depth_clamp_control};
use crate::d3d::InvalidField;

/// A `VkDepthBiasInfoEXT`. No field is NaN.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct DepthBias {
    pub constant: f32,
    pub clamp: f32,
    pub slope: f32,
    pub representation: vk::DepthBiasRepresentationEXT,
}

/// The command of a plain piece. Each takes one enumerant, flag or count, and all of those have 32 bits.
pub(super) type SetPlain = unsafe extern "system" fn(vk::CommandBuffer, u32);

/// The commands that `ash::Device` lacks, or that the table of state calls by index.
pub(crate) struct Commands {
    /// `None` for a piece that the device bakes.
    pub(super) plain: [Option<SetPlain>; PLAIN_COUNT],
    /// All ones in the pieces that are dynamic.
    pub(super) dynamic: GraphicsState,
    pub(super) dynamic3: ext::extended_dynamic_state3::DeviceFn,
    pub(super) bias_control: ext::depth_bias_control::DeviceFn,
    pub(super) set_depth_clamp_range: Option<depth_clamp_control::SetRange>,
}

impl Commands {
    /// Fails if the device lacks a command that its capabilities promise, because ash would panic at the first call.
    ///
    /// # Safety
    /// `load` gives null, or the function of that name for the device that `caps` describes.
    pub(crate) unsafe fn load(
        caps: &Capabilities,
        load: impl Fn(&CStr) -> *const c_void + Copy,
    ) -> Result<Self, InvalidField> {
        let find = |is_needed: bool, name: &CStr| {
            let function = if is_needed { load(name) } else { std::ptr::null() };
            let allowed = "a function that gives the commands of the device's version and enabled extensions";
            let value = format_args!("null for {name:?}");
            InvalidField::unless(!is_needed || !function.is_null(), "get_device_proc_addr", value, allowed)
                .map(|()| function)
        };
        find(true, c"vkCmdSetViewport")?;
        find(caps.has(V::DYNAMIC_SAMPLE_MASK), c"vkCmdSetSampleMaskEXT")?;
        find(caps.has(V::DYNAMIC_COLOR_BLEND_ENABLE), c"vkCmdSetColorBlendEnableEXT")?;
        find(caps.has(V::DYNAMIC_COLOR_BLEND_EQUATION), c"vkCmdSetColorBlendEquationEXT")?;
        find(caps.has(V::DYNAMIC_COLOR_WRITE_MASK), c"vkCmdSetColorWriteMaskEXT")?;
        find(caps.features.intersects(V::DEPTH_BIAS_CONTROL), c"vkCmdSetDepthBias2EXT")?;
        let set_range = find(caps.has(V::DEPTH_CLAMP_CONTROL), depth_clamp_control::COMMAND)?;

        let mut plain = [None; PLAIN_COUNT];
        for (command, row) in plain.iter_mut().zip(&PLAIN_PIECES) {
            let function = find(row.piece.is_dynamic(caps), row.command)?;
            // SAFETY: the caller's promise, and each command of the table has this signature in C.
            *command = unsafe { std::mem::transmute::<*const c_void, Option<SetPlain>>(function) };
        }
        Ok(Self {
            plain,
            dynamic: GraphicsState::mask(|piece| piece.is_dynamic(caps)),
            dynamic3: ext::extended_dynamic_state3::DeviceFn::load(load),
            bias_control: ext::depth_bias_control::DeviceFn::load(load),
            // SAFETY: the caller's promise, and this is the command's type.
            set_depth_clamp_range: unsafe {
                std::mem::transmute::<*const c_void, Option<depth_clamp_control::SetRange>>(set_range)
            },
        })
    }
}
