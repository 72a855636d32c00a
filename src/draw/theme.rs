//! The colours and type size of a drawing. They match `style/tokens.css`.

pub(crate) use plotters::style::RGBColor as Colour;

pub(crate) const HUES: usize = 5;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Theme {
    /// The size of type and symbols; 1 at a root font size of 16 px.
    pub scale: f64,
    pub surface: Colour,
    pub text: Colour,
    pub muted: Colour,
    pub faint: Colour,
    pub grid: Colour,
    pub accent: Colour,
    pub blue: Colour,
    pub amber: Colour,
    pub red: Colour,
    pub purple: Colour,
    pub green: Colour,
    /// For microgrids. Any two stay apart under each kind of colour blindness, and each is legible as type.
    pub hues: [Colour; HUES],
}

const fn hex(rgb: u32) -> Colour {
    Colour((rgb >> 16) as u8, (rgb >> 8) as u8, rgb as u8)
}

impl Theme {
    pub(crate) const LIGHT: Self = Self {
        scale: 1.0,
        surface: hex(0xffffff),
        text: hex(0x14262c),
        muted: hex(0x52656c),
        faint: hex(0x7f9097),
        grid: hex(0xdce3e5),
        accent: hex(0x0b6b74),
        blue: hex(0x2563c9),
        amber: hex(0xa35c00),
        red: hex(0xc62f28),
        purple: hex(0x7443b8),
        green: hex(0x17663a),
        hues: [hex(0xa35c00), hex(0x0072b2), hex(0xb83a7a), hex(0x14501e), hex(0x332288)],
    };

    pub(crate) const DARK: Self = Self {
        scale: 1.0,
        surface: hex(0x152125),
        text: hex(0xe6eef0),
        muted: hex(0x9db0b7),
        faint: hex(0x74888f),
        grid: hex(0x293a40),
        accent: hex(0x5ccbd3),
        blue: hex(0x85b4ff),
        amber: hex(0xf2b950),
        red: hex(0xff8479),
        purple: hex(0xc4a3f7),
        green: hex(0x7fd6a0),
        hues: [hex(0xf2b950), hex(0x7cc4ff), hex(0xe87fae), hex(0xb5e8a0), hex(0x9d8cff)],
    };

    /// An opaque wash of `colour`, so that overlapping washes do not darken.
    pub(crate) fn tint(&self, colour: Colour, strength: f64) -> Colour {
        let mix = |under: u8, over: u8| (f64::from(under) * (1.0 - strength) + f64::from(over) * strength) as u8;
        Colour(mix(self.surface.0, colour.0), mix(self.surface.1, colour.1), mix(self.surface.2, colour.2))
    }
}
