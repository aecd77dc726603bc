//! The commands that the layer intercepts only for the audit.

mod command_buffers;
mod descriptors;
mod draws;
mod dynamic_state;
mod objects;
mod plain_state;
mod table;
#[cfg(test)]
mod tests;

use std::ffi::CStr;
use std::sync::Arc;

use ash::vk;

use self::table::{Find, Table};
use super::device::Audit;

const TABLES: [Table; 6] = [
    plain_state::TABLE,
    dynamic_state::TABLE,
    draws::TABLE,
    command_buffers::TABLE,
    descriptors::TABLE,
    objects::TABLE,
];

/// `key` is the device's dispatch key, and `find` gives the next layer's functions.
pub(super) fn attach(key: u64, audit: &Arc<Audit>, find: Find<'_>) {
    TABLES.iter().for_each(|table| (table.attach)(key, audit, find));
}

pub(super) fn detach(key: u64) {
    TABLES.iter().for_each(|table| (table.detach)(key));
}

pub(in crate::layer) fn find_hook(name: &CStr) -> vk::PFN_vkVoidFunction {
    TABLES.iter().find_map(|table| (table.find)(name))
}

/// `VK_EXT_debug_utils` is an instance extension, so the loader asks the instance even for its device commands.
pub(in crate::layer) fn is_of_instance_extension(name: &CStr) -> bool {
    name.to_str().is_ok_and(|name| name.contains("DebugUtils"))
}
