//! The symbols of generators, batteries and solar: a rounded tag, a cell with its terminal, and a slanted panel. Each
//! is solid if it is new and outlined if it is there already. The same shapes, without words, mark their sites.

use rustc_hash::FxHashSet;

use super::equipment::Fitter;
use super::labels::{Labeller, Shown};
use super::space::ABOVE_FIRST;
use super::state::BusLook;
use super::symbols::{Pen, diamond};
use crate::draw::geometry::{Point, Rect, point};
use crate::draw::text::{Align, Text};
use crate::draw::theme::Colour;
use crate::report::format::kw;
use crate::report::{Asset, AssetKind};

/// With more than this many of one sort in view, only their sites are marked.
const MOST_TAGGED: usize = 12;
/// In a remote view, the marks of a crowd are about this many pixels apart at the least.
const CROWD_PITCH: f64 = 14.0;

/// How an asset is drawn.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Symbol {
    pub kind: AssetKind,
    pub new: bool,
    /// Grey and dashed, for solar in a dark area.
    pub stranded: bool,
}

type Tag = (Rect, Text, Symbol);

/// For the existing and the new of each kind, whether there are too many in view to tag.
#[derive(Clone, Copy)]
pub(super) struct Crowds([[bool; 2]; 3]);

impl Symbol {
    pub(super) fn of(asset: Asset, bus: &BusLook) -> Self {
        let stranded = bus.stranded && asset.kind == AssetKind::Solar;
        Self { kind: asset.kind, new: asset.new && !stranded, stranded }
    }

    pub(super) fn letters(self) -> &'static str {
        ["G", "B", "PV"][self.kind as usize]
    }
}

impl Crowds {
    /// New generators are always tagged, and existing ones unless the view is `remote`.
    pub(super) fn new(buses: &[Shown], remote: bool) -> Self {
        Self(AssetKind::ALL.map(|kind| {
            [false, true].map(|new| {
                (kind != AssetKind::Generator || (remote && !new))
                    && buses.iter().filter_map(|bus| bus.look.asset(kind, new)).count() > MOST_TAGGED
            })
        }))
    }

    fn holds(self, asset: Asset) -> bool {
        self.0[asset.kind as usize][usize::from(asset.new)]
    }

    /// Whether it is one of a crowd of batteries or rooftops, which are a backdrop to the rest.
    pub(super) fn recedes(self, asset: Asset) -> bool {
        self.holds(asset) && asset.kind != AssetKind::Generator
    }
}

impl Fitter<'_, '_> {
    /// Marks the assets that recede, each beside its bus.
    pub(super) fn crowds(&mut self, buses: &[Shown], crowds: Crowds) {
        let (remote, mut taken) = (self.pen.is_remote(), FxHashSet::default());
        let pitch = CROWD_PITCH * self.pen.theme.scale;
        for new in [true, false] {
            for bus in buses {
                for &asset in bus.look.assets.iter().filter(|&&asset| asset.new == new && crowds.recedes(asset)) {
                    let cell = ((bus.at.x / pitch) as i32, (bus.at.y / pitch) as i32, asset.kind as u8);
                    if !remote || taken.insert(cell) {
                        let bounds = self.pen.beside(bus, asset);
                        if remote { self.space.shade(bounds) } else { self.space.fill(bounds) }
                    }
                }
            }
        }
    }

    /// In a remote view, a tag alone would not show which bus it belongs to. The kinds at one bus stand in a row.
    pub(super) fn sites(&mut self, buses: &[Shown], crowds: Crowds) {
        for new in [false, true] {
            for bus in buses.iter().filter(|bus| !bus.look.assets.is_empty()) {
                let marked =
                    |kind| bus.look.assets.iter().copied().find(|&asset| asset.kind == kind && !crowds.recedes(asset));
                for (asset, place) in AssetKind::ALL.into_iter().filter_map(marked).zip([0.0, 1.0, -1.0]) {
                    if asset.new == new && self.pen.is_remote() {
                        let at = bus.at + point(3.4 * place * self.pen.bold_radius(), 0.0);
                        let critical = place == 0.0 && bus.look.class.is_critical();
                        self.space.fill(self.pen.site(at, Symbol::of(asset, bus.look), critical));
                    }
                }
            }
        }
    }
}

impl Labeller<'_, '_> {
    /// Draws the leaders of the tags, and returns the tags to draw once the buses are down.
    pub(super) fn tags(&mut self, buses: &[Shown]) -> Vec<Tag> {
        let (mut tags, crowds) = (Vec::new(), self.crowds);
        for new in [true, false] {
            for bus in buses {
                let assets: Vec<Asset> =
                    bus.look.assets.iter().copied().filter(|&asset| !crowds.holds(asset)).collect();
                if assets.first().is_none_or(|first| first.new != new) {
                    continue;
                }
                let column = self.column(bus, &assets);
                if column.is_none() && !self.pen.is_remote() {
                    let small = assets.iter().filter(|asset| asset.kind != AssetKind::Generator);
                    small.for_each(|&asset| self.space.fill(self.pen.beside(bus, asset)));
                }
                tags.extend(column.unwrap_or_default());
            }
        }
        tags
    }

    /// A bus's tags, one under another on one leader, with the fullest words that find room.
    fn column(&mut self, bus: &Shown, assets: &[Asset]) -> Option<Vec<Tag>> {
        let (size, gap) = (self.font_size() * 0.95, 1.5 * self.pen.theme.scale);
        let distances = [0.4, 1.3, 2.4, 3.8, 5.5, 8.0].map(|step| self.clearance(bus.look) + step * size);
        // Each wording, with how many of the distances it is worth.
        type Wording = (fn(Asset) -> String, usize);
        let wordings: [Wording; 3] = [(Asset::size, 4), (|asset| kw(asset.kw), 6), (|_| String::new(), 6)];
        let has_battery = assets.iter().any(|asset| asset.kwh.is_some());
        wordings.into_iter().skip(usize::from(!has_battery)).find_map(|(words, reach)| {
            let row = |&asset: &Asset| {
                let symbol = Symbol::of(asset, bus.look);
                let text = self.pen.tag_text(format!("{} {}", symbol.letters(), words(asset)).trim_end(), symbol, size);
                let ends = if asset.kind == AssetKind::Generator { 0.8 } else { 1.4 };
                (Rect::of_size(text.extent() + point(ends, 0.65) * size), text, symbol)
            };
            let mut tags: Vec<Tag> = assets.iter().map(row).collect();
            let (width, step) = (tags.iter().map(|tag| tag.0.max.x).fold(0.0, f64::max), 1.65 * size + gap);
            let extent = point(width, step * tags.len() as f64 - gap);
            let block = self.space.claim(bus.at, extent, &distances[..reach], &ABOVE_FIRST, true)?;
            for (row, (bounds, ..)) in tags.iter_mut().enumerate() {
                // Each keeps to the side that is nearest the bus.
                let half = bounds.size() * 0.5;
                let x = bus.at.x.min(block.max.x - half.x).max(block.min.x + half.x);
                *bounds = Rect::centred(point(x, block.min.y + row as f64 * step + half.y), bounds.size());
            }
            let ends = tags.iter().map(|(bounds, _, symbol)| {
                let inner = bounds.grown(-0.45 * bounds.size().y);
                (point(bus.at.x.clamp(inner.min.x, inner.max.x), bounds.centre().y), *symbol)
            });
            let (end, symbol) =
                ends.min_by(|one, other| one.0.distance(bus.at).total_cmp(&other.0.distance(bus.at)))?;
            self.pen.picture.stroke(&[bus.at, end], 1.3 * self.pen.theme.scale, self.pen.asset_ink(symbol));
            self.space.trace(&[bus.at, end]);
            Some(tags)
        })
    }
}

impl Pen<'_> {
    fn asset_ink(&self, symbol: Symbol) -> Colour {
        let theme = self.theme;
        if symbol.stranded { theme.faint } else { [theme.amber, theme.green, theme.blue][symbol.kind as usize] }
    }

    /// The symbol's shape, filling `bounds`. `edge` is the width of its outline.
    fn asset_shape(&mut self, bounds: Rect, symbol: Symbol, edge: f64, ink: Colour) {
        let (surface, centre, size) = (self.theme.surface, bounds.centre(), bounds.size());
        let Rect { min, max } = bounds.grown(-edge / 2.0);
        let outline = match symbol.kind {
            AssetKind::Generator => {
                let arm = point((size.x - size.y) / 2.0, 0.0);
                let spine = if arm.x > 0.05 { &[centre - arm, centre + arm][..] } else { &[centre] };
                self.glow(spine, size.y / 2.0, ink);
                if !symbol.new {
                    self.glow(spine, size.y / 2.0 - edge, surface);
                }
                return;
            }
            AssetKind::Battery => {
                let end = max.x - (0.16 * size.y).max(1.4);
                let terminal = [point(end, centre.y - 0.22 * size.y), point(bounds.max.x, centre.y + 0.22 * size.y)];
                self.picture.polygon(&Rect::around(&terminal).corners(), ink);
                [min, point(end, min.y), point(end, max.y), point(min.x, max.y)]
            }
            AssetKind::Solar => {
                let slant = 0.35 * size.y;
                [point(min.x + slant, min.y), point(max.x, min.y), point(max.x - slant, max.y), point(min.x, max.y)]
            }
        };
        self.picture.polygon(&outline, if symbol.new { ink } else { surface });
        let dash = (symbol.stranded && size.y > 9.0).then_some((1.6 * edge, 2.4 * edge));
        self.picture.dashed(&[&outline[..], &outline[..1]].concat(), edge, ink, dash);
    }

    /// Marks a battery to the upper left of its bus, or solar to the upper right. Returns what it covers.
    fn beside(&mut self, bus: &Shown, asset: Asset) -> Rect {
        let (scale, remote) = (self.theme.scale, self.is_remote());
        let size = point(1.6, 1.0) * if remote { 4.2 * scale } else { (1.5 * self.radius).max(5.5 * scale) };
        let reach = if remote { 0.0 } else { 0.6 * self.reach(bus.look.class, bus.look.loses_critical) };
        // One that is already there makes way for a new one.
        let tier = if !asset.new && bus.look.asset(asset.kind, true).is_some() { 1.7 } else { 0.6 };
        let side = if asset.kind == AssetKind::Solar { 1.0 } else { -1.0 };
        let bounds = Rect::centred(bus.at + point(side * (reach + 0.5 * size.x), -reach - tier * size.y), size);
        let (symbol, faint) = (Symbol::of(asset, bus.look), remote && !asset.new);
        let ink = self.theme.tint(self.asset_ink(symbol), if faint { 0.6 } else { 1.0 });
        self.asset_shape(bounds, symbol, if remote { 0.9 } else { 1.2 } * scale, ink);
        bounds
    }

    /// Marks a site in a remote view, with the diamond of any critical load that it hides. Returns what it covers.
    fn site(&mut self, at: Point, symbol: Symbol, critical: bool) -> Rect {
        let (theme, radius) = (self.theme, self.bold_radius() * if symbol.new { 1.4 } else { 0.9 });
        let size = if symbol.kind == AssetKind::Generator { point(2.0, 2.0) } else { point(2.5, 1.7) };
        let bounds = Rect::centred(at, size * radius);
        self.picture.disc(at, radius + 1.5 * theme.scale, theme.surface);
        self.asset_shape(bounds, symbol, 1.5 * theme.scale, self.asset_ink(symbol));
        if critical {
            self.picture.outlined(&diamond(at, 0.85 * radius), theme.text, theme.scale, theme.surface);
        }
        bounds
    }

    pub(super) fn tag_text(&self, words: &str, symbol: Symbol, size: f64) -> Text {
        let theme = self.theme;
        let outlined = if symbol.stranded { theme.muted } else { theme.text };
        Text::new(words, size, if symbol.new { theme.surface } else { outlined }).bold()
    }

    pub(super) fn tag(&mut self, bounds: Rect, text: Text, symbol: Symbol) {
        self.asset_shape(bounds, symbol, 1.4 * self.theme.scale, self.asset_ink(symbol));
        let aside = if symbol.kind == AssetKind::Battery { -0.08 } else { 0.0 };
        self.picture.text(text, bounds.centre() + point(aside, 0.03) * bounds.size().y, Align::Centre);
    }
}
