//! The licence texts of everything that is linked into the plugins and the command.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::process::Stdio;

use anyhow::{Context, Result, ensure};
use cargo_metadata::{DependencyKind, Metadata, Package};
use spdx::{Expression, ParseMode};
use walkdir::WalkDir;

use crate::workspace::cargo;

const SHIPPED: [&str; 2] = ["parlour-cli", "parlour-stereo"];
/// How the names of files with licence terms start, in lower case.
const FILE_NAMES: [&str; 7] =
    ["license", "licence", "unlicense", "copying", "copyright", "notice", "ofl"];
const INTRODUCTION: &str = "\
Parlour's plugins and command contain the software listed here, unchanged. The source code of each
crate, those under the Mozilla Public License 2.0 included, is published as the Rust crate of that
name and version, and at the address given. The licence texts follow the list. Where a crate
comes with none, the standard text is given, and the copyright is that of the authors listed.

The Rust standard library
    Licence: MIT OR Apache-2.0
    Authors: The Rust Project Contributors
    Source: https://github.com/rust-lang/rust
";

/// A list of the crates, and then each distinct text once, under the crates that it covers.
pub fn gather() -> Result<String> {
    let output = cargo()
        .args(["metadata", "--format-version=1", "--locked", "--filter-platform=host-tuple"])
        .stderr(Stdio::inherit())
        .output()?;
    ensure!(output.status.success(), "`cargo metadata` failed ({})", output.status);
    let metadata: Metadata = serde_json::from_slice(&output.stdout)?;

    let mut document = INTRODUCTION.to_owned();
    let mut covered: BTreeMap<String, Vec<String>> = BTreeMap::new();
    for text in standard_texts("MIT OR Apache-2.0")? {
        covered.entry(text).or_default().push("The Rust standard library".to_owned());
    }
    for package in linked(&metadata)? {
        let title = format!("{} {}", package.name, package.version);
        let authors = Some(package.authors.join(", ")).filter(|authors| !authors.is_empty());
        document += &format!("{title}\n");
        for (label, fact) in
            [("Licence", &package.license), ("Authors", &authors), ("Source", &package.repository)]
        {
            document.extend(fact.iter().map(|fact| format!("    {label}: {fact}\n")));
        }
        for text in texts(package).with_context(|| format!("no licence text for {title}"))? {
            covered.entry(text).or_default().push(title.clone());
        }
    }
    let rule = "=".repeat(80);
    for (text, titles) in covered {
        document += &format!("\n{rule}\n{}\n{rule}\n\n{text}\n", titles.join("\n"));
    }
    Ok(document)
}

/// Other people's crates, by name. Macros and build scripts only run in the build.
fn linked(metadata: &Metadata) -> Result<Vec<&Package>> {
    let graph = metadata.resolve.as_ref().context("cargo listed no dependencies")?;
    let shipped = metadata.packages.iter().filter(|one| SHIPPED.contains(&one.name.as_str()));
    let mut waiting: Vec<_> = shipped.map(|package| &package.id).collect();
    let mut found = BTreeSet::new();
    while let Some(id) = waiting.pop() {
        if !metadata[id].targets.iter().any(|target| target.is_proc_macro()) && found.insert(id) {
            let needed = graph[id].deps.iter().filter(|dependency| {
                dependency.dep_kinds.iter().any(|one| one.kind == DependencyKind::Normal)
            });
            waiting.extend(needed.map(|dependency| &dependency.pkg));
        }
    }
    let packages = found.into_iter().map(|id| &metadata[id]);
    let mut packages: Vec<_> = packages.filter(|package| package.source.is_some()).collect();
    packages.sort_by_key(|package| (&package.name, &package.version));
    Ok(packages)
}

/// The crate's own files, at any depth, since borrowed code and fonts bring theirs. Some crates
/// are published without any, and get the standard text of the licence that they name.
fn texts(package: &Package) -> Result<BTreeSet<String>> {
    let folder = package.manifest_path.parent().context("its manifest has no folder")?;
    let mut texts = BTreeSet::new();
    for entry in WalkDir::new(folder) {
        let entry = entry?;
        let name = entry.file_name().to_string_lossy().to_lowercase();
        let is_terms = FILE_NAMES.iter().any(|start| name.starts_with(start))
            || package.license_file().is_some_and(|file| file == entry.path());
        if is_terms && entry.file_type().is_file() && !name.ends_with(".rs") {
            let bytes = fs::read(entry.path())?;
            texts.insert(String::from_utf8_lossy(&bytes).replace("\r\n", "\n").trim().to_owned());
        }
    }
    if texts.is_empty() {
        return standard_texts(package.license.as_ref().context("it names no licence")?);
    }
    Ok(texts)
}

fn standard_texts(expression: &str) -> Result<BTreeSet<String>> {
    let expression = Expression::parse_mode(expression, ParseMode::LAX)?;
    let texts = expression.requirements().map(|one| {
        let id = one.req.license.id().with_context(|| format!("`{}` is not standard", one.req))?;
        Ok(id.text().trim().to_owned())
    });
    texts.collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_is_linked_is_credited_and_what_only_builds_or_tests_is_not() {
        let document = gather().unwrap();
        let lists = |name: &str| document.contains(&format!("\n{name} "));
        for name in ["triple_buffer", "symphonia-core", "ttf-inter", "nice-plug", "flac-codec"] {
            assert!(lists(name), "{name}");
        }
        for name in ["proptest", "serde_derive", "ymfm-sys", "parlour-dsp"] {
            assert!(!lists(name), "{name}");
        }
        for title in ["SIL OPEN FONT LICENSE", "Mozilla Public License Version 2.0", "ISC License"]
        {
            assert!(document.contains(title), "{title}");
        }
    }
}
