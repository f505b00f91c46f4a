//! Where a code may be sent.

use url::Url;

const LONGEST: usize = 1000;
/// Schemes that run in the browser, or leave the machine unencrypted, instead of opening an app.
const UNSAFE_SCHEMES: [&str; 11] = [
    "about",
    "blob",
    "data",
    "file",
    "filesystem",
    "ftp",
    "http",
    "javascript",
    "vbscript",
    "view-source",
    "ws",
];

fn is_loopback(url: &Url) -> bool {
    url.scheme() == "http" && matches!(url.host_str(), Some("localhost" | "127.0.0.1" | "[::1]"))
}

/// https, loopback, or an app's own scheme.
pub(super) fn is_acceptable(uri: &str) -> bool {
    let is_safe = |url: Url| {
        (is_loopback(&url) || !UNSAFE_SCHEMES.contains(&url.scheme()))
            && url.fragment().is_none()
            && url.username().is_empty()
            && url.password().is_none()
    };
    uri.len() <= LONGEST && !uri.contains(char::is_control) && Url::parse(uri).is_ok_and(is_safe)
}

/// Exactly as registered, except that a program on loopback takes whatever port is free.
pub(super) fn matches(registered: &str, asked: &str) -> bool {
    let portless = |uri| {
        let mut url = Url::parse(uri).ok().filter(is_loopback)?;
        url.set_port(None).ok().map(|()| url)
    };
    registered == asked
        || portless(registered).is_some_and(|registered| Some(registered) == portless(asked))
}

/// What a person needs to judge it by.
pub(super) fn describe(uri: &str) -> String {
    match Url::parse(uri) {
        Ok(url) if is_loopback(&url) => {
            format!("{} (a program on your computer)", url.host_str().unwrap_or_default())
        }
        Ok(url) if url.scheme() == "https" => url.host_str().unwrap_or_default().to_owned(),
        Ok(url) => format!("{} (an app on your device)", &url[..url::Position::AfterHost]),
        Err(_) => String::new(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_loopback_port_may_differ() {
        for (registered, asked, expected) in [
            ("http://localhost/cb", "http://localhost:5123/cb", true),
            ("http://127.0.0.1:1/cb", "http://127.0.0.1:2/cb", true),
            ("cursor://app/cb", "cursor://app/cb", true),
            ("http://localhost/cb", "http://localhost:5123/other", false),
            ("http://localhost/cb", "http://localhost:5123/cb?x=1", false),
            ("http://localhost/cb", "http://localhost.example/cb", false),
            ("http://localhost/cb", "http://user@localhost/cb", false),
            ("https://app.example/cb", "https://app.example:444/cb", false),
        ] {
            assert_eq!(matches(registered, asked), expected, "{asked}");
        }
        for unsafe_uri in [
            "http://app.example/cb",
            "JavaScript:1",
            "https://app.example/#x",
            "/cb",
            "https://good.example@app.example/",
        ] {
            assert!(!is_acceptable(unsafe_uri), "{unsafe_uri}");
        }
    }
}
