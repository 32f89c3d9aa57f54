//! Bar charts over recorded time.

use ratatui::layout::Rect;
use ratatui::style::Style;

use crate::dashboard::canvas::{Canvas, columns, inset, take_bottom, take_left};
use crate::dashboard::text::{self, Line, bold, muted, right, span};
use crate::dashboard::theme;
use crate::ledger::{Bucket, Tally};
use crate::report::words::duration;

const EIGHTHS: [&str; 9] = [" ", "▁", "▂", "▃", "▄", "▅", "▆", "▇", "█"];

/// Room for the scale.
const SCALE_WIDTH: u16 = 8;

const MAX_BAR_WIDTH: usize = 4;

/// More than any window has columns for.
const MAX_QUIET_SECONDS: i64 = 1000;

/// The stretch of recorded time that the charts show.
pub struct Period {
    /// Each with its start in Unix seconds.
    buckets: Vec<(i64, Bucket)>,
    seconds_each: i64,
    /// All of it is shown, rather than as much of its end as fits.
    is_whole: bool,
}

/// One bar: a lower part within a whole.
struct Bar {
    part: f64,
    whole: f64,
}

struct Chart {
    bars: Vec<Bar>,
    part: Style,
    whole: Style,
    /// Whether the least part still shows, as a failure must.
    marks_part: bool,
    scale: fn(f64) -> String,
}

impl Period {
    pub fn of(tally: &Tally, is_whole: bool, now: Option<i64>) -> Self {
        let series = if is_whole {
            &tally.overall
        } else {
            &tally.recent
        };
        let mut buckets: Vec<_> = series.buckets().collect();
        if let (Some(&(last, _)), Some(now), false) = (buckets.last(), now, is_whole) {
            let quiet = (last + 1).max(now - MAX_QUIET_SECONDS)..=now;
            buckets.extend(quiet.map(|second| (second, Bucket::default())));
        }
        Self {
            buckets,
            seconds_each: series.width,
            is_whole,
        }
    }

    pub fn render(&self, canvas: &mut Canvas, mut area: Rect) {
        let half = area.width / 2;
        let mut rate = canvas.split(&mut area, half);
        let room = usize::from(area.width.saturating_sub(SCALE_WIDTH + 2)).max(1);
        let groups: Vec<_> = if self.is_whole {
            (self
                .buckets
                .chunks(self.buckets.len().div_ceil(room).max(1)))
            .collect()
        } else {
            self.buckets[self.buckets.len().saturating_sub(room)..]
                .chunks(1)
                .collect()
        };
        let title = vec![
            bold("Exchanges a second"),
            muted(", "),
            span("x failed", theme::BAD),
        ];
        canvas.divider(&mut rate, title, Vec::new());
        let title = vec![
            bold("Response time"),
            span(" mean", theme::ACCENT),
            muted(", longest"),
        ];
        canvas.divider(&mut area, title, Vec::new());

        let (Some(first), Some(last)) = (groups.first(), self.buckets.last()) else {
            return canvas.line(inset(rate), &muted("No exchange has a time yet.").into());
        };
        let from = first[0].0;
        let to = last.0 + self.seconds_each;
        let format = if to - from > 86_400 {
            "%Y-%m-%d"
        } else {
            "%H:%M:%S"
        };
        let ends = [from, to].map(|at| text::local_time(at.saturating_mul(1_000_000), format));
        let bar_width = (room / groups.len()).clamp(1, MAX_BAR_WIDTH);
        self.rate(&groups)
            .render(canvas, inset(rate), bar_width, &ends);
        response_time(&groups).render(canvas, inset(area), bar_width, &ends);
    }

    fn rate(&self, groups: &[&[(i64, Bucket)]]) -> Chart {
        let bar = |group: &&[(i64, Bucket)]| {
            let seconds = (group.len() as i64 * self.seconds_each) as f64;
            let each_second = |count: fn(&Bucket) -> u64| {
                group.iter().map(|(_, bucket)| count(bucket)).sum::<u64>() as f64 / seconds
            };
            Bar {
                part: each_second(|bucket| bucket.failed),
                whole: each_second(|bucket| bucket.exchanges),
            }
        };
        Chart {
            bars: groups.iter().map(bar).collect(),
            part: theme::BAD,
            whole: theme::ACCENT,
            marks_part: true,
            scale: |rate| match rate {
                ..10.0 => format!("{rate:.2}")
                    .trim_end_matches('0')
                    .trim_end_matches('.')
                    .into(),
                _ => text::number(rate.round() as u64),
            },
        }
    }
}

fn response_time(groups: &[&[(i64, Bucket)]]) -> Chart {
    let bar = |group: &&[(i64, Bucket)]| {
        let buckets = || group.iter().map(|(_, bucket)| bucket);
        let means =
            buckets().filter_map(|bucket| Some((bucket.mean()? as f64, bucket.exchanges as f64)));
        let (time, calls) = means.fold((0.0, 0.0), |(time, calls), (mean, more)| {
            (time + mean * more, calls + more)
        });
        Bar {
            part: time / f64::max(calls, 1.0),
            whole: buckets().map(|bucket| bucket.longest).max().unwrap_or(0) as f64,
        }
    };
    Chart {
        bars: groups.iter().map(bar).collect(),
        part: theme::ACCENT,
        whole: theme::MUTED,
        marks_part: false,
        scale: |took| duration(took as u64),
    }
}

impl Chart {
    fn render(&self, canvas: &mut Canvas, mut area: Rect, bar_width: usize, ends: &[String; 2]) {
        let mut times = take_bottom(&mut area, 1);
        let mut axis = take_bottom(&mut area, 1);
        let peak = self.bars.iter().map(|bar| bar.whole).fold(0.0, f64::max);
        let scale = |value| {
            right(
                &((self.scale)(value) + " "),
                SCALE_WIDTH.into(),
                theme::MUTED,
            )
        };
        canvas.line(take_left(&mut area, SCALE_WIDTH), &scale(peak).into());
        canvas.put(&mut axis, right("0 ", SCALE_WIDTH.into(), theme::MUTED));

        let eighths = |value: f64| (value / peak * f64::from(area.height) * 8.0).ceil() as usize;
        for (level, row) in area.rows().rev().enumerate() {
            let cell = |bar: &Bar| {
                let filled = eighths(bar.whole).saturating_sub(level * 8).min(8);
                let is_part = eighths(bar.part).saturating_sub(level * 8) * 2 >= filled;
                let style = if is_part { self.part } else { self.whole };
                span(EIGHTHS[filled].repeat(bar_width), style)
            };
            canvas.line(row, &self.bars.iter().map(cell).collect::<Line>());
        }
        let tick = |bar: &Bar| {
            if self.marks_part && bar.part > 0.0 {
                span("x".repeat(bar_width), self.part)
            } else {
                muted("─".repeat(bar_width))
            }
        };
        canvas.line(axis, &self.bars.iter().map(tick).collect::<Line>());

        take_left(&mut times, SCALE_WIDTH);
        times.width = times
            .width
            .min(columns(self.bars.len() * bar_width).max(22));
        canvas.put(&mut times, muted(&ends[0]));
        canvas.put_right(&mut times, muted(&ends[1]));
    }
}
