use proptest::collection::vec;
use proptest::prelude::*;
use serde_json::{Value as Json, json};

use super::remark::MAX_REMARKS;
use super::syntax::Delimiters;
use super::tokens::MAX_SEGMENT_VALUES;
use super::*;
use crate::testing::seeded;

const HEADER: &str = "UNB+UNOC:3+A+B+260520:1200+7'";

fn trees(bytes: &[u8]) -> Vec<Result<Tree, Problem>> {
    read(bytes, Origin::default(), &mut { MAX_PARTS }).collect()
}

fn all(bytes: impl AsRef<[u8]>) -> Vec<Json> {
    let json = |tree: Result<Tree, Problem>| tree.unwrap().root().to_json();
    trees(bytes.as_ref()).into_iter().map(json).collect()
}

fn one(bytes: impl AsRef<[u8]>) -> Json {
    let [tree] = all(bytes).try_into().unwrap();
    tree
}

fn around(segments: &str) -> String {
    format!("{HEADER}UNH+1+X'{segments}UNT+3+1'UNZ+1+7'")
}

fn remarks(tree: &Json) -> Vec<&str> {
    let remarks = tree["remarks"].as_array().unwrap().iter();
    remarks
        .map(|remark| remark["message"].as_str().unwrap())
        .collect()
}

#[test]
fn values_keep_their_positions() {
    for (written, read) in [
        ("BGM+++34'", json!({"tag": "BGM", "3.1": "34"})),
        ("SRC'", json!({"tag": "SRC"})),
        ("FTX+a??'", json!({"tag": "FTX", "1.1": "a?"})),
        ("FTX+a???'b'", json!({"tag": "FTX", "1.1": "a?'b"})),
        (
            "FTX+a??:b?+c'",
            json!({"tag": "FTX", "1.1": "a?", "1.2": "b+c"}),
        ),
        ("F\r\nTX+1*2?\n+'", json!({"tag": "FTX", "1.1": "1*2+"})),
        (
            "LOC+LAGUNA+13'",
            json!({"tag": "LOC", "1.1": "LAGUNA", "2.1": "13"}),
        ),
    ] {
        let tree = one(around(written));
        assert_eq!(tree["messages"][0]["segments"][1], read, "{written}");
        assert_eq!(remarks(&tree), [""; 0], "{written}");
    }
}

#[test]
fn an_element_repeats_only_under_syntax_4() {
    let tree = one(around("COM+a:b*c:d'").replace("UNOC:3", "UNOC:4"));
    let read = json!({"tag": "COM", "1.1": "a", "1.2": "b", "1*2.1": "c", "1*2.2": "d"});
    assert_eq!(tree["messages"][0]["segments"][1], read);
}

#[test]
fn other_delimiters_read_alike() {
    let plain = around("DTM+137:2026'");
    let with = |marks: [&str; 3]| {
        let text = plain.replace(':', marks[0]).replace('+', marks[1]);
        text.replace('\'', marks[2])
    };
    for text in [
        format!("UNA=*.? ~{}", with(["=", "*", "~"])),
        format!("UNA:+.? \n{}", with([":", "+", "\n"])),
        with(["\x1f", "\x1d", "\x1c"]),
    ] {
        assert_eq!(one(&text), one(&plain), "{text}");
    }
}

#[test]
fn a_value_knows_its_segment_and_element() {
    let tree = trees(format!("UNA:+.? '{}", around("BGM+392+M1'")).as_bytes()).remove(0);
    let tree = tree.unwrap().labelled("request.body");
    let value = tree.root().pointer("/messages/0/segments/1/2.1").unwrap();
    let place = value.place().unwrap().to_string();
    assert_eq!(place, "request.body (segment 3, element 2)");
}

#[test]
fn what_is_tolerated_is_remarked_on() {
    let good = around("QTY+136:1.5'");
    for (text, remark) in [
        (format!("\u{feff}{good}"), "a byte-order mark comes"),
        (format!("id=4:UNA:+.? '{good}"), "other text comes before"),
        (format!("{good}\0\x1a"), "other bytes follow"),
        (format!("UNA:+.?'\n{good}"), "UNA is one character short"),
        (format!("UNA:+.?'{good}"), "UNA is one character short"),
        (format!("UNA:+,? '{good}"), "a number has another decimal"),
        (good.replace('\'', "\r\n"), "line breaks stand in"),
        (good.replace("QTY", "\n\tQTY"), "white space comes before"),
        (good.replace("136", "1?36"), "a release character comes"),
    ] {
        let tree = one(&text);
        assert_eq!(tree["messages"], one(&good)["messages"], "{text}");
        let found = remarks(&tree);
        assert!(
            matches!(found[..], [only] if only.starts_with(remark)),
            "{found:?}"
        );
        assert_eq!(tree["remarks"][0]["kind"], "notation");
    }
}

#[test]
fn the_bytes_decide_the_character_set() {
    for (level, name, mismatch) in [
        ("UNOC", &b"S\xf8ren"[..], false),
        ("UNOC", "Søren".as_bytes(), true),
        ("UNOY", "Søren".as_bytes(), false),
        ("UNOY", b"S\xf8ren", true),
        ("UNOB", b"S\xf8ren", true),
    ] {
        let text = around("NAD+@'").replace("UNOC", level);
        let (before, after) = text.split_once('@').unwrap();
        let tree = one([before.as_bytes(), name, after.as_bytes()].concat());
        assert_eq!(tree["messages"][0]["segments"][1]["1.1"], "Søren");
        assert_eq!(remarks(&tree).len(), usize::from(mismatch), "{level}");
    }
}

#[test]
fn windows_1252_is_not_iso_8859() {
    let text = around("FTX+@'");
    let (before, after) = text.split_once('@').unwrap();
    let tree = one([before.as_bytes(), b"5 \x80", after.as_bytes()].concat());
    assert!(remarks(&tree)[0].ends_with("as Windows-1252 does"));
}

#[test]
fn a_broken_envelope_is_read_as_far_as_it_goes() {
    for (rest, fault) in [
        ("UNH+1+X'UNZ+1+7'", "message 1 has no UNT"),
        ("UNH+1+X'UNT+2+1'", "the interchange has no UNZ"),
        (
            "UNH+1+X'UNT+2+1'UNZ+1+7",
            "the last segment has no terminator",
        ),
        ("UNG+X'UNH+1+X'UNT+2+1'UNZ+1+7'", "group 1 has no UNE"),
        (
            "BGM'UNH+1+X'UNT+2+1'UNZ+1+7'",
            "`BGM` stands outside any message",
        ),
        ("UNH+1+X'bgm'UNT+3+1'UNZ+1+7'", "`bgm` is not a segment tag"),
        (
            "UNB+UNOC:3'UNH+1+X'UNT+2+1'UNZ+1+7'",
            "a second UNB comes before UNZ",
        ),
    ] {
        let tree = one(format!("{HEADER}{rest}"));
        assert_eq!(remarks(&tree), [fault]);
        assert_eq!(tree["messages"].as_array().unwrap().len(), 1);
    }
}

#[test]
fn a_message_outside_any_envelope_is_still_read() {
    let bare = "UNH+1+X'UNT+2+1'";
    for text in [bare.to_owned(), around("") + bare] {
        let tree = all(text).pop().unwrap();
        assert_eq!(tree["messages"][0]["trailer"]["1.1"], "2");
        assert_eq!(
            remarks(&tree),
            ["the interchange has no UNB", "the interchange has no UNZ"]
        );
    }
}

#[test]
fn a_body_may_hold_several_interchanges() {
    let good = around("");
    let unfinished = good.replace("UNZ+1+7'", "");
    let found = all(format!("{unfinished}{good}\r\n{unfinished}UNA:+.? '{good}"));
    let faults: Vec<_> = found.iter().map(|tree| remarks(tree).len()).collect();
    assert_eq!(faults, [1, 0, 1, 0]);
}

#[test]
fn a_password_is_never_in_the_tree_and_can_be_replaced() {
    let text = "UNB+UNOA:3+A+B+260520:1200+7+hun?+ter'UNG+X+A+B++1+UN+D+hunted'UNE+0+1'UNZ+1+7'";
    let tree = one(text);
    assert!(!tree.to_string().contains("hun"));
    assert_eq!(remarks(&tree), [""; 0]);
    let mut mask = |field: Field| {
        field
            .is_password()
            .then(|| format!("{}:", field.text.len()))
    };
    let found = edits(text.as_bytes(), &mut mask);
    let shown = |(range, new): &(Range<usize>, Vec<u8>)| (&text[range.clone()], new.clone());
    assert_eq!(
        found.iter().map(shown).collect::<Vec<_>>(),
        [("hun?+ter", b"7?:".to_vec()), ("hunted", b"6?:".to_vec())]
    );
}

#[test]
fn look_alikes_are_not_interchanges() {
    for text in [
        "aGUNB+x9/UNB+AAAA",
        "UNB+abcd",
        "LAGUNA:+.? 'x",
        "UNA",
        "TUNA SALAD",
    ] {
        assert!(!holds_interchange(text.as_bytes()), "{text}");
    }
    assert!(!holds_message(
        format!("refused: {HEADER} twice").as_bytes()
    ));
}

#[test]
fn limits_are_reported() {
    let wide = |values| around(&format!("FTX{}'", "+a".repeat(values)));
    assert!(trees(wide(MAX_SEGMENT_VALUES).as_bytes())[0].is_ok());
    assert!(matches!(
        trees(wide(MAX_SEGMENT_VALUES + 1).as_bytes())[..],
        [Err(Problem::Unreadable(_))]
    ));

    let twice = around("").repeat(2);
    let found: Vec<_> = read(twice.as_bytes(), Origin::default(), &mut 20).collect();
    assert!(matches!(found[..], [Ok(_), Err(Problem::Unreadable(_))]));

    let faulty = one(around(&"x'".repeat(MAX_REMARKS + 1)));
    assert_eq!(remarks(&faulty).len(), MAX_REMARKS);
}

/// A tag and its elements, each a list of components.
type Written = (String, Vec<Vec<String>>);

fn write(segments: &[Written], marks: [u8; 4], width: usize) -> Vec<u8> {
    let [component, element, release, terminator] = marks;
    let delimiters = Delimiters {
        component,
        element,
        release: Some(release),
        repetition: None,
        terminator,
    };
    let mut bytes = Vec::new();
    for (tag, elements) in segments {
        bytes.extend(tag.bytes());
        for components in elements {
            let escaped: Vec<_> = components
                .iter()
                .map(|text| delimiters.escape(text))
                .collect();
            bytes.push(element);
            bytes.extend(escaped.join(&component));
        }
        bytes.push(terminator);
    }
    let advice = [
        b'U', b'N', b'A', component, element, b'.', release, b' ', terminator,
    ];
    [
        &advice[..],
        &bytes.chunks(width).collect::<Vec<_>>().join(&b"\r\n"[..]),
    ]
    .concat()
}

fn as_read((tag, elements): &Written) -> Json {
    let mut segment = json!({"tag": tag});
    for (element, components) in (1..).zip(elements) {
        for (component, text) in (1..).zip(components).filter(|(_, text)| !text.is_empty()) {
            segment[format!("{element}.{component}")] = json!(text);
        }
    }
    segment
}

fn service(tag: &str, components: &[&str]) -> Written {
    let components = components.iter().map(|text| text.to_string()).collect();
    (tag.to_owned(), vec![components])
}

proptest! {
    #![proptest_config(seeded(256))]

    #[test]
    fn what_is_written_reads_back_the_same(
        body in vec(("[A-T][A-Z]{2}", vec(vec("[ -~æøå€?+:']{0,6}", 1..4), 0..4)), 0..6),
        marks in prop::sample::select(vec![*b":+?'", *b"=*\\~", *b"+:'?", *b"|^!$"]),
        width in 1..200_usize,
    ) {
        let message = [&[service("UNH", &["1"])], &body[..], &[service("UNT", &["1"])]].concat();
        let header = service("UNB", &["UNOY", "3"]);
        let whole = [&[header], &message[..], &[service("UNZ", &["1"])]].concat();
        let tree = one(write(&whole, marks, width));
        let expected: Json = message.iter().map(as_read).collect();
        prop_assert_eq!(&tree["messages"][0]["segments"], &expected);
        prop_assert_eq!(remarks(&tree), [""; 0]);
    }

    #[test]
    fn any_bytes_give_a_result(pieces in vec(prop_oneof![
        vec(any::<u8>(), 0..4),
        prop::sample::select(vec![
            "UNA:+.? '", "UNA:+.?'", "UNA", "UNB+", HEADER, "UNB+UNOC:4", "UNG+", "UNH+", "UNT+",
            "UNE+", "UNZ+", "'", "?", "+", ":", "*", "\n", " ",
        ]).prop_map(Vec::from),
    ], 0..30)) {
        let bytes = pieces.concat();
        prop_assert_eq!(trees(&bytes).is_empty(), !holds_interchange(&bytes));
        let found = edits(&bytes, &mut |_| Some(String::new()));
        prop_assert!(found.windows(2).all(|pair| pair[0].0.end <= pair[1].0.start));
    }
}
