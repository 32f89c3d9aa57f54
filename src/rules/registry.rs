//! The packs on offer: the built-in ones and the user's own.

use std::collections::BTreeMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::PathBuf;
use std::sync::OnceLock;

use anyhow::{anyhow, bail};

use super::Traits;
use super::compile::{self, Depth};
use super::eval::PackOptions;
use super::facts::{self, FactValues};
use super::header::Header;
use super::pack::Pack;
use super::source::{PackError, PackSource};
use super::syntax::{self, File, line};
use crate::util::suggest;

/// Every pack that this run knows.
pub struct PackRegistry {
    packs: Vec<LazyPack>,
}

/// One pack, which is compiled only once it is needed.
pub struct LazyPack {
    pub header: Header,
    pub source: PackSource,
    /// Some or all of its files are the user's.
    pub is_from_disk: bool,
    /// The user brought it, and it does not stand in for a built-in pack.
    pub is_own: bool,
    compiled: OnceLock<Result<Pack, PackError>>,
}

impl PackRegistry {
    /// The user's packs are checked in full now.
    pub fn load(rules: &[PathBuf]) -> anyhow::Result<Self> {
        let built_in =
            PackSource::built_in().map(|source| LazyPack::new(File::parse(source.main())?, source));
        let mut registry = Self {
            packs: built_in.collect::<Result<_, _>>()?,
        };
        for path in rules {
            for source in PackSource::read(path)? {
                registry.add(source)?;
            }
        }
        Ok(registry)
    }

    /// Adds a pack that a program wrote for the user. Its schemas are compiled only when used.
    pub fn add_generated(&mut self, source: PackSource) -> anyhow::Result<()> {
        let lazy_pack =
            LazyPack::new(File::parse(source.main())?, source)?.compiled_to(Depth::Quick)?;
        self.packs.push(LazyPack {
            is_own: true,
            ..lazy_pack
        });
        Ok(())
    }

    /// A registry of just this pack.
    pub fn of(lazy_pack: LazyPack) -> Self {
        Self {
            packs: vec![lazy_pack],
        }
    }

    /// A pack's number in findings is its position here.
    pub fn packs(&self) -> &[LazyPack] {
        &self.packs
    }

    pub fn position(&self, name: &str) -> anyhow::Result<usize> {
        let position = self.names().position(|known| known == name);
        position.ok_or_else(|| {
            anyhow!(
                "there is no pack `{name}`; {}",
                suggest::hint(name, self.names())
            )
        })
    }

    /// Each pack's facts and whether it is named, in the order of `packs`.
    pub fn options(
        &self,
        facts: &BTreeMap<String, serde_json::Value>,
        named: &[String],
    ) -> anyhow::Result<Vec<PackOptions>> {
        let is_named = |lazy_pack: &LazyPack| named.contains(&lazy_pack.header.name);
        let mut pack_facts: Vec<_> = self
            .packs
            .iter()
            .map(|lazy_pack| {
                FactValues::new(&lazy_pack.header, lazy_pack.is_own || is_named(lazy_pack))
            })
            .collect();
        facts
            .iter()
            .try_for_each(|(name, value)| facts::assign(&mut pack_facts, name, value))?;
        let options = |(values, lazy_pack): (&FactValues, _)| PackOptions {
            facts: values.values(),
            named: is_named(lazy_pack),
            ..PackOptions::default()
        };
        Ok(pack_facts.iter().zip(&self.packs).map(options).collect())
    }

    /// Changes whenever any pack's text does.
    pub fn fingerprint(&self) -> u64 {
        let mut hasher = DefaultHasher::new();
        let files = self
            .packs
            .iter()
            .flat_map(|lazy_pack| &lazy_pack.source.files);
        files
            .filter(|file| !file.holds_examples())
            .for_each(|file| file.text.hash(&mut hasher));
        hasher.finish()
    }

    /// The traits of all packs together.
    pub fn traits(&self) -> Traits {
        let all = |pick: fn(&Traits) -> &Vec<String>| {
            let mut names: Vec<String> = self
                .packs
                .iter()
                .flat_map(|lazy_pack| pick(&lazy_pack.header.traits))
                .cloned()
                .collect();
            names.sort();
            names.dedup();
            names
        };
        Traits {
            significant_headers: all(|traits| &traits.significant_headers),
            echoed_headers: all(|traits| &traits.echoed_headers),
            volatile: all(|traits| &traits.volatile),
            assigned_ids: all(|traits| &traits.assigned_ids),
            secrets: all(|traits| &traits.secrets),
            personal: all(|traits| &traits.personal),
        }
    }

    fn names(&self) -> impl Iterator<Item = &str> {
        self.packs
            .iter()
            .map(|lazy_pack| lazy_pack.header.name.as_str())
    }

    fn add(&mut self, mut source: PackSource) -> anyhow::Result<()> {
        source.files.iter().try_for_each(syntax::refuse_tags)?;
        let mut main = File::parse(source.main())?;
        if let Some(base) = &main.extends {
            let position = self
                .position(&base.value)
                .map_err(|error| source.main().error(line(base), error.to_string()))?;
            source = self.packs[position]
                .source
                .extended_by(&base.value, source)?;
            main = File::parse(source.main())?;
        }
        let extended = !source.extensions.is_empty();
        let mut lazy_pack = LazyPack::new(main, source)?.compiled_to(Depth::Checked)?;
        lazy_pack.is_from_disk = true;
        match self
            .position(&lazy_pack.header.name)
            .map(|position| &mut self.packs[position])
        {
            Ok(known)
                if known.is_own
                    && !extended
                    && known.source.main().path != lazy_pack.source.main().path =>
            {
                bail!(
                    "{} and {} are both called `{}`",
                    known.source.main().path,
                    lazy_pack.source.main().path,
                    lazy_pack.header.name
                )
            }
            Ok(known) => {
                lazy_pack.is_own = known.is_own;
                *known = lazy_pack;
            }
            Err(_) => self.packs.push(LazyPack {
                is_own: true,
                ..lazy_pack
            }),
        }
        Ok(())
    }
}

impl LazyPack {
    fn new(main: File, source: PackSource) -> Result<Self, PackError> {
        Ok(Self {
            header: Header::new(source.main(), main)?,
            source,
            is_from_disk: false,
            is_own: false,
            compiled: OnceLock::new(),
        })
    }

    pub fn pack(&self) -> Result<&Pack, PackError> {
        let compiled = self
            .compiled
            .get_or_init(|| compile::pack(&self.header, &self.source, Depth::Quick));
        compiled.as_ref().map_err(PackError::clone)
    }

    /// A copy that is compiled with all its examples.
    pub fn with_examples(&self) -> Result<Self, PackError> {
        Self::new(File::parse(self.source.main())?, self.source.clone())?
            .compiled_to(Depth::WithExamples)
    }

    fn compiled_to(self, depth: Depth) -> Result<Self, PackError> {
        let pack = compile::pack(&self.header, &self.source, depth)?;
        Ok(Self {
            compiled: OnceLock::from(Ok(pack)),
            ..self
        })
    }
}
