//! Reading `pNext` chains and C arrays, and owning structs whose type is known only at run time.

use std::ffi::c_void;
use std::ptr::NonNull;

use ash::vk;

/// The structs of a chain, first to last.
///
/// # Safety
/// `first` is null or starts a valid chain that outlives the iterator.
#[inline]
pub(crate) unsafe fn walk(first: *const c_void) -> impl Iterator<Item = (vk::StructureType, *const c_void)> {
    let mut next = first;
    std::iter::from_fn(move || {
        let node = next;
        // SAFETY: every struct of a valid chain starts with these two fields.
        let header = unsafe { node.cast::<vk::BaseInStructure<'_>>().as_ref() }?;
        next = header.p_next.cast();
        Some((header.s_type, node))
    })
}

/// The first struct of type `T` in a chain.
///
/// # Safety
/// `first` is null or starts a chain that is valid for `'a`.
#[cfg(feature = "layer")]
pub(crate) unsafe fn find_in_chain<'a, T: vk::TaggedStructure>(first: *const c_void) -> Option<&'a T> {
    // SAFETY: the chain is valid, and a struct's tag gives its type.
    unsafe { walk(first).find(|node| node.0 == T::STRUCTURE_TYPE).map(|node| &*node.1.cast()) }
}

/// A C array, whose pointer may be anything when it is empty.
///
/// # Safety
/// Unless it is null, `first` points to `count` values that are valid for `'a`.
pub(crate) unsafe fn slice<'a, T>(first: *const T, count: u32) -> &'a [T] {
    if first.is_null() || count == 0 {
        return &[];
    }
    // SAFETY: the caller's promise.
    unsafe { std::slice::from_raw_parts(first, count as usize) }
}

/// A chainable struct on the heap. Its address never changes.
pub(crate) struct Node(NonNull<[u64]>);

impl Node {
    /// A struct of `size` bytes, zero but for its header.
    pub(crate) fn new(s_type: vk::StructureType, size: usize, next: *const c_void) -> Self {
        let words = size.max(size_of::<vk::BaseInStructure<'_>>()).div_ceil(size_of::<u64>());
        let node = Self(NonNull::from(Box::leak(vec![0; words].into_boxed_slice())));
        // SAFETY: the allocation is aligned for a header and at least as large.
        unsafe {
            (*node.header()).s_type = s_type;
            (*node.header()).p_next = next.cast_mut().cast();
        }
        node
    }

    pub(crate) fn header(&self) -> *mut vk::BaseOutStructure<'static> {
        self.0.as_ptr().cast()
    }

    pub(crate) fn as_ptr(&self) -> *mut c_void {
        self.0.as_ptr().cast()
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        // SAFETY: `new` leaked this box, and nothing else frees it.
        drop(unsafe { Box::from_raw(self.0.as_ptr()) });
    }
}
