//! Which message of an exchange a place is in.

use super::view::Direction;
use crate::decode::Place;

impl Direction {
    pub fn named(name: &str) -> Option<Self> {
        [Self::Request, Self::Response]
            .into_iter()
            .find(|direction| direction.name() == name)
    }

    /// The message that `place` is in.
    pub fn of(place: &Place) -> Option<Self> {
        Self::named(place.path.split(['.', '/', ' ']).next()?)
    }
}

/// The place that `text` spells, such as `response.body/data`; `None` for any other text.
pub fn parse(text: &str) -> Option<Place> {
    Some(Place::parse(text)).filter(|place| Direction::of(place).is_some())
}
