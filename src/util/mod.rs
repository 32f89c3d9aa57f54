//! Small helpers that know nothing of gridtap.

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
    let mut result = Vec::new();
    let mut copied = 0;
    for at in memchr::memmem::find_iter(bytes, from).filter(|_| !from.is_empty()) {
        result.extend_from_slice(&bytes[copied..at]);
        result.extend_from_slice(to);
        copied = at + from.len();
    }
    (copied > 0).then(|| [&result, &bytes[copied..]].concat())
}
