//! Captures as the real binary records and reads them: nothing lost, and no secret kept.

mod durability;
mod format;
pub mod jwts;
pub mod secrets;
pub mod traffic;
