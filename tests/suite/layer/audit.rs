use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;

use d3dstate::d3d::*;
use d3dstate::{Attachments, VulkanFeatures};
use serde_json::{Value, json};

use super::*;
use crate::pipelines::{prepare, recording};
use crate::support::descs::blending;
use crate::support::*;

#[test]
fn samplers_are_counted_and_written_to_the_file_when_the_device_is_destroyed() {
    let file = tempfile::NamedTempFile::new().unwrap();
    under_layer(&[("D3DSTATE_AUDIT_FILE", file.path().to_str().unwrap())], || {
        let format = c"JSON".as_ptr();
        let settings = [setting(c"audit", vk::LayerSettingTypeEXT::STRING, (&raw const format).cast())];
        let app = App::on(Instance::with(&[LAYER], vk::API_VERSION_1_1, &settings), Default::default());
        app.destroy([0, 1, 2, 2, 2].map(|n| app.nth(n).unwrap()));
        let _leaked = [app.nth(3), app.nth(3)];
    });
    let audit: Value = serde_json::from_str(&std::fs::read_to_string(file).unwrap()).unwrap();
    assert_eq!(audit["sampler"], json!({ "seen": 7, "unique": 4, "peak": 3 }));
    assert_eq!([&audit["duplicates_saved"], &audit["samplers_leaked"], &audit["limit"]], [3, 2, 4096]);
}

#[test]
fn a_process_that_exits_without_cleaning_up_still_reports_and_a_bad_file_loses_nothing() {
    let printed = under_layer(&[("D3DSTATE_AUDIT", "1"), ("D3DSTATE_AUDIT_FILE", "/dev/null/audit")], || {
        let app = App::new(&[LAYER]);
        app.nth(0).unwrap();
        std::mem::forget(app);
    });
    assert!(
        printed.stderr.contains("/dev/null/audit cannot be written") && printed.stderr.contains("samplers leaked: 1"),
        "{}",
        printed.stderr
    );
}

#[test]
fn states_are_counted_in_whole_pipelines_and_in_libraries() {
    let printed = under_layer(&[("D3DSTATE_AUDIT", "json")], || {
        for libraries in [VulkanFeatures::empty(), VulkanFeatures::GRAPHICS_PIPELINE_LIBRARY] {
            let instance = Instance::with(&ABOVE_VALIDATION, vk::API_VERSION_1_3, &[]);
            let gpu =
                Gpu::on(instance, |options| options.disabled_features = VulkanFeatures::dynamic_state() | libraries);
            let mut context = recording(&gpu, &gpu, &Attachments::new(RGBA8, D16));
            context.set_program(Some(&gpu.program(Shaders::COLOR))).unwrap();
            for n in 0..6 {
                let rasterizer = RasterizerDesc { depth_clip_enable: Bool(n % 2), ..Default::default() };
                context.set_rasterizer_state(Some(&gpu.create_rasterizer_state(&rasterizer).unwrap())).unwrap();
                let blend = blending(Blend::ONE, Blend(n as u32 % 3 + 1));
                context
                    .set_blend_state(Some(&gpu.create_blend_state1(&blend.into()).unwrap()), None, u32::MAX)
                    .unwrap();
                prepare(&mut context).unwrap();
            }
        }
    });
    let audits = parse_audits(&printed.stderr);
    // Every depth-stencil value is dynamic, which counts as one state.
    let counts = |audit: &Value| {
        ["rasterizer", "depth_stencil", "blend"]
            .map(|kind| [&audit[kind]["unique"], &audit[kind]["peak"]].map(|count| count.as_u64().unwrap()))
    };
    assert_eq!(audits.iter().map(counts).collect::<Vec<_>>(), [[[2; 2], [1; 2], [3; 2]]; 2]);
}

#[test]
fn an_audit_refuses_nothing_and_says_that_the_cap_was_passed() {
    let audits = audits(|| {
        let app = App::new(&[LAYER]);
        app.destroy((0..5000).map(|n| app.nth(n).unwrap()).collect::<Vec<_>>());
    });
    assert_eq!(finding(&audits[0], "samplers_over_direct3d_limit").unwrap()["count"], 5000);
}

#[test]
fn a_page_keeps_a_programs_names_as_text_and_takes_more_devices() {
    let file = tempfile::NamedTempFile::new().unwrap();
    under_layer(&[("D3DSTATE_AUDIT", "html"), ("D3DSTATE_AUDIT_FILE", file.path().to_str().unwrap())], || {
        for _ in 0..2 {
            let gpu = program::gpu();
            let sampler = program::sampler(&gpu, Default::default());
            program::name(&gpu, sampler, c"</td><script>alert(\"&\")</script>");
        }
    });
    let page = std::fs::read_to_string(file).unwrap();
    assert_eq!(["<!doctype", "<script", "<section", "src="].map(|part| page.matches(part).count()), [1, 1, 2, 0]);
    assert!(page.contains("&lt;/td&gt;&lt;script&gt;alert(\"&amp;\")&lt;/script&gt;"));
}

#[test]
fn a_setting_can_name_a_file_that_is_not_utf_8() {
    let folder = tempfile::tempdir().unwrap();
    let configure = |command: &mut Command| offer_layer(command.env("D3DSTATE_AUDIT", "json").current_dir(&folder));
    let name = c"caf\xe9";
    in_child(configure, || {
        let value = name.as_ptr();
        let settings = [setting(c"audit_file", vk::LayerSettingTypeEXT::STRING, (&raw const value).cast())];
        App::on(Instance::with(&[LAYER], vk::API_VERSION_1_1, &settings), Default::default());
    });
    let written = std::fs::read_to_string(folder.path().join(OsStr::from_bytes(name.to_bytes()))).unwrap();
    assert_eq!(parse_audits(&written).len(), 1);
}
