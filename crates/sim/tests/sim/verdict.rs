//! The results for a provider, and what they are taken to mean.

use std::sync::Mutex;

use uamm_sim::{assess, simulate, Answer, Assessment, Keeper, Market, Settings};

use crate::{assert_near, guarded, minutes, seconds, settings, walk};

fn judge(market: &Market, settings: &Settings) -> Assessment {
    assess(market, settings, |_, _| ()).unwrap()
}

fn busy(keeper: Keeper) -> Settings {
    guarded(keeper, |s, guard| {
        (s.flow.traders, guard.depth) = (10_000, 10)
    })
}

#[test]
fn a_yearly_rate_repeats_the_history_for_365_days() {
    // In one minute, a rise by 1.01² costs half of the pool times 0.01².
    let free = settings(|s| (s.fee_ppm, s.drift_ppm) = (0, vec![0]));
    let outcome = simulate(&minutes(&[&[100.0, 102.01]]), &free).unwrap();
    assert_near(outcome.uamm.arbitrage_loss, -5e-5, 1e-10);
    assert_near(outcome.uamm.yearly_gain_percent, -5e-3 * 525_600.0, 0.01);
    let cells = |label| {
        outcome
            .table()
            .into_iter()
            .find(|row| row[0] == label)
            .unwrap()
    };
    assert_eq!(cells("Loss to arbitrage")[1], "-$50 (-0.0050%)");
    assert_eq!(cells("The same, as an APR")[1], "-2628.0%");
}

#[test]
fn a_guarded_run_also_has_the_keeper_gone_and_hostile() {
    let market = seconds(&walk(1, 2_000, 0.0003));
    let alone = |keeper| Some(simulate(&market, &busy(keeper)).unwrap().uamm);
    for keeper in [Keeper::Honest, Keeper::Hostile] {
        let all = judge(&market, &busy(keeper));
        assert_eq!(Some(all.outcome.uamm), alone(keeper));
        assert_eq!(all.keeper_gone, alone(Keeper::None));
        assert_eq!(all.keeper_hostile, alone(Keeper::Hostile));
    }
    let unguarded = judge(&market, &busy(Keeper::None));
    assert_eq!(
        (unguarded.keeper_table(), unguarded.outcome.posts),
        (None, 0)
    );
}

#[test]
fn each_answer_comes_with_its_own_next_step() {
    let (calm, wild) = (
        seconds(&walk(2, 2_000, 0.0001)),
        seconds(&walk(3, 2_000, 0.002)),
    );
    let with = |mut settings: Settings, change: fn(&mut Settings)| {
        change(&mut settings);
        settings
    };
    let honest = || busy(Keeper::Honest);
    let cases = [
        (&calm, honest(), Answer::Earns, "trust the keeper"),
        (
            &wild,
            busy(Keeper::Hostile),
            Answer::Loses,
            "replaces such a keeper",
        ),
        (
            &calm,
            with(honest(), |s| s.flow.trade_size = 0.05),
            Answer::Loses,
            "--keeper none",
        ),
        (
            &calm,
            with(busy(Keeper::None), |s| s.fee_ppm = 50_000),
            Answer::Loses,
            "Try a guard",
        ),
        (
            &calm,
            with(busy(Keeper::None), |s| s.fee_ppm = 500),
            Answer::EarnsLess,
            "Try a guard",
        ),
        (
            &calm,
            with(honest(), |s| s.flow.traders = 0),
            Answer::Unknown,
            "--traders",
        ),
        (
            &minutes(&[&[1.0; 9]]),
            honest(),
            Answer::Unknown,
            "finer rows",
        ),
    ];
    for (market, settings, answer, next_step) in cases {
        let verdict = judge(market, &settings).verdict;
        assert!(
            verdict.answer == answer && verdict.next_step.contains(next_step),
            "{verdict}"
        );
        assert_eq!(
            verdict.reason.contains("under a day"),
            answer != Answer::Unknown
        );
    }
}

#[test]
fn progress_is_told_along_the_way_and_ends_at_the_total() {
    let told = Mutex::new(Vec::new());
    let tell = |done, total| told.lock().unwrap().push((done, total));
    assess(
        &seconds(&[1.0; 20_000]),
        &guarded(Keeper::Honest, |_, _| ()),
        tell,
    )
    .unwrap();
    let told = told.into_inner().unwrap();
    assert!(told.len() > 3);
    assert_eq!(told.iter().max(), Some(&(60_000, 60_000)));
}
