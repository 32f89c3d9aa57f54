//! The packs that judge in this run, with their facts and waivers.

use std::sync::{Arc, OnceLock};

use anyhow::bail;

use super::plans::Plans;
use super::{Party, Settings, Waiver};
use crate::rules::eval::PackOptions;
use crate::rules::pack::{Origin, Pack};
use crate::rules::specialise::Plan;
use crate::rules::view::ExchangeView;
use crate::rules::{LazyPack, PackRegistry};
use crate::util::suggest;

/// The packs that the user named or brought, or else all of them.
pub struct ActivePacks {
    registry: Arc<PackRegistry>,
    members: Vec<Member>,
    under_test: UnderTest,
    waivers: Vec<Waiver>,
}

struct Member {
    number: u16,
    options: PackOptions,
    /// For each rule, the index of its waiver.
    waived: OnceLock<Vec<Option<usize>>>,
    /// One for each endpoint, or just one if the pack has none.
    plans: OnceLock<Vec<Plans>>,
}

enum UnderTest {
    Everyone,
    Party(Party),
    Role(String),
}

/// One of the active packs.
#[derive(Clone, Copy)]
pub struct ActivePack<'p> {
    /// Its position among them.
    pub index: usize,
    /// Its number in findings.
    pub number: u16,
    pub lazy_pack: &'p LazyPack,
    pub options: &'p PackOptions,
    active_packs: &'p ActivePacks,
}

impl ActivePacks {
    pub fn new(registry: Arc<PackRegistry>, settings: &Settings) -> anyhow::Result<Self> {
        for name in &settings.packs {
            registry.packs()[registry.position(name)?].pack()?;
        }
        let options = registry.options(&settings.facts, &settings.packs)?;
        let members = (0..).zip(registry.packs()).zip(options);
        let members = members
            .filter(|((_, lazy_pack), options)| {
                options.named || lazy_pack.is_own || settings.packs.is_empty()
            })
            .map(|((number, _), options)| Member {
                number,
                options: PackOptions {
                    literal: settings.literal,
                    taps: settings.taps.clone(),
                    ..options
                },
                waived: OnceLock::new(),
                plans: OnceLock::new(),
            })
            .collect();
        settings
            .waivers
            .iter()
            .try_for_each(|waiver| check_waiver(&registry, waiver))?;
        let mut active_packs = Self {
            registry,
            members,
            under_test: UnderTest::Everyone,
            waivers: settings.waivers.clone(),
        };
        active_packs.under_test =
            active_packs.find_under_test(settings.under_test.as_deref().unwrap_or("both"))?;
        Ok(active_packs)
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = ActivePack<'_>> {
        self.members
            .iter()
            .enumerate()
            .map(|(index, member)| ActivePack {
                index,
                number: member.number,
                lazy_pack: &self.registry.packs()[usize::from(member.number)],
                options: &member.options,
                active_packs: self,
            })
    }

    fn find_under_test(&self, name: &str) -> anyhow::Result<UnderTest> {
        let roles = || {
            self.iter()
                .flat_map(|active| &active.lazy_pack.header.roles)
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

impl<'p> ActivePack<'p> {
    pub fn is_under_test(&self, party: Party, role: Option<u8>) -> bool {
        match &self.active_packs.under_test {
            UnderTest::Everyone => true,
            UnderTest::Party(tested) => *tested == party,
            UnderTest::Role(tested) => role.is_some_and(|role| {
                self.lazy_pack.header.roles[usize::from(role)].eq_ignore_ascii_case(tested)
            }),
        }
    }

    /// Whether the role under test is one of this pack's, so that a party of unknown role may have it.
    pub fn has_tested_role(&self) -> bool {
        let roles = &self.lazy_pack.header.roles;
        matches!(&self.active_packs.under_test, UnderTest::Role(tested)
            if roles.iter().any(|role| role.eq_ignore_ascii_case(tested)))
    }

    /// The last waiver that covers the rule, so that a later one can narrow an earlier.
    pub fn waiver(&self, pack: &Pack, rule: usize) -> Option<&'p Waiver> {
        let waivers = &self.active_packs.waivers;
        if waivers.is_empty() {
            return None;
        }
        let waived = self.active_packs.members[self.index]
            .waived
            .get_or_init(|| {
                let rules = pack.info.rules.iter();
                rules
                    .map(|rule| waivers.iter().rposition(|waiver| waiver.covers(&rule.id)))
                    .collect()
            });
        waived[rule].map(|index| &waivers[index])
    }

    /// Counts an exchange of the endpoint, and gives a plan that fits it if there is one by now.
    pub fn plan(
        &self,
        pack: &Pack,
        endpoint: Option<usize>,
        view: &ExchangeView<'_>,
    ) -> Option<&'p Plan> {
        let plans = &self.active_packs.members[self.index].plans;
        let plans = plans.get_or_init(|| {
            (0..pack.endpoints.len().max(1))
                .map(|_| Plans::default())
                .collect()
        });
        plans[endpoint.unwrap_or(0)].choose(view, |samples, earlier| {
            let endpoint = endpoint.map(|index| &pack.endpoints[index]);
            Plan::new(pack, endpoint, self.options, samples, earlier)
        })
    }

    /// A notice that an entry other than a rule went wrong.
    pub fn error_notice(&self, origin: Origin, cause: impl std::fmt::Display) -> String {
        format!(
            "{}: this could not be evaluated: {cause}",
            self.lazy_pack.source.place(origin)
        )
    }
}

fn check_waiver(registry: &PackRegistry, waiver: &Waiver) -> anyhow::Result<()> {
    if waiver.reason.trim().is_empty() {
        bail!("the waiver of `{}` needs a reason", waiver.rule);
    }
    let mut known = Vec::new();
    for lazy_pack in registry.packs() {
        known.extend(
            lazy_pack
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
    for lazy_pack in registry.packs() {
        let info = &lazy_pack.pack()?.info;
        if let Some(case) = info
            .cases
            .iter()
            .find(|case| waiver.covers(&case.id) || case.is_called(&waiver.rule))
        {
            let rules: Vec<&str> = case
                .rules
                .iter()
                .map(|rule| info.rules[*rule as usize].id.as_str())
                .collect();
            bail!(
                "a waiver names `{}`, but {} is a case and only rules can be waived; its rules are {}",
                waiver.rule,
                case.id,
                rules.join(", ")
            );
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
