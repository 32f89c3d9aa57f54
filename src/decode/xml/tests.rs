use proptest::prelude::*;

use super::*;
use crate::decode::Shape;

fn read(document: impl AsRef<[u8]>) -> Result<Tree, Problem> {
    parse(document.as_ref(), &Headers::default())
}

/// All that a rule can see of a node, apart from namespace declarations.
fn outline(node: Node<'_>) -> String {
    let name = match node.namespace() {
        Some(XMLNS_NAMESPACE) => return String::new(),
        Some(namespace) => format!("{{{namespace}}}{}", node.name()),
        None => node.name().to_owned(),
    };
    match node.shape() {
        Shape::String(text) => format!("{name}{text:?}"),
        _ => format!(
            "{name}({})",
            node.children().map(outline).collect::<String>()
        ),
    }
}

#[test]
fn names_are_resolved_in_their_scope() {
    let tree = read(
        "<a xmlns='one' xmlns:p='two'><p:b xmlns:p='three' p:c='1' c='2'/><p:b/>\
         <b xmlns='' xml:lang='da'/><b/></a>",
    );
    assert_eq!(
        outline(tree.unwrap().root()),
        "{one}a({three}b({three}c\"1\"c\"2\"){two}b()\
         b({http://www.w3.org/XML/1998/namespace}lang\"da\"){one}b())"
    );
}

#[test]
fn a_prefix_in_text_is_resolved_by_the_nearest_declaration() {
    let tree = read("<a xmlns='one' xmlns:p='two' q='no'><b xmlns='' xmlns:p='three'/></a>");
    let tree = tree.unwrap();
    let outer = tree.root();
    let inner = tree.root().elements().next().unwrap();
    let resolved = |element| ["", "p", "q"].map(|prefix| namespace_of(prefix, element));
    assert_eq!(resolved(outer), [Some("one"), Some("two"), None]);
    assert_eq!(resolved(inner), [None, Some("three"), None]);
}

#[test]
fn text_is_joined_across_references_comments_and_cdata() {
    let tree = read(
        "<?xml version='1.0'?><?style x?><!DOCTYPE a>\n\
         <a b = 'x\r\n&#10;&lt;'>\n <c>1&amp; <!-- - --><![CDATA[<&]]>&#x32;\r\n</c >\n</a>\n",
    );
    assert_eq!(outline(tree.unwrap().root()), r#"a(b"x \n<"c("1& <&2\n"))"#);
}

#[test]
fn places_count_characters_and_every_kind_of_line_end() {
    let tree = read("<a>\r\n<b/>\r<b/>\næø<b\n  c='1'/></a>").unwrap();
    let tree = tree.labelled("body");
    let places: Vec<String> = (tree.root().descendants())
        .filter(|node| !node.name().is_empty())
        .map(|node| node.place().unwrap().to_string())
        .collect();
    let expected = [
        "body/a/b[1] (line 2, column 1)",
        "body/a/b[2] (line 3, column 1)",
        "body/a/b[3] (line 4, column 3)",
        "body/a/b[3]/@c (line 5, column 3)",
    ];
    assert_eq!(places, expected);
}

#[test]
fn each_breach_of_well_formedness_is_named_and_placed() {
    let documents: &[&[u8]] = &[
        b"<a>\n <b></c></a>",
        b"<a>\n<b>text",
        b"<a><b c='1",
        b"<a><!-- never closed",
        b"<a/></a>",
        b"<a/>\n<a/>",
        b"<a/> trailing",
        b"<a/>&amp;",
        b"<!-- only this -->",
        b"<a>1 < 2</a>",
        b"<a><1b/></a>",
        b"<a:b:c/>",
        b"<a>this & that</a>",
        b"<a>this & that; or</a>",
        b"<a b='?x=1&y=2'/>",
        b"<a>&nbsp;</a>",
        b"<a>&#0;</a>",
        b"<a>\x07</a>",
        b"<a>\xef\xbf\xbf</a>",
        b"<a>]]></a>",
        b"<a b='<'/>",
        b"<a b=1/>",
        b"<a b/>",
        b"<a b='1'c='2'/>",
        b"<a b='1' b='2'/>",
        b"<a xmlns:p='n' xmlns:q='n' p:b='1' q:b='2'/>",
        b"<p:a/>",
        b"<a><b xmlns:p='n'/><b p:c='1'/></a>",
        b"<a xmlns:p=''/>",
        b"<a xmlns:xml='n'/>",
        b"<a><!-- -- --></a>",
        b"<a><!x></a>",
        b"<a><!DOCTYPE a></a>",
        b"\n<?xml version='1.0'?><a/>",
        b"<?xml encoding='UTF-8'?><a/>",
        b"<?xml version='1.0' encoding='UTF 8'?><a/>",
        b"<?XML version='1.0'?><a/>",
        b"\xef\xbb\xbf\xef\xbb\xbf<a/>",
        b"<a>\ncaf\xe9</a>",
    ];
    let described = documents.iter().map(|document| {
        let problem = read(document).unwrap_err();
        assert!(matches!(problem, Problem::Malformed { .. }), "{problem}");
        format!("{}\n    {problem}\n", document.escape_ascii())
    });
    insta::assert_snapshot!(described.collect::<String>());
}

#[test]
fn reads_the_encodings_that_people_send() {
    let labelled = |label: &str| format!("<?xml version='1.0' encoding='{label}'?><a>é</a>");
    let utf16 = |text: String, unit: fn(u16) -> [u8; 2]| -> Vec<u8> {
        text.encode_utf16().flat_map(unit).collect()
    };
    let latin1 = |text: String| encoding_rs::WINDOWS_1252.encode(&text).0.into_owned();
    let documents = [
        ("", format!("\u{feff}{}", labelled("UTF-8")).into_bytes()),
        ("", labelled("utf-16").into_bytes()),
        ("", labelled("ISO-8859-1").into_bytes()),
        ("", utf16(labelled("UTF-16"), u16::to_be_bytes)),
        ("", utf16("\u{feff}<a>é</a>".into(), u16::to_le_bytes)),
        ("", latin1(labelled("ISO-8859-1"))),
        ("", latin1(labelled("latin-1"))),
        ("; Charset=\"iso-8859-1\"", latin1("<a>é</a>".into())),
        ("; charset=iso-8859-1", latin1(labelled("KOI8-R"))),
        ("; charset=utf-8", latin1(labelled("windows-1252"))),
    ];
    for (parameter, document) in documents {
        let mut headers = Headers::default();
        headers.push("Content-Type", format!("text/xml{parameter}"));
        assert_eq!(parse(&document, &headers).unwrap().root().text(), "é");
    }
}

#[test]
fn what_gridtap_will_not_read_is_nobodys_fault() {
    let attributes = (0..=MAX_ATTRIBUTES).map(|n| format!(" a{n}=''"));
    let long_name = "n".repeat(namespaces::MAX_NAME_BYTES + 1);
    let documents = [
        ("<a>".repeat(200_000), "nested more than 128"),
        (
            "<!DOCTYPE a [<!ENTITY b 'bb'><!ENTITY c '&b;&b;'>]><a>&c;</a>".into(),
            "expands no entities",
        ),
        (
            "<!DOCTYPE a [<!ENTITY b SYSTEM 'other.txt'>]><a c='&b;'/>".into(),
            "expands no entities",
        ),
        (
            "<!DOCTYPE a [<!ATTLIST a xmlns CDATA 'n'>]><a/>".into(),
            "reads no DTD",
        ),
        (
            format!("<a{}/>", attributes.collect::<String>()),
            "more than 256 attributes",
        ),
        (format!("<a xmlns='{long_name}'/>"), "namespace names"),
    ];
    for (document, reason) in documents {
        let problem = read(document).unwrap_err();
        assert!(
            matches!(&problem, Problem::Unreadable(text) if text.contains(reason)),
            "{problem}"
        );
    }
    let unknown = read(b"<?xml version='1.0' encoding='x-own'?><a>\xe9</a>").unwrap_err();
    assert_eq!(unknown.to_string(), "its encoding, x-own, is unknown");
}

#[test]
#[ignore = "fills a tree of 256 MB"]
fn the_number_of_nodes_is_limited() {
    let document = format!("<a>{}</a>", "x<b/>".repeat(MAX_NODES / 2));
    assert_eq!(read(document).map(drop), Err(Problem::too_many_nodes()));
}

/// An element as written in some way, and its outline.
fn any_element() -> impl Strategy<Value = (String, String)> {
    let leaf = (any_text(), any::<bool>()).prop_map(|(text, as_cdata)| {
        let written = if as_cdata && !text.contains("]]>") {
            format!("<![CDATA[{text}]]>")
        } else {
            quick_xml::escape::escape(&text).into_owned()
        };
        let written = format!("<t xmlns=''>{written}</t>");
        (written, format!("t({text:?})"))
    });
    leaf.prop_recursive(4, 30, 4, |inner| {
        let children = prop::collection::vec(inner, 0..4);
        let between = "[ \t\r\n]{0,3}(<!--c-->|<\\?p i\\?>)?";
        let parts = ("[a-cé][a-c0-9.-]{0,3}", "[pq]?", "urn:[12]", any_text());
        (parts, between, children).prop_map(|((local, prefix, namespace, value), gap, children)| {
            let (name, declaration) = match prefix.as_str() {
                "" => (local.clone(), "xmlns".to_owned()),
                _ => (format!("{prefix}:{local}"), format!("xmlns:{prefix}")),
            };
            let (written, outlines): (Vec<_>, String) = children.into_iter().unzip();
            let inside = written.join(&gap);
            let escaped = quick_xml::escape::escape(&value);
            (
                format!("<{name} k='{escaped}' {declaration}=\"{namespace}\">{inside}</{name}>"),
                format!("{{{namespace}}}{local}(k{value:?}{outlines})"),
            )
        })
    })
}

fn any_text() -> impl Strategy<Value = String> {
    "[a<>&'\"\\]é€𝄞][a <>&'\"\\]é€𝄞]{0,8}"
}

proptest! {
    #![proptest_config(crate::testing::seeded(128))]

    #[test]
    fn what_is_written_reads_back((written, expected) in any_element()) {
        prop_assert_eq!(outline(read(written).unwrap().root()), expected);
    }

    #[test]
    fn a_cut_document_is_never_well_formed((written, _) in any_element(), cut: prop::sample::Index) {
        let problem = read(&written.as_bytes()[..cut.index(written.len())]).unwrap_err();
        let is_placed = matches!(problem, Problem::Malformed { position: Some(_), .. });
        prop_assert!(is_placed, "{}", problem);
    }
}

proptest! {
    #![proptest_config(crate::testing::seeded(2048))]

    #[test]
    fn any_run_of_markup_gives_an_element_or_a_problem(
        text in "(<a>)?(<|>|/|a|é|:| |=|'|\"|&|;|#|\\?|!|--|\\[|]|xml|xmlns|CDATA|DOCTYPE){0,12}"
    ) {
        match read(text) {
            Ok(tree) => prop_assert_eq!(tree.root().shape(), Shape::Element),
            Err(problem) => prop_assert!(!problem.to_string().is_empty()),
        }
    }
}
