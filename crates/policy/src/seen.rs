//! What the keeper knows of an asset when it decides.

/// One asset's market, as the keeper sees it now. Prices are in dollars for a whole token.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Seen {
    /// The market's price, finite and above zero.
    pub price: f64,
    /// How far to each side of `price` the sources' prices lie. The quote is that much wider.
    pub doubt: f64,
    /// Whether it is a dollar token, which gets no spread until its price moves.
    pub pegged: bool,
}

impl Seen {
    /// A token whose price floats.
    pub fn new(price: f64) -> Self {
        Self {
            price,
            doubt: 0.0,
            pegged: false,
        }
    }

    /// A dollar token.
    pub fn pegged(price: f64) -> Self {
        Self {
            pegged: true,
            ..Self::new(price)
        }
    }

    pub(crate) fn is_usable(&self) -> bool {
        self.price.is_normal() && self.price > 0.0 && self.doubt >= 0.0
    }
}
