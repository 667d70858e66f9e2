//! Round places to label a chart's axes.

use chrono::NaiveDate;

use crate::text::time_as;

/// The most labels that fit along a phone's screen.
const TIME_LABELS: i64 = 5;
const DAY: i64 = 86_400;

/// Evenly spaced round values, from at most `low` to at least `high`, which is the greater.
pub fn value_ticks(low: f64, high: f64) -> Vec<f64> {
    let rough = (high - low) / 5.0;
    let power = 10f64.powf(rough.log10().floor());
    let multiple = [1.0, 2.0, 5.0]
        .into_iter()
        .find(|multiple| multiple * power >= rough);
    let step = multiple.unwrap_or(10.0) * power;
    let (first, last) = ((low / step).floor() as i64, (high / step).ceil() as i64);
    (first..=last).map(|index| index as f64 * step).collect()
}

/// Round times between two Unix times, each with its label.
pub fn time_ticks(start: i64, end: i64) -> Vec<(i64, String)> {
    const STEPS: [i64; 17] = [
        1,
        5,
        15,
        60,
        300,
        900,
        1_800,
        3_600,
        7_200,
        10_800,
        21_600,
        43_200,
        DAY,
        2 * DAY,
        4 * DAY,
        7 * DAY,
        14 * DAY,
    ];
    let span = end - start;
    let Some(step) = STEPS.into_iter().find(|step| span <= step * TIME_LABELS) else {
        return month_ticks(start, end);
    };
    let times = (start.div_euclid(step)..=end.div_euclid(step)).map(|index| index * step);
    let label = |time: i64| match (time % DAY, step) {
        (0, _) => time_as(time, "%-d %b"),
        (_, 60..) => time_as(time, "%H:%M"),
        _ => time_as(time, "%H:%M:%S"),
    };
    times
        .filter(|&time| time >= start)
        .map(|time| (time, label(time)))
        .collect()
}

fn month_ticks(start: i64, end: i64) -> Vec<(i64, String)> {
    let months = (end - start) / (30 * DAY);
    let step = [1, 2, 3, 6, 12, 24, 60, 120]
        .into_iter()
        .find(|step| months <= step * TIME_LABELS);
    let step = step.unwrap_or(1_200) as usize;
    let pattern = if step < 12 { "%b %Y" } else { "%Y" };
    let firsts = (1_900 * 12..2_300 * 12)
        .step_by(step)
        .filter_map(|month: i32| {
            let date = NaiveDate::from_ymd_opt(month / 12, month as u32 % 12 + 1, 1)?;
            Some(date.and_hms_opt(0, 0, 0)?.and_utc().timestamp())
        });
    firsts
        .filter(|time| (start..=end).contains(time))
        .map(|time| (time, time_as(time, pattern)))
        .collect()
}
