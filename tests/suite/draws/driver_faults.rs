//! What pipelines say for the sake of drivers that cannot run here, with the real driver in their disguise.

use d3dstate::ash::vk::{self, DriverId};
use d3dstate::d3d::*;
use d3dstate::{Attachments, Feature, Fidelity, VertexBuffer, VulkanFeatures as V};

use crate::check::scenes::forced::forced_scene;
use crate::support::disguise::Disguise;
use crate::support::*;

/// The system's major version, and the GPU's highest Mac and Apple families.
fn molten_vk(system: u8, mac_family: u8, apple_family: u8) -> Disguise {
    let mut disguise = Disguise::new(DriverId::MOLTENVK, 10402);
    disguise.pipeline_cache_uuid[4..8].copy_from_slice(&[system, 6, mac_family, apple_family]);
    disguise
}

fn mali(release: u32, patch: u32) -> Disguise {
    Disguise::new(DriverId::ARM_PROPRIETARY, release << 22 | patch << 12)
}

fn mali_with_job_manager(release: u32) -> Disguise {
    Disguise { max_draw_indirect_count: 1, ..mali(release, 0) }
}

fn intel_windows(major: u32, build: u32) -> Disguise {
    Disguise::new(DriverId::INTEL_PROPRIETARY_WINDOWS, major << 14 | build)
}

fn nvidia(release: u32, minor: u32) -> Disguise {
    Disguise::new(DriverId::NVIDIA_PROPRIETARY, release << 22 | minor << 14)
}

#[test]
fn a_feature_is_left_off_on_just_the_releases_that_break_it() {
    let dynamic = BASIC_DYNAMIC_STATE | V::dynamic_state();
    let all = Disguise::new(DriverId::MESA_PANVK, 25 << 22).gpu().features();
    for (disguise, broken) in [
        (mali(44, 0), dynamic),
        (mali(44, 1), V::empty()),
        (mali(46, 0), V::empty()),
        (mali_with_job_manager(45), V::empty()),
        (mali_with_job_manager(46), dynamic),
        (mali_with_job_manager(50), dynamic),
        (mali_with_job_manager(51), V::empty()),
        (nvidia(530, 41), V::GRAPHICS_PIPELINE_LIBRARY),
        (nvidia(531, 0), V::empty()),
    ] {
        let gpu = disguise.gpu();
        std::assert_eq!(gpu.features(), all - broken, "{disguise:?}");
        assert_eq!(gpu.scene(Attachments::new(RGBA8, None)).fill(0.5, RED).finish().color(8, 8), RED);
    }
}

#[test]
fn strides_are_baked_where_dynamic_ones_fail() {
    for (disguise, works) in [
        (molten_vk(13, 2, 7), false),
        (molten_vk(14, 2, 7), true),
        (molten_vk(14, 2, 0), true),
        (molten_vk(16, 0, 7), false),
        (molten_vk(17, 0, 3), false),
        (molten_vk(17, 0, 4), true),
        (intel_windows(100, 9683), false),
        (intel_windows(100, 9684), true),
        (intel_windows(101, 1069), true),
        (mali(47, 0), false),
        (mali(48, 0), true),
    ] {
        let gpu = disguise.gpu();
        let mut scene = gpu.scene(Attachments::new(RGBA8, None));
        // Only the stride that is bound skips the vertices in between.
        let vertices = rectangle([0.0, 0.0, 64.0, 64.0], 0.5, RED).map(|vertex| [vertex, [[0.0; 4]; 2]]);
        let buffer = VertexBuffer::new(scene.vertices.handle, 0, 2 * size_of::<Vertex>() as u32);
        // SAFETY: the buffer goes with the device.
        unsafe { scene.context.set_vertex_buffers(0, &[buffer]) }.unwrap();
        let created = spy::pipelines(|| _ = scene.draw(Shaders::COLOR, vertices.as_flattened()));
        let is_dynamic = created.iter().any(|it| it.dynamic.contains(&vk::DynamicState::VERTEX_INPUT_BINDING_STRIDE));
        std::assert_eq!(is_dynamic, works && gpu.has(V::EXTENDED_DYNAMIC_STATE), "{disguise:?}");
        assert_eq!(scene.finish().lit().len(), SIDE * SIDE, "{disguise:?}");
    }
}

#[test]
fn on_molten_vk_a_fan_has_a_pipeline_that_says_so() {
    let gpu = molten_vk(14, 2, 7).gpu();
    let corners = [[0.0, 0.0], [64.0, 0.0], [64.0, 64.0], [0.0, 64.0]].map(|[x, y]| at(x, y, 0.5, RED));
    // The list comes first, so that the fan could take the list's pipeline.
    for topology in [Topology::TRIANGLELIST, Topology::TRIANGLEFAN, Topology::TRIANGLESTRIP] {
        let (mut scene, is_fan) = (gpu.scene(Attachments::new(RGBA8, None)), topology == Topology::TRIANGLEFAN);
        let created = spy::pipelines(|| _ = scene.topology(topology).draw(Shaders::COLOR, &corners));
        let says_fan = created.iter().any(|it| it.topology == Some(vk::PrimitiveTopology::TRIANGLE_FAN));
        std::assert_eq!(says_fan, is_fan, "{topology:?}");
        assert_eq!(scene.finish().lit().len() == SIDE * SIDE, is_fan, "{topology:?}");
        // The next draw could otherwise be the one that optimises this pipeline.
        gpu.finish_compiles();
    }
}

#[test]
fn on_molten_vk_a_pass_without_attachments_has_one_sample() {
    let gpu = molten_vk(14, 2, 7).gpu();
    std::assert_eq!(gpu.limits().framebuffer_no_attachments_sample_counts, vk::SampleCountFlags::TYPE_1);
    let mut scene = forced_scene(&gpu, Attachments::new(None, None), 4);
    let result = scene.try_draw(Shaders::UAV, &[]);
    // MoltenVK itself has no geometry shaders, and so no emulation.
    if !gpu.emulates() {
        return gpu.assert_unavailable(result, Feature::ForcedSamplesUavOnly);
    }
    std::assert_eq!((result, gpu.fidelity_of(Feature::ForcedSamplesUavOnly)), (Ok(()), Fidelity::Emulated));
    std::assert_eq!(explained(&scene, "rasterizationSamples"), "1");
}

fn explained(scene: &Scene<'_>, member: &str) -> String {
    scene.context.explain().unwrap().into_iter().find(|line| line.name.ends_with(member)).unwrap().value
}

#[test]
fn a_mali_that_culls_lines_is_given_no_cull_mode_for_them() {
    for (release, topology, expected) in [
        (51, Topology::LINELIST, "NONE"),
        (51, Topology::POINTLIST, "NONE"),
        (51, Topology::TRIANGLELIST, "BACK"),
        (52, Topology::LINELIST, "BACK"),
    ] {
        let gpu = mali(release, 0).gpu();
        let mut scene = gpu.scene(Attachments::new(RGBA8, None));
        std::assert_eq!(explained(scene.topology(topology), "cullMode"), expected);
    }
}

/// On MoltenVK any other mask makes the pixel shader write one, which costs the early depth test.
#[test]
fn a_mask_with_every_sample_of_the_target_is_all_ones() {
    for (samples, mask, expected) in [(1, u32::MAX, u32::MAX), (1, 1, u32::MAX), (4, 0xf, u32::MAX), (4, !2, 0xd)] {
        let gpu = Gpu::threadless(V::DYNAMIC_SAMPLE_MASK | V::GRAPHICS_PIPELINE_LIBRARY);
        let mut scene = gpu.scene(multisampled(RGBA8, None, samples));
        let created = spy::pipelines(|| _ = scene.blend(BlendDesc1::default(), None, mask).fill(0.5, RED));
        std::assert_eq!(created.last().unwrap().sample_mask, Some(expected));
    }
}

/// Arm's driver before r43 loses a dynamic write mask beside a discard if the pipeline's own is 0.
#[test]
fn the_pipelines_own_stencil_write_mask_is_full() {
    let gpu = Gpu::threadless(V::GRAPHICS_PIPELINE_LIBRARY);
    let mut scene = gpu.scene(Attachments::new(RGBA8, gpu.d24s8()));
    let created = spy::pipelines(|| _ = scene.fill(0.5, RED));
    std::assert_eq!(created.last().unwrap().stencil_write_masks, Some([0xff; 2]));
}

/// Some drivers do not shade each sample for the shader's decorations alone.
#[test]
fn just_the_pipelines_of_a_shader_that_runs_per_sample_enable_sample_shading() {
    for without in [V::empty(), V::GRAPHICS_PIPELINE_LIBRARY] {
        let gpu = Gpu::threadless(without);
        let mut scene = gpu.scene(multisampled(RGBA8, None, 4));
        for (shaders, expected) in [(Shaders::COLOR, None), (Shaders::PER_SAMPLE, Some(1.0))] {
            let created = spy::pipelines(|| _ = scene.draw(shaders, &pixel_quad(0, RED)));
            std::assert_eq!(created.iter().find_map(|it| it.sample_shading), expected);
        }
    }
}
