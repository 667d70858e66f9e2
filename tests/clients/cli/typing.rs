//! The forms in which amounts and parts of a whole can be typed.

use crate::harness::{sol_usdc, User, SHARED};

#[test]
fn commas_that_can_only_part_thousands_are_read() {
    let user = User::new(&SHARED);
    let pool = user.create(&sol_usdc());
    let run = |line: &str| user.run(&format!("{line} --pool {pool}"));
    for (typed, read) in [
        ("1,000.50", "1000.5"),
        ("12,345,678", "12345678"),
        ("1,000.", "1000"),
    ] {
        run(&format!("quote {typed} USDC SOL"))
            .exits(0)
            .prints(&format!(" {read} USDC"));
    }
    for typed in [
        "1,000",
        "1,5",
        "1.000,50",
        "10,00.5",
        "0,100.5",
        "1234,567.0",
        ",100.5",
        "1,000.000,1",
    ] {
        run(&format!("quote {typed} USDC SOL"))
            .exits(2)
            .says("ambiguous");
    }
    for (line, read) in [
        ("deposit 1,000.50 USDC", "1000.5 USDC"),
        ("deposit --value 1,500.0", "750 USDC"),
        ("deposit --shares 1,000.5", "1000.5 shares"),
        ("withdraw 1,000.5", "1000.5 shares"),
    ] {
        run(&format!("{line} --dry-run")).exits(0).prints(read);
    }
    let basket = user.run(&format!(
        "pool propose-settings {pool} --basket USDC=1,200.5 --dry-run"
    ));
    basket.exits(0).prints("from 1500 to 1200.5");
}

#[test]
fn a_part_of_a_whole_can_carry_its_unit() {
    let user = User::new(&SHARED);
    let pool = user.create(&sol_usdc());
    let fee = |typed| {
        user.run(&format!(
            "pool propose-settings {pool} --fee-ppm {typed} --dry-run"
        ))
    };
    for typed in ["500", "5bp", "5bps", "5BP", "0.05%", ".05%", "500ppm"] {
        fee(typed).exits(0).prints("from 3000 to 500\n");
    }
    for typed in ["0.05", "0.00001%", "bp", "5%%", "0,05%", "500000%"] {
        fee(typed).exits(2);
    }
    for typed in ["3.000", "3.000ppm", "500."] {
        fee(typed).exits(2).says("Write digits alone");
    }
    user.run(&format!("pool propose-changes {pool} --floor-ppm 900.000"))
        .exits(2)
        .says("as in 900000");
    let quote = |typed| {
        user.run(&format!(
            "quote 1 SOL USDC --pool {pool} --slippage-bps {typed}"
        ))
    };
    let plain = quote("25").exits(0).stdout;
    for typed in ["25bp", "0.25%"] {
        assert_eq!(quote(typed).exits(0).stdout, plain);
    }
    quote("0.255%")
        .exits(2)
        .says("whole number of basis points");
    quote("1.000").exits(2).says("has a point");
    quote("101%").exits(2).says("10000");
}
