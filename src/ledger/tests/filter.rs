use proptest::prelude::*;

use super::*;
use crate::exchange::{Cause, Failure, Side};
use crate::judge::Outcome::{Fail, Pass, Warn};
use crate::judge::Party::{Client, Server};

fn sample() -> Ledger {
    let mut ledger = activated(Ledger::temporary());
    let findings = vec![finding(0, Pass, Server), finding(2, Pass, Client)];
    add(
        &mut ledger,
        exchange("https://hub.example:8443/Århus", 200),
        findings,
        vec![credit(0, Pass)],
    );
    let findings = vec![finding(0, Pass, Server), finding(2, Fail, Client)];
    add(
        &mut ledger,
        exchange("https://hub.example/a?q=x,y", 404),
        findings,
        vec![credit(1, Pass)],
    );
    let findings = vec![finding(1, Fail, Server), finding(2, Warn, Client)];
    add(
        &mut ledger,
        exchange("http://other.example/two words", 503),
        findings,
        vec![credit(0, Fail)],
    );
    let mut broken = exchange("http://other.example/", 0);
    broken.failure = Some(Failure {
        side: Side::Upstream,
        cause: Cause::Tls,
        message: "unknown issuer".to_owned(),
        hint: None,
    });
    add(&mut ledger, broken, Vec::new(), Vec::new());
    ledger
}

#[test]
fn each_kind_of_term_chooses_its_exchanges() {
    let ledger = sample();
    for (text, expected) in [
        ("", &[1, 2, 3, 4][..]),
        ("outcome:fail", &[2, 3]),
        ("OUTCOME:Pass,unjudged", &[1, 4]),
        ("-outcome:fail", &[1, 4]),
        ("outcome:warn", &[]),
        ("outcome:warn pack:meters", &[3]),
        ("rule:a.1", &[1, 2, 3]),
        ("rule:=A.1", &[1, 2]),
        ("outcome:fail rule:A*", &[3]),
        ("outcome:fail party:client", &[2]),
        ("outcome:fail party:hub", &[3]),
        ("!rule:A.12 status:>0200", &[2]),
        ("case:T.2", &[2]),
        ("case:suite outcome:fail", &[3]),
        ("status:4xx,503", &[2, 3]),
        ("status:<500", &[1, 2]),
        ("status:none", &[4]),
        ("took:>=404ms", &[2, 3]),
        ("took:0.1s-0.3s", &[1]),
        ("id:2-3 method:get host:other", &[3]),
        ("path:/a", &[2]),
        ("error:tls", &[4]),
        ("-error:any issuer", &[]),
        ("århus", &[1]),
        ("\"two words\"", &[3]),
        ("q=x,y", &[2]),
        ("example:8443 https://hub", &[1]),
        ("b.1", &[2, 3]),
        ("503", &[3]),
    ] {
        let chosen = ledger.select(&filter(text), &[]).unwrap();
        assert_eq!(ids(&rows(&chosen)), expected, "{text}");
        assert_eq!(chosen.tally().exchanges, expected.len() as u64);
    }
}

#[test]
fn a_mistake_is_refused_with_a_way_out() {
    for (text, message) in [
        ("outcom:fail", "did you mean `outcome`?"),
        ("staus:404", "did you mean `status`?"),
        ("urn:a:b", "put text with a colon in double quotes"),
        (
            "outcome:faild",
            "`faild` is not an outcome; did you mean `fail`?",
        ),
        ("status:4", "write it as in 404, 4xx"),
        ("took:soon", "write it as in >500ms"),
        ("rule:", "`rule:` needs a value"),
        ("\"open", "a quote is not closed"),
    ] {
        let error = text.parse::<Filter>().unwrap_err();
        assert!(error.contains(message), "{text}: {error}");
    }
}

proptest! {
    #![proptest_config(crate::testing::seeded(500))]

    #[test]
    fn any_text_is_a_filter_or_an_error(
        text in r#"(-|!|"|,| |=|>|<|x|é|ms|\*|[0-9]{1,21}|(status|took|id|rule|case|outcome):|\PC){0,8}"#,
    ) {
        if let Ok(filter) = text.parse::<Filter>() {
            let ledger = sample();
            let scan = ledger.scan(&filter, 1, crate::ledger::Direction::Forward, 9, 9).unwrap();
            prop_assert_eq!(scan.rows, rows(&ledger.select(&filter, &[]).unwrap()));
        }
    }
}
