//! Lets a replay's exchanges through at their recorded pace, faster, or one by one.

use std::time::{Duration, Instant};

use crate::exchange::Exchange;

/// A quiet spell in the recording is cut short to this.
const MAX_GAP: Duration = Duration::from_secs(10);

/// The gap before an exchange that has no time, such as a document.
const UNTIMED_GAP: Duration = Duration::from_millis(500);

/// Lateness beyond this, as after a pause, is not made up for with a burst.
const MAX_LAG: Duration = Duration::from_millis(250);

/// How fast a replay plays.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Speed {
    Max,
    /// 1 is the recorded pace.
    Times(f64),
    /// Only steps let an exchange through.
    Paused,
}

/// Decides when each exchange of a replay is due.
#[derive(Debug)]
pub struct Pace {
    pub speed: Speed,
    /// Exchanges to let through at once.
    pub steps: usize,
    /// When the last exchange was due.
    released: Option<Instant>,
    /// The latest recorded time let through.
    reached: Option<i64>,
}

impl Pace {
    pub fn new(speed: Speed) -> Self {
        Self {
            speed,
            steps: 0,
            released: None,
            reached: None,
        }
    }

    /// How many of the next exchanges are due at `now`.
    pub fn admit(&mut self, exchanges: &[Exchange], now: Instant) -> usize {
        let mut times = exchanges.iter().map(|exchange| exchange.timing.started);
        let early = times.position(|started| !self.release(started, now));
        early.unwrap_or(exchanges.len())
    }

    fn release(&mut self, started: Option<i64>, now: Instant) -> bool {
        let due = match (self.speed, self.released) {
            _ if self.steps > 0 => {
                self.steps -= 1;
                now
            }
            (Speed::Paused, _) => return false,
            (Speed::Times(times), Some(released)) => released + self.gap(started, times),
            _ => now,
        };
        if due <= now {
            self.released = Some(if now - due > MAX_LAG { now } else { due });
            self.reached = self.reached.max(started);
        }
        due <= now
    }

    fn gap(&self, started: Option<i64>, times: f64) -> Duration {
        let recorded = match (started, self.reached) {
            (Some(started), Some(reached)) => started.saturating_sub(reached).max(0) as f64 / 1e6,
            _ => UNTIMED_GAP.as_secs_f64(),
        };
        Duration::try_from_secs_f64(recorded / times).map_or(MAX_GAP, |gap| gap.min(MAX_GAP))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn at_seconds(seconds: &[i64]) -> Vec<Exchange> {
        let exchange = |second: &i64| {
            let mut exchange = Exchange::default();
            exchange.timing.started = Some(second * 1_000_000);
            exchange
        };
        seconds.iter().map(exchange).collect()
    }

    #[test]
    fn gaps_are_divided_by_the_speed_and_limited() {
        let exchanges = at_seconds(&[0, 0, 4, 3600]);
        let start = Instant::now();
        let after = |seconds| start + Duration::from_secs(seconds);
        let mut pace = Pace::new(Speed::Times(2.0));
        assert_eq!(pace.admit(&exchanges, start), 2);
        assert_eq!(pace.admit(&exchanges[2..], after(1)), 0);
        assert_eq!(pace.admit(&exchanges[2..], after(2)), 1);
        assert_eq!(pace.admit(&exchanges[3..], after(2) + MAX_GAP), 1);
    }

    #[test]
    fn a_pause_lets_only_steps_through() {
        let mut pace = Pace::new(Speed::Paused);
        pace.steps = 1;
        assert_eq!(pace.admit(&at_seconds(&[0, 0]), Instant::now()), 1);
    }
}
