//! The state in effect at each draw.

use d3dstate::ash::ext;
use d3dstate::d3d::*;
use d3dstate::{Attachments, VulkanFeatures};
use serde_json::{Value, json};

use super::program::{AREA, Program, State, debug, gpu, name};
use super::*;
use crate::support::descs::blending;
use crate::support::*;

/// Each state's description or the reason for none, and its draws.
fn listed(audit: &Value, kind: &str) -> Vec<(String, u64)> {
    let words = |state: &Value| state["description"].as_str().or(state["not_in_direct3d"].as_str()).unwrap().to_owned();
    audit["states"][kind]
        .as_array()
        .unwrap()
        .iter()
        .map(|state| (words(state), state["draws"].as_u64().unwrap()))
        .collect()
}

#[test]
fn the_librarys_draws_come_back_as_their_descriptions_whether_state_is_dynamic_linked_or_baked() {
    let baked = VulkanFeatures::dynamic_state() | BASIC_DYNAMIC_STATE;
    let audits = audits(|| {
        for without in [VulkanFeatures::empty(), baked, baked | VulkanFeatures::GRAPHICS_PIPELINE_LIBRARY] {
            let gpu = Gpu::on(Instance::with(&ABOVE_VALIDATION, vk::API_VERSION_1_3, &[]), |it| {
                it.disabled_features = without
            });
            let mut scene = gpu.scene(Attachments::new(RGBA8, D32FS8));
            scene.fill(0.5, RED).fill(0.5, RED);
            let back_face = DepthStencilOpDesc { stencil_pass_op: StencilOp::DECR, ..Default::default() };
            let tests = DepthStencilDesc {
                depth_enable: Bool::FALSE,
                stencil_enable: Bool::TRUE,
                stencil_read_mask: 7,
                back_face,
                ..Default::default()
            };
            let rasterizer =
                RasterizerDesc1 { cull_mode: CullMode::FRONT, depth_clip_enable: Bool::FALSE, ..Default::default() };
            scene.rasterizer(rasterizer).depth_stencil(tests, 9).blend(
                blending(Blend::BLEND_FACTOR, Blend::INV_SRC_ALPHA),
                None,
                !0,
            );
            scene.fill(0.5, RED).finish();
        }
    });
    assert_eq!(audits.len(), 3);
    for audit in &audits {
        let [rasterizer, tests, blend] = ["rasterizer", "depth_stencil", "blend"].map(|kind| listed(audit, kind));
        let solid = "FillMode=SOLID CullMode=";
        assert_eq!(
            rasterizer.iter().map(|it| (it.0.replace(solid, ""), it.1)).collect::<Vec<_>>(),
            [("BACK".into(), 2), ("FRONT DepthClipEnable=FALSE".into(), 1)]
        );
        assert_eq!(tests[0], ("DepthEnable=TRUE DepthWriteMask=ALL DepthFunc=LESS".into(), 2));
        assert!(
            tests[1].0.starts_with("DepthEnable=FALSE StencilEnable=TRUE StencilReadMask=0x07")
                && tests[1].0.contains("BackFace.StencilPassOp=DECR")
        );
        assert_eq!(blend[0], ("BlendEnable=FALSE RenderTargetWriteMask=0xf".into(), 2));
        assert!(
            blend[1].0.starts_with("BlendEnable=TRUE SrcBlend=BLEND_FACTOR DestBlend=INV_SRC_ALPHA BlendOp=ADD"),
            "{blend:?}"
        );
        assert!(audit["draws"] == 3 && audit["blend"]["unique"].as_u64() >= Some(2));
    }
}

#[test]
fn a_draw_counts_for_each_execution_and_has_the_names_of_its_pipeline_and_label() {
    let audits = audits(|| {
        let gpu = gpu();
        let program = Program::new(&gpu, None);
        let pipeline = program.pipeline(&State::default());
        name(&gpu, pipeline, c"water \"\\\n");
        // SAFETY: the command buffer is recording.
        let secondary = program.secondary(|commands| unsafe {
            debug(&gpu).cmd_begin_debug_utils_label(commands, &vk::DebugUtilsLabelEXT::default().label_name(c"lake"));
            program.bind(commands, pipeline);
            program.draw(commands, 5);
            debug(&gpu).cmd_end_debug_utils_label(commands);
        });
        let commands = gpu.begin_commands();
        // SAFETY: the command buffer is inside the pass that the other continues, and is idle when it is submitted again.
        unsafe {
            let contents = vk::SubpassContents::SECONDARY_COMMAND_BUFFERS;
            program.pass(commands, contents, |commands| gpu.vk.cmd_execute_commands(commands, &[secondary; 2]));
            gpu.wait(gpu.submit(commands));
            gpu.vk
                .queue_submit(gpu.queue, &[vk::SubmitInfo::default().command_buffers(&[commands])], vk::Fence::null())
                .unwrap();
        }
    });
    let blend = &audits[0]["states"]["blend"][0];
    assert_eq!([&blend["draws"], &blend["names"]], [&json!(5 * 2 * 2), &json!(["water \"\\\n", "lake"])]);
    assert_eq!(audits[0]["states"]["depth_stencil"], json!([]));
}

#[test]
fn a_state_that_direct3d_lacks_says_why() {
    let audits = audits(|| {
        let (gpu, mut state) = (gpu(), State::default());
        state.rasterizer.cull_mode = vk::CullModeFlags::FRONT_AND_BACK;
        state.tests = state.tests.stencil_test_enable(true).front(vk::StencilOpState::default().write_mask(1));
        state.blend = state.blend.blend_enable(true).src_color_blend_factor(vk::BlendFactor::CONSTANT_ALPHA);
        Program::new(&gpu, D32FS8).draw_with(&state, 1);
        program::sampler(&gpu, vk::SamplerCreateInfo::default().anisotropy_enable(true).max_anisotropy(2.0));
    });
    assert_eq!(
        ["rasterizer", "depth_stencil", "blend", "sampler"]
            .map(|kind| &audits[0]["states"][kind][0]["not_in_direct3d"]),
        [
            "culling both faces",
            "stencil masks that differ between the faces",
            "the factor CONSTANT_ALPHA for colour",
            "anisotropy with a point filter"
        ]
    );
}

#[test]
fn each_library_gives_only_its_own_part_and_a_whole_pipeline_gives_all() {
    use vk::GraphicsPipelineLibraryFlagsEXT as Parts;
    let has_libraries = Gpu::new().has(VulkanFeatures::GRAPHICS_PIPELINE_LIBRARY);
    let audits = audits(|| {
        let gpu = gpu();
        let program = Program::new(&gpu, D16);
        let parts = [
            Parts::VERTEX_INPUT_INTERFACE,
            Parts::PRE_RASTERIZATION_SHADERS,
            Parts::FRAGMENT_SHADER,
            Parts::FRAGMENT_OUTPUT_INTERFACE,
        ];
        let state = |cull_mode: u32, compare_op: u32, write_mask: u32| {
            let mut state = State::default();
            state.rasterizer.cull_mode = vk::CullModeFlags::from_raw(cull_mode);
            state.tests.depth_compare_op = vk::CompareOp::from_raw(compare_op as i32);
            state.blend.color_write_mask = vk::ColorComponentFlags::from_raw(write_mask);
            state
        };
        let library = |n: u32| program.create(&state(n, n, n), Some(parts[n as usize]), &[]);
        let libraries = has_libraries.then(|| [0, 1, 2, 3].map(library));
        program.frame(vk::SubpassContents::INLINE, |commands| {
            let pipeline = match &libraries {
                Some(libraries) => program.create(&State::default(), None, libraries),
                None => program.pipeline(&state(1, 2, 3)),
            };
            program.bind(commands, pipeline);
            program.draw(commands, 1);
        });
    });
    let [rasterizer, tests, blend] =
        ["rasterizer", "depth_stencil", "blend"].map(|kind| listed(&audits[0], kind).remove(0).0);
    assert!(rasterizer.contains("CullMode=FRONT") && tests.ends_with("DepthFunc=EQUAL") && blend.ends_with("Mask=0x3"));
    let found: Vec<_> = audits[0]["findings"].as_array().unwrap().iter().map(|it| &it["name"]).collect();
    let expected: &[&str] = if has_libraries { &[] } else { &["compile_in_mid_frame"] };
    assert_eq!(found, expected, "a whole pipeline is a compile, and a link is none");
}

#[test]
fn shader_objects_draw_with_what_is_set() {
    let features = vk::PhysicalDeviceShaderObjectFeaturesEXT::default().shader_object(true);
    let open = |instance| Gpu::enabling_on(instance, &[ext::shader_object::NAME], &features);
    if open(Instance::new()).is_none() {
        return assert!(
            !Gpu::new().adapter().driver().contains("Mesa 25") || !Gpu::new().has(VulkanFeatures::DYNAMIC_RENDERING)
        );
    }
    let audits = audits(|| {
        // The states that the device's other features would need are left unset, so validation stays out.
        let gpu = open(Instance::with(&[LAYER], vk::API_VERSION_1_3, &[])).unwrap();
        let (objects, mut scene) =
            (ext::shader_object::Device::new(&gpu.instance().raw, &gpu.vk), gpu.scene(Attachments::new(RGBA8, None)));
        let (names, commands) =
            (["vert: void main() { gl_Position = vec4(0); }", "frag: void main() {}"], scene.commands);
        let (codes, stages) = (names.map(spirv), names.map(stage_of));
        let infos = [0, 1].map(|index| {
            let info = vk::ShaderCreateInfoEXT::default().stage(stages[index]).code_type(vk::ShaderCodeTypeEXT::SPIRV);
            info.code(bytemuck::cast_slice(&codes[index])).name(c"main")
        });
        // SAFETY: the command buffer is recording inside the pass, and is never submitted.
        unsafe {
            let shaders = objects.create_shaders(&infos, None).unwrap();
            name(&gpu, shaders[1], c"sky");
            objects.cmd_bind_shaders(commands, &stages, &shaders);
            objects.cmd_set_primitive_topology(commands, vk::PrimitiveTopology::TRIANGLE_LIST);
            objects.cmd_set_scissor_with_count(commands, &[AREA]);
            for mask in [1, 2, 2] {
                objects.cmd_set_color_write_mask(commands, 0, &[vk::ColorComponentFlags::from_raw(mask)]);
                scene.draw_prepared(&[]);
            }
            scene.end_pass();
            gpu.vk.end_command_buffer(commands).unwrap();
            shaders.into_iter().for_each(|shader| objects.destroy_shader(shader, None));
        }
    });
    let plain = |mask| format!("BlendEnable=FALSE RenderTargetWriteMask={mask}");
    assert_eq!(listed(&audits[0], "blend"), [(plain("0x2"), 2), (plain("0x1"), 1)]);
    assert_eq!(audits[0]["states"]["blend"][0]["names"], json!(["sky"]));
}

#[test]
fn states_without_end_fill_a_list_of_bounded_length_and_every_draw_counts() {
    let audits = audits(|| {
        let gpu = Gpu::on(Instance::with(&[LAYER], vk::API_VERSION_1_3, &[]), |_| {});
        let (program, mut state) =
            (Program::new(&gpu, D16), State { dynamic: vec![vk::DynamicState::DEPTH_BIAS], ..State::default() });
        state.rasterizer.depth_bias_enable = vk::TRUE;
        let pipeline = program.pipeline(&state);
        program.secondary(|commands| {
            program.bind(commands, pipeline);
            for bias in 0..70_000 {
                // SAFETY: the command buffer is recording.
                unsafe { gpu.vk.cmd_set_depth_bias(commands, bias as f32, 0.0, 0.0) };
                program.draw(commands, 1);
            }
        });
    });
    assert_eq!(listed(&audits[0], "rasterizer").len(), 8192);
    assert_eq!([&audits[0]["draws"], &audits[0]["unlisted"]["rasterizer"]], [70_000, 70_000 - 8192]);
}

#[test]
fn thousands_of_different_draws_all_count_again_at_a_second_submission() {
    let audits = audits(|| {
        let gpu = Gpu::on(Instance::with(&[LAYER], vk::API_VERSION_1_3, &[]), |_| {});
        let (program, commands) = (Program::new(&gpu, D16), gpu.begin_commands());
        let pipeline = program.pipeline(&State { dynamic: vec![vk::DynamicState::DEPTH_BIAS], ..State::default() });
        // SAFETY: the command buffer is recording, and is idle when it is submitted again.
        unsafe {
            program.pass(commands, vk::SubpassContents::INLINE, |commands| {
                program.bind(commands, pipeline);
                for bias in 0..5000 {
                    gpu.vk.cmd_set_depth_bias(commands, bias as f32, 0.0, 0.0);
                    program.draw(commands, 1);
                }
            });
            gpu.wait(gpu.submit(commands));
            let again = vk::SubmitInfo::default().command_buffers(std::slice::from_ref(&commands));
            gpu.vk.queue_submit(gpu.queue, &[again], vk::Fence::null()).unwrap();
        }
    });
    assert_eq!(audits[0]["draws"], 10_000);
}
