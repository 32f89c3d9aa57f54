//! Reads what a client offers. rustls shows neither its versions nor a hello that it refuses.

use rustls::pki_types::DnsName;

/// What a ClientHello offers. Code points are in the client's order and without GREASE (RFC 8701).
#[derive(Debug, Default, PartialEq)]
pub struct ClientHello {
    pub versions: Vec<u16>,
    pub ciphers: Vec<u16>,
    /// In lower case. An IP address in its place is left out, as RFC 6066 does not allow one.
    pub server_name: Option<String>,
}

impl ClientHello {
    /// The first byte of a TLS connection.
    pub const HANDSHAKE_RECORD: u8 = 0x16;

    /// Whether `start` ends inside the records that hold the hello.
    pub fn needs_more(start: &[u8]) -> bool {
        start.len() < MAX_HELLO && matches!(first_message(start), Err(HelloError::Partial))
    }

    /// Reads the hello that a connection's first bytes hold.
    pub fn read(start: &[u8]) -> Option<Self> {
        let message = first_message(start).ok()?;
        let mut hello = Fields(&message);
        let legacy_version = code_points(hello.take(2)?);
        hello.take(RANDOM_LENGTH)?;
        let _session = hello.vector(1)?;
        let ciphers = code_points(hello.vector(2)?);
        let _compression = hello.vector(1)?;
        let extensions = hello.vector(2).unwrap_or_default();
        Some(Self {
            versions: supported_versions(extensions).unwrap_or(legacy_version),
            ciphers,
            server_name: server_name(extensions),
        })
    }
}

enum HelloError {
    Partial,
    NotAHello,
}

/// The body of the first handshake message, which may span records.
fn first_message(start: &[u8]) -> Result<Vec<u8>, HelloError> {
    let mut records = Fields(start);
    let mut joined = Vec::new();
    loop {
        if records.take(3).ok_or(HelloError::Partial)?[..2] != [ClientHello::HANDSHAKE_RECORD, 3] {
            return Err(HelloError::NotAHello);
        }
        joined.extend(records.vector(2).ok_or(HelloError::Partial)?);
        match joined.split_first() {
            Some((&CLIENT_HELLO, rest)) => {
                if let Some(body) = Fields(rest).vector(3) {
                    return Ok(body.to_vec());
                }
            }
            _ => return Err(HelloError::NotAHello),
        }
    }
}

/// Whether a TLS 1.2 server's first bytes hold a CertificateRequest.
#[cfg(feature = "openssl")]
pub fn asks_for_certificate(start: &[u8]) -> bool {
    const CERTIFICATE_REQUEST: u8 = 13;
    let mut records = Fields(start);
    let mut joined = Vec::new();
    while let Some([ClientHello::HANDSHAKE_RECORD, ..]) = records.take(3) {
        joined.extend_from_slice(records.vector(2).unwrap_or_default());
    }
    let mut messages = Fields(&joined);
    let mut kinds = std::iter::from_fn(|| {
        let kind = messages.take(1)?[0];
        messages.vector(3).map(|_| kind)
    });
    kinds.any(|kind| kind == CERTIFICATE_REQUEST)
}

fn extension(extensions: &[u8], wanted: [u8; 2]) -> Option<Fields<'_>> {
    let mut extensions = Fields(extensions);
    loop {
        let kind = extensions.take(2)?;
        let body = extensions.vector(2)?;
        if kind == wanted {
            return Some(Fields(body));
        }
    }
}

fn supported_versions(extensions: &[u8]) -> Option<Vec<u16>> {
    extension(extensions, SUPPORTED_VERSIONS)?
        .vector(1)
        .map(code_points)
}

fn server_name(extensions: &[u8]) -> Option<String> {
    let mut names = Fields(extension(extensions, SERVER_NAME)?.vector(2)?);
    let _kind = names.take(1)?;
    let name = DnsName::try_from(names.vector(2)?).ok()?;
    Some(name.as_ref().to_ascii_lowercase())
}

fn code_points(bytes: &[u8]) -> Vec<u16> {
    let pairs = bytes.as_chunks().0.iter();
    pairs
        .filter(|[high, low]| high != low || low & 0x0f != 0x0a)
        .map(|pair| u16::from_be_bytes(*pair))
        .collect()
}

/// Reads the fields of TLS's wire format from the front of a slice.
struct Fields<'a>(&'a [u8]);

impl<'a> Fields<'a> {
    fn take(&mut self, length: usize) -> Option<&'a [u8]> {
        self.0.split_off(..length)
    }

    /// A field that starts with its length in `prefix` bytes.
    fn vector(&mut self, prefix: usize) -> Option<&'a [u8]> {
        let digits = self.take(prefix)?.iter();
        self.take(digits.fold(0, |length, byte| length << 8 | usize::from(*byte)))
    }
}

const CLIENT_HELLO: u8 = 1;
const SERVER_NAME: [u8; 2] = [0, 0];
const SUPPORTED_VERSIONS: [u8; 2] = [0, 43];
const RANDOM_LENGTH: usize = 32;
pub(super) const MAX_HELLO: usize = 64 << 10;

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn hello(record_size: usize) -> Vec<u8> {
        let ciphers = [0, 6, 0x1a, 0x1a, 0x13, 0x01, 0xc0, 0xae];
        let extensions = [0, 13, 0, 23, 0, 0, 0, 43, 0, 5, 4, 3, 4, 3, 3];
        let body = [&[3, 3][..], &[7; 32], &[0], &ciphers, &[1, 0], &extensions].concat();
        let message = [&[1, 0, 0, body.len() as u8][..], &body].concat();
        let records = message.chunks(record_size);
        records
            .flat_map(|part| [&[0x16, 3, 1, 0, part.len() as u8][..], part].concat())
            .collect()
    }

    #[test]
    fn a_hello_that_never_ends_is_awaited_only_up_to_the_limit() {
        let start = [0x16, 3, 1, 0, 4, CLIENT_HELLO, 0xff, 0xff, 0xff];
        let endless = [&start[..], &[0x16, 3, 1, 0, 1, 0].repeat(MAX_HELLO)].concat();
        assert!(ClientHello::needs_more(&endless[..MAX_HELLO - 1]));
        assert!(!ClientHello::needs_more(&endless[..MAX_HELLO]));
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(200))]

        #[test]
        fn reads_a_hello_however_it_is_split(size in 1..80_usize, cut in 0..60_usize) {
            let bytes = hello(size);
            let expected = ClientHello { versions: vec![0x0304, 0x0303], ciphers: vec![0x1301, 0xc0ae], server_name: None };
            prop_assert_eq!(ClientHello::read(&bytes), Some(expected));
            prop_assert!(!ClientHello::needs_more(&bytes) && ClientHello::needs_more(&bytes[..cut]));
        }

        #[test]
        fn a_damaged_hello_is_never_both_read_and_awaited(at in 0..69_usize, byte: u8) {
            let mut bytes = hello(80);
            bytes[at] = byte;
            prop_assert!(!(ClientHello::needs_more(&bytes) && ClientHello::read(&bytes).is_some()));
        }
    }
}
