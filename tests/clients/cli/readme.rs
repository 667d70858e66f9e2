//! The README's commands, with this test's own network and wallet in place of the default ones.

use uamm_localnet::USDC;

use crate::harness::{network, project_file, User};

#[test]
fn the_readmes_commands_swap_deposit_and_withdraw() {
    let net = network();
    let pool = net.open_demo_pool().unwrap();
    let user = User::new(&net);
    let readme = project_file("README.md");
    let mut shares = Vec::new();
    for line in readme
        .lines()
        .filter_map(|line| line.strip_prefix("uamm -u localhost "))
    {
        let line = line.replace("-k target/localnet/8899/wallet-keypair.json ", "");
        user.answering(&line, "y\n").exits(0);
        shares.push(user.holds(&net, &pool.share_mint) > 0);
    }
    assert_eq!(shares, [false, false, false, true, false]);
    // 1 SOL sells for a little under $150, and the deposit comes back.
    let gained = user.holds(&net, &USDC.mint) - 100_000_000_000;
    assert!((149_000_000..150_000_000).contains(&gained), "{gained}");
}
