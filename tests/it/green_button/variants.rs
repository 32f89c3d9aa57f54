//! The ways that one feed gets written and saved make no difference to its verdicts.

use super::{cases, check, clean, sample};

#[test]
fn variants_of_a_clean_feed_pass() {
    assert_variants_agree(&clean());
}

#[test]
fn variants_of_a_faulty_feed_fail_the_same_tests() {
    assert_variants_agree(&sample());
}

fn assert_variants_agree(feed: &str) {
    let original = check(feed);
    let rewritten = rewritten(feed)
        .into_iter()
        .map(|(name, text)| (name, text.into_bytes()));
    for (name, variant) in rewritten.chain(encoded(feed)) {
        assert_ne!(variant, feed.as_bytes(), "{name}");
        let report = check(variant);
        assert_eq!(cases(&report), cases(&original), "{name}");
        assert_eq!(report["summary"], original["summary"], "{name}");
    }
}

fn rewritten(feed: &str) -> Vec<(&'static str, String)> {
    let replaced = |pattern: &str, with: &str| {
        let pattern = regex::Regex::new(pattern).unwrap();
        pattern.replace_all(feed, with).into_owned()
    };
    let (declaration, rest) = feed.split_once('\n').unwrap();
    let atom_prefixed = replaced(r"<(/?)(\w+[ >])", "<${1}ns1:$2").replace("xmlns=", "xmlns:ns1=");
    let espi_by_default = replaced(
        r"(<content>\s*<espi:\w+)",
        "$1 xmlns='http://naesb.org/espi'",
    )
    .replace(" xmlns:espi=\"http://naesb.org/espi\"", "")
    .replace("espi:", "");
    let long_comment = format!("<!--{}-->", " licence".repeat(2000));
    vec![
        ("CRLF", feed.replace('\n', "\r\n")),
        ("CR", feed.replace('\n', "\r")),
        ("one line", replaced(r">\s+<", "><")),
        (
            "padded values",
            replaced(r">([^<\s][^<]*)</", ">\n\t$1\n</"),
        ),
        ("CDATA", replaced(r">([^<\s][^<]*)</", "><![CDATA[$1]]></")),
        (
            "character references",
            feed.replace("Summary/", "Summar&#x79;&#47;"),
        ),
        ("single quotes", feed.replace('"', "'")),
        ("spaces around =", feed.replace("rel=", "rel = ")),
        ("no declaration", rest.to_owned()),
        (
            "a long comment",
            format!("{declaration}{long_comment}{rest}"),
        ),
        (
            "a style sheet",
            format!("{declaration}<?xml-stylesheet href='a.xslt'?>{rest}"),
        ),
        ("a DOCTYPE", format!("{declaration}<!DOCTYPE feed>{rest}")),
        (
            "another ESPI prefix",
            feed.replace("espi:", "ns0:").replace(":espi=", ":ns0="),
        ),
        ("an Atom prefix", atom_prefixed),
        ("ESPI as the default namespace", espi_by_default),
        (
            "content first",
            replaced(r"(?s)<entry>(.*?)(<content>.*?</content>)", "<entry>$2$1"),
        ),
        ("relative links", replaced(r"https://[^ ]*/resource/", "")),
    ]
}

fn encoded(feed: &str) -> Vec<(&'static str, Vec<u8>)> {
    let utf16 = |text: &str, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect();
    let marked = format!("\u{feff}{feed}");
    let relabelled = marked.replace("UTF-8", "UTF-16");
    let latin1 = feed.replace("UTF-8", "ISO-8859-1");
    vec![
        ("UTF-8 with a mark", marked.clone().into_bytes()),
        ("UTF-16LE", utf16(&relabelled, u16::to_le_bytes)),
        ("UTF-16BE", utf16(&relabelled, u16::to_be_bytes)),
        (
            "UTF-16 still labelled UTF-8",
            utf16(&marked, u16::to_le_bytes),
        ),
        (
            "Latin-1",
            encoding_rs::WINDOWS_1252.encode(&latin1).0.into_owned(),
        ),
    ]
}
