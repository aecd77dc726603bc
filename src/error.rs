//! The library's one error type.

use std::fmt;

use ash::vk;

use crate::caps::Feature;
use crate::d3d::{Api, HResult, InvalidField, MAX_UNIQUE_OBJECTS};
use crate::d3d9::{Failure, InvalidCall};

/// A `Result` with this crate's [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// The reason why a call failed. A failed call records nothing and changes nothing, except that a failed
/// [`begin`](crate::Context::begin) or [`begin_pass`](crate::Context::begin_pass) still ends the previous command
/// buffer or pass.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Error {
    /// A field or argument has a value that is not allowed.
    InvalidArgument(InvalidField),
    /// The device already has 4096 live state objects of this kind, which is Direct3D's limit.
    #[non_exhaustive]
    TooManyObjects {
        /// The kind of state object: `sampler`, `rasterizer`, `depth-stencil` or `blend`.
        kind: &'static str,
        /// The interface that the call came through, which decides the `HRESULT`.
        api: Api,
    },
    /// The device cannot give a feature that Direct3D requires.
    #[non_exhaustive]
    Unavailable {
        /// The feature, which names a row of the fidelity report.
        feature: Feature,
        /// The capability that the device lacks, in words.
        reason: &'static str,
    },
    /// Direct3D leaves the result of this draw undefined, for the given reason.
    UndefinedDraw(&'static str),
    /// The host has made its calls in an order that cannot work.
    #[non_exhaustive]
    OutOfOrder {
        /// The name of the call that failed.
        call: &'static str,
        /// What was wrong, and which call has to come first.
        reason: String,
    },
    /// The draw needs another sample count than the earlier draws of this pass, and the device lacks
    /// `variableMultisampleRate`. End the pass, begin another, and prepare the draw again.
    NewPassRequired,
    /// No `VkSampler` can be recycled: each one in the budget is pinned, or used by a submission that has not
    /// completed.
    #[non_exhaustive]
    SamplersBusy {
        /// The earliest submission whose completion frees a sampler, or `None` if every sampler is pinned.
        wait_for: Option<u64>,
    },
    /// The object was created by another device.
    ForeignObject,
    /// A shader's SPIR-V cannot be read, for the given reason.
    InvalidShader(String),
    /// There is no usable Vulkan loader, driver or adapter. The text gives the cause and the remedy.
    NoDevice(String),
    /// A Vulkan call failed.
    #[non_exhaustive]
    Vulkan {
        /// The name of the Vulkan function.
        call: &'static str,
        /// The result that the function returned.
        result: vk::Result,
    },
    /// The draw's pipeline is not compiled yet, and the context is set not to block. The compile has been queued.
    NotReady,
    /// Direct3D 9 refuses the call.
    InvalidCall(InvalidCall),
    /// Direct3D 9 refuses a declaration or a combination of states, with a code of its own.
    D3d9Failure(Failure),
}

impl Error {
    /// The code that a Direct3D call returns for this error.
    pub fn hresult(&self) -> HResult {
        match self {
            Self::InvalidArgument(_) | Self::ForeignObject | Self::InvalidShader(_) => HResult::E_INVALIDARG,
            Self::TooManyObjects { api: Api::D3d10, .. } => HResult::D3D10_ERROR_TOO_MANY_UNIQUE_STATE_OBJECTS,
            Self::TooManyObjects { api: Api::D3d11, .. } => HResult::D3D11_ERROR_TOO_MANY_UNIQUE_STATE_OBJECTS,
            Self::Unavailable { .. } | Self::NoDevice(_) => HResult::DXGI_ERROR_UNSUPPORTED,
            Self::UndefinedDraw(_) => HResult::DXGI_ERROR_INVALID_CALL,
            Self::InvalidCall(_) => HResult::D3DERR_INVALIDCALL,
            Self::D3d9Failure(failure) => failure.hresult(),
            Self::OutOfOrder { .. } => HResult::E_ILLEGAL_METHOD_CALL,
            Self::NewPassRequired => HResult::E_ILLEGAL_STATE_CHANGE,
            Self::NotReady => HResult::DXGI_ERROR_WAS_STILL_DRAWING,
            Self::SamplersBusy { .. } => HResult::E_PENDING,
            Self::Vulkan { result, .. } => match *result {
                vk::Result::ERROR_DEVICE_LOST => HResult::DXGI_ERROR_DEVICE_REMOVED,
                vk::Result::ERROR_OUT_OF_HOST_MEMORY
                | vk::Result::ERROR_OUT_OF_DEVICE_MEMORY
                | vk::Result::ERROR_TOO_MANY_OBJECTS => HResult::E_OUTOFMEMORY,
                _ => HResult::E_FAIL,
            },
        }
    }

    #[cold]
    pub(crate) fn out_of_order(call: &'static str, reason: impl Into<String>) -> Self {
        Self::OutOfOrder { call, reason: reason.into() }
    }

    /// Returns a closure for `map_err` that names the Vulkan call that failed.
    pub(crate) fn vulkan(call: &'static str) -> impl Fn(vk::Result) -> Self {
        move |result| Self::Vulkan { call, result }
    }
}

impl From<InvalidField> for Error {
    fn from(field: InvalidField) -> Self {
        Self::InvalidArgument(field)
    }
}

impl From<InvalidCall> for Error {
    fn from(call: InvalidCall) -> Self {
        Self::InvalidCall(call)
    }
}

impl From<Failure> for Error {
    fn from(failure: Failure) -> Self {
        Self::D3d9Failure(failure)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::InvalidArgument(field) => field.fmt(f),
            Self::InvalidCall(call) => call.fmt(f),
            Self::D3d9Failure(failure) => failure.fmt(f),
            Self::TooManyObjects { kind, .. } => {
                write!(f, "{MAX_UNIQUE_OBJECTS} unique {kind} states are alive: release one first")
            }
            Self::Unavailable { feature, reason } => write!(f, "{} is unavailable: {reason}", feature.name()),
            Self::UndefinedDraw(reason) => write!(f, "Direct3D leaves this draw undefined: {reason}"),
            Self::OutOfOrder { call, reason } => write!(f, "{call}: {reason}"),
            Self::NewPassRequired => f.write_str(
                "without variableMultisampleRate the sample count cannot change inside a pass: begin a new one",
            ),
            Self::SamplersBusy { wait_for: Some(submission) } => {
                write!(
                    f,
                    "every VkSampler is in use: wait for submission {submission}, and report it with complete_submission"
                )
            }
            Self::SamplersBusy { wait_for: None } => f.write_str("every VkSampler is pinned: unpin one"),
            Self::NotReady => f.write_str("the pipeline is still being compiled"),
            Self::ForeignObject => f.write_str("the object belongs to another device"),
            Self::InvalidShader(reason) => write!(f, "unreadable SPIR-V: {reason}"),
            Self::NoDevice(reason) => f.write_str(reason),
            Self::Vulkan { call, result } => write!(f, "{call} returned VK_{result:?}"),
        }
    }
}

impl std::error::Error for Error {}
