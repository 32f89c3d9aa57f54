//! The packs on offer: the built-in ones and the user's own.

use std::collections::BTreeMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::PathBuf;
use std::sync::OnceLock;

use anyhow::{anyhow, bail, ensure};

use super::Traits;
use super::compile::{self, Depth};
use super::eval::Choices;
use super::facts::{self, Sheet};
use super::header::Header;
use super::pack::Pack;
use super::source::{PackError, PackSource};
use super::syntax::{File, line};
use crate::suggest;

pub struct Library {
    volumes: Vec<Volume>,
}

/// One pack, which is compiled only once it is needed.
pub struct Volume {
    pub header: Header,
    pub source: PackSource,
    /// Some or all of its files are the user's.
    pub is_from_disk: bool,
    /// The user brought it, and it does not stand in for a built-in pack.
    pub is_own: bool,
    compiled: OnceLock<Result<Pack, PackError>>,
}

impl Library {
    /// The user's packs are checked in full now.
    pub fn load(rules: &[PathBuf], openapi: &[PathBuf]) -> anyhow::Result<Self> {
        let built_in =
            PackSource::built_in().map(|source| Volume::new(File::parse(source.main())?, source));
        let mut library = Self {
            volumes: built_in.collect::<Result<_, _>>()?,
        };
        for path in rules {
            for source in PackSource::read(path)? {
                library.add(source)?;
            }
        }
        for path in openapi {
            let stem = path.file_stem().filter(|_| openapi.len() > 1);
            let name = stem.map_or("openapi".to_owned(), |stem| {
                format!("openapi-{}", stem.display())
            });
            ensure!(
                library.position(&name).is_err(),
                "{}: there is already a pack `{name}`; rename the file",
                path.display()
            );
            let source = super::openapi::pack(path, &name)?;
            let volume =
                Volume::new(File::parse(source.main())?, source)?.compiled_to(Depth::Quick)?;
            library.volumes.push(Volume {
                is_own: true,
                ..volume
            });
        }
        Ok(library)
    }

    /// A library of just this pack.
    pub fn of(volume: Volume) -> Self {
        Self {
            volumes: vec![volume],
        }
    }

    /// A pack's number in findings is its position here.
    pub fn volumes(&self) -> &[Volume] {
        &self.volumes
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

    /// Each pack's facts and whether it is named, in the order of `volumes`.
    pub fn choices(
        &self,
        facts: &BTreeMap<String, serde_json::Value>,
        named: &[String],
    ) -> anyhow::Result<Vec<Choices>> {
        let is_named = |volume: &Volume| named.contains(&volume.header.name);
        let mut sheets: Vec<_> = self
            .volumes
            .iter()
            .map(|volume| Sheet::new(&volume.header, volume.is_own || is_named(volume)))
            .collect();
        facts
            .iter()
            .try_for_each(|(name, value)| facts::assign(&mut sheets, name, value))?;
        let choices = |(sheet, volume): (&Sheet, _)| Choices {
            facts: sheet.values(),
            named: is_named(volume),
            ..Choices::default()
        };
        Ok(sheets.iter().zip(&self.volumes).map(choices).collect())
    }

    /// Changes whenever any pack's text does.
    pub fn fingerprint(&self) -> u64 {
        let mut hasher = DefaultHasher::new();
        let files = self.volumes.iter().flat_map(|volume| &volume.source.files);
        files
            .filter(|file| !file.holds_examples())
            .for_each(|file| file.text.hash(&mut hasher));
        hasher.finish()
    }

    /// The traits of all packs together.
    pub fn traits(&self) -> Traits {
        let all = |pick: fn(&Traits) -> &Vec<String>| {
            let mut names: Vec<String> = self
                .volumes
                .iter()
                .flat_map(|volume| pick(&volume.header.traits))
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
        self.volumes
            .iter()
            .map(|volume| volume.header.name.as_str())
    }

    fn add(&mut self, mut source: PackSource) -> anyhow::Result<()> {
        let mut main = File::parse(source.main())?;
        if let Some(base) = &main.extends {
            let position = self
                .position(&base.value)
                .map_err(|error| source.main().error(line(base), error.to_string()))?;
            source = self.volumes[position].source.changed_by(source);
            main = File::parse(source.main())?;
        }
        let extended = source.files.iter().any(|file| file.is_extension());
        let mut volume = Volume::new(main, source)?.compiled_to(Depth::Checked)?;
        volume.is_from_disk = true;
        match self
            .position(&volume.header.name)
            .map(|position| &mut self.volumes[position])
        {
            Ok(known)
                if known.is_own
                    && !extended
                    && known.source.main().path != volume.source.main().path =>
            {
                bail!(
                    "{} and {} are both called `{}`",
                    known.source.main().path,
                    volume.source.main().path,
                    volume.header.name
                )
            }
            Ok(known) => {
                volume.is_own = known.is_own;
                *known = volume;
            }
            Err(_) => self.volumes.push(Volume {
                is_own: true,
                ..volume
            }),
        }
        Ok(())
    }
}

impl Volume {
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
