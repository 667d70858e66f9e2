//! What the keeper knows when it decides.

/// One asset, as the keeper sees it now. Prices are in dollars for a whole token.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Seen {
    /// The market's price, finite and above zero.
    pub price: f64,
    /// Whether it is a dollar token, which gets no spread until its price moves.
    pub pegged: bool,
    /// Pyth's price as the pool has it, if known.
    pub oracle: Option<f64>,
}

impl Seen {
    /// A token whose price floats.
    pub fn new(price: f64) -> Self {
        Self {
            price,
            pegged: false,
            oracle: None,
        }
    }

    /// A dollar token.
    pub fn pegged(price: f64) -> Self {
        Self {
            pegged: true,
            ..Self::new(price)
        }
    }
}

/// The guarded pool.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Pool {
    /// The seconds for which a post can be live.
    pub life: u16,
    /// Its fee, in parts per million.
    pub fee_ppm: u32,
    /// Its worth in dollars, times the guard's depth. Zero if unknown.
    pub liquidity: f64,
    /// What a post costs, in dollars. Zero if unknown.
    pub post_cost: f64,
}

impl Pool {
    /// A pool of which only the guard's life is known.
    pub fn new(life: u16) -> Self {
        Self {
            life,
            fee_ppm: 0,
            liquidity: 0.0,
            post_cost: 0.0,
        }
    }
}
