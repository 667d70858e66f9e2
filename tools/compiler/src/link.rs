//! Places the sections of `llc`'s object file in memory, and applies its relocations.

use std::collections::HashMap;

use anyhow::{bail, ensure, Context, Result};
use object::read::elf::{ElfFile64, ElfSection64};
use object::{
    elf, Endianness, Object, ObjectSection, ObjectSymbol, Relocation, RelocationFlags,
    RelocationTarget, SectionIndex, SectionKind, SymbolKind,
};

use super::image::{Image, CODE_START, DATA_START, STACK_START};
use super::{frames, opcodes};

pub type ObjectFile<'a> = ElfFile64<'a, Endianness>;
type Section<'a> = ElfSection64<'a, 'a, Endianness>;

/// The function that Solana calls.
pub const ENTRYPOINT: &str = "entrypoint";

/// A relocation that `object` has no name for: an address in data.
const R_BPF_64_ABS64: u32 = 2;

/// Links a program. Also returns a table of its functions: first instruction, length, frame, name.
pub fn link(object: &[u8]) -> Result<(Image, String)> {
    let file = ObjectFile::parse(object)?;
    let mut layout = Layout::of(&file)?;
    for section in file.sections() {
        if layout.addresses.contains_key(&section.index()) {
            for (offset, relocation) in section.relocations() {
                layout
                    .relocate(&file, &section, offset, &relocation)
                    .with_context(|| format!("in `{}`", name_at(&file, section.index(), offset)))?;
            }
        }
    }
    let frames = frames::sizes(&file)?;
    let (mut entry, mut table) = (None, Vec::new());
    for function in file.symbols().filter(|it| it.kind() == SymbolKind::Text) {
        let name = function.name()?;
        let section = function
            .section_index()
            .context("a function has no section")?;
        let start = layout.addresses[&section] + function.address();
        let (at, length) = ((start - CODE_START) as usize, function.size() as usize);
        opcodes::check(name, &layout.code[at..at + length])?;
        let frame = frames.get(&(section, function.address()));
        let frame = *frame.with_context(|| format!("the frame of `{name}` has no known size"))?;
        let statics = if name == ENTRYPOINT {
            layout.statics
        } else {
            0
        };
        frames::check(name, frame, statics)?;
        entry = entry.or((name == ENTRYPOINT).then_some(start));
        table.push(format!(
            "{:>6} {:>6} {frame:>5} {name}\n",
            at / opcodes::SIZE,
            length / opcodes::SIZE
        ));
    }
    table.sort();
    let entry = entry.context("the program has no `entrypoint`; is `no-entrypoint` on?")?;
    Ok((
        Image {
            data: layout.data,
            code: layout.code,
            entry,
        },
        table.concat(),
    ))
}

/// The function or variable that holds a byte.
fn name_at(file: &ObjectFile, section: SectionIndex, offset: u64) -> String {
    let mut symbols = file
        .symbols()
        .filter(|it| it.section_index() == Some(section));
    let holder = symbols.find(|it| (it.address()..it.address() + it.size()).contains(&offset));
    let name = holder.map_or_else(|| file.section_by_index(section)?.name(), |it| it.name());
    name.unwrap_or_default().to_owned()
}

struct Layout {
    addresses: HashMap<SectionIndex, u64>,
    data: Vec<u8>,
    code: Vec<u8>,
    /// Bytes of statics that start as zero.
    statics: u64,
}

impl Layout {
    fn of(file: &ObjectFile) -> Result<Self> {
        // Nothing may sit at the null address.
        let mut layout = Self {
            addresses: HashMap::new(),
            data: vec![0; 8],
            code: Vec::new(),
            statics: 0,
        };
        for section in file.sections() {
            if section
                .elf_section_header()
                .sh_flags
                .get(Endianness::Little)
                & u64::from(elf::SHF_ALLOC)
                != 0
            {
                let address = layout.place(file, &section)?;
                layout.addresses.insert(section.index(), address);
            }
        }
        Ok(layout)
    }

    fn place(&mut self, file: &ObjectFile, section: &Section) -> Result<u64> {
        let (name, align) = (section.name()?, section.align().max(1));
        let (bytes, start) = match section.kind() {
            SectionKind::Text => (&mut self.code, CODE_START),
            SectionKind::ReadOnlyData | SectionKind::ReadOnlyString => (&mut self.data, DATA_START),
            // Constants that hold addresses: writable only for a loader's sake.
            SectionKind::Data if name.starts_with(".data.rel.ro") => (&mut self.data, DATA_START),
            SectionKind::Data => bail!(
                "the static `{}` is writable and has a value, and a program has no memory for that",
                name_at(file, section.index(), 0)
            ),
            // Each run starts with a zeroed stack, and the entry point's frame is its first 4 KiB.
            // Locals fill a frame from the top, and `frames::check` keeps the two apart.
            SectionKind::UninitializedData => {
                let offset = self.statics.next_multiple_of(align);
                self.statics = offset + section.size();
                return Ok(STACK_START + offset);
            }
            _ => bail!("the section `{name}` is of a kind that a program cannot have"),
        };
        let offset = bytes.len().next_multiple_of(align as usize);
        bytes.resize(offset, 0);
        bytes.extend(section.data()?);
        Ok(start + offset as u64)
    }

    fn relocate(
        &mut self,
        file: &ObjectFile,
        section: &Section,
        offset: u64,
        relocation: &Relocation,
    ) -> Result<()> {
        let (RelocationFlags::Elf { r_type }, RelocationTarget::Symbol(symbol), true) = (
            relocation.flags(),
            relocation.target(),
            relocation.has_implicit_addend(),
        ) else {
            bail!("unknown relocation {relocation:?}");
        };
        let symbol = file.symbol_by_index(symbol)?;
        let Some(base) = symbol
            .section_index()
            .and_then(|it| self.addresses.get(&it))
        else {
            bail!("undefined symbol `{}`", symbol.name()?);
        };
        let target = base + symbol.address();
        let place = self.addresses[&section.index()] + offset;
        let in_code = section.kind() == SectionKind::Text;
        let bytes = match in_code {
            true => &mut self.code[(place - CODE_START) as usize..],
            false => &mut self.data[(place - DATA_START) as usize..],
        };
        let immediate =
            |bytes: &[u8]| i64::from(i32::from_le_bytes([bytes[4], bytes[5], bytes[6], bytes[7]]));
        match r_type {
            elf::R_BPF_64_64 if in_code && bytes[0] == opcodes::LOAD_WIDE => {
                let address = target.wrapping_add_signed(immediate(bytes)).to_le_bytes();
                bytes[4..8].copy_from_slice(&address[..4]);
                bytes[12..16].copy_from_slice(&address[4..]);
            }
            // A call counts instructions, from the one after it.
            elf::R_BPF_64_32 if in_code && bytes[0] == opcodes::CALL => {
                ensure!(
                    (CODE_START..STACK_START).contains(&target),
                    "`{}` is called but is not code",
                    symbol.name()?
                );
                let distance =
                    (target as i64 - place as i64) / opcodes::SIZE as i64 + immediate(bytes);
                bytes[1] = opcodes::CALL_WITHIN_PROGRAM;
                bytes[4..8].copy_from_slice(&i32::try_from(distance)?.to_le_bytes());
            }
            R_BPF_64_ABS64 if !in_code => {
                let addend = u64::from_le_bytes(bytes[..8].try_into()?);
                bytes[..8].copy_from_slice(&target.wrapping_add(addend).to_le_bytes());
            }
            _ => bail!("unknown relocation of type {r_type}"),
        }
        Ok(())
    }
}
