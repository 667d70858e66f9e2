//! The commands that make up each group of tests, and which of them may run at once.

use super::groups::{self, Group, Pace};
use crate::host::TEST_FEATURES;
use crate::project::Project;

pub struct Step {
    pub name: &'static str,
    pub action: Action,
    /// Whether it takes only the processor time that other steps leave.
    pub yields: bool,
}

pub enum Action {
    /// A command's words, after any `NAME=VALUE` for its environment. `xtask` is this program.
    Run(Vec<String>),
    InstallBrowser,
}

/// Steps that run one after another.
pub type Lane = Vec<Step>;
/// Lanes that run at once.
pub type Stage = Vec<Lane>;

fn step(name: &'static str, line: &str) -> Step {
    let words = line.split_whitespace().map(String::from).collect();
    Step {
        name,
        action: Action::Run(words),
        yields: false,
    }
}

impl Step {
    fn yielding(self) -> Self {
        let yields = true;
        Self { yields, ..self }
    }

    fn with(mut self, word: Option<&str>) -> Self {
        if let Action::Run(words) = &mut self.action {
            words.extend(word.map(String::from));
        }
        self
    }

    pub fn runs(&self, program: &str) -> bool {
        matches!(&self.action, Action::Run(words) if words[0] == program)
    }
}

/// The stages of one group, or of every check and test.
pub fn plan(project: &Project, group: Option<Group>, filter: Option<&str>) -> Vec<Stage> {
    let rustfmt = step("rustfmt", "cargo fmt --all --check");
    let programs = step("programs", "xtask build --no-idl");
    let idl = step("IDL", "xtask check-idl");
    let build = step("build", "cargo build --locked --workspace --all-targets");
    let examples = step("doc tests", "cargo test --no-fail-fast --workspace --doc");
    let prover = step("prover checks", "xtask prove --check");
    let proofs = step("proofs", "xtask prove");
    let modules = step("npm ci", "xtask install-node-modules");
    let types = step("TypeScript checks", "npm run check");
    let browser = Step {
        name: "browser",
        action: Action::InstallBrowser,
        yields: false,
    };
    let Some(group) = group else {
        let paced = |name, units, pace| {
            let flags = test_flags(project, |_, own| own == pace);
            rust_tests(name, &format!("--workspace {units} {flags}"))
        };
        let compiles = [build].into_iter().chain(lints(project)).chain([examples]);
        return vec![
            vec![vec![rustfmt]],
            // Downloads, linking and the last crates of a build each leave a core idle. Cargo
            // locks its folder and apt its lists, so the users of each share a lane.
            vec![
                compiles.collect(),
                vec![browser, programs, prover],
                vec![modules, types.yielding(), idl.yielding()],
            ],
            // The timed tests mostly wait. Nothing is compiled beside them.
            vec![
                vec![
                    paced("Rust tests", "--lib --bins", Pace::Timed),
                    step("TypeScript tests", "npm test"),
                ],
                vec![
                    paced("untimed Rust tests", "", Pace::Untimed).yielding(),
                    proofs.yielding(),
                ],
            ],
        ];
    };

    // Selecting the whole workspace and some test gives dependencies one set of
    // features, so that they are compiled once. Only what the named targets use is built.
    let commands = format!("cargo build --workspace --bins {}", TEST_FEATURES.join(" "));
    let commands = step("commands", &commands);
    let tests = |units: &str| {
        let flags = test_flags(project, |own, _| group.includes(own));
        rust_tests("Rust tests", &format!("--workspace {units} {flags}")).with(filter)
    };
    let lane = match group {
        Group::Math => vec![rust_tests("Rust tests", "--package uamm-math").with(filter)],
        Group::Proofs => vec![prover, proofs],
        Group::Program => vec![programs, tests("")],
        Group::Sdk if filter.is_some() => vec![programs, tests("--lib")],
        Group::Sdk => vec![
            programs,
            commands,
            tests("--lib"),
            modules,
            step("TypeScript tests", "npm test --workspace clients/js"),
            step("deploy script tests", "npm run test:migrations"),
        ],
        Group::Command => vec![programs, commands, tests("--bin uamm")],
        Group::Simulator => vec![programs, tests("--lib")],
        Group::Keeper => vec![programs, commands, tests("--lib")],
        Group::Localnet | Group::Cli => vec![programs, commands, tests("--lib --bins")],
        Group::Web => vec![
            browser,
            programs,
            commands,
            modules,
            step("dApp tests", "npm test --workspace app"),
        ],
        Group::Tools => vec![
            programs,
            build,
            tests("--lib --bins"),
            examples.with(filter),
        ],
        Group::Lint => {
            let others = [idl, modules, types];
            let rust = [rustfmt].into_iter().chain(lints(project));
            rust.chain(others).collect()
        }
    };
    vec![vec![lane]]
}

fn rust_tests(name: &'static str, targets: &str) -> Step {
    step(name, &format!("cargo test --no-fail-fast {targets}"))
}

fn test_flags(project: &Project, is_wanted: impl Fn(Group, Pace) -> bool) -> String {
    let tests = project.tests.iter().filter(|test| {
        let path = test.path.strip_prefix(&project.root).unwrap_or(&test.path);
        let (group, pace) = groups::home(path);
        is_wanted(group, pace)
    });
    tests.map(|test| format!(" --test {}", test.name)).collect()
}

fn lints(project: &Project) -> [Step; 3] {
    let binaries = project.documented_binaries.iter();
    let binaries: String = binaries.map(|name| format!(" --bin {name}")).collect();
    let rustdoc = "RUSTDOCFLAGS=-Dwarnings cargo doc --workspace --no-deps --lib --examples";
    let clippy = |name, targets| step(name, &format!("cargo clippy {targets} -- -D warnings"));
    [
        clippy("clippy", "--workspace --all-targets"),
        clippy(
            "clippy on the bare SDK",
            "--package uamm-sdk --no-default-features",
        ),
        step("rustdoc", &format!("{rustdoc}{binaries}")),
    ]
}
