use uamm_sdk::redact;
use uamm_sdk::rpc::{Keypair, Signer};

#[test]
fn a_url_keeps_only_its_scheme_host_and_port() {
    for (text, shown) in [
        ("at https://rpc.example/v2/KEY.", "at https://rpc.example."),
        (
            "\"ws://rpc.example:8900?api-key=KEY\"",
            "\"ws://rpc.example:8900\"",
        ),
        (
            "--url=https://me:KEY@rpc.example#KEY",
            "--url=https://rpc.example",
        ),
        ("(wss://[::1]:9/KEY)", "(wss://[::1]:9)"),
        ("'rpc.example/?token=KEY'", "'(a URL, not shown)'"),
        ("https://me:KEY@/", "(a URL, not shown)"),
    ] {
        assert_eq!(redact::text(text), shown);
    }
}

#[test]
fn a_key_or_a_phrase_is_hidden_wherever_it_stands() {
    let keypair = Keypair::new();
    let bytes = format!("{:?}", keypair.to_bytes());
    let bare = bytes.trim_matches(['[', ']']);
    for secret in [
        &keypair.to_base58_string(),
        bare,
        &bare.replace(' ', ""),
        &bare.replace(' ', "\n  "),
        &["abandon"; 12].join(" "),
    ] {
        let shown = redact::text(&format!("é: [{secret}], then \"{secret}\""));
        assert_eq!(
            shown,
            "é: [(a secret, not shown)], then \"(a secret, not shown)\""
        );
    }
}

#[test]
fn signatures_addresses_paths_and_sentences_stay() {
    let keypair = Keypair::new();
    let text = format!(
        "transaction {} of {} failed. Did it land? See ../pools/a.toml:3:1, where the wallet \
         holds less than the quote would have that wallet pay for these shares [1, 2, 3]",
        keypair.sign_message(b"swap"),
        keypair.pubkey()
    );
    assert_eq!(redact::text(&text), text);
    assert!(!redact::holds_secret(&text));
}

#[test]
fn a_mistyped_phrase_is_hidden_whole() {
    let phrase = "legal winner thank year wave sausage worth useful legal winner thank yellow";
    for mistyped in [
        phrase.replace("sausage", "sausagess"),
        phrase.replace("year", "ye").replace("worth", "w0rth"),
        phrase.replace("wave", "was").to_uppercase(),
        phrase.replace("wave ", ""),
        phrase.replace('e', "i"),
        format!("{phrase} zo {}", &phrase[6..]),
    ] {
        let shown = redact::text(&format!("no file \"{mistyped}\""));
        assert_eq!(shown, "no file \"(a secret, not shown)\"", "{mistyped}");
    }
}

#[test]
fn a_servers_words_repeat_no_part_of_its_url() {
    let url = "https://me:pw1@tenant77.example.com/v2/inthepath/a.b.c.d?api-key=in%2Bquery";
    for (said, shown) in [
        (
            "pw1 at tenant77: inthepath and in+query are wrong\n\u{1b}[2J",
            r"... at ...: ... and ... are wrong\n\u{1b}[2J",
        ),
        (" v2 has no a.b.c.d or in%2Bquery\n", "v2 has no ... or ..."),
    ] {
        assert_eq!(redact::quote(url, said), shown);
    }
    // The cut must not leave the start of a key.
    let long = redact::quote(url, &format!("{}inthepath, and so on", "x".repeat(295)));
    assert_eq!(long, "x".repeat(295) + "..., ");
}
