//! The order and counts of an element's children.
//!
//! Each different child that some content names is a *symbol*, known here only by its number.
//! Content in which one symbol could be read in two ways is refused, so matching never goes back.

/// How often something may occur. `usize::MAX` is no limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Count {
    pub min: usize,
    pub max: usize,
}

impl Count {
    pub const ONCE: Self = Self { min: 1, max: 1 };
}

/// How the parts of a group go together.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Joiner {
    Sequence,
    Choice,
    /// Each part takes a single element at a time.
    AnyOrder,
}

/// A symbol or a group, with its count.
#[derive(Debug)]
pub struct Particle {
    count: Count,
    /// `None` for a symbol.
    joiner: Option<Joiner>,
    parts: Vec<Particle>,
    /// The symbols that it can start with.
    first: Vec<usize>,
    /// Whether one occurrence can hold no element.
    can_be_empty: bool,
}

/// A way in which children do not match.
#[derive(Debug, PartialEq, Eq)]
pub enum Mismatch<'p> {
    /// There are `found` of these symbols where `min` are needed.
    TooFew {
        symbols: &'p [usize],
        min: usize,
        found: usize,
    },
    /// The child at `index` stands where only the `expected` symbols may.
    Misplaced { index: usize, expected: Vec<usize> },
}

impl Particle {
    pub fn symbol(symbol: usize) -> Self {
        Self {
            count: Count::ONCE,
            joiner: None,
            parts: Vec::new(),
            first: vec![symbol],
            can_be_empty: false,
        }
    }

    pub fn group(joiner: Joiner, mut parts: Vec<Self>) -> Self {
        if parts.len() == 1 {
            return parts.remove(0);
        }
        let mut first = Vec::new();
        for part in &parts {
            first.extend(&part.first);
            if joiner == Joiner::Sequence && !part.is_optional() {
                break;
            }
        }
        Self {
            count: Count::ONCE,
            joiner: Some(joiner),
            can_be_empty: match joiner {
                Joiner::Choice => parts.iter().any(Self::is_optional),
                Joiner::Sequence | Joiner::AnyOrder => parts.iter().all(Self::is_optional),
            },
            parts,
            first,
        }
    }

    pub fn repeated(self, count: Count) -> Self {
        match (self.count, count) {
            (_, Count::ONCE) => self,
            (Count::ONCE, _) => Self { count, ..self },
            _ => Self {
                count,
                joiner: Some(Joiner::Sequence),
                first: self.first.clone(),
                can_be_empty: self.is_optional(),
                parts: vec![self],
            },
        }
    }

    /// Whether each occurrence is exactly one element.
    pub fn is_one_element(&self) -> bool {
        let is_plain = |part: &Self| part.count == Count::ONCE && part.is_one_element();
        matches!(self.joiner, None | Some(Joiner::Choice)) && self.parts.iter().all(is_plain)
    }

    /// A symbol that could be read in two ways, given those that can `follow` this particle.
    pub fn ambiguous_symbol(&self, follow: &[usize]) -> Option<usize> {
        let shared = |others: &[usize]| self.first.iter().copied().find(|s| others.contains(s));
        let may_stop = self.is_optional() || self.count.min < self.count.max;
        if let Some(symbol) = shared(follow).filter(|_| may_stop) {
            return Some(symbol);
        }
        let mut follow = follow.to_vec();
        if self.count.max > 1 {
            follow.extend(&self.first);
        }
        let repeated = (0..self.first.len()).find(|&i| self.first[..i].contains(&self.first[i]));
        let in_parts = || match self.joiner? {
            Joiner::AnyOrder => shared(&follow),
            Joiner::Choice => self.parts.iter().find_map(|p| p.ambiguous_symbol(&follow)),
            Joiner::Sequence => self.parts.iter().rev().find_map(|part| {
                let found = part.ambiguous_symbol(&follow);
                if !part.is_optional() {
                    follow.clear();
                }
                follow.extend(&part.first);
                found
            }),
        };
        repeated.map(|index| self.first[index]).or_else(in_parts)
    }

    /// How often `symbol` can occur in all.
    pub fn most(&self, symbol: usize) -> usize {
        let in_parts = self.parts.iter().map(|part| part.most(symbol));
        let once = match self.joiner {
            None => usize::from(self.first == [symbol]),
            Some(Joiner::Choice) => in_parts.max().unwrap_or(0),
            Some(_) => in_parts.fold(0, usize::saturating_add),
        };
        once.saturating_mul(self.count.max)
    }

    /// Whether two different symbols can both occur.
    pub fn allows_both(&self, one: usize, other: usize) -> bool {
        let holds_both = |part: &Self| part.most(one) > 0 && part.most(other) > 0;
        let is_in_one_part =
            self.joiner == Some(Joiner::Choice) || self.parts.iter().any(holds_both);
        if self.count.max == 1 && is_in_one_part {
            return self.parts.iter().any(|part| part.allows_both(one, other));
        }
        holds_both(self)
    }

    /// What is missing from `children`, up to the first that is misplaced.
    pub fn mismatches(&self, children: &[usize]) -> Vec<Mismatch<'_>> {
        let mut matcher = Matcher {
            children,
            next: 0,
            passed: Vec::new(),
            last_positions: None,
            mismatches: Vec::new(),
        };
        if matcher.repeat(self).is_none() || matcher.next < children.len() {
            let mut expected = matcher.passed.concat();
            expected.sort_unstable();
            expected.dedup();
            matcher.mismatches.push(Mismatch::Misplaced {
                index: matcher.next,
                expected,
            });
        }
        matcher.mismatches
    }

    fn is_optional(&self) -> bool {
        self.count.min == 0 || self.can_be_empty
    }
}

/// One pass over the children. Its methods give `None` once the next child is misplaced.
struct Matcher<'c, 'p> {
    children: &'c [usize],
    next: usize,
    /// The symbols that could have stood at `next`.
    passed: Vec<&'p [usize]>,
    /// Where each symbol last occurs. It is worked out at the first fault.
    last_positions: Option<foldhash::HashMap<usize, usize>>,
    mismatches: Vec<Mismatch<'p>>,
}

impl<'p> Matcher<'_, 'p> {
    fn repeat(&mut self, particle: &'p Particle) -> Option<()> {
        let mut found = 0;
        while found < particle.count.max && self.is_at(particle) {
            self.once(particle)?;
            found += 1;
        }
        let has_several_parts =
            matches!(particle.joiner, Some(Joiner::Sequence | Joiner::AnyOrder));
        if found == 0 && has_several_parts && !particle.is_optional() {
            // Going through the parts tells which of them are missing.
            return self.once(particle);
        }
        self.leave(particle, found)
    }

    fn once(&mut self, particle: &'p Particle) -> Option<()> {
        let parts = &particle.parts;
        match particle.joiner {
            None => {
                self.next += 1;
                self.passed.clear();
                Some(())
            }
            Some(Joiner::Sequence) => parts.iter().try_for_each(|part| self.repeat(part)),
            Some(Joiner::Choice) => {
                let chosen = parts.iter().find(|part| self.is_at(part))?;
                self.repeat(chosen)
            }
            Some(Joiner::AnyOrder) => {
                let mut found = vec![0; parts.len()];
                while let Some(index) = parts.iter().position(|part| self.is_at(part)) {
                    if found[index] == parts[index].count.max {
                        return None;
                    }
                    found[index] += 1;
                    self.once(&parts[index])?;
                }
                let mut counted = parts.iter().zip(found);
                counted.try_for_each(|(part, found)| self.leave(part, found))
            }
        }
    }

    fn leave(&mut self, particle: &'p Particle, found: usize) -> Option<()> {
        if found < particle.count.max {
            self.passed.push(&particle.first);
        }
        if found >= particle.count.min || particle.can_be_empty {
            return Some(());
        }
        if self.comes_later(&particle.first) {
            return None;
        }
        let mismatch = Mismatch::TooFew {
            symbols: &particle.first,
            min: particle.count.min,
            found,
        };
        if !self.mismatches.contains(&mismatch) {
            self.mismatches.push(mismatch);
        }
        Some(())
    }

    fn is_at(&self, particle: &Particle) -> bool {
        let next = self.children.get(self.next);
        next.is_some_and(|symbol| particle.first.contains(symbol))
    }

    fn comes_later(&mut self, symbols: &[usize]) -> bool {
        let last = self
            .last_positions
            .get_or_insert_with(|| self.children.iter().copied().zip(0..).collect());
        let mut positions = symbols.iter().filter_map(|symbol| last.get(symbol));
        positions.any(|position| *position >= self.next)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    /// A particle in plain form, from which both a [`Particle`] and a regular expression are made.
    #[derive(Clone, Debug)]
    enum Plan {
        Symbol(usize),
        Group(Joiner, Vec<(Plan, Count)>),
    }

    impl Plan {
        fn particle(&self) -> Particle {
            match self {
                Self::Symbol(symbol) => Particle::symbol(*symbol),
                Self::Group(joiner, parts) => {
                    let parts = parts
                        .iter()
                        .map(|(plan, count)| plan.particle().repeated(*count));
                    Particle::group(*joiner, parts.collect())
                }
            }
        }

        fn pattern(&self) -> String {
            match self {
                Self::Symbol(symbol) => symbol.to_string(),
                Self::Group(joiner, parts) => {
                    let parts: Vec<String> = parts
                        .iter()
                        .map(|(plan, count)| {
                            format!("({}){{{},{}}}", plan.pattern(), count.min, count.max)
                        })
                        .collect();
                    parts.join(if *joiner == Joiner::Choice { "|" } else { "" })
                }
            }
        }
    }

    fn plans() -> impl Strategy<Value = Plan> {
        (0..4usize)
            .prop_map(Plan::Symbol)
            .prop_recursive(3, 6, 3, |inner| {
                let counts =
                    prop::sample::select(vec![(1, 1), (1, 1), (0, 1), (0, 3), (1, 3), (2, 2)]);
                let part = (inner, counts.prop_map(|(min, max)| Count { min, max }));
                let joiners = prop::sample::select(vec![Joiner::Sequence, Joiner::Choice]);
                (joiners, prop::collection::vec(part, 1..4))
                    .prop_map(|(joiner, parts)| Plan::Group(joiner, parts))
            })
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(256))]

        #[test]
        fn unambiguous_content_matches_what_its_regular_expression_does(plan in plans()) {
            let particle = plan.particle();
            if particle.ambiguous_symbol(&[]).is_some() {
                return Ok(());
            }
            let pattern = regex::Regex::new(&format!("^({})$", plan.pattern())).unwrap();
            for length in 0..5 {
                for code in 0..4usize.pow(length) {
                    let children: Vec<usize> = (0..length).map(|place| code >> (2 * place) & 3).collect();
                    let text: String = children.iter().map(usize::to_string).collect();
                    prop_assert_eq!(particle.mismatches(&children).is_empty(), pattern.is_match(&text), "{}", text);
                }
            }
        }
    }
}
