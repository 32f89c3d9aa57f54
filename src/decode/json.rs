//! JSON, read by serde_json straight into a tree.

use std::fmt;

use serde::de::{self, DeserializeSeed, MapAccess, SeqAccess, Visitor};

use super::{Builder, MAX_NODES, Position, Problem, Tree, text};

pub fn parse(payload: &[u8]) -> Result<Tree, Problem> {
    let source = text::decode(payload)?;
    let mut builder = Builder::for_source(source.len());
    let mut reader = serde_json::Deserializer::from_str(&source);
    let read = Item(&mut builder).deserialize(&mut reader);
    match read.and_then(|()| reader.end()) {
        Ok(()) => Ok(builder.finish()),
        Err(_) if builder.nodes() >= MAX_NODES => Err(Problem::too_many_nodes()),
        Err(error) => Err(problem(&error)),
    }
}

fn problem(error: &serde_json::Error) -> Problem {
    let text = error.to_string();
    let cause = text.split(" at line ").next().unwrap_or(&text);
    if cause.starts_with("recursion limit") {
        return Problem::too_deep();
    }
    Problem::Malformed {
        message: format!("not valid JSON: {cause}"),
        position: Some(Position::Text {
            line: error.line() as u32,
            column: error.column().max(1) as u32,
        }),
    }
}

struct Item<'b>(&'b mut Builder);

impl<'de> DeserializeSeed<'de> for Item<'_> {
    type Value = ();

    fn deserialize<D: de::Deserializer<'de>>(self, reader: D) -> Result<(), D::Error> {
        if self.0.nodes() >= MAX_NODES {
            return Err(de::Error::custom("too many values"));
        }
        reader.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Item<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a JSON value")
    }

    fn visit_unit<E>(self) -> Result<(), E> {
        self.0.null();
        Ok(())
    }

    fn visit_bool<E>(self, value: bool) -> Result<(), E> {
        self.0.bool(value);
        Ok(())
    }

    fn visit_i64<E>(self, value: i64) -> Result<(), E> {
        self.0.int(value);
        Ok(())
    }

    fn visit_u64<E>(self, value: u64) -> Result<(), E> {
        match i64::try_from(value) {
            Ok(value) => self.0.int(value),
            Err(_) => self.0.float(value as f64),
        }
        Ok(())
    }

    fn visit_f64<E>(self, value: f64) -> Result<(), E> {
        self.0.float(value);
        Ok(())
    }

    fn visit_str<E>(self, value: &str) -> Result<(), E> {
        self.0.string(value);
        Ok(())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<(), A::Error> {
        self.0.open_array();
        while items.next_element_seed(Item(self.0))?.is_some() {}
        self.0.close();
        Ok(())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut members: A) -> Result<(), A::Error> {
        self.0.open_object();
        while members.next_key_seed(Name(self.0))?.is_some() {
            members.next_value_seed(Item(self.0))?;
        }
        self.0.close();
        Ok(())
    }
}

struct Name<'b>(&'b mut Builder);

impl<'de> DeserializeSeed<'de> for Name<'_> {
    type Value = ();

    fn deserialize<D: de::Deserializer<'de>>(self, reader: D) -> Result<(), D::Error> {
        reader.deserialize_str(self)
    }
}

impl Visitor<'_> for Name<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a member name")
    }

    fn visit_str<E>(self, name: &str) -> Result<(), E> {
        self.0.name(name);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use serde_json::{Value, json};

    use super::*;

    #[test]
    fn a_node_knows_its_place() {
        let tree = parse(br#"{"a":[{"b":1},{"c/d":[null,"x"]}]}"#)
            .unwrap()
            .labelled("body");
        let node = tree.root().pointer("/a/1/c~1d/1").unwrap();
        assert_eq!(node.as_str(), Some("x"));
        assert_eq!(node.place().unwrap().to_string(), "body/a/1/c~1d/1");
    }

    #[test]
    fn a_mistake_says_where_it_is() {
        let problem = parse(b"{\n  \"a\": tru }").unwrap_err();
        assert_eq!(
            problem.to_string(),
            "not valid JSON: expected ident at line 2, column 11"
        );
    }

    #[test]
    fn deep_nesting_is_nobodys_fault() {
        let deep = "[".repeat(200_000);
        assert_eq!(parse(deep.as_bytes()).unwrap_err(), Problem::too_deep());
    }

    fn any_json() -> impl Strategy<Value = Value> {
        let leaf = prop_oneof![
            Just(Value::Null),
            any::<bool>().prop_map(Value::from),
            any::<i64>().prop_map(Value::from),
            any::<i16>().prop_map(|halves| json!(f64::from(halves) / 2.0)),
            ".*".prop_map(Value::from),
        ];
        leaf.prop_recursive(4, 40, 5, |inner| {
            prop_oneof![
                prop::collection::vec(inner.clone(), 0..5).prop_map(Value::from),
                prop::collection::btree_map(".*", inner, 0..5).prop_map(|map| json!(map)),
            ]
        })
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(128))]
        #[test]
        fn what_is_written_reads_back(value in any_json()) {
            let tree = parse(value.to_string().as_bytes()).unwrap();
            prop_assert_eq!(tree.root().to_json(), value);
        }
    }
}
