//! `gridtap rules export`.

use std::fs;
use std::path::Path;

use anyhow::{Context, anyhow, ensure};

use crate::rules::LazyPack;
use crate::rules::source::{MAIN_FILE, SourceFile};
use crate::util::suggest;

/// Prints or writes the pack's files that are called `names`, and gives what to print.
pub fn run(
    lazy_pack: &LazyPack,
    names: &[String],
    folder: Option<&Path>,
) -> anyhow::Result<String> {
    let mut files = Vec::new();
    for name in names {
        files.extend(files_called(lazy_pack, name)?);
    }
    let own = lazy_pack.source.own_files();
    match (folder, files.as_slice()) {
        (None, []) => Ok(own.iter().map(|file| format!("{}\n", file.name)).collect()),
        (None, [file]) => Ok(file.text.to_string()),
        (None, _) => {
            let names: Vec<&str> = files.iter().map(|file| file.name.as_str()).collect();
            Err(anyhow!(
                "that is several files ({}); name one, or give a folder with --output",
                names.join(", ")
            ))
        }
        (Some(folder), []) => write(
            folder,
            own.iter().map(|file| (&*file.name, &*file.text)).collect(),
        ),
        (Some(folder), _) => {
            ensure!(
                files.iter().all(|file| file.name != MAIN_FILE),
                "an extension cannot replace {MAIN_FILE}; name no file to get a copy of the whole pack"
            );
            let mut texts: Vec<_> = files
                .iter()
                .map(|file| (&*file.name, &*file.text))
                .collect();
            texts.sort_unstable();
            texts.dedup();
            let main = format!("extends: {}\ncurrent: true\n", lazy_pack.header.name);
            if !folder.join(MAIN_FILE).exists() {
                texts.insert(0, (MAIN_FILE, &main));
            }
            write(folder, texts)
        }
    }
}

/// The file called `name`, or those that hold what an earlier release had in it.
fn files_called<'p>(lazy_pack: &'p LazyPack, name: &str) -> anyhow::Result<Vec<&'p SourceFile>> {
    let own = lazy_pack.source.own_files();
    let find = |name: &str| own.iter().find(|file| file.name == name);
    let moved = lazy_pack
        .pack()?
        .outline
        .renamed
        .files
        .get(name)
        .into_iter()
        .flatten();
    let found: Vec<_> = match find(name) {
        Some(file) => vec![file],
        None => moved
            .flat_map(|names| names.as_slice())
            .filter_map(|name| find(name))
            .collect(),
    };
    ensure!(
        !found.is_empty(),
        "{} has no file `{name}`; {}",
        lazy_pack.header.name,
        suggest::hint(name, own.iter().map(|file| file.name.as_str()))
    );
    Ok(found)
}

/// Writes nothing if one of the files is there already.
fn write(folder: &Path, texts: Vec<(&str, &str)>) -> anyhow::Result<String> {
    for (name, _) in &texts {
        let path = folder.join(name);
        ensure!(
            !path.exists(),
            "{} is there already; move it away first",
            path.display()
        );
    }
    let mut written = String::new();
    for (name, text) in texts {
        let path = folder.join(name);
        fs::create_dir_all(path.parent().unwrap_or(folder))
            .and_then(|()| fs::write(&path, text))
            .with_context(|| format!("cannot write {}", path.display()))?;
        written.push_str(&format!("wrote {}\n", path.display()));
    }
    Ok(format!(
        "{written}Use it with --rules {}\n",
        folder.display()
    ))
}
