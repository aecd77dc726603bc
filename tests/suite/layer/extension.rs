use d3dstate::VulkanFeatures;

use super::*;
use crate::support::BASIC_DYNAMIC_STATE;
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
        let features = VulkanFeatures::from_bits(u128::from_str_radix(bits, 16).unwrap()).unwrap();
        let adapter = &d3dstate::Adapters::open().unwrap()[0];
        let wanted = adapter.requirements(VulkanFeatures::empty()).unwrap().features();
        let is_1_3 = adapter.api_version() >= vk::API_VERSION_1_3;
        if layers == ABOVE_VALIDATION {
            assert!(features == wanted && features.contains(VulkanFeatures::DEPTH_CLAMP));
        } else {
            let own =
                if is_1_3 { VulkanFeatures::DYNAMIC_RENDERING | BASIC_DYNAMIC_STATE } else { VulkanFeatures::empty() };
            assert!(features == own && printed.stderr.contains("validation is above this layer"));
        }
    }
}

#[test]
fn slots_work_through_the_table() {
    let program = compile(&in_repository("tests/c/slots.c"), &["-DTHROUGH_THE_LAYER", "-lvulkan"]);
    let mut command = Command::new(&program);
    offer_layer(command.arg(in_repository("shaders")).args(ABOVE_VALIDATION.map(|name| name.to_str().unwrap())));
    let _settings = configure_validation(&mut command);
    succeed(&mut command).assert_validated();
}

#[test]
fn a_query_of_another_version_or_size_is_refused_with_its_reason() {
    let program = compile(&in_repository("tests/c/layer_query.c"), &["-lvulkan"]);
    let mut command = Command::new(&program);
    offer_layer(&mut command);
    let printed = succeed(&mut command);
    for reason in ["version is 0x3; allowed: 0x", "its size is not sizeof(d3dstate_layer_query)"] {
        assert!(printed.stderr.contains(reason), "{}", printed.stderr);
    }
}

#[test]
fn the_programs_chain_is_never_written_and_a_feature_behind_an_unknown_struct_stays_off() {
    let printed = under_layer(&[], || {
        let (names, mut unknown) = ([EXTENSION.as_ptr()], vk::PhysicalDeviceMultiviewFeatures::default());
        for behind in [false, true] {
            let (mut core, info) = (
                vk::PhysicalDeviceFeatures2::default(),
                vk::DeviceCreateInfo::default().enabled_extension_names(&names),
            );
            unknown.p_next = std::ptr::null_mut();
            let info = if behind {
                info.push_next(&mut core).push_next(&mut unknown)
            } else {
                info.push_next(&mut unknown).push_next(&mut core)
            };
            App::on(Instance::with(&ABOVE_VALIDATION, vk::API_VERSION_1_3, &[]), info);
            assert_eq!(core.features.depth_clamp, vk::FALSE);
        }
    });
    let notices: Vec<_> = printed.stderr.lines().filter(|line| line.contains("stay off")).collect();
    assert!(
        notices.len() == 1 && notices[0].contains("| DEPTH_CLAMP |") && !notices[0].contains("MIRROR"),
        "{notices:?}"
    );
}

#[test]
fn the_extension_leaves_the_cap_to_the_library() {
    under_layer(&[], || {
        let names = [EXTENSION.as_ptr()];
        let info = vk::DeviceCreateInfo::default().enabled_extension_names(&names);
        let app = App::on(Instance::with(&ABOVE_VALIDATION, vk::API_VERSION_1_3, &[]), info);
        let samplers: Vec<_> = (0..4100).map_while(|n| app.nth(n).ok()).collect();
        assert_eq!(
            samplers.len() as u32,
            d3dstate::Adapters::open().unwrap()[0].limits().max_sampler_allocation_count.min(4100)
        );
        app.destroy(samplers);
    });
}

#[test]
fn the_extension_needs_vulkan_1_1() {
    let printed = under_layer(&[], || {
        let (instance, names) = (Instance::with(&[LAYER], vk::API_VERSION_1_0, &[]), [EXTENSION.as_ptr()]);
        let result = instance.create_device(vk::DeviceCreateInfo::default().enabled_extension_names(&names));
        assert_eq!(result.err(), Some(vk::Result::ERROR_EXTENSION_NOT_PRESENT));
    });
    assert!(printed.stderr.contains("needs Vulkan 1.1"));
}
