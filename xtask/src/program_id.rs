//! Gives the program, its IDL and its clients another address.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{ensure, Context, Result};
use uamm_shell::files;

/// It is written last, so that a run that was interrupted can be repeated.
const DECLARATION: &str = "programs/uamm/src/lib.rs";
/// The other files and folders that hold the id. Tests of released files keep the released one.
const COPIES: [&str; 4] = [
    "Anchor.toml",
    "app/public/config.json",
    "clients/js/src/generated",
    "idl/uamm.json",
];

/// Replaces the id everywhere.
pub fn change(root: &Path, new: &str) -> Result<()> {
    let new = new.trim();
    // The text is not repeated, since it may be a secret key.
    ensure!(
        bs58::decode(new).into_vec().is_ok_and(|it| it.len() == 32),
        "that is not a Solana address; `solana-keygen pubkey FILE` prints a keypair's"
    );
    let old = declared(root)?;
    let mut changes = Vec::new();
    for path in holders(root)? {
        changes.push((read(&path)?.replace(&old, new), path));
    }
    for (text, path) in changes {
        files::update(&path, text.as_bytes())?;
    }
    eprintln!("The program's id is now {new}. Build the program again");
    Ok(())
}

fn declared(root: &Path) -> Result<String> {
    let source = read(&root.join(DECLARATION))?;
    let id = source.split_once("declare_id!(\"");
    let id = id.and_then(|(_, rest)| rest.split_once('"'));
    let (id, _) = id.with_context(|| format!("{DECLARATION} has no declare_id!"))?;
    Ok(id.to_owned())
}

fn holders(root: &Path) -> Result<Vec<PathBuf>> {
    let (mut pending, mut found) = (Vec::from(COPIES.map(|it| root.join(it))), Vec::new());
    while let Some(path) = pending.pop() {
        match fs::read_dir(&path) {
            Ok(entries) => {
                for entry in entries {
                    pending.push(entry?.path());
                }
            }
            Err(_) => found.push(path),
        }
    }
    found.push(root.join(DECLARATION));
    Ok(found)
}

fn read(path: &Path) -> Result<String> {
    fs::read_to_string(path).with_context(|| format!("cannot read {}", path.display()))
}

#[cfg(test)]
mod tests {
    use std::process::Command;

    use uamm_shell::process;

    use super::*;

    const OTHER: &str = "4vJ9JU1bJJE96FWSJKvHsmmFADCg4gpZQff4P3bkLKi";

    fn root() -> &'static Path {
        Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
    }

    /// A copy of the project's files that hold its id, by git's search, and their names.
    fn copy() -> (tempfile::TempDir, Vec<String>) {
        let mut git = Command::new("git");
        git.args(["grep", "-l", &declared(root()).unwrap()]);
        git.args(["--", ":!tests/program/behaviour/released"]);
        let names = process::stdout(git.current_dir(root())).unwrap();
        let folder = tempfile::tempdir().unwrap();
        for name in names.lines() {
            let bytes = fs::read(root().join(name)).unwrap();
            files::update(&folder.path().join(name), &bytes).unwrap();
        }
        (folder, names.lines().map(String::from).collect())
    }

    #[test]
    fn every_file_that_holds_the_id_gets_the_new_one() {
        let ((folder, names), old) = (copy(), declared(root()).unwrap());
        change(folder.path(), OTHER).unwrap();
        assert!(names.len() >= COPIES.len());
        for name in names {
            let text = read(&folder.path().join(&name)).unwrap();
            assert!(text.contains(OTHER) && !text.contains(&old), "{name}");
        }
    }

    #[test]
    fn what_is_no_address_changes_nothing_and_is_not_repeated() {
        let (folder, _) = copy();
        for text in ["uamm-keypair.json", &OTHER[..20], &OTHER.repeat(2)] {
            let error = change(folder.path(), text).unwrap_err().to_string();
            assert!(error.contains("solana-keygen pubkey") && !error.contains(text));
        }
        assert_eq!(declared(folder.path()).unwrap(), declared(root()).unwrap());
    }
}
