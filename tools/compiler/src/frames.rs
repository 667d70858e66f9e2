//! Stack frames, which the virtual machine does not guard: one that is too big overwrites its caller's.

use std::collections::HashMap;

use anyhow::{bail, ensure, Context, Result};
use object::read::elf::ElfFile64;
use object::{Endianness, Object, ObjectSection, ObjectSymbol, RelocationTarget, SectionIndex};

const FRAME_BYTES: u64 = 4096;

/// Each function's frame in bytes, by its section and offset. `llc -stack-size-section` records them
/// as a relocated address followed by a ULEB128 number.
pub fn sizes(file: &ElfFile64<Endianness>) -> Result<HashMap<(SectionIndex, u64), u64>> {
    let mut sizes = HashMap::new();
    for section in file.sections().filter(|it| it.name() == Ok(".stack_sizes")) {
        for (offset, relocation) in section.relocations() {
            let RelocationTarget::Symbol(symbol) = relocation.target() else {
                bail!("a frame size belongs to no function");
            };
            let symbol = file.symbol_by_index(symbol)?;
            let code = symbol
                .section_index()
                .context("a frame size belongs to no section")?;
            let record = section.data()?[offset as usize..].split_first_chunk();
            let (addend, size) = record.context("a frame size is cut short")?;
            let size = object::Bytes(size)
                .read_uleb128()
                .ok()
                .context("a frame size is cut short")?;
            sizes.insert((code, symbol.address() + u64::from_le_bytes(*addend)), size);
        }
    }
    Ok(sizes)
}

/// Refuses a function whose locals, with the statics that share its frame, do not fit.
pub fn check(function: &str, locals: u64, statics: u64) -> Result<()> {
    ensure!(
        locals <= FRAME_BYTES,
        "stack overflow: `{function}` needs a frame of {locals} bytes, and the limit is {FRAME_BYTES}. \
         Box its large values, or mark what it calls `#[inline(never)]`"
    );
    ensure!(
        locals + statics <= FRAME_BYTES,
        "the program has {statics} bytes of writable statics, and there is room for {}",
        FRAME_BYTES - locals
    );
    Ok(())
}
