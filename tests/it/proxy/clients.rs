//! Real clients and OpenSSL, which are stricter or older than the tests' own peers.

use std::process::Command;

use super::rig::pki::Ca;
use super::rig::{GET, Origin, Proxy, Record, records, words};
use crate::support::{Running, Workspace};

/// Runs a command under `proxy --` with the URLs of a mutual-TLS and a plain server added to it.
/// It must call them in that order and print the two bodies.
#[track_caller]
fn through(workspace: &Workspace, command: &[&str]) -> [Record; 2] {
    let ca = Ca::new("scheme");
    let secure = Origin::new();
    let plain = Origin::new();
    ca.save(workspace, "scheme")
        .issue("ours")
        .save(workspace, "ours");
    let mut args = words(
        "proxy --capture capture --upstream-ca scheme.pem --client-cert ours.pem --client-key ours.key --",
    );
    let urls = [
        format!("https://localhost:{}/", secure.address.port()),
        plain.url("http") + "/",
    ];
    args.extend(
        command
            .iter()
            .copied()
            .chain(urls.iter().map(String::as_str)),
    );
    let running = workspace.start(&args);
    let server = std::thread::spawn(move || {
        secure
            .accept()
            .tls_server(&ca.issue("server").server(Some(&ca)))
            .unwrap()
            .answer_ok();
        plain.accept().answer_ok();
    });
    let ended = running.wait().exits(3);
    assert!(ended.stdout.contains("okok"), "{ended:?}");
    server.join().unwrap();
    let records: [Record; 2] = records(workspace).try_into().unwrap();
    assert_eq!(records.each_ref().map(|record| record.url().clone()), urls);
    std::fs::remove_dir_all(workspace.path("capture")).unwrap();
    records
}

#[test]
#[ignore = "needs curl"]
fn curl_works_over_http_2() {
    let [secure, _] = through(&Workspace::new(), &["sh", "-c", "echo $(curl -sS $0 $1)"]);
    assert_eq!(secure.at("/downstream/http_version"), "HTTP/2");
}

#[test]
#[ignore = "needs wget"]
fn wget_works() {
    through(&Workspace::new(), &["sh", "-c", "echo $(wget -qO- $0 $1)"]);
}

#[test]
#[ignore = "needs git"]
fn git_works() {
    let workspace = Workspace::new();
    let origin = Origin::new();
    let config = Ca::new("scheme")
        .save(&workspace, "scheme")
        .issue("server")
        .server(None);
    let url = origin.url("https");
    let running = workspace.start(&words(&format!(
        "proxy --upstream-ca scheme.pem -- git ls-remote {url}/a.git"
    )));
    let asked = origin.accept().tls_server(&config).unwrap().answer_ok();
    assert!(asked.starts_with("GET /a.git/info/refs"), "{asked}");
    drop(origin);
    assert!(running.wait().stdout.contains("/a.git/info/refs"));
}

#[test]
#[ignore = "needs python3"]
fn python_works_with_strict_verification() {
    let script = "import ssl, sys, urllib.request as web
context = ssl.create_default_context()
context.verify_flags |= ssl.VERIFY_X509_STRICT
print(''.join(web.urlopen(url, context=context).read().decode() for url in sys.argv[1:]))";
    through(&Workspace::new(), &["python3", "-c", script]);
}

#[test]
#[ignore = "needs node"]
fn node_works_with_fetch_and_with_its_own_agents() {
    let by_agent = "url => new Promise(done => {
        const web = require(url.split(':')[0]);
        web.get(url, {agent: new web.Agent()}, answer => answer.on('data', done));
    })";
    // As the `ws` package does.
    let by_own_socket = "url => new Promise(done => {
        const secure = url.startsWith('https');
        const createConnection = options =>
            require(secure ? 'tls' : 'net').connect({...options, path: undefined});
        require(url.split(':')[0]).get(url, {createConnection}, answer => answer.on('data', done));
    })";
    let by_own_dispatcher = "async url => {
        new Request(url);
        const Agent = globalThis[Symbol.for('undici.globalDispatcher.1')].constructor;
        return (await fetch(url, {dispatcher: new Agent()})).text();
    }";
    for get in [
        "async url => (await fetch(url)).text()",
        by_agent,
        by_own_socket,
        by_own_dispatcher,
    ] {
        let script = format!(
            "const get = {get}; const [, a, b] = process.argv;
             (async () => console.log(`${{await get(a)}}${{await get(b)}}`))()"
        );
        through(&Workspace::new(), &["node", "-e", &script]);
    }
}

#[test]
#[ignore = "needs java"]
fn java_works_over_http_2() {
    let workspace = Workspace::new();
    workspace.write(
        "Get.java",
        "import java.net.http.*;
        class Get { public static void main(String[] urls) throws Exception {
            var text = \"\";
            for (var url : urls) {
                var request = HttpRequest.newBuilder(java.net.URI.create(url)).build();
                text += HttpClient.newHttpClient().send(request, HttpResponse.BodyHandlers.ofString()).body();
            }
            System.out.println(text);
        } }",
    );
    let [secure, _] = through(&workspace, &["java", "Get.java"]);
    assert_eq!(secure.at("/downstream/http_version"), "HTTP/2");
}

#[test]
#[ignore = "needs go"]
fn go_works_over_http_2_and_proxies_loopback() {
    let workspace = Workspace::new();
    workspace.write(
        "get.go",
        r#"package main
        import ("fmt"; "io"; "net/http"; "os")
        func main() {
            text := ""
            for _, url := range os.Args[1:] {
                answer, err := http.Get(url)
                if err != nil { panic(err) }
                body, _ := io.ReadAll(answer.Body)
                text += string(body)
            }
            fmt.Println(text)
        }"#,
    );
    let [secure, _] = through(&workspace, &["go", "run", "get.go"]);
    assert_eq!(secure.at("/downstream/http_version"), "HTTP/2");
}

#[track_caller]
pub fn shell(workspace: &Workspace, script: &str) -> String {
    let mut command = Command::new("sh");
    command
        .args(["-ec", script])
        .current_dir(workspace.path(""));
    Running::spawn(command).wait().exits(0).stdout
}

#[test]
#[ignore = "needs openssl"]
fn leaves_pass_strict_verification_under_our_ca_and_an_imported_one() {
    let import = "mkdir certs; openssl genrsa -traditional -out certs/ca.key 2048
        openssl req -x509 -key certs/ca.key -subj '/C=AU/O=Company/CN=Test CA' -out certs/ca.pem \
            -addext keyUsage=critical,keyCertSign";
    for prepare in ["true", import] {
        let workspace = Workspace::new();
        shell(&workspace, prepare);
        let proxy = Proxy::start(workspace, "");
        for ciphers in ["", "-tls1_2 -cipher ECDHE-RSA-AES128-GCM-SHA256"] {
            let script = format!(
                "openssl s_client -proxy {} -connect a.invalid:443 {ciphers} </dev/null >leaf.pem
                 openssl verify -x509_strict -purpose sslserver -verify_hostname a.invalid -CAfile certs/ca.pem leaf.pem",
                proxy.address
            );
            assert_eq!(shell(&proxy.workspace, &script), "leaf.pem: OK\n");
        }
    }
}

#[test]
#[ignore = "needs openssl"]
fn identities_are_read_in_every_form_that_openssl_writes() {
    let workspace = Workspace::new();
    shell(
        &workspace,
        "openssl genrsa -traditional -out pkcs1.key 2048; openssl ecparam -genkey -name secp384r1 -out sec1.key
        openssl genpkey -algorithm ed25519 -out pkcs8.key
        for name in pkcs1 sec1 pkcs8; do openssl req -x509 -key $name.key -subj /CN=$name -out $name.pem; done
        openssl x509 -in pkcs1.pem -outform der -out cert.der; openssl pkey -in pkcs1.key -outform der -out key.der
        pack='openssl pkcs12 -export -in pkcs1.pem -inkey pkcs1.key'
        $pack -passout pass:pw -out new.p12; $pack -passout pass: -out open.p12
        $pack -passout pass:pw -certpbe PBE-SHA1-3DES -keypbe PBE-SHA1-3DES -macalg sha1 -out old.p12",
    );
    for files in [
        "pkcs1.pem --client-key pkcs1.key",
        "sec1.pem --client-key sec1.key",
        "pkcs8.pem --client-key pkcs8.key",
        "cert.der --client-key key.der",
        "new.p12 --client-cert-password pw",
        "old.p12 --client-cert-password pw",
        "open.p12",
    ] {
        workspace
            .run(&words(&format!("proxy --client-cert {files} -- true")))
            .exits(3);
    }
}

/// Calls `openssl s_server` through a proxy, and gives the client's answer.
fn call_openssl(server_options: &str, proxy_options: &str) -> String {
    let workspace = Workspace::new();
    shell(
        &workspace,
        "openssl req -x509 -newkey rsa:2048 -nodes -keyout own.key -out own.pem -subj /CN=own \
            -addext subjectAltName=IP:127.0.0.1
        openssl req -new -key own.key -subj /CN=v1 -config /dev/null -out v1.csr
        openssl x509 -req -in v1.csr -CA own.pem -CAkey own.key -out v1.pem
        openssl x509 -req -in v1.csr -CA own.pem -CAkey own.key -subj /CN=127.0.0.1 -out named.pem
        echo subjectAltName=IP:127.0.0.1 >names
        openssl x509 -req -in v1.csr -CA own.pem -CAkey own.key -extfile names -sha1 -out sha1.pem
        openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-521 -nodes -keyout p521.key \
            -out p521.pem -subj /CN=p521",
    );
    let mut command = Command::new("openssl");
    command.args(words(&format!(
        "s_server -www -accept 127.0.0.1:0 -key own.key {server_options}"
    )));
    command.current_dir(workspace.path(""));
    let mut server = Running::spawn(command);
    let address = server.line_with("ACCEPT ").replace("ACCEPT ", "https://");
    let proxy = Proxy::start(
        workspace,
        &format!("--upstream {address} --upstream-ca own.pem {proxy_options}"),
    );
    let request = GET.replace("1.1", "1.0").replace(" / ", " /reneg ");
    let request = if server_options.contains("tls1_2") {
        request
    } else {
        request.replace("reneg", "")
    };
    String::from_utf8(proxy.connect().send(request).rest().unwrap()).unwrap()
}

#[test]
#[ignore = "needs openssl"]
fn old_servers_work_or_get_a_plain_diagnosis() {
    let with_v1_identity = "--client-cert v1.pem --client-key own.key";
    for (server, proxy, expected) in [
        ("-cert own.pem", "", "200 ok"),
        (
            "-cert own.pem -Verify 1 -CAfile own.pem",
            with_v1_identity,
            "CN=v1",
        ),
        ("-cert v1.pem", "--insecure", "200 ok"),
        (
            "-cert own.pem -tls1_2 -cipher ECDHE-RSA-AES128-SHA256",
            "",
            "CBC ciphers",
        ),
        (
            "-cert own.pem -tls1_2 -cipher AES128-GCM-SHA256",
            "",
            "RSA or DHE key exchange",
        ),
        ("-cert own.pem -tls1_2", "", "renegotiate"),
        ("-cert v1.pem", "", "version 1"),
        (
            "-cert v1.pem",
            "--trust-common-name",
            "is not for 127.0.0.1",
        ),
        ("-cert named.pem", "--trust-common-name", "200 ok"),
        (
            "-cert sha1.pem -cipher DEFAULT@SECLEVEL=0",
            "",
            "signed with sha1WithRSAEncryption",
        ),
        ("-cert p521.pem -key p521.key", "", "P-521"),
    ] {
        let answer = call_openssl(server, proxy);
        assert!(answer.contains(expected), "{server}: {answer}");
    }
}
