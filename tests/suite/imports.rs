//! Imports go one way: down the table of modules in docs/architecture.md, and never in a circle of files.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

fn source_files(path: PathBuf) -> Vec<PathBuf> {
    match fs::read_dir(&path) {
        Ok(folder) => folder.flat_map(|entry| source_files(entry.unwrap().path())).collect(),
        Err(_) => Vec::from_iter(Some(path.with_extension("rs")).filter(|file| file.exists())),
    }
}

#[test]
fn each_module_imports_only_from_those_above_it() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let page = fs::read_to_string(root.join("docs/architecture.md")).unwrap();
    let order: Vec<_> = (page.lines().skip_while(|line| !line.starts_with("| `src/`")).skip(2))
        .map_while(|row| row.strip_prefix("| `")?.split('`').next())
        .filter(|module| !module.starts_with("bin/"))
        .collect();
    assert!(order.contains(&"layer"), "{order:?}");
    for (place, module) in order.iter().enumerate() {
        let files = source_files(root.join("src").join(module));
        assert!(!files.is_empty(), "{module}");
        for file in files.iter().filter(|file| !file.ends_with("tests.rs")) {
            let code = fs::read_to_string(file).unwrap();
            for later in &order[place + 1..] {
                assert!(!code.contains(&format!("crate::{later}::")), "{} imports {later}", file.display());
            }
        }
    }
}

/// The files that a file's `use` lines name. What a folder's `mod.rs` exports again is not followed.
fn imported_files(file: &Path) -> Vec<PathBuf> {
    let crate_root = file.ancestors().find(|folder| folder.ends_with("src") || folder.ends_with("bin/d3dstate"));
    let imported = |line: &str| {
        let (start, path) = line.strip_prefix("use ")?.split_once("::")?;
        let folder = match start {
            "super" => file.parent()?,
            "crate" => crate_root?,
            _ => return None,
        };
        let prefixes = path.trim_end_matches(';').split("::").scan(folder.to_owned(), |prefix, name| {
            prefix.push(name);
            Some(prefix.with_extension("rs"))
        });
        prefixes.take_while(|prefix| prefix.parent().is_some_and(Path::is_dir)).last().filter(|file| file.is_file())
    };
    fs::read_to_string(file).unwrap().lines().filter_map(imported).collect()
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    let files = source_files(Path::new(env!("CARGO_MANIFEST_DIR")).join("src"));
    let files = files.iter().filter(|file| !file.ends_with("mod.rs"));
    let imports: BTreeMap<_, _> = files.map(|file| (file, imported_files(file))).collect();
    assert!(imports.values().flatten().count() > imports.len(), "the imports have not been found");
    for &file in imports.keys() {
        let (mut reached, mut waiting) = (BTreeSet::new(), vec![file]);
        while let Some(importer) = waiting.pop() {
            let imported = imports.get(importer).into_iter().flatten();
            assert!(imported.clone().all(|other| other != file), "{file:?} leads to {importer:?}, which imports it");
            waiting.extend(imported.filter(|&other| reached.insert(other)));
        }
    }
}
