//! When an exchange happened, and the two connections that it crossed.

use crate::dashboard::listing::{Highlight, Listing};
use crate::dashboard::text::{self, bold, left, plain};
use crate::dashboard::theme;
use crate::exchange::{Certificate, Exchange, Leg, Tls};
use crate::report::words::duration;

const LABEL: usize = 12;

pub fn list(listing: &mut Listing, exchange: &Exchange) {
    let timing = exchange.timing;
    let mut facts = Facts { listing, root: "" };
    let started = timing
        .started
        .map(|at| text::local_time(at, "%Y-%m-%d %H:%M:%S%.3f %Z"));
    facts.add("started", "", started);
    let waited = timing.waited.filter(|_| timing.waited != timing.took);
    let waited = waited.map(|waited| format!(", {} of it until the headers", duration(waited)));
    let took = timing
        .took
        .map(|took| duration(took) + &waited.unwrap_or_default());
    facts.add("took", "", took);
    facts.add("route", "", exchange.route.clone());
    facts.leg("Client to gridtap", "request.tls", &exchange.downstream);
    facts.leg("gridtap to server", "response.tls", &exchange.upstream);
    if listing.page.lines.is_empty() {
        listing.remark("Nothing is known of a connection.");
    }
}

struct Facts<'a> {
    listing: &'a mut Listing,
    /// What places call the leg in hand.
    root: &'static str,
}

impl Facts<'_> {
    fn leg(&mut self, title: &str, root: &'static str, leg: &Leg) {
        if *leg == Leg::default() {
            return;
        }
        self.root = root;
        self.listing.page.space();
        self.listing
            .line(0, vec![bold(title)], |mark| mark.place.path == root);
        self.add("peer", "", leg.address.clone());
        self.add("protocol", "", leg.http_version.clone());
        if let Some(tls) = &leg.tls {
            self.tls(tls);
        }
    }

    fn tls(&mut self, tls: &Tls) {
        let text = |yes| if yes { "yes" } else { "no" }.to_owned();
        self.add("TLS", "version", Some(tls.version.clone()));
        self.add("cipher", "cipher", Some(tls.cipher.clone()));
        self.add("server name", "server_name", tls.server_name.clone());
        let asked = tls
            .certificate_requested
            .map(|asked| if asked { "asked for" } else { "not asked for" });
        self.add(
            "client cert",
            "certificate_requested",
            asked.map(str::to_owned),
        );
        let has_peer = !tls.peer_certificates.is_empty();
        self.add("verified", "verified", has_peer.then(|| text(tls.verified)));
        for (number, certificate) in tls.peer_certificates.iter().enumerate() {
            let label = if number == 0 { "peer's cert" } else { "chain" };
            self.certificate(label, &format!("peer_certificates/{number}"), certificate);
        }
        if let Some(certificate) = &tls.presented {
            self.certificate("presented", "presented", certificate);
        }
        self.add(
            "offered",
            "offered_versions",
            Some(tls.offered_versions.join(" ")),
        );
        self.add("", "offered_ciphers", Some(tls.offered_ciphers.join(" ")));
    }

    fn certificate(&mut self, label: &str, key: &str, certificate: &Certificate) {
        let date = |seconds: i64| text::local_time(seconds.saturating_mul(1_000_000), "%Y-%m-%d");
        let from = date(certificate.not_before);
        let to = date(certificate.not_after);
        let Certificate {
            key_type,
            key_bits,
            signature_algorithm,
            ..
        } = certificate;
        self.add(label, key, Some(certificate.subject.clone()));
        for (label, value) in [
            ("  issuer", certificate.issuer.clone()),
            ("  names", certificate.names.join(" ")),
            ("  valid", format!("{from} to {to}")),
            (
                "  key",
                format!("{key_type} {key_bits}, signed with {signature_algorithm}"),
            ),
            ("  x5t#S256", certificate.thumbprint.clone()),
        ] {
            self.add(label, "", Some(value));
        }
    }

    /// `key` is what places call the fact, if they can name it.
    fn add(&mut self, label: &str, key: &str, value: Option<String>) {
        let Some(value) = value.filter(|value| !value.is_empty()) else {
            return;
        };
        let path = format!("{}/{key}", self.root);
        let is_here = |mark: &Highlight| !key.is_empty() && mark.place.path.starts_with(&path);
        let line = vec![left(label, LABEL, theme::MUTED), plain(value)];
        self.listing.line(LABEL, line, is_here);
    }
}
