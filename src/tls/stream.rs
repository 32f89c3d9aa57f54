//! A connection before and after its handshake, whichever library made that.

use rustls::pki_types::CertificateDer;
use tokio::io::{AsyncRead, AsyncWrite};
use tokio_rustls::TlsStream;

use super::HTTP_2;

/// A connection, whatever layers of TLS and tunnel it has.
pub type Stream = Box<dyn Io>;

/// Anything that can be read and written asynchronously.
pub trait Io: AsyncRead + AsyncWrite + Send + Unpin {}

impl<T: AsyncRead + AsyncWrite + Send + Unpin> Io for T {}

/// A connection whose handshake is done, and what that settled.
pub struct Secured {
    pub stream: Stream,
    /// The code points of the version and the cipher suite.
    pub version: Option<u16>,
    pub cipher: Option<u16>,
    /// The peer's certificates, leaf first.
    pub peer_chain: Vec<CertificateDer<'static>>,
    /// ALPN chose HTTP/2.
    pub http_2: bool,
}

impl From<TlsStream<Stream>> for Secured {
    fn from(stream: TlsStream<Stream>) -> Self {
        let state = stream.get_ref().1;
        Self {
            version: state.protocol_version().map(u16::from),
            cipher: state
                .negotiated_cipher_suite()
                .map(|suite| suite.suite().into()),
            peer_chain: state.peer_certificates().unwrap_or_default().to_vec(),
            http_2: state.alpn_protocol() == Some(HTTP_2),
            stream: Box::new(stream),
        }
    }
}
