//! Links into the dashboard (`#...`) and into the data folder (`~/...`).

use super::text::concat;
use crate::Failure;
use crate::value::{Text, number_text};

type Link = Result<Text, Failure>;

fn encoded(text: &str) -> String {
    let mut out = String::new();
    for byte in text.bytes() {
        if byte.is_ascii_alphanumeric() || b"-._~/".contains(&byte) {
            out.push(char::from(byte));
        } else {
            out.push_str(&format!("%{byte:02X}"));
        }
    }
    out
}

fn fragment(settings: &[(&str, &str)]) -> Link {
    let settings: Vec<_> = settings.iter().map(|(key, value)| format!("{key}={}", encoded(value))).collect();
    concat(&["#", &settings.join("&")])
}

pub fn dash_url() -> Text {
    "#".into()
}

pub fn tab_url(tab: &str) -> Link {
    fragment(&[("tab", tab)])
}

pub fn script_url(script: f64) -> Link {
    fragment(&[("script", &number_text(script))])
}

pub fn script_tab_url(script: f64, tab: &str) -> Link {
    fragment(&[("script", &number_text(script)), ("tab", tab)])
}

/// Lines are numbered from 1, and the page's slices from 0.
pub fn slice_url(line: f64) -> Link {
    fragment(&[("slice", &number_text(line - 1.0))])
}

pub fn slice_tab_url(line: f64, tab: &str) -> Link {
    fragment(&[("slice", &number_text(line - 1.0)), ("tab", tab)])
}

pub fn search_url(name: &str) -> Link {
    fragment(&[("search", name)])
}

pub fn search_tab_url(name: &str, tab: &str) -> Link {
    fragment(&[("search", name), ("tab", tab)])
}

pub fn script_search_url(script: f64, name: &str) -> Link {
    fragment(&[("script", &number_text(script)), ("search", name)])
}

pub fn script_search_tab_url(script: f64, name: &str, tab: &str) -> Link {
    fragment(&[("script", &number_text(script)), ("search", name), ("tab", tab)])
}

pub fn sequence_url(id: f64) -> Link {
    fragment(&[("sequence", &number_text(id))])
}

pub fn sync_url(id: f64) -> Link {
    fragment(&[("sync", &number_text(id))])
}

pub fn task_url(id: f64) -> Link {
    fragment(&[("task", &number_text(id))])
}

pub fn activity_url(id: f64, activity: f64) -> Link {
    fragment(&[("task", &number_text(id)), ("activity", &number_text(activity))])
}

pub fn file_url(path: &str) -> Link {
    concat(&["~/", &encoded(path.trim_start_matches('/'))])
}

pub fn version_url(_hash: &str, path: &str) -> Link {
    file_url(path)
}

pub fn folder_url(path: &str) -> Link {
    file_url(&format!("{}/", path.trim_end_matches('/')))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn inserted_text_is_encoded() {
        assert_eq!(script_search_url(7.0, "a&é").unwrap(), "#script=7&search=a%26%C3%A9");
        assert_eq!(["/my out//", "/"].map(|path| folder_url(path).unwrap()), ["~/my%20out/", "~/"]);
    }
}
