//! Addresses, instructions, quotes and an RPC client for UAMM pools.
