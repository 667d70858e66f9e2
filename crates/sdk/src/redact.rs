//! Keeps secrets out of messages and logs.
//!
//! ```
//! use uamm_sdk::redact;
//!
//! let message = "no reply from wss://rpc.example/?api-key=1234 in time";
//! assert_eq!(redact::text(message), "no reply from wss://rpc.example in time");
//! ```

use std::cmp::Reverse;
use std::ops::Range;

use bip39::Language;
use reqwest::Url;
use solana_keypair::Keypair;

const HIDDEN: &str = "(a secret, not shown)";
/// A keypair file has 64 bytes, and a message may quote only the first few, as a line or as columns.
const KEY_BYTES: usize = 16;
const PHRASE_WORDS: usize = 12;
/// Of the words of a phrase that lacks one, this many are in BIP 39's list if two are mistyped.
const LISTED_WORDS: usize = 9;
/// A shorter part of a URL is a word such as `https` or `v2`.
const SHORTEST_KEY: usize = 6;
const LONGEST_QUOTE: usize = 300;
/// No seed phrase has these, and a sentence seldom goes twelve words without one.
const PROSE: [&str; 9] = [
    "and", "are", "for", "has", "its", "not", "the", "was", "with",
];

/// A URL's scheme, host and port. Providers put API keys in every other part.
pub fn url(url: &str) -> String {
    match Url::parse(url.trim()) {
        Ok(url) if url.has_host() => {
            let port = url.port().map_or(String::new(), |port| format!(":{port}"));
            let host = url.host_str().unwrap_or_default();
            format!("{}://{host}{port}", url.scheme())
        }
        _ => "(a URL, not shown)".into(),
    }
}

/// The start of what the server at `url` said, as one line that is safe to print. Servers repeat the
/// keys that they refuse, so each part of the URL that could be one is left out.
pub fn quote(url: &str, said: &str) -> String {
    let mut keys = Url::parse(url).map_or(Vec::new(), |url| possible_keys(&url));
    // A key can hold a shorter one.
    keys.sort_by_key(|key| Reverse(key.len()));
    let hidden = (keys.iter()).fold(said.trim().to_owned(), |text, key| text.replace(key, "..."));
    uamm_text::printable(&String::from_iter(hidden.chars().take(LONGEST_QUOTE)))
}

fn possible_keys(url: &Url) -> Vec<String> {
    let in_word = |c: char| c.is_ascii_alphanumeric() || c == '-' || c == '_';
    let pairs = url.query().into_iter().flat_map(|query| query.split('&'));
    (url.as_str().split(|c| !in_word(c)))
        .chain(url.path().split('/'))
        .chain(pairs.filter_map(|pair| pair.rsplit('=').next()))
        .map(String::from)
        .chain(url.query_pairs().map(|(_, value)| value.into()))
        .filter(|key| key.len() >= SHORTEST_KEY)
        .chain(url.password().map(String::from))
        .collect()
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
        .or_else(|| find_listed_phrase(text))
        .or_else(|| find_run(text, PHRASE_WORDS, is_seed_word, ""))
}

/// The shape of its words gives a phrase away however many are misspelt, but not once a word is
/// missing, too short or too long. BIP 39's list finds those.
fn find_listed_phrase(text: &str) -> Option<Range<usize>> {
    let is_listed = |word: &str| Language::English.find_word(&word.to_lowercase()).is_some();
    let (fewest, mut from) = (PHRASE_WORDS - 1, 0);
    loop {
        let run = find_run(&text[from..], fewest, |_| true, "")?;
        let run = from + run.start..from + run.end;
        let listed = Vec::from_iter(text[run.clone()].split_whitespace().map(is_listed));
        let is_phrase = |words: &[bool]| words.iter().filter(|&&it| it).count() >= LISTED_WORDS;
        if listed.windows(fewest).any(is_phrase) {
            return Some(run);
        }
        from = run.end;
    }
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
