//! URLs as they were sent.

/// A URL split into its parts with nothing tidied, since rules judge what was really sent.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct UrlParts<'a> {
    /// Empty in a relative reference, as are `authority` and `origin`.
    pub scheme: &'a str,
    pub authority: &'a str,
    /// Scheme and authority together.
    pub origin: &'a str,
    pub path: &'a str,
    pub query: Option<&'a str>,
}

impl<'a> UrlParts<'a> {
    pub fn of(url: &'a str) -> Self {
        let url = url.split_once('#').map_or(url, |(before, _)| before);
        let (url, query) = match url.split_once('?') {
            Some((before, query)) => (before, Some(query)),
            None => (url, None),
        };
        let (scheme, authority) = match url.split_once("://") {
            Some((scheme, rest)) if !scheme.is_empty() && !scheme.contains('/') => {
                (scheme, rest.split('/').next().unwrap_or(rest))
            }
            _ => ("", ""),
        };
        let origin_length = match scheme.len() {
            0 => 0,
            length => length + "://".len() + authority.len(),
        };
        let (origin, path) = url.split_at(origin_length);
        Self {
            scheme,
            authority,
            origin,
            path,
            query,
        }
    }

    /// The host, with the brackets of an IPv6 address.
    pub fn host(&self) -> &'a str {
        self.host_and_port().0
    }

    /// The stated port, or else the scheme's own.
    pub fn port(&self) -> Option<u16> {
        match self.host_and_port().1 {
            Some(port) => port.parse().ok(),
            None if self.scheme.eq_ignore_ascii_case("https") => Some(443),
            None if self.scheme.eq_ignore_ascii_case("http") => Some(80),
            None => None,
        }
    }

    fn host_and_port(&self) -> (&'a str, Option<&'a str>) {
        let host_and_port = self.authority.rsplit('@').next().unwrap_or_default();
        match host_and_port.rsplit_once(':') {
            Some((host, port)) if !port.contains(']') => (host, Some(port)),
            _ => (host_and_port, None),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn splits_without_tidying() {
        let url = UrlParts::of("https://u:p@[::1]:8443//a/../b%2F?");
        assert_eq!((url.host(), url.port()), ("[::1]", Some(8443)));
        assert_eq!((url.path, url.query), ("//a/../b%2F", Some("")));
        let relative = UrlParts::of("/a/http://b");
        assert_eq!((relative.origin, relative.path), ("", "/a/http://b"));
    }
}
