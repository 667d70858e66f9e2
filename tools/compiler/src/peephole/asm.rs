//! BPF assembly, as `llc` prints it and `llvm-mc` reads it.

use std::fmt;

pub type Register = usize;

/// Points at the top of the frame, and never changes.
pub const FRAME: Register = 10;

/// The second operand of an instruction. The machine sign-extends a constant.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Source {
    Register(Register),
    Constant(i32),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Place {
    pub bits: u8,
    pub base: Register,
    pub offset: i16,
}

/// A line of a function.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Line<'a> {
    Label(&'a str),
    Move(Register, Source),
    /// Copies the lower 32 bits and clears the rest.
    MoveLower(Register, Register),
    /// Loads a 64-bit constant or an address.
    MoveWide(Register, &'a str),
    /// With an operator such as `+=`.
    Compute(Register, &'a str, Source),
    /// Negates or swaps bytes, with the text that goes before the register.
    Unary(Register, &'a str),
    Load(Register, Place),
    Store(Place, Source),
    /// With a comparison such as `s<`, and a label.
    Branch(Register, &'a str, Source, &'a str),
    Jump(&'a str),
    Call(&'a str),
    CallPointer(Register),
    Exit,
}

const OPERATORS: [&str; 11] = [
    "+=", "-=", "*=", "/=", "%=", "&=", "|=", "^=", "<<=", ">>=", "s>>=",
];
const OPPOSITES: [[&str; 2]; 5] = [
    ["==", "!="],
    ["<", ">="],
    [">", "<="],
    ["s<", "s>="],
    ["s>", "s<="],
];

/// The comparison that holds exactly when this one does not.
pub fn opposite(comparison: &str) -> Option<&'static str> {
    let pair = OPPOSITES.iter().find(|it| it.contains(&comparison))?;
    Some(pair[usize::from(pair[0] == comparison)])
}

fn register(text: &str) -> Option<Register> {
    text.strip_prefix('r')?
        .parse()
        .ok()
        .filter(|&it| it <= FRAME)
}

fn source(text: &str) -> Option<Source> {
    (register(text).map(Source::Register)).or_else(|| text.parse().ok().map(Source::Constant))
}

/// Reads the words of `*(u64 *)(r10 - 8)`.
fn place(words: &[&str]) -> Option<Place> {
    let [bits, base, sign @ ("+" | "-"), offset] = *words else {
        return None;
    };
    Some(Place {
        bits: bits.strip_prefix("*(u")?.parse().ok()?,
        base: register(base.strip_prefix("*)(")?)?,
        offset: format!("{sign}{}", offset.strip_suffix(')')?)
            .parse()
            .ok()?,
    })
}

impl<'a> Line<'a> {
    /// `None` for anything whose meaning is not known here.
    pub fn parse(text: &'a str) -> Option<Self> {
        let words: Vec<&str> = text.split_whitespace().collect();
        Some(match words[..] {
            ["exit"] => Self::Exit,
            [label] => Self::Label(label.strip_suffix(':')?),
            ["goto", label] => Self::Jump(label),
            ["call", callee] => Self::Call(callee),
            ["callx", callee] => Self::CallPointer(register(callee)?),
            ["if", left, comparison, right, "goto", label] => {
                opposite(comparison)?;
                Self::Branch(register(left)?, comparison, source(right)?, label)
            }
            [to, "=", from] if from.strip_prefix('-') == Some(to) => {
                Self::Unary(register(to)?, "-")
            }
            [to, "=", swap @ ("be16" | "be32" | "be64"), from] if from == to => {
                Self::Unary(register(to)?, swap)
            }
            [to, "=", from] => Self::Move(register(to)?, source(from)?),
            [to, "=", value, "ll"] => Self::MoveWide(register(to)?, value),
            [to, operator, by] if OPERATORS.contains(&operator) => {
                Self::Compute(register(to)?, operator, source(by)?)
            }
            [to, "=", ref from @ ..] => Self::Load(register(to)?, place(from)?),
            [ref to @ .., "=", from] => Self::Store(place(to)?, source(from)?),
            _ => return None,
        })
    }

    /// The label that it may jump to.
    pub fn target(&self) -> Option<&'a str> {
        match *self {
            Self::Branch(.., label) | Self::Jump(label) => Some(label),
            _ => None,
        }
    }

    /// Whether the next line can run straight after it.
    pub fn falls_through(&self) -> bool {
        !matches!(self, Self::Jump(_) | Self::Exit)
    }
}

impl fmt::Display for Source {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Register(number) => write!(out, "r{number}"),
            Self::Constant(value) => write!(out, "{value}"),
        }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let sign = if self.offset < 0 { '-' } else { '+' };
        write!(
            out,
            "*(u{} *)(r{} {sign} {})",
            self.bits,
            self.base,
            self.offset.unsigned_abs()
        )
    }
}

impl fmt::Display for Line<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Label(label) => write!(out, "{label}:"),
            Self::Move(to, from) => write!(out, "r{to} = {from}"),
            Self::MoveLower(to, from) => write!(out, "w{to} = w{from}"),
            Self::MoveWide(to, value) => write!(out, "r{to} = {value} ll"),
            Self::Compute(to, operator, by) => write!(out, "r{to} {operator} {by}"),
            Self::Unary(to, "-") => write!(out, "r{to} = -r{to}"),
            Self::Unary(to, operator) => write!(out, "r{to} = {operator} r{to}"),
            Self::Load(to, from) => write!(out, "r{to} = {from}"),
            Self::Store(to, from) => write!(out, "{to} = {from}"),
            Self::Branch(left, comparison, right, label) => {
                write!(out, "if r{left} {comparison} {right} goto {label}")
            }
            Self::Jump(label) => write!(out, "goto {label}"),
            Self::Call(callee) => write!(out, "call {callee}"),
            Self::CallPointer(callee) => write!(out, "callx r{callee}"),
            Self::Exit => write!(out, "exit"),
        }
    }
}
