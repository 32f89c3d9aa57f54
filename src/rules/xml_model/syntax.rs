//! A model as it is written, and its parser. `docs/reference/xml-models.md` describes the language.

use regex::Regex;

use super::names::{Name, NameTest};
use super::order::{Count, Joiner};
use super::primitive::Number;
use super::simple::{Allowed, Facet};
use super::tokens::{self, Line, Token};
use crate::decode::xml::XML_NAMESPACE;
use crate::rules::header::Namespaces;
use crate::rules::source::PackError;
use crate::util::suggest;

/// An `element` or `type` statement, for one name.
pub struct Definition<'f> {
    pub name: Defined<'f>,
    pub line: Line<'f>,
    pub content: Term<'f>,
}

/// What a definition defines.
#[derive(PartialEq)]
pub enum Defined<'f> {
    Element(Name),
    Type(&'f str),
}

/// A part of some content, with its count.
#[derive(Clone)]
pub struct Term<'f> {
    pub kind: Kind<'f>,
    pub count: Count,
    pub line: Line<'f>,
}

/// The forms that a [`Term`] takes.
#[derive(Clone)]
pub enum Kind<'f> {
    Group(Joiner, Vec<Term<'f>>),
    /// The name of an element or, if it has no prefix, of a type.
    Reference {
        name: Name,
        has_prefix: bool,
    },
    /// A name that can only be a type's.
    Type(&'f str, Vec<Facet>),
    List(Box<Term<'f>>),
    /// An element that is defined on the spot, or a wildcard.
    Element(NameTest, Option<Box<Term<'f>>>),
    Attribute(NameTest, Option<Box<Term<'f>>>),
}

/// The definitions in one block of text, which starts on the line `first`.
pub fn parse<'f>(
    text: &'f str,
    first: Line<'f>,
    namespaces: &Namespaces,
) -> Result<Vec<Definition<'f>>, PackError> {
    let mut definitions = Vec::new();
    let mut current_prefix = "";
    for tokens in tokens::statements(text, first)? {
        let mut parser = Parser {
            tokens: &tokens,
            next: 0,
            depth: 0,
            namespaces,
            current_prefix,
        };
        if parser.take(Token::Name("namespace")) {
            current_prefix = parser.word("a prefix")?;
            parser.namespaces_of(current_prefix)?;
        } else {
            definitions.extend(parser.definitions()?);
        }
        if parser.peek().is_some() {
            return Err(parser.expected("`,`, `|` or the end of the statement"));
        }
    }
    Ok(definitions)
}

/// Reads one statement.
struct Parser<'p, 'f> {
    tokens: &'p [(Token<'f>, Line<'f>)],
    next: usize,
    depth: usize,
    namespaces: &'p Namespaces,
    current_prefix: &'f str,
}

impl<'f> Parser<'_, 'f> {
    fn definitions(&mut self) -> Result<Vec<Definition<'f>>, PackError> {
        let is_type = self.take(Token::Name("type"));
        if !is_type && !self.take(Token::Name("element")) {
            let error = self.expected("`element`, `type` or `namespace`");
            return Err(error.hint(INDENT_HINT));
        }
        let names = self.separated(",", |parser| {
            let line = parser.line();
            let name = match parser.word("a name")? {
                word if !is_type => Defined::Element(parser.name(word, parser.current_prefix)?),
                word if word.contains(':') => return Err(line.error("a type takes no prefix")),
                word => Defined::Type(word),
            };
            Ok((name, line))
        })?;
        self.require("=")?;
        let content = self.content()?;
        let define = |(name, line)| Definition {
            name,
            line,
            content: content.clone(),
        };
        Ok(names.into_iter().map(define).collect())
    }

    fn content(&mut self) -> Result<Term<'f>, PackError> {
        let line = self.line();
        self.depth += 1;
        if self.depth > MAX_NESTING {
            return Err(line.error(format!("this is nested more than {MAX_NESTING} deep")));
        }
        let mut term = self.term()?;
        if let Some(joiner) = self.joiner() {
            let mut terms = vec![term];
            while let Some(next) = self.joiner() {
                if next != joiner {
                    let error = self.line().error("`,`, `|` and `&` cannot be mixed");
                    return Err(error.hint("add parentheses, as in `a, (b | c)`"));
                }
                self.next += 1;
                terms.push(self.term()?);
            }
            term = Term::once(Kind::Group(joiner, terms), line);
        }
        self.depth -= 1;
        Ok(term)
    }

    fn joiner(&self) -> Option<Joiner> {
        match self.peek()? {
            Token::Sign(",") => Some(Joiner::Sequence),
            Token::Sign("|") => Some(Joiner::Choice),
            Token::Sign("&") => Some(Joiner::AnyOrder),
            _ => None,
        }
    }

    fn term(&mut self) -> Result<Term<'f>, PackError> {
        let line = self.line();
        let is_attribute = self.take(Token::Sign("@"));
        let has_facets = matches!(self.tokens.get(self.next + 1), Some((Token::Sign("("), _)));
        let word = match self.peek() {
            Some(Token::Name(word)) if is_attribute || word == "any" || !has_facets => word,
            _ if is_attribute => return Err(self.expected("an attribute's name")),
            _ => {
                let kind = self.type_or_group()?.kind;
                let count = self.count()?;
                return Ok(Term { kind, count, line });
            }
        };
        self.next += 1;
        let test = self.name_test(word, is_attribute)?;
        let count = self.count()?;
        let content = if self.take(Token::Sign(":")) {
            Some(Box::new(self.type_or_group()?))
        } else {
            None
        };
        if content.is_some() && self.count()? != Count::ONCE {
            let error = line.error("a count stands before the colon");
            return Err(error.hint(format!("write it as in `{word}?: string`")));
        }
        let kind = match (test, content) {
            (test, content) if is_attribute => Kind::Attribute(test, content),
            (NameTest::Named(name), None) => Kind::Reference {
                name,
                has_prefix: word.contains(':'),
            },
            (test, content) => Kind::Element(test, content),
        };
        Ok(Term { kind, count, line })
    }

    /// What may follow a colon.
    fn type_or_group(&mut self) -> Result<Term<'f>, PackError> {
        let line = self.line();
        let kind = if self.take(Token::Sign("(")) {
            Kind::Group(Joiner::Sequence, vec![self.closed(Self::content)?])
        } else if let Some(Token::Text(text)) = self.peek() {
            self.next += 1;
            let value = Allowed::Text(text.to_owned());
            Kind::Type("string", vec![Facet::OneOf(vec![value])])
        } else {
            match self.word("a name, a quoted value or `(`")? {
                name if !self.take(Token::Sign("(")) => Kind::Type(name, Vec::new()),
                "list" => Kind::List(Box::new(self.closed(Self::content)?)),
                name => {
                    let facets = self.closed(|parser| parser.separated(",", Self::facet))?;
                    Kind::Type(name, facets)
                }
            }
        };
        Ok(Term::once(kind, line))
    }

    fn name_test(&mut self, word: &str, is_attribute: bool) -> Result<NameTest, PackError> {
        Ok(match word {
            "any" if self.take(Token::Sign("(")) => {
                let prefix = self.closed(|parser| parser.word("a prefix"))?;
                NameTest::In(self.namespaces_of(prefix)?)
            }
            "any" => NameTest::Any,
            "other" => NameTest::Outside(self.namespaces_of(self.current_prefix)?),
            _ if is_attribute => NameTest::Named(self.name(word, "")?),
            _ => NameTest::Named(self.name(word, self.current_prefix)?),
        })
    }

    fn name(&self, word: &str, default_prefix: &str) -> Result<Name, PackError> {
        let (prefix, local) = word.split_once(':').unwrap_or((default_prefix, word));
        Ok(Name {
            prefix: prefix.to_owned(),
            namespaces: self.namespaces_of(prefix)?,
            local: local.to_owned(),
        })
    }

    fn namespaces_of(&self, prefix: &str) -> Result<Vec<String>, PackError> {
        match (prefix, self.namespaces.get(prefix)) {
            (_, Some(names)) => Ok(names.clone()),
            ("", None) => Ok(Vec::new()),
            ("xml", None) => Ok(vec![XML_NAMESPACE.to_owned()]),
            _ => {
                let (_, line) = self.tokens[self.next - 1];
                let error = line.error(format!("the prefix `{prefix}` is not in `namespaces`"));
                let mut known: Vec<&str> = self.namespaces.keys().map(String::as_str).collect();
                known.sort_unstable();
                let hint = suggest::hint(prefix, known);
                Err(error.hint(format!(
                    "before a type, put a space after the colon; for a prefix, {hint}"
                )))
            }
        }
    }

    fn count(&mut self) -> Result<Count, PackError> {
        let line = self.line();
        let (min, max) = if self.take(Token::Sign("?")) {
            (0, 1)
        } else if self.take(Token::Sign("*")) {
            (0, usize::MAX)
        } else if self.take(Token::Sign("+")) {
            (1, usize::MAX)
        } else if self.take(Token::Sign("{")) {
            let min = self.whole_number()?;
            let max = if !self.take(Token::Sign(",")) {
                min
            } else if self.peek() == Some(Token::Sign("}")) {
                usize::MAX
            } else {
                self.whole_number()?
            };
            self.require("}")?;
            (min, max)
        } else {
            (1, 1)
        };
        if max < min.max(1) {
            return Err(line.error("this count allows nothing"));
        }
        Ok(Count { min, max })
    }

    fn facet(&mut self) -> Result<Facet, PackError> {
        let line = self.line();
        let Some(Token::Name(word)) = self.peek() else {
            return self.separated("|", Self::allowed).map(Facet::OneOf);
        };
        self.next += 1;
        Ok(match word {
            "above" => Facet::Above(self.number()?),
            "below" => Facet::Below(self.number()?),
            "digits" => Facet::Digits(self.whole_number()?),
            "decimals" => Facet::Decimals(self.whole_number()?),
            "expected" => Facet::Expected(self.text()?.to_owned()),
            "length" => {
                let (min, max) = self.range(Self::whole_number)?;
                Facet::Length(min.unwrap_or(0), max.unwrap_or(usize::MAX))
            }
            "pattern" => {
                let written = self.text()?;
                // Compiled alone first, so that a stray `)` cannot close the group around it.
                let whole = Regex::new(written)
                    .and_then(|_| Regex::new(&format!("^(?:{written})$")))
                    .map_err(|error| line.error(format!("the pattern is not usable: {error}")))?;
                Facet::Pattern(written.to_owned(), whole)
            }
            _ => {
                let error = line.error(format!("unknown facet `{word}`"));
                let hint = suggest::hint(word, FACETS);
                return Err(error.hint(format!("put a value in quotes, or {hint}")));
            }
        })
    }

    fn allowed(&mut self) -> Result<Allowed, PackError> {
        if let Some(Token::Text(_)) = self.peek() {
            return Ok(Allowed::Text(self.text()?.to_owned()));
        }
        let (min, max) = self.range(Self::number)?;
        Ok(Allowed::Range(min, max))
    }

    /// `1..5`, `1..`, `..5` or `5`.
    fn range<T: Copy + PartialOrd>(
        &mut self,
        end: fn(&mut Self) -> Result<T, PackError>,
    ) -> Result<(Option<T>, Option<T>), PackError> {
        let line = self.line();
        if self.take(Token::Sign("..")) {
            return Ok((None, Some(end(self)?)));
        }
        let min = end(self)?;
        let max = if !self.take(Token::Sign("..")) {
            Some(min)
        } else if matches!(self.peek(), Some(Token::Number(_))) {
            Some(end(self)?)
        } else {
            None
        };
        if max.is_some_and(|max| max < min) {
            return Err(line.error("this range ends before it starts"));
        }
        Ok((Some(min), max))
    }

    fn number(&mut self) -> Result<Number, PackError> {
        self.token("a number", |token| match token {
            Token::Number(digits) => Number::parse(digits),
            _ => None,
        })
    }

    fn whole_number(&mut self) -> Result<usize, PackError> {
        self.token("a whole number", |token| match token {
            Token::Number(digits) => digits.parse().ok(),
            _ => None,
        })
    }

    fn text(&mut self) -> Result<&'f str, PackError> {
        self.token("text in quotes", |token| match token {
            Token::Text(text) => Some(text),
            _ => None,
        })
    }

    fn word(&mut self, what: &str) -> Result<&'f str, PackError> {
        self.token(what, |token| match token {
            Token::Name(word) => Some(word),
            _ => None,
        })
    }

    fn require(&mut self, sign: &'static str) -> Result<(), PackError> {
        self.token(&format!("`{sign}`"), |token| {
            (token == Token::Sign(sign)).then_some(())
        })
    }

    fn token<T>(
        &mut self,
        what: &str,
        read: impl FnOnce(Token<'f>) -> Option<T>,
    ) -> Result<T, PackError> {
        let value = self.peek().and_then(read);
        let value = value.ok_or_else(|| self.expected(what))?;
        self.next += 1;
        Ok(value)
    }

    /// Reads up to and including a closing parenthesis.
    fn closed<T>(
        &mut self,
        inside: impl FnOnce(&mut Self) -> Result<T, PackError>,
    ) -> Result<T, PackError> {
        let value = inside(self)?;
        self.require(")")?;
        Ok(value)
    }

    fn separated<T>(
        &mut self,
        sign: &'static str,
        mut item: impl FnMut(&mut Self) -> Result<T, PackError>,
    ) -> Result<Vec<T>, PackError> {
        let mut items = vec![item(self)?];
        while self.take(Token::Sign(sign)) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    fn take(&mut self, token: Token<'f>) -> bool {
        let found = self.peek() == Some(token);
        self.next += usize::from(found);
        found
    }

    fn peek(&self) -> Option<Token<'f>> {
        self.tokens.get(self.next).map(|(token, _)| *token)
    }

    fn line(&self) -> Line<'f> {
        self.tokens[self.next.min(self.tokens.len() - 1)].1
    }

    fn expected(&self, what: &str) -> PackError {
        let line = self.line();
        match self.peek() {
            Some(Token::Text(text)) => line.error(format!("expected {what}, but found '{text}'")),
            Some(Token::Name(text) | Token::Number(text) | Token::Sign(text)) => {
                line.error(format!("expected {what}, but found `{text}`"))
            }
            None => line
                .error(format!("expected {what}, but the statement ends"))
                .hint(INDENT_HINT),
        }
    }
}

impl<'f> Term<'f> {
    fn once(kind: Kind<'f>, line: Line<'f>) -> Self {
        Self {
            kind,
            count: Count::ONCE,
            line,
        }
    }
}

/// Of parentheses, and of types that are made of other types.
pub const MAX_NESTING: usize = 32;

const INDENT_HINT: &str = "a statement goes on only over lines that are indented";
const FACETS: [&str; 7] = [
    "length", "pattern", "above", "below", "digits", "decimals", "expected",
];
