//! The stages after rustc, on small modules. `tests/program/toolchain.rs` runs what they produce.

use std::fs;

use anyhow::Result;
use object::read::elf::ProgramHeader;
use object::{Endianness, Object};
use uamm_shell::{debian, process};

use super::arithmetic::{self, Round};
use super::image::{Image, CODE_START, STACK_START};
use super::ir::{Operand, Signature};
use super::{calls, link, llvm, syscalls};

/// Ends a test early on a machine that builds with `cargo build-sbf` and has no LLVM.
macro_rules! needs_llvm {
    () => {
        if process::answer(&format!("llc-{}", llvm::VERSION), &["--version"]).is_none() {
            let has_other_compiler =
                process::answer("cargo", &["build-sbf", "--version"]).is_some();
            assert!(
                has_other_compiler || !debian::is_present(),
                "run `cargo xtask build` first"
            );
            eprintln!("skipped: LLVM {} is not installed", llvm::VERSION);
            return;
        }
    };
}

const TARGET: &str = r#"target triple = "bpfel"
target datalayout = "e-m:e-p:64:64-i64:64-i128:128-n32:64-S128"
"#;

/// Compiles and links a module, with an empty runtime.
fn compile(items: &str, entrypoint: &str) -> Result<Image> {
    let folder = tempfile::tempdir()?;
    let (module, runtime) = (
        folder.path().join("in.ll"),
        folder.path().join("runtime.ll"),
    );
    fs::write(
        &module,
        format!("{TARGET}{items}\ndefine i64 @entrypoint(ptr %p) {{\n{entrypoint}\n}}"),
    )?;
    fs::write(&runtime, TARGET)?;
    Ok(link::link(&llvm::compile(&module, &runtime, folder.path())?)?.0)
}

/// Links assembly whose entry point is one `exit` after the given instructions.
fn assemble(instructions: &str, rest: &str) -> Result<Image> {
    let file = tempfile::NamedTempFile::new()?;
    let frame = ".section .stack_sizes,\"\",@progbits\n.quad entrypoint\n.byte 0";
    let function = format!(".type entrypoint,@function\nentrypoint:\n{instructions}\nexit\n.size entrypoint, .-entrypoint");
    fs::write(&file, format!(".text\n{function}\n{frame}\n{rest}\n"))?;
    Ok(link::link(&llvm::assemble(file.path())?)?.0)
}

#[track_caller]
fn assert_refused(result: Result<Image>, words: &[&str]) {
    let message = format!("{:#}", result.expect_err("it should be refused"));
    assert!(words.iter().all(|it| message.contains(it)), "{message}");
}

/// The address that the instruction at the start of `code` loads.
fn loaded_address(code: &[u8]) -> u64 {
    u64::from_le_bytes([&code[4..8], &code[12..16]].concat().try_into().unwrap())
}

#[test]
fn syscall_numbers_are_those_of_the_runtime() {
    assert_eq!(syscalls::number("abort"), 0xb6fc_1a11);
    assert_eq!(syscalls::number("sol_log_"), 0x2075_59bd);
    assert_eq!(syscalls::number("sol_memcpy_"), 0x717c_c4a3);
    assert_eq!(syscalls::number("sol_memcmp_"), 0x5fdc_de31);
}

#[test]
fn a_call_is_read_through_quotes_attributes_and_constant_expressions() {
    let line = r#"  %"a = b" = tail call range(i8 0, 3) { i64, i1 } @"f(, x"(ptr align 8 getelementptr (i8, ptr @g, i64 8), i8 range(i8 0, 2) %c) #3, !noalias !1"#;
    let call = Signature::of_call(line).unwrap();
    assert_eq!((call.returns, call.name), ("{ i64, i1 }", r#""f(, x""#));
    let operands: Vec<_> = call
        .operands
        .iter()
        .map(|&Operand { ty, value, .. }| (ty, value))
        .collect();
    assert_eq!(
        operands,
        [("ptr", "getelementptr (i8, ptr @g, i64 8)"), ("i8", "%c")]
    );
    assert!(Signature::of_call("  call void %pointer(ptr @g)").is_none());
}

#[test]
fn a_narrow_signed_quotient_is_widened_with_its_sign() {
    let runtime = "define noundef i64 @sbf_sdiv_i64(i64 noundef %a, i64 %b) #1 {";
    let lowered = arithmetic::lower("  %q = sdiv exact i8 %a, -3", runtime, Round::First).unwrap();
    let expected = "  %sbf0.1 = sext i8 %a to i64
  %sbf0.2 = sext i8 -3 to i64
  %sbf0.3 = call i64 @sbf_sdiv_i64(i64 %sbf0.1, i64 %sbf0.2) alwaysinline
  %q = trunc i64 %sbf0.3 to i8
declare i64 @sbf_sdiv_i64(i64, i64)
";
    assert_eq!(lowered, expected);
}

#[test]
fn what_the_back_end_does_well_is_left_to_it() {
    let module = "  %a = mul i64 %x, %y\n  %b = lshr i128 %x, 64\n  %c = udiv i32 %x, %y\n";
    assert_eq!(arithmetic::lower(module, "", Round::Last).unwrap(), module);
}

#[test]
fn a_routine_with_other_types_is_refused() {
    let runtime = "define i32 @sbf_sdiv_i64(i64 %a, i64 %b) {";
    let error = arithmetic::lower("  %q = sdiv i64 %a, %b", runtime, Round::First).unwrap_err();
    assert!(error.to_string().contains("`sbf_sdiv_i64`"), "{error}");
}

#[test]
fn only_long_or_unknown_copies_become_syscalls() {
    let first_line = |length: &str| {
        let copy = format!(
            "  call void @llvm.memcpy.p0.p0.i64(ptr align 8 %a, ptr %b, i64 {length}, i1 false)"
        );
        syscalls::lower(&copy).lines().next().unwrap().to_owned()
    };
    assert!(first_line("64").contains("@llvm.memcpy"));
    for length in ["65", "%n"] {
        assert_eq!(
            first_line(length),
            format!("  call void inttoptr (i64 1128493560 to ptr)(ptr %a, ptr %b, i64 {length})")
        );
    }
}

#[test]
fn a_wide_result_takes_one_of_the_five_registers() {
    let first_line = |returns: &str| {
        let module = format!("define internal {returns} @f(i128 %a, i128 %b, i8 %c) #0 {{\nstart:\n  unreachable\n}}");
        calls::lower(&module)
            .unwrap()
            .lines()
            .next()
            .unwrap()
            .to_owned()
    };
    assert_eq!(
        first_line("i64"),
        "define internal i64 @f(i128 %a, i128 %b, i8 %c) #0 {"
    );
    assert_eq!(
        first_line("i128"),
        "define internal i128 @f(i128 %a, i8 %c, ptr %sbf.in) nounwind {"
    );
}

#[test]
fn addresses_and_calls_are_relocated() {
    needs_llvm!();
    let rest = ".section .text.other,\"ax\"\nexit\nother:\nexit\n.section .rodata\n.quad 7\ntable:\n.quad table+3\n.quad other";
    let image = assemble("r1 = table ll\ncall other", rest).unwrap();
    // Data starts 8 bytes in. `other` is instruction 5, and the call is instruction 2.
    assert_eq!(loaded_address(&image.code), 16);
    assert_eq!(image.code[16..24], [0x85, 0x10, 0, 0, 2, 0, 0, 0]);
    assert_eq!(
        image.data,
        [0, 7, 19, CODE_START + 40].map(u64::to_le_bytes).concat()
    );
}

#[test]
fn a_zeroed_static_lives_at_the_bottom_of_the_first_frame() {
    needs_llvm!();
    let image = assemble("r1 = second ll", ".bss\n.zero 24\nsecond:\n.zero 8").unwrap();
    assert_eq!(loaded_address(&image.code), STACK_START + 24);
}

#[test]
fn the_file_is_two_segments_of_version_3() {
    let image = Image {
        data: vec![1; 11],
        code: vec![2; 16],
        entry: CODE_START + 8,
    };
    let bytes = image.to_elf().unwrap();
    let file = link::ObjectFile::parse(&*bytes).unwrap();
    let little = Endianness::Little;
    let segments = file.elf_program_headers().iter();
    let segments: Vec<_> = segments
        .map(|it| {
            (
                it.p_flags(little),
                it.p_vaddr(little),
                it.file_range(little),
            )
        })
        .collect();
    assert_eq!(segments, [(4, 0, (176, 16)), (1, 1 << 32, (192, 16))]);
    assert_eq!(
        (file.entry(), file.elf_header().e_flags.get(little)),
        (image.entry, 3)
    );
    assert_eq!(bytes[192..], image.code);
}

#[test]
fn a_writable_static_with_a_value_is_refused() {
    needs_llvm!();
    let body = "store ptr @counter, ptr %p\nret i64 0";
    assert_refused(
        compile("@counter = global i64 5", body),
        &["`counter`", "writable"],
    );
}

#[test]
fn a_frame_may_fill_4096_bytes_with_the_statics_and_no_more() {
    needs_llvm!();
    let build = |locals: u32, statics: u32| {
        let items = format!("@zeros = global [{statics} x i8] zeroinitializer");
        let body = format!("%a = alloca [{locals} x i8], align 8\nstore volatile ptr %a, ptr %p\nstore volatile ptr @zeros, ptr %p\nret i64 0");
        compile(&items, &body)
    };
    build(4088, 8).unwrap();
    assert_refused(
        build(4088, 16),
        &["16 bytes of writable statics", "room for 8"],
    );
    assert_refused(build(4104, 8), &["stack overflow", "`entrypoint`", "4104"]);
}

#[test]
fn an_undefined_symbol_is_refused() {
    needs_llvm!();
    let body = "%r = call i64 @open(ptr %p)\nret i64 %r";
    assert_refused(
        compile("declare i64 @open(ptr)", body),
        &["undefined symbol `open`", "`entrypoint`"],
    );
}

#[test]
fn an_operation_that_is_not_lowered_is_refused() {
    needs_llvm!();
    let body = "%a = load float, ptr %p\n%b = fmul float %a, %a\nstore float %b, ptr %p\nret i64 0";
    assert_refused(compile("", body), &["__mulsf3", "entrypoint"]);
}

#[test]
fn a_frame_of_unknown_size_is_refused() {
    needs_llvm!();
    let body =
        "%n = load i64, ptr %p\n%a = alloca i8, i64 %n\nstore volatile ptr %a, ptr %p\nret i64 0";
    assert_refused(compile("", body), &["dynamic stack allocation"]);
}

#[test]
fn six_arguments_through_a_pointer_are_refused() {
    needs_llvm!();
    let six = "define internal void @six(i64, i64, i64, i64, i64, i64) { ret void }";
    assert_refused(
        compile(six, "store ptr @six, ptr %p\nret i64 0"),
        &["`six`", "through a pointer"],
    );
    let call = "call void %p(i64 1, i64 2, i64 3, i64 4, i64 5, i64 6)\nret i64 0";
    assert_refused(compile("", call), &["too many arguments"]);
}

#[test]
fn an_instruction_that_sbpf_lacks_or_runs_otherwise_is_refused() {
    needs_llvm!();
    for instruction in [
        "w1 += w2",
        "r1 s/= r2",
        "r1 = (s8)r2",
        "r1 = *(s8 *)(r2 + 0)",
        "r1 = bswap64 r1",
        "lock *(u64 *)(r1 + 0) += r2",
        "gotol +0",
    ] {
        assert_refused(assemble(instruction, ""), &["`entrypoint`", "SBPF lacks"]);
    }
}

#[test]
fn an_unknown_relocation_or_section_is_refused() {
    needs_llvm!();
    assert_refused(
        assemble("", ".section .rodata\n.long entrypoint"),
        &["unknown relocation", ".rodata"],
    );
    assert_refused(
        assemble(
            "",
            ".section .init_array,\"aw\",@init_array\n.quad entrypoint",
        ),
        &["`.init_array`"],
    );
}

#[test]
fn a_program_without_an_entry_point_is_refused() {
    needs_llvm!();
    let file = tempfile::NamedTempFile::new().unwrap();
    let linked = link::link(&llvm::assemble(file.path()).unwrap());
    assert_refused(linked.map(|it| it.0), &["no `entrypoint`"]);
}
