//! The local CA, the certificates that it issues, trust, and client identities.
//!
//! rustls makes every handshake that it can. The feature `openssl` adds the suites in `library`.

mod acceptor;
mod authority;
mod connector;
mod files;
mod hello;
mod identity;
mod library;
#[cfg(feature = "openssl")]
mod openssl;
mod stream;
mod verify;

use std::sync::{Arc, LazyLock};

use rustls::crypto::{CryptoProvider, ring};

pub use acceptor::{Acceptor, CertificateSource, ClientAuth};
pub use authority::{Authority, KeyKind};
pub use connector::Connector;
pub use files::read_certificates;
pub use hello::ClientHello;
pub use identity::{Identity, MissingPart, leaf_of};
pub use library::{INSTALL_OPENSSL, OPENSSL_SUITES, TlsLibrary};
pub use stream::{Secured, Stream};
pub use verify::{Trust, system_roots};

/// The ALPN names of the two HTTP versions.
pub const HTTP_1: &[u8] = b"http/1.1";
pub const HTTP_2: &[u8] = b"h2";

// ring builds with only a C compiler. What it lacks is post-quantum key exchange, which no peer requires.
#[allow(deprecated)]
static PROVIDER: LazyLock<Arc<CryptoProvider>> = LazyLock::new(|| {
    let mut provider = ring::default_provider();
    // P-384 is far the slowest, so servers are offered it last.
    provider.kx_groups.sort_by_key(|group| match group.name() {
        rustls::NamedGroup::X25519 => 0,
        rustls::NamedGroup::secp256r1 => 1,
        _ => 2,
    });
    provider.into()
});
