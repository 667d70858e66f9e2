//! URLs, any part of which may be an API key.

use std::fmt;

use uamm_sdk::redact;
use url::Url;

/// A URL that cannot be printed.
#[derive(Clone, PartialEq, Eq)]
pub struct SecretUrl(Url);

impl SecretUrl {
    /// `None` unless it has a host and one of these schemes.
    pub fn parse(text: &str, schemes: [&str; 2]) -> Option<Self> {
        let url = Url::parse(text.trim()).ok()?;
        (schemes.contains(&url.scheme()) && url.has_host()).then_some(Self(url))
    }

    /// Only for making a request.
    pub fn reveal(&self) -> &Url {
        &self.0
    }

    /// What the server or the connection said, fit for a log: servers repeat the keys that they refuse.
    pub fn quote(&self, said: &str) -> String {
        redact::quote(self.0.as_str(), said)
    }
}

impl fmt::Debug for SecretUrl {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}://…", self.0.scheme())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_part_of_a_url_is_repeated() {
        let text = "https://me:pw1@tenant77.example.com/v2/inthepath?api-key=in%2Bquery";
        let url = SecretUrl::parse(text, ["http", "https"]).unwrap();
        let said = url.quote("pw1 at tenant77: inthepath and in+query are wrong\n\u{1b}[2J");
        assert_eq!(said, r"... at ...: ... and ... are wrong\n\u{1b}[2J");
        assert_eq!(format!("{url:?}"), "https://…");
    }
}
