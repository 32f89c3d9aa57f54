//! Small helpers that know nothing of gridtap.

pub mod splice;
pub mod suggest;
pub mod text;

use std::sync::{Mutex, MutexGuard, PoisonError};

/// Locks a mutex even if a thread panicked while holding it.
///
/// The panic is reported where it happens, and it must not also stop the traffic.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// `bytes` with every `from` replaced by `to`, or `None` if it holds no `from`.
pub fn replace_bytes(bytes: &[u8], from: &[u8], to: &[u8]) -> Option<Vec<u8>> {
    let starts = memchr::memmem::find_iter(bytes, from).filter(|_| !from.is_empty());
    splice::splice(bytes, starts.map(|at| (at..at + from.len(), to)))
}

/// `bytes` without a UTF-8 byte-order mark at their start.
pub fn without_bom(bytes: &[u8]) -> &[u8] {
    bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes)
}
