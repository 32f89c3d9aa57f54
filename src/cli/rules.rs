//! `gridtap rules`.

use std::io::{self, BufWriter, Write};
use std::path::PathBuf;

use anyhow::bail;

use super::Exit;
use crate::judge::examples::{self, Tested};
use crate::rules::pack::NO_ANSWER;
use crate::rules::{CaseInfo, LazyPack, PackInfo, PackRegistry};
use crate::util::suggest;
use crate::util::text::plural;

/// List, show and test rules
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(subcommand)]
    action: Action,
    /// Only this pack (repeatable)
    #[arg(long, value_name = "NAME", global = true)]
    pack: Vec<String>,
    /// Load your own pack, or a folder of packs (repeatable)
    #[arg(long, value_name = "DIR", global = true)]
    rules: Vec<PathBuf>,
    /// Make a pack from an OpenAPI document (repeatable)
    #[arg(long, value_name = "FILE", global = true)]
    openapi: Vec<PathBuf>,
}

#[derive(Debug, clap::Subcommand)]
enum Action {
    /// List the rules of each pack
    #[command(
        after_help = "Examples:\n  gridtap rules list --pack openadr3\n  gridtap rules list --pack cdr-energy --facts"
    )]
    List {
        /// List the cases of the test plans instead
        #[arg(long, conflicts_with = "facts")]
        cases: bool,
        /// List the facts that the packs take instead
        #[arg(long)]
        facts: bool,
    },
    /// Show a rule, a case or a pack
    #[command(
        after_help = "Examples:\n  gridtap rules show A.CVN.001\n  gridtap rules show openadr3"
    )]
    Show {
        /// Such as A.CVN.001, L2.25 or openadr3
        id: String,
    },
    /// Run the packs' examples; with --rules, those of your packs
    #[command(after_help = "Examples:\n  gridtap rules test --rules my-rules --verbose")]
    Test {
        /// Print every example, with its findings
        #[arg(long, short)]
        verbose: bool,
    },
}

const EXAMPLES: &str = "\
Examples:
  gridtap rules list --pack cdr-energy
  gridtap rules show A.CVN.001
  gridtap rules test --rules my-rules";

pub fn run(args: Args) -> anyhow::Result<Exit> {
    let mut registry = PackRegistry::load(&args.rules)?;
    crate::openapi::add_packs(&mut registry, &args.openapi)?;
    let chosen = args
        .pack
        .iter()
        .map(|name| Ok(&registry.packs()[registry.position(name)?]));
    let mut packs: Vec<&LazyPack> = chosen.collect::<anyhow::Result<_>>()?;
    if packs.is_empty() {
        let is_wanted = |lazy_pack: &&LazyPack| match args.action {
            // A pack made from an OpenAPI document has no examples.
            Action::Test { .. } => {
                lazy_pack.is_from_disk || (args.rules.is_empty() && !lazy_pack.is_own)
            }
            _ => true,
        };
        packs.extend(registry.packs().iter().filter(is_wanted));
    }
    let mut out = BufWriter::new(io::stdout().lock());
    let written = match args.action {
        Action::List { cases, facts } => list(&mut out, &packs, cases, facts),
        Action::Show { id } => show(&mut out, &packs, &id),
        Action::Test { verbose } => test(&mut out, &packs, verbose),
    };
    match written.and_then(|exit| Ok(out.flush().map(|()| exit)?)) {
        Err(error)
            if error
                .downcast_ref()
                .is_some_and(|error: &io::Error| error.kind() == io::ErrorKind::BrokenPipe) =>
        {
            Ok(Exit::Success)
        }
        result => result,
    }
}

fn list(
    out: &mut impl Write,
    packs: &[&LazyPack],
    cases: bool,
    facts: bool,
) -> anyhow::Result<Exit> {
    for (index, lazy_pack) in packs.iter().enumerate() {
        if index > 0 {
            writeln!(out)?;
        }
        let info = &lazy_pack.pack()?.info;
        heading(out, info)?;
        if facts {
            list_facts(out, lazy_pack)?;
        } else if cases {
            table(out, info.cases.iter().map(|case| (&case.id, &case.title)))?;
        } else {
            table(
                out,
                info.rules
                    .iter()
                    .filter(|rule| rule.id != NO_ANSWER)
                    .map(|rule| (&rule.id, &rule.title)),
            )?;
        }
    }
    Ok(Exit::Success)
}

fn heading(out: &mut impl Write, info: &PackInfo) -> io::Result<()> {
    let rules = plural(info.rules.len() - 1, "rule");
    let cases = plural(info.cases.len(), "case");
    writeln!(
        out,
        "{}: {} (version {}, {rules}, {cases})",
        info.name, info.title, info.version
    )
}

fn table<'a>(
    out: &mut impl Write,
    rows: impl Iterator<Item = (&'a String, &'a String)> + Clone,
) -> io::Result<()> {
    let width = rows.clone().map(|(id, _)| id.len()).max().unwrap_or(0);
    rows.into_iter()
        .try_for_each(|(id, title)| writeln!(out, "  {id:width$}  {title}"))
}

fn list_facts(out: &mut impl Write, lazy_pack: &LazyPack) -> io::Result<()> {
    for (name, fact) in &lazy_pack.header.facts {
        let kind = match fact.allowed() {
            allowed if allowed.is_empty() => fact.kind.describe().to_owned(),
            allowed => allowed.join(" | "),
        };
        let default = if fact.default.is_null() {
            String::new()
        } else {
            format!("; default {}", fact.default)
        };
        writeln!(
            out,
            "  {name} ({kind}{default})\n      {}",
            fact.about.trim()
        )?;
    }
    Ok(())
}

/// An id may be both a rule's and a case's, and in several packs.
fn show(out: &mut impl Write, packs: &[&LazyPack], id: &str) -> anyhow::Result<Exit> {
    let mut known: Vec<&str> = Vec::new();
    let mut pages: Vec<Vec<u8>> = Vec::new();
    for lazy_pack in packs {
        let info = &lazy_pack.pack()?.info;
        if info.name == id {
            let page = pages.push_mut(Vec::new());
            heading(page, info)?;
            writeln!(page, "Roles: {}\nFacts:", info.roles.join(", "))?;
            list_facts(page, lazy_pack)?;
        }
        if let Some(case) = info
            .cases
            .iter()
            .find(|case| case.id.eq_ignore_ascii_case(id))
        {
            show_case(pages.push_mut(Vec::new()), info, case)?;
        }
        if let Some(index) = info
            .rules
            .iter()
            .position(|rule| rule.id.eq_ignore_ascii_case(id))
        {
            show_rule(pages.push_mut(Vec::new()), lazy_pack, index)?;
        }
        known.push(&info.name);
        known.extend(
            info.rules
                .iter()
                .map(|rule| rule.id.as_str())
                .chain(info.cases.iter().map(|case| case.id.as_str())),
        );
    }
    match suggest::nearest(id, known) {
        _ if !pages.is_empty() => Ok(out.write_all(&pages.join(&b'\n')).map(|()| Exit::Success)?),
        Some(near) => bail!("no rule, case or pack is called `{id}`; did you mean `{near}`?"),
        None => bail!("no rule, case or pack is called `{id}`; `gridtap rules list` lists them"),
    }
}

fn show_case(out: &mut impl Write, info: &PackInfo, case: &CaseInfo) -> io::Result<()> {
    writeln!(out, "Case {} of {}: {}", case.id, info.name, case.title)?;
    for group in &case.groups {
        if group.title == group.id {
            writeln!(out, "In: {}", group.id)?
        } else {
            writeln!(out, "In: {} {}", group.id, group.title)?
        }
    }
    if let Some(hint) = &case.hint {
        writeln!(out, "To cover it: {hint}")?;
    }
    if !case.steps.is_empty() {
        writeln!(out, "Steps:")?;
        case.steps
            .iter()
            .zip(1..)
            .try_for_each(|(step, number)| writeln!(out, "  {number}. {step}"))?;
    }
    if !case.by_hand.is_empty() {
        writeln!(out, "Check by hand:")?;
        case.by_hand
            .iter()
            .try_for_each(|checkpoint| writeln!(out, "  - {checkpoint}"))?;
    }
    writeln!(out, "Rules:")?;
    table(
        out,
        case.rules
            .iter()
            .map(|index| &info.rules[*index as usize])
            .map(|rule| (&rule.id, &rule.title)),
    )
}

fn show_rule(out: &mut impl Write, lazy_pack: &LazyPack, index: usize) -> anyhow::Result<()> {
    let pack = lazy_pack.pack()?;
    let rule = &pack.info.rules[index];
    writeln!(
        out,
        "Rule {} of {}: {}\nSource: {}",
        rule.id, pack.info.name, rule.title, rule.source
    )?;
    if let Some(erratum) = &rule.erratum {
        writeln!(out, "Erratum: {erratum}")?;
    }
    let cases = pack
        .info
        .cases
        .iter()
        .filter(|case| case.rules.contains(&(index as u32)));
    let cases: Vec<&str> = cases.map(|case| case.id.as_str()).collect();
    match cases.split_at_checked(MAX_LISTED_CASES) {
        _ if cases.is_empty() => {}
        Some((first, rest)) if !rest.is_empty() => {
            writeln!(out, "Cases: {} and {} more", first.join(", "), rest.len())?
        }
        _ => writeln!(out, "Cases: {}", cases.join(", "))?,
    }
    if let Some(origin) = pack.rules.get(index).map(|entry| entry.origin) {
        let file = &lazy_pack.source.files[origin.file];
        writeln!(out, "Defined at {}:{}", file.path, origin.line)?;
        file.entry_at(origin.line)
            .lines()
            .try_for_each(|line| writeln!(out, "  {line}"))?;
    }
    Ok(())
}

fn test(out: &mut impl Write, packs: &[&LazyPack], verbose: bool) -> anyhow::Result<Exit> {
    let mut exit = Exit::Success;
    for lazy_pack in packs {
        if !report(out, &examples::test(lazy_pack)?, verbose)? {
            exit = Exit::Failed;
        }
    }
    Ok(exit)
}

/// Whether all is well.
fn report(out: &mut impl Write, tested: &Tested, verbose: bool) -> io::Result<bool> {
    for example in tested
        .examples
        .iter()
        .filter(|example| verbose || !example.faults.is_empty())
    {
        let word = if example.faults.is_empty() {
            "ok"
        } else {
            "FAILED"
        };
        writeln!(out, "{word} {} ({})", example.name, example.origin)?;
        example
            .faults
            .iter()
            .try_for_each(|fault| writeln!(out, "  {fault}"))?;
        example
            .findings
            .iter()
            .try_for_each(|finding| writeln!(out, "    {finding}"))?;
    }
    let gaps = tested.gaps();
    gaps.iter()
        .try_for_each(|gap| writeln!(out, "MISSING {gap}"))?;
    let failed = tested
        .examples
        .iter()
        .filter(|example| !example.faults.is_empty())
        .count();
    let passed = plural(tested.examples.len() - failed, "example");
    let rules = plural(tested.info.rules.len() - 1, "rule");
    writeln!(
        out,
        "{}: {passed} passed and {failed} failed; {rules}, {} short of examples",
        tested.info.name,
        gaps.len()
    )?;
    Ok(failed == 0 && gaps.is_empty())
}

const MAX_LISTED_CASES: usize = 12;
