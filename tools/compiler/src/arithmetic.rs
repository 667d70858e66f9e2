//! Replaces the arithmetic that the BPF back end lacks with calls to `runtime`.
//!
//! An operation that is not handled here stays as it is, and `llc` then refuses it by name.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{ensure, Result};

use super::ir::{assignment, bits, split, Operand, Signature};

/// What is taken from Rust's `compiler_builtins`: enough of `f64` for Solana's rent formula.
pub const FLOAT_ROUTINES: [&str; 6] = [
    "__adddf3",
    "__subdf3",
    "__muldf3",
    "__divdf3",
    "__floatundidf",
    "__fixunsdfdi",
];

/// LLVM's integer comparisons, which it numbers from 32.
const PREDICATES: [&str; 10] = [
    "eq", "ne", "ugt", "uge", "ult", "ule", "sgt", "sge", "slt", "sle",
];

const WIDE: &str = "i128";

/// Lowering runs twice, with the optimiser in between.
#[derive(Clone, Copy, PartialEq)]
pub enum Round {
    /// Leaves 64-bit overflow checks, which the optimiser would only put back.
    First,
    Last,
}

/// Rewrites `module` to call the routines that `runtime` defines.
pub fn lower(module: &str, runtime: &str, round: Round) -> Result<String> {
    let mut lowering = Lowering {
        round,
        out: String::new(),
        names: 0,
        routines: BTreeMap::new(),
    };
    for line in module.lines() {
        let replaced =
            assignment(line).and_then(|(result, instruction)| match Signature::of_call(line) {
                Some(call) => lowering.intrinsic(result, &call),
                None => lowering.instruction(result, instruction),
            });
        if replaced.is_none() {
            lowering.out.extend([line, "\n"]);
        }
    }
    // LLVM accepts a call with the wrong types and makes nonsense of it.
    let defined: BTreeSet<String> = (runtime.lines().filter_map(Signature::of_definition))
        .map(|it| declaration(it.returns, it.name, it.operands.iter().map(|it| it.ty)))
        .collect();
    for (name, (returns, types)) in &lowering.routines {
        let types = || types.iter().map(String::as_str);
        let wanted = match returns.as_str() {
            WIDE => declaration("void", name, ["ptr"].into_iter().chain(types())),
            _ => declaration(returns, name, types()),
        };
        ensure!(
            defined.contains(&wanted),
            "the runtime has no `{name}` of the form `{wanted}`"
        );
        lowering.out.extend([&wanted, "\n"]);
        if returns == WIDE {
            lowering.out += &by_value(name, types().count());
        }
    }
    Ok(lowering.out)
}

fn declaration<'a>(returns: &str, name: &str, types: impl Iterator<Item = &'a str>) -> String {
    format!(
        "declare {returns} @{name}({})",
        types.collect::<Vec<_>>().join(", ")
    )
}

/// Rust returns 128 bits through a pointer. This adapter returns them as a value.
fn by_value(name: &str, arguments: usize) -> String {
    let arguments = ["i128 %a", "i128 %b"][..arguments].join(", ");
    format!(
        "define internal i128 @{name}.value({arguments}) {{
  %slot = alloca i128, align 16
  call void @{name}(ptr %slot, {arguments}) alwaysinline
  %value = load i128, ptr %slot
  ret i128 %value
}}
"
    )
}

struct Lowering {
    round: Round,
    out: String,
    names: usize,
    /// The return and argument types of each routine called so far.
    routines: BTreeMap<String, (String, Vec<String>)>,
}

impl Lowering {
    fn assign(&mut self, result: &str, instruction: &str) {
        self.out.extend(["  ", result, " = ", instruction, "\n"]);
    }

    fn temporary(&mut self, instruction: &str) -> String {
        self.names += 1;
        let name = format!("%sbf{}.{}", self.round as u8, self.names);
        self.assign(&name, instruction);
        name
    }

    /// The text of a call to a routine whose arguments all have the type `ty`.
    fn call(&mut self, returns: &str, name: &str, ty: &str, values: &[&str]) -> String {
        let types = (returns.to_owned(), vec![ty.to_owned(); values.len()]);
        self.routines.insert(name.to_owned(), types);
        let adapter = if returns == WIDE { ".value" } else { "" };
        let arguments: Vec<_> = values.iter().map(|it| format!("{ty} {it}")).collect();
        let inline = if FLOAT_ROUTINES.contains(&name) {
            ""
        } else {
            " alwaysinline"
        };
        format!(
            "call {returns} @{name}{adapter}({}){inline}",
            arguments.join(", ")
        )
    }

    fn instruction(&mut self, result: &str, instruction: &str) -> Option<()> {
        let (operation, rest) = instruction.split_once(' ')?;
        let lowered = match operation {
            "mul" | "udiv" | "urem" | "sdiv" | "srem" | "shl" | "lshr" | "ashr" => {
                let (left, right) = binary_operands(rest);
                self.integer(operation, left.ty, left.value, right)?
            }
            "fadd" | "fsub" | "fmul" | "fdiv" if rest.starts_with("double ") => {
                let (left, right) = binary_operands(rest);
                let name = format!("__{}df3", &operation[1..]);
                self.call("double", &name, "double", &[left.value, right])
            }
            "uitofp" => {
                let from = Operand::parse(without_flags(rest).strip_suffix(" to double")?);
                let value = match bits(from.ty)? {
                    64 => from.value.to_owned(),
                    ..64 => self.temporary(&format!("zext {} to i64", from.text)),
                    _ => return None,
                };
                self.call("double", "__floatundidf", "i64", &[&value])
            }
            _ => return None,
        };
        self.assign(result, &lowered);
        Some(())
    }

    /// The replacement for an integer operation, if it needs one.
    fn integer(&mut self, operation: &str, ty: &str, left: &str, right: &str) -> Option<String> {
        let is_shift = matches!(operation, "shl" | "lshr" | "ashr");
        let wide = match bits(ty)? {
            _ if is_shift && right.parse::<u32>().is_ok() => return None,
            ..=64 if matches!(operation, "sdiv" | "srem") => "i64",
            65..=128 => WIDE,
            256 if operation == "mul" => return Some(self.product_of_halves(left, right)),
            _ => return None,
        };
        let name = format!("sbf_{operation}_{wide}");
        if ty == wide {
            return Some(self.call(wide, &name, wide, &[left, right]));
        }
        let signed = matches!(operation, "sdiv" | "srem" | "ashr");
        let extend = if signed { "sext" } else { "zext" };
        let [left, right] =
            [left, right].map(|it| self.temporary(&format!("{extend} {ty} {it} to {wide}")));
        let call = self.call(wide, &name, wide, &[&left, &right]);
        Some(format!("trunc {wide} {} to {ty}", self.temporary(&call)))
    }

    /// A 256-bit product, which is how Rust asks for all of a 128-bit one.
    fn product_of_halves(&mut self, left: &str, right: &str) -> String {
        let [(a_high, a_low), (b_high, b_low)] = [left, right].map(|value| {
            let shifted = self.temporary(&format!("lshr i256 {value}, 128"));
            let mut half = |it: &str| self.temporary(&format!("trunc i256 {it} to i128"));
            (half(&shifted), half(value))
        });
        let mut part = |name, a: &str, b: &str| {
            let call = self.call(WIDE, name, WIDE, &[a, b]);
            let value = self.temporary(&call);
            self.temporary(&format!("zext i128 {value} to i256"))
        };
        let low = part("sbf_mul_i128", &a_low, &b_low);
        let carry = part("sbf_mulhi_i128", &a_low, &b_low);
        let first = part("sbf_mul_i128", &a_high, &b_low);
        let second = part("sbf_mul_i128", &a_low, &b_high);
        let cross = self.temporary(&format!("add i256 {first}, {second}"));
        let high = self.temporary(&format!("add i256 {cross}, {carry}"));
        let high = self.temporary(&format!("shl i256 {high}, 128"));
        format!("or i256 {high}, {low}")
    }

    fn intrinsic(&mut self, result: &str, call: &Signature) -> Option<()> {
        let name = call.name.strip_prefix("llvm.")?;
        let Operand { ty, value, .. } = *call.operands.first()?;
        let lowered = match name {
            "ctlz.i64" | "ctlz.i128" => self.call(ty, &format!("sbf_ctlz_{ty}"), ty, &[value]),
            // A comparison hidden from the optimiser for the sake of the Linux kernel's verifier.
            _ if name.starts_with("bpf.compare.") => {
                let predicate = PREDICATES.get(value.parse::<usize>().ok()?.checked_sub(32)?)?;
                let (left, right) = (call.operands.get(1)?, call.operands.get(2)?);
                format!(
                    "icmp {predicate} {} {}, {}",
                    left.ty, left.value, right.value
                )
            }
            // Rust's routine saturates, as the intrinsic must.
            "fptoui.sat.i64.f64" => self.call("i64", "__fixunsdfdi", ty, &[value]),
            "umul.with.overflow.i64" if self.round == Round::First => return None,
            "umul.with.overflow.i64"
            | "umul.with.overflow.i128"
            | "smul.with.overflow.i64"
            | "smul.with.overflow.i128" => {
                let other = call.operands.get(1)?.value;
                let product = self.integer("mul", ty, value, other);
                let product =
                    self.temporary(&product.unwrap_or(format!("mul {ty} {value}, {other}")));
                let check = self.call(
                    "i1",
                    &format!("sbf_{}o_{ty}", &name[..4]),
                    ty,
                    &[value, other],
                );
                let overflows = self.temporary(&check);
                let pair = call.returns;
                let half = self.temporary(&format!("insertvalue {pair} poison, {ty} {product}, 0"));
                format!("insertvalue {pair} {half}, i1 {overflows}, 1")
            }
            _ => return None,
        };
        self.assign(result, &lowered);
        Some(())
    }
}

/// Drops the flags that only tell the optimiser what cannot happen.
fn without_flags(mut text: &str) -> &str {
    while let Some(("nuw" | "nsw" | "exact" | "nneg", rest)) = text.split_once(' ') {
        text = rest;
    }
    text
}

fn binary_operands(text: &str) -> (Operand<'_>, &str) {
    let operands = split(without_flags(text), b',');
    (Operand::parse(operands[0]), operands[1])
}
