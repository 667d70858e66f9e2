//! An automated market maker on Solana that trades at Pyth's fair price.
