//! Keeps secrets out of messages and logs.
//!
//! ```
//! use uamm_sdk::redact;
//!
//! let message = "no reply from wss://rpc.example/?api-key=1234 in time";
//! assert_eq!(redact::text(message), "no reply from wss://rpc.example in time");
//! ```

use std::ops::Range;

use solana_keypair::Keypair;

const HIDDEN: &str = "(a secret, not shown)";
/// A keypair file has 64 bytes, and a message may quote only the first few, as a line or as columns.
const KEY_BYTES: usize = 16;
const PHRASE_WORDS: usize = 12;
/// No seed phrase has these, and a sentence seldom goes twelve words without one.
const PROSE: [&str; 9] = [
    "and", "are", "for", "has", "its", "not", "the", "was", "with",
];

/// A URL's scheme, host and port. Providers put API keys in every other part.
pub fn url(url: &str) -> String {
    match reqwest::Url::parse(url.trim()) {
        Ok(url) if url.has_host() => {
            let port = url.port().map_or(String::new(), |port| format!(":{port}"));
            let host = url.host_str().unwrap_or_default();
            format!("{}://{host}{port}", url.scheme())
        }
        _ => "(a URL, not shown)".into(),
    }
}

/// A text with each URL cut as by [`url`], and without the secrets that [`holds_secret`] finds.
pub fn text(text: &str) -> String {
    let mut shown = text.to_owned();
    while let Some(secret) = find_secret(&shown) {
        shown.replace_range(secret, HIDDEN);
    }
    let is_break = |c: char| c.is_whitespace() || "\"'`<>()".contains(c);
    let cut = |piece: &str| {
        let word = piece.trim_end_matches(|c| is_break(c) || ".,:;".contains(c));
        let rest = &piece[word.len()..];
        // With no scheme, only a query tells a URL from a file's path.
        let query = word.find('?').filter(|&at| word[at..].contains('='));
        match (word.find("://"), query) {
            (Some(at), _) => {
                let start = word[..at].trim_end_matches(char::is_alphabetic).len();
                format!("{}{}{rest}", &word[..start], url(&word[start..]))
            }
            (None, Some(_)) => format!("{}{rest}", url("")),
            (None, None) => piece.into(),
        }
    };
    shown.split_inclusive(is_break).map(cut).collect()
}

/// Whether a text holds a keypair, in base 58 or as a list of bytes, or an English seed phrase.
pub fn holds_secret(text: &str) -> bool {
    find_secret(text).is_some()
}

fn find_secret(text: &str) -> Option<Range<usize>> {
    // A signature is as long as a keypair, but its halves do not belong together.
    let is_key = |word: &str| word.len() > 80 && Keypair::try_from_base58_string(word).is_ok();
    let is_byte = |word: &str| word.parse::<u8>().is_ok();
    let is_seed_word = |word: &str| {
        (3..=8).contains(&word.len())
            && word.bytes().all(|byte| byte.is_ascii_alphabetic())
            && !PROSE.iter().any(|usual| usual.eq_ignore_ascii_case(word))
    };
    find_run(text, 1, is_key, "")
        .or_else(|| find_run(text, KEY_BYTES, is_byte, ",\"[]"))
        .or_else(|| find_run(text, PHRASE_WORDS, is_seed_word, ""))
}

/// The first run of at least `least` words that `fits` accepts, with only white space and
/// `separators` between them.
fn find_run(
    text: &str,
    least: usize,
    fits: impl Fn(&str) -> bool,
    separators: &str,
) -> Option<Range<usize>> {
    let is_separator = |c: char| c.is_whitespace() || separators.contains(c);
    let (mut run, mut count, mut next) = (0..0, 0, 0);
    for piece in text.split_inclusive(|c: char| !c.is_alphanumeric()) {
        let (start, word) = (next, piece.trim_end_matches(|c: char| !c.is_alphanumeric()));
        next += piece.len();
        if word.is_empty() {
            continue;
        }
        let accepted = fits(word);
        if accepted && count > 0 && text[run.end..start].chars().all(is_separator) {
            (run.end, count) = (start + word.len(), count + 1);
        } else if count >= least {
            break;
        } else {
            (run, count) = (start..start + word.len(), usize::from(accepted));
        }
    }
    (count >= least).then_some(run)
}
