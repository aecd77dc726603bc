//! Crossing the C boundary: result codes, the last error, panics, and pointers that may be null.

use std::any::Any;
use std::cell::{Cell, RefCell};
use std::ffi::{CString, c_char};
use std::fmt::Display;
use std::mem::ManuallyDrop;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use crate::d3d::{HResult, InvalidField};
use crate::error::{Error, Result};

thread_local! {
    static LAST_ERROR: RefCell<CString> = RefCell::default();
    static LAST_WAIT_FOR: Cell<u64> = const { Cell::new(0) };
}

pub(super) fn c_string(text: impl Display) -> CString {
    CString::new(text.to_string().replace('\0', " ")).unwrap_or_default()
}

#[cold]
#[inline(never)]
pub(super) fn set_last_error(message: impl Display) {
    // This fails only on a thread that is ending, where nobody will read the message.
    let _ = LAST_ERROR.try_with(|last| last.replace(c_string(message)));
}

#[unsafe(no_mangle)]
pub(super) extern "C" fn d3dstate_last_error() -> *const c_char {
    LAST_ERROR.try_with(|last| last.borrow().as_ptr()).unwrap_or(c"".as_ptr())
}

#[unsafe(no_mangle)]
pub(super) extern "C" fn d3dstate_last_wait_for() -> u64 {
    LAST_WAIT_FOR.get()
}

/// Runs the body of an entry point. A failure or a panic is noted as the last error, and its code goes to `failed`.
#[inline(always)]
pub(super) fn guard<T>(failed: impl FnOnce(HResult) -> T, body: impl FnOnce() -> Result<T>) -> T {
    #[cold]
    fn note(error: Error) -> HResult {
        set_last_error(&error);
        if let Error::SamplersBusy { wait_for } = error {
            LAST_WAIT_FOR.set(wait_for.unwrap_or(0));
        }
        error.hresult()
    }
    #[cold]
    fn note_panic(_: Box<dyn Any + Send>) -> HResult {
        set_last_error("d3dstate panicked, which is a bug in it");
        HResult::E_UNEXPECTED
    }
    // The error is reduced to its code inside the closure, so that the result of `catch_unwind` fits in registers.
    let result = catch_unwind(AssertUnwindSafe(|| body().map_err(note)));
    result.unwrap_or_else(|payload| Err(note_panic(payload))).unwrap_or_else(failed)
}

/// A value that the body of an entry point returns on success, and its `HRESULT`. `false` becomes `S_FALSE`.
pub(super) trait Success {
    fn code(self) -> HResult;
}

impl Success for () {
    #[inline(always)]
    fn code(self) -> HResult {
        HResult::S_OK
    }
}

impl Success for bool {
    fn code(self) -> HResult {
        if self { HResult::S_OK } else { HResult::S_FALSE }
    }
}

impl Success for HResult {
    #[inline(always)]
    fn code(self) -> HResult {
        self
    }
}

#[inline(always)]
pub(super) fn hresult<S: Success>(body: impl FnOnce() -> Result<S>) -> HResult {
    guard(|code| code, || body().map(Success::code))
}

/// Declares entry points that return an `HRESULT`. A body is a `Result`, and may rely on the header's contract.
macro_rules! entry_points {
    ($(fn $name:ident($($argument:ident: $type:ty),* $(,)?) $body:block)*) => {$(
        #[unsafe(no_mangle)]
        pub(super) unsafe extern "C" fn $name($($argument: $type),*) -> $crate::d3d::HResult {
            // SAFETY: the header has the caller promise that each pointer is null or valid.
            $crate::capi::boundary::hresult(|| unsafe { $body })
        }
    )*};
}
pub(super) use entry_points;

#[cold]
pub(super) fn null(name: &str) -> Error {
    InvalidField::new(name, format_args!("NULL"), "a valid pointer").into()
}

/// # Safety
/// The pointer is null or valid for `'a`.
#[inline(always)]
pub(super) unsafe fn borrow<'a, T>(pointer: *const T, name: &str) -> Result<&'a T> {
    // SAFETY: the caller's promise.
    unsafe { pointer.as_ref() }.ok_or_else(|| null(name))
}

/// # Safety
/// The pointer is null, or valid and not otherwise used for `'a`.
#[inline(always)]
pub(super) unsafe fn borrow_mut<'a, T>(pointer: *mut T, name: &str) -> Result<&'a mut T> {
    // SAFETY: the caller's promise.
    unsafe { pointer.as_mut() }.ok_or_else(|| null(name))
}

/// Borrows an `Arc` that C holds as a Rust handle, without changing the reference count.
///
/// # Safety
/// The pointer is null or from `Arc::into_raw`, and stays alive while the result is used.
#[inline(always)]
pub(super) unsafe fn borrow_arc<T, Handle>(
    pointer: *const T,
    name: &str,
    wrap: impl FnOnce(Arc<T>) -> Handle,
) -> Result<ManuallyDrop<Handle>> {
    // SAFETY: the caller's promise.
    unsafe { optional_arc(pointer, wrap) }.ok_or_else(|| null(name))
}

/// Like `borrow_arc`, but null gives `None`.
///
/// # Safety
/// As for `borrow_arc`.
#[inline(always)]
pub(super) unsafe fn optional_arc<T, Handle>(
    pointer: *const T,
    wrap: impl FnOnce(Arc<T>) -> Handle,
) -> Option<ManuallyDrop<Handle>> {
    // SAFETY: the caller's promise; the reference is not dropped.
    (!pointer.is_null()).then(|| ManuallyDrop::new(wrap(unsafe { Arc::from_raw(pointer) })))
}

/// # Safety
/// The pointer is null or points to `count` values that are valid for `'a`.
pub(super) unsafe fn array<'a, T>(first: *const T, count: u32, name: &str) -> Result<&'a [T]> {
    if first.is_null() && count > 0 {
        return Err(null(name));
    }
    // SAFETY: the caller's promise.
    Ok(unsafe { crate::caps::slice(first, count) })
}

/// Writes a required out parameter.
///
/// # Safety
/// The pointer is null or writable.
#[inline(always)]
pub(super) unsafe fn write<T>(out: *mut T, name: &str, value: T) -> Result<()> {
    if out.is_null() {
        return Err(null(name));
    }
    // SAFETY: the caller's promise.
    unsafe { out.write_unaligned(value) };
    Ok(())
}

/// Writes an optional out parameter. For a null pointer, the value is not computed.
///
/// # Safety
/// The pointer is null or writable.
#[inline(always)]
pub(super) unsafe fn write_optional<T>(out: *mut T, value: impl FnOnce() -> T) {
    if !out.is_null() {
        // SAFETY: the caller's promise.
        unsafe { out.write_unaligned(value()) };
    }
}

/// Writes a new handle to an out parameter, or null if `create` fails.
///
/// # Safety
/// The pointer is null or writable.
pub(super) unsafe fn hand_out<T>(out: *mut *mut T, create: impl FnOnce() -> Result<*mut T>) -> Result<()> {
    // SAFETY: the caller's promise.
    unsafe {
        write(out, "out", std::ptr::null_mut())?;
        write(out, "out", create()?)
    }
}

pub(super) fn boxed<T>(value: T) -> *mut T {
    Box::into_raw(Box::new(value))
}

/// Declares the functions that give up a `Box` or an `Arc`. Null is allowed.
macro_rules! release_functions {
    ($($name:ident($owner:ident<$type:ty>);)*) => {$(
        #[unsafe(no_mangle)]
        pub(super) unsafe extern "C" fn $name(handle: *mut $type) {
            $crate::capi::boundary::hresult(|| {
                // SAFETY: the caller gives up a handle that this API made with `into_raw`.
                drop((!handle.is_null()).then(|| unsafe { $owner::from_raw(handle) }));
                Ok(())
            });
        }
    )*};
}
pub(super) use release_functions;

/// A struct that starts with its own size as a `u32`, so that it can grow.
///
/// # Safety
/// The first field is the `u32` size, and all-zero bytes are a valid value of the struct.
pub(super) unsafe trait Growable: Copy {
    fn zeroed() -> Self {
        // SAFETY: the trait's contract.
        unsafe { std::mem::zeroed() }
    }
}

/// # Safety
/// The pointer is null or points to a `u32`.
unsafe fn stated_size<T: Growable>(pointer: *const T, name: &str) -> Result<usize> {
    const MOST: usize = 4096;
    // SAFETY: the caller's promise.
    let size = *unsafe { borrow(pointer.cast::<u32>(), name) }? as usize;
    let plausible = (size_of::<u32>()..=MOST).contains(&size) && size.is_multiple_of(size_of::<u32>());
    InvalidField::unless(plausible, "size", size, "the size of the struct")
        .map_err(|error| error.within(name, None))?;
    Ok(size)
}

/// Reads a caller's struct. Fields that an older caller lacks read as zero. A newer caller's extra fields must be zero.
///
/// # Safety
/// The pointer is null or valid for the size that it states.
pub(super) unsafe fn read_sized<T: Growable>(pointer: *const T, name: &str) -> Result<T> {
    let mut value = T::zeroed();
    // SAFETY: the caller's promise, and no more is copied than either side has.
    unsafe {
        let size = stated_size(pointer, name)?;
        let known = size.min(size_of::<T>());
        let newer = std::slice::from_raw_parts(pointer.cast::<u8>().add(known), size - known);
        InvalidField::unless(
            newer.iter().all(|&byte| byte == 0),
            "size",
            size,
            "no newer field set than this library has",
        )
        .map_err(|error| error.within(name, None))?;
        pointer.cast::<u8>().copy_to_nonoverlapping((&raw mut value).cast(), known);
    }
    Ok(value)
}

/// Like `read_sized`, for a struct that the caller may leave out by passing null.
///
/// # Safety
/// The pointer is null or valid for the size that it states.
#[inline(always)]
pub(super) unsafe fn read_optional<T: Growable>(pointer: *const T, name: &str) -> Result<Option<T>> {
    // SAFETY: the caller's promise.
    (!pointer.is_null()).then(|| unsafe { read_sized(pointer, name) }).transpose()
}

/// Fills as much of a caller's struct as both versions have, and leaves its size alone.
///
/// # Safety
/// The pointer is null or writable for the size that it states.
pub(super) unsafe fn write_sized<T: Growable>(out: *mut T, name: &str, value: T) -> Result<()> {
    const SIZE: usize = size_of::<u32>();
    // SAFETY: the caller's promise, and no more is copied than either side has.
    unsafe {
        let known = stated_size(out, name)?.min(size_of::<T>());
        (&raw const value).cast::<u8>().add(SIZE).copy_to_nonoverlapping(out.cast::<u8>().add(SIZE), known - SIZE);
    }
    Ok(())
}

/// Copies text into a null-terminated array. Text that does not fit is cut between two characters.
pub(super) fn text<const N: usize>(text: &str) -> [c_char; N] {
    let kept = &text.as_bytes()[..text.floor_char_boundary(N - 1)];
    std::array::from_fn(|index| kept.get(index).map_or(0, |&byte| byte as c_char))
}
