//! Expands a pack's test plan into its cases.

use foldhash::{HashMap, HashSet, HashSetExt};

use super::{Part, Uses, entries};
use crate::rules::eval::{Arena, Eval, EvalError, PackOptions, Resources, Scope};
use crate::rules::expr::Expr;
use crate::rules::pack::{Credit, Entry};
use crate::rules::source::{PackError, PackSource};
use crate::rules::syntax::{self, line};
use crate::rules::value::Value;
use crate::rules::{CaseInfo, Group, RuleInfo};
use crate::util::suggest;

pub fn compile(part: &Part) -> Result<Vec<Entry<Expr>>, PackError> {
    let entry = |case: &syntax::Case| {
        let fields = [
            ("id", Some(&case.id)),
            ("title", Some(&case.title)),
            ("rules", Some(&case.rules)),
            ("aliases", case.aliases.as_ref()),
            ("groups", case.groups.as_ref()),
            ("cell", case.cell.as_ref()),
            ("hint", case.hint.as_ref()),
            ("steps", case.steps.as_ref()),
            ("by_hand", case.by_hand.as_ref()),
        ];
        part.entry(line(&case.id), Uses::NONE, case.selecting(), |unit| {
            entries::record(unit, &fields)
        })
    };
    part.file().cases.iter().map(entry).collect()
}

pub fn expand<'e>(
    source: &PackSource,
    resources: &Resources,
    planned: impl Iterator<Item = &'e Entry<Expr>>,
    rules: &[RuleInfo],
    group_titles: &HashMap<&String, &String>,
) -> Result<Vec<CaseInfo>, PackError> {
    let rule_numbers: HashMap<&str, u32> =
        rules.iter().map(|rule| rule.id.as_str()).zip(0..).collect();
    let mut cases = Vec::new();
    let mut ids = HashSet::new();
    for entry in planned {
        let error =
            |message: String| source.files[entry.origin.file].error(entry.origin.line, message);
        let arena = Arena::default();
        let options = PackOptions::default();
        let scope = Scope::new(&arena, resources, &options);
        for fields in entry
            .values(&scope)
            .map_err(|cause| error(cause.to_string()))?
        {
            let mut case = describe(fields, group_titles);
            if case.id.is_empty() || !ids.insert(case.id.clone()) {
                return Err(error(format!(
                    "the case `{}` is defined twice or has no id",
                    case.id
                )));
            }
            for rule in texts(fields, "rules") {
                case.rules
                    .push(*rule_numbers.get(rule.as_str()).ok_or_else(|| {
                        let hint = suggest::hint(&rule, rules.iter().map(|rule| rule.id.as_str()));
                        error(format!(
                            "the case `{}` names the unknown rule `{rule}`",
                            case.id
                        ))
                        .hint(hint)
                    })?);
            }
            cases.push(case);
        }
    }
    Ok(cases)
}

/// Checks the case ids that are plain text; the others are checked as they are worked out.
pub fn check_credits(
    source: &PackSource,
    credits: &[Entry<Credit>],
    cases: &[CaseInfo],
) -> Result<(), PackError> {
    for credit in credits {
        if let Some(id) = credit.body.case.as_str()
            && cases.iter().all(|case| case.id != id)
        {
            let error = source.files[credit.origin.file]
                .error(credit.origin.line, format!("unknown case `{id}`"));
            return Err(error.hint(suggest::hint(id, cases.iter().map(|case| case.id.as_str()))));
        }
    }
    Ok(())
}

impl Entry<Expr> {
    /// The entry's value for each item that it selects.
    pub fn values<'a>(&'a self, scope: &Scope<'a>) -> Result<Vec<Value<'a>>, EvalError<'a>> {
        let mut values = Vec::new();
        Eval::new(scope, None).framed(self.slots, |eval| {
            eval.select(&self.selection, |item| {
                values.push(item.and_then(|()| eval.value(&self.body))?);
                Ok(())
            })
        })?;
        Ok(values)
    }
}

fn describe(fields: Value<'_>, group_titles: &HashMap<&String, &String>) -> CaseInfo {
    let text = |key| texts(fields, key).next();
    let group = |id: String| Group {
        title: group_titles.get(&id).map_or(&id, |title| title).clone(),
        id,
    };
    let mut cell = texts(fields, "cell");
    CaseInfo {
        id: text("id").unwrap_or_default(),
        title: text("title").unwrap_or_default(),
        aliases: texts(fields, "aliases").collect(),
        groups: texts(fields, "groups").map(group).collect(),
        cell: cell.next().zip(cell.next()),
        rules: Vec::new(),
        hint: text("hint"),
        steps: texts(fields, "steps").collect(),
        by_hand: texts(fields, "by_hand").collect(),
    }
}

/// A field's texts. A list inside a list is spliced in, so that templates can add to a fixed list.
fn texts<'a>(fields: Value<'a>, key: &str) -> impl Iterator<Item = String> + use<'a> {
    let items = fields
        .get(key)
        .unwrap_or_default()
        .one_or_many()
        .flat_map(Value::one_or_many);
    items.map(|item| item.to_string().trim().to_owned())
}
