//! The dashboard and `replay`, driven through a pseudo-terminal.

mod keys;
mod live;
mod replay;
mod screens;
mod terminal;

use serde_json::{Value, json};

use self::terminal::Terminal;
use crate::support::Workspace;
use crate::support::har::{Entry, entry, har};

const SMALL: (u16, u16) = (80, 24);
const LARGE: (u16, u16) = (200, 50);

const JUDGING: [&str; 4] = ["--rules", "rules", "--pack", "meters"];

/// A workspace with a pack in `rules` and a morning's traffic in `day.har`.
fn test_day() -> Workspace {
    let workspace = Workspace::new();
    workspace.write("rules/pack.yaml", include_str!("dashboard/pack.yaml"));
    workspace.write("day.har", day());
    workspace
}

/// The dashboard, once it has played all of `input`.
fn browse(workspace: &Workspace, input: &str, size: (u16, u16)) -> Terminal {
    let args = [&["replay", input, "--speed", "max"], &JUDGING[..]].concat();
    let mut terminal = Terminal::start(workspace, &args, size);
    terminal.sees("end of replay");
    terminal
}

fn readings(days: &[&str]) -> Entry {
    let readings = days.iter().map(|day| json!({"day": day, "kwh": 4.25}));
    entry("GET https://hub.example/v1/meters/7/readings?limit=25")
        .header("Authorization", "Bearer open-sesame")
        .gets_json(json!({"meter": "7", "readings": Vec::from_iter(readings)}))
}

fn order(id: &str, action: &str) -> Entry {
    entry("POST https://hub.example/v1/orders")
        .sends_json(json!({"action": action}))
        .status(202)
        .gets_json(json!({"id": id}))
}

fn day() -> String {
    let mut month = vec!["2026-05-01"; 30];
    month[20] = "21/05/2026";
    let entries = [
        readings(&["2026-05-19"]),
        order("A1", "connect"),
        readings(&month),
        entry("GET https://hub.example/v1/orders/A1").gets_json(json!({"state": "lost"})),
        entry("GET https://hub.example/v1/meters/7/readings?limit=all")
            .status(400)
            .gets("text/plain", "limit must be a number"),
        entry("GET https://hub.example/health"),
        entry("CONNECT https://hub.example:443"),
        order("A2", "disconnect"),
        readings(&["yesterday"]),
        readings(&["2026-05-20"]),
    ];
    let at = |(second, entry): (usize, Entry)| entry.at(&format!("2026-05-20T09:00:{second:02}Z"));
    let entries = [0, 0, 1, 1, 1, 3, 4, 6, 7, 7].into_iter().zip(entries);
    let mut day: Value = serde_json::from_str(&har(entries.map(at))).unwrap();
    let entries = &mut day["log"]["entries"];
    entries[2]["time"] = 1800.into();
    entries[6]["_gridtap"] = json!({
        "kind": "Connection",
        "target": ["", "hub.example:443"],
        "timing": {"started": 1_779_267_604_000_000_i64, "took": 3000},
        "downstream": {"address": "192.0.2.4:50112"},
        "failure": {
            "side": "Downstream",
            "cause": "Tls",
            "message": "the client does not trust gridtap's certificate",
            "hint": "give it certs/ca.pem",
        },
    });
    day.to_string()
}
