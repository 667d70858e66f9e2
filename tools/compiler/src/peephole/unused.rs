//! Removes instructions whose results nothing reads.

use super::asm::{Line, Register, Source, FRAME};
use super::jumps;

/// One bit for each register.
type Set = u16;

const ARGUMENTS: Set = 0b11_1110;
const RESULT: Set = 0b1;

fn only(register: Register) -> Set {
    1 << register
}

fn read_by(source: Source) -> Set {
    match source {
        Source::Register(register) => only(register),
        Source::Constant(_) => 0,
    }
}

/// The registers that a line reads, and those that it writes.
fn effects(line: Line) -> (Set, Set) {
    match line {
        Line::Label(_) | Line::Jump(_) => (0, 0),
        Line::Move(to, from) => (read_by(from), only(to)),
        Line::MoveLower(to, from) => (only(from), only(to)),
        Line::MoveWide(to, _) => (0, only(to)),
        Line::Compute(to, _, by) => (only(to) | read_by(by), only(to)),
        Line::Unary(to, _) => (only(to), only(to)),
        Line::Load(to, from) => (only(from.base), only(to)),
        Line::Store(to, from) => (only(to.base) | read_by(from), 0),
        Line::Branch(left, _, right, _) => (only(left) | read_by(right), 0),
        Line::Call(_) => (ARGUMENTS, ARGUMENTS | RESULT),
        Line::CallPointer(callee) => (ARGUMENTS | only(callee), ARGUMENTS | RESULT),
        // The machine itself restores the caller's r6 to r9.
        Line::Exit => (RESULT, 0),
    }
}

/// Whether writing its register is all that a line can do.
fn is_pure(line: Line) -> bool {
    match line {
        Line::Compute(_, "/=" | "%=", _) => false,
        Line::Load(_, from) => from.base == FRAME,
        Line::Move(..)
        | Line::MoveLower(..)
        | Line::MoveWide(..)
        | Line::Compute(..)
        | Line::Unary(..) => true,
        _ => false,
    }
}

pub fn remove(lines: Vec<Line>) -> Vec<Line> {
    let labels = jumps::labels(&lines);
    let targets: Vec<_> = lines
        .iter()
        .map(|it| it.target().map(|label| labels[label]))
        .collect();
    // What is needed before each line, and after the last. The sets grow until they settle.
    let mut needed: Vec<Set> = vec![0; lines.len() + 1];
    let mut is_unused = vec![false; lines.len()];
    let mut grew = true;
    while std::mem::take(&mut grew) {
        for (at, &line) in lines.iter().enumerate().rev() {
            let next = if line.falls_through() {
                needed[at + 1]
            } else {
                0
            };
            let after = next | targets[at].map_or(0, |it| needed[it]);
            let (reads, writes) = effects(line);
            is_unused[at] = is_pure(line) && after & writes == 0;
            let before = if is_unused[at] {
                after
            } else {
                after & !writes | reads
            };
            grew |= before != needed[at];
            needed[at] = before;
        }
    }
    let kept = lines
        .into_iter()
        .zip(is_unused)
        .filter(|&(_, is_unused)| !is_unused);
    kept.map(|(line, _)| line).collect()
}
