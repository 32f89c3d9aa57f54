//! Reads an expression in CEL's syntax into a tree, by precedence climbing.

mod lexer;

use lexer::{Token, TokenKind};

use super::expr::{Arithmetic, Comparison, Constant};

/// A part of an expression as it is written.
#[derive(Debug)]
pub struct Node {
    pub syntax: Syntax,
    /// Where the token that stands for it ends: its name, operator or literal.
    pub end: usize,
}

/// The forms that an expression can take.
#[derive(Debug)]
pub enum Syntax {
    Literal(Constant),
    Name(String),
    Field(Box<Node>, String),
    Index(Box<Node>, Box<Node>),
    Call(Call),
    List(Vec<Node>),
    Map(Vec<(Node, Node)>),
    Not(Box<Node>),
    Negate(Box<Node>),
    And(Vec<Node>),
    Or(Vec<Node>),
    Compare(Comparison, Box<Node>, Box<Node>),
    Calculate(Arithmetic, Box<Node>, Box<Node>),
    Choose(Box<[Node; 3]>),
}

/// `f(x, y)` or `x.f(y)`.
#[derive(Debug)]
pub struct Call {
    pub name: String,
    /// The value before the dot is the first.
    pub arguments: Vec<Node>,
    pub is_method: bool,
}

/// Why an expression cannot be read.
#[derive(Debug)]
pub struct SyntaxError {
    /// Where the faulty part ends.
    pub end: usize,
    pub message: String,
    pub hint: &'static str,
}

/// Compiling and evaluating recurse, so this keeps them within the stack.
const MAX_DEPTH: usize = 250;

pub fn parse(text: &str) -> Result<Node, SyntaxError> {
    let mut parser = Parser {
        text,
        tokens: lexer::tokens(text)?,
        next: 0,
        depth: 0,
    };
    let node = parser.expression()?;
    match parser.peek() {
        TokenKind::End => Ok(node),
        _ => Err(parser.unexpected("an operator")),
    }
}

impl Node {
    /// Its name, if it is a bare one.
    pub fn as_name(&self) -> Option<&str> {
        match &self.syntax {
            Syntax::Name(name) => Some(name),
            _ => None,
        }
    }

    /// Its text, if it is a text in quotes.
    pub fn as_text(&self) -> Option<&str> {
        match &self.syntax {
            Syntax::Literal(Constant::Str(text)) => Some(text),
            _ => None,
        }
    }
}

impl SyntaxError {
    fn new(end: usize, message: impl Into<String>, hint: &'static str) -> Self {
        Self {
            end,
            message: message.into(),
            hint,
        }
    }
}

struct Parser<'t> {
    text: &'t str,
    tokens: Vec<Token<'t>>,
    next: usize,
    depth: usize,
}

type Parsed<T = Node> = Result<T, SyntaxError>;

#[derive(Clone, Copy)]
enum Operator {
    Or,
    And,
    Compare(Comparison),
    Calculate(Arithmetic),
}

impl<'t> Parser<'t> {
    fn expression(&mut self) -> Parsed {
        let depth = self.descend()?;
        let mut node = self.binary(0)?;
        if self.take("?") {
            let end = self.end();
            let then = self.expression()?;
            self.expect(":")?;
            let syntax = Syntax::Choose([node, then, self.expression()?].into());
            node = Node { syntax, end };
        }
        self.depth = depth;
        Ok(node)
    }

    /// Operands joined by operators that bind tighter than `outer`.
    fn binary(&mut self, outer: u8) -> Parsed {
        let depth = self.depth;
        let mut left = self.unary()?;
        while let Some((precedence, operator)) = operator(self.peek())
            && precedence > outer
        {
            self.next += 1;
            let end = self.end();
            let right = self.binary(precedence)?;
            let syntax = match (operator, left.syntax) {
                (Operator::And, Syntax::And(mut parts)) => {
                    parts.push(right);
                    Syntax::And(parts)
                }
                (Operator::Or, Syntax::Or(mut parts)) => {
                    parts.push(right);
                    Syntax::Or(parts)
                }
                (_, syntax) => {
                    self.descend()?;
                    operator.join(
                        Node {
                            syntax,
                            end: left.end,
                        },
                        right,
                    )
                }
            };
            left = Node { syntax, end };
        }
        self.depth = depth;
        Ok(left)
    }

    fn unary(&mut self) -> Parsed {
        let sign = match (self.peek(), self.peek_second()) {
            (TokenKind::Symbol("-"), Some(TokenKind::Int(_) | TokenKind::Float(_))) => None,
            (TokenKind::Symbol(sign @ ("!" | "-")), _) => Some(*sign),
            _ => None,
        };
        let Some(sign) = sign else {
            return self.postfix();
        };
        self.next += 1;
        let end = self.end();
        self.descend()?;
        // As in CEL, a doubled sign cancels out.
        if self.take(sign) {
            return self.unary();
        }
        let operand = self.unary()?.into();
        let syntax = if sign == "!" {
            Syntax::Not(operand)
        } else {
            Syntax::Negate(operand)
        };
        Ok(Node { syntax, end })
    }

    fn postfix(&mut self) -> Parsed {
        let mut node = self.primary()?;
        loop {
            node = if self.take(".") {
                let TokenKind::Word(name) = *self.peek() else {
                    return Err(self.unexpected("a name"));
                };
                self.next += 1;
                let end = self.end();
                let syntax = if self.take("(") {
                    self.call(name, Some(node))?
                } else {
                    Syntax::Field(node.into(), name.to_owned())
                };
                Node { syntax, end }
            } else if self.take("[") {
                let index = self.expression()?;
                self.expect("]")?;
                Node {
                    end: index.end,
                    syntax: Syntax::Index(node.into(), index.into()),
                }
            } else {
                return Ok(node);
            };
            self.descend()?;
        }
    }

    fn primary(&mut self) -> Parsed {
        let sign = if self.take("-") { -1 } else { 1 };
        let token = &self.tokens[self.next];
        let end = token.span.end;
        let kind = token.kind.clone();
        self.next += 1;
        let syntax = match kind {
            TokenKind::Int(size) => {
                let too_large =
                    |_| SyntaxError::new(end, "a whole number is too large", "end it with `.0`");
                let number =
                    i64::try_from(i128::from(size) * i128::from(sign)).map_err(too_large)?;
                Syntax::Literal(Constant::Int(number))
            }
            TokenKind::Float(size) => Syntax::Literal(Constant::Float(size * f64::from(sign))),
            TokenKind::Text(text) => Syntax::Literal(Constant::Str(text.into())),
            TokenKind::Word("null") => Syntax::Literal(Constant::Null),
            TokenKind::Word("true") => Syntax::Literal(Constant::Bool(true)),
            TokenKind::Word("false") => Syntax::Literal(Constant::Bool(false)),
            TokenKind::Word(name) if self.take("(") => self.call(name, None)?,
            TokenKind::Word(name) => Syntax::Name(name.to_owned()),
            TokenKind::Symbol("(") => {
                let inner = self.expression()?;
                return self.expect(")").map(|()| inner);
            }
            TokenKind::Symbol("[") => Syntax::List(self.items("]", Self::expression)?),
            TokenKind::Symbol("{") => Syntax::Map(self.items("}", |parser| {
                let key = parser.expression()?;
                parser.expect(":")?;
                Ok((key, parser.expression()?))
            })?),
            TokenKind::Symbol(_) | TokenKind::End => {
                self.next -= 1;
                return Err(self.unexpected("a value"));
            }
        };
        Ok(Node { syntax, end })
    }

    fn call(&mut self, name: &str, target: Option<Node>) -> Parsed<Syntax> {
        Ok(Syntax::Call(Call {
            name: name.to_owned(),
            is_method: target.is_some(),
            arguments: target
                .into_iter()
                .chain(self.items(")", Self::expression)?)
                .collect(),
        }))
    }

    /// Items with commas between them, up to and including `close`.
    fn items<T>(&mut self, close: &str, item: fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = Vec::new();
        while !self.take(close) {
            items.push(item(self)?);
            if !self.take(",") {
                self.expect(close)?;
                break;
            }
        }
        Ok(items)
    }

    /// Goes one level down, and gives the depth to come back to.
    fn descend(&mut self) -> Parsed<usize> {
        if self.depth == MAX_DEPTH {
            let message = format!("it is more than {MAX_DEPTH} levels deep");
            return Err(SyntaxError::new(
                self.end(),
                message,
                "name its parts with `let`",
            ));
        }
        self.depth += 1;
        Ok(self.depth - 1)
    }

    fn peek(&self) -> &TokenKind<'t> {
        &self.tokens[self.next].kind
    }

    fn peek_second(&self) -> Option<&TokenKind<'t>> {
        self.tokens.get(self.next + 1).map(|token| &token.kind)
    }

    /// Where the token that was read last ends.
    fn end(&self) -> usize {
        self.tokens[self.next.saturating_sub(1)].span.end
    }

    fn take(&mut self, symbol: &str) -> bool {
        let is_next = matches!(self.peek(), TokenKind::Symbol(next) if *next == symbol);
        self.next += usize::from(is_next);
        is_next
    }

    fn expect(&mut self, symbol: &str) -> Parsed<()> {
        if self.take(symbol) {
            Ok(())
        } else {
            Err(self.unexpected(&format!("`{symbol}`")))
        }
    }

    fn unexpected(&self, wanted: &str) -> SyntaxError {
        let span = self.tokens[self.next].span.clone();
        let found = &self.text[span.clone()];
        let hint = match found {
            "" => "inside YAML's `{}` or `[]`, put an expression that holds a comma in quotes",
            "and" | "or" => "join conditions with `&&` or `||`",
            _ => "look for a missing operator, bracket or quote",
        };
        let message = match found {
            "" => format!("it ends where {wanted} should follow"),
            _ => format!("it has `{found}` where {wanted} should be"),
        };
        SyntaxError::new(span.end, message, hint)
    }
}

impl Operator {
    fn join(self, left: Node, right: Node) -> Syntax {
        match self {
            Self::Or => Syntax::Or(vec![left, right]),
            Self::And => Syntax::And(vec![left, right]),
            Self::Compare(comparison) => Syntax::Compare(comparison, left.into(), right.into()),
            Self::Calculate(operator) => Syntax::Calculate(operator, left.into(), right.into()),
        }
    }
}

/// A binary operator and its precedence. A higher one binds tighter.
fn operator(token: &TokenKind<'_>) -> Option<(u8, Operator)> {
    let written: &str = match token {
        TokenKind::Symbol(symbol) => symbol,
        TokenKind::Word(word) => word,
        _ => {
            return None;
        }
    };
    Some(match written {
        "||" => (1, Operator::Or),
        "&&" => (2, Operator::And),
        "==" => (3, Operator::Compare(Comparison::Equal)),
        "!=" => (3, Operator::Compare(Comparison::NotEqual)),
        "<" => (3, Operator::Compare(Comparison::Less)),
        "<=" => (3, Operator::Compare(Comparison::AtMost)),
        ">" => (3, Operator::Compare(Comparison::Greater)),
        ">=" => (3, Operator::Compare(Comparison::AtLeast)),
        "in" => (3, Operator::Compare(Comparison::In)),
        "+" => (4, Operator::Calculate(Arithmetic::Add)),
        "-" => (4, Operator::Calculate(Arithmetic::Subtract)),
        "*" => (5, Operator::Calculate(Arithmetic::Multiply)),
        "/" => (5, Operator::Calculate(Arithmetic::Divide)),
        "%" => (5, Operator::Calculate(Arithmetic::Remainder)),
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 2000, failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn any_text_is_read_or_refused_at_a_place_within_it(text in r#"[-a-er0-2xu.,'"\\()\[\]{}!?:&|=+/é ]{0,14}"#) {
            let end = parse(&text).map_or_else(|error| error.end, |node| node.end);
            prop_assert!(text.is_char_boundary(end));
        }
    }
}
