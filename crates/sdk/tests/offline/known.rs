use serde_json::{json, Value};
use uamm_sdk::{address, known, Error};

#[test]
fn the_list_is_the_one_that_the_typescript_sdk_is_held_to() {
    let shared = include_str!("../../../../tests/clients/cases/known_tokens.json");
    let listed = known::TOKENS.iter().map(|token| {
        let (mint, feed_id) = (
            token.mint.to_string(),
            known::format_feed_id(&token.feed_id),
        );
        json!({ "symbol": token.symbol, "mint": mint, "feedId": feed_id })
    });
    assert_eq!(
        listed.collect::<Value>(),
        serde_json::from_str::<Value>(shared).unwrap()
    );
}

#[test]
fn each_known_feed_derives_its_published_account() {
    let accounts = known::TOKENS
        .iter()
        .map(|token| address::price_account(&token.feed_id).to_string());
    let published = [
        "7AviUf9nL62mcxNbQGKm4nKDQnPjswo6c5MX4D57HmyE",
        "6HAuqASbHEh4w4REJEUUUCginTLfj1kwCh215ZLtMkrT",
        "3XBYLaF9wisQLaCxTgchH6xeNJGchwDauGpot1GcRMZV",
        "F1huL4wkpzHLezvKMXQMgrL6SN7CkG9fYWm4VWSmVbjw",
        "BC1J4HFFraWf5dnp1wPJWNXkkoMDoHn7v18gzcbh6aGf",
        "Gf58wkSwsrEVphGbagXgbp5BEaUbkJfCm1vp8jfehj3L",
        "APgzQGGdv2qCgBkX6aHVkrGePtBVDDg68GiqaM7rmtf5",
    ];
    assert_eq!(accounts.collect::<Vec<_>>(), published);
}

#[test]
fn a_feed_id_is_64_hexadecimal_digits() {
    assert_eq!(
        known::parse_feed_id(&format!("0x{}", "aB".repeat(32))).unwrap(),
        [0xab; 32]
    );
    assert_eq!(known::format_feed_id(&[0x0a; 32]), "0a".repeat(32));
    for text in ["ab".repeat(31), "+a".repeat(32), "é".repeat(32)] {
        assert!(matches!(
            known::parse_feed_id(&text),
            Err(Error::InvalidFeedId(_))
        ));
    }
}
