//! Reading a host's SPIR-V, and making small edits to it.

pub(crate) mod link;
pub(crate) mod module;
mod stage;

pub(crate) use stage::Stage;
