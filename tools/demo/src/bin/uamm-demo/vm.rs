//! LiteSVM with mainnet's features, which checks signatures and blockhashes as a validator does.

use std::cell::RefCell;
use std::collections::BTreeMap;

use anchor_lang::prelude::Clock;
use anchor_lang::solana_program::program_pack::Pack;
use anchor_spl::token::spl_token::state::{Account as TokenAccount, AccountState, Mint};
use anchor_spl::token::ID as TOKEN_PROGRAM;
use anyhow::{anyhow, Context, Result};
use litesvm::LiteSVM;
use solana_account::Account;
use solana_keypair::Keypair;
use solana_signer::Signer;
use solana_transaction::Transaction;
use uamm_fixtures::{find_program, Feed, Network, Price, DEMO_TOKENS};
use uamm_sdk::{address, AccountData, Instruction, KeyedPool, Pubkey, Snapshot, Time, PROGRAM_ID};

const START_TIME: i64 = 1_800_000_000;
const WALLET_LAMPORTS: u64 = 10_000_000_000;

pub struct Vm {
    svm: RefCell<LiteSVM>,
    prices: RefCell<BTreeMap<Feed, Price>>,
}

impl Vm {
    pub fn start() -> Result<Self> {
        let program = find_program().context(
            "found no target/deploy/uamm.so; run `cargo xtask build`, or set UAMM_PROGRAM to the compiled program",
        )?;
        let mut svm = LiteSVM::new();
        svm.add_program_from_file(PROGRAM_ID, &program)
            .map_err(|error| anyhow!("cannot load {}: {error}", program.display()))?;
        let prices = DEMO_TOKENS.map(|token| (token.feed, token.at(token.price)));
        let vm = Self {
            svm: RefCell::new(svm),
            prices: RefCell::new(prices.into()),
        };
        for token in DEMO_TOKENS {
            let mint = Mint {
                decimals: token.decimals,
                is_initialized: true,
                ..Mint::default()
            };
            vm.pack(token.mint, mint, 0)?;
        }
        vm.set_time(START_TIME, None)?;
        Ok(vm)
    }

    fn clock(&self) -> Clock {
        self.svm.borrow().get_sysvar()
    }

    /// Sets the clock, and publishes each feed that is not silent.
    fn set_time(&self, unix_timestamp: i64, silent: Option<&Feed>) -> Result<()> {
        let clock = Clock {
            unix_timestamp,
            ..self.clock()
        };
        self.svm.borrow_mut().set_sysvar(&clock);
        for (feed, &price) in self.prices.borrow().iter() {
            if Some(feed) != silent {
                self.write(
                    feed.account,
                    feed.update(price, unix_timestamp, clock.slot)?,
                    0,
                )?;
            }
        }
        Ok(())
    }

    fn read(&self, address: &Pubkey) -> Option<AccountData> {
        let Account { owner, data, .. } = self.svm.borrow().get_account(address)?;
        Some(AccountData { owner, data })
    }

    /// Writes an account that holds its rent and `spare` lamports.
    fn write(&self, address: Pubkey, account: AccountData, spare: u64) -> Result<()> {
        let account = Account {
            lamports: self.rent(account.data.len()) + spare,
            data: account.data,
            owner: account.owner,
            ..Account::default()
        };
        Ok(self.svm.borrow_mut().set_account(address, account)?)
    }

    fn rent(&self, bytes: usize) -> u64 {
        self.svm.borrow().minimum_balance_for_rent_exemption(bytes)
    }

    fn pack<T: Pack>(&self, address: Pubkey, state: T, spare: u64) -> Result<()> {
        let (owner, mut data) = (TOKEN_PROGRAM, vec![0; T::LEN]);
        state.pack_into_slice(&mut data);
        self.write(address, AccountData { owner, data }, spare)
    }
}

impl Network for Vm {
    fn new_wallet(&self) -> Result<Keypair> {
        let wallet = Keypair::new();
        self.write(wallet.pubkey(), AccountData::default(), WALLET_LAMPORTS)?;
        Ok(wallet)
    }

    fn fund(&self, owner: &Pubkey, mint: &Pubkey, atoms: u64) -> Result<()> {
        let amount = self.balance(owner, mint)? + atoms;
        let is_native = *mint == address::WRAPPED_SOL;
        let account = TokenAccount {
            mint: *mint,
            owner: *owner,
            amount,
            state: AccountState::Initialized,
            is_native: is_native.then(|| self.rent(TokenAccount::LEN)).into(),
            ..TokenAccount::default()
        };
        let address = address::token_account(owner, mint, &TOKEN_PROGRAM);
        self.pack(address, account, if is_native { amount } else { 0 })
    }

    fn balance(&self, owner: &Pubkey, mint: &Pubkey) -> Result<u64> {
        match self.read(&address::token_account(owner, mint, &TOKEN_PROGRAM)) {
            Some(account) => Ok(TokenAccount::unpack(&account.data)?.amount),
            None => Ok(0),
        }
    }

    fn snapshot(&self, pool: &Pubkey) -> Result<Snapshot> {
        let (account, clock) = (self.read(pool).unwrap_or_default(), self.clock());
        let pool = KeyedPool::decode(*pool, &account.owner, &account.data)?;
        let time = Time {
            now: clock.unix_timestamp,
            epoch: clock.epoch,
        };
        Ok(Snapshot::new(pool, time, |address| self.read(address))?)
    }

    fn execute(&self, instructions: &[Instruction], signer: &Keypair) -> Result<u64> {
        let mut svm = self.svm.borrow_mut();
        // A new blockhash lets the same instructions be sent again.
        svm.expire_blockhash();
        let mut transaction = Transaction::new_with_payer(instructions, Some(&signer.pubkey()));
        transaction.try_sign(&[signer], svm.latest_blockhash())?;
        match svm.send_transaction(transaction) {
            Ok(meta) => Ok(meta.compute_units_consumed),
            Err(failed) => Err(anyhow!(
                "the transaction failed: {}\n{}",
                failed.err,
                failed.meta.logs.join("\n")
            )),
        }
    }

    fn publish(&self, feed: &Feed, price: Price) -> Result<()> {
        self.prices.borrow_mut().insert(*feed, price);
        self.set_time(self.clock().unix_timestamp + 1, None)
    }

    fn age(&self, feed: &Feed, seconds: u32) -> Result<()> {
        self.set_time(self.clock().unix_timestamp + i64::from(seconds), Some(feed))
    }
}
