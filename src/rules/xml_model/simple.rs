//! Simple types: what the text of an element or attribute may be.

use std::borrow::Cow;

use regex::Regex;

use super::primitive::{Number, Primitive, significant_digits};
use super::{either, is_space};

/// A set of texts.
#[derive(Clone, Debug)]
pub struct SimpleType {
    base: Base,
    /// In the order in which they were added, so the narrowest is last.
    facets: Vec<Facet>,
}

#[derive(Clone, Debug)]
enum Base {
    Primitive(Primitive),
    Union(Vec<SimpleType>),
    List(Box<SimpleType>),
}

/// One way in which a type is narrowed.
#[derive(Clone, Debug)]
pub enum Facet {
    OneOf(Vec<Allowed>),
    Above(Number),
    Below(Number),
    Digits(usize),
    Decimals(usize),
    Length(usize, usize),
    /// As it is written, and anchored at both ends.
    Pattern(String, Regex),
    /// Words for findings. It narrows nothing.
    Expected(String),
}

/// A value, or a range of numbers with its ends.
#[derive(Clone, Debug)]
pub enum Allowed {
    Text(String),
    Range(Option<Number>, Option<Number>),
}

/// Why a text is not of a type.
pub struct Refusal {
    /// What follows the element's name in a message, such as "is too long".
    pub fault: String,
    pub expected: String,
}

impl SimpleType {
    pub fn built_in(name: &str) -> Option<Self> {
        if let Some((_, primitive)) = PRIMITIVES.iter().find(|(known, _)| *known == name) {
            return Some(Self::new(Base::Primitive(*primitive)));
        }
        let (_, min, max) = INTEGERS.iter().find(|(known, ..)| *known == name)?;
        let range = Allowed::Range(Some(Number::Whole(*min)), max.map(Number::Whole));
        Some(Self {
            base: Base::Primitive(Primitive::Integer),
            facets: vec![Facet::OneOf(vec![range])],
        })
    }

    pub fn built_in_names<'n>() -> impl Iterator<Item = &'n str> {
        let primitives = PRIMITIVES.into_iter().map(|(name, _)| name);
        primitives.chain(INTEGERS.into_iter().map(|(name, ..)| name))
    }

    pub fn union(members: Vec<Self>) -> Self {
        Self::new(Base::Union(members))
    }

    pub fn list(item: Self) -> Self {
        Self::new(Base::List(Box::new(item)))
    }

    fn new(base: Base) -> Self {
        Self {
            base,
            facets: Vec::new(),
        }
    }

    /// Adds a facet, or tells why it does not suit this type.
    pub fn narrow(&mut self, facet: &Facet) -> Result<(), &'static str> {
        let is_numeric = matches!(self.base, Base::Primitive(base) if base.is_numeric());
        let is_range = |allowed: &Allowed| matches!(allowed, Allowed::Range(..));
        match facet {
            Facet::OneOf(values) if is_numeric && !values.iter().all(is_range) => {
                return Err("a number takes no quotes");
            }
            Facet::OneOf(values) if !is_numeric && values.iter().any(is_range) => {
                return Err("this type is not a number: quote its values, or write `length`");
            }
            Facet::OneOf(values) => {
                let is_foreign =
                    |value: &Allowed| matches!(value, Allowed::Text(text) if !self.accepts(text));
                if values.iter().any(is_foreign) {
                    return Err("one of these values is not of the type that they narrow");
                }
            }
            Facet::Above(_) | Facet::Below(_) if !is_numeric => {
                return Err("`above` and `below` need a number");
            }
            Facet::Digits(_) | Facet::Decimals(_)
                if !matches!(
                    self.base,
                    Base::Primitive(Primitive::Integer | Primitive::Decimal)
                ) =>
            {
                return Err("`digits` and `decimals` need a decimal or a whole number");
            }
            Facet::Length(..) if is_numeric => {
                return Err("a number has no `length`: give a range, or `digits`");
            }
            _ => {}
        }
        self.facets.push(facet.clone());
        Ok(())
    }

    pub fn is_id(&self) -> bool {
        matches!(self.base, Base::Primitive(Primitive::Id))
    }

    pub fn accepts(&self, text: &str) -> bool {
        let text = self.normalise(text);
        self.base_accepts(&text) && self.facets.iter().all(|facet| self.meets(facet, &text))
    }

    /// Words the fault of a text that this type does not accept.
    pub fn refusal(&self, text: &str) -> Refusal {
        let text = self.normalise(text);
        let mut narrowest_first = self.facets.iter().rev();
        let broken = narrowest_first.find(|facet| !self.meets(facet, &text));
        let (fault, expected) = match (broken.filter(|_| self.base_accepts(&text)), &self.base) {
            (Some(facet), _) => self.facet_refusal(facet, &text),
            (None, Base::Primitive(base)) => {
                let (name, form) = base.description();
                (format!("is not {name}"), form.to_owned())
            }
            (None, Base::Union(_)) => (NOT_ALLOWED.to_owned(), self.description()),
            (None, Base::List(_)) => ("has a wrong item".to_owned(), self.description()),
        };
        Refusal {
            fault,
            expected: self.own_words().map_or(expected, str::to_owned),
        }
    }

    fn normalise<'t>(&self, text: &'t str) -> Cow<'t, str> {
        match self.base {
            Base::Primitive(Primitive::String) | Base::Union(_) => text.into(),
            _ if !text.contains(is_space) => text.into(),
            Base::Primitive(Primitive::NormalizedString) => text.replace(is_space, " ").into(),
            _ => words(text).collect::<Vec<_>>().join(" ").into(),
        }
    }

    fn base_accepts(&self, text: &str) -> bool {
        match &self.base {
            Base::Primitive(base) => base.accepts(text),
            Base::Union(members) => members.iter().any(|member| member.accepts(text)),
            Base::List(item) => words(text).all(|word| item.accepts(word)),
        }
    }

    fn meets(&self, facet: &Facet, text: &str) -> bool {
        match facet {
            Facet::OneOf(values) => values.iter().any(|allowed| allowed.includes(text)),
            Facet::Above(limit) => Number::parse(text).is_some_and(|number| number > *limit),
            Facet::Below(limit) => Number::parse(text).is_some_and(|number| number < *limit),
            Facet::Digits(most) => {
                let (whole, fraction) = significant_digits(text);
                whole + fraction <= *most
            }
            Facet::Decimals(most) => significant_digits(text).1 <= *most,
            Facet::Length(min, max) => (*min..=*max).contains(&self.length(text).0),
            Facet::Pattern(_, pattern) => pattern.is_match(text),
            Facet::Expected(_) => true,
        }
    }

    fn length(&self, text: &str) -> (usize, &'static str) {
        match self.base {
            Base::Primitive(base) => base.length(text),
            Base::Union(_) => Primitive::String.length(text),
            Base::List(_) => (words(text).count(), "items"),
        }
    }

    fn facet_refusal(&self, facet: &Facet, text: &str) -> (String, String) {
        let fault = match facet {
            Facet::OneOf(values) => match values[..] {
                [Allowed::Range(min, max)] if min != max => {
                    if min.is_some() && Number::parse(text) < min {
                        "is too small"
                    } else {
                        "is too large"
                    }
                }
                [_] => "has the wrong value",
                _ => NOT_ALLOWED,
            },
            Facet::Above(_) => "is too small",
            Facet::Below(_) => "is too large",
            Facet::Digits(_) => "has too many digits",
            Facet::Decimals(_) => "has too many decimal places",
            Facet::Length(..) if text.is_empty() => "is empty",
            Facet::Length(min, _) if self.length(text).0 < *min => "is too short",
            Facet::Length(..) => "is too long",
            Facet::Pattern(..) | Facet::Expected(_) => "has the wrong form",
        };
        (fault.to_owned(), self.demand(facet))
    }

    fn demand(&self, facet: &Facet) -> String {
        match facet {
            Facet::OneOf(values) => either(values.iter().map(Allowed::description)),
            Facet::Above(limit) => format!("more than {limit}"),
            Facet::Below(limit) => format!("less than {limit}"),
            Facet::Digits(most) => format!("at most {most} digits"),
            Facet::Decimals(most) => format!("at most {most} decimal places"),
            Facet::Length(min, max) => {
                let end = |end: usize, open| (end != open).then_some(Number::Whole(end as i128));
                let range = Allowed::Range(end(*min, 0), end(*max, usize::MAX));
                format!("{} {}", range.description(), self.length("").1)
            }
            Facet::Pattern(written, _) => format!("text matching {written}"),
            Facet::Expected(words) => words.clone(),
        }
    }

    /// The type in a few words, as one member of a union or the item of a list.
    fn description(&self) -> String {
        match (self.own_words(), self.facets.last(), &self.base) {
            (Some(words), ..) => words.to_owned(),
            (_, Some(facet), _) => self.demand(facet),
            (.., Base::Primitive(base)) => base.description().1.to_owned(),
            (.., Base::Union(members)) => either(members.iter().map(Self::description)),
            (.., Base::List(item)) => format!("a list, each item {}", item.description()),
        }
    }

    fn own_words(&self) -> Option<&str> {
        self.facets.iter().rev().find_map(|facet| match facet {
            Facet::Expected(words) => Some(words.as_str()),
            _ => None,
        })
    }
}

impl Allowed {
    fn includes(&self, text: &str) -> bool {
        match self {
            Self::Text(value) => value == text,
            Self::Range(min, max) => Number::parse(text).is_some_and(|number| {
                min.is_none_or(|min| number >= min) && max.is_none_or(|max| number <= max)
            }),
        }
    }

    fn description(&self) -> String {
        match self {
            Self::Text(value) if value.is_empty() => "nothing".to_owned(),
            Self::Text(value) => value.clone(),
            Self::Range(Some(min), Some(max)) if min == max => min.to_string(),
            Self::Range(Some(min), Some(max)) => format!("{min} to {max}"),
            Self::Range(Some(min), None) => format!("at least {min}"),
            Self::Range(None, Some(max)) => format!("at most {max}"),
            Self::Range(None, None) => "any number of".to_owned(),
        }
    }
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(is_space).filter(|word| !word.is_empty())
}

const NOT_ALLOWED: &str = "is not one of the allowed values";

const PRIMITIVES: [(&str, Primitive); 19] = [
    ("string", Primitive::String),
    ("normalizedString", Primitive::NormalizedString),
    ("token", Primitive::Token),
    ("anyURI", Primitive::Uri),
    ("language", Primitive::Language),
    ("NCName", Primitive::Name),
    ("ID", Primitive::Id),
    ("NMTOKEN", Primitive::NameToken),
    ("boolean", Primitive::Boolean),
    ("integer", Primitive::Integer),
    ("decimal", Primitive::Decimal),
    ("float", Primitive::Float),
    ("double", Primitive::Float),
    ("dateTime", Primitive::DateTime),
    ("date", Primitive::Date),
    ("time", Primitive::Time),
    ("duration", Primitive::Duration),
    ("hexBinary", Primitive::Hex),
    ("base64Binary", Primitive::Base64),
];

/// Each with its least and greatest value.
const INTEGERS: [(&str, i128, Option<i128>); 10] = [
    ("nonNegativeInteger", 0, None),
    ("positiveInteger", 1, None),
    ("long", i64::MIN as i128, Some(i64::MAX as i128)),
    ("int", i32::MIN as i128, Some(i32::MAX as i128)),
    ("short", i16::MIN as i128, Some(i16::MAX as i128)),
    ("byte", i8::MIN as i128, Some(i8::MAX as i128)),
    ("unsignedLong", 0, Some(u64::MAX as i128)),
    ("unsignedInt", 0, Some(u32::MAX as i128)),
    ("unsignedShort", 0, Some(u16::MAX as i128)),
    ("unsignedByte", 0, Some(u8::MAX as i128)),
];
