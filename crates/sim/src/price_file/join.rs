//! Joins the files into which a source has cut one token's history.

use super::{tidy, History, Problem, ReadError, Warning, MAX_ROWS};
use crate::text::time;

/// The most that the price may change from one file to the next, if their names differ only in digits.
const NAMED_SEAM: f64 = 2.0;
/// The same, if nothing but the price shows them to be one token.
const UNNAMED_SEAM: f64 = 1.05;

/// One token's files.
type Parts = Vec<History>;

pub fn join(histories: Vec<History>) -> Result<Vec<History>, ReadError> {
    let mut by_name: Vec<Parts> = Vec::new();
    for history in histories {
        let is_its_own =
            |parts: &&mut Parts| stem(&parts[0]) == stem(&history) && fits(parts, &history);
        match by_name.iter_mut().find(is_its_own) {
            Some(parts) => parts.push(history),
            None => by_name.push(vec![history]),
        }
    }
    let mut tokens: Vec<Parts> = Vec::new();
    for parts in by_name.into_iter().flat_map(split_at_jumps) {
        match tokens.last_mut() {
            Some(last) if follows(last, &parts) || follows(&parts, last) => {
                last.extend(parts);
                last.sort_by_key(span);
            }
            _ => tokens.push(parts),
        }
    }
    let tokens = tokens.into_iter().map(concatenate);
    let tokens = tokens.collect::<Result<Vec<_>, _>>()?;
    let earliest = tokens.iter().min_by_key(|it| span(it).1);
    match earliest.zip(tokens.iter().max_by_key(|it| span(it).0)) {
        Some((earlier, later)) if span(earlier).1 <= span(later).0 => Err(apart(earlier, later)),
        _ => Ok(tokens),
    }
}

fn stem(history: &History) -> String {
    let name = history.name.to_lowercase();
    let endings = [".gz", ".zip", ".csv"].into_iter();
    (endings.fold(name.as_str(), str::trim_end_matches)).replace(|it: char| !it.is_alphabetic(), "")
}

fn span(history: &History) -> (i64, i64) {
    (history.times[0], history.times[history.times.len() - 1])
}

fn last_price(history: &History) -> f64 {
    history.prices[history.prices.len() - 1]
}

/// Whether a history adds times to each of these, and has their prices at the times that it shares.
fn fits(parts: &Parts, history: &History) -> bool {
    parts.iter().all(|part| {
        let (earlier, later) = if span(part) < span(history) {
            (part, history)
        } else {
            (history, part)
        };
        // The last candle of a download may have been unfinished.
        let finished = earlier.times.len() - 1;
        let mut shared = (earlier.times.partition_point(|&time| time < later.times[0])..finished)
            .filter_map(|row| Some((row, later.times.binary_search(&earlier.times[row]).ok()?)))
            .peekable();
        span(earlier).1 <= span(later).0
            || span(earlier) != span(later)
                && shared.peek().is_some()
                && shared.all(|(row, other)| earlier.prices[row] == later.prices[other])
    })
}

/// The factor by which the price changes between two files. Those that overlap have been compared.
fn seam(earlier: &History, later: &History) -> f64 {
    let ratio = later.prices[0] / last_price(earlier);
    match span(earlier).1 <= span(later).0 {
        true => ratio.max(ratio.recip()),
        false => 1.0,
    }
}

fn split_at_jumps(mut parts: Parts) -> Vec<Parts> {
    parts.sort_by_key(span);
    let mut runs: Vec<Parts> = Vec::new();
    for part in parts {
        match runs.last_mut() {
            Some(run) if seam(&run[run.len() - 1], &part) <= NAMED_SEAM => run.push(part),
            _ => runs.push(vec![part]),
        }
    }
    runs
}

fn follows(earlier: &Parts, later: &Parts) -> bool {
    let (earlier, later) = (&earlier[earlier.len() - 1], &later[0]);
    span(earlier).1 <= span(later).0 && seam(earlier, later) <= UNNAMED_SEAM
}

fn concatenate(mut parts: Parts) -> Result<History, ReadError> {
    if parts.len() == 1 {
        return Ok(parts.remove(0));
    }
    let name = format!("{} and {} more", parts[0].name, parts.len() - 1);
    let rows = parts.iter().map(|part| part.times.len()).sum();
    if rows > MAX_ROWS {
        return Err(ReadError::new(&name, Problem::TooLarge));
    }
    let mut whole = History {
        name,
        times: Vec::with_capacity(rows),
        prices: Vec::with_capacity(rows),
        warnings: Vec::new(),
        sources: Vec::new(),
    };
    for part in parts {
        if whole.times.last() < part.times.last() {
            let kept = whole.times.partition_point(|&time| time < part.times[0]);
            whole.times.splice(kept.., part.times);
            whole.prices.splice(kept.., part.prices);
        }
        let of_rows = |it: &Warning| !matches!(it, Warning::Gaps { .. } | Warning::Jump { .. });
        let in_file = |warning| Warning::InFile {
            file: part.name.clone(),
            warning: Box::new(warning),
        };
        whole
            .warnings
            .extend(part.warnings.into_iter().filter(of_rows).map(in_file));
        whole.sources.extend(part.sources);
    }
    whole
        .warnings
        .extend(tidy::suspects(&whole.times, &whole.prices));
    Ok(whole)
}

fn apart(earlier: &History, later: &History) -> ReadError {
    let seam = format!(
        "{} at {} to {} at {}",
        last_price(earlier),
        time(span(earlier).1),
        later.prices[0],
        time(span(later).0)
    );
    ReadError::new(
        &format!("{} and {}", earlier.name, later.name),
        Problem::Apart(seam),
    )
}
