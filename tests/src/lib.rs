//! Tests and the compute benchmark, on the compiled program.
