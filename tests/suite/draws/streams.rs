//! Stream output's `RasterizedStream`.

use d3dstate::ash::{ext, vk};
use d3dstate::d3d::Topology;
use d3dstate::{Attachments, PipelineBase, ShaderDesc, VulkanFeatures as V};

use crate::support::*;

/// Each stream gets the point one pixel further to the right.
const FOUR_STREAMS: &str = "geom: layout(points) in; layout(points, max_vertices = 4) out;
    #define EMIT(n) gl_Position = gl_in[0].gl_Position + vec4(n / 32.0, 0, 0, 0); EmitStreamVertex(n);
    void main() { EMIT(0) EMIT(1) EMIT(2) EMIT(3) }";
const ONE_STREAM: &str = "geom: layout(points) in; layout(points, max_vertices = 1) out;
    void main() { gl_Position = gl_in[0].gl_Position; EmitVertex(); }";
const WHITE_PIXELS: &str = "frag: layout(location = 0) out vec4 target; void main() { target = vec4(1); }";

/// A device that can rasterize each of the four streams, if the driver can.
fn selecting_streams() -> Option<Gpu> {
    let features =
        vk::PhysicalDeviceTransformFeedbackFeaturesEXT::default().transform_feedback(true).geometry_streams(true);
    let gpu = Gpu::enabling(&[ext::transform_feedback::NAME], &features)?;
    let mut offered = vk::PhysicalDeviceTransformFeedbackPropertiesEXT::default();
    let mut all = vk::PhysicalDeviceProperties2::default().push_next(&mut offered);
    // SAFETY: the device has the extension of this struct.
    unsafe { gpu.instance().raw.get_physical_device_properties2(gpu.instance().physical, &mut all) };
    (offered.transform_feedback_rasterization_stream_select != vk::FALSE).then_some(gpu)
}

#[test]
fn only_the_rasterized_stream_is_drawn() {
    let (gpu, source, streams) = match selecting_streams() {
        Some(gpu) => (gpu, FOUR_STREAMS, 0..4),
        None => (Gpu::new(), ONE_STREAM, 0..1),
    };
    let last_stage = if gpu.has(V::GEOMETRY_SHADER) { source } else { "position.vert" };
    let (stage, code) = (stage_of(last_stage), spirv(last_stage));
    for stream in streams.map(Some).chain([None]) {
        let mut desc = ShaderDesc::new(stage, &code);
        desc.rasterized_stream = stream;
        // SAFETY: the shader fits the layout, which outlives it, and the device can rasterize the stream.
        let last = unsafe { gpu.create_shader(&desc, &PipelineBase::new(gpu.layout)) }.unwrap();
        let mut scene = gpu.scene(Attachments::new(RGBA8, None));
        scene.context.set_program(Some(&gpu.program(Shaders(&["position.vert", WHITE_PIXELS], 0)))).unwrap();
        scene.context.set_shader(stage, Some(&last)).unwrap();
        scene.topology(Topology::POINTLIST).prepare().unwrap();
        scene.draw_prepared(&[at(8.5, 8.5, 0.5, RED)]);
        let drawn = stream.map(|stream| if gpu.has_bug(DriverBug::RasterizesOnlyStream0) { 0 } else { stream });
        assert_eq!(scene.finish().lit(), Vec::from_iter(drawn.map(|drawn| (8 + drawn as usize, 8))), "{stream:?}");
    }
}
