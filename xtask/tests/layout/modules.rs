//! Which of a crate's modules use which, through any re-exports. Tests are left out.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::fs;
use std::path::Path;

use syn::visit::{self, Visit};
use syn::{Attribute, Item, UseTree};

/// A path, a segment at a time. A module's own is from the crate's root.
type Names = Vec<String>;
/// For each module, the siblings that it uses, each with one place where it does.
type Uses = BTreeMap<Names, BTreeMap<Names, String>>;

/// More re-exports in a row than this are globs that lead back to themselves.
const MOST_HOPS: usize = 8;

#[derive(Default)]
struct Module {
    defined: BTreeSet<String>,
    imports: BTreeMap<String, Names>,
    globs: Vec<Names>,
    paths: BTreeSet<Names>,
}

#[derive(Default)]
pub struct Crate(BTreeMap<Names, Module>);

impl Crate {
    pub fn read(root: &Path) -> Self {
        let mut modules = Self::default();
        modules.add(Vec::new(), &items(root), root.parent().unwrap());
        modules
    }

    fn add(&mut self, at: Names, contents: &[Item], folder: &Path) {
        let mut module = Module::default();
        for item in contents {
            let Item::Mod(child) = item else {
                module.defined.extend(name(item).map(ToString::to_string));
                module.visit_item(item);
                continue;
            };
            if child.attrs.iter().any(is_test_only) {
                continue;
            }
            let name = child.ident.to_string();
            let (file, folder) = (folder.join(format!("{name}.rs")), folder.join(&name));
            let contents = match &child.content {
                Some((_, inline)) => inline.clone(),
                None if file.exists() => items(&file),
                None => items(&folder.join("mod.rs")),
            };
            self.add([&at[..], &[name]].concat(), &contents, &folder);
        }
        self.0.insert(at, module);
    }

    /// The module that a path names, or that defines what it names.
    fn resolve(&self, at: &[String], path: &[String], hops: usize) -> Option<Names> {
        let Some((first, rest)) = path.split_first() else {
            return Some(at.to_vec());
        };
        let (module, child) = (&self.0[at], [at, &path[..1]].concat());
        let onward = |to: &Names, rest: &[String]| {
            self.resolve(at, &[to, rest].concat(), hops.checked_sub(1)?)
        };
        match first.as_str() {
            "crate" => self.resolve(&[], rest, hops),
            "self" => self.resolve(at, rest, hops),
            "super" => self.resolve(at.split_last()?.1, rest, hops),
            _ if self.0.contains_key(&child) => self.resolve(&child, rest, hops),
            _ if module.defined.contains(first) => Some(at.to_vec()),
            _ => match module.imports.get(first) {
                Some(import) => onward(import, rest),
                None => module.globs.iter().find_map(|glob| {
                    let source = self.resolve(at, glob, hops.checked_sub(1)? / 2)?;
                    (source != at).then(|| self.resolve(&source, path, hops - 1))?
                }),
            },
        }
    }

    /// The module of the longest start of a path that can be followed. What a macro defines cannot.
    fn target(&self, at: &[String], path: &[String]) -> Option<Names> {
        let mut starts = (1..=path.len()).rev().map(|length| &path[..length]);
        starts.find_map(|start| self.resolve(at, start, MOST_HOPS))
    }

    fn uses(&self) -> Uses {
        let mut uses = Uses::new();
        for (from, module) in &self.0 {
            for path in &module.paths {
                let to = self.target(from, path).unwrap_or_default();
                // A module and one inside it are not siblings, and may use each other.
                if let Some(fork) = from.iter().zip(&to).position(|(a, b)| a != b) {
                    let place = format!("{} names {}", from.join("::"), path.join("::"));
                    let siblings = uses.entry(from[..=fork].to_vec()).or_default();
                    siblings.entry(to[..=fork].to_vec()).or_insert(place);
                }
            }
        }
        uses
    }

    /// The shortest circle through each module that is on one, with the paths that make it.
    pub fn circles(&self) -> Vec<String> {
        let (uses, mut shown, mut circles) = (self.uses(), BTreeSet::new(), Vec::new());
        for circle in uses.keys().filter_map(|start| circle(&uses, start)) {
            if shown.insert(BTreeSet::from_iter(circle.clone())) {
                let names = Vec::from_iter(circle.iter().map(|it| &*it[it.len() - 1]));
                let places = circle.windows(2).map(|pair| &*uses[pair[0]][pair[1]]);
                let places = Vec::from_iter(places).join(", ");
                circles.push(format!("{} ({places})", names.join(" -> ")));
            }
        }
        circles
    }
}

fn circle<'a>(uses: &'a Uses, start: &'a Names) -> Option<Vec<&'a Names>> {
    let (mut routes, mut seen) = (VecDeque::from([vec![start]]), BTreeSet::new());
    while let Some(route) = routes.pop_front() {
        let used = uses.get(route[route.len() - 1]);
        for next in used.into_iter().flat_map(BTreeMap::keys) {
            let longer = [&route[..], &[next]].concat();
            if next == start {
                return Some(longer);
            }
            routes.extend(seen.insert(next).then_some(longer));
        }
    }
    None
}

fn items(file: &Path) -> Vec<Item> {
    let place = file.display().to_string();
    let parsed = syn::parse_file(&fs::read_to_string(file).expect(&place));
    parsed.expect(&place).items
}

fn is_test_only(attribute: &Attribute) -> bool {
    let list = attribute.meta.require_list();
    list.is_ok_and(|list| list.path.is_ident("cfg") && list.tokens.to_string() == "test")
}

fn name(item: &Item) -> Option<&syn::Ident> {
    match item {
        Item::Const(it) => Some(&it.ident),
        Item::Enum(it) => Some(&it.ident),
        Item::Fn(it) => Some(&it.sig.ident),
        Item::Macro(it) => it.ident.as_ref(),
        Item::Static(it) => Some(&it.ident),
        Item::Struct(it) => Some(&it.ident),
        Item::Trait(it) => Some(&it.ident),
        Item::Type(it) => Some(&it.ident),
        _ => None,
    }
}

impl Module {
    fn import(&mut self, mut path: Names, tree: &UseTree) {
        let (own, alias) = match tree {
            UseTree::Path(it) => {
                path.push(it.ident.to_string());
                return self.import(path, &it.tree);
            }
            UseTree::Group(it) => {
                let each = |tree| self.import(path.clone(), tree);
                return it.items.iter().for_each(each);
            }
            UseTree::Glob(_) => {
                self.paths.insert(path.clone());
                return self.globs.push(path);
            }
            UseTree::Name(it) => (&it.ident, None),
            UseTree::Rename(it) => (&it.ident, Some(it.rename.to_string())),
        };
        path.extend((own != "self").then(|| own.to_string()));
        let alias = alias.unwrap_or_else(|| path[path.len() - 1].clone());
        self.imports.insert(alias, path.clone());
        self.paths.insert(path);
    }
}

impl Visit<'_> for Module {
    fn visit_item_use(&mut self, item: &syn::ItemUse) {
        if !item.attrs.iter().any(is_test_only) {
            self.import(Vec::new(), &item.tree);
        }
    }

    fn visit_path(&mut self, path: &syn::Path) {
        let names = path.segments.iter().map(|it| it.ident.to_string());
        self.paths.insert(names.collect());
        visit::visit_path(self, path);
    }

    /// A macro's arguments need not parse, so their paths are found as text.
    fn visit_macro(&mut self, call: &syn::Macro) {
        let text = call.tokens.to_string().replace(" :: ", "::");
        let words = text.split(|it: char| !it.is_alphanumeric() && !"_:".contains(it));
        let paths = words.filter(|word| word.contains("::"));
        (self.paths).extend(paths.map(|path| path.split("::").map(String::from).collect()));
        visit::visit_macro(self, call);
    }
}
