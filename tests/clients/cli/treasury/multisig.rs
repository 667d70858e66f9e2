//! A multisig's member, who has only what `--for` printed, and runs it through `tests/vault-program`.

use std::collections::HashSet;

use anchor_lang::prelude::AccountMeta;
use serde_json::Value;
use solana_keypair::Keypair;
use solana_message::{v0, AddressLookupTableAccount, VersionedMessage};
use solana_rpc_client::rpc_client::RpcClient;
use solana_signer::Signer;
use solana_transaction::versioned::VersionedTransaction;
use uamm_localnet::Localnet;
use uamm_sdk::rpc::CommitmentConfig;
use uamm_sdk::{Instruction, Pubkey};

use crate::harness::{text, User, LAMPORTS};

const PROGRAM: Pubkey = Pubkey::new_from_array([7; 32]);
pub const COMPUTE_BUDGET: Pubkey =
    anchor_lang::pubkey!("ComputeBudget111111111111111111111111111111");
const TABLE_HEADER: usize = 56;

pub struct Multisig<'a> {
    net: &'a Localnet,
    member: Keypair,
    pub vault: Pubkey,
    /// Whoever runs the command. They have no keypair at all.
    pub proposer: User,
}

impl<'a> Multisig<'a> {
    /// Its vault holds 1,000 SOL, 100,000 USDC and 1 BTC.
    pub fn new(net: &'a Localnet) -> Self {
        let file = concat!(
            env!("CARGO_MANIFEST_DIR"),
            "/../../target/deploy/vault_program.so"
        );
        net.add_program(&PROGRAM, file).unwrap();
        let member = net.wallet(LAMPORTS).unwrap();
        let (vault, _) =
            Pubkey::find_program_address(&[b"vault", member.pubkey().as_ref()], &PROGRAM);
        net.fund_demo_wallet(&vault).unwrap();
        let proposer = User::with(net.rpc_url(), Keypair::new());
        std::fs::remove_file(proposer.home.path().join(".config/solana/id.json")).unwrap();
        Self {
            net,
            member,
            vault,
            proposer,
        }
    }

    #[track_caller]
    pub fn print(&self, line: &str) -> Value {
        self.proposer.json(&format!("{line} --for {}", self.vault))
    }

    /// Imports a printed transaction and runs it. An error has the log.
    pub fn execute(&self, printed: &Value) -> Result<(), String> {
        let bytes = |form: &str| {
            bs58::decode(text(&printed["import"][form]))
                .into_vec()
                .unwrap()
        };
        let whole: VersionedTransaction = bincode::deserialize(&bytes("transaction")).unwrap();
        assert_eq!(whole.message.serialize(), bytes("message"));
        assert_eq!(whole.signatures, [Default::default()]);
        assert_eq!(whole.message.static_account_keys()[0], self.vault);
        self.run(&whole.message)
    }

    pub fn run(&self, message: &VersionedMessage) -> Result<(), String> {
        let (stored, member) = (Pubkey::new_unique(), self.member.pubkey());
        let mut account = self.net.account(&member).unwrap();
        (account.data, account.owner) = (message.serialize(), PROGRAM);
        self.net.set_account(&stored, account).unwrap();

        let meta = |pubkey, is_writable| AccountMeta {
            pubkey,
            is_signer: false,
            is_writable,
        };
        let mut accounts = vec![AccountMeta::new(member, true), meta(stored, false)];
        let (mut tables, mut written, mut read) = (Vec::new(), Vec::new(), Vec::new());
        for lookup in message.address_table_lookups().unwrap_or_default() {
            let (key, table) = (lookup.account_key, self.net.account(&lookup.account_key));
            let entries = table.unwrap().data.split_off(TABLE_HEADER);
            let addresses = Vec::from_iter(entries.chunks(32).map(|it| it.try_into().unwrap()));
            let at = |index: &u8| addresses[usize::from(*index)];
            written.extend(lookup.writable_indexes.iter().map(|it| meta(at(it), true)));
            read.extend(lookup.readonly_indexes.iter().map(|it| meta(at(it), false)));
            accounts.push(meta(key, false));
            tables.push(AddressLookupTableAccount { key, addresses });
        }
        let named = message.static_account_keys().iter().enumerate();
        let writes =
            |at| message.is_maybe_writable_with_reserved_addresses(at, None::<&HashSet<_>>);
        accounts.extend(named.map(|(at, key)| meta(*key, writes(at))));
        accounts.extend(written.into_iter().chain(read));
        let limit = [&[2][..], &400_000u32.to_le_bytes()].concat();
        let instructions = [
            Instruction::new_with_bytes(COMPUTE_BUDGET, &limit, Vec::new()),
            Instruction::new_with_bytes(PROGRAM, &[], accounts),
        ];
        if tables.is_empty() {
            let receipt = self.net.send(&instructions, &[&self.member]).unwrap();
            return receipt
                .error
                .map_or(Ok(()), |_| Err(receipt.logs.join("\n")));
        }
        let node =
            RpcClient::new_with_commitment(self.net.rpc_url(), CommitmentConfig::confirmed());
        let blockhash = node.get_latest_blockhash().unwrap();
        let outer = v0::Message::try_compile(&member, &instructions, &tables, blockhash).unwrap();
        let outer = VersionedTransaction::try_new(VersionedMessage::V0(outer), &[&self.member]);
        let sent = node.send_and_confirm_transaction(&outer.unwrap());
        sent.map(drop).map_err(|error| format!("{error:?}"))
    }

    /// Prints an action, lets a day pass, and runs it.
    #[track_caller]
    pub fn later(&self, line: &str) -> Value {
        let printed = self.print(line);
        assert_eq!(printed["status"], "printed", "{printed}");
        assert_eq!(printed["decoded"]["dangers"], Value::Array(Vec::new()));
        self.wait();
        self.execute(&printed).unwrap();
        printed
    }

    pub fn wait(&self) {
        self.net.advance_time(86_400).unwrap();
    }

    pub fn lamports(&self) -> u64 {
        self.net.account(&self.vault).unwrap().lamports
    }

    pub fn holds(&self, mint: &Pubkey) -> u64 {
        self.net.balance(&self.vault, mint).unwrap()
    }
}
