//! A leg's TLS facts, under the names that rules use.

use crate::decode::{Builder, Tree};
use crate::exchange::{Certificate, Tls};
use crate::rules::value::Value;

pub fn tree(tls: &Tls) -> Tree {
    let mut builder = Builder::default();
    builder.reserve(64, 2 << 10);
    builder.open_object();
    builder.name("version").string(&tls.version);
    builder.name("cipher").string(&tls.cipher);
    builder.name("verified").bool(tls.verified);
    Value::from(tls.server_name.as_deref()).build(builder.name("server_name"));
    Value::from(tls.certificate_requested).build(builder.name("certificate_requested"));
    match &tls.presented {
        Some(presented) => certificate(builder.name("presented"), presented),
        None => builder.name("presented").null(),
    }
    builder.name("peer_certificates").open_array();
    tls.peer_certificates
        .iter()
        .for_each(|peer| certificate(&mut builder, peer));
    builder.close();
    texts(builder.name("offered_versions"), &tls.offered_versions);
    texts(builder.name("offered_ciphers"), &tls.offered_ciphers);
    builder.finish()
}

fn certificate(builder: &mut Builder, certificate: &Certificate) {
    builder.open_object();
    builder.name("subject").string(&certificate.subject);
    Value::from(certificate.common_name.as_deref()).build(builder.name("common_name"));
    builder.name("issuer").string(&certificate.issuer);
    texts(builder.name("names"), &certificate.names);
    builder.name("not_before").int(certificate.not_before);
    builder.name("not_after").int(certificate.not_after);
    builder.name("key_type").string(&certificate.key_type);
    builder.name("key_bits").int(certificate.key_bits.into());
    builder
        .name("signature_algorithm")
        .string(&certificate.signature_algorithm);
    builder.name("thumbprint").string(&certificate.thumbprint);
    builder.close();
}

fn texts(builder: &mut Builder, texts: &[String]) {
    builder.open_array();
    texts.iter().for_each(|text| builder.string(text));
    builder.close();
}
