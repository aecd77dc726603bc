//! Direct3D 9's format queries.

pub(crate) mod format;
