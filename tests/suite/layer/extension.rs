use d3dstate::VulkanFeatures;

use super::*;
use crate::support::child::{compile, configure_validation, in_repository, succeed};

const EXTENSION: &CStr = c"VK_D3DSTATE_state_objects";

#[test]
fn the_example_draws_through_the_table_with_validation_above_or_below() {
    let program = compile(&in_repository("examples/layer_api.c"), &["-lvulkan"]);
    for layers in [ABOVE_VALIDATION, BELOW_VALIDATION] {
        let mut command = Command::new(&program);
        offer_layer(command.arg(in_repository("shaders/example")).args(layers.map(|name| name.to_str().unwrap())));
        let _settings = configure_validation(&mut command);
        let mut printed = succeed(&mut command);
        if layers == BELOW_VALIDATION {
            // Validation remarks on any extension that it does not know, and here it sees ours.
            // The older layer says so in one line, and the current one under a heading.
            let is_notice = |line: &&str| {
                line.contains("VK_D3DSTATE_state_objects is not supported by this layer")
                    || line.contains("VK_D3DSTATE_state_objects is not a known extension string")
            };
            assert_eq!(printed.stdout.lines().filter(is_notice).count(), 1);
            let rest = printed.stdout.lines().filter(|line| !is_notice(line)).collect::<Vec<_>>().join("\n");
            printed.stdout = rest.replacen("Validation Warning: [ WARNING-CreateDevice-extension-not-found ]", "", 1);
        }
        printed.assert_validated();
        assert!(printed.stdout.contains("left ff0000ff, right ffffffff"));
        let bits = printed.stdout.split("features 0x").nth(1).unwrap().lines().next().unwrap();
        let features = VulkanFeatures::from_bits(u64::from_str_radix(bits, 16).unwrap()).unwrap();
        if layers == ABOVE_VALIDATION {
            assert!(features.contains(
                VulkanFeatures::CUSTOM_BORDER_COLOR
                    | VulkanFeatures::DEPTH_CLAMP
                    | VulkanFeatures::DEMOTE_TO_HELPER_INVOCATION
            ));
        } else {
            assert!(
                features == VulkanFeatures::DYNAMIC_RENDERING
                    && printed.stderr.contains("validation is above this layer")
            );
        }
    }
}

#[test]
fn the_programs_chain_is_never_written_and_a_feature_behind_an_unknown_struct_stays_off() {
    let printed = under_layer(&[], || {
        let (names, mut vulkan13) =
            ([EXTENSION.as_ptr()], vk::PhysicalDeviceVulkan13Features::default().dynamic_rendering(true));
        let (mut core, mut unknown) =
            (vk::PhysicalDeviceFeatures2::default(), vk::PhysicalDeviceMultiviewFeatures::default());
        let info = vk::DeviceCreateInfo::default()
            .enabled_extension_names(&names)
            .push_next(&mut vulkan13)
            .push_next(&mut unknown);
        App::on(Instance::with(&ABOVE_VALIDATION, vk::API_VERSION_1_3, &[]), info.push_next(&mut core));
        assert_eq!((core.features.depth_clamp, vulkan13.shader_demote_to_helper_invocation), (vk::FALSE, vk::FALSE));
    });
    assert!(printed.stderr.contains("VulkanFeatures(DEMOTE_TO_HELPER_INVOCATION) stay off"), "{}", printed.stderr);
}

#[test]
fn the_extension_leaves_the_cap_to_the_library() {
    under_layer(&[], || {
        let names = [EXTENSION.as_ptr()];
        let info = vk::DeviceCreateInfo::default().enabled_extension_names(&names);
        let app = App::on(Instance::with(&ABOVE_VALIDATION, vk::API_VERSION_1_3, &[]), info);
        let samplers: Vec<_> = (0..4100).map_while(|n| app.nth(n).ok()).collect();
        assert_eq!(samplers.len() as u32, app.sampler_limit().min(4100));
        app.destroy(samplers);
    });
}

#[test]
fn the_extension_needs_vulkan_1_3() {
    let printed = under_layer(&[], || {
        let (instance, names) = (Instance::with(&[LAYER], vk::API_VERSION_1_1, &[]), [EXTENSION.as_ptr()]);
        let result = instance.create_device(vk::DeviceCreateInfo::default().enabled_extension_names(&names));
        assert_eq!(result.err(), Some(vk::Result::ERROR_EXTENSION_NOT_PRESENT));
    });
    assert!(printed.stderr.contains("needs Vulkan 1.3"));
}
