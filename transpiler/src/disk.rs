//! Scripts and modules from files, in the encodings that editors save them in.

use std::fs::File;
use std::io::{ErrorKind, Read};
use std::path::{Path, PathBuf};

use envision_runtime::host::trace::{Access, note};

use crate::source::Loader;

const MAX_SCRIPT_MIB: u64 = 16;

/// The text of a script, or why it cannot be read.
pub fn read_script(path: &Path) -> Result<String, String> {
    note(Access::Read, path);
    let limit = MAX_SCRIPT_MIB << 20;
    let mut bytes = Vec::new();
    let text = match File::open(path).and_then(|file| file.take(limit + 1).read_to_end(&mut bytes)) {
        Ok(length) if length as u64 > limit => Err(format!("a script may have {MAX_SCRIPT_MIB} MiB at most")),
        Ok(_) => decode(&bytes),
        Err(cause) => Err(in_words(&cause)),
    };
    text.map_err(|cause| format!("cannot read `{}`: {cause}", path.display()))
}

fn in_words(cause: &std::io::Error) -> String {
    match cause.kind() {
        ErrorKind::NotFound => "there is no such file".to_owned(),
        ErrorKind::IsADirectory => "it is a folder".to_owned(),
        _ => cause.to_string(),
    }
}

/// A script starts with an ASCII character, so a zero byte shows UTF-16 even without a byte order mark.
fn decode(bytes: &[u8]) -> Result<String, String> {
    match bytes {
        [0xff, 0xfe, ..] | [1..=0x7f, 0, ..] => decode_utf16(bytes, u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, 1..=0x7f, ..] => decode_utf16(bytes, u16::from_be_bytes),
        _ => match std::str::from_utf8(bytes) {
            Ok(text) => Ok(text.to_owned()),
            Err(fault) => Err(undecodable(&bytes[..fault.valid_up_to()], "UTF-8")),
        },
    }
}

fn decode_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, String> {
    let (pairs, rest) = bytes.as_chunks();
    let mut text = String::new();
    for decoded in char::decode_utf16(pairs.iter().copied().map(unit)) {
        text.push(decoded.map_err(|_| undecodable(text.as_bytes(), "UTF-16"))?);
    }
    if rest.is_empty() { Ok(text) } else { Err(undecodable(text.as_bytes(), "UTF-16")) }
}

fn undecodable(before: &[u8], encoding: &str) -> String {
    let line = 1 + before.iter().filter(|&&byte| byte == b'\n').count();
    format!("line {line} is not valid {encoding}; save the file as UTF-8")
}

/// Loads modules from a data folder, and from nowhere else.
#[derive(Debug)]
pub struct DataFolder(pub PathBuf);

impl DataFolder {
    /// The folder that a script lies in.
    pub fn of_script(script: &Path) -> Self {
        let folder = script.parent().filter(|folder| !folder.as_os_str().is_empty());
        DataFolder(folder.unwrap_or(Path::new(".")).to_owned())
    }
}

impl Loader for DataFolder {
    fn load(&self, path: &str) -> Result<(String, String), String> {
        let file = self.0.join(path);
        let file = file.strip_prefix(".").unwrap_or(&file);
        note(Access::Read, file);
        let real = |path: &Path| {
            path.canonicalize()
                .map_err(|cause| format!("cannot read `{}`: {}", file.display(), in_words(&cause)))
        };
        if !real(file)?.starts_with(real(&self.0)?) {
            return Err(format!("`{}` leads out of the data folder", file.display()));
        }
        Ok((file.display().to_string(), read_script(file)?))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn utf16_is_read_in_both_orders_with_or_without_a_mark() {
        for text in ["x = \"é😀\"\r\n", "\u{feff}x = 1"] {
            for bytes_of in [u16::to_le_bytes, u16::to_be_bytes] {
                let bytes: Vec<u8> = text.encode_utf16().flat_map(bytes_of).collect();
                assert_eq!(decode(&bytes).as_deref(), Ok(text));
            }
        }
    }

    #[test]
    fn bytes_that_are_no_text_are_refused_at_their_line() {
        assert!(decode(b"x = 1\ny = \"caf\xe9\"").unwrap_err().starts_with("line 2 is not valid UTF-8"));
        assert!(decode(b"\xff\xfe\n\0\0\xd8x\0").unwrap_err().starts_with("line 2 is not valid UTF-16"));
        assert!(decode(b"\xff\xfex\0y").unwrap_err().starts_with("line 1 is not valid UTF-16"));
    }
}
