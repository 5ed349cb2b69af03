//! The WebAssembly half of the npm package. The half in `lib/` is what users call.
//!
//! A call is one message in and one out. What is kept between calls is only a cache, so users have nothing
//! to free, and a module that has trapped can be replaced by a new one.
#![allow(unsafe_code, reason = "exports need fixed names, and nothing else in the module has these")]

#[cfg(not(feature = "solid"))]
mod clipping;
mod message;
#[cfg(not(feature = "solid"))]
mod plane;
#[cfg(feature = "solid")]
mod solid;

use std::cell::RefCell;

use self::message::{Reader, Writer};
#[cfg(not(feature = "solid"))]
use self::plane::answer;
#[cfg(feature = "solid")]
use self::solid::answer;

thread_local! {
    static BUFFER: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) };
}

/// Makes the buffer so long, and gives its address. With the length that it has, it stays as it is.
#[unsafe(no_mangle)]
pub extern "C" fn polysect_buffer(length: usize) -> *mut u8 {
    BUFFER.with_borrow_mut(|buffer| {
        buffer.resize(length, 0);
        buffer.as_mut_ptr()
    })
}

/// Replaces the request in the buffer with its reply, and gives the length of that. A reply starts with the
/// kind of its error, which is empty if there is none.
#[unsafe(no_mangle)]
pub extern "C" fn polysect_run() -> usize {
    let (request, mut reply) = (BUFFER.take(), Writer::default());
    reply.bytes(b"");
    if let Err(failure) = answer(&mut Reader(&request), &mut reply) {
        reply = Writer::default();
        [failure.kind, &failure.message, &failure.reason]
            .iter()
            .for_each(|text| reply.bytes(text.as_bytes()));
    }
    let length = reply.0.len();
    BUFFER.set(reply.0);
    length
}
