//! The commands that talk to a cluster.

mod carried;
mod collect_fees;
mod create;
mod liquidity;
mod manage;
mod propose;
mod swap;
mod upkeep;

use anyhow::Result;
use uamm_sdk::{Performance, Pubkey};

use crate::cli::{ClusterCommand, PoolCommand};
use crate::session::Session;
use crate::view::caution;
use crate::view::pool::PoolView;
use crate::view::pool_list::PoolList;
use crate::view::position::PositionView;
use crate::view::program::ProgramView;

pub async fn run(session: &Session, command: ClusterCommand) -> Result<()> {
    match command {
        ClusterCommand::Pool(command) => match command {
            PoolCommand::Init(args) => crate::init::init(&args, session.json),
            PoolCommand::Create(args) => create::create(session, &args).await,
            PoolCommand::List { token, manager } => list(session, &token, manager).await,
            PoolCommand::Show { pool } => show(session, pool).await,
            PoolCommand::Watch(args) => crate::watch::run(session, &args).await,
            PoolCommand::RecordHistory(args) => upkeep::record_history(session, &args).await,
            PoolCommand::AddShareMetadata(args) => upkeep::add_share_metadata(session, &args).await,
            PoolCommand::Manage(command) => manage::manage(session, &command).await,
        },
        ClusterCommand::Quote(args) => swap::quote(session, &args).await,
        ClusterCommand::Swap(args) => swap::swap(session, &args).await,
        ClusterCommand::Deposit(args) => liquidity::deposit(session, &args).await,
        ClusterCommand::Withdraw(args) => liquidity::withdraw(session, &args).await,
        ClusterCommand::Position { owner, pool } => position(session, owner, pool.pool).await,
        ClusterCommand::Swaps(args) => crate::export::run(session, &args).await,
        ClusterCommand::Verify(args) => crate::verify::run(session, &args).await,
        ClusterCommand::Decode(args) => carried::decode(session, &args).await,
        ClusterCommand::Sign(args) => carried::sign(session, &args),
        ClusterCommand::Send(args) => carried::send(session, &args).await,
    }
}

async fn list(session: &Session, tokens: &[String], manager: Option<Pubkey>) -> Result<()> {
    let mut pools = session.client.pools().await?;
    pools.retain(|pool| manager.is_none_or(|manager| pool.manager == manager));
    pools.retain(|pool| tokens.iter().all(|token| pool.find_asset(token).is_ok()));
    pools.sort_by_key(|pool| (std::cmp::Reverse(pool.supply), pool.address));
    session.report(&PoolList::new(&pools))
}

async fn show(session: &Session, pool: Option<Pubkey>) -> Result<()> {
    let address = session.choose_pool(pool).await?;
    let snapshot = session.client.snapshot(&address).await?;
    let (pool, now) = (snapshot.pool(), snapshot.time().now);
    let history = session.client.history(pool).await?;
    let performance = history.and_then(|history| Performance::of(&history.entries(), now));
    let warnings = caution::warn(caution::of_whole_pool(&snapshot));
    let program = ProgramView::read(session).await;
    session.report(&PoolView::new(&snapshot, performance, warnings).with_program(program))
}

async fn position(session: &Session, owner: Option<Pubkey>, pool: Option<Pubkey>) -> Result<()> {
    let owner = match owner {
        Some(owner) => owner,
        None => session.config.keypair()?.pubkey(),
    };
    let address = session.choose_pool(pool).await?;
    let snapshot = session.client.snapshot(&address).await?;
    let position = session.client.position(&snapshot, &owner).await?;
    session.report(&PositionView::new(&snapshot, &owner, &position))
}
