//! Turns a file's bytes into UTF-8.

use std::io::{self, BufRead, Read};

use crate::library::quoted;
use crate::{Failure, fail};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Encoding {
    Utf8,
    Utf16 {
        big_endian: bool,
    },
    /// The characters of the bytes from 128 on. Past its end, a byte is its own code point.
    Page(&'static str),
}

const WINDOWS_1250: &str = "\
    €\u{81}‚\u{83}„…†‡\u{88}‰Š‹ŚŤŽŹ\u{90}‘’“”•–—\u{98}™š›śťžź\
    \u{A0}ˇ˘Ł¤Ą¦§¨©Ş«¬\u{AD}®Ż°±˛ł´µ¶·¸ąş»Ľ˝ľż\
    ŔÁÂĂÄĹĆÇČÉĘËĚÍÎĎĐŃŇÓÔŐÖ×ŘŮÚŰÜÝŢß\
    ŕáâăäĺćçčéęëěíîďđńňóôőö÷řůúűüýţ˙";
const WINDOWS_1252: &str = "\
    €\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8D}Ž\u{8F}\u{90}‘’“”•–—˜™š›œ\u{9D}žŸ\
    \u{A0}¡¢£¤¥¦§¨©ª«¬\u{AD}®¯°±²³´µ¶·¸¹º»¼½¾¿\
    ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÐÑÒÓÔÕÖ×ØÙÚÛÜÝÞß\
    àáâãäåæçèéêëìíîïðñòóôõö÷øùúûüýþÿ";
const IBM_861: &str = "\
    ÇüéâäàåçêëèÐðÞÄÅÉæÆôöþûÝýÖÜø£Ø₧ƒ\
    áíóúÁÍÓÚ¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐\
    └┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀\
    αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u{A0}";
const IBM_865: &str = "\
    ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø₧ƒ\
    áíóúñÑªº¿⌐¬½¼¡«¤░▒▓│┤╡╢╖╕╣║╗╝╜╛┐\
    └┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀\
    αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u{A0}";

impl Encoding {
    /// For a file with no mark that is not UTF-8.
    pub const FALLBACK: Encoding = Encoding::Page(WINDOWS_1252);

    /// The value of an `encoding:` option.
    pub fn named(name: &str) -> Result<Encoding, Failure> {
        Ok(match name.to_ascii_lowercase().as_str() {
            "utf-8" => Encoding::Utf8,
            "utf-16" => Encoding::Utf16 { big_endian: false },
            "iso-8859-1" | "latin1" => Encoding::Page(""),
            "windows-1250" => Encoding::Page(WINDOWS_1250),
            "windows-1252" => Encoding::Page(WINDOWS_1252),
            "ibm861" => Encoding::Page(IBM_861),
            "ibm865" => Encoding::Page(IBM_865),
            _ => fail!(
                "The encoding {} is unknown. The encodings are UTF-8, UTF-16, ISO-8859-1 or latin1, \
                 Windows-1250, Windows-1252, ibm861 and ibm865.",
                quoted(name)
            ),
        })
    }

    /// What the first bytes tell, and the length of their byte order mark.
    pub fn detect(start: &[u8]) -> Option<(Encoding, usize)> {
        let zeros_from = |first| {
            let bytes = start.iter().skip(first).step_by(2);
            bytes.len() > 0 && 2 * bytes.clone().filter(|&&byte| byte == 0).count() >= bytes.len()
        };
        match start {
            [0xEF, 0xBB, 0xBF, ..] => Some((Encoding::Utf8, 3)),
            [0xFF, 0xFE, ..] => Some((Encoding::Utf16 { big_endian: false }, 2)),
            [0xFE, 0xFF, ..] => Some((Encoding::Utf16 { big_endian: true }, 2)),
            _ if zeros_from(1) => Some((Encoding::Utf16 { big_endian: false }, 0)),
            _ if zeros_from(0) => Some((Encoding::Utf16 { big_endian: true }, 0)),
            _ => None,
        }
    }

    /// UTF-8 passes through, to be checked in parallel later.
    pub fn decoder<'a>(self, source: impl Read + Send + 'a) -> Box<dyn Read + Send + 'a> {
        match self {
            Encoding::Utf8 => Box::new(source),
            _ => Box::new(Decoder { encoding: self, source, input: Vec::new(), output: Default::default() }),
        }
    }
}

struct Decoder<R> {
    encoding: Encoding,
    source: R,
    input: Vec<u8>,
    output: io::Cursor<String>,
}

impl<R: Read> Decoder<R> {
    fn refill(&mut self) -> io::Result<()> {
        const CHUNK: u64 = 1 << 16;
        self.input.clear();
        self.source.by_ref().take(CHUNK).read_to_end(&mut self.input)?;
        self.output.set_position(0);
        let output = self.output.get_mut();
        output.clear();
        if let Encoding::Page(page) = self.encoding {
            let page: Vec<_> = page.chars().collect();
            let character =
                |byte: u8| page.get(usize::from(byte).wrapping_sub(128)).copied().unwrap_or(byte.into());
            output.extend(self.input.iter().copied().map(character));
            return Ok(());
        }
        let big_endian = self.encoding == Encoding::Utf16 { big_endian: true };
        let unit =
            |&pair: &[u8; 2]| if big_endian { u16::from_be_bytes(pair) } else { u16::from_le_bytes(pair) };
        if self.input.last_chunk().is_some_and(|last| (0xD800..0xDC00).contains(&unit(last))) {
            // The other half of the surrogate pair.
            self.source.by_ref().take(2).read_to_end(&mut self.input)?;
        }
        let invalid = || io::Error::other("it is not valid UTF-16; give its `encoding:`");
        let (units, []) = self.input.as_chunks() else { return Err(invalid()) };
        for character in char::decode_utf16(units.iter().map(unit)) {
            output.push(character.map_err(|_| invalid())?);
        }
        Ok(())
    }
}

impl<R: Read> Read for Decoder<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.output.fill_buf()?.is_empty() {
            self.refill()?;
        }
        self.output.read(buffer)
    }
}
