//! The audit as text, as one line of JSON, or as a page. A report is its summary followed by its states.

mod html;
mod json;
mod text;
mod view;

#[cfg(target_os = "linux")]
pub(super) use html::HEAD as HTML_HEAD;

use super::counts::Counts;
use crate::layer::settings::AuditFormat;

pub(super) fn summary(counts: &Counts, format: AuditFormat) -> String {
    match format {
        AuditFormat::Text => text::summary(counts),
        AuditFormat::Json => json::summary(counts),
        AuditFormat::Html => html::summary(counts),
    }
}

pub(super) fn states(counts: &Counts, format: AuditFormat) -> String {
    match format {
        AuditFormat::Text => text::states(counts),
        AuditFormat::Json => json::states(counts),
        AuditFormat::Html => html::states(counts),
    }
}
