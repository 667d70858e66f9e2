//! Shortens the back end's assembly. On Solana every instruction costs one compute unit.

mod asm;
mod flags;
mod jumps;
#[cfg(test)]
mod tests;
mod unused;
mod values;

use asm::Line;

/// Each pass makes work for the others, and little is left after this many turns.
const TURNS: usize = 3;

/// Rewrites each function, except one that holds a line whose meaning is not known here.
pub fn improve(assembly: &str) -> String {
    let mut out = String::new();
    let mut function: Option<Vec<&str>> = None;
    for line in assembly.lines() {
        if line.starts_with(".Lfunc_end") {
            let body = function.take().unwrap_or_default();
            out += &improve_function(&body).unwrap_or_else(|| body.join("\n") + "\n");
        }
        match &mut function {
            Some(body) => body.push(line),
            None => out.extend([line, "\n"]),
        }
        if line.starts_with(".Lfunc_begin") {
            function = Some(Vec::new());
        }
    }
    out
}

fn improve_function(body: &[&str]) -> Option<String> {
    let mut lines: Vec<Line> = body
        .iter()
        .map(|it| Line::parse(it))
        .collect::<Option<_>>()?;
    let labels = jumps::labels(&lines);
    if !lines
        .iter()
        .filter_map(Line::target)
        .all(|it| labels.contains_key(it))
    {
        return None;
    }
    lines = values::move_lower_halves(lines);
    for _ in 0..TURNS {
        lines = flags::branch_directly(jumps::shorten(lines));
        lines = unused::remove(values::reuse(lines));
    }
    let indent = |line: &Line| {
        if matches!(line, Line::Label(_)) {
            ""
        } else {
            "\t"
        }
    };
    Some(
        lines
            .iter()
            .map(|line| format!("{}{line}\n", indent(line)))
            .collect(),
    )
}
