//! The two built commands, as a person, a script and a browser use them.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, ChildStdout, Command, Stdio};
use std::time::{Duration, Instant};

use base64::prelude::{Engine, BASE64_STANDARD};
use serde_json::{json, Value};

struct Running {
    child: Child,
    output: BufReader<ChildStdout>,
    ready: Value,
}

impl Running {
    fn start() -> Self {
        let mut child = Command::new(env!("CARGO_BIN_EXE_uamm-localnet"))
            .args(["--port", "0", "--still", "--json", "--keypair-dir"])
            .arg(concat!(env!("CARGO_TARGET_TMPDIR"), "/localnet keys"))
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let output = BufReader::new(child.stdout.take().unwrap());
        let mut running = Self {
            child,
            output,
            ready: Value::Null,
        };
        running.ready = running.line();
        running
    }

    fn line(&mut self) -> Value {
        let mut line = String::new();
        self.output.read_line(&mut line).unwrap();
        serde_json::from_str(&line).unwrap()
    }

    fn command(&mut self, line: &str) -> Value {
        write!(self.child.stdin.as_ref().unwrap(), "{line}\r\n").unwrap();
        self.line()
    }

    fn rpc(&self, method: &str, params: Value) -> Value {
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

    /// SOL's price and its publish time.
    fn sol(&self) -> Option<(i64, i64)> {
        let query = json!([self.ready["tokens"][0]["priceAccount"], { "encoding": "base64" }]);
        let data = BASE64_STANDARD
            .decode(self.rpc("getAccountInfo", query)["value"]["data"][0].as_str()?)
            .unwrap();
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

#[test]
fn the_network_takes_commands_and_cheat_codes_and_stops_on_a_signal() {
    let mut net = Running::start();
    let (ready, ok) = (net.ready.clone(), json!({ "ok": true }));
    let keypair: Vec<u8> =
        serde_json::from_slice(&std::fs::read(ready["keypairPath"].as_str().unwrap()).unwrap())
            .unwrap();
    assert_eq!(
        uamm_sdk::Pubkey::try_from(&keypair[32..])
            .unwrap()
            .to_string(),
        ready["wallet"]
    );
    assert_eq!(
        net.rpc("getBalance", json!([ready["wallet"]]))["value"],
        1_000_000_000_000u64
    );
    let pools = net.rpc(
        "getProgramAccounts",
        json!([ready["programId"], { "encoding": "base64" }]),
    );
    assert_eq!(pools[0]["pubkey"], ready["pool"]);

    assert_eq!(net.command("price sol 160.5"), ok);
    assert_eq!(net.command("stop SOL"), ok);
    let stopped = net.sol().unwrap();
    assert_eq!(stopped.0, 16_050_000_000);
    assert_eq!(net.command("advance 120"), ok);
    assert_eq!(net.sol(), Some(stopped));
    assert_eq!(net.command("resume SOL"), ok);
    assert!(net.sol().unwrap().1 >= stopped.1 + 120);
    for (line, cause) in [
        ("price SOL 1,5", "not a price"),
        ("stop ETH", "use SOL"),
        ("advance -1", "seconds"),
        ("help", "use price"),
    ] {
        assert!(
            net.command(line)["error"].as_str().unwrap().contains(cause),
            "{line}"
        );
    }

    let (price_account, usdc) = (
        &ready["tokens"][0]["priceAccount"],
        &ready["tokens"][1]["mint"],
    );
    net.rpc(
        "surfnet_setAccount",
        json!([price_account, { "lamports": 2_000_000 }]),
    );
    let stopped = net.sol().unwrap();
    assert_eq!(net.command("advance 120"), ok);
    assert_eq!(net.sol(), Some(stopped));
    net.rpc(
        "surfnet_setAccount",
        json!([price_account, { "lamports": 0 }]),
    );
    let deadline = Instant::now() + Duration::from_secs(60);
    while net.sol().is_none_or(|sol| sol == stopped) {
        assert!(Instant::now() < deadline, "the feed did not resume");
        std::thread::sleep(Duration::from_millis(50));
    }

    let visitor = uamm_sdk::Pubkey::new_unique().to_string();
    net.rpc(
        "surfnet_setTokenAccount",
        json!([visitor, usdc, { "amount": 5 }]),
    );
    assert_eq!(net.command(&format!("fund {visitor}")), ok);
    let accounts = net.rpc(
        "getTokenAccountsByOwner",
        json!([visitor, { "mint": usdc }, { "encoding": "jsonParsed" }]),
    );
    assert_eq!(
        accounts["value"][0]["account"]["data"]["parsed"]["info"]["tokenAmount"]["amount"],
        "100000000005"
    );

    if cfg!(unix) {
        Command::new("sh")
            .args(["-c", "kill -TERM $0", &net.child.id().to_string()])
            .status()
            .unwrap();
    } else {
        writeln!(net.child.stdin.as_ref().unwrap(), "quit").unwrap();
    }
    assert!(net.child.wait().unwrap().success());
}

#[test]
fn the_demo_prints_each_steps_figures() {
    let output = Command::new(env!("CARGO_BIN_EXE_uamm-demo"))
        .output()
        .unwrap();
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    let text = String::from_utf8(output.stdout).unwrap();
    for figure in [
        "  fair amount ",
        "  received ",
        "  slippage ",
        "  compute units ",
    ] {
        assert_eq!(text.matches(figure).count(), 6, "{text}");
    }
    // 200 SOL at $150, and 15,000 USDC at $165.
    assert!(
        text.contains("30000 USDC") && text.contains("90.90909090"),
        "{text}"
    );
}
