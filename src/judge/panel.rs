//! The packs that sit in this run, with the user's choices for each.

use std::sync::{Arc, OnceLock};

use anyhow::bail;

use super::{Party, Settings, Waiver};
use crate::rules::eval::Choices;
use crate::rules::pack::{Origin, Pack};
use crate::rules::{Library, Volume};
use crate::suggest;

pub struct Panel {
    library: Arc<Library>,
    members: Vec<Member>,
    under_test: UnderTest,
    waivers: Vec<Waiver>,
}

struct Member {
    number: u16,
    choices: Choices,
    /// For each rule, the index of its waiver.
    waived: OnceLock<Vec<Option<usize>>>,
}

enum UnderTest {
    Everyone,
    Party(Party),
    Role(String),
}

/// One pack's place on the panel.
#[derive(Clone, Copy)]
pub struct Seat<'p> {
    /// Its position on the panel.
    pub index: usize,
    /// Its number in findings.
    pub number: u16,
    pub volume: &'p Volume,
    pub choices: &'p Choices,
    panel: &'p Panel,
}

impl Panel {
    pub fn new(library: Arc<Library>, settings: &Settings) -> anyhow::Result<Self> {
        for name in &settings.packs {
            library.volumes()[library.position(name)?].pack()?;
        }
        let choices = library.choices(&settings.facts, &settings.packs)?;
        let members = (0..).zip(library.volumes()).zip(choices);
        let members = members
            .filter(|((_, volume), choices)| {
                choices.named || volume.is_own || settings.packs.is_empty()
            })
            .map(|((number, _), choices)| Member {
                number,
                choices: Choices {
                    literal: settings.literal,
                    taps: settings.taps.clone(),
                    ..choices
                },
                waived: OnceLock::new(),
            })
            .collect();
        settings
            .waivers
            .iter()
            .try_for_each(|waiver| check_waiver(&library, waiver))?;
        let mut panel = Self {
            library,
            members,
            under_test: UnderTest::Everyone,
            waivers: settings.waivers.clone(),
        };
        panel.under_test =
            panel.find_under_test(settings.under_test.as_deref().unwrap_or("both"))?;
        Ok(panel)
    }

    pub fn seats(&self) -> impl ExactSizeIterator<Item = Seat<'_>> {
        self.members.iter().enumerate().map(|(index, member)| Seat {
            index,
            number: member.number,
            volume: &self.library.volumes()[usize::from(member.number)],
            choices: &member.choices,
            panel: self,
        })
    }

    fn find_under_test(&self, name: &str) -> anyhow::Result<UnderTest> {
        let roles = || {
            self.seats()
                .flat_map(|seat| &seat.volume.header.roles)
                .map(String::as_str)
        };
        let lower = name.to_ascii_lowercase();
        if lower == "both" {
            Ok(UnderTest::Everyone)
        } else if let Some(party) = Party::named(&lower) {
            Ok(UnderTest::Party(party))
        } else if roles().any(|role| role.eq_ignore_ascii_case(name)) {
            Ok(UnderTest::Role(lower))
        } else {
            let known = ["client", "server", "both"].into_iter().chain(roles());
            bail!(
                "`{name}` cannot be under test; {}",
                suggest::hint(name, known)
            )
        }
    }
}

impl<'p> Seat<'p> {
    pub fn is_under_test(&self, party: Party, role: Option<u8>) -> bool {
        match &self.panel.under_test {
            UnderTest::Everyone => true,
            UnderTest::Party(tested) => *tested == party,
            UnderTest::Role(tested) => role.is_some_and(|role| {
                self.volume.header.roles[usize::from(role)].eq_ignore_ascii_case(tested)
            }),
        }
    }

    /// Whether the role under test is one of this pack's, so that a party of unknown role may have it.
    pub fn has_tested_role(&self) -> bool {
        let roles = &self.volume.header.roles;
        matches!(&self.panel.under_test, UnderTest::Role(tested)
            if roles.iter().any(|role| role.eq_ignore_ascii_case(tested)))
    }

    /// The last waiver that covers the rule, so that a later one can narrow an earlier.
    pub fn waiver(&self, pack: &Pack, rule: usize) -> Option<&'p Waiver> {
        let waivers = &self.panel.waivers;
        if waivers.is_empty() {
            return None;
        }
        let waived = self.panel.members[self.index].waived.get_or_init(|| {
            let rules = pack.info.rules.iter();
            rules
                .map(|rule| waivers.iter().rposition(|waiver| waiver.covers(&rule.id)))
                .collect()
        });
        waived[rule].map(|index| &waivers[index])
    }

    /// A notice that an entry other than a rule went wrong.
    pub fn mistake(&self, origin: Origin, cause: impl std::fmt::Display) -> String {
        let path = &self.volume.source.files[origin.file].path;
        format!(
            "{path}:{}: this could not be evaluated: {cause}",
            origin.line
        )
    }
}

fn check_waiver(library: &Library, waiver: &Waiver) -> anyhow::Result<()> {
    if waiver.reason.trim().is_empty() {
        bail!("the waiver of `{}` needs a reason", waiver.rule);
    }
    let mut known = Vec::new();
    for volume in library.volumes() {
        known.extend(
            volume
                .pack()?
                .info
                .rules
                .iter()
                .map(|rule| rule.id.as_str()),
        );
        if known.iter().any(|rule| waiver.covers(rule)) {
            return Ok(());
        }
    }
    match suggest::nearest(&waiver.rule, known) {
        Some(near) => bail!(
            "a waiver names the unknown rule `{}`; did you mean `{near}`?",
            waiver.rule
        ),
        None => bail!(
            "a waiver names the unknown rule `{}`; `gridtap rules list` lists them",
            waiver.rule
        ),
    }
}
