//! Lists a pack's rules: one for each entry, or with `for` one for each row.

use indexmap::IndexMap;

use super::Part;
use super::unit::{Unit, Uses};
use crate::rules::RuleInfo;
use crate::rules::eval::{Arena, PackOptions, Scope};
use crate::rules::expr::{Constant, Expr};
use crate::rules::outline::{Kind, Written};
use crate::rules::pack::{Entry, NO_ANSWER, Rule};
use crate::rules::source::PackError;
use crate::rules::syntax::{self, Fields, Selecting, line};
use crate::rules::value::Value;

/// A rule whose id is known, and which is yet to be compiled.
pub struct ListedRule<'p, 'd, 'f> {
    pub part: &'p Part<'d, 'f>,
    pub syntax: &'f syntax::Rule,
    pub info: RuleInfo,
    /// The value of each name under `for`.
    row: Vec<Constant>,
}

/// Every rule, in order. One from an extension takes the place of the one with its id.
pub fn list<'p, 'd, 'f>(
    parts: &'p [Part<'d, 'f>],
) -> Result<Vec<ListedRule<'p, 'd, 'f>>, PackError> {
    let mut rules: IndexMap<String, ListedRule> = IndexMap::new();
    let mut seen = foldhash::HashSet::default();
    for part in parts {
        for syntax in &part.file().rules {
            for rule in expand(part, syntax)? {
                let id = rule.info.id.clone();
                let layer = part.parsed.layer;
                if id == NO_ANSWER || !seen.insert((id.clone(), layer)) {
                    let error = part.error(
                        line(&syntax.id),
                        format!("the rule `{id}` is defined twice"),
                    );
                    return Err(error.hint("give each rule an id of its own"));
                }
                if rules
                    .get(&id)
                    .is_none_or(|other| other.part.parsed.layer < layer)
                {
                    rules.insert(id, rule);
                }
            }
        }
    }
    Ok(rules.into_values().collect())
}

fn expand<'p, 'd, 'f>(
    part: &'p Part<'d, 'f>,
    syntax: &'f syntax::Rule,
) -> Result<Vec<ListedRule<'p, 'd, 'f>>, PackError> {
    let listed = |[id, title, source, erratum]: [Option<String>; 4], row| {
        let trimmed = |text: String| text.trim().to_owned();
        let info = RuleInfo {
            id: id.unwrap_or_default(),
            title: trimmed(title.unwrap_or_default()),
            source: trimmed(source.unwrap_or_else(|| part.definitions.header.title.clone())),
            erratum: erratum.map(trimmed),
        };
        ListedRule {
            part,
            syntax,
            info,
            row,
        }
    };
    let texts = [
        Some(&syntax.id.value),
        Some(&syntax.title),
        syntax.source.as_ref(),
        syntax.erratum.as_ref(),
    ];
    if syntax.rows.is_empty() {
        return Ok(vec![listed(
            texts.map(Option::<&String>::cloned),
            Vec::new(),
        )]);
    }

    // One list for each row: the four texts, and then the row's values.
    let selecting = Selecting {
        each: &syntax.rows,
        lets: &Fields::new(),
        given: None,
    };
    let entry = part.entry(line(&syntax.id), Uses::NONE, selecting, |unit| {
        let mut items = Vec::new();
        for text in texts {
            items.push(text.map_or(Ok(Expr::constant(Value::Null)), |text| {
                unit.interpolate(text)
            })?);
        }
        for name in syntax.rows.keys() {
            items.push(unit.name(name)?);
        }
        Ok(Expr::List(items))
    })?;
    let arena = Arena::default();
    let options = PackOptions::default();
    let rows = entry.values(&Scope::new(&arena, &part.definitions.resources, &options));
    let rows = rows.map_err(|error| part.error(line(&syntax.id), error.to_string()))?;
    if rows.is_empty() {
        return Err(part.error(line(&syntax.id), "`for` has no rows, so this makes no rule"));
    }
    let rule = |row: Value<'_>| {
        let mut items = row.items();
        let texts = std::array::from_fn(|_| {
            items
                .next()
                .filter(|text| !text.is_null())
                .map(|text| text.to_string())
        });
        listed(texts, items.map(Constant::from).collect())
    };
    Ok(rows.into_iter().map(rule).collect())
}

impl ListedRule<'_, '_, '_> {
    pub fn compile(&self, allowed: Uses) -> Result<(Entry<Rule>, Written), PackError> {
        let Self { part, syntax, .. } = self;
        if syntax.then.is_empty() {
            let error = self.error("checks nothing");
            return Err(error.hint("put a `check` or a `schema` under `then`"));
        }
        let mut unit = part.unit(allowed);
        let mut bindings = Vec::new();
        for (name, value) in syntax.rows.keys().zip(&self.row) {
            unit.define(name, Expr::Constant(value.clone()), &mut Vec::new());
            bindings.push((name.clone(), value.value().to_json().to_string()));
        }
        if let Some(name) = &syntax.conversation {
            let key = part.parsed.key(Kind::Conversation, &name.value);
            unit.references.insert((Kind::Conversation, key.to_owned()));
        }
        let entry = unit.entry(line(&syntax.id), syntax.selecting(), |unit| self.body(unit))?;
        let written = Written {
            origin: entry.origin,
            key: syntax.id.value.clone(),
            position: part
                .file()
                .rules
                .iter()
                .take_while(|other| !std::ptr::eq(*other, *syntax))
                .count(),
            references: unit.references.into_iter().collect(),
            bindings,
        };
        Ok((entry, written))
    }

    fn body(&self, unit: &mut Unit) -> Result<Rule, PackError> {
        let rule = self.syntax;
        let from = |unit: &mut Unit, field: &str| {
            let sender = unit.optional_expression(&rule.from)?;
            Ok::<_, PackError>(sender.map(|sender| Expr::field(sender, field)))
        };
        let party = match &rule.party {
            Some(party) => unit.choice(party, "party", ["client", "server"])?,
            None => from(unit, "party")?.ok_or_else(|| {
                self.error("has no `party`")
                    .hint("add `party: client` or `party: server`, or `from`")
            })?,
        };
        let roles = self
            .part
            .definitions
            .header
            .roles
            .iter()
            .map(String::as_str);
        let role = match &rule.role {
            Some(role) => Some(unit.choice(role, "role", roles)?),
            None => from(unit, "role")?,
        };
        let about = if rule.about.is_some() {
            &rule.about
        } else {
            &rule.from
        };
        let excused_by = match &rule.excused_by {
            Some(party) if party.value == "client" || party.value == "server" => {
                party.value.as_str()
            }
            Some(_) => return Err(self.error("can be `excused_by` only `client` or `server`")),
            None => None,
        };
        Ok(Rule {
            excused_by: excused_by.map(str::to_owned),
            party,
            role,
            about: unit.optional_expression(about)?,
            checks: unit.checks(&rule.then)?,
            pass: unit.optional_template(&rule.pass)?,
        })
    }

    fn error(&self, problem: &str) -> PackError {
        self.part.error(
            line(&self.syntax.id),
            format!("the rule `{}` {problem}", self.info.id),
        )
    }
}
