//! The translated state in words, for tools and debugging.

use std::fmt::Debug;

use ash::vk;

use super::Context;
use super::prepare::no_pass;
use crate::caps::VulkanFeatures as V;
use crate::error::Result;
use crate::translate::{self, Route, ShaderTraits, Viewports};

/// One piece of Vulkan state that a draw would have.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TranslatedState {
    /// The create-info that it belongs to: `rasterization`, `multisample`, `depthStencil` or `colorBlend`.
    ///
    /// Two more groups hold notes. Each line of `empty` names a Direct3D state because of which the draw changes
    /// nothing, and says why. Each line of `approximate` names a row of the fidelity report, and says what differs.
    pub group: &'static str,
    /// Vulkan's name for it.
    pub name: String,
    /// Its value, in words.
    pub value: String,
    /// Whether a command sets it on this device; if not, it is baked into the pipeline.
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
        let value = Some(format!("{value:?}")).filter(|text| !text.is_empty()).unwrap_or_else(|| "NONE".into());
        self.lines.push(TranslatedState { group: self.group, name: name.into(), value, dynamic });
    }

    fn add_baked(&mut self, name: &str, value: String) {
        self.lines.push(TranslatedState { group: self.group, name: name.into(), value, dynamic: false });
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
        let state = self.bindings.translate(pass, &traits, caps)?;
        let mut viewports = Viewports::default();
        translate::viewports(
            self.bindings.viewport_inputs(self.render_area, caps),
            &state,
            &self.shared.caps,
            &mut viewports,
        )?;
        let bias = viewports.depth_bias(&state);
        let fixed = &state.fixed;

        let mut out = Lines { context: self, group: "rasterization", lines: Vec::new() };
        out.add("polygonMode", vk::PolygonMode::from_raw(fixed.polygon_mode.into()), V::DYNAMIC_POLYGON_MODE);
        out.add("cullMode", vk::CullModeFlags::from_raw(fixed.cull_mode.into()), EXTENDED);
        out.add("frontFace", vk::FrontFace::from_raw(fixed.front_face.into()), EXTENDED);
        out.add("depthClampEnable", fixed.depth_clamp != 0, V::DYNAMIC_DEPTH_CLAMP_ENABLE);
        out.add("depthClipEnable", fixed.depth_clip != 0, V::DYNAMIC_DEPTH_CLIP_ENABLE);
        out.add("depthBiasEnable", fixed.depth_bias_enable != 0, V::EXTENDED_DYNAMIC_STATE_2);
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
        let line_mode = vk::LineRasterizationModeEXT::from_raw(fixed.line_mode.into());
        out.add("lineRasterizationMode", line_mode, V::DYNAMIC_LINE_RASTERIZATION_MODE);
        out.add("lineWidth", state.line_width, CORE);
        let conservative = vk::ConservativeRasterizationModeEXT::from_raw(fixed.conservative_mode.into());
        out.add("conservativeRasterizationMode", conservative, V::DYNAMIC_CONSERVATIVE_RASTERIZATION_MODE);

        out.group = "multisample";
        out.add("rasterizationSamples", fixed.samples, V::DYNAMIC_RASTERIZATION_SAMPLES);
        out.add("sampleMask", format_args!("{:#x}", fixed.sample_mask), V::DYNAMIC_SAMPLE_MASK);
        out.add("alphaToCoverageEnable", fixed.alpha_to_coverage != 0, V::DYNAMIC_ALPHA_TO_COVERAGE_ENABLE);
        let routes = [Route::MixedSamples, Route::CenteredSamples, Route::Emulated];
        if let Some(route) = routes.into_iter().find(|&route| state.shape.takes(route)) {
            let count = if route == Route::MixedSamples {
                state.rasterizer_samples
            } else {
                state.shape.emulated_samples.max(1)
            };
            out.add_baked("forcedSamples", format!("{count} ({route:?})"));
        }

        out.group = "depthStencil";
        out.add("depthTestEnable", fixed.tests.depth != 0, EXTENDED);
        out.add("depthWriteEnable", fixed.tests.depth_write != 0, EXTENDED);
        out.add("depthCompareOp", vk::CompareOp::from_raw(fixed.tests.depth_compare.into()), EXTENDED);
        if fixed.tests.depth_bounds != 0 {
            let [low, high] = self.bindings.constants().depth_bounds;
            out.add_baked("depthBoundsTestEnable", true.to_string());
            out.add("depthBounds", low..high, CORE);
        }
        out.add("stencilTestEnable", fixed.tests.stencil != 0, EXTENDED);
        for (face, ops) in
            ["front", "back"].into_iter().zip(fixed.tests.stencil_faces).filter(|_| fixed.tests.stencil != 0)
        {
            for (name, op) in ["failOp", "passOp", "depthFailOp"].into_iter().zip(ops) {
                out.add(&format!("{face}.{name}"), vk::StencilOp::from_raw(op.into()), EXTENDED);
            }
            out.add(&format!("{face}.compareOp"), vk::CompareOp::from_raw(ops[3].into()), EXTENDED);
            out.add(&format!("{face}.compareMask"), format_args!("{:#x}", state.stencil_compare_mask), CORE);
            out.add(&format!("{face}.writeMask"), format_args!("{:#x}", state.stencil_write_mask), CORE);
        }

        out.group = "colorBlend";
        out.add("logicOpEnable", fixed.logic_op_enable != 0, V::DYNAMIC_LOGIC_OP_ENABLE);
        if fixed.logic_op_enable != 0 {
            out.add("logicOp", vk::LogicOp::from_raw(fixed.logic_op.into()), V::DYNAMIC_LOGIC_OP);
        }
        for (slot, target) in fixed.targets.iter().enumerate().take(pass.color_count.into()) {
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
