//! Random functions must do the same after the rewrites as before, in a small model of the machine.

use std::collections::BTreeMap;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::asm::{Line, Place, Source, FRAME};
use super::improve;

const FRAME_TOP: u64 = 1 << 40;

fn improved(body: &str) -> Vec<String> {
    let whole = improve(&format!(
        ".Lfunc_begin0:\n{}\n.Lfunc_end0:\n",
        body.replace("; ", "\n")
    ));
    let lines = whole.lines().filter(|it| !it.starts_with(".Lfunc"));
    lines.map(|it| it.trim().to_owned()).collect()
}

fn parse(line: &str) -> Line<'_> {
    let lower = line.strip_prefix('w').and_then(|it| it.split_once(" = w"));
    match lower {
        Some((to, from)) => Line::MoveLower(to.parse().unwrap(), from.parse().unwrap()),
        None => Line::parse(line).unwrap_or_else(|| panic!("{line}")),
    }
}

fn compute(operator: &str, a: u64, b: u64) -> u64 {
    match operator {
        "+=" => a.wrapping_add(b),
        "-=" => a.wrapping_sub(b),
        "*=" => a.wrapping_mul(b),
        "&=" => a & b,
        "^=" => a ^ b,
        "<<=" => a.wrapping_shl(b as u32),
        ">>=" => a.wrapping_shr(b as u32),
        _ => unreachable!("{operator}"),
    }
}

fn holds(comparison: &str, a: u64, b: u64) -> bool {
    let (order, relation) = match comparison.strip_prefix('s') {
        Some(relation) => ((a as i64).cmp(&(b as i64)), relation),
        None => (a.cmp(&b), comparison),
    };
    match relation {
        "!=" => order.is_ne(),
        _ => relation.contains(["<", "=", ">"][(order as i8 + 1) as usize]),
    }
}

/// What a caller could see: the arguments of each call, the result, and all memory.
fn run(lines: &[Line], mut registers: [u64; 11]) -> (Vec<u64>, BTreeMap<u64, u8>) {
    let (mut seen, mut memory) = (Vec::new(), BTreeMap::new());
    let find = |label| {
        lines
            .iter()
            .position(|it| *it == Line::Label(label))
            .unwrap()
    };
    let mut at = 0;
    loop {
        let before = registers;
        let value = |source| match source {
            Source::Register(register) => before[register],
            Source::Constant(constant) => i64::from(constant) as u64,
        };
        let bytes = |it: Place| {
            let start = before[it.base].wrapping_add_signed(it.offset.into());
            (0..u64::from(it.bits / 8)).map(move |byte| start.wrapping_add(byte))
        };
        match lines[at] {
            Line::Move(to, from) => registers[to] = value(from),
            Line::MoveLower(to, from) => registers[to] = before[from] & 0xffff_ffff,
            Line::MoveWide(to, text) => registers[to] = text.parse().unwrap(),
            Line::Compute(to, operator, by) => {
                registers[to] = compute(operator, before[to], value(by))
            }
            Line::Unary(to, _) => registers[to] = before[to].wrapping_neg(),
            Line::Load(to, from) => {
                let byte = |address| u64::from(*memory.get(&address).unwrap_or(&(address as u8)));
                registers[to] = bytes(from)
                    .rev()
                    .fold(0, |it, address| it << 8 | byte(address));
            }
            Line::Store(to, from) => memory.extend(bytes(to).zip(value(from).to_le_bytes())),
            Line::Branch(left, comparison, right, label)
                if holds(comparison, before[left], value(right)) =>
            {
                at = find(label)
            }
            Line::Jump(label) => at = find(label),
            Line::Call(_) | Line::CallPointer(_) => {
                seen.extend(&before[1..=5]);
                registers[..=5].fill(seen.len() as u64);
                memory.insert(FRAME_TOP - 16, seen.len() as u8);
            }
            Line::Exit => break,
            Line::Label(_) | Line::Branch(..) => {}
        }
        at += 1;
    }
    seen.push(registers[0]);
    // A store that changes nothing may be dropped.
    memory.retain(|&address, byte| *byte != address as u8);
    (seen, memory)
}

/// Blocks that jump forwards, inside a loop that r9 counts. r8 points into the frame.
fn random_function(rng: &mut ChaCha8Rng) -> String {
    const BLOCKS: usize = 6;
    let mut lines = vec!["r9 = 2; r8 = r10; r8 += -8".to_owned()];
    for block in 0..BLOCKS {
        lines.push(format!("L{block}:"));
        for _ in 0..rng.random_range(0..8) {
            let mut pick = |options: &'static str| {
                let options: Vec<_> = options.split(' ').collect();
                options[rng.random_range(0..options.len())]
            };
            let (to, from) = (pick("r0 r1 r2 r6"), pick("r0 r1 r2 r6 r6 r10 0 1 -1"));
            let place = format!(
                "*(u{} *)({} - {})",
                pick("64 64 64 32 8"),
                pick("r10 r10 r10 r8"),
                pick("8 16 16 12 9")
            );
            let (operator, comparison) = (
                pick("+= -= *= &= ^="),
                pick("== != < <= > >= s< s<= s> s>="),
            );
            let rare = pick("call exit wide negate");
            let (left, bits) = (pick("r0 r1 r2 r6"), [(); 3].map(|()| pick("0 1")));
            let (masked, tested) = (pick("r0 r1"), pick("r0 r0 r0 r1"));
            let (relation, join) = (pick("== !="), format!("J{}", lines.len()));
            let label = rng.random_range(block..BLOCKS) + 1;
            lines.push(match (rng.random_range(0..14), rare) {
                (0..=2, _) => format!("{to} = {from}"),
                (3, _) => format!("{to} {operator} {from}"),
                (4, _) => format!("{to} <<= 32; {to} >>= 32"),
                (5 | 6, _) => format!("{to} = {place}"),
                (7 | 8, _) => format!("{place} = {from}"),
                (9 | 10, _) => format!("if {to} {comparison} {from} goto L{label}"),
                (11, _) => format!("goto L{label}"),
                (12, _) => format!(
                    "r0 = {}; if {left} {comparison} {from} goto {join}; r0 = {}; {join}:; \
                     {masked} &= 1; if {tested} {relation} {} goto L{label}",
                    bits[0], bits[1], bits[2]
                ),
                (_, "call") => "call other".to_owned(),
                (_, "exit") => "exit".to_owned(),
                (_, "wide") => format!("{to} = 8589934592 ll"),
                _ => format!("{to} = -{to}"),
            });
        }
    }
    lines.push(format!(
        "L{BLOCKS}:; r9 -= 1; if r9 != 0 goto L0; r0 += r6; exit"
    ));
    lines.join("; ")
}

#[test]
fn random_functions_do_the_same_when_shortened() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let (mut lines_before, mut lines_after) = (0, 0);
    for _ in 0..3_000 {
        let function = random_function(&mut rng);
        let shortened = improved(&function);
        let before: Vec<_> = function.split("; ").map(parse).collect();
        let after: Vec<_> = shortened.iter().map(|it| parse(it)).collect();
        for _ in 0..4 {
            let mut registers =
                [(); 11].map(|()| [0, 1, u64::MAX, rng.random()][rng.random_range(0..4)]);
            registers[FRAME] = FRAME_TOP;
            assert_eq!(
                run(&before, registers),
                run(&after, registers),
                "{function}\n{shortened:?}"
            );
        }
        lines_before += before.len();
        lines_after += after.len();
    }
    assert!(lines_after < lines_before, "nothing was rewritten");
}

#[test]
fn each_known_waste_is_removed() {
    for (before, after) in [
        (
            "r3 = 1; if r1 < r2 goto A; r3 = 0; A:; r3 &= 1; if r3 == 0 goto B; r0 = 1; B:; exit",
            "if r1 >= r2 goto B; r0 = 1; B:; exit",
        ),
        ("r0 = r1; r0 <<= 32; r0 >>= 32; exit", "w0 = w1; exit"),
        (
            "r2 = 7; *(u8 *)(r1 + 0) = r2; exit",
            "*(u8 *)(r1 + 0) = 7; exit",
        ),
        (
            "*(u64 *)(r10 - 8) = r0; r0 = *(u64 *)(r10 - 8); exit",
            "*(u64 *)(r10 - 8) = r0; exit",
        ),
        (
            "if r1 s< 0 goto A; goto B; A:; r0 = 1; B:; r0 += 1; exit",
            "if r1 s>= 0 goto B; r0 = 1; B:; r0 += 1; exit",
        ),
    ] {
        assert_eq!(improved(before).join("; "), after);
    }
}

#[test]
fn what_may_fault_or_is_unknown_stays() {
    for function in [
        "r2 = *(u64 *)(r1 + 0); exit",
        "r2 = 0; r1 /= r2; exit",
        "r2 = 1; lock *(u64 *)(r1 + 0) += r2; r3 = 0; exit",
        "r3 = 0; goto elsewhere",
    ] {
        assert_eq!(improved(function).join("; "), function);
    }
}
