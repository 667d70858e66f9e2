//! Pricing for the UAMM pool, in integers that round in the pool's favour.
