//! The groups of tests, and which of them each test belongs to.

use std::path::Path;

use clap::ValueEnum;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Group {
    /// The pricing, against its exact model
    Math,
    /// The proofs of the pricing, and the prover's own checks
    Proofs,
    /// The compiled program, with no validator
    Program,
    /// The Rust and TypeScript SDKs
    Sdk,
    /// The `uamm` command
    Command,
    /// The simulator
    Simulator,
    /// The keeper and its policy
    Keeper,
    /// The local network, and the stand-ins for exchanges
    Localnet,
    /// The command, the simulator, the keeper and the local network together
    Cli,
    /// The dApp, in a browser
    Web,
    /// The project's own tools, the manual, and the examples in the crates' documentation
    Tools,
    /// Formatting, lints, types, rustdoc and generated files
    Lint,
}

/// Whether a test can be upset by other work on the machine.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Pace {
    /// It waits on a clock or a server.
    Timed,
    /// It only computes, and passes however slowly it runs.
    Untimed,
}

/// A test takes the first of these paths that leads to it.
const HOMES: [(&str, Group, Pace); 21] = [
    ("crates/math", Group::Math, Pace::Untimed),
    ("programs", Group::Program, Pace::Untimed),
    ("tests/program", Group::Program, Pace::Untimed),
    ("tests/harness", Group::Program, Pace::Untimed),
    ("crates/sdk/tests/offline", Group::Sdk, Pace::Untimed),
    ("crates/sdk", Group::Sdk, Pace::Timed),
    ("tests/clients/sdk", Group::Sdk, Pace::Timed),
    ("crates/sim", Group::Simulator, Pace::Untimed),
    ("crates/cli/tests/simulate", Group::Simulator, Pace::Untimed),
    (
        "crates/cli/tests/price_files.rs",
        Group::Simulator,
        Pace::Untimed,
    ),
    ("tests/clients/sim_replay", Group::Simulator, Pace::Untimed),
    ("crates/policy", Group::Keeper, Pace::Untimed),
    ("crates/keeper", Group::Keeper, Pace::Timed),
    ("tests/clients/keeper", Group::Keeper, Pace::Timed),
    ("tools/localnet", Group::Localnet, Pace::Timed),
    ("tools/exchange-stand-ins", Group::Localnet, Pace::Timed),
    ("tests/clients/validator", Group::Localnet, Pace::Timed),
    ("crates/cli/tests/references", Group::Command, Pace::Untimed),
    ("crates/cli", Group::Command, Pace::Timed),
    ("tests/clients/cli", Group::Command, Pace::Timed),
    ("xtask", Group::Tools, Pace::Untimed),
];

/// The group and the pace of the test at a path from the project's root.
pub fn home(path: &Path) -> (Group, Pace) {
    let found = HOMES.iter().find(|(start, ..)| path.starts_with(start));
    found.map_or((Group::Tools, Pace::Timed), |&(_, group, pace)| {
        (group, pace)
    })
}

impl Group {
    /// Whether it runs the tests whose own group is `other`.
    pub fn includes(self, other: Self) -> bool {
        use Group::{Cli, Command, Keeper, Localnet, Simulator};
        self == other || self == Cli && matches!(other, Command | Simulator | Keeper | Localnet)
    }
}
