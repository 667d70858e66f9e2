//! The pool file, as people save it.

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
