//! `--inject` and `[[inject]]`.

use serde_json::json;

use super::rig::{GET, OK, Origin, Proxy};
use crate::support::Workspace;

/// A reverse proxy with this gridtap.toml.
fn configured(config: &str) -> (Proxy, Origin) {
    let workspace = Workspace::new();
    workspace.write("gridtap.toml", config);
    let origin = Origin::new();
    let options = format!("--upstream {} --keep-host", origin.url("http"));
    (Proxy::start(workspace, &options), origin)
}

fn post(path: &str, body: &str) -> String {
    format!(
        "POST {path} HTTP/1.1\r\nHost: h\r\nContent-Length: {}\r\n\r\n{body}",
        body.len()
    )
}

#[test]
fn a_status_meets_the_matching_requests_so_many_times_and_the_server_sees_the_rest() {
    let (mut proxy, origin) = configured(
        "[[inject]]\naction = 429\nfilter = 'method:post path:/busy'\ncount = 2\n\
         headers = { Retry-After = 7 }\nbody = 'later'",
    );
    proxy
        .running
        .line_with("injecting 429 method:post path:/busy (2 left)");
    let busy = post("/busy", "hi");
    let mut client = proxy.connect();
    for _ in 0..2 {
        client.send(&busy).expect(
            "HTTP/1.1 429 Too Many Requests\r\ngridtap-injected: 429\r\nretry-after: 7\r\n\
             content-length: 5\r\n\r\nlater",
        );
    }
    origin.assert_uncalled();
    client.send(&busy);
    origin.accept().expect(&busy).send(OK);
    client.expect(OK);
    let [first, _, relayed] = proxy.records();
    assert_eq!(
        first.at("/annotations/injected"),
        &json!({"action": "429", "effect": "status"})
    );
    assert_eq!(
        (first.body("request"), first.body("response")),
        ("hi", "later")
    );
    assert!(relayed.at("/annotations/injected").is_null());
}

#[test]
fn a_drop_closes_the_connection_without_an_answer() {
    let (proxy, origin) = Proxy::reverse("--inject drop");
    proxy.connect().send(post("/", "hi")).expect_end();
    origin.assert_uncalled();
    let [record] = proxy.records();
    record.assert_failed("Recorder Closed", "as an injection asks");
    assert_eq!(record.body("request"), "hi");
}

#[test]
fn a_delay_holds_the_servers_answer_back_and_shows_in_the_times() {
    let (proxy, origin) = Proxy::reverse("--inject delay=300ms");
    for answer in [OK, "HTTP/1.1 204 No Content\r\n\r\n"] {
        let mut client = proxy.connect();
        client.send(post("/", "hi"));
        origin.accept().expect(post("/", "hi")).send(answer);
        client.expect(answer);
    }
    for record in proxy.records::<2>() {
        assert_eq!(record.at("/annotations/injected/action"), "delay=300ms");
        for time in ["/timing/waited", "/timing/took"] {
            assert!(record.at(time).as_u64() >= Some(300_000), "{record:#?}");
        }
    }
}

#[test]
fn a_filter_may_read_the_headers_and_the_body_and_a_request_that_it_misses_passes_whole() {
    let (proxy, origin) = configured(
        "[[inject]]\naction = '500'\nfilter = 'body:meter-7'\n\
         [[inject]]\naction = '503'\nfilter = 'header:x-v=9'",
    );
    let mut client = proxy.connect();
    assert!(
        client
            .send(post("/", "meter-7"))
            .message()
            .starts_with("HTTP/1.1 500")
    );
    assert!(
        client
            .send(GET.replace("Host: h", "x-v: 9"))
            .message()
            .starts_with("HTTP/1.1 503")
    );
    client.send(post("/", "meter-8"));
    origin.accept().expect(post("/", "meter-8")).send(OK);
    client.expect(OK);
    assert_eq!(proxy.records::<3>()[2].body("request"), "meter-8");
}

#[test]
fn a_stranger_is_refused_before_any_injection() {
    let (proxy, _origin) = Proxy::reverse("--inject 200 --proxy-auth me:secret");
    proxy.connect().send(GET).refusal(407, "denied");
}

#[test]
fn a_mistake_in_an_injection_is_refused_with_its_cause() {
    let workspace = Workspace::new();
    let refusal = |options: &[&str]| {
        let args = [&["proxy", "--listen", "0"], options].concat();
        let refused = workspace.run(&args).exits(2).stderr;
        format!("{}\n", refused.lines().next().unwrap())
    };
    let mut told = String::new();
    for text in [
        "",
        "99",
        "101",
        "slow",
        "delay=2",
        "delay=-1s",
        "delay=3601s",
        "503 status:200",
        "503 pth:/a",
    ] {
        told += &refusal(&["--inject", text]);
    }
    told += &refusal(&["--inject", "drop", "--upstream", "tcp://127.0.0.1:9"]);
    for table in [
        "filter = 'path:/a'",
        "action = true",
        "action = 503\ncount = 0",
        "action = 'drop'\nbody = 'x'",
        "action = 503\nheaders = { 'a b' = 1 }",
        "action = 503\nheader = {}",
    ] {
        workspace.write("gridtap.toml", format!("[[inject]]\n{table}"));
        told += &refusal(&[]);
    }
    insta::assert_snapshot!(told);
}

#[test]
fn an_injection_for_a_route_that_is_not_served_gets_a_warning() {
    let workspace = Workspace::new();
    let mut proxy = workspace.start(&[
        "proxy",
        "--listen",
        "127.0.0.1:0",
        "--inject",
        "503 route:operator",
    ]);
    let warning = "warning: an injection names the route `operator`, which is not served";
    proxy.line_with(warning);
    let ended = proxy.stop();
    assert!(ended.stderr.contains(warning), "{ended:?}");
}
