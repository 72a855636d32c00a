//! How a series is drawn. Its place in the chart's list picks a dash, a marker and a hatching to go with its colour.

use super::spec::{ChartSpec, Mark};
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
        Self { theme, colour: spec.series[series].tone.colour(theme), variant: series % 4 }
    }

    pub(super) fn line(&self, picture: &mut Picture, path: &[Point]) {
        let scale = self.theme.scale;
        picture.dashed(path, 2.0 * scale, self.colour, DASHES[self.variant].map(|(on, off)| (on * scale, off * scale)));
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
        let (slopes, height): (&[f64], f64) = ([&[1.0][..], &[], &[1.0, -1.0]][self.variant - 1], bar.size().y);
        picture.outlined(&bar.corners(), self.theme.tint(self.colour, 0.25), 1.0, self.colour);
        let gap = 7.0 * self.theme.scale;
        for (slope, stripe) in
            slopes.iter().flat_map(|slope| (0..=((bar.size().x + height) / gap) as u32).map(move |n| (slope, n)))
        {
            let middle = point(bar.min.x - height / 2.0 + f64::from(stripe) * gap, bar.centre().y);
            let arm = point(*slope, -1.0) * (height / 2.0);
            if let Some((enter, leave)) = bar.clip(middle - arm, middle + arm) {
                picture.stroke(
                    &[enter, leave].map(|share| (middle - arm).toward(middle + arm, share)),
                    1.0,
                    self.colour,
                );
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
