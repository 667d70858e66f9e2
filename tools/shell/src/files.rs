//! Writes files so that a reader never sees half of one, and skips work that is already done.

use std::fs::{self, File, TryLockError};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;

use anyhow::{Context, Result};

/// Replaces a file in one step, unless it already holds `contents`.
pub fn update(path: &Path, contents: &[u8]) -> Result<()> {
    if fs::read(path).is_ok_and(|it| it == contents) {
        return Ok(());
    }
    let draft = path.with_added_extension(format!("{}.part", std::process::id()));
    (path.parent().map_or(Ok(()), fs::create_dir_all))
        .and_then(|()| fs::write(&draft, contents))
        .and_then(|()| fs::rename(&draft, path))
        .with_context(|| format!("cannot write {}", path.display()))
}

/// The same for a file that must be executable.
pub fn update_script(path: &Path, contents: &[u8]) -> Result<()> {
    update(path, contents)?;
    #[cfg(unix)]
    fs::set_permissions(path, std::os::unix::fs::PermissionsExt::from_mode(0o755))?;
    Ok(())
}

/// Calls `make`, unless this same executable has already made `output` from the same `inputs`.
pub fn remake(output: &Path, inputs: &[&Path], make: impl FnOnce() -> Result<()>) -> Result<()> {
    let mut hasher = DefaultHasher::new();
    let own_build = std::env::current_exe().and_then(|it| it.metadata()?.modified());
    own_build.ok().hash(&mut hasher);
    for input in inputs {
        let bytes = fs::read(input).with_context(|| format!("cannot read {}", input.display()))?;
        bytes.hash(&mut hasher);
    }
    let (stamp, digest) = (
        output.with_added_extension("stamp"),
        hasher.finish().to_string(),
    );
    if output.exists() && fs::read_to_string(&stamp).is_ok_and(|it| it == digest) {
        return Ok(());
    }
    update(&stamp, b"")?;
    make()?;
    update(&stamp, digest.as_bytes())
}

/// Waits for other builds in `folder`, and keeps them out until the result is dropped.
pub fn lock(folder: &Path) -> Result<File> {
    fs::create_dir_all(folder).with_context(|| format!("cannot create {}", folder.display()))?;
    let file = File::create(folder.join("xtask.lock"))?;
    match file.try_lock() {
        Err(TryLockError::WouldBlock) => {
            eprintln!("Waiting for another build in {}", folder.display());
            file.lock()?;
        }
        other => other?,
    }
    Ok(file)
}

#[cfg(test)]
mod tests {
    use anyhow::bail;

    use super::*;

    #[test]
    fn work_is_done_again_only_after_a_change_or_a_failure() {
        let folder = tempfile::tempdir().unwrap();
        let (input, output) = (folder.path().join("in"), folder.path().join("out"));
        let is_remade = |text: &str| {
            fs::write(&input, text).unwrap();
            let mut called = false;
            let result = remake(&output, &[&input], || {
                called = true;
                fs::write(&output, text)?;
                if text == "bad" {
                    bail!("half made");
                }
                Ok(())
            });
            assert_eq!(result.is_err(), text == "bad");
            called
        };
        let remade = ["a", "a", "b", "bad", "b", "b"].map(is_remade);
        assert_eq!(remade, [true, false, true, true, true, false]);
    }
}
