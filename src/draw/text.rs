//! Text in drawings. Widths are generous estimates, so a layout holds whichever sans-serif font the reader has.

use super::geometry::{Point, Rect, point};
use super::theme::Colour;

/// One line of text.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Text {
    pub content: String,
    pub size: f64,
    pub bold: bool,
    pub colour: Colour,
}

/// Which point of a line of text is given; it is always halfway up.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Align {
    Left,
    Centre,
    Right,
}

impl Text {
    /// Characters that XML forbids, or that would reorder what follows, become spaces.
    pub(crate) fn new(content: &str, size: f64, colour: Colour) -> Self {
        let unfit = |c: char| c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{fffe}' | '\u{ffff}');
        Self { content: content.chars().map(|c| if unfit(c) { ' ' } else { c }).collect(), size, bold: false, colour }
    }

    pub(crate) fn bold(self) -> Self {
        Self { bold: true, ..self }
    }

    /// Cuts out the middle of a long text: ids tend to differ at their ends.
    pub(crate) fn at_most(mut self, characters: usize) -> Self {
        let count = self.content.chars().count();
        if count > characters {
            let (head, tail) = (self.content.chars().take(characters / 2), count + 1 - characters.div_ceil(2));
            self.content = head.chain(['…']).chain(self.content.chars().skip(tail)).collect();
        }
        self
    }

    pub(crate) fn extent(&self) -> Point {
        let ems: f64 = self.content.chars().map(width_em).sum();
        point(ems * self.size * if self.bold { 1.08 } else { 1.0 }, self.size)
    }

    pub(crate) fn bounds(&self, at: Point, align: Align) -> Rect {
        let shift = match align {
            Align::Left => 0.5,
            Align::Centre => 0.0,
            Align::Right => -0.5,
        };
        Rect::centred(at + point(self.extent().x * shift, 0.0), self.extent())
    }
}

fn width_em(character: char) -> f64 {
    match character {
        ' ' | '.' | ',' | ':' | ';' | '\'' | '|' | 'i' | 'j' | 'l' | 'I' => 0.32,
        'f' | 'r' | 't' | '-' | '(' | ')' | '/' => 0.42,
        'm' | 'w' | 'M' | 'W' | '%' | '@' => 0.98,
        'a'..='z' | '_' => 0.61,
        '0'..='9' | '$' => 0.64,
        '\0'..='\u{52f}' => 0.78,
        _ => 1.1,
    }
}
