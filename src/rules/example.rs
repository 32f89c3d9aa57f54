//! A pack's examples, made into exchanges and what should be said of them.

use std::collections::BTreeMap;
use std::sync::Arc;

use anyhow::{Context, anyhow, bail};
use indexmap::IndexMap;
use serde::Deserialize;
use serde_json::{Map, Value as Json};

use super::eval::{Arena, PackOptions, Scope};
use super::expr::Expr;
use super::pack::{Entry, Pack};
use super::{LazyPack, PackError};
use crate::exchange::{
    Annotations, Body, Effect, Exchange, Extent, Headers, Injection, Jwt, KeyId, Kind, Leg, Notice,
    Request, Response, Timing, Tls,
};
use crate::util::suggest;

/// Some traffic, and what the rules should say about it.
pub struct Example {
    pub name: String,
    /// Its file and line.
    pub origin: String,
    pub facts: BTreeMap<String, Json>,
    pub literal: bool,
    pub named: bool,
    pub taps: Vec<String>,
    pub exchanges: Vec<Exchange>,
    /// Each rule's outcome, on one exchange (by its id) or over all.
    pub expected: Vec<(Option<u64>, String, String)>,
    pub cases: IndexMap<String, String>,
    /// Failures that it does not list are no mistake.
    pub ignores_others: bool,
}

/// The examples of a pack that was compiled with them.
pub fn all(lazy_pack: &LazyPack) -> Result<Vec<Example>, PackError> {
    let pack = lazy_pack.pack()?;
    let error = |entry: &Entry<Expr>, error: anyhow::Error| {
        lazy_pack.source.files[entry.origin.file].error(entry.origin.line, format!("{error:#}"))
    };
    let mut samples = Map::new();
    for (name, entry) in &pack.samples {
        let values = expand(lazy_pack, pack, entry).map_err(|cause| error(entry, cause))?;
        samples.extend(values.into_iter().map(|sample| (name.clone(), sample)));
    }
    let mut examples = Vec::new();
    for entry in &pack.examples {
        let origin = format!(
            "{}:{}",
            lazy_pack.source.files[entry.origin.file].path, entry.origin.line
        );
        for written in expand(lazy_pack, pack, entry).map_err(|cause| error(entry, cause))? {
            examples.push(
                Example::new(written, &samples, origin.clone())
                    .map_err(|cause| error(entry, cause))?,
            );
        }
    }
    Ok(examples)
}

fn expand(lazy_pack: &LazyPack, pack: &Pack, entry: &Entry<Expr>) -> anyhow::Result<Vec<Json>> {
    let facts = lazy_pack
        .header
        .facts
        .values()
        .map(|fact| (&fact.default).into())
        .collect();
    let arena = Arena::default();
    let options = PackOptions {
        facts,
        ..PackOptions::default()
    };
    let values = entry
        .values(&Scope::new(&arena, &pack.resources, &options))
        .map_err(|error| anyhow!("{error}"))?;
    Ok(values.into_iter().map(|value| value.to_json()).collect())
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Written {
    name: Json,
    facts: Option<BTreeMap<String, Json>>,
    literal: Option<bool>,
    named: Option<bool>,
    taps: Option<Vec<String>>,
    exchanges: Vec<Json>,
    expect: Option<IndexMap<String, String>>,
    cases: Option<IndexMap<String, String>>,
    others: Option<String>,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct WrittenExchange {
    request: Option<WrittenMessage>,
    response: Option<WrittenMessage>,
    document: Option<String>,
    protocol: Option<String>,
    route: Option<String>,
    time: Option<jiff::Timestamp>,
    took_ms: Option<f64>,
    sent_ms: Option<f64>,
    injected: Option<Json>,
    notices: Vec<Notice>,
    /// What `jwt()` gives for each text that stands for a token.
    jwts: BTreeMap<String, Json>,
    expect: Option<IndexMap<String, String>>,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct WrittenMessage {
    method: Option<String>,
    url: Option<String>,
    status: Option<u16>,
    headers: Map<String, Json>,
    body: Json,
    hex: Option<String>,
    cut: bool,
    tls: Option<Map<String, Json>>,
}

impl Example {
    fn new(written: Json, samples: &Map<String, Json>, origin: String) -> anyhow::Result<Self> {
        let written: Written = serde_json::from_value(written)?;
        let overall = written.expect.into_iter().flatten();
        let mut expected: Vec<_> = overall
            .map(|(rule, outcome)| (None, rule, outcome))
            .collect();
        let mut exchanges = Vec::new();
        let mut time = FIRST_TIME_MICROS;
        // A list inside the list is spliced in, so that a function can give several exchanges.
        let listed = written.exchanges.into_iter().flat_map(|item| match item {
            Json::Array(items) => items,
            item => vec![item],
        });
        for (item, id) in listed.filter(|item| !item.is_null()).zip(1..) {
            let context = || format!("in exchange {id} of `{}`", text(&written.name));
            let mut item: WrittenExchange =
                serde_json::from_value(resolve(item, samples, 0).with_context(context)?)
                    .with_context(context)?;
            expected.extend(
                item.expect
                    .take()
                    .into_iter()
                    .flatten()
                    .map(|(rule, outcome)| (Some(id), rule, outcome)),
            );
            time = item
                .time
                .map_or(time + 1_000_000, |time| time.as_microsecond());
            exchanges.push(item.into_exchange(time).with_context(context)?);
        }
        if written
            .others
            .as_ref()
            .is_some_and(|others| others != "ignore")
        {
            bail!("`others` can only be `ignore`");
        }
        Ok(Self {
            name: text(&written.name),
            origin,
            facts: written.facts.unwrap_or_default(),
            literal: written.literal.unwrap_or(false),
            named: written.named.unwrap_or(true),
            taps: written.taps.unwrap_or_default(),
            exchanges,
            expected,
            cases: written.cases.unwrap_or_default(),
            ignores_others: written.others.is_some(),
        })
    }
}

/// Applies `like`, `set`, `remove` and `replace`, in that order.
fn resolve(written: Json, samples: &Map<String, Json>, depth: usize) -> anyhow::Result<Json> {
    let Json::Object(mut own) = written else {
        bail!("an exchange must be a map");
    };
    let [like, set, remove, replace] =
        ["like", "set", "remove", "replace"].map(|key| own.shift_remove(key).unwrap_or_default());
    let mut exchange = match like.as_str() {
        None => Json::Object(Map::new()),
        Some(name) if depth > samples.len() => bail!("the sample `{name}` is like itself"),
        Some(name) => {
            let unknown = || {
                anyhow!(
                    "unknown sample `{name}`; {}",
                    suggest::hint(name, samples.keys().map(String::as_str))
                )
            };
            resolve(
                samples.get(name).ok_or_else(unknown)?.clone(),
                samples,
                depth + 1,
            )?
        }
    };
    for (key, value) in own {
        match (&mut exchange[&key], value) {
            (Json::Object(base), Json::Object(changes)) => base.extend(changes),
            (base, value) => *base = value,
        }
    }
    for (path, value) in set.as_object().into_iter().flatten() {
        *slot(&mut exchange, path).ok_or_else(|| anyhow!("`{path}` cannot be set"))? =
            value.clone();
    }
    for path in remove.as_array().into_iter().flatten().map(text) {
        take(&mut exchange, &path).ok_or_else(|| anyhow!("there is no `{path}` to remove"))?;
    }
    for (old, new) in replace.as_object().into_iter().flatten() {
        let mut found = false;
        for place in [
            "/request/url",
            "/request/body",
            "/response/body",
            "/document",
            "/request/hex",
            "/response/hex",
        ] {
            if let Some(Json::String(content)) = exchange.pointer_mut(place) {
                found |= content.contains(old);
                *content = content.replace(old, &text(new));
            }
        }
        anyhow::ensure!(found, "there is no `{old}` to replace");
    }
    Ok(exchange)
}

/// The value at `path`, which is made if it is missing. The index just past a list's end appends.
fn slot<'j>(json: &'j mut Json, path: &str) -> Option<&'j mut Json> {
    path.trim_start_matches('/')
        .split('/')
        .try_fold(json, |json, step| match json {
            Json::Array(items) => {
                let index = step.parse().ok().or((step == "-").then_some(items.len()))?;
                if index == items.len() {
                    items.push(Json::Null);
                }
                items.get_mut(index)
            }
            Json::Object(_) | Json::Null => Some(&mut json[step.replace("~1", "/")]),
            _ => None,
        })
}

fn take(json: &mut Json, path: &str) -> Option<Json> {
    let path = format!("/{}", path.trim_start_matches('/'));
    let (parent, last) = path.rsplit_once('/')?;
    match json.pointer_mut(parent)? {
        Json::Object(members) => members.shift_remove(last),
        Json::Array(items) => last
            .parse()
            .ok()
            .filter(|index| *index < items.len())
            .map(|index| items.remove(index)),
        _ => None,
    }
}

impl WrittenExchange {
    fn into_exchange(self, time: i64) -> anyhow::Result<Exchange> {
        let took = Some((self.took_ms.unwrap_or(USUAL_MILLISECONDS) * 1e3) as u64);
        let timing = Timing {
            started: Some(time),
            sent: self.sent_ms.map(|millis| (millis * 1e3) as u64),
            waited: took,
            took,
        };
        if let Some(document) = self.document {
            let mut exchange = Exchange::document("example", document);
            exchange.timing.started = self.time.map(|_| time);
            return Ok(exchange);
        }
        let request = self
            .request
            .context("it has neither `request` nor `document`")?;
        let is_http = self.protocol.is_none();
        let (headers, body, downstream) = request.parts()?;
        let mut exchange = Exchange {
            kind: self
                .protocol
                .map_or(Kind::Http, |protocol| Kind::Frames { protocol }),
            timing,
            request: Request {
                method: request
                    .method
                    .unwrap_or_else(|| if is_http { "GET" } else { "" }.to_owned()),
                url: request.url.unwrap_or_else(|| {
                    if is_http {
                        "https://example.test/"
                    } else {
                        "tcp://example.test:1"
                    }
                    .to_owned()
                }),
                headers,
                body,
                ..Request::default()
            },
            downstream,
            route: self.route,
            annotations: Annotations {
                injected: self.injected.map(|action| injection(text(&action))),
                notices: self.notices,
                jwts: jwts(self.jwts)?,
                ..Annotations::default()
            },
            ..Exchange::default()
        };
        if let Some(response) = self.response {
            let (headers, body, upstream) = response.parts()?;
            let status = response.status.unwrap_or(if is_http { 200 } else { 0 });
            exchange.response = Some(Response {
                status,
                headers,
                body,
                ..Response::default()
            });
            exchange.upstream = upstream;
        }
        Ok(exchange)
    }
}

impl WrittenMessage {
    fn parts(&self) -> anyhow::Result<(Headers, Body, Leg)> {
        let mut headers = Headers::default();
        for (name, value) in &self.headers {
            let values = value
                .as_array()
                .map_or(std::slice::from_ref(value), Vec::as_slice);
            values
                .iter()
                .filter(|value| !value.is_null())
                .for_each(|value| headers.push(name, text(value)));
        }
        let mut body = Body::whole(match (&self.hex, &self.body) {
            (Some(digits), _) => hex::decode(digits.split_whitespace().collect::<String>())
                .context("`hex` is not hexadecimal")?,
            (None, Json::Null) => Vec::new(),
            (None, body) => text(body).into_bytes(),
        });
        if self.cut {
            body.extent = Extent::Cut;
        }
        let tls = self.tls.as_ref().map(tls).transpose()?.map(Arc::new);
        Ok((
            headers,
            body,
            Leg {
                tls,
                ..Leg::default()
            },
        ))
    }
}

fn jwts(written: BTreeMap<String, Json>) -> anyhow::Result<BTreeMap<String, Arc<Jwt>>> {
    let mut jwts = BTreeMap::new();
    for (text, fields) in written.into_iter().filter(|(_, fields)| !fields.is_null()) {
        refuse_unknown_fields::<Jwt>(&fields)?;
        let keys = ["verifiedBy", "refutedBy"]
            .into_iter()
            .filter_map(|list| fields[list].as_array());
        keys.flatten()
            .try_for_each(refuse_unknown_fields::<KeyId>)?;
        jwts.insert(text, serde_json::from_value(fields)?);
    }
    Ok(jwts)
}

/// For a type that must accept unknown fields when it is read from a capture.
fn refuse_unknown_fields<T: Default + serde::Serialize>(written: &Json) -> anyhow::Result<()> {
    let known: Map<String, Json> = serde_json::from_value(serde_json::to_value(T::default())?)?;
    let mut names = written.as_object().into_iter().flat_map(Map::keys);
    if let Some(name) = names.find(|name| !known.contains_key(*name)) {
        bail!(
            "unknown field `{name}`; {}",
            suggest::hint(name, known.keys().map(String::as_str))
        );
    }
    Ok(())
}

fn injection(action: String) -> Injection {
    let effect = match action.as_str() {
        "drop" => Effect::Drop,
        delay if delay.starts_with("delay") => Effect::Delay,
        _ => Effect::Status,
    };
    Injection { action, effect }
}

/// An example gives only the TLS facts that it is about.
fn tls(written: &Map<String, Json>) -> anyhow::Result<Tls> {
    let over = |mut base: Json, changes: &Json| {
        changes
            .as_object()
            .into_iter()
            .flatten()
            .for_each(|(key, value)| base[key] = value.clone());
        base
    };
    let blank = serde_json::to_value(crate::exchange::Certificate::default())?;
    let mut facts = over(
        serde_json::to_value(Tls::default())?,
        &written.clone().into(),
    );
    facts["version"] = text(&facts["version"]).into();
    let mut certificates = facts["peer_certificates"].take();
    let chain = certificates.as_array_mut().into_iter().flatten();
    for certificate in chain.chain(
        facts
            .get_mut("presented")
            .filter(|presented| !presented.is_null()),
    ) {
        *certificate = over(blank.clone(), certificate);
    }
    facts["peer_certificates"] = certificates;
    Ok(serde_json::from_value(facts)?)
}

fn text(value: &Json) -> String {
    value
        .as_str()
        .map_or_else(|| value.to_string(), str::to_owned)
}

/// 2026-05-20T09:00:00Z.
const FIRST_TIME_MICROS: i64 = 1_779_267_600_000_000;
const USUAL_MILLISECONDS: f64 = 20.0;
