//! The program's guards, on the compiled program: each mistake or trick is refused with its own
//! error, or gains its sender no more than a plain swap would.

mod accounts;
mod random_steps;
mod routes;
mod set_up;
mod shares;
mod trial;
