//! What people are told of the search for a file's tokens.

use super::{Meaning, Pair, Search, NEAR, POSSIBLE_SIZES};
use crate::price_file::notice::excerpt;
use crate::swaps::quantile;
use crate::text::dollars;

impl Search<'_> {
    /// Why the busiest pair that was left out does not fit.
    pub(super) fn mismatch(&self, pair: Option<&Pair>) -> String {
        let Some(pair) = pair else {
            return "each swap has the same token on both sides".into();
        };
        let [a, b] = self.names(pair);
        let distance = |assets: &[usize; 2]| quantile(self.ratios(pair, *assets), 0.5);
        let all = self.assets(pair).into_iter();
        let Some(assets) = all.min_by(|a, b| distance(a).abs().total_cmp(&distance(b).abs()))
        else {
            return format!("most swaps are of {a} against {b}; name the tokens to replay with --swap-tokens, as the file does");
        };
        let are_whole = pair.labels.map(|label| !self.label(label).has_fraction);
        let size = self.size(pair, assets[0]);
        if !self.options.decimals.is_empty() && are_whole == [false; 2] {
            return "its amounts have fractions, so they are not atoms; leave out --swap-decimals"
                .into();
        }
        if distance(&assets).abs() < NEAR
            && size >= POSSIBLE_SIZES.end
            && self.options.decimals.is_empty()
        {
            let size = dollars(size);
            return format!("as whole tokens, a quarter of the swaps would be over {size}; if the amounts are atoms, pass --swap-decimals");
        }
        let found = match (are_whole.contains(&true), self.options.decimals.is_empty()) {
            (true, true) => format!(
                "{a} and {b} trade at another price, as whole tokens and with any usual decimals. If \
                 they are atoms, pass --swap-decimals. Otherwise check"
            ),
            (true, false) => format!(
                "with those decimals, {a} and {b} trade at another price. Check --swap-decimals, and"
            ),
            (false, _) => {
                let [over, under] = [1.0, -1.0].map(|sign| (sign * distance(&assets)).exp());
                let factor = over.max(under);
                format!("{a} and {b} trade at a price that is out by a factor of {factor:.3}. Check")
            }
        };
        format!(
            "the swaps do not fit the prices in level: {found} that both files are of the same pair \
             and period, or name the tokens with --swap-tokens"
        )
    }

    /// What was taken for what.
    pub(super) fn describe(&self) -> String {
        let mut known = Vec::from_iter(
            (self.file.labels.iter().zip(&self.known))
                .filter_map(|(label, it)| Some((label, (*it)?))),
        );
        known.sort_by_key(|(_, meaning)| meaning.asset);
        let each = known
            .into_iter()
            .map(|(label, Meaning { asset, decimals })| {
                let asset = (self.market.names.get(asset))
                    .map_or("the dollar".into(), |file| format!("the token of {file}"));
                let unit = match decimals {
                    0 => "in whole tokens".into(),
                    _ if self.options.decimals.is_empty() => {
                        format!("assuming {decimals} decimals")
                    }
                    _ => format!("with {decimals} decimals"),
                };
                format!("\"{}\" as {asset}, {unit}", excerpt(&label.name))
            });
        format!("read {}", Vec::from_iter(each).join("; "))
    }
}
