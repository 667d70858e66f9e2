//! Generates the IDL with Anchor's own builder.

use std::path::PathBuf;
use std::{env, fs};

use anchor_lang_idl::build::IdlBuilder;
use anchor_lang_idl::types::{
    IdlDefinedFields, IdlSerialization, IdlType, IdlTypeDef, IdlTypeDefTy,
};
use anyhow::{ensure, Context, Result};
use uamm_shell::files;

use crate::project::{Project, MAIN_PROGRAM};

fn path(project: &Project) -> PathBuf {
    project
        .root
        .join("idl")
        .join(MAIN_PROGRAM)
        .with_extension("json")
}

/// Brings the IDL up to date with the program's source.
pub fn update(project: &Project) -> Result<()> {
    files::update(&path(project), generate(project)?.as_bytes())
}

/// Refuses an IDL that is not what the program's source gives.
pub fn check(project: &Project) -> Result<()> {
    let kept = fs::read_to_string(path(project)).unwrap_or_default();
    ensure!(
        kept.lines().eq(generate(project)?.lines()),
        "idl/uamm.json is out of date. Run `cargo xtask build` and commit it"
    );
    Ok(())
}

/// The IDL's text.
fn generate(project: &Project) -> Result<String> {
    // The builder sets its own compiler flags, so a shared folder would be rebuilt each time.
    let folder = project.target.join("idl-build");
    let arguments = ["--lib", "--target-dir", &folder.to_string_lossy()].map(String::from);
    let builder = IdlBuilder::new()
        .program_path(project.root.join("programs").join(MAIN_PROGRAM))
        .cargo_args(arguments.into());

    // Given this variable, the builder asks rustup to install a toolchain, then misspells its name.
    const TOOLCHAIN: &str = "RUSTUP_TOOLCHAIN";
    let toolchain = env::var_os(TOOLCHAIN);
    env::remove_var(TOOLCHAIN);
    let idl = builder.build();
    if let Some(toolchain) = toolchain {
        env::set_var(TOOLCHAIN, toolchain);
    }

    let mut idl = idl.context("cannot generate the IDL")?;
    add_stored_twins(&mut idl.types)?;
    Ok(serde_json::to_string_pretty(&idl)? + "\n")
}

/// A Rust type can be both Borsh and zero-copy, but a type in an IDL is one or the other, and
/// `declare_program!` cannot put a Borsh type in a zero-copy one. So each such field gets a zero-copy
/// twin of its type, with the same bytes: `StoredPriceSettings` for `PriceSettings`.
fn add_stored_twins(types: &mut Vec<IdlTypeDef>) -> Result<()> {
    let is_borsh = |it: &IdlTypeDef| it.serialization == IdlSerialization::Borsh;
    let originals = types.clone();
    // Twins are appended, so their own fields are reached too.
    let mut next = 0;
    while let Some(holder) = types.get_mut(next) {
        next += 1;
        if is_borsh(holder) {
            continue;
        }
        let mut twins = Vec::new();
        for name in field_type_names(holder) {
            let Some(original) = originals.iter().find(|it| it.name == *name && is_borsh(it))
            else {
                continue;
            };
            name.insert_str(0, "Stored");
            ensure!(
                originals.iter().all(|it| it.name != *name),
                "the IDL needs the name `{name}` for the stored form of `{}`; rename the other type",
                original.name
            );
            twins.push(IdlTypeDef {
                name: name.clone(),
                serialization: IdlSerialization::Bytemuck,
                ..original.clone()
            });
        }
        for twin in twins {
            if !types.contains(&twin) {
                types.push(twin);
            }
        }
    }
    types.sort_by(|a, b| a.name.cmp(&b.name));
    Ok(())
}

/// The defined types of a struct's fields, also inside arrays.
fn field_type_names(holder: &mut IdlTypeDef) -> Vec<&mut String> {
    fn name(ty: &mut IdlType) -> Option<&mut String> {
        match ty {
            IdlType::Defined { name, .. } => Some(name),
            IdlType::Array(element, _) => name(element),
            _ => None,
        }
    }
    match &mut holder.ty {
        IdlTypeDefTy::Struct {
            fields: Some(IdlDefinedFields::Named(fields)),
        } => fields
            .iter_mut()
            .filter_map(|it| name(&mut it.ty))
            .collect(),
        IdlTypeDefTy::Struct {
            fields: Some(IdlDefinedFields::Tuple(fields)),
        } => fields.iter_mut().filter_map(name).collect(),
        _ => Vec::new(),
    }
}

#[cfg(test)]
mod tests {
    use serde_json::{from_value, json, Value};

    use super::*;

    fn holding(name: &str, serialization: &str, field: Value) -> IdlTypeDef {
        let ty = json!({ "kind": "struct", "fields": [{ "name": "field", "type": field }] });
        from_value(json!({ "name": name, "serialization": serialization, "type": ty })).unwrap()
    }

    fn defined(name: &str) -> Value {
        json!({ "defined": { "name": name } })
    }

    #[test]
    fn only_zero_copy_types_hold_the_twin() {
        let types = |stored: &str| {
            vec![
                holding(
                    "Account",
                    "bytemuck",
                    json!({ "array": [defined(stored), 2] }),
                ),
                holding("Argument", "borsh", defined("Limit")),
                holding("Limit", "borsh", json!("u32")),
                holding("Pending", "bytemuck", defined(stored)),
            ]
        };
        let (mut found, mut expected) = (types("Limit"), types("StoredLimit"));
        expected.push(holding("StoredLimit", "bytemuck", json!("u32")));
        add_stored_twins(&mut found).unwrap();
        assert_eq!(found, expected);

        let mut taken = types("Limit");
        taken.push(holding("StoredLimit", "bytemuck", json!("u8")));
        assert!(add_stored_twins(&mut taken).is_err());
    }
}
