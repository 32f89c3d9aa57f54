//! Decides when an endpoint's entries are simplified, and which plan an exchange is judged by.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, OnceLock};

use crate::rules::specialise::{Plan, Sample};
use crate::rules::view::ExchangeView;
use crate::util::lock;

/// It takes about this many exchanges to repay the making of a plan.
const EXCHANGES_BEFORE_PLAN: usize = 32;
const MAX_USUAL_PLANS: usize = 6;

/// The plans of one endpoint.
#[derive(Default)]
pub struct Plans {
    /// For its usual traffic. Each assumes less than the one before, and only the last is in use.
    usual: [OnceLock<Plan>; MAX_USUAL_PLANS],
    /// The exchanges that did not fit that one, from which the next is made.
    samples: Mutex<Vec<Sample>>,
    /// For any exchange.
    general: OnceLock<Plan>,
    without_plan: AtomicUsize,
}

impl Plans {
    /// `make` is given the samples, and the plan that the new one takes over from.
    pub fn choose(
        &self,
        view: &ExchangeView<'_>,
        make: impl Fn(&[Sample], Option<&Plan>) -> Plan,
    ) -> Option<&Plan> {
        if Sample::can_be(view) {
            if let Some(plan) = self.latest().filter(|plan| plan.fits(view)) {
                return Some(plan);
            }
            self.learn(view, &make);
        }
        let is_busy = self.without_plan.fetch_add(1, Ordering::Relaxed) >= EXCHANGES_BEFORE_PLAN;
        is_busy.then(|| self.general.get_or_init(|| make(&[], None)))
    }

    fn latest(&self) -> Option<&Plan> {
        self.usual.iter().map_while(OnceLock::get).last()
    }

    fn learn(&self, view: &ExchangeView<'_>, make: impl Fn(&[Sample], Option<&Plan>) -> Plan) {
        let mut samples = lock(&self.samples);
        let Some(next) = self.usual.iter().find(|plan| plan.get().is_none()) else {
            return;
        };
        samples.extend(Sample::of(view.exchange));
        if samples.len() == EXCHANGES_BEFORE_PLAN {
            next.get_or_init(|| make(&std::mem::take(&mut *samples), self.latest()));
        }
    }
}
