//! Signers, named as the `solana` command names them. No error repeats a secret.

use std::cell::RefCell;
use std::path::Path;
use std::rc::Rc;

use anyhow::{anyhow, bail, ensure, Context, Result};
use solana_clap_utils::keypair::{signer_from_path, ASK_KEYWORD};
use solana_remote_wallet::remote_wallet::RemoteWalletManager;
use solana_signer::SignerError;
use uamm_sdk::rpc::{Keypair, Signature, Signer};
use uamm_sdk::Pubkey;

use crate::text_file;

pub enum Key {
    Here(Box<dyn Signer>),
    /// Only its address was given.
    Elsewhere(Pubkey),
}

impl Key {
    pub fn address(&self) -> Pubkey {
        match self {
            Self::Here(signer) => signer.pubkey(),
            Self::Elsewhere(address) => *address,
        }
    }

    pub fn signer(&self) -> Option<&dyn Signer> {
        match self {
            Self::Here(signer) => Some(signer.as_ref()),
            Self::Elsewhere(_) => None,
        }
    }
}

enum Source<'a> {
    File(&'a Path),
    Stdin,
    /// A device or a prompt.
    Person(&'a str),
    Address(Pubkey),
}

impl<'a> Source<'a> {
    fn of(path: &'a Path) -> Self {
        let Some(name) = path.to_str() else {
            return Self::File(path);
        };
        let (scheme, rest) = name.split_once(':').unwrap_or_default();
        match scheme.to_ascii_lowercase().as_str() {
            "usb" | "prompt" => Self::Person(name),
            "stdin" => Self::Stdin,
            "file" => Self::File(Path::new(rest.strip_prefix("//").unwrap_or(rest))),
            _ if name == ASK_KEYWORD => Self::Person(name),
            _ if name == "-" => Self::Stdin,
            _ if path.exists() => Self::File(path),
            _ => name.parse().map_or(Self::File(path), Self::Address),
        }
    }
}

thread_local! {
    /// The devices are opened once, however many of a command's keys they hold.
    static DEVICES: RefCell<Option<Rc<RemoteWalletManager>>> = const { RefCell::new(None) };
}

/// `flag` names the key in a prompt and in an error.
pub fn load(name: &Path, flag: &str) -> Result<Key> {
    Ok(Key::Here(match Source::of(name) {
        Source::Address(address) => return Ok(Key::Elsewhere(address)),
        Source::File(path) => Box::new(read_file(path, flag)?),
        Source::Stdin => Box::new(parse(&text_file::read_stdin()?, "standard input")?),
        Source::Person(uri) => {
            let load = |devices: &mut _| signer_from_path(&Default::default(), uri, flag, devices);
            let advice = match uri.to_ascii_lowercase().starts_with("usb") {
                true => "connect and unlock the device, and open its Solana app",
                false => "type a whole seed phrase, at a terminal",
            };
            let signer = DEVICES.with_borrow_mut(load);
            let signer = signer.map_err(|error| anyhow!("no key for --{flag} ({error}); {advice}"));
            Box::new(Attended(signer?))
        }
    }))
}

/// A key that can sign here. A secret of 32 bytes looks like an address, so none is repeated.
pub fn load_signer(name: &Path, flag: &str) -> Result<Box<dyn Signer>> {
    match load(name, flag)? {
        Key::Here(signer) => Ok(signer),
        Key::Elsewhere(_) => bail!("--{flag} is an address, where a key is needed"),
    }
}

/// For a service, at which nobody is there to type or to approve.
pub fn read_keypair(name: &Path) -> Result<Keypair> {
    match Source::of(name) {
        Source::File(path) => read_file(path, "keypair"),
        _ => bail!("the keeper signs only with keypair files; pass --keypair FILE"),
    }
}

fn read_file(path: &Path, flag: &str) -> Result<Keypair> {
    let advice = format!("no keypair; pass --{flag} FILE, or make one with solana-keygen");
    ensure!(
        path.exists() || path.extension().is_some_and(|ending| ending == "json"),
        "{advice}: there is no such file. Its name is not shown, in case it is a secret"
    );
    let text = text_file::read(path).context(advice)?;
    parse(&text, &path.to_string_lossy())
}

fn parse(text: &str, name: &str) -> Result<Keypair> {
    // The parser's own error is left out, in case it quotes the secret.
    solana_keypair::read_keypair(&mut text.as_bytes())
        .map_err(|_| anyhow!("{name} is not a keypair: a JSON array of 64 bytes is expected"))
}

/// A device's driver asks for approval on standard output, which is kept for the result.
struct Attended(Box<dyn Signer>);

impl Signer for Attended {
    fn try_pubkey(&self) -> Result<Pubkey, SignerError> {
        self.0.try_pubkey()
    }

    fn try_sign_message(&self, message: &[u8]) -> Result<Signature, SignerError> {
        let signed = printing_to_stderr(|| self.0.try_sign_message(message));
        signed.map_err(|error| SignerError::Custom(error.to_string()))?
    }

    fn is_interactive(&self) -> bool {
        self.0.is_interactive()
    }
}

#[cfg(unix)]
fn printing_to_stderr<T>(work: impl FnOnce() -> T) -> std::io::Result<T> {
    use nix::unistd::{dup, dup2_stdout};
    let stdout = dup(std::io::stdout())?;
    dup2_stdout(std::io::stderr())?;
    let result = work();
    dup2_stdout(stdout)?;
    Ok(result)
}

#[cfg(not(unix))]
fn printing_to_stderr<T>(work: impl FnOnce() -> T) -> std::io::Result<T> {
    Ok(work())
}
