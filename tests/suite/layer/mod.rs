//! The layer, in child processes through the real loader.

mod audit;
mod draws;
mod endings;
mod extension;
mod findings;
mod program;
mod samplers;

use std::ffi::CStr;
use std::process::Command;

use d3dstate::ash::{self, vk};

use crate::support::child::{Printed, in_child, offer_layer};
use crate::support::instance::{Instance, VALIDATION};

const LAYER: &CStr = c"VK_LAYER_D3DSTATE_state";
const ABOVE_VALIDATION: [&CStr; 2] = [LAYER, VALIDATION];
const BELOW_VALIDATION: [&CStr; 2] = [VALIDATION, LAYER];

#[track_caller]
fn under_layer(variables: &[(&str, &str)], body: impl FnOnce()) -> Printed {
    in_child(|command: &mut Command| offer_layer(command.envs(variables.iter().copied())), body)
}

/// The JSON audits of the devices that a child creates.
#[track_caller]
fn audits(body: impl FnOnce()) -> Vec<serde_json::Value> {
    parse_audits(&under_layer(&[("D3DSTATE_AUDIT", "json")], body).stderr)
}

pub fn parse_audits(printed: &str) -> Vec<serde_json::Value> {
    printed
        .lines()
        .filter(|line| line.starts_with("{\"device"))
        .map(|line| serde_json::from_str(line).unwrap())
        .collect()
}

pub fn finding<'a>(audit: &'a serde_json::Value, name: &str) -> Option<&'a serde_json::Value> {
    audit["findings"].as_array().unwrap().iter().find(|finding| finding["name"] == name)
}

/// A program that knows nothing of d3dstate.
struct App {
    device: ash::Device,
    instance: Instance,
}

impl App {
    fn new(layers: &[&CStr]) -> Self {
        Self::on(Instance::with(layers, vk::API_VERSION_1_3, &[]), Default::default())
    }

    fn on(instance: Instance, info: vk::DeviceCreateInfo<'_>) -> Self {
        Self { device: instance.create_device(info).unwrap(), instance }
    }

    fn create(&self, info: vk::SamplerCreateInfo<'_>) -> Result<vk::Sampler, vk::Result> {
        // SAFETY: the create-info is valid.
        unsafe { self.device.create_sampler(&info, None) }
    }

    fn nth(&self, n: u32) -> Result<vk::Sampler, vk::Result> {
        self.create(vk::SamplerCreateInfo::default().mip_lod_bias(n as f32 / 8192.0))
    }

    fn destroy(&self, samplers: impl IntoIterator<Item = vk::Sampler>) {
        // SAFETY: the samplers are unused.
        samplers.into_iter().for_each(|sampler| unsafe { self.device.destroy_sampler(sampler, None) });
    }

    fn sampler_limit(&self) -> u32 {
        // SAFETY: a plain query.
        unsafe { self.instance.raw.get_physical_device_properties(self.instance.physical) }
            .limits
            .max_sampler_allocation_count
    }
}

impl Drop for App {
    fn drop(&mut self) {
        // SAFETY: nothing has been submitted.
        unsafe { self.device.destroy_device(None) };
    }
}

fn setting<'a>(name: &'a CStr, ty: vk::LayerSettingTypeEXT, value: *const std::ffi::c_void) -> vk::LayerSettingEXT<'a> {
    vk::LayerSettingEXT { ty, value_count: 1, p_values: value, ..Default::default() }
        .layer_name(LAYER)
        .setting_name(name)
}

/// Whether an address lies in the layer's library; with none, whether that is loaded at all.
fn in_library(address: Option<usize>) -> bool {
    let maps = std::fs::read_to_string("/proc/self/maps").unwrap();
    maps.lines().filter(|line| line.contains("libd3dstate")).any(|line| {
        let (start, end) = line.split(' ').next().unwrap().split_once('-').unwrap();
        let [start, end] = [start, end].map(|hex| usize::from_str_radix(hex, 16).unwrap());
        address.is_none_or(|address| (start..end).contains(&address))
    })
}

#[test]
fn only_the_sampler_commands_are_intercepted() {
    under_layer(&[], || {
        let app = App::new(&[LAYER]);
        let find = |name: &CStr| {
            // SAFETY: a plain query.
            unsafe { app.instance.raw.get_device_proc_addr(app.device.handle(), name.as_ptr()) }.map(|f| f as usize)
        };
        let names = [
            c"vkCreateSampler",
            c"vkDestroySampler",
            c"vkCmdDraw",
            c"vkCreateGraphicsPipelines",
            c"vkCreateRenderPass",
        ];
        assert_eq!(names.map(|name| in_library(Some(find(name).unwrap()))), [true, true, false, false, false]);
        assert_eq!(find(c"vkGetStateApiD3DSTATE"), None, "the extension is off");
    });
}

#[test]
fn the_layer_is_among_the_tools_beside_validation() {
    under_layer(&[], || {
        for layers in [&ABOVE_VALIDATION[..], &BELOW_VALIDATION, &[LAYER]] {
            let instance = Instance::with(layers, vk::API_VERSION_1_3, &[]);
            let extension = ash::ext::tooling_info::Instance::new(&instance.entry, &instance.raw);
            // SAFETY: a plain query.
            let tools = unsafe { extension.get_physical_device_tool_properties(instance.physical) }.unwrap();
            let own: Vec<_> = tools.iter().filter(|tool| tool.layer_as_c_str() == Ok(LAYER)).collect();
            assert!(
                tools.len() == layers.len() && own.len() == 1 && own[0].name_as_c_str() == Ok(c"d3dstate"),
                "{tools:?}"
            );
        }
    });
}

fn use_many_instances_and_devices() {
    let apps = [(); 4].map(|()| App::new(&[LAYER]));
    let samplers = apps.each_ref().map(|app| [app.nth(1).unwrap(), app.nth(1).unwrap()]);
    assert!(samplers.iter().all(|pair| pair[0] == pair[1]) && samplers[0] != samplers[1] && in_library(None));
    let more: Vec<_> = (0..2).map(|_| apps[0].instance.create_device(Default::default()).unwrap()).collect();
    // SAFETY: the devices are unused.
    more.iter().for_each(|device| unsafe { device.destroy_device(None) });
}

#[test]
fn many_instances_and_devices_work_and_the_library_unloads_and_reloads() {
    under_layer(&[], || {
        for _ in 0..3 {
            use_many_instances_and_devices();
            assert!(!in_library(None));
        }
    });
}

/// Starting the audit's thread leaves a destructor in the starter, for which the C library keeps the layer in memory.
#[test]
fn with_an_audit_the_library_unloads_once_the_thread_that_created_the_devices_has_ended() {
    let printed = under_layer(&[("D3DSTATE_AUDIT", "json")], || {
        for _ in 0..3 {
            std::thread::spawn(use_many_instances_and_devices).join().unwrap();
            // The C library looks at the layer again only when the loader next closes it.
            std::thread::spawn(|| drop(Instance::with(&[LAYER], vk::API_VERSION_1_3, &[]))).join().unwrap();
            assert!(!in_library(None));
        }
    });
    assert_eq!(printed.stderr.matches("\"duplicates_saved\":1,").count(), 12);
}

#[test]
fn a_bad_setting_is_named_and_its_default_used() {
    let printed = under_layer(&[("D3DSTATE_AUDIT", "xml")], || {
        let number = 1.5_f32;
        let wrong_type = setting(c"unlimited_samplers", vk::LayerSettingTypeEXT::FLOAT32, (&raw const number).cast());
        let app = App::on(Instance::with(&[LAYER], vk::API_VERSION_1_0, &[wrong_type]), Default::default());
        assert!((0..=4096).any(|n| app.nth(n).is_err()));
    });
    assert!(printed.stderr.contains("the setting audit is \"xml\"; allowed: off, text or json"), "{}", printed.stderr);
    assert!(
        printed.stderr.contains("the setting unlimited_samplers has 1 values of type FLOAT32")
            && !printed.stderr.contains("audit of")
    );
}

#[test]
fn the_manifest_describes_every_setting() {
    let text =
        std::fs::read_to_string(crate::support::child::in_repository("layer-manifest/VkLayer_D3DSTATE_state.json"))
            .unwrap();
    let manifest: serde_json::Value = serde_json::from_str(&text).unwrap();
    let settings = manifest["layer"]["features"]["settings"].as_array().unwrap();
    let described: Vec<_> = settings
        .iter()
        .map(|setting| [&setting["key"], &setting["env"]].map(|text| text.as_str().unwrap().to_owned()))
        .collect();
    assert_eq!(
        described,
        ["unlimited_samplers", "audit", "audit_file", "share_samplers"]
            .map(|key| [key.into(), format!("D3DSTATE_{}", key.to_uppercase())])
    );
}
