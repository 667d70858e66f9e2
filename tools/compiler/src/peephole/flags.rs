//! Branches on a condition itself, where the back end first stores it as 0 or 1.

use super::asm::{opposite, Line, Source};

/// Rewrites `r = 1; if c goto L; r = 0; L: r &= 1; if r != 0 goto X`, and its variants, as
/// `r = 1; if c goto X; r = 0`. The moves then usually fall out of use.
pub fn branch_directly(lines: Vec<Line>) -> Vec<Line> {
    let is_used_once = |label| lines.iter().filter(|it| it.target() == Some(label)).count() == 1;
    let mut out = Vec::new();
    let mut rest = &lines[..];
    while let Some(&line) = rest.first() {
        match direct(rest) {
            Some((label, replacement, after)) if is_used_once(label) => {
                out.extend(replacement);
                rest = after;
            }
            _ => {
                out.push(line);
                rest = &rest[1..];
            }
        }
    }
    out
}

/// If `lines` begin with the pattern: the label that goes, the new lines, and the lines after it.
fn direct<'a, 'b>(lines: &'b [Line<'a>]) -> Option<(&'a str, [Line<'a>; 3], &'b [Line<'a>])> {
    let (&[set, condition, reset, join], rest) = lines.split_first_chunk()?;
    let (
        Line::Move(flag, Source::Constant(bit @ 0..=1)),
        Line::Branch(left, comparison, right, label),
    ) = (set, condition)
    else {
        return None;
    };
    let reads_flag = left == flag || right == Source::Register(flag);
    if reads_flag
        || reset != Line::Move(flag, Source::Constant(1 - bit))
        || join != Line::Label(label)
    {
        return None;
    }
    let mask = [Line::Compute(flag, "&=", Source::Constant(1))];
    let (&test, rest) = rest.strip_prefix(&mask).unwrap_or(rest).split_first()?;
    let Line::Branch(tested, relation @ ("==" | "!="), Source::Constant(value @ 0..=1), target) =
        test
    else {
        return None;
    };
    let replacement = if (bit == value) == (relation == "==") {
        [set, Line::Branch(left, comparison, right, target), reset]
    } else {
        [
            reset,
            Line::Branch(left, opposite(comparison)?, right, target),
            set,
        ]
    };
    (tested == flag).then_some((label, replacement, rest))
}
