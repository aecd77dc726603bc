//! The classic Direct3D 9 start-up check: does this depth format exist, and does it match this back buffer?

use d3dstate::Adapters;
use d3dstate::d3d::{D3d9Format, DeviceType, ResourceType, Usage};

fn main() -> d3dstate::Result<()> {
    let adapters = Adapters::open()?;
    let (adapter, hal, display, back_buffer) = (0, DeviceType::HAL, D3d9Format::X8R8G8B8, D3d9Format::A8R8G8B8);
    for depth in [D3d9Format::D32, D3d9Format::D24S8, D3d9Format::D16] {
        let mut answer =
            adapters.check_device_format(adapter, hal, display, Usage::DEPTHSTENCIL, ResourceType::SURFACE, depth);
        if answer.succeeded() {
            answer = adapters.check_depth_stencil_match(adapter, hal, display, back_buffer, depth);
        }
        if answer.succeeded() {
            println!("{depth:?} goes with {back_buffer:?}: create it as {:?}", answer.vk_format);
            break;
        }
        println!("{depth:?}: {}, as {}", answer.result, answer.reason);
    }
    Ok(())
}
