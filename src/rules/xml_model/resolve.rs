//! Turns a model's definitions into a [`Model`]: looks up names, expands types, and finds mistakes.

use foldhash::HashMap;

use super::names::{Name, NameTest};
use super::order::{Count, Joiner, Particle};
use super::simple::{Facet, SimpleType};
use super::syntax::{Defined, Definition, Kind, MAX_NESTING, Term};
use super::{Attribute, Child, Content, Model};
use crate::rules::source::PackError;
use crate::util::suggest;

pub fn resolve(definitions: &[Definition<'_>]) -> Result<Model, PackError> {
    let mut resolver = Resolver {
        definitions,
        model: Model::default(),
        queue: definitions.iter().map(|known| &known.content).collect(),
        queued: HashMap::default(),
        expanding: Vec::new(),
        parts: 0,
    };
    for (index, definition) in definitions.iter().enumerate() {
        match &definition.name {
            Defined::Element(name) => {
                let same_local = resolver.model.elements.entry(name.local.clone());
                same_local.or_default().push((name.clone(), index));
            }
            Defined::Type(name) if is_reserved(name) => {
                return Err(definition.line.error(format!("`{name}` is built in")));
            }
            Defined::Type(name) => {
                resolver.model.types.insert((*name).to_owned(), index);
            }
        }
    }
    while let Some(&term) = resolver.queue.get(resolver.model.contents.len()) {
        let content = resolver.content(term)?;
        resolver.model.contents.push(content);
    }
    Ok(resolver.model)
}

struct Resolver<'d, 'f> {
    definitions: &'d [Definition<'f>],
    model: Model,
    /// What each of the model's contents is made from: first the definitions, then those that
    /// elements have on the spot. Queueing those is what lets an element contain itself.
    queue: Vec<&'d Term<'f>>,
    queued: HashMap<Queued<'f>, usize>,
    /// The types being expanded, outermost first.
    expanding: Vec<usize>,
    /// How many terms the content in hand has expanded to.
    parts: usize,
}

/// What makes two contents in the queue the same.
#[derive(PartialEq, Eq, Hash)]
enum Queued<'f> {
    BuiltIn(&'f str),
    TermAddress(usize),
}

/// What a name stands for.
enum Target<'n> {
    Element(usize),
    Type(usize),
    BuiltIn(SimpleType),
    Keyword(&'n str),
}

impl<'d, 'f> Resolver<'d, 'f> {
    fn content(&mut self, term: &'d Term<'f>) -> Result<Content, PackError> {
        self.parts = 0;
        let mut content = Content::default();
        content.order = self.add(term, &mut content, true)?;
        let has_elements = content.order.is_some();
        if content.text.is_some() && (has_elements || content.is_mixed) {
            return Err(term.line.error(TEXT_BESIDE_ELEMENTS).hint(MIXED_HINT));
        }
        let has_more = has_elements || content.text.is_some() || !content.attributes.is_empty();
        if content.is_anything && has_more {
            return Err(term.line.error("`anything` stands alone"));
        }
        let order = content.order.as_ref();
        if let Some(symbol) = order.and_then(|order| order.ambiguous_symbol(&[])) {
            let name = content.children[symbol].test.label();
            let error = term
                .line
                .error(format!("`{name}` could be read in two ways here"));
            return Err(error.hint("write `a{1,2}` for `a?, a`, and `(a | b)*` for `(a* | b)+`"));
        }
        Ok(content)
    }

    /// Adds what `term` says to `content`, and gives the order of the elements that it names.
    /// `always` is false inside a choice or a count, where only elements may stand.
    fn add(
        &mut self,
        term: &'d Term<'f>,
        content: &mut Content,
        always: bool,
    ) -> Result<Option<Particle>, PackError> {
        let once = always && term.count == Count::ONCE;
        if let Some(text) = self.simple_type(term)? {
            if !once || content.text.replace(text).is_some() {
                let error = term
                    .line
                    .error("text cannot be repeated, optional or beside elements");
                return Err(error.hint("give an element its type as `name: type`"));
            }
            return Ok(None);
        }
        let particle = match &term.kind {
            Kind::Group(joiner, terms) => self.group(*joiner, terms, content, once)?,
            Kind::Attribute(test, value) if always => {
                self.attribute(term, test, value.as_deref(), content)?;
                None
            }
            Kind::Attribute(..) => {
                let error = term
                    .line
                    .error("an attribute cannot be in a choice or a counted group");
                return Err(error.hint("put it first, as in `@id?: string, (a | b)`"));
            }
            Kind::Element(test, inner) => {
                let inner = inner.as_deref().map(|inner| self.enqueue(inner));
                Some(add_child(term, test.clone(), inner, content)?)
            }
            Kind::Reference { .. } | Kind::Type(..) | Kind::List(_) => {
                match (self.target(term)?, &term.kind) {
                    (Some(Target::Element(index)), Kind::Reference { name, .. }) => {
                        let test = NameTest::Named(name.clone());
                        Some(add_child(term, test, Some(index), content)?)
                    }
                    (Some(Target::Type(index)), _) => {
                        self.expand(term, index, |this, inner| this.add(inner, content, once))?
                    }
                    (Some(Target::Keyword("empty")), _) if !once => {
                        Some(Particle::group(Joiner::Sequence, Vec::new()))
                    }
                    (Some(Target::Keyword(word)), _) if once => {
                        content.is_mixed |= word == "mixed";
                        content.is_nillable |= word == "nillable";
                        content.is_anything |= word == "anything";
                        None
                    }
                    _ => return Err(term.line.error("only elements can be chosen or counted")),
                }
            }
        };
        Ok(particle.map(|particle| particle.repeated(term.count)))
    }

    fn group(
        &mut self,
        joiner: Joiner,
        terms: &'d [Term<'f>],
        content: &mut Content,
        once: bool,
    ) -> Result<Option<Particle>, PackError> {
        let mut parts = Vec::new();
        for term in terms {
            let part = self.add(term, content, once && joiner != Joiner::Choice)?;
            if joiner == Joiner::AnyOrder
                && part.as_ref().is_some_and(|part| !part.is_one_element())
            {
                return Err(term
                    .line
                    .error("`&` joins only elements, and choices of single elements"));
            }
            parts.extend(part);
        }
        Ok((!parts.is_empty()).then(|| Particle::group(joiner, parts)))
    }

    fn attribute(
        &mut self,
        term: &Term<'f>,
        test: &NameTest,
        value: Option<&'d Term<'f>>,
        content: &mut Content,
    ) -> Result<(), PackError> {
        if term.count.max > 1 || content.attributes.iter().any(|known| known.test == *test) {
            return Err(term.line.error("an attribute cannot be repeated"));
        }
        if test.name().is_some() && value.is_none() {
            let error = term.line.error("the attribute has no type");
            return Err(error.hint("write it as `@name: string`"));
        }
        content.attributes.push(Attribute {
            test: test.clone(),
            is_required: term.count.min > 0 && test.name().is_some(),
            value: value
                .map(|value| self.required_simple_type(value))
                .transpose()?,
        });
        Ok(())
    }

    /// The simple type that `term` is, whatever its count, or `None` if it is other content.
    fn simple_type(&mut self, term: &'d Term<'f>) -> Result<Option<SimpleType>, PackError> {
        self.parts += 1;
        if self.parts > MAX_PARTS {
            let message = format!("with its types written out, this has over {MAX_PARTS} parts");
            return Err(term.line.error(message));
        }
        let found = match &term.kind {
            Kind::Group(Joiner::Sequence, terms) if terms.len() == 1 => {
                self.uncounted(&terms[0])?
            }
            Kind::Group(Joiner::Choice, terms) => match self.uncounted(&terms[0])? {
                Some(first) => {
                    let mut members = vec![first];
                    for member in &terms[1..] {
                        members.push(self.required_simple_type(member)?);
                    }
                    Some(SimpleType::union(members))
                }
                None => None,
            },
            Kind::List(item) => Some(SimpleType::list(self.required_simple_type(item)?)),
            _ => match self.target(term)? {
                Some(Target::BuiltIn(built_in)) => Some(built_in),
                Some(Target::Type(index)) => self.expand(term, index, Self::uncounted)?,
                _ => None,
            },
        };
        let facets: &[Facet] = match &term.kind {
            Kind::Type(_, facets) => facets,
            _ => &[],
        };
        let Some(mut found) = found else {
            return match facets {
                [] => Ok(None),
                _ => Err(term.line.error("only a simple type takes facets")),
            };
        };
        for facet in facets {
            found
                .narrow(facet)
                .map_err(|cause| term.line.error(cause))?;
        }
        Ok(Some(found))
    }

    fn uncounted(&mut self, term: &'d Term<'f>) -> Result<Option<SimpleType>, PackError> {
        Ok(self
            .simple_type(term)?
            .filter(|_| term.count == Count::ONCE))
    }

    fn required_simple_type(&mut self, term: &'d Term<'f>) -> Result<SimpleType, PackError> {
        self.uncounted(term)?
            .ok_or_else(|| term.line.error("only a simple type can stand here"))
    }

    /// Does `work` on the content of the type at `index`, which `term` names.
    fn expand<T>(
        &mut self,
        term: &Term<'f>,
        index: usize,
        work: impl FnOnce(&mut Self, &'d Term<'f>) -> Result<T, PackError>,
    ) -> Result<T, PackError> {
        if self.expanding.contains(&index) {
            return Err(term.line.error("this type contains itself"));
        }
        if self.expanding.len() >= MAX_NESTING {
            let message = format!("types are nested more than {MAX_NESTING} deep");
            return Err(term.line.error(message));
        }
        let definitions = self.definitions;
        self.expanding.push(index);
        let result = work(self, &definitions[index].content);
        self.expanding.pop();
        result
    }

    /// What `term` stands for, or `None` if it is not a name.
    fn target(&self, term: &'d Term<'f>) -> Result<Option<Target<'d>>, PackError> {
        let (name, has_prefix) = match &term.kind {
            Kind::Reference { name, has_prefix } => (name, *has_prefix),
            Kind::Type(name, _) => {
                let found = self.named_type(name);
                return found.map(Some).ok_or_else(|| self.unknown_type(term, name));
            }
            _ => return Ok(None),
        };
        let as_type = self.named_type(&name.local).filter(|_| !has_prefix);
        let is_whole_definition = || {
            let mut contents = self.definitions.iter().map(|known| &known.content);
            term.count == Count::ONCE && contents.any(|content| std::ptr::eq(content, term))
        };
        match (self.element(name), as_type) {
            (Some(index), None) => Ok(Some(Target::Element(index))),
            (None, Some(found)) => Ok(Some(found)),
            // As in `element date = date`.
            (Some(_), Some(found)) if is_whole_definition() => Ok(Some(found)),
            (Some(_), Some(_)) => {
                let error = term
                    .line
                    .error(format!("`{}` is both an element and a type", name.local));
                Err(error.hint("write the element with its prefix, or rename the type"))
            }
            (None, None) => Err(self.unknown_name(term, name)),
        }
    }

    fn element(&self, name: &Name) -> Option<usize> {
        let mut same_local = self.model.elements.get(&name.local)?.iter();
        same_local
            .find(|(known, _)| known == name)
            .map(|(_, index)| *index)
    }

    fn named_type<'n>(&self, name: &'n str) -> Option<Target<'n>> {
        if KEYWORDS.contains(&name) {
            return Some(Target::Keyword(name));
        }
        let own = self.model.types.get(name).copied().map(Target::Type);
        own.or_else(|| SimpleType::built_in(name).map(Target::BuiltIn))
    }

    fn type_names(&self) -> impl Iterator<Item = &str> {
        let own = self.model.types.keys().map(String::as_str);
        own.chain(SimpleType::built_in_names()).chain(KEYWORDS)
    }

    fn unknown_type(&self, term: &Term<'f>, name: &str) -> PackError {
        let error = term.line.error(format!("unknown type `{name}`"));
        if name.contains(':') || self.model.elements.contains_key(name) {
            return error.hint(format!("for a child element, write `({name})`"));
        }
        error.hint(suggest::hint(name, self.type_names()))
    }

    fn unknown_name(&self, term: &Term<'f>, name: &Name) -> PackError {
        let error = term.line.error(format!("unknown element or type `{name}`"));
        let elements = self.model.elements.keys().map(String::as_str);
        let near = match self.model.elements.get(&name.local) {
            Some(same_local) => same_local.first().map(|(other, _)| other.to_string()),
            None => {
                suggest::nearest(&name.local, elements.chain(self.type_names())).map(str::to_owned)
            }
        };
        error.hint(match near {
            Some(near) => format!("did you mean `{near}`?"),
            None => format!(
                "define it, or give its type here, as `{}: string`",
                name.local
            ),
        })
    }

    /// The number that the content `term` will have in the model.
    fn enqueue(&mut self, term: &'d Term<'f>) -> usize {
        let key = match &term.kind {
            Kind::Type(name, facets) if facets.is_empty() => match self.model.types.get(*name) {
                Some(index) => return *index,
                None => Queued::BuiltIn(name),
            },
            _ => Queued::TermAddress(std::ptr::from_ref(term).addr()),
        };
        *self.queued.entry(key).or_insert_with(|| {
            self.queue.push(term);
            self.queue.len() - 1
        })
    }
}

fn add_child(
    term: &Term<'_>,
    test: NameTest,
    inner: Option<usize>,
    content: &mut Content,
) -> Result<Particle, PackError> {
    let children = &mut content.children;
    match children.iter().position(|child| child.test == test) {
        Some(symbol) if children[symbol].content == inner => Ok(Particle::symbol(symbol)),
        Some(_) => {
            let error = term
                .line
                .error(format!("`{}` has two types in one element", test.label()));
            Err(error.hint("name one `type`, and use it in both places"))
        }
        None => {
            children.push(Child {
                test,
                content: inner,
            });
            Ok(Particle::symbol(children.len() - 1))
        }
    }
}

fn is_reserved(name: &str) -> bool {
    KEYWORDS.contains(&name)
        || matches!(name, "any" | "other" | "list")
        || SimpleType::built_in(name).is_some()
}

const KEYWORDS: [&str; 4] = ["mixed", "nillable", "empty", "anything"];
const TEXT_BESIDE_ELEMENTS: &str = "text of a simple type cannot stand beside elements";
const MIXED_HINT: &str = "give an element its type as `name: type`, or allow any text with `mixed`";

/// In one element's content. It stops types that double at each level.
const MAX_PARTS: usize = 10_000;
