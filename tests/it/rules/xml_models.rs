//! XML models: what they accept, how they word faults, and the mistakes that they refuse.

use serde_json::Value;

use super::{judge, outcomes};
use crate::support::har::entry;
use crate::support::{Workspace, repository};

/// A pack that holds each request's body to `model`, whose first line is line 6 of the file.
fn pack(model: &str) -> String {
    format!(
        "name: own\nroles: [App]\nnamespaces: {{m: 'urn:m', n: 'urn:n'}}\nxml_models:\n  model: |\n    {}\n\
         rules:\n  - {{id: fits, title: T, party: client, then: [{{schema: model, of: request.body}}]}}\n",
        model.replace('\n', "\n    ")
    )
}

fn report(pack: &str, documents: &[impl ToString]) -> Value {
    let post = |document| entry("POST http://a.test/").sends("application/xml", document);
    judge(
        pack,
        documents.iter().map(ToString::to_string).map(post),
        &[],
    )
}

/// Each document, followed by a line for each of its findings.
fn transcript(pack: &str, documents: &[&str]) -> String {
    let report = report(pack, documents);
    let mut text = String::new();
    for (document, exchange) in documents
        .iter()
        .zip(report["exchanges"].as_array().unwrap())
    {
        text += &format!("{document}\n");
        for finding in exchange["findings"].as_array().unwrap() {
            let words = ["outcome", "message", "location", "expected", "actual"]
                .map(|key| finding[key].as_str());
            let words: Vec<&str> = words.into_iter().flatten().collect();
            text += &format!("    {}\n", words.join(" | "));
        }
    }
    text
}

#[test]
fn faults_of_order_and_count_are_told_plainly() {
    let model = "element r = a, b{2,3}, (c | d), e?\nelement a, b, c, d, e = empty\n\
                 element set = a & b? & (c | d)*\nelement pairs = (a, b)+";
    insta::assert_snapshot!(transcript(
        &pack(model),
        &[
            "<r><a/><b/><b/><d/><e/></r>",
            "<r/>",
            "<r><a/><b/><c/></r>",
            "<r><a/><b/><b/><b/><b/><c/></r>",
            "<r><a/><a/><b/><b/><c/></r>",
            "<r><b/><b/><a/><c/></r>",
            "<r><a/><b/><b/><c/><d/></r>",
            "<r><a/><z/><b/><b>text</b><c><a/></c></r>",
            "<r><a xmlns='urn:n'/><b/><b/><c/></r>",
            "<set><d/><b/><c/><a/></set>",
            "<set><b/></set>",
            "<set><b/><a/><b/></set>",
            "<pairs><a/><b/><a/></pairs>",
            "<r xmlns='urn:m'/>",
            "<z/>",
            "<r>",
            "{}",
        ]
    ));
}

#[test]
fn attributes_nil_wildcards_and_types_are_checked() {
    let model = "type Base = @id: int, @xml:lang?: language, name?: string(length 1..3)\n\
                 type Unit = watts | volts\n\
                 element meter = Base, Unit?, note?: (nillable, mixed), cost?: (@unit?: 'AUD', decimal(above 0))\n\
                 element watts, volts = int(0..9)\n\
                 element open = @other, watts, any(n)?: anything, any*\n\
                 type Tree = @id?: ID, branch*: Tree\nelement tree = Tree";
    let with_xsi = |document: &str| {
        document.replace(
            "XSI",
            "xmlns:x='http://www.w3.org/2001/XMLSchema-instance' x:nil",
        )
    };
    insta::assert_snapshot!(transcript(
        &pack(model),
        &[
            "<meter id='1' xml:lang='da'><name>abc</name><volts> 9 </volts><cost unit='AUD'>0.5</cost></meter>",
            "<meter colour='red'><name>abcd</name><watts>10</watts><cost unit='aud'>0</cost></meter>",
            "<meter id='one'><name/><watts>-1</watts><cost><b/></cost></meter>",
            "<meter xmlns:n='urn:n' n:id='1'><name>redacted-0123456789ab</name></meter>",
            &with_xsi("<meter id='1'><note XSI='true'/></meter>"),
            &with_xsi("<meter id='1'><name XSI='true'/><note XSI='1'>text</note></meter>"),
            "<open xmlns:n='urn:n' n:a='1'><watts>1</watts><n:b><volts>x</volts></n:b><c/></open>",
            "<open a='1'><watts>1</watts><c><volts>x</volts></c></open>",
            "<tree id='a'><branch id='b'/><branch id='a'/></tree>",
            "<tree><branch><branch/><branch><leaf/></branch></branch></tree>",
        ]
    ));
}

#[test]
fn each_simple_type_takes_its_values_and_no_others() {
    #[rustfmt::skip]
    let table: &[(&str, &[&str], &[&str])] = &[
        ("boolean", &["true", " 0 "], &["True", "", "yes"]),
        ("int", &["+5", "-2147483648", "007"], &["2147483648", "1.0", "1 2", "", "-"]),
        ("unsignedLong", &["18446744073709551615"], &["18446744073709551616", "-1"]),
        ("int(0 | 2 | 7..9)", &["0", "02", "8"], &["1", "10"]),
        ("decimal(digits 4, decimals 2)", &["12.50", ".5", "0012.340", "5."], &["123.45", "1.234", "1e2", "."]),
        ("float", &["1e-3", "-INF", "NaN"], &["inf", "1e", "1,5"]),
        ("float(above 0, below 1)", &["0.5"], &["0", "1", "NaN"]),
        ("date", &["2024-02-29", "2026-01-31+10:00", "12026-01-01Z"], &["2026-02-29", "2026-1-1", "0000-01-01"]),
        ("time", &["24:00:00", "09:30:00.25-14:00"], &["24:00:01", "09:30", "09:30:00+15:00", "09:30:00."]),
        ("dateTime", &["2026-05-20T09:30:00", "2026-05-20T09:30:00Z"], &["2026-05-20", "2026-05-20t09:30:00z"]),
        ("duration", &["-P1Y2M3DT4H5M6.5S", "PT0S"], &["P", "P1DT", "P1W", "PT1.5H"]),
        ("hexBinary(length ..2)", &["0aFF", ""], &["0aF", "0g", "000000"]),
        ("base64Binary(length 4)", &["YWJj\nZA=="], &["YWJjZA", "YWJj"]),
        ("anyURI", &["urn:a:b", "../a b", ""], &["%zz", "a#b#c"]),
        ("NCName", &["_a.b"], &["1a", "a:b"]),
        ("NMTOKEN", &["1:a"], &["a b", ""]),
        ("language", &["en-AU"], &["en_AU", ""]),
        ("'a b' | 'c'", &["a b", "c"], &[" c", "a  b"]),
        ("token('a b') | token(pattern 'x-.+')", &[" a  b ", "x-1"], &["ax-1", "x-"]),
        ("string(pattern 'a|b')", &["a"], &["ab"]),
        ("normalizedString('a b')", &["a\tb"], &[" a b"]),
        ("list(int)", &["1  2\n3", ""], &["1,2"]),
    ];
    let mut model = String::new();
    let mut cases = Vec::new();
    for (index, (simple_type, good, bad)) in table.iter().enumerate() {
        model += &format!("element e{index} = {simple_type}\n");
        for (values, outcome) in [(good, "pass"), (bad, "fail")] {
            let document = |value| (format!("<e{index}>{value}</e{index}>"), outcome);
            cases.extend(values.iter().map(document));
        }
    }
    let documents: Vec<&String> = cases.iter().map(|(document, _)| document).collect();
    let report = report(&pack(&model), &documents);
    assert_eq!(outcomes(&report).len(), cases.len());
    for ((document, expected), outcome) in cases.iter().zip(outcomes(&report)) {
        assert_eq!(outcome, *expected, "{document}");
    }
}

#[test]
fn a_model_and_its_types_work_in_valid_and_complaints() {
    let rule = "  - id: functions\n    title: T\n    party: client\n    then: [{check: 'true'}]\n    pass: >-\n      \
                ${request.body.valid('model')} ${request.body.valid('model.Small')} ${valid('7', 'model.Small')}\n      \
                ${request.body.complaints('model.Small').map(fault, fault.message)}\n";
    let pack = pack("type Small = int(0..9)\nelement n = int") + rule;
    let report = report(&pack, &["<n>12</n>"]);
    assert_eq!(
        report["exchanges"][0]["findings"][1]["message"],
        r#"true false true ["n is too large"]"#
    );
}

#[test]
fn a_long_document_with_a_fault_in_every_element_shows_each_kind() {
    let document = format!("<r>{}<y/></r>", "<a>x</a><z/>".repeat(50_000));
    let report = report(&pack("element r = (a: int, b: int)*"), &[document]);
    let findings = report["exchanges"][0]["findings"].as_array().unwrap();
    assert_eq!(findings[0]["message"], "r has no b");
    let last = findings.last().unwrap()["message"].as_str().unwrap();
    assert!(last.starts_with("r may not hold y"), "{last}");
}

#[test]
fn the_example_in_the_manual_works_as_written() {
    let page = std::fs::read_to_string(repository("docs/reference/xml-models.md")).unwrap();
    let example = page
        .split("```")
        .nth(1)
        .unwrap()
        .strip_prefix("yaml")
        .unwrap();
    let readings = |meter| {
        format!(
            "<Readings xmlns='urn:example:metering'><meter>{meter}</meter>\
             <Reading><start>2026-05-20T09:00:00Z</start><value>1.5</value></Reading></Readings>"
        )
    };
    let documents = [readings("571313100000000017"), readings("57")];
    let report = report(&format!("name: own{example}"), &documents);
    assert_eq!(outcomes(&report), ["pass", "fail"]);
    assert_eq!(
        report["exchanges"][1]["findings"][0]["expected"],
        "18 digits"
    );
}

#[test]
fn a_mistake_in_a_model_is_refused_with_its_line() {
    let doubling: String = (0..15)
        .map(|n| format!("type T{n} = T{0}, T{0}\n", n + 1))
        .collect();
    let chain: String = (0..34)
        .map(|n| format!("type T{n} = T{}\n", n + 1))
        .collect();
    let models = [
        "element r =\n  a: string,\n  reding\nelement reading = int",
        "element r = a: strnig",
        "element r = a:int",
        "element r = a: b\nelement b = int",
        "element r = a: int,\nb: int",
        "element r = a: int\n  b: int",
        "element r = a: int, b: int | c: int",
        "element r = (a: int",
        "element r = a: int?",
        "element r = a{3,2}: int",
        "element r = 'open",
        "element r = int; element s = int",
        "namespace q",
        "element r = int\nelement r = int",
        "type int = string",
        "type A = B\ntype B = a: int, A",
        "element r = a?: int, a: int",
        "element r = (a*: int | b: int)+",
        "element r = a: int, a: string",
        "element r = (a: int, b: int) & c: int",
        "element r = a: int, string",
        "element r = string*",
        "element r = (@a: int | b: int)",
        "element r = @a",
        "element r = @a: (b: int)",
        "element r = anything, a: int",
        "element r = date, b: int\nelement date = date",
        "element r = string(1..5)",
        "element r = int('1')",
        "element r = int(5..1)",
        "element r = token(far | near)",
        "element r = string(pattern '(')",
        "type A = a: int\nelement r = A(length 1)",
        &format!("element r = {}int{}", "(".repeat(33), ")".repeat(33)),
        &(doubling + "type T15 = a: int"),
        &(chain + "type T34 = int"),
    ];
    let workspace = Workspace::new();
    let refusals = models.map(|model| {
        workspace.write("own/pack.yaml", pack(model));
        let run = workspace.run(&["rules", "list", "--rules", "own", "--pack", "own"]);
        run.exits(2).stderr
    });
    insta::assert_snapshot!(refusals.concat());
}
