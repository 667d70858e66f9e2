use anchor_lang::Event as _;
use base64::prelude::{Engine, BASE64_STANDARD};
use uamm_sdk::events::{parse, Event, PausedSet};
use uamm_sdk::{Pubkey, PROGRAM_ID};

const OTHER: Pubkey = Pubkey::new_from_array([9; 32]);

fn event(number: u8) -> PausedSet {
    PausedSet {
        pool: Pubkey::new_from_array([number; 32]),
        swaps: true,
        deposits: false,
    }
}

/// `U` is the pool's program, `O` is another, and a number is that event.
fn log(lines: &[&str]) -> Vec<String> {
    let expand = |line: &&str| match line.parse() {
        Ok(number) => format!(
            "Program data: {}",
            BASE64_STANDARD.encode(event(number).data())
        ),
        Err(_) => line
            .replacen("U ", &format!("Program {PROGRAM_ID} "), 1)
            .replacen("O ", &format!("Program {OTHER} "), 1),
    };
    lines.iter().map(expand).collect()
}

fn numbers(lines: &[&str]) -> Vec<u8> {
    let events = parse(&PROGRAM_ID, &log(lines)).events;
    events
        .iter()
        .map(|event| event.pool().to_bytes()[0])
        .collect()
}

#[test]
fn only_the_programs_own_events_count_at_any_depth() {
    let lines = [
        "O invoke [1]",
        "1",
        "U invoke [2]",
        "2",
        "O invoke [3]",
        "3",
        "O success",
        "4",
        "U consumed 9 of 99 compute units",
        "U success",
        "5",
        "O success",
    ];
    assert_eq!(numbers(&lines), [2, 4]);
}

#[test]
fn a_message_that_reads_like_the_runtimes_changes_nothing() {
    let lines = [
        "O invoke [1]",
        "Program log: U invoke [2]",
        "1",
        "Program log: Log truncated",
        "O success",
        "U invoke [1]",
        "Program log: success",
        "Program log: failed: x",
        "2",
        "U success",
    ];
    assert_eq!(numbers(&lines), [2]);
}

#[test]
fn a_failed_transaction_has_no_events() {
    let lines = [
        "U invoke [1]",
        "1",
        "U success",
        "O invoke [1]",
        "O failed: custom program error: 0x1",
    ];
    assert_eq!(numbers(&lines), [0u8; 0]);
}

#[test]
fn a_truncated_log_says_so_and_is_not_trusted_past_the_cut() {
    let parsed = parse(
        &PROGRAM_ID,
        &log(&["U invoke [1]", "1", "Log truncated", "2"]),
    );
    assert!(parsed.truncated);
    assert_eq!(parsed.events, [Event::PausedSet(event(1))]);
}

#[test]
fn unknown_and_damaged_data_is_stepped_over() {
    let lines = [
        "U invoke [1]",
        "Program data: AAAAAAAAAAAAAAAA",
        "Program data: ?",
        "Program data: ",
        "7",
        "U success",
    ];
    assert_eq!(numbers(&lines), [7]);
}
