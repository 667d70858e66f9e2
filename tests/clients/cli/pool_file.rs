//! The pool file, as people save and mistype it.

use crate::harness::{sol_usdc, User, SHARED};

#[test]
fn a_file_saved_on_windows_reads_the_same() {
    let user = User::new(&SHARED);
    let read = |bytes: &[u8]| {
        user.write("pool.toml", bytes);
        user.json("pool create pool.toml --dry-run")
    };
    let clean = read(sol_usdc().as_bytes());
    assert_eq!(clean["tokens"][1]["amount"], "1500");
    let windows = format!("\u{feff}# caf\u{e9}\n{}", sol_usdc()).replace('\n', "\r\n");
    let utf16 = |order: fn(u16) -> [u8; 2]| windows.encode_utf16().flat_map(order).collect();
    let little: Vec<u8> = utf16(u16::to_le_bytes);
    let legacy = [b"# caf\xe9\n", sol_usdc().as_bytes()].concat();
    let bare = sol_usdc().replace("\"1500\"", "\u{a0}1_500.0");
    for bytes in [
        windows.as_bytes(),
        &little,
        &little[2..],
        &utf16(u16::to_be_bytes),
        &legacy,
        bare.as_bytes(),
    ] {
        assert_eq!(read(bytes), clean);
    }
}

#[test]
fn a_mistake_is_named_with_its_place_before_any_request() {
    let user = User::offline();
    for (right, wrong, message) in [
        ("fee_ppm", "fee_pmm", "pool.toml:2:1: unknown key `fee_pmm`"),
        ("drift_ppm", "drift", "pool.toml:13:1: unknown key `drift`"),
        ("timelock = 3600", "", "missing key `timelock`"),
        ("max_age = 70\n", "", "pool.toml:4:1: missing key `max_age`"),
        (
            "3000",
            "50001",
            "pool.toml:2:11: fee_ppm is 50001; it must be from 0 to 50000",
        ),
        ("3000", "0.3", "pool.toml:2:11: invalid type"),
        ("3000", "3,000", "\"3,000\" is ambiguous"),
        ("3600", "2592001", "pool.toml:1:12: timelock is 2592001"),
        (
            "max_age = 70",
            "max_age = 0",
            "pool.toml:10:11: max_age is 0",
        ),
        (
            "\"1500\"",
            "\"1,500\"",
            "pool.toml:19:10: \"1,500\" is ambiguous",
        ),
        ("\"1500\"", "1,500", "\"1,500\" is ambiguous"),
        (
            "\"1500\"",
            "0.0",
            "pool.toml:19:10: the first deposit needs",
        ),
        (
            "\"USDC\"",
            "\"sol\"",
            "pool.toml:15:10: two assets are named sol",
        ),
        ("\"USDC\"", "\"US DC\"", "pool.toml:15:10: A symbol is"),
        ("mint = \"So", "mint = \"0", "pool.toml:6:8: \"011"),
        ("feed_id = \"ef", "feed_id = \"", "not a Pyth feed id"),
        ("fee_ppm", "\"\\u001b[2J\"", "unknown key `\\u{1b}[2J`"),
    ] {
        user.write("pool.toml", sol_usdc().replacen(right, wrong, 1));
        user.run("pool create pool.toml").exits(1).says(message);
    }
    let file = sol_usdc();
    user.write("pool.toml", &file[..file.rfind("[[").unwrap()]);
    user.run("pool create pool.toml").exits(1).says("2 to 8");
    user.write("pool.toml", "#".repeat(2 << 20));
    user.run("pool create pool.toml").exits(1).says("1 MiB");
}
