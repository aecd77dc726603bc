//! The translated state in words, for tools and debugging.

use std::fmt::Debug;

use ash::vk;

use super::Context;
use super::prepare::no_pass;
use crate::caps::VulkanFeatures as V;
use crate::error::Result;
use crate::state::{GraphicsState, Group, PLAIN_PIECES, Route};
use crate::translate::{self, ShaderTraits};

/// One piece of Vulkan state that a draw would have.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TranslatedState {
    /// The part of the create-info: `inputAssembly`, `tessellation`, `rasterization`, `multisample`, `depthStencil` or
    /// `colorBlend`.
    ///
    /// Two more groups hold notes. Each line of `empty` names a Direct3D state because of which the draw changes
    /// nothing, and says why. Each line of `approximate` names a row of the fidelity report, and says what differs.
    pub group: &'static str,
    /// Vulkan's name for the piece.
    pub name: String,
    /// The value, in words.
    pub value: String,
    /// Whether a command sets the piece on this device. If not, the piece is baked into the pipeline.
    pub dynamic: bool,
}

struct Lines<'a> {
    context: &'a Context,
    group: &'static str,
    lines: Vec<TranslatedState>,
}

impl Lines<'_> {
    fn add(&mut self, name: &str, value: impl Debug, dynamic_with: V) {
        let dynamic = self.context.shared.caps.has(dynamic_with);
        self.push(name, format!("{value:?}"), dynamic);
    }

    fn push(&mut self, name: &str, value: String, dynamic: bool) {
        // Empty flags have no name.
        let value = if value.is_empty() { "NONE".into() } else { value };
        self.lines.push(TranslatedState { group: self.group, name: name.into(), value, dynamic });
    }

    /// Starts a group with its plain pieces, but for those that another piece switches off.
    fn start(&mut self, group: Group, name: &'static str, state: &GraphicsState) {
        self.group = name;
        for (row, &value) in PLAIN_PIECES.iter().zip(bytemuck::bytes_of(state)) {
            if row.piece.group == group && state.is_switched_on(row) {
                self.push(row.member, (row.describe)(value), row.piece.is_dynamic(&self.context.shared.caps));
            }
        }
    }

    fn add_baked(&mut self, name: &str, value: String) {
        self.push(name, value, false);
    }
}

impl Context {
    /// What a draw with the current bindings would tell Vulkan. It records nothing, and needs only
    /// [`begin_pass`](Self::begin_pass) and a topology. Without shaders it assumes ordinary ones. The last lines
    /// say why the draw is empty, if its state makes it so, and what is approximate.
    pub fn explain(&self) -> Result<Vec<TranslatedState>> {
        const CORE: V = V::empty();
        const EXTENDED: V = V::EXTENDED_DYNAMIC_STATE;
        let pass = self.pass.as_ref().ok_or_else(|| no_pass("explain"))?;
        let (caps, shaders) = (&self.shared.caps, self.bindings.shaders.bundle());
        let traits = if shaders.stages().0.iter().any(Option::is_some) {
            self.bindings.traits(None, caps)?
        } else {
            ShaderTraits::ORDINARY
        };
        let (state, viewports) = self.translate_afresh(pass, self.render_area, &traits)?;
        let bias = viewports.depth_bias(&state);
        let graphics = &state.graphics;

        let mut out = Lines { context: self, group: "", lines: Vec::new() };
        out.start(Group::InputAssembly, "inputAssembly", graphics);
        out.start(Group::Tessellation, "tessellation", graphics);

        out.start(Group::Rasterization, "rasterization", graphics);
        out.add("depthBiasConstantFactor", bias.constant, CORE);
        out.add("depthBiasClamp", bias.clamp, CORE);
        out.add("depthBiasSlopeFactor", bias.slope, CORE);
        out.add("depthRange", viewports.viewports[0].min_depth..viewports.viewports[0].max_depth, CORE);
        if let Some([low, high]) = viewports.offset.device_clamp {
            out.add("depthClampRange", low..high, CORE);
        }
        if viewports.offset.in_shader != 0.0 {
            out.add_baked("shaderDepthOffset", viewports.offset.in_shader.to_string());
        }
        if viewports.offset.in_position != 0.0 {
            out.add_baked("positionDepthOffset", viewports.offset.in_position.to_string());
        }
        if let Some([low, high]) = viewports.offset.shader_clamp {
            out.add_baked("shaderDepthClamp", format!("{:?}", low..high));
        }
        out.add("lineWidth", state.dynamic.line_width, CORE);

        out.start(Group::Multisample, "multisample", graphics);
        out.add("sampleMask", format_args!("{:#x}", graphics.sample_mask), V::DYNAMIC_SAMPLE_MASK);
        let routes = [Route::MixedSamples, Route::CenteredSamples, Route::Emulated];
        if let Some(route) = routes.into_iter().find(|&route| state.shape.takes(route)) {
            let count = if route == Route::MixedSamples {
                state.rasterizer_samples
            } else {
                state.shape.edits.emulated_samples.max(1)
            };
            out.add_baked("forcedSamples", format!("{count} ({route:?})"));
        }

        out.start(Group::DepthStencil, "depthStencil", graphics);
        if graphics.depth_bounds != 0 {
            let [low, high] = self.bindings.constants().depth_bounds;
            out.add("depthBounds", low..high, CORE);
        }
        for (face, ops) in
            ["front", "back"].into_iter().zip(graphics.stencil_faces).filter(|_| graphics.stencil_test != 0)
        {
            for (name, op) in ["failOp", "passOp", "depthFailOp"].into_iter().zip(ops) {
                out.add(&format!("{face}.{name}"), vk::StencilOp::from_raw(op.into()), EXTENDED);
            }
            out.add(&format!("{face}.compareOp"), vk::CompareOp::from_raw(ops[3].into()), EXTENDED);
            out.add(&format!("{face}.compareMask"), format_args!("{:#x}", state.dynamic.stencil_compare_mask), CORE);
            out.add(&format!("{face}.writeMask"), format_args!("{:#x}", state.dynamic.stencil_write_mask), CORE);
        }

        out.start(Group::ColorBlend, "colorBlend", graphics);
        for (slot, target) in graphics.targets.iter().enumerate().take(pass.color_count.into()) {
            let mut add =
                |name: &str, value: &dyn Debug, with| out.add(&format!("pAttachments[{slot}].{name}"), value, with);
            add("blendEnable", &(target.enable != 0), V::DYNAMIC_COLOR_BLEND_ENABLE);
            let equation = target.vk_equation();
            let parts: [(&str, &dyn Debug); 6] = [
                ("srcColorBlendFactor", &equation.src_color_blend_factor),
                ("dstColorBlendFactor", &equation.dst_color_blend_factor),
                ("colorBlendOp", &equation.color_blend_op),
                ("srcAlphaBlendFactor", &equation.src_alpha_blend_factor),
                ("dstAlphaBlendFactor", &equation.dst_alpha_blend_factor),
                ("alphaBlendOp", &equation.alpha_blend_op),
            ];
            for (name, value) in parts.into_iter().filter(|_| target.enable != 0) {
                add(name, value, V::DYNAMIC_COLOR_BLEND_EQUATION);
            }
            add(
                "colorWriteMask",
                &vk::ColorComponentFlags::from_raw(target.write_mask.into()),
                V::DYNAMIC_COLOR_WRITE_MASK,
            );
        }

        out.group = "empty";
        let inputs = self.bindings.viewport_inputs(self.render_area, caps);
        for (name, reason) in translate::why_empty(&inputs, &state, pass, &traits, caps) {
            out.add_baked(name, reason.into());
        }
        out.group = "approximate";
        let mut approximations = state.approximations;
        viewports.offset.approximation.inspect(|&feature| approximations.insert_if(true, feature));
        for feature in approximations.iter() {
            out.add_baked(feature.name(), caps.difference(feature).into());
        }
        Ok(out.lines)
    }
}
