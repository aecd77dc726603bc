//! The material and the lights.

use std::collections::{BTreeMap, BTreeSet};

use bytemuck::{Pod, Zeroable};

use super::{Changes, InvalidCall, State};
use crate::d3d::InvalidField;

/// `MaxActiveLights`.
pub const ACTIVE_LIGHTS: usize = 8;

/// What `GetLightEnable` gives on Windows for a light that is on.
const ENABLED: i32 = 128;

/// `D3DMATERIAL9`. Each colour is red, green, blue and alpha.
#[derive(Clone, Copy, Debug, Default, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub struct Material {
    /// How much of the lights' diffuse colours is reflected.
    pub diffuse: [f32; 4],
    /// How much of the ambient colours is reflected.
    pub ambient: [f32; 4],
    /// How much of the lights' specular colours is reflected.
    pub specular: [f32; 4],
    /// The colour without any light.
    pub emissive: [f32; 4],
    /// The exponent of the specular term.
    pub power: f32,
}

/// `D3DLIGHT9`. The default is the light that `LightEnable` makes for an index that has none.
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub struct Light {
    /// `Type`: [`POINT`](Self::POINT), [`SPOT`](Self::SPOT) or [`DIRECTIONAL`](Self::DIRECTIONAL).
    pub kind: u32,
    /// The diffuse colour, as red, green, blue and alpha.
    pub diffuse: [f32; 4],
    /// The specular colour.
    pub specular: [f32; 4],
    /// The ambient colour.
    pub ambient: [f32; 4],
    /// Where a point or spot light is, in world space.
    pub position: [f32; 3],
    /// Where a spot or directional light points, in world space.
    pub direction: [f32; 3],
    /// The distance beyond which a point or spot light has no effect.
    pub range: f32,
    /// The exponent of a spot light's fading between its two cones.
    pub falloff: f32,
    /// The constant term of the attenuation.
    pub attenuation0: f32,
    /// The linear term of the attenuation.
    pub attenuation1: f32,
    /// The quadratic term of the attenuation.
    pub attenuation2: f32,
    /// The whole angle of a spot light's inner cone, in radians.
    pub theta: f32,
    /// The whole angle of a spot light's outer cone, in radians.
    pub phi: f32,
}

impl Light {
    /// `D3DLIGHT_POINT`.
    pub const POINT: u32 = 1;
    /// `D3DLIGHT_SPOT`.
    pub const SPOT: u32 = 2;
    /// `D3DLIGHT_DIRECTIONAL`.
    pub const DIRECTIONAL: u32 = 3;
}

impl Default for Light {
    fn default() -> Self {
        Self { kind: Self::DIRECTIONAL, diffuse: [1.0, 1.0, 1.0, 0.0], direction: [0.0, 0.0, 1.0], ..Self::zeroed() }
    }
}

/// Any index is valid, so memory follows the number of lights.
#[derive(Clone, Default)]
pub(super) struct Lights {
    pub all: BTreeMap<u32, Light>,
    /// Each of these is in `all`.
    pub enabled: BTreeSet<u32>,
}

impl State {
    /// `SetMaterial`.
    #[inline]
    pub fn set_material(&mut self, material: &Material) {
        match &mut self.recording {
            Some(block) => block.material = Some(*material),
            None => self.values.counters.store(Changes::MATERIAL, &mut self.material, material),
        }
    }

    /// `GetMaterial`.
    #[inline]
    pub fn material(&self) -> &Material {
        &self.material
    }

    /// `SetLight`. Any index and any values are stored. A new light is off.
    pub fn set_light(&mut self, index: u32, light: &Light) {
        if let Some(block) = &mut self.recording {
            block.lights.insert(index, *light);
            return;
        }
        let counters = &mut self.values.counters;
        match self.lights.all.get_mut(&index) {
            Some(stored) => counters.store(Changes::LIGHTS, stored, light),
            None => {
                self.lights.all.insert(index, *light);
                counters.note(Changes::LIGHTS);
            }
        }
    }

    /// `GetLight`. The call fails for an index that has been neither set nor enabled or disabled.
    pub fn light(&self, index: u32) -> Result<&Light, InvalidCall> {
        let unknown = || InvalidField::new("Index", index, "one that SetLight or LightEnable has named").into();
        self.lights.all.get(&index).ok_or_else(unknown)
    }

    /// `LightEnable`. An index that has no light gets the default one.
    pub fn set_light_enable(&mut self, index: u32, enable: bool) {
        if let Some(block) = &mut self.recording {
            block.light_enables.insert(index, enable);
            return;
        }
        if !self.lights.all.contains_key(&index) {
            self.set_light(index, &Light::default());
        }
        let changed = if enable { self.lights.enabled.insert(index) } else { self.lights.enabled.remove(&index) };
        if changed {
            self.values.counters.note(Changes::LIGHTS);
        }
    }

    /// `GetLightEnable`, which gives 128 for a light that is on, and 0 for one that is off. The call fails where
    /// [`light`](Self::light) does.
    pub fn light_enable(&self, index: u32) -> Result<i32, InvalidCall> {
        self.light(index)?;
        Ok(if self.lights.enabled.contains(&index) { ENABLED } else { 0 })
    }

    /// The lights that count for a draw: of those that are on and have a valid type, the 8 with the lowest indices.
    pub fn active_lights(&self) -> impl Iterator<Item = &Light> {
        let enabled = self.lights.enabled.iter().filter_map(|index| self.lights.all.get(index));
        enabled.filter(|light| (Light::POINT..=Light::DIRECTIONAL).contains(&light.kind)).take(ACTIVE_LIGHTS)
    }
}
