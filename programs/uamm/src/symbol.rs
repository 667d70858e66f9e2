use std::fmt::{self, Write};

use anchor_lang::prelude::*;

/// The name that a pool's creator gave a token. It proves nothing about the mint.
#[zero_copy]
#[derive(Debug, PartialEq, Eq)]
pub struct Symbol {
    /// Printable ASCII, padded with zeros.
    pub bytes: [u8; 12],
}

impl Symbol {
    /// No token.
    pub const NONE: Self = Self { bytes: [0; 12] };
    /// Stands for the pool's share token in a refusal.
    pub const SHARES: Self = Self {
        bytes: *b"pool shares\0",
    };

    /// Whether a reader would take the two for the same name.
    pub fn is_like(&self, other: &Self) -> bool {
        self.bytes.eq_ignore_ascii_case(&other.bytes)
    }
}

/// Shows `?` for a byte that is not printable, so a forged account cannot steer a terminal.
impl fmt::Display for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = self.bytes.iter().take_while(|&&byte| byte != 0);
        text.try_for_each(|&byte| {
            f.write_char(if matches!(byte, b' '..=b'~') {
                byte.into()
            } else {
                '?'
            })
        })
    }
}
