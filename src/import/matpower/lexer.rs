//! MATLAB's tokens, as far as case files use them.

#[derive(Clone, Debug, PartialEq)]
pub enum Kind {
    Number(f64),
    /// A name with its fields, such as `mpc.bus`.
    Name(String),
    Text(String),
    Symbol(&'static str),
    Newline,
    /// A character that has no meaning here. It is an error only in a statement that matters.
    Stray(char),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Token {
    pub kind: Kind,
    pub line: usize,
    /// Whether a space comes before it, which separates cells between brackets.
    pub spaced: bool,
}

/// Longer symbols come before those they start with.
const SYMBOLS: [&str; 32] = [
    ".*", "./", ".^", ".'", "==", "~=", "!=", "<=", ">=", "&&", "||", "+", "-", "*", "/", "^", "'", "<", ">", "&", "|",
    "~", "=", "(", ")", "[", "]", "{", "}", ",", ";", ":",
];

pub fn tokens(text: &str) -> Vec<Token> {
    let mut tokens: Vec<Token> = Vec::new();
    let mut comment_depth = 0_usize;
    for (line, source) in (1..).zip(text.lines()) {
        match source.trim() {
            "%{" | "#{" => comment_depth += 1,
            "%}" | "#}" => comment_depth = comment_depth.saturating_sub(1),
            _ if comment_depth == 0 => read_line(source, line, &mut tokens),
            _ => {}
        }
    }
    tokens
}

fn read_line(mut rest: &str, line: usize, tokens: &mut Vec<Token>) {
    let mut spaced = true;
    while let Some(first) = rest.chars().next().filter(|first| !matches!(first, '%' | '#')) {
        if rest.starts_with("...") {
            return;
        }
        if first.is_whitespace() {
            (spaced, rest) = (true, &rest[first.len_utf8()..]);
            continue;
        }
        let after_value = tokens.last().is_some_and(|token| {
            matches!(token.kind, Kind::Number(_) | Kind::Name(_) | Kind::Symbol(")" | "]" | "}" | "'"))
        });
        let (kind, length) = match first {
            '"' => quoted(rest, first),
            '\'' if spaced || !after_value => quoted(rest, first),
            _ if rest.trim_start_matches('.').starts_with(|c: char| c.is_ascii_digit()) => number(rest),
            _ if first.is_ascii_alphabetic() => name(rest),
            '\u{2212}' => (Kind::Symbol("-"), first.len_utf8()),
            _ => match SYMBOLS.iter().find(|symbol| rest.starts_with(**symbol)) {
                Some(symbol) => (Kind::Symbol(symbol), symbol.len()),
                None => (Kind::Stray(first), first.len_utf8()),
            },
        };
        tokens.push(Token { kind, line, spaced });
        (spaced, rest) = (false, &rest[length..]);
    }
    tokens.push(Token { kind: Kind::Newline, line, spaced });
}

fn quoted(text: &str, quote: char) -> (Kind, usize) {
    let mut content = String::new();
    let mut chars = text.char_indices().skip(1).peekable();
    while let Some((at, c)) = chars.next() {
        if c == quote && chars.next_if(|&(_, next)| next == quote).is_none() {
            return (Kind::Text(content), at + 1);
        }
        content.push(c);
    }
    (Kind::Stray(quote), 1)
}

fn number(text: &str) -> (Kind, usize) {
    let bytes = text.as_bytes();
    let digits = |from: usize| from + bytes[from..].iter().take_while(|byte| byte.is_ascii_digit()).count();
    let mut end = digits(0);
    // In `1./x` the point belongs to the operator, and in `1...` to the continuation.
    if bytes.get(end) == Some(&b'.') && !matches!(bytes.get(end + 1), Some(b'*' | b'/' | b'^' | b'.')) {
        end = digits(end + 1);
    }
    if matches!(bytes.get(end), Some(b'e' | b'E' | b'd' | b'D')) {
        let start = end + 1 + usize::from(matches!(bytes.get(end + 1), Some(b'+' | b'-')));
        if digits(start) > start {
            end = digits(start);
        }
    }
    match text[..end].replace(['d', 'D'], "e").parse() {
        Ok(value) => (Kind::Number(value), end),
        Err(_) => (Kind::Stray('.'), 1),
    }
}

fn name(text: &str) -> (Kind, usize) {
    let bytes = text.as_bytes();
    let continues = |at: usize| match bytes[at] {
        b'.' => bytes.get(at + 1).is_some_and(u8::is_ascii_alphabetic),
        byte => byte == b'_' || byte.is_ascii_alphanumeric(),
    };
    let end = (0..bytes.len()).find(|&at| !continues(at)).unwrap_or(bytes.len());
    (Kind::Name(text[..end].to_owned()), end)
}

impl Token {
    pub fn is(&self, symbol: &str) -> bool {
        matches!(self.kind, Kind::Symbol(own) if own == symbol)
    }

    pub fn name(&self) -> Option<&str> {
        match &self.kind {
            Kind::Name(name) => Some(name),
            _ => None,
        }
    }

    /// How the token changes the depth of brackets.
    pub fn nesting(&self) -> isize {
        match self.kind {
            Kind::Symbol("(" | "[" | "{") => 1,
            Kind::Symbol(")" | "]" | "}") => -1,
            _ => 0,
        }
    }
}
