//! From the `cel` crate's syntax tree to ours.

use cel::common::ast::{
    self, CallExpr, ComprehensionExpr, EntryExpr, IdedExpr, LiteralValue, operators,
};
use cel::parser::PrattParser;

use super::unit::Unit;
use crate::rules::expr::{Arithmetic, Comparison, Expr, Loop};
use crate::rules::source::PackError;
use crate::rules::value::Value;

pub(super) type Lowered = Result<Expr, PackError>;

impl Unit<'_, '_> {
    pub(super) fn cel(&mut self, text: &str) -> Lowered {
        let parsed = PrattParser::new().parse(text).map_err(|errors| {
            let first = errors.errors.first();
            let message = first.map_or("it cannot be read", |error| &error.msg);
            let (line, column) = first.map_or((1, 1), |error| error.pos);
            let line = text.lines().nth(line.max(1) as usize - 1).unwrap_or(text);
            let rest: String = line
                .chars()
                .skip(column.max(1) as usize - 1)
                .take(20)
                .collect();
            let hint = match message.contains("has()") {
                true => "`has()` takes a field; test anything else with `!= null`".to_owned(),
                false if rest.is_empty() => "the expression ends too soon".to_owned(),
                false => format!("look at or just before `{rest}`"),
            };
            self.error(&rest, format!("not a valid expression: {message}"))
                .hint(hint)
        })?;
        self.lower(&parsed)
    }

    pub(super) fn lower(&mut self, node: &IdedExpr) -> Lowered {
        match &node.expr {
            ast::Expr::Literal(literal) => self.literal(literal),
            ast::Expr::Ident(name) => self.name(name),
            ast::Expr::Select(select) => {
                let field = self.member(&select.operand, &select.field)?;
                Ok(if select.test {
                    Expr::Has(field.into())
                } else {
                    field
                })
            }
            ast::Expr::List(list) => Ok(Expr::list(self.lower_all(&list.elements)?)),
            ast::Expr::Map(map) => {
                let entries = map.entries.iter().map(|entry| match &entry.expr {
                    EntryExpr::MapEntry(entry) => {
                        Ok((self.lower(&entry.key)?, self.lower(&entry.value)?))
                    }
                    EntryExpr::StructField(_) => Err(self.unsupported()),
                });
                Ok(Expr::Map(entries.collect::<Result<_, _>>()?))
            }
            ast::Expr::Call(call) => self.operator(call),
            ast::Expr::Comprehension(comprehension) => self.comprehension(comprehension),
            ast::Expr::Struct(_) | ast::Expr::Unspecified => Err(self.unsupported()),
        }
    }

    pub(super) fn lower_all<'n>(
        &mut self,
        nodes: impl IntoIterator<Item = &'n IdedExpr>,
    ) -> Result<Vec<Expr>, PackError> {
        nodes.into_iter().map(|node| self.lower(node)).collect()
    }

    pub(super) fn boxed(&mut self, node: &IdedExpr) -> Result<Box<Expr>, PackError> {
        self.lower(node).map(Box::new)
    }

    pub(super) fn looping(
        &mut self,
        kind: Loop,
        list: Expr,
        name: &str,
        body: &IdedExpr,
    ) -> Lowered {
        self.nested(|unit| {
            Ok(Expr::Loop {
                kind,
                slot: unit.declare(name),
                list: list.into(),
                body: unit.boxed(body)?,
            })
        })
    }

    fn literal(&self, literal: &LiteralValue) -> Lowered {
        Ok(match literal {
            LiteralValue::Null => Expr::constant(Value::Null),
            LiteralValue::Boolean(value) => Expr::constant(*value.inner()),
            LiteralValue::Int(value) => Expr::constant(*value.inner()),
            LiteralValue::Double(value) => Expr::constant(*value.inner()),
            LiteralValue::String(text) => Expr::constant(text.inner()),
            LiteralValue::UInt(_) | LiteralValue::Bytes(_) => return Err(self.unsupported()),
        })
    }

    fn operator(&mut self, call: &CallExpr) -> Lowered {
        let name = call.func_name.as_str();
        Ok(match (name, call.args.as_slice()) {
            (operators::LOGICAL_AND, parts) => Expr::And(self.chain(name, parts)?),
            (operators::LOGICAL_OR, parts) => Expr::Or(self.chain(name, parts)?),
            (operators::LOGICAL_NOT, [inner]) => Expr::Not(self.boxed(inner)?),
            (operators::NEGATE, [inner]) => Expr::Calculate(
                Arithmetic::Subtract,
                Expr::constant(0i64).into(),
                self.boxed(inner)?,
            ),
            (operators::CONDITIONAL, [condition, then, otherwise]) => Expr::Choose(
                [
                    self.lower(condition)?,
                    self.lower(then)?,
                    self.lower(otherwise)?,
                ]
                .into(),
            ),
            (operators::NOT_EQUALS, [left, right]) if is_null(right) => {
                Expr::Has(self.boxed(left)?)
            }
            (operators::EQUALS, [left, right]) if is_null(right) => {
                Expr::Not(Expr::Has(self.boxed(left)?).into())
            }
            (operators::INDEX, [target, index]) => self.subscript(target, index)?,
            (_, [left, right]) if let Some(comparison) = comparison(name) => {
                Expr::Compare(comparison, self.boxed(left)?, self.boxed(right)?)
            }
            (_, [left, right]) if let Some(arithmetic) = arithmetic(name) => {
                Expr::Calculate(arithmetic, self.boxed(left)?, self.boxed(right)?)
            }
            _ => self.call(call)?,
        })
    }

    /// The operands of `a && b && c` as one list.
    fn chain(&mut self, operator: &str, parts: &[IdedExpr]) -> Result<Vec<Expr>, PackError> {
        let mut all = Vec::new();
        for part in parts {
            match &part.expr {
                ast::Expr::Call(call) if call.func_name == operator => {
                    all.extend(self.chain(operator, &call.args)?)
                }
                _ => all.push(self.lower(part)?),
            }
        }
        Ok(all)
    }

    /// The parser has expanded CEL's own macros into folds. Knowing which it was lets a finding name the item at fault.
    fn comprehension(&mut self, fold: &ComprehensionExpr) -> Lowered {
        let list = self.lower(&fold.iter_range)?;
        let name = fold.iter_var.as_str();
        match (operation(&fold.loop_step), &fold.accu_init.expr) {
            (Some((operators::LOGICAL_AND, [_, test])), _) => {
                self.looping(Loop::All, list, name, test)
            }
            (Some((operators::LOGICAL_OR, [_, test])), _) => {
                self.looping(Loop::Exists, list, name, test)
            }
            (Some((operators::CONDITIONAL, [test, ..])), ast::Expr::Literal(_)) => {
                self.looping(Loop::ExistsOne, list, name, test)
            }
            (Some((operators::CONDITIONAL, [test, append, _])), _) => {
                let filtered = self.looping(Loop::Filter, list, name, test)?;
                self.mapping(filtered, name, append)
            }
            _ => self.mapping(list, name, &fold.loop_step),
        }
    }

    /// `append` is `result + [item]`.
    fn mapping(&mut self, list: Expr, name: &str, append: &IdedExpr) -> Lowered {
        let Some((
            _,
            [
                _,
                IdedExpr {
                    expr: ast::Expr::List(appended),
                    ..
                },
            ],
        )) = operation(append)
        else {
            return Err(self.unsupported());
        };
        match appended.elements.as_slice() {
            [item]
                if identifier(item) == Some(name)
                    && matches!(
                        list,
                        Expr::Loop {
                            kind: Loop::Filter,
                            ..
                        }
                    ) =>
            {
                Ok(list)
            }
            [item] => self.looping(Loop::Map, list, name, item),
            _ => Err(self.unsupported()),
        }
    }

    fn unsupported(&self) -> PackError {
        self.error(
            "",
            "this expression uses a part of CEL that rules do not have",
        )
        .hint("there are no messages, bytes or unsigned numbers")
    }
}

pub(super) fn identifier(node: &IdedExpr) -> Option<&str> {
    match &node.expr {
        ast::Expr::Ident(name) => Some(name),
        _ => None,
    }
}

pub(super) fn string(node: &IdedExpr) -> Option<&str> {
    match &node.expr {
        ast::Expr::Literal(LiteralValue::String(text)) => Some(text.inner()),
        _ => None,
    }
}

fn is_null(node: &IdedExpr) -> bool {
    matches!(node.expr, ast::Expr::Literal(LiteralValue::Null))
}

fn operation(node: &IdedExpr) -> Option<(&str, &[IdedExpr])> {
    match &node.expr {
        ast::Expr::Call(call) => Some((&call.func_name, &call.args)),
        _ => None,
    }
}

fn comparison(name: &str) -> Option<Comparison> {
    Some(match name {
        operators::EQUALS => Comparison::Equal,
        operators::NOT_EQUALS => Comparison::NotEqual,
        operators::LESS => Comparison::Less,
        operators::LESS_EQUALS => Comparison::AtMost,
        operators::GREATER => Comparison::Greater,
        operators::GREATER_EQUALS => Comparison::AtLeast,
        operators::IN => Comparison::In,
        _ => return None,
    })
}

fn arithmetic(name: &str) -> Option<Arithmetic> {
    Some(match name {
        operators::ADD => Arithmetic::Add,
        operators::SUBSTRACT => Arithmetic::Subtract,
        operators::MULTIPLY => Arithmetic::Multiply,
        operators::DIVIDE => Arithmetic::Divide,
        operators::MODULO => Arithmetic::Remainder,
        _ => return None,
    })
}
