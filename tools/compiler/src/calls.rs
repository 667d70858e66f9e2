//! Fits every call into BPF's five argument registers.
//!
//! The arguments that do not fit travel in the caller's frame, and the last register points at them.
//! No optimiser runs afterwards, and every value in the module must have a name (`instnamer`).

use std::collections::BTreeMap;

use anyhow::{bail, ensure, Context, Result};

use super::ir::{bits, split, Operand, Signature};

const REGISTERS: usize = 5;

/// Rewrites each function that takes too many arguments, and its calls.
pub fn lower(module: &str) -> Result<String> {
    let module = without_sret(module);
    let mut plans = BTreeMap::new();
    for function in module.lines().filter_map(Signature::of_definition) {
        if let Some(plan) = Plan::of(&function)? {
            plans.insert(function.name, plan);
        }
    }
    let mut out = String::new();
    let mut lines = module.lines();
    while let Some(line) = lines.next() {
        match Signature::of_definition(line) {
            Some(function) => {
                let body = lines.by_ref().take_while(|&line| line != "}");
                out += &rewrite_function(line, &function, body, &plans)?;
            }
            None => {
                refuse_address(line, &plans)?;
                out.extend([line, "\n"]);
            }
        }
    }
    Ok(out)
}

/// The back end refuses the `sret` mark, though the pointer that bears it is an ordinary argument.
fn without_sret(module: &str) -> String {
    let mut out = String::new();
    for line in module.lines() {
        let mark = (line.find(" sret(").filter(|_| !line.starts_with('@')))
            .map(|at| (at, at + 1 + mark_length(&line[at + 1..])));
        let (start, end) = mark.unwrap_or_default();
        out.extend([&line[..start], &line[end..], "\n"]);
    }
    out
}

fn mark_length(text: &str) -> usize {
    text.find(')').map_or(0, |at| at + 1)
}

/// How many registers a value takes.
fn registers(ty: &str) -> Option<usize> {
    match ty {
        "void" => Some(0),
        "ptr" | "double" | "float" => Some(1),
        _ => match ty.strip_prefix('{').and_then(|it| it.strip_suffix('}')) {
            Some(fields) => split(fields, b',').into_iter().map(registers).sum(),
            None => Some(bits(ty)?.div_ceil(64) as usize),
        },
    }
}

/// Where a function's arguments go.
struct Plan {
    /// For each argument, its offset in the caller's area, or `None` for a register.
    offsets: Vec<Option<usize>>,
    area_bytes: usize,
}

impl Plan {
    /// `None` when all the arguments fit as they are.
    fn of(function: &Signature) -> Result<Option<Self>> {
        let size = |ty| {
            registers(ty)
                .with_context(|| format!("`{}` passes an unsupported `{ty}`", function.name))
        };
        // The back end returns anything wider than a register through a hidden pointer.
        let available = REGISTERS - usize::from(size(function.returns)? > 1);
        let sizes: Vec<usize> =
            (function.operands.iter().map(|it| size(it.ty))).collect::<Result<_>>()?;
        if sizes.iter().sum::<usize>() <= available {
            return Ok(None);
        }
        ensure!(
            function.head.contains(" internal ") || function.head.contains(" private "),
            "`{}` is exported and takes more than {REGISTERS} registers of arguments",
            function.name
        );
        let (mut free, mut area_bytes) = (available - 1, 0);
        let place = |size| {
            if size <= free {
                free -= size;
                return None;
            }
            area_bytes += 8 * size;
            Some(area_bytes - 8 * size)
        };
        let offsets = sizes.into_iter().map(place).collect();
        Ok(Some(Self {
            offsets,
            area_bytes,
        }))
    }

    /// The new call or first line, and the arguments left out of it with their offsets. The
    /// function's attributes go, since they may say that it reads no memory.
    fn apply<'a>(
        &self,
        signature: &Signature<'a>,
        area: &str,
    ) -> (String, Vec<(Operand<'a>, usize)>) {
        let mut line = format!(
            "{}@{}(",
            signature.head.replace(" tail call ", " call "),
            signature.name
        );
        let mut moved = Vec::new();
        for (&operand, offset) in signature.operands.iter().zip(&self.offsets) {
            match *offset {
                Some(offset) => moved.push((operand, offset)),
                None => line.extend([operand.text, ", "]),
            }
        }
        (format!("{line}ptr {area}) nounwind"), moved)
    }
}

fn rewrite_function<'a>(
    first_line: &str,
    function: &Signature,
    mut body: impl Iterator<Item = &'a str>,
    plans: &BTreeMap<&str, Plan>,
) -> Result<String> {
    let entry_label = body.next().filter(|line| !line.starts_with(' '));
    let entry_label = entry_label.context("a function's first block has no name")?;
    let mut code = String::new();
    let mut first_line = first_line.to_owned();
    if let Some(plan) = plans.get(function.name) {
        let (line, moved) = plan.apply(function, "%sbf.in");
        first_line = line + " {";
        for (Operand { ty, value, .. }, offset) in moved {
            code += &format!(
                "  %sbf.in.{offset} = getelementptr inbounds i8, ptr %sbf.in, i64 {offset}\n"
            );
            code += &format!("  {value} = load {ty}, ptr %sbf.in.{offset}, align 8\n");
        }
    }
    let mut area_bytes = 0;
    for (number, line) in body.enumerate() {
        let planned = Signature::of_call(line).and_then(|call| Some((plans.get(call.name)?, call)));
        let Some((plan, call)) = planned else {
            refuse_address(line, plans)?;
            code.extend([line, "\n"]);
            continue;
        };
        ensure!(
            call.operands.len() == plan.offsets.len(),
            "a call does not match `{}`",
            call.name
        );
        call.operands
            .iter()
            .try_for_each(|it| refuse_address(it.value, plans))?;
        area_bytes = plan.area_bytes.max(area_bytes);
        let (line, moved) = plan.apply(&call, "%sbf.out");
        for (Operand { ty, value, .. }, offset) in moved {
            let slot = format!("%sbf.out.{number}.{offset}");
            code += &format!("  {slot} = getelementptr inbounds i8, ptr %sbf.out, i64 {offset}\n");
            code += &format!("  store {ty} {value}, ptr {slot}, align 8\n");
        }
        code.extend([&line, "\n"]);
    }
    let area = match area_bytes {
        0 => String::new(),
        _ => format!("  %sbf.out = alloca [{area_bytes} x i8], align 8\n"),
    };
    Ok(format!("{first_line}\n{entry_label}\n{area}{code}}}\n"))
}

/// A call through a pointer would not know that the arguments have moved.
fn refuse_address(text: &str, plans: &BTreeMap<&str, Plan>) -> Result<()> {
    for (at, _) in text.match_indices('@') {
        let rest = &text[at + 1..];
        let end = match rest.strip_prefix('"') {
            Some(quoted) => quoted.find('"').map(|end| end + 2),
            None => rest.find(|it: char| !it.is_ascii_alphanumeric() && !"$._-".contains(it)),
        };
        let name = &rest[..end.unwrap_or(rest.len())];
        if plans.contains_key(name) {
            bail!("`{name}` takes more than {REGISTERS} registers of arguments, so it cannot be called through a pointer");
        }
    }
    Ok(())
}
