//! Refuses expressions that are well formed, but cannot mean what their author meant.

use super::unit::Unit;
use crate::rules::expr::{Constant, Expr, Global};
use crate::rules::parse::{Node, Syntax};
use crate::rules::source::PackError;
use crate::rules::view::Part;

/// The type of a value, where it is the same whatever the traffic.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Type {
    Text,
    Number,
    Flag,
}

impl Unit<'_, '_> {
    /// Refuses `response.status == '201'`, and the same with a list of literals.
    pub(super) fn refuse_mismatch(&self, value: &Expr, other: &Node) -> Result<(), PackError> {
        let Some(own) = Type::of(value) else {
            return Ok(());
        };
        let literals = match &other.syntax {
            Syntax::List(items) => items,
            _ => std::slice::from_ref(other),
        };
        let types: Option<Vec<Type>> = literals.iter().map(Type::of_literal).collect();
        match types.as_deref() {
            Some(types @ [first, ..]) if !types.contains(&own) => {
                let message = format!(
                    "this compares {} with {}, which never match",
                    own.name(),
                    first.name()
                );
                Err(self.error("", message).hint(match own {
                    Type::Text => {
                        "put the value in quotes, or read the text with `int()` or `double()`"
                    }
                    Type::Number => "write the number without quotes",
                    Type::Flag => "write `true` or `false`, without quotes",
                }))
            }
            _ => Ok(()),
        }
    }

    /// Refuses `params.id.length`.
    pub(super) fn refuse_field_of_scalar(
        &self,
        target: &Expr,
        field: &str,
    ) -> Result<(), PackError> {
        let Some(own) = Type::of(target) else {
            return Ok(());
        };
        let error = self.error(field, format!("{} has no field `{field}`", own.name()));
        Err(error.hint(match field {
            "length" | "len" | "size" | "count" => "write `size(x)` or `x.size()`".to_owned(),
            _ => format!("a function needs brackets, as in `x.{field}()`"),
        }))
    }

    /// Refuses `headers.content-type`, which reads as a subtraction.
    pub(super) fn refuse_hyphenated_field(
        &self,
        member: &Expr,
        field: &str,
    ) -> Result<(), PackError> {
        let after = &self.text[self.offset..];
        let is_part =
            |character: char| character.is_ascii_alphanumeric() || "-_".contains(character);
        let tail = after
            .split(|character| !is_part(character))
            .next()
            .unwrap_or_default();
        let Some(next) = tail
            .strip_prefix('-')
            .and_then(|rest| rest.split('-').next())
        else {
            return Ok(());
        };
        let is_unknown = next.starts_with(char::is_alphabetic)
            && !self.knows(next)
            && !after[tail.len()..].trim_start().starts_with('(');
        if !is_unknown && Type::of(member) != Some(Type::Text) {
            return Ok(());
        }
        let error = self.error(field, format!("`{field}{tail}` reads as a subtraction"));
        Err(error.hint(format!(
            "write `['{field}{tail}']` in place of `.{field}{tail}`"
        )))
    }
}

impl Type {
    fn of(expr: &Expr) -> Option<Self> {
        match expr {
            Expr::Part(_, Part::Status | Part::Size) => Some(Self::Number),
            Expr::Part(_, Part::Preempted | Part::Complete | Part::Readable) => Some(Self::Flag),
            Expr::Part(
                _,
                Part::Method
                | Part::Url
                | Part::Origin
                | Part::Scheme
                | Part::Host
                | Part::Path
                | Part::MediaType
                | Part::Format
                | Part::Text
                | Part::Start
                | Part::HttpVersion,
            ) => Some(Self::Text),
            Expr::Field(target, _) => {
                let holds_text = matches!(
                    **target,
                    Expr::Part(_, Part::Headers | Part::Query) | Expr::Global(Global::Params)
                );
                holds_text.then_some(Self::Text)
            }
            Expr::Apply(function, _) => match function.name {
                "size" | "int" | "double" => Some(Self::Number),
                "string" | "text" => Some(Self::Text),
                _ => None,
            },
            Expr::Lazy(_, value) => Self::of(value),
            Expr::Shared(_, program) => Self::of(&program.root),
            _ => None,
        }
    }

    fn of_literal(node: &Node) -> Option<Self> {
        match node.syntax {
            Syntax::Literal(Constant::Str(_)) => Some(Self::Text),
            Syntax::Literal(Constant::Int(_) | Constant::Float(_)) => Some(Self::Number),
            Syntax::Literal(Constant::Bool(_)) => Some(Self::Flag),
            _ => None,
        }
    }

    fn name(self) -> &'static str {
        match self {
            Self::Text => "a text",
            Self::Number => "a number",
            Self::Flag => "a truth value",
        }
    }
}
