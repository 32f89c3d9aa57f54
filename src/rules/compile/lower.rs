//! Turns an expression's syntax tree into an [`Expr`].

use super::unit::Unit;
use crate::rules::expr::{Arithmetic, Comparison, Constant, Expr};
use crate::rules::parse::{Node, Syntax, parse};
use crate::rules::source::PackError;

/// A compiled expression, or the mistake in its text.
pub(super) type Lowered = Result<Expr, PackError>;

impl Unit<'_, '_> {
    pub(super) fn cel(&mut self, text: &str) -> Lowered {
        text.clone_into(&mut self.text);
        let lowered = match parse(text) {
            Ok(node) => self.lower(&node),
            Err(error) => {
                self.offset = error.end;
                let message = format!("not a valid expression: {}", error.message);
                Err(self.error("", message).hint(error.hint))
            }
        };
        self.text.clear();
        lowered
    }

    pub(super) fn lower(&mut self, node: &Node) -> Lowered {
        self.offset = node.end;
        Ok(match &node.syntax {
            Syntax::Literal(constant) => Expr::Constant(constant.clone()),
            Syntax::Name(name) => self.name(name)?,
            Syntax::Field(target, field) => {
                let member = self.member(target, field)?;
                self.offset = node.end;
                self.refuse_hyphenated_field(&member, field)?;
                member
            }
            Syntax::Index(target, index) => self.subscript(target, index)?,
            Syntax::Call(call) => self.call(call)?,
            Syntax::List(items) => Expr::list(self.lower_all(items)?),
            Syntax::Map(entries) => {
                let entry =
                    |(key, value): &(Node, Node)| Ok((self.lower(key)?, self.lower(value)?));
                Expr::Map(
                    entries
                        .iter()
                        .map(entry)
                        .collect::<Result<_, PackError>>()?,
                )
            }
            Syntax::Not(inner) => Expr::Not(self.boxed(inner)?),
            Syntax::Negate(inner) => Expr::Calculate(
                Arithmetic::Subtract,
                Expr::constant(0i64).into(),
                self.boxed(inner)?,
            ),
            Syntax::And(parts) => Expr::all(self.lower_all(parts)?),
            Syntax::Or(parts) => Expr::any(self.lower_all(parts)?),
            Syntax::Compare(Comparison::NotEqual, left, right) if is_null(right) => {
                Expr::Has(self.boxed(left)?)
            }
            Syntax::Compare(Comparison::Equal, left, right) if is_null(right) => {
                Expr::Not(Expr::Has(self.boxed(left)?).into())
            }
            Syntax::Compare(comparison, left, right) => {
                let sides = [self.boxed(left)?, self.boxed(right)?];
                self.offset = node.end;
                self.refuse_mismatch(&sides[0], right)?;
                if *comparison != Comparison::In {
                    self.refuse_mismatch(&sides[1], left)?;
                }
                let [left, right] = sides;
                Expr::Compare(*comparison, left, right)
            }
            Syntax::Calculate(operator, left, right) => {
                Expr::Calculate(*operator, self.boxed(left)?, self.boxed(right)?)
            }
            Syntax::Choose(parts) => {
                let [condition, then, otherwise] = &**parts;
                Expr::Choose(
                    [
                        self.lower(condition)?,
                        self.lower(then)?,
                        self.lower(otherwise)?,
                    ]
                    .into(),
                )
            }
        })
    }

    pub(super) fn lower_all(&mut self, nodes: &[Node]) -> Result<Vec<Expr>, PackError> {
        nodes.iter().map(|node| self.lower(node)).collect()
    }

    pub(super) fn boxed(&mut self, node: &Node) -> Result<Box<Expr>, PackError> {
        self.lower(node).map(Box::new)
    }
}

fn is_null(node: &Node) -> bool {
    matches!(node.syntax, Syntax::Literal(Constant::Null))
}
