//! Border colours on the view that the host names.

use d3dstate::ash::vk::{self, ComponentSwizzle as S, Format};
use d3dstate::d3d::*;
use d3dstate::{Adapters, Attachments, Feature, Fidelity, TextureView, VulkanFeatures as V};

use crate::support::descs::*;
use crate::support::*;

const UNSIGNED: Shaders = Shaders(
    &[
        "plain.vert",
        "frag:
        layout(location = 0) flat in vec4 color;
        layout(binding = 0) uniform usampler2D image;
        layout(location = 0) out vec4 target;
        void main() { target = vec4(textureLod(image, color.xy, 0)); }",
    ],
    0,
);

fn border_seen(gpu: &Gpu, shaders: Shaders, view: &TextureView, color: [f32; 4]) -> [f32; 4] {
    let texture = gpu.viewed(&gpu.image(view.format, 4, 1, 1), view);
    let (mut scene, state) =
        (gpu.scene(Attachments::new(RGBA32F, None)), gpu.create_sampler_state(&bordered(color)).unwrap());
    let sampler = scene.context.vk_sampler_for(Some(&state), Some(view)).unwrap();
    assert_eq!(state.pin_for(Some(view)).unwrap().vk_sampler(), sampler);
    scene.bind_vk_sampler(&texture, sampler);
    scene.draw(shaders, &pixel_quad(0, [-2.0, -2.0, 0.0, 0.0])).finish().color(0, 0)
}

fn view_of(gpu: &Gpu, format: D3d9Format) -> TextureView {
    let (adapters, display) = (Adapters::new(vec![gpu.adapter().clone()]), D3d9Format::X8R8G8B8);
    adapters.check_device_format(0, DeviceType::HAL, display, Usage::NONE, ResourceType::TEXTURE, format).view()
}

#[test]
fn a_swizzled_view_gets_direct3ds_colour_in_each_channel_that_its_format_has() {
    use D3d9Format as F;
    let black = [0.0, 0.0, 0.0, 1.0];
    for gpu in [Gpu::new(), Gpu::without(V::BORDER_COLOR_SWIZZLE)] {
        let exact = gpu.fidelity_of(Feature::BorderColor) == Fidelity::Exact;
        assert_eq!(exact, gpu.has(V::CUSTOM_BORDER_COLOR | V::BORDER_COLOR_SWIZZLE));
        // The flag says whether the swizzle leaves the right colour as it is.
        for (format, color, right, is_unmoved, nearest) in [
            (F::A8L8, [0.2, 0.2, 0.2, 0.8], [0.2, 0.2, 0.2, 0.8], false, None),
            (F::A8L8, black, black, false, None),
            (F::A8L8, [0.8; 4], [0.8; 4], true, Some(WHITE)),
            (F::A8, [0.2, 0.2, 0.2, 0.8], [0.0, 0.0, 0.0, 0.8], false, Some(black)),
            (F::A8, black, black, false, Some(black)),
            (F::L8, [0.2, 0.2, 0.2, 0.4], [0.2, 0.2, 0.2, 1.0], true, Some(black)),
            (F::X8R8G8B8, black, black, true, Some(black)),
            (F::X8R8G8B8, [0.4, 0.6, 0.8, 0.2], [0.4, 0.6, 0.8, 1.0], true, Some(WHITE)),
            (F::G16R16, [0.2, 0.4, 0.6, 0.8], [0.2, 0.4, 1.0, 1.0], true, Some([0.0, 0.0, 1.0, 1.0])),
        ] {
            match (border_seen(&gpu, Shaders::TEXTURE, &view_of(&gpu, format), color), nearest) {
                (seen, _) if exact || is_unmoved && gpu.has(V::CUSTOM_BORDER_COLOR) => assert_near(seen, right, 0.003),
                (seen, Some(nearest)) => assert_eq!(seen, nearest),
                // Both are as near.
                (seen, None) => assert!(seen == [0.0; 4] || seen == WHITE),
            }
        }
        assert_eq!(gpu.counters().vk_samplers, 0, "an object takes the samplers of all its views along");
    }
}

#[test]
fn a_colour_is_clamped_to_the_range_of_the_named_format() {
    let gpu = Gpu::new();
    let [seen, expected] = match gpu.has(V::CUSTOM_BORDER_COLOR) {
        true => [[2.0, -1.0, 0.8, 1.0], [1.0, 0.0, 0.8, 1.0]],
        false => [[2.0, 3.0, 4.0, 5.0], WHITE],
    };
    let view = TextureView::new(Format::R8G8B8A8_UNORM, Default::default());
    assert_near(border_seen(&gpu, Shaders::TEXTURE, &view, seen), expected, 0.003);
}

#[test]
fn integer_and_stencil_views_get_integer_borders() {
    let gpu = Gpu::new();
    let custom = gpu.has(V::CUSTOM_BORDER_COLOR);
    let integers = TextureView::new(Format::R8G8B8A8_UINT, Default::default());
    assert_eq!(border_seen(&gpu, UNSIGNED, &integers, WHITE), WHITE);
    let expected = if custom { [7.0, 255.0, 0.0, 1.0] } else { WHITE };
    assert_eq!(border_seen(&gpu, UNSIGNED, &integers, [7.0, 300.0, -2.0, 1.0]), expected);

    let mut stencil = TextureView::new(Format::D32_SFLOAT_S8_UINT, Default::default());
    stencil.stencil = true;
    assert_eq!(border_seen(&gpu, UNSIGNED, &stencil, [9.0, 0.0, 0.0, 0.0])[0], if custom { 9.0 } else { 1.0 });
    // X32_TYPELESS_G8X24_UINT has the stencil in green.
    stencil.components = vk::ComponentMapping { r: S::ZERO, g: S::R, b: S::ZERO, a: S::ONE };
    assert_eq!(border_seen(&gpu, UNSIGNED, &stencil, [0.0, 1.0, 0.0, 0.0]), [0.0, 1.0, 0.0, 1.0]);
}

#[test]
fn views_share_a_sampler_unless_their_borders_differ_and_a_bad_view_is_named() {
    let gpu = Gpu::new();
    let alpha =
        TextureView::new(Format::R8_UNORM, vk::ComponentMapping { r: S::ZERO, g: S::ZERO, b: S::ZERO, a: S::R });
    for (desc, shared) in [(sampler(), true), (bordered(WHITE), true), (bordered([0.0, 0.0, 0.0, 1.0]), false)] {
        let state = gpu.create_sampler_state(&desc).unwrap();
        assert_eq!(state.vk_sampler_for(Some(&alpha), 1) == state.vk_sampler_for(Some(&plain_view()), 1), shared);
    }
    let (state, mut wild, mut no_stencil) = (gpu.create_sampler_state(&bordered(RED)).unwrap(), alpha, alpha);
    (wild.components.g, no_stencil.stencil) = (S::from_raw(7), true);
    for (view, field) in [(wild, "view.components"), (no_stencil, "view.format")] {
        assert!(state.pin_for(Some(&view)).unwrap_err().to_string().starts_with(field));
    }
}
