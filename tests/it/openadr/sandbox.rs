//! The stand-in VTN, used through a proxy that also carries its webhooks.

use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::{Value, json};

use super::wire::{Client, Subscriber};
use super::{event, exchanges, findings, held_against_the_vtn, merged};
use crate::support::{Running, Workspace};

struct Bench {
    vtn: Running,
    proxy: Running,
    workspace: Workspace,
    base: &'static str,
}

impl Bench {
    fn start(base: &'static str, faults: &[&str]) -> Self {
        let workspace = Workspace::new();
        let mut proxy = workspace.start(&[
            "proxy",
            "--listen",
            "127.0.0.1:0",
            "--capture",
            "day",
            "--insecure",
        ]);
        let through = format!("http://{}", proxy.address());
        let mut args = vec!["sandbox", "openadr3", "--listen", "127.0.0.1:0"];
        args.extend([
            "--upstream-proxy",
            &through,
            "--upstream-ca",
            "certs/ca.pem",
        ]);
        args.extend(faults.iter().flat_map(|fault| ["--fault", fault]));
        Self {
            vtn: workspace.start(&args),
            proxy,
            workspace,
            base,
        }
    }

    fn client(&mut self, id: &str) -> Client {
        let base = format!("http://{}{}", self.vtn.address(), self.base);
        Client::named(id, &self.proxy.address(), &base)
    }

    fn report(self) -> Value {
        self.proxy.stop();
        self.workspace.check(&["day"])
    }
}

/// Two VENs with a target each, a subscription, and an event for each target.
fn a_day_in_3_1(faults: &[&str]) -> (Value, Vec<Value>, Value) {
    let mut bench = Bench::start("/api", faults);
    let subscriber = Subscriber::start();
    let logic = bench.client("bl-1");
    let north = bench.client("ven-north");
    let program = logic.create("/programs", json!({"programName": "tariff"}));
    for side in ["north", "south"] {
        let client = format!("ven-{side}");
        logic.create("/vens", json!({"objectType": "BL_VEN_REQUEST", "clientID": client, "venName": side, "targets": [side]}));
    }
    let origin = &subscriber.origin;
    let plain = origin.replace("https", "http");
    for url in [
        format!("{plain}/hook"),
        format!("{origin}/deaf"),
        format!("{origin}/hook"),
    ] {
        north.call(
            "POST /subscriptions",
            subscription(&program, &url, "CREATE"),
        );
    }
    let signal = event(&program, "SIMPLE", &json!([1]));
    for targets in [json!(["north", "south"]), json!(["south"])] {
        logic.create("/events", merged(&signal, json!({"targets": targets})));
    }
    let (_, seen) = north.get("/events?active=true");
    north.get("/vens");
    north.call("POST /programs", json!({"programName": "mine"}));
    (bench.report(), subscriber.notifications(), seen)
}

fn subscription(program: &str, url: &str, operation: &str) -> Value {
    let entry = json!({"objects": ["EVENT"], "operations": [operation], "callbackUrl": url, "bearerToken": "hook-secret"});
    json!({"clientName": "site", "programID": program, "objectOperations": [entry]})
}

fn passes(report: &Value, rule: &str) -> bool {
    exchanges(report)
        .iter()
        .any(|exchange| !findings(exchange, rule, "pass").is_empty())
}

#[test]
fn a_ven_sees_and_hears_only_what_is_targeted_at_it() {
    let (report, notifications, seen) = a_day_in_3_1(&[]);
    assert_eq!(held_against_the_vtn(&report), [""; 0], "{report:#}");
    assert_eq!(seen.as_array().unwrap().len(), 1);
    assert_eq!(seen[0]["targets"], json!(["north"]));
    assert_eq!(
        notifications,
        [json!({"objectType": "EVENT", "operation": "CREATE", "object": seen[0]})]
    );
    for rule in [
        "auth.scope",
        "privacy.targets",
        "privacy.own-objects",
        "webhook.https-enforced",
        "webhook.echo-sent",
        "webhook.echo-heeded",
        "webhook.challenged",
        "webhook.subscribed",
        "webhook.privacy",
    ] {
        assert!(passes(&report, rule), "{rule}: {report:#}");
    }
    assert!(!report.to_string().contains("hook-secret"));
}

#[test]
fn faults_of_access_and_webhooks_are_found() {
    #[rustfmt::skip]
    let faults: [(&[&str], &[&str]); 5] = [
        (&["ignore-scopes"], &["auth.scope"]),
        (&["leak-objects"], &["privacy.own-objects", "privacy.targets", "webhook.privacy"]),
        (&["fixed-echo"], &["webhook.echo-sent"]),
        (&["anonymous-webhooks"], &["webhook.subscribed"]),
        // The subscriber speaks only TLS, so a plain callback also fails its challenge.
        (&["http-callbacks", "ignore-echo"], &["webhook.echo-heeded", "webhook.https-enforced"]),
    ];
    for (faults, rules) in faults {
        let (report, ..) = a_day_in_3_1(faults);
        assert_eq!(held_against_the_vtn(&report), rules, "{faults:?}");
    }
}

#[test]
fn it_speaks_3_0_under_a_base_path_that_says_so() {
    let mut bench = Bench::start("/openadr3/3.0.1", &[]);
    let subscriber = Subscriber::start();
    let client = bench.client("tester");
    let program = client.create(
        "/programs",
        json!({"programName": "tariff", "country": "NO"}),
    );
    let group = json!([{"type": "GROUP", "values": ["north"]}]);
    let ven = client.create("/vens", json!({"venName": "site", "targets": group}));
    let resource = client.create(
        &format!("/vens/{ven}/resources"),
        json!({"resourceName": "pump"}),
    );
    assert_eq!(
        client.get(&format!("/vens/{ven}/resources/{resource}")).1["venID"],
        ven
    );
    assert_eq!(
        client.get("/vens?targetType=GROUP&targetValues=north").1[0]["id"],
        ven
    );
    assert_eq!(
        client.get("/vens?targetType=GROUP&targetValues=south").1,
        json!([])
    );
    client.create(
        "/subscriptions",
        subscription(&program, &format!("{}/hook", subscriber.origin), "POST"),
    );
    assert_eq!(
        client
            .call("POST /events", event(&program, "PRICE", &json!([1, 2])))
            .0,
        400
    );
    client.create("/events", event(&program, "PRICE", &json!([1])));
    assert_eq!(client.get("/auth/server").0, 404);
    assert_eq!(subscriber.notifications()[0]["operation"], "POST");
    assert_eq!(held_against_the_vtn(&bench.report()), [""; 0]);
}

#[test]
fn it_takes_client_credentials_from_a_basic_header() {
    let workspace = Workspace::new();
    let mut vtn = workspace.start(&["sandbox", "openadr3", "--listen", "127.0.0.1:0"]);
    let address = vtn.address();
    let client = |authorization: &str| {
        Client::anonymous(&address, &format!("http://{address}")).with_authorization(authorization)
    };
    let ask_for_token = |credentials: &str| {
        client(&format!("Basic {}", BASE64_STANDARD.encode(credentials))).send(
            "POST /auth/token",
            "application/x-www-form-urlencoded",
            "grant_type=client_credentials",
        )
    };
    assert_eq!(ask_for_token("ven-1:wrong").0, 401);
    assert_eq!(ask_for_token("no colon").0, 400);

    let (_, reply) = ask_for_token("ven%3A1:p:w");
    let ven = client(&format!(
        "Bearer {}",
        reply["access_token"].as_str().unwrap()
    ));
    let request = json!({"objectType": "VEN_VEN_REQUEST", "venName": "site"});
    assert_eq!(ven.call("POST /vens", request).1["clientID"], "ven:1");
}

#[test]
fn it_refuses_with_a_problem_that_says_why() {
    let workspace = Workspace::new();
    let mut vtn = workspace.start(&["sandbox", "openadr3", "--listen", "127.0.0.1:0"]);
    let address = vtn.address();
    let base = format!("http://{}", vtn.address());
    let client = Client::named("tester", &address, &base);
    let stranger = Client::anonymous(&address, &base);
    let program = client.create("/programs", json!({"programName": "tariff"}));
    let mut crowded = subscription(&program, "https://127.0.0.1:1/", "CREATE");
    crowded["objectOperations"] = vec![crowded["objectOperations"][0].clone(); 9].into();
    let form = "grant_type=client_credentials&client_id=a&client_secret=wrong";
    let answers = [
        stranger.get("/events"),
        stranger.send(
            "POST /auth/token",
            "application/x-www-form-urlencoded",
            form,
        ),
        client.get("/events/01"),
        client.get("/events?limit=51"),
        client.call("PATCH /programs/1", json!({})),
        client.send("POST /programs", "text/plain", "tariff"),
        client.send("POST /programs", "application/json", "{"),
        client.call(
            "POST /programs",
            json!({"programName": "x".repeat(1 << 20)}),
        ),
        client.call("POST /programs", json!({"programName": "tariff"})),
        client.call("POST /events", event("9", "SIMPLE", &json!([1]))),
        client.call("POST /events", event(&program, "SIMPLE", &json!([4]))),
        client.call(
            "POST /events",
            json!({"programID": program, "intervalPeriod": {"start": "tomorrow"}}),
        ),
        client.call(
            "POST /vens",
            json!({"objectType": "BL_VEN_REQUEST", "venName": "site"}),
        ),
        client.call("POST /subscriptions", crowded),
    ];
    let lines = answers
        .map(|(status, problem)| format!("{status} {}", problem["detail"].as_str().unwrap()));
    insta::assert_snapshot!(lines.join("\n"));
}
