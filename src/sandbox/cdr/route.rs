//! Which holder and resource a request is for.

use percent_encoding::percent_decode_str;

use super::refusal::Refusal;
use crate::exchange::{Request, UrlParts};

/// The endpoint that a request is for, and the ids that it names.
pub struct Route {
    pub holder: Holder,
    pub resource: Resource,
    pub scope: Scope,
}

/// The data holder (DH) or the secondary data holder (SDH).
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Holder {
    Primary,
    Secondary,
}

/// What an endpoint serves.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Resource {
    ServicePoints,
    Usage,
    Der,
}

/// How a request names its service points.
#[derive(PartialEq, Eq)]
pub enum Scope {
    All,
    Path(String),
    Body,
}

impl Route {
    /// Any holder path may come first, or none.
    pub fn of(request: &Request) -> Result<Self, Refusal> {
        let path = UrlParts::of(&request.url).path;
        let (base, rest) = path.split_once(ROOT).ok_or(Refusal::NoSuchPath)?;
        let holder = if base.ends_with("/secondary") {
            Holder::Secondary
        } else {
            Holder::Primary
        };
        let segments: Vec<&str> = rest.trim_end_matches('/').split('/').collect();
        let (resource, id) = match segments[..] {
            [""] => (Resource::ServicePoints, None),
            ["", "usage"] => (Resource::Usage, None),
            ["", "der"] => (Resource::Der, None),
            ["", id] => (Resource::ServicePoints, Some(id)),
            ["", id, "usage"] => (Resource::Usage, Some(id)),
            ["", id, "der"] => (Resource::Der, Some(id)),
            _ => return Err(Refusal::NoSuchPath),
        };
        let allowed = match (id, holder, resource) {
            (Some(_), ..) | (None, Holder::Primary, Resource::ServicePoints) => "GET",
            (None, Holder::Primary, _) => "GET, POST",
            (None, Holder::Secondary, _) => "POST",
        };
        if !allowed.split(", ").any(|method| method == request.method) {
            return Err(Refusal::Method { allowed });
        }
        let scope = match id {
            Some(id) => Scope::Path(percent_decode_str(id).decode_utf8_lossy().into_owned()),
            None if request.method == "POST" => Scope::Body,
            None => Scope::All,
        };
        Ok(Self {
            holder,
            resource,
            scope,
        })
    }

    pub fn is_paged(&self) -> bool {
        self.resource == Resource::Usage || !matches!(self.scope, Scope::Path(_))
    }
}

impl Resource {
    /// Every version up to this one is supported.
    pub fn latest_version(self) -> u64 {
        match self {
            Self::ServicePoints => 2,
            Self::Usage | Self::Der => 1,
        }
    }

    /// What follows the service point, or `ROOT`, in a path.
    pub fn suffix(self) -> &'static str {
        match self {
            Self::ServicePoints => "",
            Self::Usage => "/usage",
            Self::Der => "/der",
        }
    }

    /// The member of `data` that holds a page of it.
    pub fn list_name(self) -> &'static str {
        match self {
            Self::ServicePoints => "servicePoints",
            Self::Usage => "reads",
            Self::Der => "derRecords",
        }
    }
}

pub const ROOT: &str = "/energy/electricity/servicepoints";
