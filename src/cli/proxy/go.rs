//! Go's standard library never uses a proxy for a loopback host, and no variable changes that.
//! `go test` and `go run` build a throwaway program, so they can be given a library that does.

use std::ffi::{OsStr, OsString};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde::Deserialize;
use serde_json::json;

#[derive(Deserialize)]
#[serde(rename_all = "UPPERCASE")]
struct GoEnv {
    goroot: PathBuf,
    gomodcache: PathBuf,
    goflags: String,
}

/// `GOFLAGS` with an overlay that is kept in `folder`, if the command is one that can take it.
pub fn flags(program: &OsStr, arguments: &[OsString], folder: &Path) -> Option<String> {
    let is_throwaway = arguments
        .first()
        .is_some_and(|word| word == "test" || word == "run");
    if Path::new(program).file_stem()? != "go" || !is_throwaway {
        return None;
    }
    let mut query = Command::new(program);
    query.args(["env", "-json", "GOROOT", "GOMODCACHE", "GOFLAGS"]);
    let answer = query.stdin(Stdio::null()).output().ok()?;
    let env: GoEnv = serde_json::from_slice(&answer.stdout).ok()?;
    // Go refuses to build with an overlay on a toolchain that it downloaded into its module cache.
    if env.gomodcache.is_absolute() && env.goroot.starts_with(&env.gomodcache) {
        return None;
    }

    let original = env.goroot.join(PROXY_SOURCE);
    let edited = folder.join("proxy.go");
    let source = fs::read_to_string(&original).ok()?;
    let source = EXEMPTIONS.iter().fold(source, |source, condition| {
        source.replace(
            &format!("if {condition} {{"),
            &format!("if false && {condition} {{"),
        )
    });
    fs::write(&edited, source).ok()?;
    let overlay = folder.join("overlay.json");
    let replacements = json!({"Replace": {original.to_str()?: edited.to_str()?}});
    fs::write(&overlay, replacements.to_string()).ok()?;
    // Older versions of Go split `GOFLAGS` at every space, quoted or not.
    let overlay = overlay.to_str().filter(|path| !path.contains(' '))?;
    // A cached test result would send no traffic. The user's own flags come last, and so win.
    Some(format!("-overlay={overlay} -count=1 {}", env.goflags))
}

const PROXY_SOURCE: &str = "src/vendor/golang.org/x/net/http/httpproxy/proxy.go";
const EXEMPTIONS: [&str; 2] = [r#"host == "localhost""#, "ip.IsLoopback()"];
