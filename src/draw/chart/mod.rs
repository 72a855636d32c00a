//! Line, step and bar charts.

mod marks;
mod readout;
mod scale;
mod spec;

use rustc_hash::FxHashMap;

use super::geometry::{Point, Rect, point};
use super::picture::Picture;
use super::text::{Align, Text};
use super::theme::Theme;
use marks::Brush;
use scale::Scale;
pub(crate) use spec::{Axis, Band, ChartSpec, Limit, Mark, Series, Tone, Unit};

/// Values past this are skipped like those that are not finite.
const LARGEST: f64 = 1e15;

/// One point of a series, with the level that its bar starts from.
struct Datum {
    index: (usize, usize),
    x: f64,
    base: f64,
    top: f64,
}

/// A chart laid out at one size.
pub(crate) struct Plot<'a> {
    spec: &'a ChartSpec,
    theme: &'a Theme,
    size: Point,
    area: Rect,
    x: Scale,
    y: Scale,
    data: Vec<Datum>,
    /// The distance in `x` between neighbouring bars.
    slot: f64,
}

impl<'a> Plot<'a> {
    pub(crate) fn new(spec: &'a ChartSpec, size: Point, theme: &'a Theme) -> Self {
        let data = stack(spec);
        let is_bar = |datum: &&Datum| spec.series[datum.index.0].mark == Mark::Bars;
        let gaps = data
            .iter()
            .filter(is_bar)
            .zip(data.iter().filter(is_bar).skip(1))
            .map(|(one, next)| (next.x - one.x).abs());
        let slot = gaps.filter(|&gap| gap > 0.0 && spec.x.categories.is_empty()).reduce(f64::min).unwrap_or(1.0);

        let (mut xs, mut ys): (Vec<f64>, Vec<f64>) = data.iter().map(|datum| (datum.x, datum.top)).unzip();
        let ends = |bar: &Datum| spec.x.stretch(bar.x).unwrap_or([bar.x - slot / 2.0, bar.x + slot / 2.0]);
        xs.extend(data.iter().filter(is_bar).flat_map(ends));
        ys.extend(spec.series.iter().any(|series| matches!(series.mark, Mark::Bars | Mark::Area)).then_some(0.0));
        ys.extend(
            spec.limits.iter().map(|limit| limit.y).chain(spec.band.iter().flat_map(|band| [band.low, band.high])),
        );
        ys.retain(|y| y.abs() < LARGEST);

        let em = 11.0 * theme.scale;
        let y = Scale::new(&spec.y, &ys, size.y / (4.8 * em), true);
        let widest = y.ticks.iter().map(|(_, label)| Text::new(label, em, theme.muted).extent().x).fold(0.0, f64::max);
        let min = point(widest + 0.8 * em, 2.6 * em);
        let area = Rect { min, max: point((size.x - 1.6 * em).max(min.x + 1.0), (size.y - 3.5 * em).max(min.y + 1.0)) };
        let x = Scale::new(&spec.x, &xs, area.size().x / (7.0 * em), false);
        Self { spec, theme, size, area, x, y, data, slot }
    }

    fn pixel(&self, x: f64, y: f64) -> Point {
        let size = self.area.size();
        point(self.area.min.x + self.x.share(x) * size.x, self.area.max.y - self.y.share(y) * size.y)
    }

    /// The two ends of a level of `y`.
    fn level(&self, y: f64) -> [Point; 2] {
        [f64::MIN, f64::MAX].map(|x| point(self.pixel(x, y).x, self.pixel(x, y).y.floor() + 0.5))
    }

    /// The pixels between which a datum holds: those of its stretch, or else its own.
    fn sides(&self, datum: &Datum) -> [f64; 2] {
        self.spec.x.stretch(datum.x).unwrap_or([datum.x; 2]).map(|x| self.pixel(x, 0.0).x)
    }

    /// Where a series' point is drawn.
    pub(crate) fn position(&self, index: (usize, usize)) -> Option<Point> {
        self.data.iter().find(|datum| datum.index == index).map(|datum| self.pixel(datum.x, datum.top))
    }

    /// The series and point nearest to a pixel, mostly by `x`.
    pub(crate) fn nearest(&self, pixel: Point) -> Option<(usize, usize)> {
        let distance = |datum: &&Datum| {
            let (top, base) = (self.pixel(datum.x, datum.top), self.pixel(datum.x, datum.base));
            let [left, right] = self.sides(datum);
            let x = pixel.x.max(left).min(right);
            let outside = if left < right { 1e3 } else { 4.0 };
            outside * (x - pixel.x).abs() + pixel.distance_to_path(&[point(x, top.y), point(x, base.y)])
        };
        self.data.iter().min_by(|one, other| distance(one).total_cmp(&distance(other))).map(|datum| datum.index)
    }

    pub(crate) fn picture(&self, pointed: Option<(usize, usize)>) -> Picture {
        let (mut picture, theme) = (Picture::new(self.size), self.theme);
        if let Some(band) = self.spec.band.as_ref().filter(|band| band.low <= band.high) {
            let corners = [self.level(band.low)[0], self.level(band.high)[1]];
            picture.polygon(&Rect::around(&corners).corners(), theme.tint(theme.accent, 0.08));
        }
        self.axes(&mut picture);
        (0..self.spec.series.len()).for_each(|series| self.series(&mut picture, series));
        self.levels(&mut picture);
        for (index, colour) in [(pointed, theme.faint), (self.spec.selected, theme.text)] {
            if let Some(at) = index.and_then(|index| self.position(index)) {
                picture.ring(at, 7.5 * theme.scale, 1.8 * theme.scale, colour);
            }
        }
        picture
    }

    fn label(&self, words: &str) -> Text {
        Text::new(words, 11.0 * self.theme.scale, self.theme.muted)
    }

    fn axes(&self, picture: &mut Picture) {
        let (em, Rect { min, max }) = (11.0 * self.theme.scale, self.area);
        picture.text(self.label(&self.spec.y.title()), point(0.0, 0.8 * em), Align::Left);
        picture.text(self.label(&self.spec.x.title()), point(self.area.centre().x, max.y + 2.7 * em), Align::Centre);
        for (rank, (value, label)) in self.y.ticks.iter().enumerate() {
            let level = self.level(*value);
            picture.stroke(&level, 1.0, if rank == 0 || *value == 0.0 { self.theme.faint } else { self.theme.grid });
            picture.text(self.label(label), point(min.x - 0.7 * em, level[0].y), Align::Right);
        }
        let label = |words: &str| self.label(words).at_most(if self.x.ticks.len() > 6 { 10 } else { 18 });
        let widest = self.x.ticks.iter().map(|(_, words)| label(words).extent().x).fold(0.0, f64::max);
        let apart = self
            .x
            .ticks
            .get(1)
            .map_or(f64::MAX, |next| self.pixel(next.0, 0.0).x - self.pixel(self.x.ticks[0].0, 0.0).x);
        for (value, words) in self.x.ticks.iter().step_by((((widest + 0.6 * em) / apart).ceil() as usize).max(1)) {
            let (foot, text) = (point(self.pixel(*value, 0.0).x, max.y), label(words));
            picture.stroke(&[foot, foot + point(0.0, 0.35 * em)], 1.0, self.theme.faint);
            let bounds = text.bounds(foot, Align::Centre);
            if bounds.min.x >= 0.0 && bounds.max.x <= self.size.x {
                picture.text(text, foot + point(0.0, 1.2 * em), Align::Centre);
            }
        }
    }

    /// The edges of the band and the limits, each named at its clearer end unless that would cover another name.
    fn levels(&self, picture: &mut Picture) {
        let scale = self.theme.scale;
        let band = self.spec.band.iter().flat_map(|band| [(band.high, &*band.label), (band.low, "")]);
        let mut named: Vec<f64> = Vec::new();
        for (y, label) in
            self.spec.limits.iter().map(|limit| (limit.y, &*limit.label)).chain(band).filter(|(y, _)| y.is_finite())
        {
            let level = self.level(y);
            picture.dashed(&level, 1.2 * scale, self.theme.muted, Some((4.0 * scale, 4.0 * scale)));
            if !label.is_empty() && named.iter().all(|other| (other - level[1].y).abs() > 12.0 * scale) {
                let (text, ends) = (self.label(label), [(level[1], Align::Right), (level[0], Align::Left)]);
                let ends = ends.map(|(end, align)| (end - point(0.0, 8.0 * scale), align));
                let [right, left] = ends.map(|(at, align)| picture.shapes_crossing(text.bounds(at, align)));
                let (at, align) = ends[usize::from(left < right)];
                picture.text(text, at, align);
                named.push(level[1].y);
            }
        }
    }

    fn series(&self, picture: &mut Picture, series: usize) {
        let (brush, mark, scale) =
            (Brush::new(self.spec, series, self.theme), self.spec.series[series].mark, self.theme.scale);
        let data = || self.data.iter().filter(|datum| datum.index.0 == series);
        let points: Vec<Point> = data().map(|datum| self.pixel(datum.x, datum.top)).collect();
        let (Some(first), Some(last)) = (points.first(), points.last()) else { return };
        let block = |datum: &Datum| {
            let ([left, right], [base, top]) =
                (self.sides(datum), [datum.base, datum.top].map(|y| self.pixel(0.0, y).y));
            [point(left, top), point(right, top), point(right, base)]
        };
        let stretches = !self.spec.x.edges.is_empty();
        match mark {
            Mark::Step if stretches => {
                let levels = data().map(block).flat_map(|[left, right, _]| [left, right]);
                return brush.line(picture, &levels.collect::<Vec<_>>());
            }
            Mark::Bars if stretches => {
                let bars: Vec<Rect> = data().map(|bar| Rect::around(&block(bar))).collect();
                let runs = bars.split(|bar| bar.size().y < 0.05).filter(|run| !run.is_empty());
                runs.for_each(|run| brush.band(picture, run));
            }
            Mark::Points => {}
            Mark::Line => brush.line(picture, &points),
            Mark::Step | Mark::Area => {
                let corners = points.windows(2).flat_map(|pair| [pair[0], point(pair[1].x, pair[0].y)]);
                let steps: Vec<Point> = corners.chain([*last]).collect();
                if mark == Mark::Area {
                    let floor = self.pixel(0.0, 0.0).y;
                    brush.area(picture, &[&steps[..], &[point(last.x, floor), point(first.x, floor)]].concat());
                }
                brush.line(picture, &steps);
            }
            Mark::Bars => {
                for bar in data().filter(|bar| bar.top != bar.base) {
                    let [left, right] = [-0.36, 0.36].map(|side| self.pixel(bar.x + side * self.slot, 0.0).x);
                    let half = point(((right - left) / 2.0).clamp(0.4, 32.0 * scale), 0.0);
                    brush.bar(
                        picture,
                        Rect::around(&[self.pixel(bar.x, bar.base) - half, self.pixel(bar.x, bar.top) + half]),
                    );
                }
            }
        }
        let room = self.area.size().x / points.len() as f64;
        if mark == Mark::Points
            || (mark == Mark::Line && room > 9.0 * scale)
            || (mark == Mark::Step && points.len() == 1)
        {
            points.iter().for_each(|&at| brush.marker(picture, at, (0.4 * room).clamp(1.3, 3.6 * scale)));
        }
    }
}

fn stack(spec: &ChartSpec) -> Vec<Datum> {
    let (mut data, mut heights) = (Vec::new(), FxHashMap::<u64, [f64; 2]>::default());
    for (rank, series) in spec.series.iter().enumerate() {
        for (index, &(x, y)) in
            series.points.iter().enumerate().filter(|(_, (x, y))| x.abs() < LARGEST && y.abs() < LARGEST)
        {
            let (mut base, mut top) = (y, y);
            if series.mark == Mark::Bars {
                let height = &mut heights.entry(x.to_bits()).or_default()[usize::from(y < 0.0)];
                (base, top) = (*height, *height + y);
                *height = top;
            }
            data.push(Datum { index: (rank, index), x, base, top });
        }
    }
    data
}
