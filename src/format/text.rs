//! From bytes to lines, whatever the line ends.

use crate::error::{Result, quoted, refuse};

/// The text with `\n` line ends, plain spaces and an ASCII minus.
///
/// Numbers and keys are ASCII in every legacy code page, so only a title can lose a letter.
pub fn decode(bytes: &[u8]) -> Result<String> {
    let text = encoding_rs::UTF_8.decode(bytes).0.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
    if let Some(place) = text.bytes().position(|byte| byte < b' ' && !byte.is_ascii_whitespace()) {
        refuse!(
            "line {}: this is no text, since it holds the control character {}; save it as UTF-8 without colour codes, as \
             UTF-16 with a byte-order mark, or as .xlsx (for a binary message, give --bytes)",
            1 + text[..place].matches('\n').count(),
            text.as_bytes()[place]
        );
    }
    Ok(if text.is_ascii() { text } else { plain(&text) })
}

/// With ASCII for the spaces, line ends, minus signs and full-width digits of Unicode.
pub fn plain(text: &str) -> String {
    let plain = |c: char| match c {
        '\u{feff}' | '\u{200b}' => None,
        '\u{a0}' | '\u{202f}' | '\u{3000}' => Some(' '),
        '\u{85}' | '\u{2028}' => Some('\n'),
        '−' => Some('-'),
        '＋'..='９' => char::from_u32(u32::from(c) - 0xfee0),
        other => Some(other),
    };
    text.chars().filter_map(plain).collect()
}

/// A line without the quotes and empty cells that a spreadsheet puts around it.
pub fn unpadded(line: &str) -> &str {
    line.trim_matches(|c: char| c.is_whitespace() || matches!(c, '"' | ',' | ';'))
}

/// Such as `#N/A` or `#DIV/0!`, in any language.
pub fn is_spreadsheet_error(cell: &str) -> bool {
    let is_capitals = |name: &str| name.contains(char::is_uppercase) && !name.contains(char::is_lowercase);
    cell.strip_prefix('#')
        .is_some_and(|name| matches!(name, "N/A" | "NV") || (name.ends_with(['!', '?']) && is_capitals(name)))
}

/// The text of a comment line.
pub fn comment(line: &str) -> Option<&str> {
    let line = unpadded(line);
    let text = line.strip_prefix(['#', '%'])?;
    let first = line.split(|c: char| c.is_whitespace() || matches!(c, '"' | ',' | ';' | '|')).next()?;
    (!is_spreadsheet_error(first)).then(|| text.trim())
}

/// A `key: value` comment, with its key in lower case.
pub fn key_and_value(comment: &str) -> Option<(String, &str)> {
    let (key, value) = comment.split_once(':')?;
    Some((key.trim().to_lowercase().replace('_', "-"), value.trim_start_matches([',', ';', '"']).trim()))
}

/// Checks a `format` header, such as `treecode-word 1`.
pub fn require_format(value: &str, name: &str, version: u32) -> Result<()> {
    match value.to_lowercase().strip_prefix(name).and_then(|rest| rest.trim().parse::<u32>().ok()) {
        Some(found) if found == version => Ok(()),
        Some(found) => refuse!(
            "the format is {name} {found}, and this release reads version {version}; a newer treecode may read it"
        ),
        None => refuse!("the format is {}, where `{name} {version}` is expected", quoted(value)),
    }
}

/// Of a Markdown page, the fenced block, with its lines at their numbers. Prose around it is blanked.
pub fn unfenced(text: String) -> Result<String> {
    if !text.contains('`') && !text.contains('~') {
        return Ok(text);
    }
    let is_fence = |line: &str| line.trim_start().starts_with("```") || line.trim_start().starts_with("~~~");
    let fences: Vec<usize> =
        (0..).zip(text.lines()).filter(|(_, line)| is_fence(line)).map(|(k, _)| k).take(3).collect();
    let inside = match fences[..] {
        [open, close] => open + 1..close,
        [_, _, third] => {
            refuse!("line {}: a second fenced block begins; keep only the one that holds the data", third + 1)
        }
        _ => return Ok(text),
    };
    // Numbers outside the block stay, since to drop them would hide a mistake.
    let is_prose = |line: &str| {
        comment(line).is_none()
            && line.split_whitespace().any(|word| word.chars().filter(|c| c.is_alphabetic()).count() > 2)
    };
    let kept = |(k, line)| if !inside.contains(&k) && (is_fence(line) || is_prose(line)) { "" } else { line };
    Ok((0..).zip(text.lines()).map(kept).flat_map(|line| [line, "\n"]).collect())
}
