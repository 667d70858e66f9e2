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
