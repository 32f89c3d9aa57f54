//! A request's paging and filters.

use std::collections::HashMap;
use std::ops::RangeInclusive;

use jiff::Timestamp;
use jiff::civil::Date;

use super::headers;
use super::refusal::Refusal;
use super::route::{Resource, Route};
use crate::exchange::UrlParts;
use crate::sandbox::Faults;

/// The paging and filters of a request.
pub struct Query {
    pub page: usize,
    pub page_size: usize,
    /// From `oldest-date` to `newest-date`.
    pub dates: RangeInclusive<Date>,
    /// From `oldest-time` to `newest-time`.
    pub times: RangeInclusive<Timestamp>,
    pub updated_since: Timestamp,
    /// The filters whose value is a word, by name.
    words: HashMap<String, String>,
}

impl Query {
    pub fn read(url: &str, route: &Route, faults: &Faults) -> Result<Self, Refusal> {
        let mut query = Self {
            page: 1,
            page_size: DEFAULT_PAGE_SIZE,
            dates: Date::MIN..=Date::MAX,
            times: Timestamp::MIN..=Timestamp::MAX,
            updated_since: Timestamp::MIN,
            words: HashMap::new(),
        };
        let text = UrlParts::of(url).query.unwrap_or_default();
        for (name, value) in form_urlencoded::parse(text.as_bytes()) {
            let (outcome, waived_by) = match (route.resource(), &*name) {
                _ if !route.is_paged() => break,
                (_, "page" | "page-size") => {
                    (query.set_paging(&name, &value), "accepts-bad-paging")
                }
                (Resource::Usage | Resource::Invoices, "oldest-date" | "newest-date") => {
                    (query.set_date(&name, &value), "accepts-bad-dates")
                }
                (Resource::Billing, "oldest-time" | "newest-time") => {
                    (query.set_time(&name, &value), "accepts-bad-dates")
                }
                (Resource::Plans, "updated-since") => {
                    (query.set_time(&name, &value), "accepts-bad-filters")
                }
                (resource, _) => (
                    query.set_word(resource, &name, &value),
                    "accepts-bad-filters",
                ),
            };
            if !faults.has(waived_by) {
                outcome?;
            }
        }
        if faults.has("ignores-dates") {
            query.dates = Date::MIN..=Date::MAX;
            query.times = Timestamp::MIN..=Timestamp::MAX;
        }
        if faults.has("ignores-filters") && route.resource() != Resource::Usage {
            query.words.clear();
            query.updated_since = Timestamp::MIN;
        }
        Ok(query)
    }

    pub fn word(&self, name: &str) -> Option<&str> {
        self.words.get(name).map(String::as_str)
    }

    /// Whether the filter `name` lets a record with this value through.
    pub fn allows(&self, name: &str, value: &str) -> bool {
        self.word(name)
            .is_none_or(|word| word == "ALL" || word == value)
    }

    fn set_paging(&mut self, name: &str, value: &str) -> Result<(), Refusal> {
        let number = headers::positive(value).map(|n| usize::try_from(n).unwrap_or(usize::MAX));
        match (name, number) {
            (_, None) => return Err(Refusal::InvalidField(name.to_owned())),
            ("page", Some(page)) => self.page = page,
            (_, Some(size @ ..=MAX_PAGE_SIZE)) => self.page_size = size,
            (_, Some(_)) => return Err(Refusal::PageSize),
        }
        Ok(())
    }

    fn set_date(&mut self, name: &str, value: &str) -> Result<(), Refusal> {
        // The parser also takes other ISO 8601 forms, which a DateString does not.
        let date = value
            .parse::<Date>()
            .ok()
            .filter(|date| date.to_string() == value);
        let date = date.ok_or_else(|| Refusal::InvalidDate(name.to_owned()))?;
        self.dates = match name {
            "oldest-date" => date..=*self.dates.end(),
            _ => *self.dates.start()..=date,
        };
        Ok(())
    }

    fn set_time(&mut self, name: &str, value: &str) -> Result<(), Refusal> {
        // The parser also takes forms without seconds or separators, which a DateTimeString does not.
        let has_seconds = value.as_bytes().get("YYYY-MM-DDThh:mm".len()) == Some(&b':');
        let time = value.parse::<Timestamp>().ok().filter(|_| has_seconds);
        let time = time.ok_or_else(|| Refusal::InvalidDate(name.to_owned()))?;
        match name {
            "oldest-time" => self.times = time..=*self.times.end(),
            "newest-time" => self.times = *self.times.start()..=time,
            _ => self.updated_since = time,
        }
        Ok(())
    }

    /// A parameter that the resource does not have is ignored.
    fn set_word(&mut self, resource: Resource, name: &str, value: &str) -> Result<(), Refusal> {
        let allowed: &[&str] = match (resource, name) {
            (Resource::Usage, "interval-reads") => &["NONE", "MIN_30", "FULL"],
            (Resource::Accounts, "open-status") => &["OPEN", "CLOSED", "ALL"],
            (Resource::Plans, "type") => &["STANDING", "MARKET", "REGULATED", "ALL"],
            (Resource::Plans, "fuelType") => &["ELECTRICITY", "GAS", "DUAL", "ALL"],
            (Resource::Plans, "effective") => &["CURRENT", "FUTURE", "ALL"],
            (Resource::Plans, "brand") => &[value],
            _ => return Ok(()),
        };
        if !allowed.contains(&value) {
            return Err(Refusal::InvalidField(name.to_owned()));
        }
        self.words.insert(name.to_owned(), value.to_owned());
        Ok(())
    }
}

const DEFAULT_PAGE_SIZE: usize = 25;
const MAX_PAGE_SIZE: usize = 1000;
