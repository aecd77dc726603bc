//! Vertex input, and which of its strides can be dynamic.

use ash::vk;

use crate::d3d::InvalidField;
use crate::translate::vertex_format_size;

/// `D3D11_IA_VERTEX_INPUT_RESOURCE_SLOT_COUNT`.
pub(crate) const MAX_VERTEX_BUFFERS: usize = 32;

/// An input layout, in Vulkan's terms. All of it is copied.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct InputLayoutDesc<'a> {
    /// The vertex buffer slots. A stride here holds while the context has no buffer in that slot.
    pub bindings: &'a [vk::VertexInputBindingDescription],
    /// The elements.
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

    /// Equal for equal descriptions.
    pub(crate) fn content(&self) -> Vec<[u32; 5]> {
        let bindings = self.bindings.iter().map(|it| [0, it.binding, it.stride, it.input_rate.as_raw() as u32, 0]);
        let attributes =
            self.attributes.iter().map(|it| [1, it.binding, it.location, it.format.as_raw() as u32, it.offset]);
        bindings.chain(attributes).chain(self.divisors.iter().map(|it| [2, it.binding, it.divisor, 0, 0])).collect()
    }

    fn check(&self) -> Result<(), InvalidField> {
        let has_slot = |list, index, slot: u32| {
            let described = self.bindings.iter().filter(|binding| binding.binding == slot).count();
            InvalidField::unless(described == 1, "binding", slot, "a slot that `bindings` has once")
                .map_err(|error| error.within(list, Some(index)))
        };
        self.attributes.iter().enumerate().try_for_each(|(index, it)| has_slot("attributes", index, it.binding))?;
        self.divisors.iter().enumerate().try_for_each(|(index, it)| has_slot("divisors", index, it.binding))
    }
}

/// The strides of a pipeline.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum Strides {
    /// Those of the layout.
    #[default]
    Described,
    Dynamic,
    /// These, where they are not `AS_DESCRIBED`.
    Baked([u16; MAX_VERTEX_BUFFERS]),
}

const AS_DESCRIBED: u16 = u16::MAX;

pub(crate) struct VertexInput {
    pub id: u64,
    pub content: Vec<[u32; 5]>,
    /// Bit `n` is set if slot `n` is read.
    pub slots: u32,
    /// Where the last element of each slot ends. `None` if strides can never be dynamic.
    extents: Option<[u32; MAX_VERTEX_BUFFERS]>,
    bindings: Vec<vk::VertexInputBindingDescription>,
    pub(super) attributes: Vec<vk::VertexInputAttributeDescription>,
    pub(super) divisors: Vec<vk::VertexInputBindingDivisorDescriptionKHR>,
}

impl VertexInput {
    pub(crate) fn new(id: u64, desc: &InputLayoutDesc<'_>) -> Result<Self, InvalidField> {
        desc.check()?;
        let extents = desc.attributes.iter().try_fold([0; MAX_VERTEX_BUFFERS], |mut extents, attribute| {
            let extent = extents.get_mut(attribute.binding as usize)?;
            *extent = attribute.offset.saturating_add(vertex_format_size(attribute.format)?).max(*extent);
            Some(extents)
        });
        let slot_bit = |binding: &vk::VertexInputBindingDescription| 1_u32.checked_shl(binding.binding);
        Ok(Self {
            id,
            content: desc.content(),
            slots: desc.bindings.iter().filter_map(slot_bit).fold(0, |slots, bit| slots | bit),
            extents: extents.filter(|_| desc.bindings.iter().all(|binding| slot_bit(binding).is_some())),
            bindings: desc.bindings.into(),
            attributes: desc.attributes.into(),
            divisors: desc.divisors.into(),
        })
    }

    /// Whether a command can set these strides. `bound` has a bit for each slot that has one. Vulkan wants a dynamic
    /// stride to be 0 or to hold all the slot's elements, which Direct3D does not.
    #[inline]
    pub(crate) fn takes_dynamic(&self, bound: u32, strides: &[u64; MAX_VERTEX_BUFFERS]) -> bool {
        let Some(extents) = self.extents.as_ref().filter(|_| self.slots & !bound == 0) else { return false };
        let used = (u32::BITS - self.slots.leading_zeros()) as usize;
        strides.iter().zip(extents).take(used).all(|(&stride, &extent)| stride == 0 || stride >= extent.into())
    }

    /// The same strides, which are at most 2048, as part of a pipeline.
    pub(crate) fn bake(&self, bound: u32, strides: &[u64; MAX_VERTEX_BUFFERS]) -> Strides {
        let is_given = |slot: usize| self.slots & bound & (1 << slot) != 0;
        Strides::Baked(std::array::from_fn(|slot| if is_given(slot) { strides[slot] as u16 } else { AS_DESCRIBED }))
    }

    pub(super) fn bindings(&self, strides: &Strides) -> Vec<vk::VertexInputBindingDescription> {
        let mut bindings = self.bindings.clone();
        if let Strides::Baked(strides) = strides {
            for binding in &mut bindings {
                let given = strides.get(binding.binding as usize).filter(|&&stride| stride != AS_DESCRIBED);
                binding.stride = given.map_or(binding.stride, |&stride| stride.into());
            }
        }
        bindings
    }
}
