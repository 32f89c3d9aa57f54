//! `--metrics`: the session's totals in Prometheus's text format, and a health check.

use std::fmt::{Display, Write};
use std::pin::Pin;

use crate::exchange::{Body, Failure, Headers, Leg, Request, Response, UrlParts};
use crate::judge::Outcome;
use crate::ledger::Ledger;
use crate::net::Responder;
use crate::report::words;
use crate::session::View;

/// Answers `/metrics` and `/health`.
pub struct Metrics(pub View);

impl Responder for Metrics {
    fn respond<'a>(
        &'a self,
        request: &'a Request,
        _: &'a Leg,
    ) -> Pin<Box<dyn Future<Output = Result<Response, Failure>> + Send + 'a>> {
        let view = self.0.clone();
        let path = UrlParts::of(&request.url).path.to_owned();
        Box::pin(async move {
            // The judge may hold the ledger, and the relay's threads must not wait for it.
            let answer = tokio::task::spawn_blocking(move || match path.as_str() {
                "/metrics" => (200, counters(&view)),
                "/health" => health(&view),
                _ => (404, "try /metrics or /health\n".to_owned()),
            });
            let (status, text) = answer.await.unwrap_or((500, String::new()));
            Ok(Response {
                status,
                headers: Headers::from_iter([("content-type", CONTENT_TYPE)]),
                body: Body::whole(text),
                ..Response::default()
            })
        })
    }
}

/// This is about gridtap itself. Failed rules do not make it unhealthy.
fn health(view: &View) -> (u16, String) {
    let loss = view.recording().and_then(|recording| recording.problem);
    match loss.or(view.state().fault) {
        Some(problem) => (503, format!("{problem}\n")),
        None => (200, "ok\n".to_owned()),
    }
}

fn counters(view: &View) -> String {
    let mut page = MetricsPage::default();
    let recording = view.recording().unwrap_or_default();
    let backlog = view.backlog();
    page.family(
        "recorded_exchanges_total",
        "Exchanges written to the capture by this run.",
    );
    page.sample(&[], recording.recorded);
    page.family(
        "lost_exchanges_total",
        "Exchanges that passed and could not be recorded.",
    );
    page.sample(&[], recording.lost);
    page.family(
        "backlog_exchanges",
        "Exchanges recorded and not yet judged.",
    );
    page.sample(&[], backlog);
    page.family("journal_bytes", "The size of the capture's journal.");
    page.sample(&[], recording.bytes);
    view.with_ledger(|ledger| verdicts(ledger, &mut page));
    page.text
}

fn verdicts(ledger: &Ledger, page: &mut MetricsPage) {
    let tally = ledger.tally();
    let catalog = ledger.catalog();
    page.family("exchanges_total", "Judged exchanges by outcome.");
    for outcome in Outcome::ALL {
        page.sample(&[("outcome", outcome.name())], tally.outcomes[outcome]);
    }
    page.sample(&[("outcome", words::outcome(None))], tally.unjudged());

    page.family("findings_total", "Findings about the parties under test.");
    let mut rules = tally.rules();
    rules.sort_by_key(|(rule, _)| (rule.pack, rule.index));
    for (rule, counts) in rules {
        let pack = &catalog.pack(rule.pack).name;
        let id = &catalog.rule(rule).id;
        // The zeros let an alert on `increase` see a rule's first failure.
        for outcome in Outcome::ALL {
            let labels = [("pack", &**pack), ("rule", id), ("outcome", outcome.name())];
            page.sample(&labels, counts.under_test[outcome]);
        }
    }

    page.family(
        "transport_errors_total",
        "Exchanges that did not run to their end.",
    );
    for errors in &tally.transport {
        let Failure { side, cause, .. } = errors.latest;
        page.sample(
            &[("side", side.name()), ("cause", cause.name())],
            errors.count,
        );
    }
}

/// The text of `/metrics` as it is written.
#[derive(Default)]
struct MetricsPage {
    text: String,
    family: &'static str,
}

impl MetricsPage {
    fn family(&mut self, name: &'static str, help: &str) {
        let kind = if name.ends_with("_total") {
            "counter"
        } else {
            "gauge"
        };
        let _ = writeln!(
            self.text,
            "# HELP gridtap_{name} {help}\n# TYPE gridtap_{name} {kind}"
        );
        self.family = name;
    }

    fn sample(&mut self, labels: &[(&str, &str)], value: impl Display) {
        let escape = |text: &str| {
            text.replace('\\', r"\\")
                .replace('"', "\\\"")
                .replace('\n', r"\n")
        };
        let labels = labels
            .iter()
            .map(|(name, text)| format!("{name}=\"{}\"", escape(text)));
        let labels = match labels.collect::<Vec<_>>().join(",") {
            none if none.is_empty() => none,
            some => format!("{{{some}}}"),
        };
        let _ = writeln!(self.text, "gridtap_{}{labels} {value}", self.family);
    }
}

const CONTENT_TYPE: &str = "text/plain; version=0.0.4; charset=utf-8";
