//! Bytes to text, for every reader: the encodings and line ends that editors and spreadsheets write.

/// A file's text, without a byte-order mark and with `\n` line ends.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Decoded {
    pub text: String,
    /// The code page in which a file that is not Unicode was read. If that guess is wrong, so are its names.
    pub guessed_code_page: Option<&'static str>,
}

/// Why bytes are not text.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub(crate) enum TextError {
    #[error("the file is not text")]
    Binary,
    #[error("the file starts as {0} text but is damaged or cut off; save it again as UTF-8")]
    Damaged(&'static str),
}

/// Windows-1252 from 0x80 to 0x9F. Everywhere else it is Latin-1.
const WINDOWS_1252: [char; 32] = [
    '€', '\u{fffd}', '‚', 'ƒ', '„', '…', '†', '‡', 'ˆ', '‰', 'Š', '‹', 'Œ', '\u{fffd}', 'Ž', '\u{fffd}', '\u{fffd}',
    '‘', '’', '“', '”', '•', '–', '—', '˜', '™', 'š', '›', 'œ', '\u{fffd}', 'ž', 'Ÿ',
];

/// Reads UTF-8, UTF-16 with or without a byte-order mark, UTF-32 with one, or else a code page.
pub(crate) fn decode(bytes: &[u8]) -> Result<Decoded, TextError> {
    decode_with(bytes, in_code_page)
}

/// The same with Windows-1252 as the only code page, for the page's own module, which has no room for other tables.
pub(crate) fn decode_western(bytes: &[u8]) -> Result<Decoded, TextError> {
    decode_with(bytes, in_windows_1252)
}

fn decode_with(bytes: &[u8], in_code_page: fn(&[u8]) -> (String, &'static str)) -> Result<Decoded, TextError> {
    let mut guessed_code_page = None;
    let text = match bytes {
        [0xff, 0xfe, 0, 0, ..] => utf32(bytes, u32::from_le_bytes)?,
        [0, 0, 0xfe, 0xff, ..] => utf32(bytes, u32::from_be_bytes)?,
        [0xff, 0xfe, ..] => utf16(bytes, u16::from_le_bytes)?,
        [0xfe, 0xff, ..] => utf16(bytes, u16::from_be_bytes)?,
        [0xef, 0xbb, 0xbf, ..] => str::from_utf8(bytes).map_err(|_| TextError::Damaged("UTF-8"))?.to_owned(),
        _ if mostly_wide_ascii(bytes, 1) => utf16(bytes, u16::from_le_bytes)?,
        _ if mostly_wide_ascii(bytes, 0) => utf16(bytes, u16::from_be_bytes)?,
        _ => str::from_utf8(bytes).map(str::to_owned).unwrap_or_else(|_| {
            let (text, name) = in_code_page(bytes);
            guessed_code_page = Some(name);
            text
        }),
    };
    // Old DOS tools end a file with Ctrl-Z, and some pad it with zeros.
    let text = text.trim_start_matches('\u{feff}').trim_end_matches(['\u{1a}', '\0']);
    if text.contains('\0') {
        return Err(TextError::Binary);
    }
    Ok(Decoded { text: text.replace("\r\n", "\n").replace('\r', "\n"), guessed_code_page })
}

/// The text and its code page.
fn in_code_page(bytes: &[u8]) -> (String, &'static str) {
    #[cfg(feature = "import")]
    if let Some(detected) = detect_code_page(bytes) {
        return detected;
    }
    in_windows_1252(bytes)
}

fn in_windows_1252(bytes: &[u8]) -> (String, &'static str) {
    let letter = |&byte: &u8| WINDOWS_1252.get(usize::from(byte.wrapping_sub(0x80))).copied();
    (bytes.iter().map(|byte| letter(byte).unwrap_or(char::from(*byte))).collect(), "windows-1252")
}

/// `None` where a few lone accents are all that there is to go by.
#[cfg(feature = "import")]
fn detect_code_page(bytes: &[u8]) -> Option<(String, &'static str)> {
    use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};

    let lines = bytes.split_inclusive(|&byte| byte == b'\n').filter(|line| !line.is_ascii());
    let sample: Vec<u8> = lines.flatten().copied().take(100_000).collect();
    let has_words = sample.windows(3).any(|run| run.iter().all(|byte| !byte.is_ascii()));
    if !has_words && (0x80..=0xff).filter(|byte| sample.contains(byte)).count() < 5 {
        return None;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&sample, false);
    let encoding = detector.guess(None, Utf8Detection::Deny);
    Some((encoding.decode_without_bom_handling(bytes).0.into_owned(), encoding.name()))
}

/// Whether the bytes start as UTF-16 does: in most pairs, only the byte at `high` is zero.
fn mostly_wide_ascii(bytes: &[u8], high: usize) -> bool {
    let (pairs, _) = bytes[..bytes.len().min(4096)].as_chunks::<2>();
    2 * pairs.iter().filter(|pair| pair[high] == 0 && pair[1 - high] != 0).count() > pairs.len()
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, TextError> {
    let (units, rest) = bytes.as_chunks();
    let text: Result<String, _> = char::decode_utf16(units.iter().copied().map(unit)).collect();
    text.ok().filter(|_| rest.is_empty()).ok_or(TextError::Damaged("UTF-16"))
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Result<String, TextError> {
    let (units, rest) = bytes.as_chunks();
    let text: Option<String> = units.iter().copied().map(unit).map(char::from_u32).collect();
    text.filter(|_| rest.is_empty()).ok_or(TextError::Damaged("UTF-32"))
}

/// `text` on one line, with everything that could steer a terminal or reorder a line spelt out as an escape.
pub(crate) fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for letter in text.chars() {
        if letter.is_control() || matches!(letter, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}') {
            shown.extend(letter.escape_default());
        } else {
            shown.push(letter);
        }
    }
    shown
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = "bus;kW\nMühle – Süd;1,5\n";

    #[test]
    fn every_unicode_form_reads_the_same() {
        for source in [TEXT.to_owned(), format!("\u{feff}{TEXT}"), TEXT.replace('\n', "\r\n"), TEXT.replace('\n', "\r")]
        {
            let forms: [Vec<u8>; 3] = [
                source.bytes().collect(),
                source.encode_utf16().flat_map(u16::to_le_bytes).collect(),
                source.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            ];
            for bytes in forms {
                assert_eq!(decode(&bytes), Ok(Decoded { text: TEXT.into(), guessed_code_page: None }));
            }
        }
        let wide: Vec<u8> =
            format!("\u{feff}{TEXT}").chars().flat_map(|letter| (letter as u32).to_le_bytes()).collect();
        assert_eq!(decode(&wide).unwrap().text, TEXT);
    }

    #[test]
    fn a_code_page_is_read_and_flagged() {
        let decoded = decode(b"bus;kW\r\nM\xfchle \x96 S\xfcd;1,5\r\n\x1a");
        assert_eq!(decoded, Ok(Decoded { text: TEXT.into(), guessed_code_page: Some("windows-1252") }));
    }

    #[cfg(feature = "import")]
    #[test]
    fn other_code_pages_are_detected() {
        let samples: [(&str, &[u8]); 4] = [
            ("Больница;1\nШкола;2\n", b"\xc1\xee\xeb\xfc\xed\xe8\xf6\xe0;1\n\xd8\xea\xee\xeb\xe0;2\n"),
            ("変電所;1\n表参道の病院;2\n", b"\x95\xcf\x93d\x8f\x8a;1\n\x95\\\x8eQ\x93\xb9\x82\xcc\x95a\x89@;2\n"),
            ("Łódź;1\nŚwiętokrzyska;2\nŻabka;3\n", b"\xa3\xf3d\x9f;1\n\x8cwi\xeatokrzyska;2\n\xafabka;3\n"),
            (
                "Hôpital;1\nÉcole élémentaire;2\nCrèche;3\nChâteau d’eau;4\n",
                b"H\xf4pital;1\n\xc9cole \xe9l\xe9mentaire;2\nCr\xe8che;3\nCh\xe2teau d\x92eau;4\n",
            ),
        ];
        for (text, bytes) in samples {
            assert_eq!(decode(bytes).unwrap().text, text);
        }
    }

    #[test]
    fn what_is_not_text_is_refused() {
        assert_eq!(decode(b"PK\x03\x04\x14\0\0\0\x08\x01zip data"), Err(TextError::Binary));
        assert_eq!(decode(b"\xff\xfea\0b"), Err(TextError::Damaged("UTF-16")));
    }

    #[test]
    fn terminal_codes_are_spelt_out() {
        assert_eq!(printable("a\x1b[2J\nü"), "a\\u{1b}[2J\\nü");
    }
}
