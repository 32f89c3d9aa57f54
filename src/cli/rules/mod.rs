//! `gridtap rules`.

mod export;
mod show;

use std::io::{self, BufWriter, Write};
use std::path::PathBuf;

use super::Exit;
use crate::judge::examples::{self, PackTest};
use crate::rules::pack::NO_ANSWER;
use crate::rules::{LazyPack, PackInfo, PackRegistry, RuleInfo};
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

impl Args {
    /// Whether `--verbose` means something else here than the log.
    pub fn has_own_verbose(&self) -> bool {
        matches!(self.action, Action::Test { .. })
    }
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
    /// Show a rule with the definitions that it uses, or a case, definition or pack
    #[command(
        after_help = "Examples:\n  gridtap rules show A.CVN.001\n  gridtap rules show openadr3"
    )]
    Show {
        /// Such as A.CVN.001, L2.25 or openadr3, or the name of a definition
        id: String,
        /// Print every definition that it uses, however many and long
        #[arg(long)]
        all: bool,
    },
    /// Write out a pack's files, to read or change them
    #[command(
        after_help = "Examples:\n  gridtap rules export dk-gas\n  gridtap rules export cdr-energy endpoints.yaml --output my-rules"
    )]
    Export {
        /// The pack
        #[arg(value_name = "PACK")]
        name: String,
        /// Its files; with none, they are listed, or with --output all are written
        #[arg(value_name = "FILE")]
        files: Vec<String>,
        /// Write them to this folder, ready for --rules, instead of printing them
        #[arg(long, short, value_name = "DIR")]
        output: Option<PathBuf>,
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
    for lazy_pack in packs.iter().filter(|lazy_pack| lazy_pack.is_from_disk) {
        for warning in &lazy_pack.pack()?.warnings {
            writeln!(io::stderr(), "warning: {warning}")?;
        }
    }
    let mut out = BufWriter::new(io::stdout().lock());
    let mut print = |text: String| -> anyhow::Result<Exit> {
        out.write_all(text.as_bytes())?;
        Ok(Exit::Success)
    };
    let written = match args.action {
        Action::List { cases, facts } => print(list(&packs, cases, facts)?),
        Action::Show { id, all } => print(show::pages(&packs, &id, all)?),
        Action::Export {
            name,
            files,
            output,
        } => {
            let lazy_pack = &registry.packs()[registry.position(&name)?];
            print(export::run(lazy_pack, &files, output.as_deref())?)
        }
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

fn list(packs: &[&LazyPack], cases: bool, with_facts: bool) -> anyhow::Result<String> {
    let mut pages = Vec::new();
    for lazy_pack in packs {
        let info = &lazy_pack.pack()?.info;
        let rows = if with_facts {
            facts(lazy_pack)
        } else if cases {
            table(info.cases.iter().map(|case| (&case.id, &case.title)))
        } else {
            table(own_rules(info).map(|rule| (&rule.id, &rule.title)))
        };
        pages.push(heading(info) + &rows);
    }
    Ok(pages.join("\n"))
}

/// The rules that the pack's files define.
fn own_rules(info: &PackInfo) -> impl Iterator<Item = &RuleInfo> + Clone {
    info.rules.iter().filter(|rule| rule.id != NO_ANSWER)
}

fn heading(info: &PackInfo) -> String {
    let rules = plural(own_rules(info).count(), "rule");
    let cases = plural(info.cases.len(), "case");
    format!(
        "{}: {} (version {}, {rules}, {cases})\n",
        info.name, info.title, info.version
    )
}

fn table<'a>(rows: impl Iterator<Item = (&'a String, &'a String)> + Clone) -> String {
    let width = rows.clone().map(|(id, _)| id.len()).max().unwrap_or(0);
    rows.map(|(id, title)| format!("  {id:width$}  {title}\n"))
        .collect()
}

fn facts(lazy_pack: &LazyPack) -> String {
    let mut text = String::new();
    for (name, fact) in &lazy_pack.header.facts {
        let mut kind = match fact.allowed() {
            allowed if allowed.is_empty() => fact.kind.describe().to_owned(),
            allowed => allowed.join(" | "),
        };
        if !fact.default.is_null() {
            kind = format!("{kind}; default {}", fact.default);
        }
        text.push_str(&format!("  {name} ({kind})\n      {}\n", fact.about.trim()));
    }
    text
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
fn report(out: &mut impl Write, tested: &PackTest, verbose: bool) -> io::Result<bool> {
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
    for place in &tested.unreached_rows {
        writeln!(out, "UNREACHED no example chooses the row at {place}")?;
    }
    let failed = tested
        .examples
        .iter()
        .filter(|example| !example.faults.is_empty())
        .count();
    let passed = plural(tested.examples.len() - failed, "example");
    let rules = plural(own_rules(&tested.info).count(), "rule");
    writeln!(
        out,
        "{}: {passed} passed and {failed} failed; {rules}, {} short of examples",
        tested.info.name,
        gaps.len()
    )?;
    Ok(failed == 0 && gaps.is_empty())
}
