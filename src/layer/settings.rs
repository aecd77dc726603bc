//! Settings, from `VK_EXT_layer_settings` and the environment. The environment wins.

use std::ffi::{CStr, OsString, c_char, c_void};
use std::path::PathBuf;

use ash::vk::{self, LayerSettingTypeEXT as Type};

use super::{NAME, log};
use crate::caps::{slice, walk};
use crate::d3d::MAX_UNIQUE_OBJECTS;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum AuditFormat {
    Text,
    Json,
    Html,
}

pub(super) struct Settings {
    unlimited_samplers: bool,
    pub share_samplers: bool,
    pub audit: Option<AuditFormat>,
    /// `None` is standard error.
    pub audit_file: Option<PathBuf>,
}

fn boolean(text: &str) -> Option<bool> {
    match text {
        "1" | "true" | "on" | "yes" => Some(true),
        "0" | "false" | "off" | "no" => Some(false),
        _ => None,
    }
}

fn audit(text: &str) -> Option<Option<AuditFormat>> {
    match text {
        "text" => Some(Some(AuditFormat::Text)),
        "json" => Some(Some(AuditFormat::Json)),
        "html" => Some(Some(AuditFormat::Html)),
        other => boolean(other).map(|on| on.then_some(AuditFormat::Text)),
    }
}

/// A bad value is named in the log, and the default is used.
fn parse<T>(name: &str, value: OsString, allowed: &str, parser: fn(&str) -> Option<T>) -> Option<T> {
    let parsed = parser(&value.to_string_lossy().trim().to_ascii_lowercase());
    if parsed.is_none() {
        log(format_args!("the setting {name} is {value:?}; allowed: {allowed}; using the default"));
    }
    parsed
}

impl Settings {
    /// # Safety
    /// `chain` is that of a valid `VkInstanceCreateInfo`.
    pub(super) unsafe fn read(chain: *const c_void) -> Self {
        let value = |name: &str| {
            let variable = std::env::var_os(format!("D3DSTATE_{}", name.to_ascii_uppercase()));
            // SAFETY: the caller's promise.
            variable.or_else(|| unsafe { chained(chain, name) }).filter(|value| !value.is_empty())
        };
        let switch = |name| parse(name, value(name)?, "true or false", boolean);
        Self {
            unlimited_samplers: switch("unlimited_samplers").unwrap_or(false),
            share_samplers: switch("share_samplers").unwrap_or(true),
            audit: value("audit").and_then(|value| parse("audit", value, "off, text or json, or html", audit)?),
            // The path is made absolute, as the program may change its directory later.
            audit_file: value("audit_file").map(|path| std::path::absolute(&path).unwrap_or_else(|_| path.into())),
        }
    }

    /// The cap is lifted under an audit, which must only observe, and without sharing, as only shared samplers are
    /// counted.
    pub(super) fn sampler_cap(&self) -> u32 {
        let is_lifted = self.unlimited_samplers || self.audit.is_some() || !self.share_samplers;
        if is_lifted { u32::MAX } else { MAX_UNIQUE_OBJECTS }
    }
}

/// The first setting of this name in the chain, as text.
///
/// # Safety
/// The chain is valid.
unsafe fn chained(chain: *const c_void, name: &str) -> Option<OsString> {
    // SAFETY: the chain is valid, and a setting's type gives that of its values.
    unsafe {
        let text = |pointer: *const c_char| (!pointer.is_null()).then(|| CStr::from_ptr(pointer));
        let infos = walk(chain).filter(|node| node.0 == vk::StructureType::LAYER_SETTINGS_CREATE_INFO_EXT);
        let setting = infos
            .map(|node| &*node.1.cast::<vk::LayerSettingsCreateInfoEXT<'_>>())
            .flat_map(|info| slice(info.p_settings, info.setting_count))
            .find(|setting| {
                text(setting.p_layer_name) == Some(NAME)
                    && text(setting.p_setting_name).map(CStr::to_bytes) == Some(name.as_bytes())
            })?;
        let values = setting.p_values;
        let value = match setting.ty {
            _ if setting.value_count != 1 || values.is_null() => None,
            Type::STRING => text(*values.cast()).map(os_string),
            Type::BOOL32 | Type::UINT32 | Type::INT32 if name != "audit_file" => {
                Some((*values.cast::<u32>()).to_string().into())
            }
            _ => None,
        };
        if value.is_none() {
            let vk::LayerSettingEXT { value_count, ty, .. } = setting;
            log(format_args!("the setting {name} has {value_count} values of type {ty:?}; using the default"));
        }
        value
    }
}

/// A file's name need not be UTF-8.
#[cfg(unix)]
fn os_string(text: &CStr) -> OsString {
    std::os::unix::ffi::OsStringExt::from_vec(text.to_bytes().into())
}

#[cfg(not(unix))]
fn os_string(text: &CStr) -> OsString {
    text.to_string_lossy().into_owned().into()
}
