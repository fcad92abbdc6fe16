//! Diagnostics as text for people, and as JSON for programs.

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use envision_runtime::tile::printable;

use super::{Diagnostic, Severity};
use crate::source::{FileId, Sources, Span};

/// The text shows this many. The JSON has them all.
const MAX_SHOWN: usize = 50;

/// Each diagnostic over the lines that it is about, with a blank line after it.
pub fn text(diagnostics: &[Diagnostic], sources: &Sources, colour: bool) -> String {
    let renderer = if colour { Renderer::styled() } else { Renderer::plain() };
    let shown = diagnostics.iter().take(MAX_SHOWN);
    let mut text: String = shown.map(|one| renderer.render(&[report(one, sources)]) + "\n\n").collect();
    if diagnostics.len() > MAX_SHOWN {
        let more = diagnostics.len() - MAX_SHOWN;
        text += &format!("{more} more not shown; `envision check --format json` lists them all\n");
    }
    // The renderer replaces the controls of ASCII in a quoted line, but not those above it.
    text.replace(|c| ('\u{80}'..='\u{9f}').contains(&c), "\u{fffd}")
}

fn report<'a>(diagnostic: &'a Diagnostic, sources: &'a Sources) -> Group<'a> {
    let level = match diagnostic.severity() {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
    };
    let mut files = vec![diagnostic.span.file];
    for (span, _) in &diagnostic.labels {
        if !files.contains(&span.file) {
            files.push(span.file);
        }
    }
    let footer = |level: Level<'a>, words: &Option<String>| {
        let lines: Vec<_> = words.as_ref()?.lines().map(printable).collect();
        Some(level.message(lines.join("\n")))
    };
    Group::with_title(level.primary_title(printable(&diagnostic.message)).id(diagnostic.code.as_str()))
        .elements(files.into_iter().map(|file| snippet(diagnostic, file, sources)))
        .elements(footer(Level::NOTE, &diagnostic.note))
        .elements(footer(Level::HELP, &diagnostic.help))
}

fn snippet<'a>(
    diagnostic: &'a Diagnostic,
    id: FileId,
    sources: &'a Sources,
) -> Snippet<'a, annotate_snippets::Annotation<'a>> {
    let mut marks: Vec<_> =
        diagnostic.labels.iter().map(|(span, words)| (*span, Some(printable(words)))).collect();
    if marks.iter().all(|(span, _)| *span != diagnostic.span) {
        marks.push((diagnostic.span, None));
    }
    let annotations = marks.into_iter().filter(|(span, _)| span.file == id).map(|(span, words)| {
        let kind = if span == diagnostic.span { AnnotationKind::Primary } else { AnnotationKind::Context };
        kind.span(visible(span, sources).range()).label(words)
    });
    let file = sources.file(id);
    Snippet::source(&file.text).path(printable(&file.name)).annotations(annotations)
}

/// A span without the line ends that it closes on, which would make it reach the next line.
fn visible(span: Span, sources: &Sources) -> Span {
    Span { end: span.start + sources.text(span).trim_end_matches(['\r', '\n']).len() as u32, ..span }
}

/// `{"diagnostics": [...]}`. Lines and columns count from 1, and the end is just past the last character.
#[cfg(feature = "cli")]
pub fn json(diagnostics: &[Diagnostic], sources: &Sources) -> String {
    let place = |span: Span| {
        let (file, Span { start, end, .. }) = (sources.file(span.file), visible(span, sources));
        serde_json::json!({
            "file": file.name,
            "line": file.line(start), "column": file.column(start),
            "end_line": file.line(end), "end_column": file.column(end),
        })
    };
    let label = |(span, words): &(Span, String)| {
        let mut label = place(*span);
        label["message"] = words.as_str().into();
        label
    };
    let entry = |diagnostic: &Diagnostic| {
        let mut entry = place(diagnostic.span);
        entry["severity"] = if diagnostic.severity() == Severity::Error { "error" } else { "warning" }.into();
        entry["code"] = diagnostic.code.as_str().into();
        entry["message"] = diagnostic.message.as_str().into();
        entry["labels"] = diagnostic.labels.iter().map(label).collect();
        entry["note"] = diagnostic.note.as_deref().into();
        entry["help"] = diagnostic.help.as_deref().into();
        format!("\n  {entry}")
    };
    format!("{{\"diagnostics\": [{}]}}\n", diagnostics.iter().map(entry).collect::<Vec<_>>().join(","))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::diagnostic::Code;

    fn sources(text: &str) -> (Sources, impl Fn(u32, u32) -> Span + use<>) {
        let mut sources = Sources::default();
        let file = sources.add("a.nvn", text);
        (sources, move |start, end| Span { file, start, end })
    }

    #[test]
    fn labels_stand_under_their_places_in_each_file() {
        let (mut sources, span) = sources("x = 1\r\nx = \"a\"\r\n");
        let module = Span { file: sources.add("m.nvn", "const y = 2"), start: 6, end: 7 };
        let diagnostic = Diagnostic::new(Code::TypeChange, span(7, 16), "`x` changes type")
            .label(span(0, 1), "a number")
            .label(module, "elsewhere")
            .help("use another name");
        let expected = "\
error[E0118]: `x` changes type
 --> a.nvn:2:1
  |
1 | x = 1
  | - a number
2 | x = \"a\"
  | ^^^^^^^
  |
 ::: m.nvn:1:7
  |
1 | const y = 2
  |       - elsewhere
  |
  = help: use another name

";
        assert_eq!(text(&[diagnostic], &sources, false), expected);
    }

    #[test]
    fn every_span_of_an_awkward_text_renders_without_a_control_character() {
        let controls = "\u{1b}[2J\u{9b}";
        for script in ["", "\n", &format!("é\t東\r\n\n{controls}\r"), &"東 ".repeat(60)] {
            let (sources, span) = sources(script);
            let bounds: Vec<u32> =
                (0..=script.len() as u32).filter(|&at| script.is_char_boundary(at as usize)).collect();
            for (index, &start) in bounds.iter().enumerate() {
                for &end in bounds[index..].iter().step_by(1 + bounds.len() / 20) {
                    let place = span(start, end);
                    let diagnostic =
                        Diagnostic::new(Code::Syntax, place, controls).label(place, controls).help(controls);
                    let shown = text(&[diagnostic], &sources, false);
                    assert!(!shown.contains(|c: char| c.is_control() && c != '\n'), "{shown:?}");
                }
            }
        }
    }

    #[test]
    #[cfg(feature = "cli")]
    fn json_counts_characters_from_one() {
        let (sources, span) = sources("x = 1\n\"é\" + y\n");
        let printed = json(&[Diagnostic::new(Code::OneValue, span(13, 15), "a \"b\"")], &sources);
        let expected = serde_json::json!({"diagnostics": [{
            "severity": "warning", "code": "W0401", "message": "a \"b\"", "file": "a.nvn",
            "line": 2, "column": 7, "end_line": 2, "end_column": 8, "labels": [], "note": null, "help": null,
        }]});
        assert_eq!(serde_json::from_str::<serde_json::Value>(&printed).unwrap(), expected);
    }
}
