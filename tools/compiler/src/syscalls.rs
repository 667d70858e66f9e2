//! Sends memory routines and traps to Solana's syscalls.

use super::ir::Signature;

/// A syscall costs 10 compute units and about 6 instructions. Up to these sizes, in bytes, plain
/// loads and stores cost no more.
const LONGEST_INLINE_COPY: u64 = 64;
const LONGEST_INLINE_FILL: u64 = 128;

/// SBPF v3 calls a syscall by the 32-bit MurmurHash3 of its name.
pub fn number(name: &str) -> u32 {
    let scramble = |bytes: &[u8]| {
        let word = bytes
            .iter()
            .rfold(0, |word: u32, &byte| word << 8 | u32::from(byte));
        word.wrapping_mul(0xcc9e_2d51)
            .rotate_left(15)
            .wrapping_mul(0x1b87_3593)
    };
    let words = name.as_bytes().chunks_exact(4);
    let tail = scramble(words.remainder());
    let body = words.fold(0, |hash: u32, word| {
        (hash ^ scramble(word))
            .rotate_left(13)
            .wrapping_mul(5)
            .wrapping_add(0xe654_6b64)
    });
    let mut hash = body ^ tail ^ name.len() as u32;
    for (shift, factor) in [(16, 0x85eb_ca6b), (13, 0xc2b2_ae35), (16, 1)] {
        hash = (hash ^ hash >> shift).wrapping_mul(factor);
    }
    hash
}

fn call(name: &str, arguments: &str) -> String {
    format!(
        "  call void inttoptr (i64 {} to ptr)({arguments})",
        number(name)
    )
}

/// Rewrites the calls in place, and defines the `memcmp` that the back end may call.
pub fn lower(module: &str) -> String {
    let mut out = String::new();
    for line in module.lines() {
        if !(line.starts_with("declare ") && line.contains(" @memcmp(")) {
            let replacement = Signature::of_call(line).and_then(|it| replacement(&it));
            out.extend([replacement.as_deref().unwrap_or(line), "\n"]);
        }
    }
    out + &format!(
        "define i32 @memcmp(ptr %left, ptr %right, i64 %length) nounwind {{
  %slot = alloca i32
{}
  %order = load i32, ptr %slot
  ret i32 %order
}}
",
        call(
            "sol_memcmp_",
            "ptr %left, ptr %right, i64 %length, ptr %slot"
        )
    )
}

fn replacement(intrinsic: &Signature) -> Option<String> {
    let (syscall, longest_inline) = match intrinsic.name {
        "llvm.trap" => return Some(call("abort", "")),
        // LLVM may copy a value onto itself, which `sol_memcpy_` refuses. The two cost the same.
        "llvm.memcpy.p0.p0.i64" | "llvm.memmove.p0.p0.i64" => ("sol_memmove_", LONGEST_INLINE_COPY),
        "llvm.memset.p0.i64" => ("sol_memset_", LONGEST_INLINE_FILL),
        _ => return None,
    };
    let [to, from, length, _volatile] = intrinsic.operands[..] else {
        return None;
    };
    if length
        .value
        .parse()
        .is_ok_and(|it: u64| it <= longest_inline)
    {
        return None;
    }
    let arguments = [to, from, length].map(|it| format!("{} {}", it.ty, it.value));
    Some(call(syscall, &arguments.join(", ")))
}
