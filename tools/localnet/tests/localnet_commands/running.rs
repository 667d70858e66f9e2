//! The built `uamm-localnet`, and a client of it.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, ChildStdout, Command, Stdio};
use std::time::{Duration, Instant};

use base64::prelude::{Engine, BASE64_STANDARD};
use serde_json::{json, Value};
use tempfile::{NamedTempFile, TempDir};
use uamm_sdk::{address, History, HistoryEntry, Pool, PROGRAM_ID};

#[track_caller]
pub fn wait_until(what: &str, mut holds: impl FnMut() -> bool) {
    let deadline = Instant::now() + Duration::from_secs(120);
    while !holds() {
        assert!(Instant::now() < deadline, "it never held that {what}");
        std::thread::sleep(Duration::from_millis(50));
    }
}

/// A file with a price for each second.
pub fn price_file(prices: &[f64]) -> NamedTempFile {
    let mut file = NamedTempFile::new().unwrap();
    writeln!(file, "time,price").unwrap();
    for (time, price) in (1_700_000_000..).zip(prices) {
        writeln!(file, "{time},{price}").unwrap();
    }
    file
}

pub struct Running {
    pub child: Child,
    output: BufReader<ChildStdout>,
    pub ready: Value,
    _keys: TempDir,
}

impl Running {
    pub fn start(flags: &[&str]) -> Self {
        let keys = TempDir::with_prefix("localnet keys").unwrap();
        let mut child = Command::new(env!("CARGO_BIN_EXE_uamm-localnet"))
            .args(["--port", "0", "--json", "--keypair-dir"])
            .arg(keys.path())
            .args(flags)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let output = BufReader::new(child.stdout.take().unwrap());
        let mut running = Self {
            child,
            output,
            ready: Value::Null,
            _keys: keys,
        };
        running.ready = running.line();
        running
    }

    fn line(&mut self) -> Value {
        let mut line = String::new();
        self.output.read_line(&mut line).unwrap();
        serde_json::from_str(&line).unwrap()
    }

    pub fn command(&mut self, line: &str) -> Value {
        write!(self.child.stdin.as_ref().unwrap(), "{line}\r\n").unwrap();
        self.line()
    }

    pub fn rpc(&self, method: &str, params: Value) -> Value {
        let host = self.ready["rpcUrl"]
            .as_str()
            .unwrap()
            .strip_prefix("http://")
            .unwrap();
        let body =
            json!({ "jsonrpc": "2.0", "id": 1, "method": method, "params": params }).to_string();
        let headers =
            "Origin: http://localhost:5173\r\nContent-Type: application/json\r\nConnection: close";
        let mut stream = TcpStream::connect(host).unwrap();
        write!(
            stream,
            "POST / HTTP/1.1\r\nHost: {host}\r\n{headers}\r\nContent-Length: {}\r\n\r\n{body}",
            body.len()
        )
        .unwrap();
        let mut reply = String::new();
        stream.read_to_string(&mut reply).unwrap();
        let (head, body) = reply.split_once("\r\n\r\n").unwrap();
        assert!(
            head.contains("access-control-allow-origin: http://localhost:5173"),
            "{head}"
        );
        let reply: Value = serde_json::from_str(body).unwrap();
        reply
            .get("result")
            .unwrap_or_else(|| panic!("{reply}"))
            .clone()
    }

    pub fn data(&self, address: &Value) -> Option<Vec<u8>> {
        let account = self.rpc("getAccountInfo", json!([address, { "encoding": "base64" }]));
        BASE64_STANDARD
            .decode(account["value"]["data"][0].as_str()?)
            .ok()
    }

    pub fn now(&self) -> i64 {
        let clock = self.data(&json!("SysvarC1ock11111111111111111111111111111111"));
        i64::from_le_bytes(*clock.unwrap().last_chunk().unwrap())
    }

    pub fn pool(&self) -> Pool {
        bytemuck::pod_read_unaligned(&self.data(&self.ready["pool"]).unwrap()[8..])
    }

    pub fn history(&self) -> Vec<HistoryEntry> {
        let pool = self.ready["pool"].as_str().unwrap().parse().unwrap();
        let data = self.data(&address::history(&PROGRAM_ID, &pool).to_string().into());
        bytemuck::pod_read_unaligned::<History>(&data.unwrap()[8..]).entries()
    }

    /// SOL's price and its publish time.
    pub fn sol(&self) -> Option<(i64, i64)> {
        let data = self.data(&self.ready["tokens"][0]["priceAccount"])?;
        let word = |at: usize| {
            data.get(at..)?
                .first_chunk()
                .copied()
                .map(i64::from_le_bytes)
        };
        word(73).zip(word(93))
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
