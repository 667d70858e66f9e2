//! The uamm command: create, trade, manage and simulate UAMM pools.
