//! A pool's history, and its shares' name.

use serde_json::Value;
use uamm_harness::{needs_data, real_data};
use uamm_sdk::address::{share_metadata, METADATA_PROGRAM};

use crate::harness::{network, sol_usdc, text, User};

#[test]
fn anyone_records_the_history_that_pool_show_sums_up() {
    let net = network();
    net.freeze_time(true);
    let (pool, user) = (User::new(&net).create(&sol_usdc()), User::new(&net));
    let record = || user.run(&format!("pool record-history {pool} -y")).exits(0);
    let figures = || user.json("pool show")["performance"].take();
    assert_eq!(figures(), Value::Null);
    record().prints("SOL of rent");
    record().prints("The next entry can be made from");

    let swapped = user.json("swap 100 USDC SOL -y");
    let bought: f64 = text(&swapped["result"]["buy"]["amount"]).parse().unwrap();
    net.advance_time(43_200).unwrap();
    record().prints("Recorded");
    assert_eq!(figures()["yearly_return"], Value::Null);
    // The text has nothing that a proposal can set, and says what the rest is worth.
    let shown = user.run("pool show").prints("100.00 in 12 h");
    let change = (100.0 - 0.075 - 150.0 * bought) / 3_000.0;
    let shown = shown.prints(&format!("{:+.4}% in 12 h", 100.0 * change));
    let shown = shown.prints("Anyone can inflate").prints("only provider");
    for made_up in ["gain", "holding", "of fees", "a year"] {
        assert!(!shown.stdout.contains(made_up), "{shown}");
    }
    assert_eq!(figures()["fees_24h"], "0.3");

    net.advance_time(43_200).unwrap();
    record();
    // The manager has a quarter of the fee.
    let yearly = (100.0 - 0.075 - 150.0 * bought) / 3_000.0 * 365.0;
    let found = figures();
    assert!(
        (found["yearly_return"].as_f64().unwrap() - yearly).abs() < 1e-6,
        "{found}"
    );
    assert_eq!(
        (&found["volume_24h"], &found["return_period"]),
        (&"100".into(), &86_400.into())
    );
}

#[test]
fn shares_get_no_name_on_a_cluster_without_metaplex() {
    let net = network();
    let user = User::new(&net);
    let pool = user.create(&sol_usdc());
    let added = user.json(&format!("pool add-share-metadata {pool} -y"));
    assert_eq!(added["status"], "unchanged");
}

#[needs_data]
#[test]
fn shares_get_a_name_where_metaplex_exists() {
    let net = network();
    let user = User::new(&net);
    let pool = user.create(&sol_usdc());
    let add = || user.json(&format!("pool add-share-metadata {pool} -y"))["status"].take();
    let metaplex = real_data::path("programs/mpl_token_metadata.so");
    net.add_program(&METADATA_PROGRAM, metaplex).unwrap();
    let again = user.run("pool create pool.toml -y").exits(0);
    again.prints("add-share-metadata");
    assert_eq!([add(), add()], ["landed", "unchanged"]);

    let created = user.json("pool create pool.toml --index 1 -y");
    let metadata = share_metadata(&text(&created["share_mint"]).parse().unwrap());
    let data = net.account(&metadata).unwrap().data;
    assert!(String::from_utf8_lossy(&data).contains("UAMM SOL-USDC"));
}
