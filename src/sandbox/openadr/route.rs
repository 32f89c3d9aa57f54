//! Which operation, of which version, a path asks for.

use percent_encoding::percent_decode_str;

/// A path, read from its end so that any base path will do.
#[derive(Debug, PartialEq, Eq)]
pub struct Route {
    pub base: String,
    pub version: Version,
    pub operation: Operation,
}

impl Route {
    pub fn of(path: &str) -> Option<Self> {
        let segments: Vec<&str> = path.split('/').filter(|part| !part.is_empty()).collect();
        let version = if segments.iter().any(|part| names_version_3_0(part)) {
            Version::V30
        } else {
            Version::V31
        };
        let (base, operation) = match (version, segments.as_slice()) {
            (_, [base @ .., "auth", "token"]) => (base, Operation::Token),
            (Version::V31, [base @ .., "auth", "server"]) => (base, Operation::AuthServer),
            (Version::V31, [base @ .., "notifiers"]) => (base, Operation::Notifiers),
            // There is no broker, and these paths would otherwise pass for collections.
            (_, all) if all.contains(&"notifiers") => return None,
            (_, all) => objects(version, all)?,
        };
        Some(Self {
            base: base.iter().flat_map(|part| ["/", part]).collect(),
            version,
            operation,
        })
    }
}

fn names_version_3_0(segment: &str) -> bool {
    let number = segment.trim_start_matches(|c: char| !c.is_ascii_digit());
    matches!(number.replace('_', ".").as_str(), "3.0" | "3.0.0" | "3.0.1")
}

fn objects<'a>(version: Version, path: &'a [&'a str]) -> Option<(&'a [&'a str], Operation)> {
    let decoded = |segment: &str| percent_decode_str(segment).decode_utf8_lossy().into_owned();
    let (base, kind, id) = match path {
        [base @ .., name] if let Some(kind) = Kind::of(name) => (base, kind, None),
        [base @ .., name, id] => (base, Kind::of(name)?, Some(decoded(id))),
        _ => return None,
    };
    let (base, ven) = match (version, kind, base) {
        (Version::V30, Kind::Resource, [base @ .., "vens", ven]) => (base, Some(decoded(ven))),
        (Version::V30, Kind::Resource, _) | (Version::V31, Kind::Resource, [.., "vens", _]) => {
            return None;
        }
        _ => (base, None),
    };
    Some((base, Operation::Objects(Address { kind, ven, id })))
}

/// A version of OpenADR 3.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Version {
    V30,
    V31,
}

/// What a path asks for.
#[derive(Debug, PartialEq, Eq)]
pub enum Operation {
    Token,
    AuthServer,
    Notifiers,
    Objects(Address),
}

/// A collection, or one object in it.
#[derive(Debug, PartialEq, Eq)]
pub struct Address {
    pub kind: Kind,
    /// In 3.0 a resource's path names its ven.
    pub ven: Option<String>,
    pub id: Option<String>,
}

/// A kind of OpenADR object.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Program,
    Event,
    Report,
    Subscription,
    Ven,
    Resource,
}

impl Kind {
    fn of(collection: &str) -> Option<Self> {
        Some(match collection {
            "programs" => Self::Program,
            "events" => Self::Event,
            "reports" => Self::Report,
            "subscriptions" => Self::Subscription,
            "vens" => Self::Ven,
            "resources" => Self::Resource,
            _ => return None,
        })
    }

    pub fn object_type(self) -> &'static str {
        match self {
            Self::Program => "PROGRAM",
            Self::Event => "EVENT",
            Self::Report => "REPORT",
            Self::Subscription => "SUBSCRIPTION",
            Self::Ven => "VEN",
            Self::Resource => "RESOURCE",
        }
    }

    pub fn write_scope(self) -> &'static str {
        match self {
            Self::Program => "write_programs",
            Self::Event => "write_events",
            Self::Report => "write_reports",
            Self::Subscription => "write_subscriptions",
            Self::Ven | Self::Resource => "write_vens",
        }
    }

    /// Whether targets decide who may see it. The others belong to one client.
    pub fn is_targeted(self) -> bool {
        matches!(self, Self::Program | Self::Event)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn resources_move_between_versions() {
        let nested = Route::of("/a/3.0.1/vens/v%2D1/resources/7").unwrap();
        assert_eq!(
            (nested.base.as_str(), nested.version),
            ("/a/3.0.1", Version::V30)
        );
        let address = Address {
            kind: Kind::Resource,
            ven: Some("v-1".into()),
            id: Some("7".into()),
        };
        assert_eq!(nested.operation, Operation::Objects(address));
        assert_eq!(Route::of("/resources").unwrap().version, Version::V31);
        for absent in [
            "/3.0.1/resources",
            "/vens/1/resources",
            "/notifiers/mqtt/topics/events",
            "/",
        ] {
            assert_eq!(Route::of(absent), None, "{absent}");
        }
    }
}
