//! The choice between rustls and OpenSSL, and the cipher suites that only OpenSSL has.

use serde::Deserialize;

/// The library that speaks TLS to a server.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum TlsLibrary {
    /// TLS 1.2 and 1.3, with modern ciphers
    #[default]
    Rustls,
    /// TLS 1.2, also with the CBC ciphers of OpenADR 2.0b and with CCM_8; needs the feature `openssl`
    Openssl,
}

impl TlsLibrary {
    pub fn is_built_in(self) -> bool {
        self == Self::Rustls || cfg!(feature = "openssl")
    }
}

/// The command that builds gridtap with OpenSSL, in its source folder.
pub const INSTALL_OPENSSL: &str = "cargo install --locked --path . --features openssl";

/// A cipher suite that rustls lacks.
#[cfg_attr(not(feature = "openssl"), expect(dead_code))]
pub struct Suite {
    pub iana_name: &'static str,
    pub(super) openssl_name: &'static str,
    pub(super) code_point: u16,
}

/// The suites that OpenSSL is used for, best first.
pub const OPENSSL_SUITES: [Suite; 4] = [
    // IEEE 2030.5.
    Suite {
        iana_name: "TLS_ECDHE_ECDSA_WITH_AES_128_CCM_8",
        openssl_name: "ECDHE-ECDSA-AES128-CCM8",
        code_point: 0xc0ae,
    },
    // OpenADR 2.0b, with an elliptic key.
    Suite {
        iana_name: "TLS_ECDHE_ECDSA_WITH_AES_128_CBC_SHA256",
        openssl_name: "ECDHE-ECDSA-AES128-SHA256",
        code_point: 0xc023,
    },
    // The same cipher for an RSA key, with forward secrecy.
    Suite {
        iana_name: "TLS_ECDHE_RSA_WITH_AES_128_CBC_SHA256",
        openssl_name: "ECDHE-RSA-AES128-SHA256",
        code_point: 0xc027,
    },
    // OpenADR 2.0b, with an RSA key.
    Suite {
        iana_name: "TLS_RSA_WITH_AES_128_CBC_SHA256",
        openssl_name: "AES128-SHA256",
        code_point: 0x003c,
    },
];
