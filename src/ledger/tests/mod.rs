//! A small made-up pack, and ledgers filled by hand.

mod filter;
mod ledger;

use std::sync::Arc;

use super::{Ledger, Row};
use crate::exchange::{Exchange, Response};
use crate::filter::Filter;
use crate::judge::{
    BatchResult, CaseRef, Credit, ExchangeId, Finding, Outcome, Party, RuleRef, Verdict,
};
use crate::rules::{CaseInfo, Group, PackInfo, RuleInfo};

const RULES: [&str; 3] = ["A.1", "A.12", "B.1"];

fn activated(mut ledger: Ledger) -> Ledger {
    ledger.limit_cache(64 << 10);
    let rule = |id: &str| RuleInfo {
        id: id.to_owned(),
        ..RuleInfo::default()
    };
    let case = |id: &str| CaseInfo {
        id: id.to_owned(),
        groups: vec![Group {
            id: "Suite".to_owned(),
            title: String::new(),
        }],
        ..CaseInfo::default()
    };
    let pack = PackInfo {
        name: "meters".to_owned(),
        roles: vec!["Hub".to_owned()],
        rules: RULES.map(rule).into(),
        cases: ["T.1", "T.2"].map(case).into(),
        ..PackInfo::default()
    };
    let judged = BatchResult {
        activated: vec![(0, Arc::new(pack))],
        ..BatchResult::default()
    };
    ledger.close(judged).unwrap();
    ledger
}

fn exchange(url: &str, status: u16) -> Exchange {
    let mut exchange = Exchange::default();
    exchange.request.method = "GET".to_owned();
    exchange.request.url = url.to_owned();
    exchange.timing.started = Some(i64::from(status) * 1_000_000);
    exchange.timing.took = Some(u64::from(status) * 1000);
    exchange.response = Some(Response {
        status,
        ..Response::default()
    });
    exchange
}

fn finding(index: u32, outcome: Outcome, party: Party) -> Finding {
    Finding {
        rule: RuleRef { pack: 0, index },
        outcome,
        party,
        role: (party == Party::Server).then_some(0),
        under_test: true,
        evidence: None,
    }
}

fn credit(index: u32, outcome: Outcome) -> Credit {
    Credit {
        case: CaseRef { pack: 0, index },
        outcome,
        note: None,
    }
}

fn add(ledger: &mut Ledger, exchange: Exchange, findings: Vec<Finding>, credits: Vec<Credit>) {
    let verdict = Verdict {
        id: ledger.last() + 1,
        findings,
        credits,
        ..Verdict::default()
    };
    let judged = BatchResult {
        verdicts: vec![verdict],
        ..BatchResult::default()
    };
    ledger.apply(&[exchange], (0, 0), judged).unwrap();
}

fn rows(ledger: &Ledger) -> Vec<Arc<Row>> {
    ledger.rows().map(Result::unwrap).collect()
}

fn ids(rows: &[Arc<Row>]) -> Vec<ExchangeId> {
    rows.iter().map(|row| row.id).collect()
}

fn filter(text: &str) -> Filter {
    text.parse().unwrap()
}
