use std::io::{Read, Write};
use std::net::TcpListener;

use super::*;
use crate::cluster::testing;

const FEE: u64 = 10_000;
const TAKES: Option<(u16, &str)> = Some((200, r#"{"result":"taken"}"#));
const REFUSES: Option<(u16, &str)> = Some((200, r#"{"error":{"code":-32000,"message":"no"}}"#));
const IS_DOWN: Option<(u16, &str)> = None;

/// The URL of an endpoint that gives one request this status and body, or has stopped listening.
fn endpoint(reply: Option<(u16, &'static str)>) -> String {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let url = format!("http://{}", listener.local_addr().unwrap());
    if let Some((status, body)) = reply {
        std::thread::spawn(move || {
            let (mut socket, length) = (listener.accept().unwrap().0, body.len());
            let _ = socket.read(&mut [0; 1_024]);
            let reply = format!("HTTP/1.1 {status} X\r\nContent-Length: {length}\r\n\r\n{body}");
            socket.write_all(reply.as_bytes()).unwrap();
            let _ = socket.read_to_end(&mut Vec::new());
        });
    }
    url
}

#[tokio::test]
async fn a_post_is_paid_for_once_any_endpoint_has_seen_it_whatever_that_answers() {
    for (replies, spent, is_refused) in [
        (&[REFUSES][..], FEE, true),
        (&[Some((429, ""))], FEE, true),
        (&[Some((403, "")), IS_DOWN], FEE, true),
        (&[Some((503, ""))], FEE, false),
        (&[Some((200, "cut of"))], FEE, false),
        (&[REFUSES, TAKES], FEE, false),
        (&[IS_DOWN], 0, true),
    ] {
        let rpc = Vec::from_iter(replies.iter().copied().map(endpoint));
        let sender = testing::sender(&rpc, 1.0, false);
        let (now, receipt) = (Instant::now(), Receipt::default());
        let signed = Signed {
            encoded: String::new(),
            charge: sender.store.charge(FEE, 0, now),
            purpose: Purpose::Once,
            pool: Some(0),
        };
        let room = sender.room().unwrap();
        sender.dispatch(room, &signed, &receipt).await;
        assert_eq!(sender.store.left(now), 1_000_000_000 - spent, "{replies:?}");
        assert_eq!(sender.take_costs(0), (spent / FEE, spent), "{replies:?}");
        assert_eq!(receipt.is_refused(), is_refused, "{replies:?}");
    }
}
