//! The Python environment that pip installed this command in.

use std::env;
use std::path::Path;
use tokio::process::Command;

/// Puts that environment first on a child's `PATH`, so that `python3` is the one with the client.
/// An environment that the user has activated, or a place on the `PATH` that they gave it, stands.
pub fn activate(child: &mut Command) {
    let is_set = |name| env::var_os(name).is_some_and(|value| !value.is_empty());
    if is_set("VIRTUAL_ENV") || is_set("CONDA_PREFIX") {
        return;
    }
    let (Ok(program), Some(path)) = (env::current_exe(), env::var_os("PATH")) else { return };
    let Some(own) = program.parent().filter(|own| is_from_wheel(own)) else { return };
    let mut folders: Vec<_> = env::split_paths(&path).collect();
    if folders.iter().any(|folder| folder.canonicalize().is_ok_and(|folder| folder == own)) {
        return;
    }
    folders.insert(0, own.to_owned());
    // A folder with the separator in its name cannot be on a `PATH`.
    if let Ok(path) = env::join_paths(folders) {
        child.env("PATH", path);
    }
}

/// Whether the environment whose programs are in this folder has a record of our wheel.
fn is_from_wheel(programs: &Path) -> bool {
    let entries = |folder: &Path| folder.read_dir().into_iter().flatten().flatten();
    entries(&programs.with_file_name("lib"))
        .flat_map(|python| entries(&python.path().join("site-packages")))
        .filter_map(|entry| entry.file_name().into_string().ok())
        .any(|name| name.starts_with("tidelock-") && name.ends_with(".dist-info"))
}
