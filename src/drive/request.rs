//! A step's `send` as a request.

use super::DriveOptions;
use crate::exchange::{Body, Headers, Request};
use crate::rules::value::Value;
use crate::util::suggest;

const KEYS: [&str; 7] = ["method", "path", "query", "headers", "json", "form", "text"];

pub fn build(options: &DriveOptions, send: Value<'_>) -> Result<Request, String> {
    let mut entries = send.as_map().ok_or("`send` must be a map")?;
    if let Some((key, _)) = entries.find(|(key, _)| !KEYS.contains(key)) {
        return Err(format!(
            "`send` has the unknown key `{key}`; {}",
            suggest::hint(key, KEYS)
        ));
    }
    let field = |key| send.get(key).filter(|value| !value.is_null());
    let path = field("path")
        .map(|path| path.to_string())
        .unwrap_or_default();
    // Anything else could be read as more of the host's name, and lead away from the target.
    if !path.is_empty() && !path.starts_with('/') {
        return Err(format!("the path `{path}` does not start with `/`"));
    }
    let query = field("query")
        .map(encode)
        .filter(|query| !query.is_empty())
        .map(|query| format!("?{query}"));
    let (media_type, body) = match (field("json"), field("form"), field("text")) {
        (Some(json), ..) => (Some("application/json"), json.to_json().to_string()),
        (_, Some(form), _) => (Some("application/x-www-form-urlencoded"), encode(form)),
        (.., text) => (None, text.map(|text| text.to_string()).unwrap_or_default()),
    };
    Ok(Request {
        method: field("method").map_or("GET".to_owned(), |method| method.to_string()),
        url: format!("{}{path}{}", options.target, query.unwrap_or_default()),
        headers: headers(options, field("headers").unwrap_or_default(), media_type),
        body: Body::whole(body),
        ..Request::default()
    })
}

/// The step's own come first. One that it gives as null is left out, whoever else would set it.
fn headers(options: &DriveOptions, own: Value<'_>, media_type: Option<&str>) -> Headers {
    let own = || own.as_map().into_iter().flatten();
    let mut headers: Headers = own()
        .flat_map(|(name, values)| {
            values
                .one_or_many()
                .map(move |value| (name, value.to_string()))
        })
        .collect();
    let usual = [
        (
            "user-agent",
            Some(concat!("gridtap/", env!("CARGO_PKG_VERSION"))),
        ),
        ("content-type", media_type),
    ];
    let given = options
        .headers
        .iter()
        .map(|(name, value)| (name.as_str(), Some(value.as_str())));
    for (name, value) in given.chain(usual) {
        let is_taken =
            headers.get(name).is_some() || own().any(|(own, _)| own.eq_ignore_ascii_case(name));
        if let Some(value) = value.filter(|_| !is_taken) {
            headers.push(name, value);
        }
    }
    headers
}

fn encode(fields: Value<'_>) -> String {
    let fields = fields.as_map().into_iter().flatten();
    let pairs = fields.flat_map(|(name, values)| {
        values
            .one_or_many()
            .map(move |value| (name, value.to_string()))
    });
    form_urlencoded::Serializer::new(String::new())
        .extend_pairs(pairs)
        .finish()
}
