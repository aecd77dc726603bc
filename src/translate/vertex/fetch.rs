//! The vertex input state of one pipeline, and the edit that its vertex shader needs.

use ash::vk;

use super::format::VertexFormat;
use super::layout::{Element, MAX_VERTEX_BUFFERS, VertexLayout};
use crate::caps::{Capabilities, Feature, VulkanFeatures as V};
use crate::d3d::Stepping;
use crate::error::{Error, Result};
use crate::translate::linkage::{Feed, Input, Port, Rewiring, Scalar, rewire};

/// How a pipeline gets its strides.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum Strides {
    /// The host binds every slot itself, with the layout's strides.
    #[default]
    Described,
    /// A command sets them all, and they and the buffers' offsets are known to be valid.
    Dynamic,
    /// The slots in `given` have these strides, and buffer offsets that leave these remainders when divided by 4.
    Baked { given: u32, strides: [u16; MAX_VERTEX_BUFFERS], remainders: [u8; MAX_VERTEX_BUFFERS] },
}

/// What a pipeline depends on of a draw's vertex buffers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct BoundSlots {
    /// A bit for each slot that reads zeros.
    pub empty: u32,
    pub strides: Strides,
    /// Whether the draw starts past instance 0. It is left false if the layout does not mind.
    pub skips_instances: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Binding {
    binding: u32,
    stride: u32,
    stepping: Stepping,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Attribute {
    location: u32,
    binding: u32,
    format: vk::Format,
    offset: u32,
}

/// A `VkPipelineVertexInputStateCreateInfo` that is valid on the device.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct VertexFetch {
    bindings: Vec<Binding>,
    attributes: Vec<Attribute>,
    pub has_dynamic_strides: bool,
}

/// Translates a layout for a vertex shader with these inputs.
pub(crate) fn fetch(
    layout: &VertexLayout,
    slots: &BoundSlots,
    inputs: &[Input],
    caps: &Capabilities,
) -> Result<(VertexFetch, Option<Rewiring>)> {
    let mut fetch = VertexFetch { has_dynamic_strides: slots.strides == Strides::Dynamic, ..VertexFetch::default() };
    let mut feeds = Vec::new();
    for element in layout.elements_read_by(inputs).filter(|element| element.slot_bit() & slots.empty == 0) {
        let readers: Vec<Port> =
            inputs.iter().map(|input| input.port).filter(|port| port.location == element.location).collect();
        let binding = bind(element, layout, slots, caps)?;
        let (format, feed) = read(element, &readers, caps)?;
        let Element { location, offset, .. } = *element;
        fetch.attributes.push(Attribute { location, binding: binding.binding, format, offset });
        if !fetch.bindings.contains(&binding) {
            fetch.bindings.push(binding);
        }
        feeds.push(feed);
    }
    // Vulkan has an attribute for each input, of the input's numeric type (VUID-VkGraphicsPipelineCreateInfo-Input-07904
    // and -08733). An input of 64 bits needs a format of 64 bits (-pVertexInputState-08930).
    let is_fed = |input: &Port| {
        let Some(feed) = feeds.iter().find(|feed| feed.port.location == input.location) else { return false };
        let has_its_type = feed.port.scalar == input.scalar && input.bits <= feed.port.bits;
        feed.port.width == 0 || feed.encoded_as.is_none() && has_its_type
    };
    Ok((fetch, rewire(inputs, feeds.iter().copied(), is_fed)?))
}

fn refuse_unless(condition: bool, feature: Feature, reason: &'static str) -> Result<()> {
    if condition { Ok(()) } else { Err(Error::Unavailable { feature, reason }) }
}

/// The binding that an element is fetched through.
fn bind(element: &Element, layout: &VertexLayout, slots: &BoundSlots, caps: &Capabilities) -> Result<Binding> {
    let limits = &caps.limits.vertex;
    let has_location = element.location < limits.attributes;
    refuse_unless(
        has_location,
        Feature::VertexInputCount,
        "an input's register is not below maxVertexInputAttributes",
    )?;
    let reason = "the layout uses more slots than maxVertexInputBindings";
    let binding = layout.binding_of(element.slot, &caps.limits);
    let binding = binding.ok_or(Error::Unavailable { feature: Feature::VertexInputCount, reason })?;
    let stepping = stepping(element, slots, caps)?;

    let slot = element.slot as usize;
    let (stride, remainder) = match &slots.strides {
        Strides::Dynamic => {
            // The pipeline's own stride is ignored, but has to be valid all the same.
            let (extent, alignment) = layout.extent_and_alignment(element.slot, &caps.limits).unwrap_or((0, 1));
            return Ok(Binding {
                binding,
                stride: extent.next_multiple_of(alignment).min(limits.max_stride),
                stepping,
            });
        }
        Strides::Baked { given, strides, remainders } if given & element.slot_bit() != 0 => {
            (strides[slot].into(), Some(remainders[slot].into()))
        }
        _ => (element.stride, None),
    };
    let stride = if element.is_stopped_by_its_stride(caps) { 0 } else { stride };
    check_addresses(element, stride, remainder, caps)?;
    Ok(Binding { binding, stride, stepping })
}

fn stepping(element: &Element, slots: &BoundSlots, caps: &Capabilities) -> Result<Stepping> {
    let starts_validly = !slots.skips_instances || !element.limits_first_instance(caps);
    let reason = "on this device a draw with a step rate other than 1 has to start at instance 0";
    refuse_unless(starts_validly, Feature::InstanceStepRates, reason)?;
    if element.is_stopped_by_its_stride(caps) {
        return Ok(Stepping::PerInstance(1));
    }
    if let Stepping::PerInstance(rate @ 2..) = element.stepping {
        let reason = "no VK_EXT_vertex_attribute_divisor: a step rate is 0 or 1";
        refuse_unless(caps.has(V::VERTEX_ATTRIBUTE_DIVISOR), Feature::InstanceStepRates, reason)?;
        let reason = "a step rate is above maxVertexAttribDivisor";
        refuse_unless(rate <= caps.limits.vertex.max_divisor, Feature::InstanceStepRates, reason)?;
    }
    Ok(element.stepping)
}

/// `remainder` is that of the buffer's offset, which is not known if the host binds the buffer itself.
fn check_addresses(element: &Element, stride: u32, remainder: Option<u32>, caps: &Capabilities) -> Result<()> {
    let Some(format) = VertexFormat::of(element.format) else { return Ok(()) };
    let start = remainder.map_or(0, |remainder| remainder.wrapping_add(element.offset));
    let is_aligned = (stride | start).is_multiple_of(format.alignment());
    let reason = "a vertex buffer's stride or offset is no multiple of the size of an element's components";
    refuse_unless(is_aligned, Feature::VertexStrides, reason)?;
    if caps.limits.portability_subset {
        // VUID-VkVertexInputBindingDescription-stride-04456.
        let is_multiple = stride > 0 && stride.is_multiple_of(caps.limits.vertex.stride_alignment);
        let reason =
            "a portability device needs a stride above 0 that is a multiple of minVertexInputBindingStrideAlignment";
        refuse_unless(is_multiple, Feature::VertexStrides, reason)?;
        // VUID-VkVertexInputAttributeDescription-vertexAttributeAccessBeyondStride-04457.
        let is_inside = element.offset.saturating_add(format.size()) <= stride;
        refuse_unless(
            is_inside,
            Feature::VertexStrides,
            "a portability device needs a stride that holds each element",
        )?;
    }
    Ok(())
}

/// The format that an element is fetched with, and what then arrives at the inputs that read the element.
fn read(element: &Element, readers: &[Port], caps: &Capabilities) -> Result<(vk::Format, Feed)> {
    const W: u32 = 3;
    let feed = |scalar, encoded_as| {
        let port = Port { location: element.location, width: 4, scalar, bits: u32::BITS, ..Port::default() };
        Feed { port, encoded_as }
    };
    let Some(format) = VertexFormat::of(element.format) else {
        let unknown = Port { location: element.location, ..Port::default() };
        return Ok((element.format, Feed { port: unknown, encoded_as: None }));
    };
    let (stored, can_fetch) = (format.scalar(), |format: &vk::Format| caps.limits.vertex.can_fetch(*format));
    let wanted = readers.first().map_or(stored, |reader| reader.scalar);

    // Direct3D passes the bits of 32-bit channels whatever the input's type is, so the input's type can be fetched
    // without an edit. Only a missing w would differ, which is 1.0 for floats and 1 for integers.
    let is_reinterpreted = wanted != stored && format.has_32_bit_channels();
    let reads_missing_w = format.channel(W).is_none() && readers.iter().any(|port| port.components().contains(&W));
    let w_would_differ = reads_missing_w && [wanted, stored].contains(&Scalar::Float);
    if is_reinterpreted
        && !w_would_differ
        && let Some(twin) = format.words_as(wanted).filter(can_fetch)
    {
        return Ok((twin, feed(wanted, None)));
    }
    // A device may flush a float that is really a small integer, so such bits are not fetched as floats.
    if !is_reinterpreted && can_fetch(&element.format) {
        return Ok((element.format, feed(stored, None)));
    }
    let reason = "the device can fetch neither an element's format nor integers of the same size";
    let words = format.words_as(Scalar::Uint).filter(can_fetch);
    Ok((words.ok_or(Error::Unavailable { feature: Feature::VertexFormats, reason })?, feed(Scalar::Uint, Some(format))))
}

impl VertexFetch {
    pub(crate) fn with_create_info<R>(&self, f: impl FnOnce(&vk::PipelineVertexInputStateCreateInfo<'_>) -> R) -> R {
        let (mut bindings, mut divisors) = (Vec::new(), Vec::new());
        for &Binding { binding, stride, stepping } in &self.bindings {
            let input_rate = match stepping {
                Stepping::PerVertex => vk::VertexInputRate::VERTEX,
                Stepping::PerInstance(1) => vk::VertexInputRate::INSTANCE,
                Stepping::PerInstance(divisor) => {
                    divisors.push(vk::VertexInputBindingDivisorDescriptionKHR { binding, divisor });
                    vk::VertexInputRate::INSTANCE
                }
            };
            bindings.push(vk::VertexInputBindingDescription { binding, stride, input_rate });
        }
        let describe = |&Attribute { location, binding, format, offset }| vk::VertexInputAttributeDescription {
            location,
            binding,
            format,
            offset,
        };
        let attributes: Vec<_> = self.attributes.iter().map(describe).collect();

        let mut steps = vk::PipelineVertexInputDivisorStateCreateInfoKHR::default().vertex_binding_divisors(&divisors);
        let mut info = vk::PipelineVertexInputStateCreateInfo::default()
            .vertex_binding_descriptions(&bindings)
            .vertex_attribute_descriptions(&attributes);
        if !divisors.is_empty() {
            info = info.push_next(&mut steps);
        }
        f(&info)
    }
}
