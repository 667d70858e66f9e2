//! Follows values from one label to the next, and uses each where it already is.

use std::collections::BTreeMap;

use super::asm::{Line, Place, Register, Source, FRAME};

/// Equal values hold equal bits.
#[derive(Clone, Copy, PartialEq)]
enum Value {
    Constant(i32),
    /// With the register that first held it.
    Unknown {
        number: usize,
        origin: Register,
    },
}

struct Known {
    registers: [Value; FRAME + 1],
    /// Whole words of the frame, by offset.
    slots: BTreeMap<i16, Value>,
    count: usize,
}

/// Forwards constants and copies, and drops moves and loads that change nothing.
pub fn reuse(lines: Vec<Line>) -> Vec<Line> {
    let mut known = Known {
        registers: [Value::Constant(0); FRAME + 1],
        slots: BTreeMap::new(),
        count: 0,
    };
    known.forget(0..=FRAME);
    let mut out = Vec::new();
    for line in lines {
        if let Some(line) = known.simplest(line) {
            known.run(line);
            out.push(line);
        }
    }
    out
}

/// `<<= 32` then `>>= 32` is a 32-bit move, which LLVM uses only together with 32-bit sums.
pub fn move_lower_halves(lines: Vec<Line>) -> Vec<Line> {
    let mut out = Vec::new();
    for line in lines {
        out.push(line);
        let shift = |to, operator| Line::Compute(to, operator, Source::Constant(32));
        match out[..] {
            [.., first, Line::Compute(to, ..)]
                if [first, line] == [shift(to, "<<="), shift(to, ">>=")] =>
            {
                out.truncate(out.len() - 2);
                out.push(Line::MoveLower(to, to));
            }
            _ => {}
        }
    }
    out
}

fn slot(place: Place) -> Option<i16> {
    (place.base == FRAME && place.bits == 64).then_some(place.offset)
}

impl Known {
    fn renew(&mut self, register: Register) {
        self.count += 1;
        self.registers[register] = Value::Unknown {
            number: self.count,
            origin: register,
        };
    }

    fn forget(&mut self, registers: impl Iterator<Item = Register>) {
        registers.for_each(|it| self.renew(it));
        self.slots.clear();
    }

    fn value(&self, source: Source) -> Value {
        match source {
            Source::Register(register) => self.registers[register],
            Source::Constant(constant) => Value::Constant(constant),
        }
    }

    /// The original of a copy, if it is still there, so that the copy may fall out of use.
    fn original(&self, register: Register) -> Register {
        match self.registers[register] {
            value @ Value::Unknown { origin, .. } if self.registers[origin] == value => origin,
            _ => register,
        }
    }

    fn source(&self, source: Source) -> Source {
        match (self.value(source), source) {
            (Value::Constant(constant), _) => Source::Constant(constant),
            (_, Source::Register(register)) => Source::Register(self.original(register)),
            _ => source,
        }
    }

    /// The same line with its operands forwarded, or `None` if it changes nothing.
    fn simplest<'a>(&self, line: Line<'a>) -> Option<Line<'a>> {
        let place = |place: Place| Place {
            base: self.original(place.base),
            ..place
        };
        let held = |place| slot(place).and_then(|it| self.slots.get(&it).copied());
        Some(match line {
            Line::Move(to, from) if self.value(from) == self.registers[to] => return None,
            Line::Load(to, from) if held(from) == Some(self.registers[to]) => return None,
            Line::Store(to, from) if held(to) == Some(self.value(from)) => return None,
            Line::Move(to, from) => Line::Move(to, self.source(from)),
            Line::MoveLower(to, from) => Line::MoveLower(to, self.original(from)),
            // The loader refuses a constant divisor of zero or a long shift, even if it never runs.
            Line::Compute(to, operator @ ("+=" | "-=" | "*=" | "&=" | "|=" | "^="), by) => {
                Line::Compute(to, operator, self.source(by))
            }
            Line::Load(to, from) => {
                let holder = |value| self.registers.iter().position(|it| *it == value);
                match held(from).and_then(holder) {
                    Some(register) => Line::Move(to, self.source(Source::Register(register))),
                    None => Line::Load(to, place(from)),
                }
            }
            Line::Store(to, from) => Line::Store(place(to), self.source(from)),
            Line::Branch(left, comparison, right, label) => {
                // The loader refuses the frame pointer on the left.
                let left = Some(self.original(left))
                    .filter(|&it| it != FRAME)
                    .unwrap_or(left);
                Line::Branch(left, comparison, self.source(right), label)
            }
            _ => line,
        })
    }

    fn run(&mut self, line: Line) {
        match line {
            Line::Label(_) => self.forget(0..FRAME),
            Line::Call(_) | Line::CallPointer(_) => self.forget(0..=5),
            Line::Move(to, from) => self.registers[to] = self.value(from),
            Line::MoveLower(to, _)
            | Line::MoveWide(to, _)
            | Line::Compute(to, ..)
            | Line::Unary(to, _) => self.renew(to),
            Line::Load(to, from) => {
                self.renew(to);
                if let Some(offset) = slot(from) {
                    self.registers[to] = *self.slots.entry(offset).or_insert(self.registers[to]);
                }
            }
            Line::Store(to, from) => {
                // Any other pointer may point into the frame.
                self.slots
                    .retain(|offset, _| to.base == FRAME && offset.abs_diff(to.offset) >= 8);
                if let Some(offset) = slot(to) {
                    self.slots.insert(offset, self.value(from));
                }
            }
            Line::Branch(..) | Line::Jump(_) | Line::Exit => {}
        }
    }
}
