//! Points and boxes in the plane. `y` grows downward, as on a screen.

use std::ops::{Add, Mul, Sub};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Point {
    pub x: f64,
    pub y: f64,
}

pub(crate) const fn point(x: f64, y: f64) -> Point {
    Point { x, y }
}

impl Point {
    pub(crate) fn length(self) -> f64 {
        self.dot(self).sqrt()
    }

    pub(crate) fn distance(self, other: Self) -> f64 {
        (self - other).length()
    }

    pub(crate) fn dot(self, other: Self) -> f64 {
        self.x * other.x + self.y * other.y
    }

    /// This direction at length 1; rightward for the zero vector.
    pub(crate) fn unit(self) -> Self {
        if self.length() > 0.0 { self * self.length().recip() } else { point(1.0, 0.0) }
    }

    pub(crate) fn perpendicular(self) -> Self {
        point(-self.y, self.x)
    }

    pub(crate) fn toward(self, other: Self, share: f64) -> Self {
        self + (other - self) * share
    }

    /// The distance to the nearest point of a polyline.
    pub(crate) fn distance_to_path(self, path: &[Self]) -> f64 {
        let to_segment = |ends: &[Self]| {
            let along = ends[1] - ends[0];
            let share = (self - ends[0]).dot(along) / along.dot(along).max(f64::MIN_POSITIVE);
            self.distance(ends[0].toward(ends[1], share.clamp(0.0, 1.0)))
        };
        path.windows(2).map(to_segment).fold(f64::INFINITY, f64::min)
    }
}

impl Add for Point {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        point(self.x + other.x, self.y + other.y)
    }
}

impl Sub for Point {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        point(self.x - other.x, self.y - other.y)
    }
}

impl Mul<f64> for Point {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        point(self.x * factor, self.y * factor)
    }
}

/// An upright box.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Rect {
    pub min: Point,
    pub max: Point,
}

impl Rect {
    pub(crate) fn of_size(size: Point) -> Self {
        Self { min: Point::default(), max: size }
    }

    pub(crate) fn centred(centre: Point, size: Point) -> Self {
        Self { min: centre - size * 0.5, max: centre + size * 0.5 }
    }

    /// The smallest box that holds `points`.
    pub(crate) fn around(points: &[Point]) -> Self {
        let first = points.first().copied().unwrap_or_default();
        points.iter().fold(Self { min: first, max: first }, |Self { min, max }, at| Self {
            min: point(min.x.min(at.x), min.y.min(at.y)),
            max: point(max.x.max(at.x), max.y.max(at.y)),
        })
    }

    pub(crate) fn size(self) -> Point {
        self.max - self.min
    }

    pub(crate) fn centre(self) -> Point {
        self.min.toward(self.max, 0.5)
    }

    pub(crate) fn grown(self, margin: f64) -> Self {
        Self { min: self.min - point(margin, margin), max: self.max + point(margin, margin) }
    }

    pub(crate) fn contains(self, at: Point) -> bool {
        (self.min.x..=self.max.x).contains(&at.x) && (self.min.y..=self.max.y).contains(&at.y)
    }

    pub(crate) fn corners(self) -> Vec<Point> {
        vec![self.min, point(self.max.x, self.min.y), self.max, point(self.min.x, self.max.y)]
    }

    /// The distance to another box, which is 0 if they overlap.
    pub(crate) fn gap(self, other: Self) -> f64 {
        let (one, two) = (self.min - other.max, other.min - self.max);
        point(one.x.max(two.x).max(0.0), one.y.max(two.y).max(0.0)).length()
    }

    /// The point of the box that is nearest to `at`.
    pub(crate) fn nearest(self, at: Point) -> Point {
        point(at.x.max(self.min.x).min(self.max.x), at.y.max(self.min.y).min(self.max.y))
    }

    /// Whether any of a polyline is in the box.
    pub(crate) fn is_crossed_by(self, path: &[Point]) -> bool {
        path.first().is_some_and(|&at| self.contains(at))
            || path.windows(2).any(|ends| self.clip(ends[0], ends[1]).is_some())
    }

    /// The part of a segment inside the box, as shares of the way from `from` to `to`.
    pub(crate) fn clip(self, from: Point, to: Point) -> Option<(f64, f64)> {
        let (mut enter, mut leave) = (0.0_f64, 1.0_f64);
        for (start, end, low, high) in [(from.x, to.x, self.min.x, self.max.x), (from.y, to.y, self.min.y, self.max.y)]
        {
            if start != end {
                let (one, other) = ((low - start) / (end - start), (high - start) / (end - start));
                (enter, leave) = (enter.max(one.min(other)), leave.min(one.max(other)));
            } else if start < low || start > high {
                return None;
            }
        }
        (enter <= leave).then_some((enter, leave))
    }
}
