//! The two YAML maps that are not data: `first` tables and `let` blocks.

use serde_json::{Map, Value as Json};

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
                    self.move_to_row("when:");
                    choices.push((
                        self.structure(when, Self::cel)?,
                        self.structure(then, leaf)?,
                    ));
                }
                (None, None, Some(value)) if index + 1 == rows.len() => {
                    self.move_to_row("else:");
                    otherwise = self.structure(value, leaf)?;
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
                lets.push(unit.declare_lazy(name, value));
            }
            Ok(Expr::Block {
                lets,
                result: unit.structure(result, leaf)?.into(),
            })
        })
    }

    /// Moves on to the next place where `key` is written, so that a mistake is shown on its row.
    fn move_to_row(&mut self, key: &str) {
        self.line = self.source.line_with(self.line, key);
    }
}

fn is_partial_row(row: &Json) -> bool {
    ["when", "then", "else"]
        .iter()
        .any(|key| row.get(key).is_some())
}
