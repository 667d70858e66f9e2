//! Just enough of LLVM's textual IR to rewrite it line by line.
//!
//! The text always comes from `opt -S`, which prints one instruction a line in one fixed style.

/// Byte offsets and values of the characters outside every quote and bracket. An outermost bracket
/// counts as outside.
fn outermost(text: &str) -> impl Iterator<Item = (usize, u8)> + '_ {
    let (mut depth, mut quoted) = (0_i32, false);
    text.bytes().enumerate().filter(move |&(_, byte)| {
        match byte {
            b'"' => quoted = !quoted,
            _ if quoted => {}
            b'(' | b'[' | b'{' | b'<' => {
                depth += 1;
                return depth == 1;
            }
            b')' | b']' | b'}' | b'>' => {
                depth -= 1;
                return depth == 0;
            }
            _ => return depth == 0,
        }
        false
    })
}

/// Splits at each `separator` outside quotes and brackets.
pub fn split(text: &str, separator: u8) -> Vec<&str> {
    let cuts = outermost(text).filter(|&(_, byte)| byte == separator);
    let mut start = 0;
    let mut parts = Vec::new();
    for end in cuts.map(|(at, _)| at).chain([text.len()]) {
        parts.push(text[start..end].trim());
        start = end + 1;
    }
    parts.retain(|part| !part.is_empty());
    parts
}

/// The name that a line defines, and the instruction that gives it its value.
pub fn assignment(line: &str) -> Option<(&str, &str)> {
    let line = line.strip_prefix("  ").filter(|it| it.starts_with('%'))?;
    let (at, _) = outermost(line).find(|&(_, byte)| byte == b'=')?;
    Some((line[..at].trim_end(), line[at + 1..].trim_start()))
}

/// The width of an integer type.
pub fn bits(ty: &str) -> Option<u32> {
    ty.strip_prefix('i')?.parse().ok()
}

/// An argument or a parameter, without its attributes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Operand<'a> {
    pub ty: &'a str,
    pub value: &'a str,
    /// All of it, attributes included.
    pub text: &'a str,
}

impl<'a> Operand<'a> {
    pub fn parse(text: &'a str) -> Self {
        let words = split(text, b' ');
        let starts_expression = |word: &&str| {
            matches!(
                *word,
                "getelementptr"
                    | "inttoptr"
                    | "ptrtoint"
                    | "bitcast"
                    | "trunc"
                    | "add"
                    | "sub"
                    | "xor"
            )
        };
        let first = words.iter().position(starts_expression);
        let word = words[first.unwrap_or(words.len() - 1)];
        let value = &text[word.as_ptr() as usize - text.as_ptr() as usize..];
        Self {
            ty: words[0],
            value,
            text,
        }
    }
}

/// A direct call, or the first line of a definition.
#[derive(Debug)]
pub struct Signature<'a> {
    /// Everything up to the function's name.
    pub head: &'a str,
    pub returns: &'a str,
    /// Without the `@`, and with its quotes if it has any.
    pub name: &'a str,
    pub operands: Vec<Operand<'a>>,
}

impl<'a> Signature<'a> {
    pub fn of_definition(line: &'a str) -> Option<Self> {
        line.starts_with("define ").then(|| Self::parse(line))?
    }

    pub fn of_call(line: &'a str) -> Option<Self> {
        let instruction = assignment(line).map_or(line.trim_start(), |(_, it)| it);
        let is_call = ["call ", "tail call ", "notail call "];
        let is_call = is_call.iter().any(|it| instruction.starts_with(it));
        is_call.then(|| Self::parse(line))?
    }

    fn parse(line: &'a str) -> Option<Self> {
        let mut marks = outermost(line);
        let mut next = |wanted| marks.find(|&(_, byte)| byte == wanted).map(|(at, _)| at);
        let (at, open, close) = (next(b'@')?, next(b'(')?, next(b')')?);
        let operands = split(&line[open + 1..close], b',');
        Some(Self {
            head: &line[..at],
            returns: split(&line[..at], b' ').pop()?,
            name: &line[at + 1..open],
            operands: operands.into_iter().map(Operand::parse).collect(),
        })
    }
}
