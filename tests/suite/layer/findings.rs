//! For each finding, a program that earns it and a twin that does not.

use d3dstate::{Feature, Fidelity, TextureView, VulkanFeatures};

use super::program::{AREA, Program, State, gpu, sampler};
use super::*;
use crate::support::*;

/// Runs `program` with true and with false. The first has to earn this finding so many times and no other but `beside`,
/// and the twin none. Gives the example.
#[track_caller]
fn assert_earns(name: &str, count: u64, beside: &[&str], program: impl Fn(bool)) -> String {
    let audits = audits(|| [true, false].into_iter().for_each(program));
    let names = |audit: &serde_json::Value| -> Vec<String> {
        let all =
            audit["findings"].as_array().unwrap().iter().map(|finding| finding["name"].as_str().unwrap().to_owned());
        all.filter(|name| !beside.contains(&&name[..])).collect()
    };
    assert_eq!(audits.iter().map(names).collect::<Vec<_>>(), [vec![name.to_owned()], vec![]]);
    let found = finding(&audits[0], name).unwrap();
    assert_eq!(found["count"], count);
    assert!(d3dstate::audit_findings().any(|known| known == (name, found["kind"].as_str().unwrap())));
    found["example"].as_str().unwrap().into()
}

fn has(features: VulkanFeatures) -> bool {
    d3dstate::Adapters::open().unwrap()[0].requirements(masked()).unwrap().features().contains(features)
}

#[test]
fn depth_that_is_tested_without_the_clamp() {
    assert_earns("depth_clip_without_clamp", 3, &[], |earns| {
        let mut state = State::default();
        state.rasterizer.depth_clamp_enable = (!earns).into();
        Program::new(&gpu(), D16).draw_with(&state, 3);
    });
}

#[test]
fn a_constant_bias_on_float_depth() {
    let example = assert_earns("constant_bias_on_float_depth", 2, &[], |earns| {
        let mut state = State::default();
        state.rasterizer = state.rasterizer.depth_bias_enable(true).depth_bias_constant_factor(100.0);
        Program::new(&gpu(), if earns { D32F } else { D16 }).draw_with(&state, 2);
    });
    assert!(example.contains("DepthBias=100"), "{example}");
}

#[test]
fn default_lines() {
    let bresenham = has(VulkanFeatures::BRESENHAM_LINES);
    assert_earns("default_lines", 1, &[], |earns| {
        let mut state = State { topology: vk::PrimitiveTopology::LINE_STRIP, ..State::default() };
        let lines = vk::PipelineRasterizationLineStateCreateInfoEXT::default()
            .line_rasterization_mode(vk::LineRasterizationModeEXT::BRESENHAM);
        match (earns, bresenham) {
            (true, _) => {}
            (false, true) => state.rasterizer.p_next = (&raw const lines).cast(),
            (false, false) => state.topology = vk::PrimitiveTopology::TRIANGLE_STRIP,
        }
        Program::new(&gpu(), D16).draw_with(&state, 1);
    });
}

#[test]
fn a_scissor_outside_the_render_area_in_a_pipeline_or_a_secondary_command_buffer() {
    let example = assert_earns("scissor_outside_render_area", 2 + 5, &["pipelines_differ_in_dynamic_state"], |earns| {
        let (gpu, scissor) = (gpu(), AREA.offset(vk::Offset2D { x: earns.into(), y: 0 }));
        let program = Program::new(&gpu, D16);
        program.draw_with(&State { scissor, ..State::default() }, 2);
        let pipeline = program.pipeline(&State { dynamic: vec![vk::DynamicState::SCISSOR], ..State::default() });
        let secondary = program.secondary(|commands| {
            program.bind(commands, pipeline);
            for (scissor, times) in [(scissor, 5), (AREA, 1)] {
                // SAFETY: the command buffer is recording.
                unsafe { gpu.vk.cmd_set_scissor(commands, 0, &[scissor]) };
                program.draw(commands, times);
            }
        });
        // SAFETY: the command buffer is inside the pass that the other continues.
        program.frame(vk::SubpassContents::SECONDARY_COMMAND_BUFFERS, |commands| unsafe {
            gpu.vk.cmd_execute_commands(commands, &[secondary])
        });
    });
    assert_eq!(example, "the scissor 64x64 at (1, 0) in the render area 64x64 at (0, 0)");
}

#[test]
fn a_border_on_a_swizzled_view_in_a_write_or_a_template() {
    assert_earns("border_on_swizzled_view", 2, &[], |earns| {
        let gpu = gpu();
        let view = TextureView::new(
            vk::Format::R8_UNORM,
            vk::ComponentMapping { a: vk::ComponentSwizzle::R, ..Default::default() },
        );
        let texture = gpu.viewed(&gpu.image(view.format, 4, 1, 1), &view);
        let color = if earns { vk::BorderColor::FLOAT_OPAQUE_BLACK } else { vk::BorderColor::FLOAT_OPAQUE_WHITE };
        let sampler = sampler(
            &gpu,
            vk::SamplerCreateInfo::default()
                .address_mode_v(vk::SamplerAddressMode::CLAMP_TO_BORDER)
                .border_color(color),
        );
        gpu.scene(d3dstate::Attachments::new(RGBA8, None)).bind_vk_sampler(&texture, sampler);

        let ty = vk::DescriptorType::COMBINED_IMAGE_SAMPLER;
        let images = [
            Default::default(),
            vk::DescriptorImageInfo { sampler, image_view: texture.view, image_layout: vk::ImageLayout::GENERAL },
        ];
        let entries = [vk::DescriptorUpdateTemplateEntry::default()
            .descriptor_count(1)
            .descriptor_type(ty)
            .offset(size_of_val(&images[0]))];
        // SAFETY: the create-infos are valid, and the data is as the template says.
        unsafe {
            let (sizes, layouts) = ([vk::DescriptorPoolSize { ty, descriptor_count: 1 }], &gpu.set_layouts[..1]);
            let pool = gpu
                .vk
                .create_descriptor_pool(&vk::DescriptorPoolCreateInfo::default().max_sets(1).pool_sizes(&sizes), None)
                .unwrap();
            let set = gpu.vk.allocate_descriptor_sets(
                &vk::DescriptorSetAllocateInfo::default().descriptor_pool(pool).set_layouts(layouts),
            );
            let info = vk::DescriptorUpdateTemplateCreateInfo::default()
                .descriptor_update_entries(&entries)
                .descriptor_set_layout(layouts[0]);
            let template = gpu.vk.create_descriptor_update_template(&info, None).unwrap();
            gpu.vk.update_descriptor_set_with_template(set.unwrap()[0], template, images.as_ptr().cast());
            gpu.vk.destroy_descriptor_update_template(template, None);
            gpu.vk.destroy_descriptor_pool(pool, None);
        }
    });
}

#[test]
fn a_custom_border_that_is_a_built_in_colour() {
    if !has(VulkanFeatures::CUSTOM_BORDER_COLOR) {
        return assert_eq!(Gpu::new().fidelity_of(Feature::BorderColor), Fidelity::Approximate);
    }
    assert_earns("custom_border_is_built_in", 1, &[], |earns| {
        let color = vk::ClearColorValue { float32: [0.0, 0.0, 0.0, if earns { 1.0 } else { 0.5 }] };
        let mut custom = vk::SamplerCustomBorderColorCreateInfoEXT::default().custom_border_color(color);
        let info = vk::SamplerCreateInfo::default().address_mode_u(vk::SamplerAddressMode::CLAMP_TO_BORDER);
        sampler(&gpu(), info.border_color(vk::BorderColor::FLOAT_CUSTOM_EXT).push_next(&mut custom));
    });
}

/// Holds one sampler more than the limit, or just so many.
fn hold_samplers(limit: u32, earns: bool, unique: bool) {
    let app = App::new(&[LAYER]);
    app.destroy((0..limit + u32::from(earns)).map(|n| app.nth(n * u32::from(unique)).unwrap()).collect::<Vec<_>>());
}

#[test]
fn more_samplers_than_apple_allows_though_they_are_equal() {
    assert_earns("samplers_over_apple_limit", 1025, &[], |earns| hold_samplers(1024, earns, false));
}

#[test]
fn more_samplers_than_nvidia_allows() {
    assert_earns("samplers_over_nvidia_limit", 4001, &["samplers_over_apple_limit"], |earns| {
        hold_samplers(4000, earns, true)
    });
}

#[test]
fn more_unique_samplers_than_direct3d_allows() {
    let beside = ["samplers_over_apple_limit", "samplers_over_nvidia_limit"];
    assert_earns("samplers_over_direct3d_limit", 4097, &beside, |earns| hold_samplers(4096, earns, true));
}

#[test]
fn a_lod_bias_beyond_15() {
    assert_earns("lod_bias_over_15", 1, &[], |earns| {
        let app = App::new(&[LAYER]);
        app.destroy(app.create(vk::SamplerCreateInfo::default().mip_lod_bias(if earns { -15.5 } else { 15.0 })));
    });
}

#[test]
fn an_image_of_d24s8() {
    if Gpu::new().d24s8() != D24S8 {
        return assert_eq!(Gpu::new().fidelity_of(Feature::D24), Fidelity::Approximate);
    }
    assert_earns("d24s8", 1, &[], |earns| _ = Program::new(&gpu(), if earns { D24S8 } else { D32FS8 }));
}

#[test]
fn pipelines_that_differ_only_in_what_could_be_dynamic() {
    let example = assert_earns("pipelines_differ_in_dynamic_state", 2, &[], |earns| {
        let gpu = gpu();
        let program = Program::new(&gpu, D16);
        for (bias, other_shader) in
            [(1.0, "color.frag"), (2.0, "facing.frag"), (2.0, "facing.frag"), (3.0, "no_alpha.frag")]
        {
            let mut state = State { pixel_shader: if earns { "color.frag" } else { other_shader }, ..State::default() };
            state.rasterizer = state.rasterizer.depth_bias_enable(true).depth_bias_slope_factor(bias);
            program.pipeline(&state);
        }
    });
    assert_eq!(example, "two differ only in DEPTH_BIAS");
}

#[test]
fn pipelines_are_compared_by_what_their_passes_hold_and_a_stride_could_be_dynamic() {
    let has_dynamic_strides = d3dstate::Adapters::open().unwrap()[0]
        .requirements(Default::default())
        .unwrap()
        .features()
        .contains(VulkanFeatures::EXTENDED_DYNAMIC_STATE);
    assert_earns("pipelines_differ_in_dynamic_state", 1, &[], |earns| {
        let (gpu, mut other) = (gpu(), State::default());
        if has_dynamic_strides {
            other.stride = 48;
        } else {
            other.scissor.extent.width = 8;
        }
        Program::new(&gpu, D16).pipeline(&State::default());
        Program::new(&gpu, if earns { D16 } else { D32F }).pipeline(&other);
    });
}

#[test]
fn a_draw_count_of_0_earns_nothing() {
    assert_earns("depth_clip_without_clamp", 1, &[], |earns| {
        let (gpu, mut state) = (gpu(), State::default());
        state.rasterizer.depth_clamp_enable = vk::FALSE;
        let (program, arguments) = (Program::new(&gpu, D16), gpu.buffer(16));
        arguments.write(0, bytemuck::bytes_of(&[3_u32, 1, 0, 0]));
        let pipeline = program.pipeline(&state);
        program.frame(vk::SubpassContents::INLINE, |commands| {
            program.bind(commands, pipeline);
            program.draw(commands, 0);
            // SAFETY: the command buffer is inside the pass, and the buffer has one draw.
            unsafe { gpu.vk.cmd_draw_indirect(commands, arguments.handle, 0, earns.into(), 16) };
        });
    });
}

#[test]
fn a_compile_on_the_thread_that_is_recording() {
    let example = assert_earns("compile_in_mid_frame", 1, &[], |earns| {
        let gpu = gpu();
        let program = Program::new(&gpu, D16);
        program.frame(vk::SubpassContents::INLINE, |_| _ = earns.then(|| program.pipeline(&State::default())));
        program.pipeline(&State::default());
    });
    assert!(example.starts_with("the longest took "), "{example}");
}
