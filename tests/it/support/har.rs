//! Writes HAR files, one line of a test for each exchange.

use serde_json::{Value, json};

/// An exchange that is answered 200 with no body, until it is told otherwise.
#[derive(Clone)]
pub struct Entry(Value);

/// `line` is a method and a URL.
pub fn entry(line: &str) -> Entry {
    let (method, url) = line.split_once(' ').unwrap();
    Entry(json!({
        "startedDateTime": "2026-05-20T09:00:00Z",
        "time": 20,
        "request": {"method": method, "url": url, "httpVersion": "HTTP/1.1", "headers": []},
        "response": {"status": 200, "httpVersion": "HTTP/1.1", "headers": [], "content": {"size": 0, "text": ""}},
    }))
}

pub fn har(entries: impl IntoIterator<Item = Entry>) -> String {
    let entries: Vec<Value> = entries.into_iter().map(|entry| entry.0).collect();
    json!({"log": {"version": "1.2", "creator": {"name": "test", "version": "1"}, "entries": entries}}).to_string()
}

impl Entry {
    pub fn at(mut self, time: &str) -> Self {
        self.0["startedDateTime"] = time.into();
        self
    }

    pub fn taking_ms(mut self, milliseconds: i64) -> Self {
        self.0["time"] = milliseconds.into();
        self
    }

    /// No answer came.
    pub fn fails(mut self, error: &str) -> Self {
        self.0["response"]["_error"] = error.into();
        self.status(0)
    }

    pub fn header(self, name: &str, value: &str) -> Self {
        self.with_header("request", name, value)
    }

    pub fn sends(mut self, media_type: &str, body: impl ToString) -> Self {
        self.0["request"]["postData"] = json!({"mimeType": media_type, "text": body.to_string()});
        self.header("Content-Type", media_type)
    }

    pub fn sends_json(self, body: Value) -> Self {
        self.sends("application/json", body)
    }

    pub fn status(mut self, status: u16) -> Self {
        self.0["response"]["status"] = status.into();
        self
    }

    pub fn answer_header(self, name: &str, value: &str) -> Self {
        self.with_header("response", name, value)
    }

    pub fn gets(mut self, media_type: &str, body: impl ToString) -> Self {
        let text = body.to_string();
        self.0["response"]["content"] =
            json!({"size": text.len(), "mimeType": media_type, "text": text});
        self.answer_header("Content-Type", media_type)
    }

    pub fn gets_json(self, body: Value) -> Self {
        self.gets("application/json", body)
    }

    /// The response had a body, which the producer left out.
    pub fn without_answer_body(mut self) -> Self {
        self.0["response"]["content"] = json!({"size": 100, "mimeType": "application/json"});
        self.answer_header("Content-Type", "application/json")
    }

    fn with_header(mut self, side: &str, name: &str, value: &str) -> Self {
        self.0[side]["headers"]
            .as_array_mut()
            .unwrap()
            .push(json!({"name": name, "value": value}));
        self
    }
}
