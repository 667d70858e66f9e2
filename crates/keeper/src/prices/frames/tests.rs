use serde_json::json;

use super::*;

#[test]
fn a_book_that_is_not_sound_gives_no_price() {
    let read = |bid: &str, ask: &str| {
        Exchange::Binance.read(&json!({ "u": 1, "s": "AUSDT", "b": bid, "a": ask }).to_string())
    };
    let book = |middle| {
        Frame::Books(vec![Quote {
            symbol: "AUSDT".into(),
            middle,
            order: Some(1),
        }])
    };
    assert_eq!(read("100", "101"), book(Some(100.5)));
    for (bid, ask) in [
        ("101", "100"),
        ("0", "0"),
        ("-1", "-1"),
        ("100", "103"),
        ("NaN", "100"),
        ("inf", "inf"),
        ("100", ""),
    ] {
        assert_eq!(read(bid, ask), book(None), "{bid} {ask}");
    }
}

#[test]
fn a_frame_that_is_not_understood_gives_no_price() {
    for exchange in Exchange::ALL {
        for text in ["", "{\"u\":1,", "[1]", "null", "upstream is restarting"] {
            assert_eq!(exchange.read(text), Frame::Corrupt, "{text}");
        }
        assert_eq!(exchange.read(r#"{"type":"news"}"#), Frame::Other);
    }
    let delta = r#"{"topic":"orderbook.1.AUSDT","type":"delta",
            "data":{"s":"AUSDT","b":[["100","0"]],"a":[["101","0"]]}}"#;
    assert_eq!(Exchange::Bybit.read(delta), Frame::Other);
    for change in [["hold", "1", "1"], ["buy", "-1", "1"], ["buy", "1", ""]] {
        let update = json!({ "type": "l2update", "product_id": "A-USD", "changes": [change] });
        assert_eq!(Exchange::Coinbase.read(&update.to_string()), Frame::Corrupt);
    }
}

/// The number after `"key":` in a frame's text, found with no JSON parser.
fn number_after(line: &str, key: &str) -> Option<f64> {
    let rest = line.split_once(&format!("\"{key}\":"))?.1;
    let mut words = rest.split(['[', '"', ',']).filter(|word| !word.is_empty());
    words.next()?.parse().ok()
}

#[uamm_harness::needs_data]
#[test]
fn recorded_frames_are_read() {
    for (exchange, bid, ask, quotes, refusals) in [
        (Exchange::Binance, "b", "a", 84, 0),
        (Exchange::Coinbase, "best_bid", "best_ask", 108, 0),
        (Exchange::Kraken, "bid", "ask", 4, 2),
        (Exchange::Bybit, "b", "a", 3, 0),
    ] {
        let name = format!("streams/{}.jsonl", exchange.name());
        let path = uamm_harness::real_data::path(&name);
        let mut counted = (0, 0);
        for line in std::fs::read_to_string(path).unwrap().lines() {
            let sides = number_after(line, bid).zip(number_after(line, ask));
            match (exchange.read(line), sides) {
                (Frame::Books(books), Some((bid, ask))) => {
                    let [Quote { symbol, middle, .. }] = &books[..] else {
                        panic!("{line}");
                    };
                    assert!(line.contains(&format!(":\"{symbol}\"")), "{line}");
                    let expected = (ask <= bid * 1.02).then_some((bid + ask) / 2.0);
                    assert_eq!(*middle, expected, "{line}");
                    counted.0 += 1;
                }
                (Frame::Refusal(words), None) if line.contains(&words) => counted.1 += 1,
                (Frame::Closed(mode), None) => {
                    let mode = mode.as_deref().unwrap_or("online");
                    assert!(line.contains(&format!("\"system\":\"{mode}\"")), "{line}");
                }
                (Frame::Heartbeat(_) | Frame::Other, None) => {}
                (frame, _) => panic!("{frame:?} from {line}"),
            }
        }
        assert_eq!(counted, (quotes, refusals), "{name}");
    }
}
