//! The `Set` and `Get` calls of states. None of them records anything.

use ash::vk;

use super::shaders::Shaders;
use super::translation_cache::Identity;
use super::vertex_buffers::VertexBuffers;
use super::{Context, Dirty};
use crate::caps::Capabilities;
use crate::d3d::neutral::Constants;
use crate::d3d::{
    BlendKey, BoundStates, DepthStencilDesc, InvalidField, MAX_VIEWPORTS, RasterizerDesc2, Rect, Topology, Viewport,
    pair,
};
use crate::d3d9::{DrawValues, PrimitiveType};
use crate::device::{
    Binding, BlendKind, BlendState, DepthStencilKind, DepthStencilState, Kind, Public, RasterizerKind, RasterizerState,
    Shared, check_owner,
};
use crate::error::{Error, Result};
use crate::pipeline::Request;
use crate::state::PipelineKey;
use crate::translate::{self, DrawInputs, DrawState, InputAssembly, Pass, ShaderTraits, ViewportInputs};

const DEFAULT_BLEND_FACTOR: [f32; 4] = [1.0; 4];

pub(super) struct Bindings {
    rasterizer: Option<Binding<RasterizerKind>>,
    depth_stencil: Option<Binding<DepthStencilKind>>,
    blend: Option<Binding<BlendKind>>,
    pub shaders: Shaders,
    pub vertex_buffers: VertexBuffers,
    stencil_reference: u8,
    blend_factor: [f32; 4],
    pub sample_mask: u32,
    topology: Topology,
    assembly: Option<InputAssembly>,
    pub viewports: Slots<Viewport>,
    pub scissors: Slots<Rect>,
    pub front_end: FrontEnd,
}

/// Where a draw's state comes from. The shaders and the vertex buffers are the same for each front end.
pub(super) enum FrontEnd {
    /// The bound objects, viewports and topology of Direct3D 10 and 11.
    D3d11,
    D3d9(D3d9Bindings),
}

pub(super) struct D3d9Bindings {
    pub values: DrawValues,
    pub primitive: PrimitiveType,
    pub assembly: InputAssembly,
    /// That of the values, lowered.
    pub viewport: Viewport,
}

/// Up to 16 values, without allocating.
#[derive(Default)]
pub(super) struct Slots<T> {
    count: usize,
    values: [T; MAX_VIEWPORTS],
}

impl<T: Copy + PartialEq> Slots<T> {
    #[inline(always)]
    pub(super) fn get(&self) -> &[T] {
        &self.values[..self.count]
    }

    /// Returns whether anything changed.
    fn set(&mut self, values: &[T], field: &str) -> Result<bool, InvalidField> {
        InvalidField::unless(values.len() <= MAX_VIEWPORTS, field, values.len(), "0 to 16")?;
        let changed = self.get() != values;
        self.count = values.len();
        self.values[..values.len()].copy_from_slice(values);
        Ok(changed)
    }
}

impl Default for Bindings {
    fn default() -> Self {
        Self {
            rasterizer: None,
            depth_stencil: None,
            blend: None,
            shaders: Shaders::default(),
            vertex_buffers: VertexBuffers::default(),
            stencil_reference: 0,
            blend_factor: DEFAULT_BLEND_FACTOR,
            sample_mask: u32::MAX,
            topology: Topology::UNDEFINED,
            assembly: None,
            viewports: Slots::default(),
            scissors: Slots::default(),
            front_end: FrontEnd::D3d11,
        }
    }
}

impl Bindings {
    pub(super) fn translate(&self, pass: &Pass, shader: &ShaderTraits, caps: &Capabilities) -> Result<DrawState> {
        let (asked, assembly) = match &self.front_end {
            FrontEnd::D3d11 => {
                let assembly = self.assembly.as_ref().ok_or(Error::UndefinedDraw("the topology is UNDEFINED"))?;
                let states = BoundStates {
                    rasterizer: self.rasterizer_desc(),
                    depth_stencil: self.depth_stencil_desc(),
                    blend: self.blend_desc(),
                    sample_mask: self.sample_mask,
                };
                (states.lower(caps.feature_level), assembly)
            }
            FrontEnd::D3d9(d3d9) => (d3d9.values.lower(pass.samples, pass.depth.is_some()), &d3d9.assembly),
        };
        translate::draw(&DrawInputs { asked: &asked, assembly, pass, shader, caps })
    }

    #[inline(always)]
    pub(super) fn constants(&self) -> Constants {
        match &self.front_end {
            FrontEnd::D3d11 => Constants {
                stencil_reference: self.stencil_reference,
                blend_factor: self.blend_factor,
                depth_bounds: [0.0, 1.0],
            },
            FrontEnd::D3d9(d3d9) => d3d9.values.constants(),
        }
    }

    /// What a draw with this key wants a pipeline for.
    pub(super) fn request<'a>(
        &'a self,
        key: &'a PipelineKey,
        skips_instances: bool,
        caps: &Capabilities,
    ) -> Request<'a> {
        let (bundle, specialization) = (self.shaders.bundle(), &self.shaders.specialization);
        let input = bundle.input();
        let slot_use = input.slot_use(bundle.stages(), caps);
        let slots =
            self.vertex_buffers.describe(self.vertex_buffers.for_draw(slot_use, || input, skips_instances, caps));
        Request { stages: bundle.stages(), specialization, input: Some((input, slots)), key }
    }

    /// Those of the host's own pipeline if it has one, and else those of the bound shaders.
    pub(super) fn traits(&self, hosted: Option<ShaderTraits>, caps: &Capabilities) -> Result<ShaderTraits> {
        hosted.map_or_else(|| self.shaders.bundle().stages().traits(&caps.limits), Ok)
    }

    pub(super) fn viewport_inputs(&self, render_area: Option<vk::Rect2D>, caps: &Capabilities) -> ViewportInputs<'_> {
        match &self.front_end {
            FrontEnd::D3d11 => ViewportInputs {
                viewports: self.viewports.get(),
                truncated: !caps.feature_level.has_fractional_viewports(),
                scissors: self.scissors.get(),
                render_area,
            },
            FrontEnd::D3d9(d3d9) => ViewportInputs {
                viewports: std::slice::from_ref(&d3d9.viewport),
                truncated: false,
                scissors: std::slice::from_ref(&d3d9.values.scissor),
                render_area,
            },
        }
    }

    /// Equal identities mean that `translate` reads equal bindings.
    #[inline(always)]
    pub(super) fn identity(&self) -> Identity {
        fn serial<K: Kind>(binding: &Option<Binding<K>>) -> u64 {
            binding.as_ref().map_or(0, |state| state.object().serial)
        }
        match &self.front_end {
            FrontEnd::D3d11 => Identity {
                is_d3d9: false,
                words: [
                    serial(&self.rasterizer),
                    serial(&self.depth_stencil),
                    serial(&self.blend),
                    pair(self.sample_mask, self.topology.0),
                ],
            },
            FrontEnd::D3d9(d3d9) => Identity { is_d3d9: true, words: d3d9.values.identity() },
        }
    }

    pub(super) fn forced_sample_count(&self) -> u32 {
        match self.front_end {
            FrontEnd::D3d11 => self.rasterizer_desc().forced_sample_count,
            FrontEnd::D3d9(_) => 0,
        }
    }

    fn rasterizer_desc(&self) -> RasterizerDesc2 {
        self.rasterizer.as_ref().map_or(RasterizerDesc2::DEFAULT, |state| RasterizerDesc2::from_key(state.key()))
    }

    fn depth_stencil_desc(&self) -> DepthStencilDesc {
        self.depth_stencil.as_ref().map_or(DepthStencilDesc::DEFAULT, |state| DepthStencilDesc::from_key(state.key()))
    }

    fn blend_desc(&self) -> BlendKey {
        self.blend.as_ref().map_or(BlendKey::DEFAULT, |state| BlendKey::from_key(state.key()))
    }
}

#[inline(always)]
fn bind<K: Kind>(
    slot: &mut Option<Binding<K>>,
    state: Option<&Public<K>>,
    shared: &Shared,
    dirty: &mut Dirty,
) -> Result<()> {
    if slot.as_ref().map(Binding::as_raw) == state.map(Public::as_raw) {
        return Ok(());
    }
    state.map_or(Ok(()), |state| check_owner(&state.object().shared, shared))?;
    *dirty |= Dirty::STATE;
    *slot = state.map(|state| state.retain().0);
    Ok(())
}

/// A new public reference to a bound object, and the public count with that reference.
fn publish<K: Kind, State>(binding: &Option<Binding<K>>, wrap: fn(Public<K>) -> State) -> Option<(State, u32)> {
    let (object, count) = binding.as_ref()?.retain();
    Some((wrap(object), count))
}

impl Context {
    #[inline(always)]
    fn mark_if(&mut self, changed: bool, dirty: Dirty) {
        if changed {
            self.dirty |= dirty;
        }
    }

    /// `RSSetState`. `None` is Direct3D's default state. A binding keeps its object alive.
    #[inline]
    pub fn set_rasterizer_state(&mut self, state: Option<&RasterizerState>) -> Result<()> {
        bind(&mut self.bindings.rasterizer, state.map(|state| &state.0), &self.shared, &mut self.dirty)
    }

    /// `OMSetDepthStencilState`. Only the low 8 bits of the reference are kept.
    #[inline]
    pub fn set_depth_stencil_state(&mut self, state: Option<&DepthStencilState>, stencil_reference: u32) -> Result<()> {
        bind(&mut self.bindings.depth_stencil, state.map(|state| &state.0), &self.shared, &mut self.dirty)?;
        let old = std::mem::replace(&mut self.bindings.stencil_reference, stencil_reference as u8);
        self.mark_if(old != stencil_reference as u8, Dirty::CONSTANTS);
        Ok(())
    }

    /// `OMSetBlendState`. No blend factor means all ones.
    #[inline]
    pub fn set_blend_state(
        &mut self,
        state: Option<&BlendState>,
        blend_factor: Option<[f32; 4]>,
        sample_mask: u32,
    ) -> Result<()> {
        bind(&mut self.bindings.blend, state.map(|state| &state.0), &self.shared, &mut self.dirty)?;
        let factor = blend_factor.unwrap_or(DEFAULT_BLEND_FACTOR);
        let old_factor = std::mem::replace(&mut self.bindings.blend_factor, factor);
        self.mark_if(old_factor.map(f32::to_bits) != factor.map(f32::to_bits), Dirty::CONSTANTS);
        let old_mask = std::mem::replace(&mut self.bindings.sample_mask, sample_mask);
        self.mark_if(old_mask != sample_mask, Dirty::STATE);
        Ok(())
    }

    /// `RSSetViewports`. With none, nothing is drawn. If one is invalid, Direct3D drops the call and so does this.
    pub fn set_viewports(&mut self, viewports: &[Viewport]) -> Result<()> {
        for (index, viewport) in viewports.iter().enumerate().take(MAX_VIEWPORTS) {
            viewport.check(self.shared.caps.feature_level).map_err(|error| error.within("pViewports", Some(index)))?;
        }
        let changed = self.bindings.viewports.set(viewports, "NumViewports")?;
        self.mark_if(changed, Dirty::VIEWPORTS);
        Ok(())
    }

    /// `RSSetScissorRects`.
    pub fn set_scissor_rects(&mut self, rects: &[Rect]) -> Result<()> {
        let changed = self.bindings.scissors.set(rects, "NumRects")?;
        self.mark_if(changed, Dirty::VIEWPORTS);
        Ok(())
    }

    /// `IASetPrimitiveTopology`.
    #[inline]
    pub fn set_topology(&mut self, topology: Topology) -> Result<()> {
        if topology != self.bindings.topology {
            self.bindings.assembly = InputAssembly::new(topology, &self.shared.caps)?;
            self.bindings.topology = topology;
            self.dirty |= Dirty::STATE;
        }
        Ok(())
    }

    /// `ClearState`: unbinds everything. The command buffer and the pass stay.
    pub fn clear_state(&mut self) {
        self.dirty = Dirty::all();
        self.sets.invalidate();
        if let Some(slots) = &mut self.slots {
            slots.clear();
        }
        self.bindings = Bindings { vertex_buffers: self.bindings.vertex_buffers.cleared(), ..Bindings::default() };
    }

    /// `RSGetState`.
    pub fn rasterizer_state(&self) -> Option<RasterizerState> {
        self.rasterizer_state_counted().map(|(state, _)| state)
    }

    /// `OMGetDepthStencilState`: the state and the stencil reference.
    pub fn depth_stencil_state(&self) -> (Option<DepthStencilState>, u32) {
        let state = self.depth_stencil_state_counted().map(|(state, _)| state);
        (state, self.bindings.stencil_reference.into())
    }

    /// `OMGetBlendState`: the state, the blend factor and the sample mask.
    pub fn blend_state(&self) -> (Option<BlendState>, [f32; 4], u32) {
        let state = self.blend_state_counted().map(|(state, _)| state);
        (state, self.bindings.blend_factor, self.bindings.sample_mask)
    }

    /// [`rasterizer_state`](Self::rasterizer_state), and the object's public count with the new reference. The count is
    /// 1 if it has risen from 0: a COM wrapper then takes its reference to its device.
    pub fn rasterizer_state_counted(&self) -> Option<(RasterizerState, u32)> {
        publish(&self.bindings.rasterizer, RasterizerState)
    }

    /// The bound depth-stencil state and its count, as [`rasterizer_state_counted`](Self::rasterizer_state_counted).
    pub fn depth_stencil_state_counted(&self) -> Option<(DepthStencilState, u32)> {
        publish(&self.bindings.depth_stencil, DepthStencilState)
    }

    /// The bound blend state and its count, as [`rasterizer_state_counted`](Self::rasterizer_state_counted).
    pub fn blend_state_counted(&self) -> Option<(BlendState, u32)> {
        publish(&self.bindings.blend, BlendState)
    }

    /// `RSGetViewports`.
    pub fn viewports(&self) -> &[Viewport] {
        self.bindings.viewports.get()
    }

    /// `RSGetScissorRects`.
    pub fn scissor_rects(&self) -> &[Rect] {
        self.bindings.scissors.get()
    }

    /// `IAGetPrimitiveTopology`.
    pub fn topology(&self) -> Topology {
        self.bindings.topology
    }
}
