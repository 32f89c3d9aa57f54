//! `gridtap proxy` and `gridtap ca`, with literal bytes over real sockets.
//!
//! Most tests play both the client and the server, one step at a time, and then read the record.

mod access;
mod bodies;
mod certificates;
mod clients;
mod connections;
mod handshakes;
mod http2;
mod identities;
mod inject;
mod limits;
mod links;
mod log;
mod messages;
#[cfg(feature = "openssl")]
mod openssl;
pub mod rig;
mod routes;
mod running;
mod tunnels;
