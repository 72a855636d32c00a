//! How a series is drawn. Its place in the chart's list picks a dash, a marker and a hatching to go with its colour.

use super::spec::{ChartSpec, Mark, Series};
use crate::draw::geometry::{Point, Rect, point};
use crate::draw::picture::{Dash, Picture};
use crate::draw::theme::{Colour, Theme};

const DASHES: [Option<Dash>; 4] = [None, Some((6.0, 5.0)), Some((0.5, 4.5)), Some((12.0, 5.0))];

pub(super) struct Brush<'a> {
    theme: &'a Theme,
    colour: Colour,
    variant: usize,
}

impl<'a> Brush<'a> {
    pub(super) fn new(spec: &ChartSpec, series: usize, theme: &'a Theme) -> Self {
        let Series { tone, variant, .. } = spec.series[series];
        Self { theme, colour: tone.colour(theme), variant: variant.unwrap_or(series % 4) }
    }

    pub(super) fn line(&self, picture: &mut Picture, path: &[Point]) {
        let scale = self.theme.scale;
        picture.dashed(
            path,
            2.0 * scale,
            self.colour,
            DASHES[self.variant % 4].map(|(on, off)| (on * scale, off * scale)),
        );
    }

    pub(super) fn area(&self, picture: &mut Picture, outline: &[Point]) {
        picture.polygon(outline, self.theme.tint(self.colour, 0.16));
    }

    pub(super) fn marker(&self, picture: &mut Picture, at: Point, radius: f64) {
        let corners: &[(f64, f64)] = match self.variant {
            0 => return picture.disc(at, radius, self.colour),
            1 => &[(-0.8, -0.8), (0.8, -0.8), (0.8, 0.8), (-0.8, 0.8)],
            2 => &[(0.0, -1.1), (1.1, 0.8), (-1.1, 0.8)],
            _ => &[(0.0, -1.2), (1.2, 0.0), (0.0, 1.2), (-1.2, 0.0)],
        };
        let corners: Vec<Point> = corners.iter().map(|&(x, y)| at + point(x, y) * radius).collect();
        let fill = if self.variant == 1 { self.theme.surface } else { self.colour };
        picture.outlined(&corners, fill, 0.4 * radius, self.colour);
    }

    pub(super) fn bar(&self, picture: &mut Picture, bar: Rect) {
        if self.variant == 0 || bar.size().x < 4.0 {
            return picture.polygon(&bar.corners(), self.colour);
        }
        picture.outlined(&bar.corners(), self.theme.tint(self.colour, 0.25), 1.0, self.colour);
        self.hatch(picture, bar);
    }

    /// Bars that touch, from left to right, as one shape.
    pub(super) fn band(&self, picture: &mut Picture, bars: &[Rect]) {
        let tops = bars.iter().flat_map(|bar| [bar.min, point(bar.max.x, bar.min.y)]);
        let bases = bars.iter().rev().flat_map(|bar| [bar.max, point(bar.min.x, bar.max.y)]);
        let outline: Vec<Point> = tops.chain(bases).collect();
        if self.variant == 0 {
            return picture.polygon(&outline, self.colour);
        }
        picture.outlined(&outline, self.theme.tint(self.colour, 0.25), 1.0, self.colour);
        bars.iter().for_each(|&bar| self.hatch(picture, bar));
    }

    /// The stripes are laid out over the whole picture, so they run on from one bar to the next.
    fn hatch(&self, picture: &mut Picture, bar: Rect) {
        let (slopes, gap): (&[f64], f64) =
            ([&[][..], &[1.0], &[], &[1.0, -1.0], &[-1.0]][self.variant], 7.0 * self.theme.scale);
        for slope in slopes {
            // Along a stripe, x + slope × y is constant.
            let (middle, reach) = (bar.centre().dot(point(1.0, *slope)), (bar.size().x + bar.size().y) / 2.0);
            for stripe in ((middle - reach) / gap).ceil() as i32..=((middle + reach) / gap).floor() as i32 {
                let [from, to] = [bar.min.y, bar.max.y].map(|y| point(f64::from(stripe) * gap - slope * y, y));
                if let Some((enter, leave)) = bar.clip(from, to) {
                    picture.stroke(&[enter, leave].map(|share| from.toward(to, share)), 1.0, self.colour);
                }
            }
        }
    }
}

impl ChartSpec {
    /// The legend's picture of one series.
    pub(crate) fn swatch(&self, series: usize, theme: &Theme) -> Picture {
        let mut picture = Picture::new(point(28.0, 16.0) * theme.scale);
        let (brush, mark, inner) =
            (Brush::new(self, series, theme), self.series[series].mark, picture.frame().grown(-2.0));
        let centre = inner.centre();
        match mark {
            Mark::Bars => brush.bar(&mut picture, inner),
            Mark::Points => {}
            _ => brush.line(&mut picture, &[point(inner.min.x, centre.y), point(inner.max.x, centre.y)]),
        }
        if matches!(mark, Mark::Line | Mark::Points) {
            brush.marker(&mut picture, centre, 3.6 * theme.scale);
        }
        picture
    }
}
