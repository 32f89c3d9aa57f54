//! The geometry of the bar charts, which the template draws as SVG.

use serde::Serialize;

use crate::ledger::{Bucket, Latency, Series};
use crate::report::words;
use crate::util::text::plural;

/// The plot's size in the template's `viewBox`.
const WIDTH: f64 = 480.0;
const HEIGHT: f64 = 120.0;

/// Few bars are not stretched to fill the plot.
const MIN_SLOTS: usize = 12;

/// One bar chart, ready to draw.
#[derive(Serialize)]
pub struct Chart {
    title: String,
    /// What the solid and the other part of a bar stand for.
    legend: Vec<(&'static str, &'static str)>,
    top: String,
    from: String,
    to: String,
    bars: Vec<Bar>,
}

#[derive(Serialize)]
struct Bar {
    x: f64,
    width: f64,
    tip: String,
    /// Back to front: a class, the top edge and the height.
    layers: Vec<(&'static str, f64, f64)>,
}

pub fn charts(series: &Series, latency: &Latency) -> Vec<Chart> {
    let charts = [rate(series), times(series), spread(latency)];
    charts.into_iter().flatten().collect()
}

fn rate(series: &Series) -> Option<Chart> {
    let title = format!("Exchanges per {}", period(series));
    let legend = [("all", "plain"), ("failed", "bad")];
    let values = |bucket: &Bucket| [bucket.exchanges, bucket.failed];
    over_time(series, title, legend, values, |value| value.to_string())
}

fn times(series: &Series) -> Option<Chart> {
    let title = format!("Response time per {}", period(series));
    let legend = [("longest", "faint"), ("mean", "plain")];
    let values = |bucket: &Bucket| [bucket.longest, bucket.mean().unwrap_or_default()];
    over_time(series, title, legend, values, words::duration)
}

fn over_time(
    series: &Series,
    title: String,
    legend: [(&'static str, &'static str); 2],
    values: impl Fn(&Bucket) -> [u64; 2],
    show: fn(u64) -> String,
) -> Option<Chart> {
    let columns = series.buckets().map(|(start, bucket)| {
        let time = jiff::Timestamp::from_second(start).unwrap_or_default();
        (time.strftime("%F %T").to_string(), values(&bucket).to_vec())
    });
    Chart::of(title, &legend, columns.collect(), show)
}

/// A bar for each doubling of the time.
fn spread(latency: &Latency) -> Option<Chart> {
    let doublings = |time: u64| time.div_ceil(250).max(1).next_power_of_two().ilog2();
    let mut counts = std::collections::BTreeMap::<u32, u64>::new();
    for (time, count) in latency.classes() {
        *counts.entry(doublings(time)).or_default() += count;
    }
    let span = *counts.first_key_value()?.0..=*counts.last_key_value()?.0;
    let columns = span.map(|class| {
        let label = format!(
            "up to {}",
            words::duration(250u64.saturating_mul(1 << class))
        );
        (label, vec![counts.get(&class).copied().unwrap_or_default()])
    });
    let title = "Spread of response times".to_owned();
    let legend = [("responses", "plain")];
    Chart::of(title, &legend, columns.collect(), |value| value.to_string())
}

fn period(series: &Series) -> String {
    match series.width {
        1 => "second".to_owned(),
        width => plural(width.unsigned_abs(), "second"),
    }
}

impl Chart {
    /// `None` where there is nothing to draw.
    fn of(
        title: String,
        legend: &[(&'static str, &'static str)],
        columns: Vec<(String, Vec<u64>)>,
        show: fn(u64) -> String,
    ) -> Option<Self> {
        let values = columns.iter().flat_map(|(_, values)| values);
        let top = *values.max().filter(|top| **top > 0)?;
        let slot = WIDTH / columns.len() as f64;
        let width = 0.8 * WIDTH / columns.len().max(MIN_SLOTS) as f64;
        let round = |length: f64| (length * 10.0).round() / 10.0;
        let bars = columns.iter().enumerate().map(|(at, (label, values))| {
            let parts = legend.iter().zip(values);
            let tips = parts
                .clone()
                .map(|((name, _), value)| format!(", {name} {}", show(*value)));
            let layers = parts
                .filter(|(_, value)| **value > 0)
                .map(|((_, class), value)| {
                    let height = round((HEIGHT * *value as f64 / top as f64).max(1.0));
                    (*class, round(HEIGHT - height), height)
                });
            Bar {
                x: round(slot * (at as f64 + 0.5) - width / 2.0),
                width: round(width),
                tip: format!("{label}{}", String::from_iter(tips)),
                layers: layers.collect(),
            }
        });
        Some(Self {
            title,
            legend: legend.to_vec(),
            top: show(top),
            from: columns.first()?.0.clone(),
            to: columns.last()?.0.clone(),
            bars: bars.filter(|bar| !bar.layers.is_empty()).collect(),
        })
    }
}
