//! The only way in which these tests and the benchmark write a keeper's file.

use uamm_exchanges::{Exchange, Exchanges};
use uamm_sdk::Pubkey;

/// It quotes 3 bp to each side whatever has happened, so that the right quote is known.
pub const FIXED_POLICY: &str = "policy = { least_spread_ppm = 300, sigmas = 0, momentum = 0 }\n";

/// A keeper connects only to what its file names, and here that is always local. `top` holds the
/// other keys, and `each_pool` those of each pool.
pub fn keeper_file(
    top: &str,
    rpc: &[String],
    exchanges: &Exchanges,
    pools: &[Pubkey],
    each_pool: &str,
) -> String {
    assert!(rpc.iter().all(|url| url.starts_with("http://127.0.0.1:")));
    let mut file = format!("keypair = \"keeper.json\"\nrpc = {rpc:?}\n{top}\n[exchanges]\n");
    for exchange in Exchange::ALL {
        file += &format!("{} = \"{}\"\n", exchange.name(), exchanges.url(exchange));
    }
    for pool in pools {
        file += &format!("[[pools]]\naddress = \"{pool}\"\n{each_pool}");
    }
    file
}
