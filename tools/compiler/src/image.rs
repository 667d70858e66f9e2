//! The file that Solana loads: SBPF v3, which is two segments and no relocations.

use anyhow::Result;
use object::write::elf::{FileHeader, ProgramHeader, Writer};
use object::{elf, Endianness};

use super::opcodes;

/// Where the virtual machine maps each region.
pub const DATA_START: u64 = 0;
pub const CODE_START: u64 = 1 << 32;
pub const STACK_START: u64 = 2 << 32;

const SBPF_VERSION: u32 = 3;

/// A linked program.
#[derive(Debug)]
pub struct Image {
    /// Read-only.
    pub data: Vec<u8>,
    pub code: Vec<u8>,
    pub entry: u64,
}

impl Image {
    pub fn to_elf(&self) -> Result<Vec<u8>> {
        let mut file = Vec::new();
        let mut writer = Writer::new(Endianness::Little, true, &mut file);
        writer.reserve_file_header();
        writer.reserve_program_headers(2);
        let segments = [
            (elf::PF_R, DATA_START, &self.data),
            (elf::PF_X, CODE_START, &self.code),
        ];
        let headers = segments.map(|(p_flags, address, bytes)| {
            let size = bytes.len().next_multiple_of(opcodes::SIZE);
            ProgramHeader {
                p_type: elf::PT_LOAD,
                p_flags,
                p_offset: writer.reserve(size, opcodes::SIZE) as u64,
                p_vaddr: address,
                p_paddr: address,
                p_filesz: size as u64,
                p_memsz: size as u64,
                p_align: opcodes::SIZE as u64,
            }
        });
        writer.write_file_header(&FileHeader {
            os_abi: elf::ELFOSABI_NONE,
            abi_version: 0,
            e_type: elf::ET_DYN,
            e_machine: elf::EM_BPF,
            e_entry: self.entry,
            e_flags: SBPF_VERSION,
        })?;
        headers
            .iter()
            .for_each(|it| writer.write_program_header(it));
        for (_, _, bytes) in segments {
            writer.write(bytes);
            writer.write_align(opcodes::SIZE);
        }
        Ok(file)
    }
}
