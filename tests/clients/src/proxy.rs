//! A JSON-RPC proxy on loopback that misbehaves on cue.
//!
//! It works on bare sockets, because an HTTP server will not hang up in the middle of an exchange.

use std::collections::BTreeSet;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::net::{Ipv4Addr, SocketAddr, TcpListener, TcpStream};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::thread;

use serde_json::{json, Value};

/// One request that reached the proxy.
#[derive(Clone, Debug)]
pub struct Call {
    /// Its method.
    pub method: String,
    /// Its parameters.
    pub params: Value,
    /// How many requests with this method came before it.
    pub number: usize,
}

/// What becomes of a request.
#[derive(Clone, Debug)]
pub enum Fate {
    /// It is answered by the network.
    Forward,
    /// The proxy hangs up, and the network never sees it.
    DropRequest,
    /// The network acts on it, and the proxy hangs up.
    DropReply,
    /// The network acts on it, and the proxy stays silent until the client gives up.
    Stall,
    /// The proxy answers HTTP 429.
    TooManyRequests,
    /// The proxy answers with this HTTP status and body.
    Http(u16, Value),
    /// The proxy answers with this result.
    Result(Value),
    /// The proxy answers with this JSON-RPC error code.
    Error(i64),
    /// The network's result is changed on its way back.
    Edit(fn(&mut Value)),
}

type Rule = dyn Fn(&Call) -> Fate + Send + Sync;

struct Shared {
    upstream: SocketAddr,
    rule: Box<Rule>,
    calls: Mutex<Vec<Call>>,
    stopped: AtomicBool,
}

/// A running proxy, which stops when it is dropped.
pub struct Proxy {
    address: SocketAddr,
    shared: Arc<Shared>,
}

impl Proxy {
    /// Stands before the local network at `upstream_url`, and asks `rule` about each request.
    pub fn start(upstream_url: &str, rule: impl Fn(&Call) -> Fate + Send + Sync + 'static) -> Self {
        let upstream = upstream_url
            .trim_start_matches("http://")
            .trim_end_matches('/');
        let upstream: SocketAddr = upstream.parse().expect("an address and a port");
        assert!(upstream.ip().is_loopback(), "tests talk only to loopback");
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).expect("a free port");
        let address = listener.local_addr().expect("a bound socket");
        let shared = Arc::new(Shared {
            upstream,
            rule: Box::new(rule),
            calls: Mutex::default(),
            stopped: false.into(),
        });
        let serving = shared.clone();
        thread::spawn(move || {
            for client in listener
                .incoming()
                .flatten()
                .take_while(|_| !serving.stopped.load(Ordering::Relaxed))
            {
                let serving = serving.clone();
                thread::spawn(move || serving.serve(client));
            }
        });
        Self { address, shared }
    }

    /// Where to send requests.
    pub fn url(&self) -> String {
        format!("http://{}", self.address)
    }

    /// The requests with this method so far, whatever became of them.
    pub fn calls(&self, method: &str) -> Vec<Call> {
        let calls = self.shared.calls.lock().expect("no thread panicked");
        calls
            .iter()
            .filter(|call| call.method == method)
            .cloned()
            .collect()
    }

    /// The different transactions that clients have tried to send, as they encoded them.
    pub fn transactions(&self) -> BTreeSet<String> {
        let sent = self.calls("sendTransaction");
        sent.iter()
            .filter_map(|call| Some(call.params[0].as_str()?.into()))
            .collect()
    }
}

impl Drop for Proxy {
    fn drop(&mut self) {
        self.shared.stopped.store(true, Ordering::Relaxed);
        // Wakes the listener, so that it sees the flag.
        drop(TcpStream::connect(self.address));
    }
}

impl Shared {
    fn serve(&self, mut client: TcpStream) -> io::Result<()> {
        let request = read_body(&client)?;
        let id = &request["id"];
        let reply = match (self.rule)(&self.record(&request)) {
            Fate::Forward => self.forward(&request)?,
            Fate::DropRequest => return Ok(()),
            Fate::DropReply => return self.forward(&request).map(drop),
            Fate::Stall => {
                self.forward(&request)?;
                return client.read_to_end(&mut Vec::new()).map(drop);
            }
            Fate::TooManyRequests => {
                return write_message(&client, "HTTP/1.1 429 Too Many Requests", &Value::Null)
            }
            Fate::Http(status, body) => {
                return write_message(&client, &format!("HTTP/1.1 {status} Status"), &body)
            }
            Fate::Result(result) => json!({ "jsonrpc": "2.0", "id": id, "result": result }),
            Fate::Error(code) => {
                json!({ "jsonrpc": "2.0", "id": id, "error": { "code": code, "message": "refused by the proxy" } })
            }
            Fate::Edit(edit) => {
                let mut reply = self.forward(&request)?;
                edit(&mut reply["result"]);
                reply
            }
        };
        write_message(&client, "HTTP/1.1 200 OK", &reply)
    }

    fn record(&self, request: &Value) -> Call {
        let method = request["method"].as_str().unwrap_or_default().to_owned();
        let mut calls = self.calls.lock().expect("no thread panicked");
        let number = calls.iter().filter(|call| call.method == method).count();
        let call = Call {
            method,
            params: request["params"].clone(),
            number,
        };
        calls.push(call.clone());
        call
    }

    fn forward(&self, request: &Value) -> io::Result<Value> {
        let network = TcpStream::connect(self.upstream)?;
        write_message(
            &network,
            &format!("POST / HTTP/1.1\r\nHost: {}", self.upstream),
            request,
        )?;
        read_body(&network)
    }
}

fn read_body(socket: &TcpStream) -> io::Result<Value> {
    let (mut reader, mut length) = (BufReader::new(socket), 0);
    for line in reader.by_ref().lines() {
        let line = line?.to_ascii_lowercase();
        if line.is_empty() {
            break;
        }
        if let Some(value) = line.strip_prefix("content-length:") {
            length = value.trim().parse().map_err(io::Error::other)?;
        }
    }
    Ok(serde_json::from_reader(reader.take(length))?)
}

fn write_message(mut socket: &TcpStream, head: &str, body: &Value) -> io::Result<()> {
    let body = body.to_string();
    let headers = format!(
        "Content-Type: application/json\r\nConnection: close\r\nContent-Length: {}",
        body.len()
    );
    socket.write_all(format!("{head}\r\n{headers}\r\n\r\n{body}").as_bytes())
}
