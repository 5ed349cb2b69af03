//! Pointers as references, and errors and panics as a status with a message.

use std::cell::RefCell;
use std::ffi::{CString, c_char};

use polysect_shape::{Error, ErrorKind, Result};
use polysect_spatial::Watch;

/// How a call ended.
#[repr(C)]
#[derive(Clone, Copy)]
#[allow(clippy::enum_variant_names, reason = "C's names share one space")]
pub enum polysect_status {
    /// It has a result, which may be empty.
    POLYSECT_OK = 0,
    /// The arguments have no result.
    POLYSECT_BAD_INPUT = 1,
    /// A mesh is open. polysect_repair() closes it.
    POLYSECT_NOT_CLOSED = 2,
    /// Rounding left the result invalid beyond repair, or 32-bit floats are too coarse for it.
    POLYSECT_INVALID_RESULT = 3,
    /// A bug in polysect. The library and all shapes stay usable.
    POLYSECT_INTERNAL_ERROR = 4,
    /// polysect_watch_stop() ended the call.
    POLYSECT_STOPPED = 5,
}

thread_local! {
    static MESSAGE: RefCell<CString> = RefCell::default();
    pub(crate) static WATCH: RefCell<Option<Watch>> = const { RefCell::new(None) };
}

/// The message of this thread's last failure, in UTF-8. It is valid until the next one.
#[unsafe(no_mangle)]
pub extern "C" fn polysect_error() -> *const c_char {
    MESSAGE.with_borrow(|message| message.as_ptr())
}

pub(crate) fn text(text: &str) -> CString {
    CString::new(text.replace('\0', " ")).unwrap_or_default()
}

pub(crate) fn misuse(message: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::Input, message)
}

/// Does the work, and writes its result only if there is one.
pub(crate) unsafe fn deliver<T>(result: *mut T, work: impl FnOnce() -> Result<T>) -> polysect_status {
    use polysect_status::*;
    let work = || if result.is_null() { Err(misuse("the pointer for the result is null")) } else { work() };
    // Shapes never change, so a panic or a stop leaves none half made.
    let error = match Error::catching(|| WATCH.with_borrow(Clone::clone).unwrap_or_default().run(work)?) {
        Ok(value) => {
            // SAFETY: it is not null, so by the caller's rule it has room for one.
            unsafe { result.write(value) };
            return POLYSECT_OK;
        }
        Err(error) => error,
    };
    MESSAGE.set(text(&error.to_string()));
    match error.kind() {
        ErrorKind::NotClosed => POLYSECT_NOT_CLOSED,
        ErrorKind::InvalidResult => POLYSECT_INVALID_RESULT,
        ErrorKind::Internal => POLYSECT_INTERNAL_ERROR,
        ErrorKind::Stopped => POLYSECT_STOPPED,
        _ => POLYSECT_BAD_INPUT,
    }
}

pub(crate) unsafe fn items<'a, T>(start: *const T, count: usize, name: &str) -> Result<&'a [T]> {
    if count == 0 {
        return Ok(&[]);
    } else if start.is_null() || !start.is_aligned() || count > isize::MAX as usize / size_of::<T>() {
        return Err(misuse(format!("`{name}` is null, misaligned or too long")));
    }
    // SAFETY: by the caller's rule it is valid for that count, and the rest was just checked.
    Ok(unsafe { std::slice::from_raw_parts(start, count) })
}

pub(crate) unsafe fn item<'a, T>(pointer: *const T, name: &str) -> Result<&'a T> {
    // SAFETY: the caller's rule, for a count of one.
    Ok(&unsafe { items(pointer, 1, name) }?[0])
}
