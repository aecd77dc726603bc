//! Imports go one way: down the table of modules in docs/architecture.md.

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
