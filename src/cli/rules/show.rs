//! `gridtap rules show`.
//!
//! A rule or definition is printed as YAML that can be pasted into a pack that extends its own.

use std::collections::BTreeMap;
use std::fmt::Write;

use anyhow::bail;
use indexmap::IndexMap;

use crate::rules::excerpt::{Excerpt, Excerpts};
use crate::rules::outline::{Kind, Reference};
use crate::rules::pack::Pack;
use crate::rules::{CaseInfo, LazyPack, PackInfo};
use crate::util::suggest;

const MAX_LISTED_CASES: usize = 12;
/// Without `--all`, the definitions that a rule does not name itself are printed up to this many lines in all.
const MAX_DEFINITION_LINES: usize = 60;
/// Without `--all`, a table or schema that is longer is only listed.
const MAX_DATA_LINES: usize = 30;

/// Everything that is called `id`. It may be both a rule and a case, and in several packs.
pub fn pages(packs: &[&LazyPack], id: &str, all: bool) -> anyhow::Result<String> {
    let mut prose = Vec::new();
    let mut yaml = Vec::new();
    let mut known: Vec<&str> = Vec::new();
    for lazy_pack in packs {
        let pack = lazy_pack.pack()?;
        let info = &pack.info;
        if info.name == id {
            let roles = info.roles.join(", ");
            prose.push(format!(
                "{}Roles: {roles}\nFacts:\n{}",
                super::heading(info),
                super::facts(lazy_pack)
            ));
        }
        for case in info.cases.iter().filter(|case| case.is_called(id)) {
            prose.push(case_page(info, case)?);
        }
        let page = || YamlPage {
            lazy_pack,
            pack,
            all,
            excerpts: Excerpts::new(&lazy_pack.source),
            text: String::new(),
        };
        if let Some(index) = info
            .rules
            .iter()
            .position(|rule| rule.id.eq_ignore_ascii_case(id))
        {
            yaml.push(page().rule(index)?);
        }
        let definitions = definitions_called(pack, id);
        if !definitions.is_empty() {
            yaml.push(page().definitions(id, definitions)?);
        }
        known.push(&info.name);
        known.extend(info.rules.iter().map(|rule| rule.id.as_str()));
        known.extend(info.cases.iter().map(|case| case.id.as_str()));
        known.extend(
            pack.outline
                .definitions
                .keys()
                .map(|(_, name)| name.as_str()),
        );
    }
    if prose.is_empty() && yaml.is_empty() {
        let hint = match suggest::nearest(id, known) {
            Some(near) => format!("did you mean `{near}`?"),
            None => "`gridtap rules list` lists the rules".to_owned(),
        };
        bail!("no rule, case, definition or pack is called `{id}`; {hint}");
    }
    if !yaml.is_empty() {
        prose = prose.iter().map(|page| prefixed("# ", page)).collect();
    }
    Ok([prose, yaml].concat().join("\n"))
}

/// The definitions with this name, or else those that an earlier release knew by it.
fn definitions_called(pack: &Pack, id: &str) -> Vec<Reference> {
    let name = ["tables.", "memory."]
        .iter()
        .find_map(|root| id.strip_prefix(root))
        .unwrap_or(id);
    let outline = &pack.outline;
    let called = |is_called: &dyn Fn(Kind, &str) -> bool| -> Vec<Reference> {
        outline
            .definitions
            .keys()
            .filter(|(kind, own)| is_called(*kind, own))
            .cloned()
            .collect()
    };
    let found = called(&|_, own| own == name);
    if found.is_empty() {
        called(&|kind, own| outline.renamed.successor(kind, name) == Some(own))
    } else {
        found
    }
}

fn case_page(info: &PackInfo, case: &CaseInfo) -> anyhow::Result<String> {
    let mut page = format!("Case {} of {}: {}\n", case.id, info.name, case.title);
    if !case.aliases.is_empty() {
        writeln!(page, "Also called: {}", case.aliases.join(", "))?;
    }
    for group in &case.groups {
        if group.title == group.id {
            writeln!(page, "In: {}", group.id)?;
        } else {
            writeln!(page, "In: {} {}", group.id, group.title)?;
        }
    }
    if let Some(hint) = &case.hint {
        writeln!(page, "To cover it: {hint}")?;
    }
    if !case.steps.is_empty() {
        writeln!(page, "Steps:")?;
        for (step, number) in case.steps.iter().zip(1..) {
            writeln!(page, "  {number}. {step}")?;
        }
    }
    if !case.by_hand.is_empty() {
        writeln!(page, "Check by hand:")?;
        for checkpoint in &case.by_hand {
            writeln!(page, "  - {checkpoint}")?;
        }
    }
    let rules = case.rules.iter().map(|index| &info.rules[*index as usize]);
    write!(
        page,
        "Rules:\n{}",
        super::table(rules.map(|rule| (&rule.id, &rule.title)))
    )?;
    Ok(page)
}

/// A page of YAML that is being written.
struct YamlPage<'p> {
    lazy_pack: &'p LazyPack,
    pack: &'p Pack,
    all: bool,
    excerpts: Excerpts<'p>,
    text: String,
}

impl YamlPage<'_> {
    fn rule(mut self, index: usize) -> anyhow::Result<String> {
        let info = &self.pack.info;
        let rule = &info.rules[index];
        self.comment(&format!(
            "Rule {} of {}: {}\nSource: {}",
            rule.id, info.name, rule.title, rule.source
        ));
        if let Some(erratum) = &rule.erratum {
            self.comment(&format!("Erratum: {erratum}"));
        }
        let cases = info
            .cases
            .iter()
            .filter(|case| case.rules.contains(&(index as u32)));
        let cases: Vec<&str> = cases.map(|case| case.id.as_str()).collect();
        match cases.split_at(cases.len().min(MAX_LISTED_CASES)) {
            ([], _) => {}
            (listed, []) => self.comment(&format!("Cases: {}", listed.join(", "))),
            (listed, rest) => self.comment(&format!(
                "Cases: {} and {} more",
                listed.join(", "),
                rest.len()
            )),
        }
        // gridtap's own rule about a missing answer is written nowhere.
        if let Some(written) = self.pack.outline.rules.get(index) {
            let excerpt = self.excerpts.rule(written);
            self.comment(&format!("Defined at {}", excerpt.place));
            for (name, value) in &written.bindings {
                self.comment(&format!("For this rule, `{name}` is {value}"));
            }
            write!(self.text, "\nrules:\n{}", prefixed("  ", &excerpt.yaml))?;
            self.add_definitions(&written.references, false)?;
        }
        Ok(self.text)
    }

    fn definitions(mut self, id: &str, wanted: Vec<Reference>) -> anyhow::Result<String> {
        for (kind, name) in &wanted {
            let former = if id.ends_with(name.as_str()) {
                String::new()
            } else {
                format!(", formerly `{id}`")
            };
            self.comment(&format!(
                "The {} `{name}` of {}{former}",
                kind.noun(),
                self.pack.info.name
            ));
        }
        self.add_definitions(&wanted, true)?;
        Ok(self.text)
    }

    /// Adds `direct` and the nearest of those that they use. With `asked_for`, they are printed however long they are.
    fn add_definitions(&mut self, direct: &[Reference], asked_for: bool) -> anyhow::Result<()> {
        let definitions = &self.pack.outline.definitions;
        let mut sections: BTreeMap<Kind, String> = BTreeMap::new();
        let mut left_out = Vec::new();
        let mut room = MAX_DEFINITION_LINES;
        // Each with how many steps it is from the rule.
        let mut found: IndexMap<&Reference, usize> =
            direct.iter().map(|reference| (reference, 1)).collect();
        for position in 0.. {
            let Some((&reference, &distance)) = found.get_index(position) else {
                break;
            };
            let Some(written) = definitions.get(reference) else {
                continue;
            };
            let (kind, name) = reference;
            let Excerpt { place, yaml } = self.excerpts.definition(*kind, written);
            let lines = yaml.lines().count();
            let fits = match kind {
                Kind::Conversation => false,
                Kind::Table | Kind::Schema | Kind::Model if lines > MAX_DATA_LINES => false,
                _ => distance == 1 || distance == 2 && lines <= room,
            };
            if !(fits || self.all || asked_for && distance == 1) {
                left_out.push(format!("{name} ({place})"));
                continue;
            }
            room = room.saturating_sub(lines);
            let entry = format!("# {place}{}\n{yaml}", self.writers(reference));
            sections
                .entry(*kind)
                .or_default()
                .push_str(&prefixed("  ", &entry));
            for used in &written.references {
                found.entry(used).or_insert(distance + 1);
            }
        }
        for (kind, entries) in sections {
            write!(self.text, "\n{}:\n{entries}", kind.section())?;
        }
        if !left_out.is_empty() {
            self.text.push('\n');
            self.comment("These are used too; `gridtap rules show NAME` or --all prints them:");
            self.comment(&prefixed("  ", &left_out.join("\n")));
        }
        Ok(())
    }

    /// For a memory, the places that write to it.
    fn writers(&self, (kind, name): &Reference) -> String {
        let writes = self.pack.writes.iter();
        let own = writes.filter(|write| {
            *kind == Kind::Memory && self.pack.memories[write.body.memory].name == *name
        });
        own.map(|write| {
            format!(
                "\n# written to at {}",
                self.lazy_pack.source.place(write.origin)
            )
        })
        .collect()
    }

    fn comment(&mut self, text: &str) {
        self.text.push_str(&prefixed("# ", text));
    }
}

fn prefixed(prefix: &str, text: &str) -> String {
    let line = |line: &str| {
        if line.is_empty() {
            "\n".to_owned()
        } else {
            format!("{prefix}{line}\n")
        }
    };
    text.lines().map(line).collect()
}
