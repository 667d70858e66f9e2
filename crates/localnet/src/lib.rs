//! An offline Solana network with the UAMM program, a pool and moving prices.
