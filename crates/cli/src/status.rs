//! What became of an action.

use serde::Serialize;

#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Status {
    Landed,
    Simulated,
    /// It was printed, for others to sign or send.
    Printed,
    /// There was nothing left to do.
    Unchanged,
    NotSent,
    Failed,
    Expired,
    Unknown,
}
