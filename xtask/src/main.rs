//! Builds, tests and runs the project.
fn main() {}
