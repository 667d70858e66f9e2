//! Tells which program wrote each line of a transaction's log.

use crate::Pubkey;

/// What one program wrote. Any program can log any bytes, so only the runtime's own lines, which
/// no program can imitate, say whose a line is.
pub(crate) struct ProgramLog<'a> {
    /// The lines written while it was the innermost program.
    pub lines: Vec<&'a str>,
    /// The program that failed the transaction, if one did.
    pub failed: Option<Pubkey>,
    /// Whether the log hit the runtime's size limit.
    pub truncated: bool,
}

impl<'a> ProgramLog<'a> {
    pub fn read(program_id: &Pubkey, logs: &'a [String]) -> Self {
        let mut log = Self {
            lines: Vec::new(),
            failed: None,
            truncated: false,
        };
        let mut stack = Vec::new();
        for line in logs {
            // Short lines can still follow, but with gaps that hide who wrote them.
            if line == "Log truncated" {
                log.truncated = true;
                break;
            }
            match runtime_line(line) {
                Some((program, "invoke")) => stack.push(program),
                Some((_, "success")) => drop(stack.pop()),
                Some((program, "failed:")) => {
                    log.failed = Some(program);
                    break;
                }
                None if stack.last() == Some(program_id) => log.lines.push(line),
                _ => {}
            }
        }
        log
    }
}

/// The program and the verb of a line such as `Program <address> invoke [1]`.
fn runtime_line(line: &str) -> Option<(Pubkey, &str)> {
    let mut words = line.strip_prefix("Program ")?.split(' ');
    Some((words.next()?.parse().ok()?, words.next()?))
}
