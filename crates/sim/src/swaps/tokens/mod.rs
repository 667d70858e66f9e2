//! Works out which of the pool's assets each of a file's labels is, and its decimals.
//!
//! A meaning is taken only where the swaps then trade near the market's prices, and no other
//! meaning does so as well.

mod words;

use std::collections::BTreeMap;
use std::f64::consts::LN_10;

use super::{quantile, sample, Label, SwapFile, SwapOptions};
use crate::price_file::notice::excerpt;
use crate::text::several;
use crate::Market;

/// A pair's middle swap must be this near the market's price.
const NEAR: f64 = 0.05;
/// The only decimals that are ever assumed. No common dollar has the first.
const COMMON_DECIMALS: [u8; 5] = [5, 6, 8, 9, 18];
/// Prices show only the difference of two tokens' decimals. The rest is assumed from the size of
/// the larger swaps, in dollars.
const USUAL_SIZES: std::ops::Range<f64> = 1.0..500_000.0;
/// Outside these sizes, the amounts are in another unit than they seem or were said to be.
const POSSIBLE_SIZES: std::ops::Range<f64> = 0.01..1e7;

/// What a label stands for.
#[derive(Clone, Copy, PartialEq)]
struct Meaning {
    asset: usize,
    /// Zero for whole tokens.
    decimals: u8,
}

/// The swaps between two labels.
struct Pair {
    labels: [usize; 2],
    swaps: usize,
    /// The rows of some of them, with the amount of each label.
    some: Vec<(usize, [f64; 2])>,
}

/// One way to read a pair.
struct Guess {
    meanings: [Meaning; 2],
    /// How many of the two names point to their assets.
    hints: usize,
    /// The middle swap's distance from the market's price.
    misfit: f64,
}

struct Search<'a> {
    file: &'a SwapFile,
    market: &'a Market,
    options: &'a SwapOptions,
    known: Vec<Option<Meaning>>,
}

/// Leaves out the swaps of other tokens, and puts the rest in assets and whole tokens.
pub fn identify(file: &mut SwapFile, market: &Market, options: &SwapOptions) -> Result<(), String> {
    let assets = market.prices.len() + 1;
    if ![0, assets].contains(&options.tokens.len()) {
        return Err(format!(
            "--swap-tokens needs {assets} names: one for each price file, and then the dollar"
        ));
    }
    let mut pairs = pairs(file, market);
    let mut search = Search {
        file,
        market,
        options,
        known: vec![None; file.labels.len()],
    };
    // A pair that has the names of the pool's assets goes before a busier one at a like price.
    pairs.sort_by_key(|pair| {
        !search
            .assets(pair)
            .iter()
            .any(|&it| search.hints(pair, it) == 2)
    });
    let mut is_named = false;
    for pair in &pairs {
        if let Some(guess) = search.choose(pair)? {
            is_named |= guess.hints == 2;
            for (label, meaning) in pair.labels.into_iter().zip(guess.meanings) {
                search.known[label] = Some(meaning);
            }
        }
    }
    let is_known = |pair: &&Pair| pair.labels.iter().all(|&it| search.known[it].is_some());
    let kept: usize = pairs.iter().filter(is_known).map(|pair| pair.swaps).sum();
    let others = (file.swaps.len() - kept) as u64;
    let other = pairs.iter().find(|pair| !is_known(pair));
    // Among many tokens, a rare one may fit the prices by chance.
    if kept == 0 || (others > kept as u64 && !is_named) {
        return Err(search.mismatch(other));
    }
    let warning = other.map(|pair| {
        let [a, b] = search.names(pair);
        let swaps = several(others, "swap");
        format!("left out {swaps} of other tokens, such as {a} against {b}")
    });
    let (note, known) = (search.describe(), search.known);
    file.remarks.notes.push(note);
    file.remarks.warnings.extend(warning);
    let known = known
        .iter()
        .map(|it| it.map(|it| (it.asset as u32, 10f64.powi(it.decimals.into()))));
    let known = Vec::from_iter(known);
    file.swaps.retain_mut(|swap| {
        let Some((sold, bought)) = known[swap.sell as usize].zip(known[swap.buy as usize]) else {
            return false;
        };
        (swap.sell, swap.paid) = (sold.0, swap.paid / sold.1);
        (swap.buy, swap.received) = (bought.0, swap.received / bought.1);
        swap.sell != swap.buy
    });
    Ok(())
}

/// The busiest first.
fn pairs(file: &SwapFile, market: &Market) -> Vec<Pair> {
    let mut indices = BTreeMap::<_, Vec<u32>>::new();
    for (index, swap) in (0..).zip(&file.swaps).filter(|(_, it)| it.sell != it.buy) {
        let labels = [swap.sell.min(swap.buy), swap.sell.max(swap.buy)];
        indices.entry(labels).or_default().push(index);
    }
    let pairs = indices.into_iter().map(|(labels, indices)| {
        let some = sample(&indices, 500).filter_map(|&index| {
            let swap = &file.swaps[index as usize];
            let amounts = match swap.sell == labels[0] {
                true => [swap.paid, swap.received],
                false => [swap.received, swap.paid],
            };
            Some((market.row_at(swap.time)?, amounts))
        });
        Pair {
            labels: labels.map(|label| label as usize),
            swaps: indices.len(),
            some: some.collect(),
        }
    });
    let mut pairs = Vec::from_iter(pairs);
    pairs.sort_by_key(|pair| std::cmp::Reverse(pair.swaps));
    pairs
}

impl Search<'_> {
    fn dollar(&self) -> usize {
        self.market.prices.len()
    }

    fn label(&self, label: usize) -> &Label {
        &self.file.labels[label]
    }

    fn names(&self, pair: &Pair) -> [String; 2] {
        (pair.labels).map(|label| format!("\"{}\"", excerpt(&self.label(label).name)))
    }

    /// Whether the user gave this label for this asset, or gave none.
    fn is_allowed(&self, label: usize, asset: usize) -> bool {
        let Label { name, address, .. } = self.label(label);
        let is_given = |given: &String| {
            [name, address]
                .iter()
                .any(|it| it.eq_ignore_ascii_case(given))
        };
        let is_free = || self.known.iter().flatten().all(|it| it.asset != asset);
        self.options.tokens.get(asset).is_none_or(is_given)
            && (self.known[label]).map_or_else(is_free, |known| known.asset == asset)
    }

    fn is_hinted(&self, label: usize, asset: usize) -> bool {
        let name = self.label(label).name.to_lowercase();
        !self.options.tokens.is_empty()
            || match self.market.names.get(asset) {
                Some(file) => {
                    name == "base" || (name.len() > 1 && file.to_lowercase().contains(&name))
                }
                None => name == "quote" || name.contains("usd"),
            }
    }

    fn hints(&self, pair: &Pair, assets: [usize; 2]) -> usize {
        (0..2)
            .filter(|&side| self.is_hinted(pair.labels[side], assets[side]))
            .count()
    }

    /// Each two assets that a pair's labels may be.
    fn assets(&self, pair: &Pair) -> Vec<[usize; 2]> {
        let [a, b] = pair.labels;
        let allowed =
            |label| (0..=self.dollar()).filter(move |&asset| self.is_allowed(label, asset));
        let both = allowed(a).flat_map(|first| allowed(b).map(move |second| [first, second]));
        both.filter(|[first, second]| first != second).collect()
    }

    /// Each two numbers of decimals that a pair's labels may have as these assets.
    fn decimals(&self, pair: &Pair, assets: [usize; 2]) -> Vec<[u8; 2]> {
        let given = &self.options.decimals;
        let are_whole = pair.labels.map(|label| !self.label(label).has_fraction);
        let mut all = Vec::new();
        if self.file.is_priced {
            let decimals = given.first().copied().unwrap_or(0);
            all.extend((decimals == 0 || are_whole.contains(&true)).then_some([decimals; 2]));
            return all;
        }
        let choices = if given.is_empty() {
            &COMMON_DECIMALS[..]
        } else {
            given
        };
        for (at, &first) in choices.iter().enumerate() {
            let others = choices
                .iter()
                .enumerate()
                .filter(|it| given.is_empty() || it.0 != at);
            all.extend(others.map(|(_, &second)| [first, second]));
        }
        all.extend(given.is_empty().then_some([0, 0]));
        all.retain(|both| {
            (0..2).all(|side| {
                let (decimals, known) = (both[side], self.known[pair.labels[side]]);
                let is_rare = given.is_empty()
                    && assets[side] == self.dollar()
                    && decimals == COMMON_DECIMALS[0];
                (decimals == 0 || are_whole[side])
                    && !is_rare
                    && known.is_none_or(|it| it.decimals == decimals)
            })
        });
        all.sort_unstable();
        all.dedup();
        all
    }

    /// For each of a pair's swaps, the logarithm of its first amount's worth over its second's.
    fn ratios(&self, pair: &Pair, assets: [usize; 2]) -> Vec<f64> {
        let ratios = pair.some.iter().map(|&(row, [first, second])| {
            let [a, b] = assets.map(|asset| self.market.price(asset, row));
            (first * a / (second * b)).ln()
        });
        ratios.collect()
    }

    /// The worth of a pair's larger swaps, if their amounts are whole tokens.
    fn size(&self, pair: &Pair, first_asset: usize) -> f64 {
        let worth =
            |&(row, [first, _]): &(usize, [f64; 2])| first * self.market.price(first_asset, row);
        quantile(pair.some.iter().map(worth).collect(), 0.75)
    }

    fn guesses(&self, pair: &Pair) -> Vec<Guess> {
        let mut guesses = Vec::new();
        for assets in self.assets(pair) {
            let ratios = self.ratios(pair, assets);
            let (middle, size) = (quantile(ratios.clone(), 0.5), self.size(pair, assets[0]));
            for decimals in self.decimals(pair, assets) {
                let scale = (f64::from(decimals[0]) - f64::from(decimals[1])) * LN_10;
                let size = size / 10f64.powi(decimals[0].into());
                let is_assumed = self.options.decimals.is_empty() && decimals != [0, 0];
                let is_likely = if is_assumed {
                    USUAL_SIZES
                } else {
                    POSSIBLE_SIZES
                }
                .contains(&size);
                if is_likely && (middle - scale).abs() < NEAR {
                    guesses.push(Guess {
                        meanings: [0, 1].map(|side| Meaning {
                            asset: assets[side],
                            decimals: decimals[side],
                        }),
                        hints: self.hints(pair, assets),
                        misfit: quantile(ratios.iter().map(|it| (it - scale).abs()).collect(), 0.5),
                    });
                }
            }
        }
        guesses
    }

    /// The one way to read a pair, or `None` where there is none.
    fn choose(&self, pair: &Pair) -> Result<Option<Guess>, String> {
        let mut guesses = self.guesses(pair);
        guesses.sort_by(|a, b| b.hints.cmp(&a.hints).then(a.misfit.total_cmp(&b.misfit)));
        let [best, next, ..] = &guesses[..] else {
            return Ok(guesses.pop());
        };
        if best.hints > next.hints || 2.0 * best.misfit + 1e-6 < next.misfit {
            return Ok(Some(guesses.swap_remove(0)));
        }
        let [a, b] = self.names(pair);
        let decimals = |guess: &Guess| guess.meanings.map(|it| it.decimals.to_string()).join(",");
        let assets = |guess: &Guess| guess.meanings.map(|it| it.asset);
        Err(match assets(best) == assets(next) {
            true => format!(
                "the prices cannot show whether {a} and {b} have {} or {} decimals; pass --swap-decimals",
                decimals(best),
                decimals(next)
            ),
            false => format!(
                "the prices cannot show which token {a} is, and which {b}; name them with \
                 --swap-tokens, in the order of the price files and with the dollar last"
            ),
        })
    }
}
