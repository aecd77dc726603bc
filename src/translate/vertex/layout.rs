//! An input layout in one form, whether the host gave Vulkan's attributes or Direct3D's elements.

use ash::vk;

use super::format::VertexFormat;
use crate::caps::{Capabilities, Limits, VulkanFeatures as V};
use crate::d3d::{InvalidField, LinkedInput, Stepping};
use crate::translate::linkage::{Input, Scalar};

/// `D3D11_IA_VERTEX_INPUT_RESOURCE_SLOT_COUNT`.
pub(crate) const MAX_VERTEX_BUFFERS: usize = 32;

/// An input layout, in Vulkan's terms. All of it is copied.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct InputLayoutDesc<'a> {
    /// The vertex buffer slots. A stride here holds for a slot that the host binds itself.
    pub bindings: &'a [vk::VertexInputBindingDescription],
    /// The elements. The device need not be able to fetch a format that Direct3D has.
    pub attributes: &'a [vk::VertexInputAttributeDescription],
    /// The instance step rates other than 1.
    pub divisors: &'a [vk::VertexInputBindingDivisorDescriptionKHR],
}

impl<'a> InputLayoutDesc<'a> {
    /// A layout whose instances all step by 1.
    pub fn new(
        bindings: &'a [vk::VertexInputBindingDescription],
        attributes: &'a [vk::VertexInputAttributeDescription],
    ) -> Self {
        Self { bindings, attributes, divisors: &[] }
    }

    /// The binding that an attribute or a divisor names.
    fn binding(&self, slot: u32) -> Result<&vk::VertexInputBindingDescription, InvalidField> {
        let mut described = self.bindings.iter().filter(|binding| binding.binding == slot);
        let only = described.next().filter(|_| described.next().is_none());
        only.ok_or_else(|| InvalidField::new("binding", slot, "a slot that `bindings` has once"))
    }

    fn element(&self, index: usize, limits: &Limits) -> Result<Element, InvalidField> {
        let vk::VertexInputAttributeDescription { location, binding: slot, format, offset } = self.attributes[index];
        let is_new = self.attributes[..index].iter().all(|earlier| earlier.location != location);
        InvalidField::unless(is_new, "location", location, "a location that no other attribute has")?;
        let as_integers = VertexFormat::of(format).and_then(|format| format.words_as(Scalar::Uint));
        let is_known = std::iter::once(format).chain(as_integers).any(|format| limits.vertex.can_fetch(format));
        InvalidField::unless(is_known, "format", format, "a vertex format of Direct3D or of this device")?;
        let allowed = "at most maxVertexInputAttributeOffset";
        InvalidField::unless(offset <= limits.vertex.max_offset, "offset", offset, allowed)?;
        let can_be_bound = (slot as usize) < MAX_VERTEX_BUFFERS || slot < limits.vertex.bindings;
        InvalidField::unless(can_be_bound, "binding", slot, "below 32, or below maxVertexInputBindings")?;

        let binding = self.binding(slot)?;
        let divisor = self.divisors.iter().find(|divisor| divisor.binding == slot);
        let stepping = match binding.input_rate {
            vk::VertexInputRate::VERTEX => Stepping::PerVertex,
            _ => Stepping::PerInstance(divisor.map_or(1, |divisor| divisor.divisor)),
        };
        Ok(Element { location, slot, format, offset, stepping: normalize(stepping), stride: binding.stride })
    }

    fn check(&self, limits: &Limits) -> Result<(), InvalidField> {
        const MOST_LISTED: usize = 256;
        let counts = [self.bindings.len(), self.attributes.len(), self.divisors.len()];
        for (list, count) in ["bindings", "attributes", "divisors"].into_iter().zip(counts) {
            InvalidField::unless(count <= MOST_LISTED, list, format_args!("{count} items"), "at most 256")?;
        }
        let check_binding = |&vk::VertexInputBindingDescription { stride, input_rate, .. }| {
            let is_known = matches!(input_rate, vk::VertexInputRate::VERTEX | vk::VertexInputRate::INSTANCE);
            InvalidField::unless(is_known, "inputRate", input_rate, "VERTEX or INSTANCE")?;
            let allowed = "at most maxVertexInputBindingStride";
            InvalidField::unless(stride <= limits.vertex.max_stride, "stride", stride, allowed)
        };
        for (index, binding) in self.bindings.iter().enumerate() {
            check_binding(binding).map_err(|error| error.within("bindings", Some(index)))?;
        }
        let check_divisor = |slot| {
            let is_per_instance = self.binding(slot)?.input_rate == vk::VertexInputRate::INSTANCE;
            InvalidField::unless(is_per_instance, "binding", slot, "a slot whose input rate is INSTANCE")
        };
        for (index, divisor) in self.divisors.iter().enumerate() {
            check_divisor(divisor.binding).map_err(|error| error.within("divisors", Some(index)))?;
        }
        Ok(())
    }
}

/// No draw has enough instances for the highest rate to step, and few devices allow such a divisor.
fn normalize(stepping: Stepping) -> Stepping {
    if stepping == Stepping::PerInstance(u32::MAX) { Stepping::PerInstance(0) } else { stepping }
}

/// Where one location gets its values. The elements of one slot agree on the stepping and the stride.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Element {
    pub location: u32,
    pub slot: u32,
    pub format: vk::Format,
    pub offset: u32,
    pub stepping: Stepping,
    /// The stride while the host binds the slot itself.
    pub stride: u32,
}

impl Element {
    /// The slot's bit in a mask, or 0 for a slot that only the host can bind.
    pub(crate) fn slot_bit(&self) -> u32 {
        1_u32.checked_shl(self.slot).unwrap_or(0)
    }

    /// Whether the element never steps, on a device where only a stride of 0 can stop it.
    pub(crate) fn is_stopped_by_its_stride(&self, caps: &Capabilities) -> bool {
        self.stepping == Stepping::PerInstance(0) && !caps.has(V::VERTEX_ATTRIBUTE_DIVISOR)
    }

    /// Whether the device would misread the element in a draw that does not start at instance 0
    /// (VUID-vkCmdDraw-pNext-09461).
    pub(crate) fn limits_first_instance(&self, caps: &Capabilities) -> bool {
        let has_divisor = !matches!(self.stepping, Stepping::PerVertex | Stepping::PerInstance(1));
        has_divisor && !(caps.has(V::VERTEX_ATTRIBUTE_DIVISOR) && caps.limits.vertex.divides_from_any_instance)
    }
}

/// A checked input layout. Equal values are one object.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct VertexLayout {
    pub elements: Vec<Element>,
    /// Whether a slot that the context has never been given is the host's to bind. Otherwise that slot reads zeros.
    pub host_may_bind: bool,
}

impl VertexLayout {
    pub(crate) fn from_vulkan(desc: &InputLayoutDesc<'_>, limits: &Limits) -> Result<Self, InvalidField> {
        desc.check(limits)?;
        let element = |index| desc.element(index, limits).map_err(|error| error.within("attributes", Some(index)));
        Ok(Self { elements: (0..desc.attributes.len()).map(element).collect::<Result<_, _>>()?, host_may_bind: true })
    }

    pub(crate) fn from_direct3d(inputs: &[LinkedInput]) -> Self {
        let element = |&LinkedInput { register, slot, offset, format, stepping }| {
            let format = format.vk_vertex_format()?;
            Some(Element { location: register, slot, format, offset, stepping: normalize(stepping), stride: 0 })
        };
        Self { elements: inputs.iter().filter_map(element).collect(), host_may_bind: false }
    }

    /// The elements that a vertex shader has inputs for. The others are not fetched, so their slots may hold anything.
    pub(crate) fn elements_read_by(&self, inputs: &[Input]) -> impl Iterator<Item = &Element> {
        self.elements.iter().filter(|element| inputs.iter().any(|input| input.reads(element.location)))
    }

    /// The Vulkan binding of a slot. A slot beyond the device's bindings takes one that the layout leaves free, from
    /// the highest down, so that the host's own low bindings stay.
    pub(crate) fn binding_of(&self, slot: u32, limits: &Limits) -> Option<u32> {
        let bindings = limits.vertex.bindings;
        if slot < bindings {
            return Some(slot);
        }
        let is_used = |slot: &u32| self.elements.iter().any(|element| element.slot == *slot);
        let moved_before = (bindings..slot).filter(is_used).count();
        (0..bindings).rev().filter(|binding| !is_used(binding)).nth(moved_before)
    }

    /// Where the last element of a slot ends, and what the slot's stride and offset have to be a multiple of. `None` if
    /// the slot has an element that is unknown or not aligned in itself.
    pub(crate) fn extent_and_alignment(&self, slot: u32, limits: &Limits) -> Option<(u32, u32)> {
        let (mut extent, mut alignment) = (0, limits.vertex.stride_alignment);
        for element in self.elements.iter().filter(|element| element.slot == slot) {
            let format = VertexFormat::of(element.format).filter(|it| element.offset.is_multiple_of(it.alignment()))?;
            extent = extent.max(element.offset.saturating_add(format.size()));
            alignment = alignment.max(format.alignment());
        }
        Some((extent, alignment))
    }
}
