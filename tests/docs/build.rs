//! Makes each page the documentation of an item, so that rustdoc tests its examples.
//! The README's federate also becomes a program.

use std::{env, error::Error, fmt::Write, fs, path::Path};

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo:rerun-if-changed=../../docs\ncargo:rerun-if-changed=../../README.md");
    let mut pages = vec![Path::new("../../README.md").to_owned()];
    for entry in fs::read_dir("../../docs")?.chain(fs::read_dir("../../docs/models")?) {
        pages.push(entry?.path());
    }
    let mut items = String::new();
    for page in pages.iter().filter(|page| page.extension().is_some_and(|it| it == "md")) {
        let name = page.file_stem().unwrap_or_default().to_string_lossy().replace('-', "_");
        let (path, name) = (page.canonicalize()?, name.to_lowercase());
        writeln!(items, "#[doc = include_str!({path:?})] pub mod {name}_page {{}}")?;
    }
    let (readme, out) = (fs::read_to_string(&pages[0])?, env::var("OUT_DIR")?);
    let alarm = readme.split("```").find_map(|block| block.strip_prefix("rust,no_run"));
    fs::write(Path::new(&out).join("alarm.rs"), alarm.ok_or("the README has no federate")?)?;
    Ok(fs::write(Path::new(&out).join("pages.rs"), items)?)
}
