//! Finding our layer, and the validation layer.

use std::env::consts;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow};
use d3dstate::ash;

pub const LAYER: &str = "VK_LAYER_D3DSTATE_state";
pub const VALIDATION: &str = "VK_LAYER_KHRONOS_validation";
const MANIFEST_NAME: &str = "VkLayer_D3DSTATE_state.json";
const MANIFEST: &str = include_str!("../../../../layer-manifest/VkLayer_D3DSTATE_state.json");

/// The folder with the layer's manifest: that of the prefix, or one that is written into the build tree.
pub fn find_layer(tool: &Path) -> Result<PathBuf> {
    let folder = tool.parent().context("the tool is in no folder")?;
    let file = format!("{}d3dstate{}", consts::DLL_PREFIX, consts::DLL_SUFFIX);
    // Cargo copies the library up from `deps` only when it is asked for by name.
    let candidates = [Path::new("deps").join(&file), file.into()];
    if let Some(library) = candidates.into_iter().find(|library| folder.join(library).is_file()) {
        let (manifests, mut manifest) = (folder.join("layer"), serde_json::from_str::<serde_json::Value>(MANIFEST)?);
        // The path is relative to the manifest, as JSON cannot hold the name of every folder.
        manifest["layer"]["library_path"] = Path::new("..").join(library).to_str().into();
        let (path, text) = (manifests.join(MANIFEST_NAME), format!("{manifest:#}"));
        if !std::fs::read_to_string(&path).is_ok_and(|old| old == text) {
            // A draft is renamed into place, so that a program that starts meanwhile never reads half a manifest.
            let draft = manifests.join(format!("{}.draft", std::process::id()));
            (std::fs::create_dir_all(&manifests)
                .and_then(|()| std::fs::write(&draft, text))
                .and_then(|()| std::fs::rename(&draft, &path)))
            .map_err(|error| {
                anyhow!("cannot write {} ({error}): make its folder writable, or use `make install`", path.display())
            })?;
        }
        return Ok(manifests);
    }
    let prefixes = [folder.join(".."), "/usr/local".into(), "/usr".into()];
    let installed = prefixes
        .into_iter()
        .map(|prefix| prefix.join("share/vulkan/explicit_layer.d"))
        .find(|path| path.join(MANIFEST_NAME).is_file());
    installed.context("the layer was not found, as `cargo install` installs only this tool: run `make install` in a d3dstate checkout")
}

pub fn has_validation() -> bool {
    // SAFETY: this loads the system's Vulkan loader, and makes a plain query.
    let layers = unsafe { ash::Entry::load().ok().and_then(|entry| entry.enumerate_instance_layer_properties().ok()) };
    layers
        .iter()
        .flatten()
        .any(|layer| layer.layer_name_as_c_str().is_ok_and(|name| name.to_bytes() == VALIDATION.as_bytes()))
}
