//! Removes jumps. The BPF back end cannot reverse a condition, so it leaves many.

use std::collections::{HashMap, HashSet};

use super::asm::{opposite, Line};

/// Where each label is.
pub fn labels<'a>(lines: &[Line<'a>]) -> HashMap<&'a str, usize> {
    let label = |(at, line): (usize, &Line<'a>)| match *line {
        Line::Label(name) => Some((name, at)),
        _ => None,
    };
    lines.iter().enumerate().filter_map(label).collect()
}

pub fn shorten(mut lines: Vec<Line>) -> Vec<Line> {
    skip_relays(&mut lines);
    let lines = fall_through(&without_unreachable(&lines));
    without_unreachable(&lines)
}

/// A jump to a jump, or to `exit`, goes there at once.
fn skip_relays(lines: &mut [Line]) {
    let labels = labels(lines);
    for at in 0..lines.len() {
        let Some(label) = lines[at].target() else {
            continue;
        };
        let landing = lines[labels[label]..]
            .iter()
            .find(|it| !matches!(it, Line::Label(_)));
        match (landing.copied(), &mut lines[at]) {
            (Some(Line::Jump(next)), Line::Branch(.., label) | Line::Jump(label)) => *label = next,
            (Some(Line::Exit), line @ Line::Jump(_)) => *line = Line::Exit,
            _ => {}
        }
    }
}

/// Drops jumps to the next line, and turns a branch over a jump into the opposite branch.
fn fall_through<'a>(lines: &[Line<'a>]) -> Vec<Line<'a>> {
    let is_at = |at: usize, label| {
        let mut here = lines[at..]
            .iter()
            .take_while(|it| matches!(it, Line::Label(_)));
        here.any(|it| *it == Line::Label(label))
    };
    let mut out: Vec<Line> = Vec::new();
    for (at, &line) in lines.iter().enumerate() {
        match (out.last_mut(), line) {
            (_, Line::Jump(label) | Line::Branch(.., label)) if is_at(at + 1, label) => {}
            (Some(Line::Branch(_, comparison, _, near)), Line::Jump(far))
                if is_at(at + 1, near) =>
            {
                *comparison = opposite(comparison).expect("only known comparisons are parsed");
                *near = far;
            }
            _ => out.push(line),
        }
    }
    out
}

/// Drops labels that nothing jumps to, and lines that nothing reaches.
fn without_unreachable<'a>(lines: &[Line<'a>]) -> Vec<Line<'a>> {
    let used: HashSet<&str> = lines.iter().filter_map(Line::target).collect();
    let mut reached = true;
    let keep = |line: &Line| {
        if let Line::Label(name) = line {
            reached |= used.contains(name);
            return used.contains(name);
        }
        let was_reached = reached;
        reached &= line.falls_through();
        was_reached
    };
    lines.iter().copied().filter(keep).collect()
}
