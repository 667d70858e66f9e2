//! Eight tokens, with a lookup table and without.

use uamm_localnet::{Localnet, SOL};
use uamm_sdk::events::Event;
use uamm_sdk::rpc::{Client, Keypair, Prepared, Signer};
use uamm_sdk::{instruction, Error, KeyedPool, Pubkey, Snapshot};

use crate::harness::*;

const SHARES: u64 = 1_000 * ONE_USDC;

struct Large {
    net: Localnet,
    client: Client,
    pool: KeyedPool,
    manager: Keypair,
}

impl Large {
    async fn start() -> Self {
        let net = Localnet::start().unwrap();
        let ((new, manager), client) = (new_pool(&net, 8), Client::new(net.rpc_url()));
        let pool = client.create_pool(&manager, &new).await.unwrap();
        Self {
            net,
            client,
            pool,
            manager,
        }
    }

    async fn snapshot(&self) -> Snapshot {
        self.client.snapshot(&self.pool.address).await.unwrap()
    }

    /// A wallet with shares and no other token account.
    fn holder(&self) -> Keypair {
        let holder = self.net.wallet(ONE_SOL).unwrap();
        self.net
            .fund(&holder.pubkey(), &self.pool.share_mint, SHARES)
            .unwrap();
        holder
    }

    /// Withdraws all, checks each token but SOL, and returns the SOL quoted and whether it stayed wrapped.
    async fn leave(&self, holder: &Keypair) -> (u64, bool) {
        let snapshot = self.snapshot().await;
        let quote = snapshot.quote_remove_liquidity(SHARES, 0, EXACT).unwrap();
        let receipt = self
            .client
            .liquidity(&snapshot, holder, &quote)
            .await
            .unwrap();
        assert!(
            matches!(receipt.events.as_deref(), Some([Event::Withdrawn(_)])),
            "{receipt:?}"
        );
        let balances = self
            .client
            .balances(&self.pool, &holder.pubkey())
            .await
            .unwrap();
        let quoted: Vec<_> = quote
            .transfers
            .iter()
            .map(|transfer| transfer.received)
            .collect();
        assert_eq!((balances.shares, &balances.tokens[1..]), (0, &quoted[1..]));
        (quoted[0], receipt.sol_left_wrapped)
    }

    async fn assert_leaves_with_sol_unwrapped(&self) {
        let holder = self.holder();
        let (sol, left_wrapped) = self.leave(&holder).await;
        let spent = ONE_SOL + sol - lamports(&self.net, &holder);
        assert!(
            !left_wrapped && (7 * ACCOUNT_RENT..8 * ACCOUNT_RENT).contains(&spent),
            "spent {spent}"
        );
    }
}

#[tokio::test]
async fn with_its_table_a_pool_takes_every_deposit_and_withdrawal() {
    let large = Large::start().await;
    let (client, manager) = (&large.client, &large.manager);
    for step in 0..3 {
        let snapshot = large.snapshot().await;
        let quote = match step {
            0 => snapshot.quote_add_liquidity(
                &[1, 2, 3, 4, 5, 6, 7, 8].map(|whole| whole * ONE_USDC),
                EXACT,
            ),
            1 => snapshot.quote_add_proportional(SHARES, EXACT),
            _ => snapshot.quote_remove_one(SHARES, 0, EXACT),
        };
        let quote = quote.unwrap();
        client.liquidity(&snapshot, manager, &quote).await.unwrap();
        assert_eq!(large.snapshot().await.pool().supply, quote.supply);
    }

    let snapshot = large.snapshot().await;
    let quote = snapshot.quote_remove_liquidity(SHARES, 0, EXACT).unwrap();
    let prepared = client
        .prepare_liquidity(&snapshot, &large.holder().pubkey(), &quote)
        .await
        .unwrap();
    assert!(client.simulate(&prepared).await.unwrap().complete);
    large.assert_leaves_with_sol_unwrapped().await;
}

#[tokio::test]
async fn a_provider_can_leave_whatever_becomes_of_the_table() {
    let mut large = Large::start().await;
    large.client = client_with(large.net.rpc_url(), |config| {
        config.priority_fee_micro_lamports = 1
    });
    let (manager, pool) = (large.manager.pubkey(), &large.pool);
    let mut deactivated = large.net.account(&pool.lookup_table).unwrap();
    deactivated.data[4..12].fill(0);
    large
        .net
        .set_account(&pool.lookup_table, deactivated)
        .unwrap();
    large.assert_leaves_with_sol_unwrapped().await;

    for table in [Pubkey::default(), Pubkey::new_unique(), pool.share_mint] {
        let record = Prepared::new(
            manager,
            vec![instruction::set_lookup_table(pool, &manager, &table)],
        );
        large.client.send(&record, &large.manager).await.unwrap();
        large.assert_leaves_with_sol_unwrapped().await;
    }

    let holder = large.holder();
    large.net.fund(&holder.pubkey(), &SOL.mint, 7).unwrap();
    let (sol, left_wrapped) = large.leave(&holder).await;
    assert_eq!(
        (
            large.net.balance(&holder.pubkey(), &SOL.mint).unwrap(),
            left_wrapped
        ),
        (sol + 7, true)
    );
}

#[tokio::test]
async fn anyone_can_replace_a_lost_table_and_the_manager_does_so_for_all() {
    let large = Large::start().await;
    let (client, holder, manager) = (&large.client, large.holder(), large.manager.pubkey());
    let forget = instruction::set_lookup_table(&large.pool, &manager, &Pubkey::default());
    client
        .send(&Prepared::new(manager, vec![forget]), &large.manager)
        .await
        .unwrap();
    let remove_one = async |client: &Client| {
        let snapshot = large.snapshot().await;
        client
            .liquidity(
                &snapshot,
                &holder,
                &snapshot.quote_remove_one(ONE_USDC, 2, EXACT)?,
            )
            .await
    };
    assert!(matches!(
        remove_one(client).await,
        Err(Error::NeedsLookupTable)
    ));

    let own = client
        .create_lookup_table(&large.pool, &holder)
        .await
        .unwrap();
    remove_one(&client_with(large.net.rpc_url(), |config| {
        config.lookup_tables = vec![own]
    }))
    .await
    .unwrap();

    let shared = client
        .create_lookup_table(&large.pool, &large.manager)
        .await
        .unwrap();
    assert_eq!(large.snapshot().await.pool().lookup_table, shared);
    remove_one(client).await.unwrap();
}
