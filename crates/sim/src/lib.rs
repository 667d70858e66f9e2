//! Replays a price history through a UAMM pool, a constant-product pool and holding.
