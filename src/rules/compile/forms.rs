//! The two YAML maps that are not data: `first` tables and `let` blocks.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use serde_json::{Map, Value as Json};

use super::Depth;
use super::lower::Lowered;
use super::unit::{Leaf, Unit};
use crate::rules::expr::Expr;
use crate::rules::value::Value;

const ROW_KEYS: [&str; 4] = ["when", "then", "else", "source"];

impl Unit<'_, '_> {
    /// The table or block that `members` is, or `None` for an ordinary map.
    pub(super) fn form(
        &mut self,
        members: &Map<String, Json>,
        leaf: Leaf<Self>,
    ) -> Option<Lowered> {
        let is_row = |row: &Json| ["when", "then"].iter().all(|key| row.get(key).is_some());
        if let Some(Json::Array(rows)) = members.get("first")
            && (rows.iter().any(is_row) || members.len() == 1 && rows.iter().any(is_partial_row))
        {
            return Some(match members.keys().find(|key| *key != "first") {
                Some(key) => Err(self
                    .error(&format!("{key}:"), format!("`{key}` cannot stand beside `first`"))
                    .hint("`else` is the table's last row, and a table with names is the `result` of a `let`")),
                None => self.table(rows, leaf),
            });
        }
        let names = members.get("let")?.as_object()?;
        Some(match members.get("result") {
            Some(result) if members.len() == 2 => self.block(names, result, leaf),
            _ => Err(self
                .error("let:", "`let` needs a `result` beside it, and nothing else")
                .hint("write `{let: {name: expression}, result: expression}`")),
        })
    }

    fn table(&mut self, rows: &[Json], leaf: Leaf<Self>) -> Lowered {
        let mut choices = Vec::new();
        let mut otherwise = Expr::constant(Value::Null);
        for (index, row) in rows.iter().enumerate() {
            let keys = row.as_object().into_iter().flat_map(Map::keys);
            if let Some(key) = keys.map(String::as_str).find(|key| !ROW_KEYS.contains(key)) {
                return Err(self.unknown("key", key, ROW_KEYS));
            }
            match (row.get("when"), row.get("then"), row.get("else")) {
                (Some(when), Some(then), None) => {
                    let reached = self.move_to_next_row();
                    let when = self.structure(when, Self::cel)?;
                    choices.push((when, tracked(reached, self.structure(then, leaf)?)));
                }
                (None, None, Some(value)) if index + 1 == rows.len() => {
                    let reached = self.move_to_next_row();
                    otherwise = tracked(reached, self.structure(value, leaf)?);
                }
                _ => {
                    let message = format!("row {} of `first` needs `when` and `then`", index + 1);
                    return Err(self
                        .error("", message)
                        .hint("only the last row may be an `else`"));
                }
            }
        }
        let choose = |otherwise, (when, then)| Expr::Choose([when, then, otherwise].into());
        Ok(choices.into_iter().rfold(otherwise, choose))
    }

    fn block(&mut self, names: &Map<String, Json>, result: &Json, leaf: Leaf<Self>) -> Lowered {
        self.nested(|unit| {
            let mut lets = Vec::new();
            for (name, value) in names {
                let value = unit.structure(value, Self::cel)?;
                unit.define(name, value, &mut lets);
            }
            Ok(Expr::Block {
                lets,
                result: unit.structure(result, leaf)?.into(),
            })
        })
    }

    /// Moves on to the line of the next row. For `rules test`, gives the flag that says whether it is reached.
    fn move_to_next_row(&mut self) -> Option<Arc<AtomicBool>> {
        let source = self.file.source;
        let rows_in = |line: &str| line.matches("when:").count() + line.matches("else:").count();
        let mut lines = source.text.lines().skip(self.line.saturating_sub(1));
        if lines
            .next()
            .is_some_and(|line| rows_in(line) <= self.rows_on_line)
            && let Some(ahead) = lines.position(|line| rows_in(line) > 0)
        {
            self.move_to(self.line + 1 + ahead);
        }
        self.rows_on_line += 1;
        // Examples cannot reach what only `drive` evaluates.
        let is_tracked = self.definitions.depth == Depth::WithExamples
            && !source.holds_examples()
            && self.file.file.drive.is_none();
        let key = (self.file.origin(self.line), self.rows_on_line);
        is_tracked.then(|| Arc::clone(self.definitions.rows.borrow_mut().entry(key).or_default()))
    }
}

fn tracked(reached: Option<Arc<AtomicBool>>, value: Expr) -> Expr {
    match reached {
        Some(reached) => Expr::Row(reached, value.into()),
        None => value,
    }
}

fn is_partial_row(row: &Json) -> bool {
    ["when", "then", "else"]
        .iter()
        .any(|key| row.get(key).is_some())
}
