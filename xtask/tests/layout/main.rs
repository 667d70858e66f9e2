//! What ships depends on no tool, and has no import circles.

mod modules;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

use modules::Crate;

/// The folders whose crates ship.
const PRODUCT: [&str; 2] = ["programs", "crates"];

struct Workspace(Value);

impl Workspace {
    fn at(folder: &Path) -> Self {
        let output = Command::new(env!("CARGO"))
            .args(["metadata", "--no-deps", "--format-version=1", "--offline"])
            .current_dir(folder)
            .output()
            .unwrap();
        let said = String::from_utf8_lossy(&output.stderr);
        Self(serde_json::from_slice(&output.stdout).expect(&said))
    }

    fn ships(&self, path: &Value) -> bool {
        let root = Path::new(text(&self.0["workspace_root"]));
        let holds = |folder: &&str| Path::new(text(path)).starts_with(root.join(folder));
        PRODUCT.iter().any(holds)
    }

    fn product(&self) -> impl Iterator<Item = &Value> {
        list(&self.0["packages"]).filter(|package| self.ships(&package["manifest_path"]))
    }

    /// Each crate of the workspace that does not ship, and that one which does needs to build.
    fn tools_in_the_product(&self) -> Vec<String> {
        let is_tool = |it: &&Value| it["path"].is_string() && !self.ships(&it["path"]);
        let of_package = |package: &Value| {
            let needed = list(&package["dependencies"]).filter(|it| it["kind"] != "dev");
            let pair = |it: &Value| format!("{} -> {}", text(&package["name"]), text(&it["name"]));
            Vec::from_iter(needed.filter(is_tool).map(pair))
        };
        self.product().flat_map(of_package).collect()
    }

    /// The root file of each library and command that ships.
    fn roots(&self) -> Vec<PathBuf> {
        let targets = self.product().flat_map(|it| list(&it["targets"]));
        let ships = |it: &&Value| !["test", "bench", "example"].contains(&text(&it["kind"][0]));
        let roots = targets.filter(ships).map(|it| text(&it["src_path"]).into());
        roots.collect()
    }
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap()
}

fn list(value: &Value) -> impl Iterator<Item = &Value> {
    value.as_array().unwrap().iter()
}

fn project() -> Workspace {
    Workspace::at(Path::new(env!("CARGO_MANIFEST_DIR")))
}

fn folder_of(files: &[(&str, &str)]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, contents) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
    }
    folder
}

#[test]
fn no_crate_that_ships_needs_a_tool_but_for_its_tests() {
    let project = project();
    assert!(project.product().count() >= 7);
    assert_eq!(project.tools_in_the_product(), [""; 0]);
}

#[test]
fn a_tool_is_found_under_every_kind_of_dependency_but_a_tests() {
    for (table, is_fault) in [
        ("dependencies", true),
        ("build-dependencies", true),
        ("target.'cfg(windows)'.dependencies", true),
        ("dev-dependencies", false),
    ] {
        let product = format!("package.name = 'a'\n[{table}]\nb.path = '../../tools/b'");
        let folder = folder_of(&[
            ("Cargo.toml", "workspace.members = ['crates/*', 'tools/*']"),
            ("crates/a/Cargo.toml", &product),
            ("crates/a/src/lib.rs", ""),
            ("tools/b/Cargo.toml", "package.name = 'b'"),
            ("tools/b/src/lib.rs", ""),
        ]);
        let found = Workspace::at(folder.path()).tools_in_the_product();
        assert_eq!(
            found,
            Vec::from_iter(is_fault.then_some("a -> b")),
            "{table}"
        );
    }
}

#[test]
fn no_crate_that_ships_has_an_import_circle() {
    let roots = project().roots();
    assert!(roots.len() >= 7);
    let of_root = |root: &PathBuf| {
        let circles = Crate::read(root).circles().into_iter();
        Vec::from_iter(circles.map(|circle| format!("{}: {circle}", root.display())))
    };
    let circles = Vec::from_iter(roots.iter().flat_map(of_root));
    assert!(circles.is_empty(), "\n{}", circles.join("\n"));
}

/// `a` uses `b`, whose inner module has the given text.
fn circles_with(inner: &str) -> Vec<String> {
    let folder = folder_of(&[
        ("lib.rs", "mod a; mod b; mod c; pub use a::A; pub use c::*;"),
        ("a.rs", "pub struct A(crate::b::B);"),
        ("b/mod.rs", "mod inner; mod peer; pub struct B;"),
        ("b/inner.rs", inner),
        ("b/peer.rs", "use super::inner::Inner; pub struct Peer;"),
        ("c.rs", "pub fn c(_: crate::a::A) {}"),
    ]);
    Crate::read(&folder.path().join("lib.rs")).circles()
}

#[test]
fn a_circle_is_found_however_it_is_written() {
    for (inner, circle) in [
        ("use crate::a::A;", "a -> b -> a"),
        ("use super::super::{a::{self as other}};", "a -> b -> a"),
        ("use crate::A;", "a -> b -> a"),
        ("fn f() { use crate::a::*; }", "a -> b -> a"),
        ("fn f() { dbg!(size_of::<crate::A>()); }", "a -> b -> a"),
        ("fn f(a: Pair) { crate::c::c(a) }", "a -> b -> c -> a"),
        ("type Own = super::peer::Peer;", "inner -> peer -> inner"),
    ] {
        let found = circles_with(inner);
        assert!(
            found.len() == 1 && found[0].starts_with(circle),
            "{inner}: {found:?}"
        );
    }
}

#[test]
fn a_parent_a_test_and_a_comment_close_no_circle() {
    for inner in [
        "use super::B;",
        "#[cfg(test)] mod tests { use crate::A; }",
        "/// See [`crate::a::A`].\npub struct Inner;",
    ] {
        assert_eq!(circles_with(inner), [""; 0], "{inner}");
    }
}
