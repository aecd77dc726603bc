//! The log callback: a `tracing` subscriber that hands each event to C as one line.

use std::ffi::{c_char, c_void};
use std::fmt::{self, Write};
use std::sync::{OnceLock, PoisonError, RwLock};

use tracing::level_filters::LevelFilter;
use tracing::{Event, Level, Metadata, Subscriber, field, span};

use super::boundary::{c_string, hresult};
use crate::d3d::{HResult, InvalidField};

pub(super) type LogCallback = unsafe extern "C" fn(*mut c_void, u32, *const c_char);

/// The level of each `D3DSTATE_LOG_` constant, in order. The constants start at 1.
const LEVELS: [Level; 5] = [Level::ERROR, Level::WARN, Level::INFO, Level::DEBUG, Level::TRACE];

struct Sink {
    level: Level,
    callback: LogCallback,
    user: *mut c_void,
}

// SAFETY: the header says that the callback is called from any thread.
unsafe impl Send for Sink {}
// SAFETY: the sink is only read, and the header lets several threads call the callback.
unsafe impl Sync for Sink {}

static SINK: RwLock<Option<Sink>> = RwLock::new(None);

struct Forward;

impl Subscriber for Forward {
    fn max_level_hint(&self) -> Option<LevelFilter> {
        Some(SINK.read().unwrap_or_else(PoisonError::into_inner).as_ref().map(|sink| sink.level).into())
    }

    fn enabled(&self, metadata: &Metadata<'_>) -> bool {
        metadata.is_event() && metadata.target().starts_with(env!("CARGO_CRATE_NAME"))
    }

    fn event(&self, event: &Event<'_>) {
        let mut line = String::new();
        event.record(&mut |field: &field::Field, value: &dyn fmt::Debug| {
            // Writing to a string cannot fail.
            let _ =
                if field.name() == "message" { write!(line, "{value:?}") } else { write!(line, " {field}={value:?}") };
        });
        let level = *event.metadata().level();
        // The lock is held during the call, so that a callback is never called after it has been replaced.
        if let Some(sink) =
            SINK.read().unwrap_or_else(PoisonError::into_inner).as_ref().filter(|sink| level <= sink.level)
        {
            let number = LEVELS.iter().filter(|&&other| other <= level).count() as u32;
            // SAFETY: the host gave the callback and its argument together.
            unsafe { (sink.callback)(sink.user, number, c_string(line).as_ptr()) };
        }
    }

    // `enabled` refuses every span.
    fn new_span(&self, _: &span::Attributes<'_>) -> span::Id {
        span::Id::from_u64(1)
    }
    fn record(&self, _: &span::Id, _: &span::Record<'_>) {}
    fn record_follows_from(&self, _: &span::Id, _: &span::Id) {}
    fn enter(&self, _: &span::Id) {}
    fn exit(&self, _: &span::Id) {}
}

#[unsafe(no_mangle)]
pub(super) unsafe extern "C" fn d3dstate_set_log_callback(
    level: u32,
    callback: Option<LogCallback>,
    user: *mut c_void,
) -> HResult {
    static INSTALLED: OnceLock<bool> = OnceLock::new();
    hresult(|| {
        let sink = callback.map(|callback| match LEVELS.get((level as usize).wrapping_sub(1)) {
            Some(&level) => Ok(Sink { level, callback, user }),
            None => Err(InvalidField::new("level", level, "1 (ERROR) to 5 (TRACE)")),
        });
        let sink = sink.transpose()?;
        let installed = *INSTALLED.get_or_init(|| tracing::subscriber::set_global_default(Forward).is_ok());
        InvalidField::unless(
            installed,
            "callback",
            callback,
            "none in a Rust program with its own tracing subscriber",
        )?;
        *SINK.write().unwrap_or_else(PoisonError::into_inner) = sink;
        tracing::callsite::rebuild_interest_cache();
        Ok(())
    })
}
