//! Vertex input on devices that cannot run here.

use ash::vk::Format;

use super::layout::Element;
use super::{BoundSlots, Strides, VertexLayout, fetch};
use crate::caps::{Capabilities, Feature, Limits, VulkanFeatures as V};
use crate::d3d::Stepping;
use crate::error::Error;
use crate::translate::{Input, Port};

const COLOR: Element = Element {
    location: 0,
    slot: 0,
    format: Format::R8G8B8A8_UNORM,
    offset: 4,
    stepping: Stepping::PerVertex,
    stride: 8,
};

/// The stride of the one binding, or the row that refuses the element.
fn stride_of(element: Element, slots: BoundSlots, caps: &Capabilities) -> Result<u32, Feature> {
    let port = Port { location: element.location, width: 4, bits: 32, ..Port::default() };
    let layout = VertexLayout { elements: vec![element], host_may_bind: true };
    match fetch(&layout, &slots, &[Input { port, variable: 1, is_editable: true }], caps) {
        // SAFETY: the create-info has the element's binding.
        Ok((fetch, _)) => Ok(fetch.with_create_info(|info| unsafe { (*info.p_vertex_binding_descriptions).stride })),
        Err(Error::Unavailable { feature, .. }) => Err(feature),
        Err(other) => panic!("{other}"),
    }
}

#[test]
fn a_portability_device_gets_only_strides_that_it_allows() {
    let mut caps = Capabilities::new(V::all(), Limits { portability_subset: true, ..Limits::DESKTOP });
    caps.limits.vertex.stride_alignment = 4;
    let described = |stride| stride_of(Element { stride, ..COLOR }, BoundSlots::default(), &caps);
    assert_eq!([8, 12].map(described), [Ok(8), Ok(12)]);
    assert_eq!([0, 4, 10].map(described), [Err(Feature::VertexStrides); 3]);
    let dynamic = BoundSlots { strides: Strides::Dynamic, ..BoundSlots::default() };
    assert_eq!(stride_of(Element { offset: 5, stride: 0, ..COLOR }, dynamic, &caps), Ok(12));
}

#[test]
fn step_rates_keep_to_the_divisors_limits() {
    let mut caps = Capabilities::new(V::all(), Limits::DESKTOP);
    (caps.limits.vertex.max_divisor, caps.limits.vertex.divides_from_any_instance) = (65535, false);
    let is_drawn = |(rate, skips_instances)| {
        let slots = BoundSlots { skips_instances, ..BoundSlots::default() };
        stride_of(Element { stepping: Stepping::PerInstance(rate), ..COLOR }, slots, &caps)
    };
    assert_eq!([(0, false), (65535, false), (1, true)].map(is_drawn), [Ok(8); 3]);
    assert_eq!([(0, true), (2, true), (65536, false)].map(is_drawn), [Err(Feature::InstanceStepRates); 3]);
}

#[test]
fn a_register_beyond_the_devices_attributes_is_refused() {
    let mut caps = Capabilities::new(V::all(), Limits::DESKTOP);
    caps.limits.vertex.attributes = 29;
    let at = |location| stride_of(Element { location, ..COLOR }, BoundSlots::default(), &caps);
    assert_eq!([28, 29].map(at), [Ok(8), Err(Feature::VertexInputCount)]);
}

#[test]
fn an_input_of_64_bits_takes_only_a_format_of_64_bits() {
    let caps = Capabilities::new(V::all(), Limits::DESKTOP);
    let input = Input { port: Port { width: 2, bits: 64, ..Port::default() }, variable: 1, is_editable: false };
    let refusal = |format| {
        let layout = VertexLayout { elements: vec![Element { format, ..COLOR }], host_may_bind: true };
        fetch(&layout, &BoundSlots::default(), &[input], &caps).err()
    };
    assert!(refusal(Format::R64G64_SFLOAT).is_none());
    assert!(matches!(refusal(Format::R32G32_SFLOAT), Some(Error::Unavailable { feature: Feature::StageLinkage, .. })));
}
