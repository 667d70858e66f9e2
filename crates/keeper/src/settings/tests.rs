use std::collections::{BTreeMap, BTreeSet};

use super::*;

const POOL: &str = "7AviUf9nL62mcxNbQGKm4nKDQnPjswo6c5MX4D57HmyE";

fn file() -> String {
    format!(
        "keypair = \"keeper.json\"\nrpc = \"http://127.0.0.1:1\"\ndaily_budget_sol = 0.29\n\
         [exchanges]\nkraken = \"ws://127.0.0.1:2\"\nbybit = false\n\
         [[pools]]\naddress = \"{POOL}\"\nmarkets.JUP = {{ kraken = \"JUP/USD\" }}\n\
         [pools.policy]\nsigmas = 2\nleast_spread_ppm = \"4.5bp\"\n"
    )
}

fn refusal(from: &str, to: &str) -> String {
    assert!(file().contains(from));
    let error = Settings::parse(&file().replace(from, to)).unwrap_err();
    error.to_string()
}

#[test]
fn only_the_exchanges_that_are_named_are_used() {
    let settings = Settings::parse(&file().replace(" = ", "\u{a0}=\u{a0}")).unwrap();
    let [(exchange, url)] = &settings.exchanges[..] else {
        panic!("one exchange is on");
    };
    assert_eq!(
        (*exchange, url.reveal().port()),
        (Exchange::Kraken, Some(2))
    );
    assert_eq!(settings.daily_budget, 290_000_000);
    assert_eq!(settings.pools[0].policy.sigmas, 2.0);
    assert_eq!(settings.pools[0].policy.least_spread_ppm, 450);
    let none = refusal("kraken = \"ws://127.0.0.1:2\"", "");
    assert!(none.starts_with("no exchange is turned on"), "{none}");
}

#[test]
fn a_slip_is_refused_at_its_line() {
    let twice = format!("[[pools]]\naddress = \"{POOL}\"\n[[pools]]");
    let sender = |keys: &str| format!("[[senders]]\nurl = 'http://127.0.0.1:3'\n{keys}\n[[pools]]");
    for (from, to, expected) in [
        ("0.29", "0,29", "line 3: write a number with a point"),
        ("\"4.5bp\"", "4.5bp", "line 12: put a number with a unit"),
        ("0.29", "nan", "line 3: daily_budget_sol must be from"),
        (
            "0.29",
            "\"0.29\"",
            "line 3: invalid type: string, expected a number",
        ),
        (
            "daily_budget_sol = 0.29",
            "",
            "missing key `daily_budget_sol`",
        ),
        ("keypair", "key_pair", "line 1: unknown key `key_pair`"),
        (
            "\"keeper.json\"",
            "“keeper.json”",
            "line 1: use straight quotes",
        ),
        (
            "keeper.json",
            "C:\\Users\\k.json",
            "line 1: put a path with backslashes",
        ),
        (
            "0.29",
            "1\ndaily_loss_limit = -500",
            "line 4: daily_loss_limit is the dollars",
        ),
        (
            "0.29",
            "1\ndaily_loss_limit = $500",
            "line 4: write dollars as a bare number",
        ),
        (
            "[[pools]]",
            "[[senders]]\nurl = 'sender'\n[[pools]]",
            "line 8: a sender's url is",
        ),
        (
            "[[pools]]",
            &sender("tip_lamports = 5000"),
            "line 8: give both tip_account and",
        ),
        (
            "[[pools]]",
            &sender("tip_lamports = 5000\ntip_account = 'x'"),
            "line 10: tip_account is not",
        ),
        (
            "[[pools]]",
            &sender(&format!("tip_lamports = 0\ntip_account = '{POOL}'")),
            "line 9: tip_lamports must be",
        ),
        ("http://", "", "line 2: rpc is a list"),
        ("ws://", "http://", "line 5: an exchange is true, false"),
        ("bybit", "okx", "line 6: [exchanges] has only"),
        ("[[pools]]", &twice, "line 10: this pool is named twice"),
        ("JUP/USD", "JUP/EUR", "line 9: a token's markets"),
        (
            "sigmas = 2",
            "sigmas = -2",
            "line 8: in this pool's policy, sigmas",
        ),
    ] {
        let error = refusal(from, to);
        assert!(error.starts_with(expected), "{error}");
    }
}

#[test]
fn a_pools_own_loss_limit_wins_and_senders_share_a_tip_to_one_account() {
    let sender = |lamports| {
        format!("[[senders]]\nurl = 'http://127.0.0.1:3'\ntip_account = '{POOL}'\ntip_lamports = {lamports}\n")
    };
    let other = format!("[[pools]]\naddress = '{PROGRAM_ID}'\ndaily_loss_limit = 2.5\n");
    let text = format!(
        "daily_loss_limit = 500\n{}{other}{}{}",
        file(),
        sender(7),
        sender(5)
    );
    let mut settings = Settings::parse(&text).unwrap();
    let limits = Vec::from_iter(settings.pools.iter().map(|pool| pool.loss_limit));
    assert_eq!(limits, [Some(500.0), Some(2.5)]);
    assert_eq!(settings.tips(), [(POOL.parse().unwrap(), 7)].into());
    settings.set_rpc("http://127.0.0.1:4").unwrap();
    assert!(settings.senders.is_empty());
}

#[test]
fn a_secret_in_any_place_is_not_repeated() {
    let secrets = [
        "4Z7cXSyeFR8wNGMVXUE1TwtKn5D5Vu7FzEv69dokLv7KrQk7h6pu4LF8ZRR9yQBhc7uSM6RTTZtU1fmaxiNrxXrs",
        "zebra zebra zebra zebra zebra zebra zebra zebra zebra zebra zebra zebra",
        "wss://node.invalid/?api-key=zebra-0123-4567",
    ];
    let clean = file();
    for (secret, line) in secrets
        .iter()
        .flat_map(|s| clean.lines().map(move |l| (s, l)))
    {
        let key = line.split(" = ").next().unwrap();
        for slip in [
            format!("{key} = {secret}"),
            format!("{key} = \"{secret}\""),
            format!("{key} = [\"{secret}\"] oops"),
            format!("\"{secret}\" = 1"),
            format!("[\"{secret}\"]"),
            secret.to_string(),
        ] {
            let shown = format!("{:?}", Settings::parse(&clean.replace(line, &slip)));
            assert!(
                !shown.contains("zebra") && !shown.contains("4Z7c"),
                "{shown}"
            );
        }
    }
}

fn page(name: &str) -> String {
    let path = uamm_harness::project_root().join(format!("docs/{name}.md"));
    std::fs::read_to_string(path).unwrap()
}

/// What stands between backticks.
fn quoted(text: &str) -> impl Iterator<Item = &str> {
    text.split('`').skip(1).step_by(2)
}

/// The keys of the table in which `line` stands, as the refusal of another lists them.
fn keys_beside(file: &str, line: &str) -> BTreeSet<String> {
    let file = file.replacen(line, &format!("other = 1\n{line}"), 1);
    let refusal = Settings::parse(&file).unwrap_err().to_string();
    let (_, expected) = refusal.split_once("expected").expect(&refusal);
    quoted(expected).map(String::from).collect()
}

/// Each row's key and its other cells, from the first table of keys after `heading`.
fn rows<'a>(page: &'a str, heading: &str) -> BTreeMap<String, &'a str> {
    let lines = page.split_once(heading).expect(heading).1.lines();
    let table = lines
        .skip_while(|line| !line.starts_with("| Key |"))
        .skip(2);
    let rows = table.map_while(|line| line.strip_prefix("| `")?.split_once("` |"));
    (rows.map(|(key, rest)| (key.trim_matches(['[', ']']).into(), rest))).collect()
}

#[test]
fn the_manual_lists_the_files_keys_and_no_other() {
    let (manual, economics) = (page("keeper"), page("economics"));
    let (top, policy) = (
        rows(&manual, "## The file"),
        rows(&economics, "# The keeper's policy"),
    );
    let file = file() + "[[senders]]\nurl = 'http://127.0.0.1:3'\n";
    let in_row = |key: &str| BTreeSet::from_iter(quoted(top[key]).map(String::from));
    for (line, listed) in [
        ("keypair =", top.keys().cloned().collect()),
        ("url =", in_row("senders")),
        ("address =", in_row("pools")),
        ("sigmas =", policy.into_keys().collect()),
    ] {
        assert_eq!(keys_beside(&file, line), listed, "beside {line}");
    }
    let settings = Settings::parse(&file).unwrap();
    for (key, figure) in [
        (
            "priority_fee",
            format!(": {} by default", settings.priority_fee),
        ),
        (
            "max_quote_age",
            format!(": {} by default", settings.max_quote_age.as_secs()),
        ),
        ("rpc", format!("1 to {MAX_ENDPOINTS} ")),
        ("pools", format!("1 to {MAX_POOLS} ")),
    ] {
        let row = top[key].replace(",000", "000").replace(',', " ");
        assert!(row.contains(&figure), "{key} lacks {figure}");
    }
}

#[test]
fn the_manuals_file_is_read() {
    let manual = page("keeper");
    let blocks = manual
        .split("```")
        .filter_map(|block| block.strip_prefix("toml"));
    let settings = Settings::parse(
        &blocks
            .collect::<String>()
            .replace("POOL", POOL)
            .replace("TIP_ACCOUNT", POOL),
    )
    .unwrap();
    let counts = (
        settings.rpc.len(),
        settings.exchanges.len(),
        settings.pools[0].markets.len(),
    );
    assert_eq!(counts, (3, 4, 2));
}
