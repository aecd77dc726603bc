//! A texel in Direct3D's layout reaches a shader in Direct3D's channels.

use d3dstate::Attachments;
use d3dstate::d3d::{BindFlags as B, DxgiFormat as F, Filter, SamplerDesc, ViewKind as Kind};

use super::*;
use crate::support::*;

const UNSIGNED: Shaders = Shaders(
    &[
        "plain.vert",
        "frag:
        layout(binding = 0) uniform usampler2D image;
        layout(location = 0) out vec4 target;
        void main() { target = vec4(texelFetch(image, ivec2(0), 0)); }",
    ],
    0,
);

/// Fills the viewed aspect of a texture with one block, and reads a texel through the view.
fn read(gpu: &Gpu, shaders: Shaders, format: F, bind_flags: B, view: F, block: &[u8]) -> [f32; 4] {
    let backing = gpu.adapter().image_backing(format, bind_flags).unwrap();
    let view = gpu.adapter().view_backing(&backing, view, Kind::ShaderResource).unwrap();
    let image = create_image(gpu, &backing, PLAIN);
    let range = PLAIN.range(backing.aspects);
    let texture = Texture { image, view: create_view(gpu, image, &view, PLAIN), format: view.vk_format, range };

    let bytes = block.repeat((IMAGE_SIDE * IMAGE_SIDE) as usize);
    let staging = gpu.buffer(bytes.len());
    staging.write(0, &bytes);
    let region = vk::BufferImageCopy::default()
        .image_subresource(vk::ImageSubresourceLayers::default().aspect_mask(view.aspects).layer_count(1))
        .image_extent(vk::Extent3D { width: IMAGE_SIDE, height: IMAGE_SIDE, depth: 1 });
    gpu.run(|commands| gpu.transition(commands, &texture, vk::ImageLayout::UNDEFINED, vk::ImageLayout::GENERAL));
    // SAFETY: the buffer holds a block for each texel, and the image is in this layout.
    gpu.run_in(&texture, vk::ImageLayout::TRANSFER_DST_OPTIMAL, |commands, layout| unsafe {
        gpu.vk.cmd_copy_buffer_to_image(commands, staging.handle, image, layout, &[region]);
    });

    let state =
        gpu.create_sampler_state(&SamplerDesc { filter: Filter::MIN_MAG_MIP_POINT, ..Default::default() }).unwrap();
    let mut scene = gpu.scene(Attachments::new(RGBA32F, None));
    let sampler = scene.context.vk_sampler_for(Some(&state), Some(&view.texture_view())).unwrap();
    scene.bind_vk_sampler(&texture, sampler);
    scene.draw(shaders, &pixel_quad(0, [0.1, 0.1, 0.0, 0.0])).finish().color(0, 0)
}

/// DXGI names the channels of a format from its lowest bits up.
#[test]
fn colours_keep_their_channels() {
    let gpu = Gpu::new();
    let word = |bits: u32| bits.to_le_bytes().to_vec();
    let half = |bits: u16| bits.to_le_bytes().to_vec();
    // Small floats have five bits of exponent with a bias of 15, above six bits of mantissa or, in blue, five.
    let small_floats = 15 << 6 | (16 << 6) << 11 | (14 << 5) << 22;
    // With the exponent 15 + 9, a mantissa is its own value.
    let shared_exponent = 1 | 2 << 9 | 3 << 18 | 24 << 27;
    for (format, block, expected) in [
        (F::B8G8R8A8_UNORM, vec![51, 102, 153, 204], [0.6, 0.4, 0.2, 0.8]),
        (F::B8G8R8X8_UNORM, vec![51, 102, 153, 204], [0.6, 0.4, 0.2, 1.0]),
        (F::A8_UNORM, vec![51], [0.0, 0.0, 0.0, 0.2]),
        (F::R8G8_SNORM, vec![0x81, 0x7F], [-1.0, 1.0, 0.0, 1.0]),
        (F::B5G6R5_UNORM, half(31 | 21 << 5), [0.0, 1.0 / 3.0, 1.0, 1.0]),
        (F::B5G5R5A1_UNORM, half(31 << 10 | 1 << 15), [1.0, 0.0, 0.0, 1.0]),
        (F::B4G4R4A4_UNORM, half(0xC963), [0.6, 0.4, 0.2, 0.8]),
        (F::R10G10B10A2_UNORM, word(1023 | 341 << 10 | 2 << 30), [1.0, 1.0 / 3.0, 0.0, 2.0 / 3.0]),
        (F::R11G11B10_FLOAT, word(small_floats), [1.0, 2.0, 0.5, 1.0]),
        (F::R9G9B9E5_SHAREDEXP, word(shared_exponent), [1.0, 2.0, 3.0, 1.0]),
        // With the first colour not above the second, the index 3 is transparent black.
        (F::BC1_UNORM, [word(0xFFFF_0000), word(u32::MAX)].concat(), [0.0; 4]),
        (F::BC1_UNORM, [word(0xF800), word(0)].concat(), [1.0, 0.0, 0.0, 1.0]),
        (F::BC2_UNORM, [vec![0x33; 8], word(0x001F), word(0)].concat(), [0.0, 0.0, 1.0, 0.2]),
        (F::BC3_UNORM, [word(102), word(0), word(0x07E0), word(0)].concat(), [0.0, 1.0, 0.0, 0.4]),
        (F::BC4_UNORM, [word(51), word(0)].concat(), [0.2, 0.0, 0.0, 1.0]),
        (F::BC5_SNORM, [word(0x81), word(0), word(0x7F), word(0)].concat(), [-1.0, 1.0, 0.0, 1.0]),
    ] {
        println!("{format:?}");
        assert_near(read(&gpu, Shaders::TEXTURE, format, B::SHADER_RESOURCE, F::UNKNOWN, &block), expected, 0.005);
    }
}

#[test]
fn the_views_of_a_typeless_texture_read_the_same_bytes() {
    let gpu = Gpu::new();
    let seen = |shaders, view| read(&gpu, shaders, F::R8G8B8A8_TYPELESS, B::SHADER_RESOURCE, view, &[0, 188, 255, 51]);
    assert_near(seen(Shaders::TEXTURE, F::R8G8B8A8_UNORM), [0.0, 188.0 / 255.0, 1.0, 0.2], 0.001);
    let linear = ((188.0_f32 / 255.0 + 0.055) / 1.055).powf(2.4);
    assert_near(seen(Shaders::TEXTURE, F::R8G8B8A8_UNORM_SRGB), [0.0, linear, 1.0, 0.2], 0.005);
    assert_near(seen(UNSIGNED, F::R8G8B8A8_UINT), [0.0, 188.0, 255.0, 51.0], 0.0);
}

#[test]
fn depth_is_read_in_red_and_stencil_in_green() {
    let gpu = Gpu::new();
    let bind_flags = B::DEPTH_STENCIL | B::SHADER_RESOURCE;
    let depth = read(&gpu, Shaders::TEXTURE, F::R32_TYPELESS, bind_flags, F::R32_FLOAT, &0.25_f32.to_le_bytes());
    assert_near(depth, [0.25, 0.0, 0.0, 1.0], 0.0);
    let stencil = read(&gpu, UNSIGNED, F::R24G8_TYPELESS, bind_flags, F::X24_TYPELESS_G8_UINT, &[77]);
    assert_near(stencil, [0.0, 77.0, 0.0, 1.0], 0.0);
}
