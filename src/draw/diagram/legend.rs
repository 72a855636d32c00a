//! The legend: only the symbols that the diagram uses, drawn by the same pen.

use super::assets::Symbol;
use super::state::{BusClass, Looks, Supply, Switching};
use super::symbols::Pen;
use crate::draw::geometry::{Rect, point};
use crate::draw::picture::Picture;
use crate::draw::theme::Theme;
use crate::report::AssetKind;

/// One entry of the legend.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Key {
    Bus(BusClass),
    Asset(Symbol),
    Area(Supply),
    /// In place of the one microgrid's entry, where there are more.
    Microgrids,
    CriticalLost,
    Line(Switching),
    Hardened,
    Built,
    Switch {
        isolating: bool,
    },
    Regulator,
    Capacitor,
    FailedZone,
}

const fn asset(kind: AssetKind, new: bool) -> Key {
    Key::Asset(Symbol { kind, new, stranded: false })
}

const KEYS: [Key; 30] = [
    Key::Bus(BusClass::Substation),
    Key::Bus(BusClass::Critical),
    Key::Bus(BusClass::PartlyCritical),
    Key::Bus(BusClass::Interruptible),
    Key::Bus(BusClass::NoLoad),
    asset(AssetKind::Generator, true),
    asset(AssetKind::Generator, false),
    asset(AssetKind::Battery, true),
    asset(AssetKind::Battery, false),
    asset(AssetKind::Solar, true),
    asset(AssetKind::Solar, false),
    Key::Asset(Symbol { kind: AssetKind::Solar, new: false, stranded: true }),
    Key::Switch { isolating: false },
    Key::Regulator,
    Key::Capacitor,
    Key::Line(Switching::Failed),
    Key::FailedZone,
    Key::Line(Switching::Isolated),
    Key::Switch { isolating: true },
    Key::Line(Switching::OpenTie),
    Key::Line(Switching::ClosedTie),
    Key::Line(Switching::Opened),
    Key::Line(Switching::Candidate),
    Key::Built,
    Key::Hardened,
    Key::Area(Supply::Substation),
    Key::Area(Supply::Microgrid(1)),
    Key::Microgrids,
    Key::Area(Supply::Dark),
    Key::CriticalLost,
];

impl Looks {
    pub(crate) fn legend(&self) -> Vec<Key> {
        let several = self.buses.iter().any(|bus| bus.supply == Supply::Microgrid(2));
        let used = |key: &Key| match *key {
            Key::Bus(class) => self.buses.iter().any(|bus| bus.class == class),
            Key::Asset(symbol) => {
                self.buses.iter().any(|bus| bus.assets.iter().any(|&asset| Symbol::of(asset, bus) == symbol))
            }
            Key::Area(Supply::Dark) => {
                self.buses.iter().any(|bus| bus.supply == Supply::Dark && bus.failed_zone.is_none())
            }
            Key::Microgrids => several,
            Key::Area(Supply::Microgrid(_)) if several => false,
            Key::Area(supply) => self.buses.iter().any(|bus| bus.supply == supply),
            Key::FailedZone => self.buses.iter().any(|bus| bus.failed_zone.is_some()),
            Key::Switch { isolating } => {
                let switching = if isolating { Switching::Isolated } else { Switching::Closed };
                self.lines.iter().any(|line| line.switch && line.switching == switching)
            }
            Key::Regulator => self.lines.iter().any(|line| line.regulator.is_some()),
            Key::Capacitor => self.buses.iter().any(|bus| bus.capacitor.is_some()),
            Key::CriticalLost => self.buses.iter().any(|bus| bus.loses_critical),
            Key::Line(switching) => self.lines.iter().any(|line| line.switching == switching),
            Key::Hardened => self.lines.iter().any(|line| line.hardened),
            Key::Built => self.lines.iter().any(|line| line.built),
        };
        KEYS.into_iter().filter(used).collect()
    }
}

impl Key {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Bus(class) => class.name(),
            Self::Asset(Symbol { stranded: true, .. }) => "Stranded solar",
            Self::Asset(Symbol { kind, new, .. }) => kind.name(new),
            Self::Area(Supply::Microgrid(_)) => "Microgrid",
            Self::Microgrids => "Microgrids",
            Self::Area(Supply::Dark) => "Dark",
            Self::Area(_) => "Substation-fed",
            Self::CriticalLost => "Critical load lost",
            Self::Line(switching) => switching.name(),
            Self::Hardened => "Hardened line",
            Self::Built => "Built tie",
            Self::Switch { isolating: false } => "Switch or fuse",
            Self::Switch { isolating: true } => "Opened to isolate",
            Self::Regulator => "Regulator or tap",
            Self::Capacitor => "Capacitor",
            Self::FailedZone => "Failed zone",
        }
    }

    pub(crate) fn swatch(self, theme: &Theme) -> Picture {
        let wide = !matches!(
            self,
            Self::Bus(_)
                | Self::Asset(Symbol { kind: AssetKind::Generator, .. })
                | Self::CriticalLost
                | Self::Built
                | Self::Capacitor
        );
        let size = point(if wide { 36.0 } else { 20.0 }, 22.0) * theme.scale;
        let mut pen = Pen::new(size, theme, 4.4 * theme.scale, &[0, 1, 2]);
        let (centre, across) = (size * 0.5, point(theme.scale, 0.0));
        let path = |half: f64| [centre - across * half, centre + across * half];
        match self {
            Self::Bus(class) => pen.bus(centre, class, Supply::Unknown, false),
            Self::CriticalLost => pen.bus(centre, BusClass::Critical, Supply::Dark, true),
            Self::Asset(symbol) => {
                let text = pen.tag_text(symbol.letters(), symbol, 10.0 * theme.scale);
                let size = [point(17.0, 17.0), point(26.0, 15.0), point(31.0, 15.0)][symbol.kind as usize];
                pen.tag(Rect::centred(centre, size * theme.scale), text, symbol);
            }
            Self::Area(supply) => {
                pen.ground(&path(7.0), supply, true);
                pen.ground(&path(7.0), supply, false);
                pen.wire(
                    &path(if supply == Supply::Substation { 15.0 } else { 12.0 }),
                    Switching::Closed,
                    supply,
                    false,
                );
                pen.bus(centre, BusClass::Interruptible, supply, false);
            }
            Self::Microgrids => {
                pen.radius = 2.5 * theme.scale;
                for (supply, aside) in (1..).map(Supply::Microgrid).zip([-11.0, 0.0, 11.0]) {
                    let at = centre + across * aside;
                    [true, false].into_iter().for_each(|border| pen.ground(&[at], supply, border));
                    pen.bus(at, BusClass::Interruptible, supply, false);
                }
            }
            Self::Line(switching) => {
                pen.wire(&path(16.0), switching, Supply::Unknown, false);
                pen.marks(centre, point(1.0, 0.0), switching, false);
            }
            Self::Switch { isolating } => {
                let switching = if isolating { Switching::Isolated } else { Switching::Closed };
                pen.wire(&path(15.0), switching, Supply::Unknown, false);
                pen.switch(centre, isolating, Supply::Unknown);
            }
            Self::Regulator => {
                pen.wire(&path(15.0), Switching::Closed, Supply::Unknown, false);
                pen.regulator(centre);
            }
            Self::Capacitor => pen.capacitor(point(centre.x, 3.0 * theme.scale), point(centre.x, 12.5 * theme.scale)),
            Self::FailedZone => {
                pen.radius = 3.7 * theme.scale;
                [true, false].into_iter().for_each(|border| pen.failed_ground(&path(6.0), border));
                pen.bus(centre, BusClass::Interruptible, Supply::Dark, false);
            }
            Self::Hardened => pen.wire(&path(14.0), Switching::Closed, Supply::Unknown, true),
            Self::Built => drop(pen.marks(centre, point(0.0, 0.0), Switching::Closed, true)),
        }
        pen.picture
    }
}
