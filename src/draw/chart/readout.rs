//! A chart without its picture: as a table, and point by point for the keyboard.

use rustc_hash::FxHashMap;

use super::spec::ChartSpec;

impl ChartSpec {
    /// The series and point so many series and points on from `from`, or else the first point of all.
    pub(crate) fn step(
        &self,
        from: Option<(usize, usize)>,
        by_series: isize,
        by_points: isize,
    ) -> Option<(usize, usize)> {
        let filled: Vec<usize> =
            (0..self.series.len()).filter(|&series| !self.series[series].points.is_empty()).collect();
        let Some((series, point)) = from else { return Some((*filled.first()?, 0)) };
        let rank = filled.iter().position(|&other| other == series).unwrap_or(0);
        let series = *filled.get(rank.saturating_add_signed(by_series)).or(filled.last())?;
        Some((series, point.saturating_add_signed(by_points).min(self.series[series].points.len() - 1)))
    }

    /// Headings, with a `#` before those of figures, and a row for each value of `x` and for each limit.
    pub(crate) fn table(&self) -> (Vec<String>, Vec<Vec<String>>) {
        let blank_row = |name: String| [vec![name], vec![String::new(); self.series.len()]].concat();
        let (mut rows, mut row_of) = (Vec::<Vec<String>>::new(), FxHashMap::<u64, usize>::default());
        for (column, series) in self.series.iter().enumerate() {
            let points = series.points.iter().filter(|(x, y)| x.is_finite() && y.is_finite());
            let decimals = points.clone().map(|point| self.y.decimals(point.1)).max().unwrap_or(0);
            for &(x, y) in points {
                let row = row_of.entry(x.to_bits()).or_insert(rows.len());
                if rows.get(*row).is_none_or(|cells| !cells[column + 1].is_empty()) {
                    *row = rows.len();
                    rows.push(blank_row(self.x.reading(x)));
                }
                rows[*row][column + 1] = self.y.reading_to(y, decimals);
            }
        }
        let band = self
            .band
            .iter()
            .map(|band| format!("{}: {} to {}", band.label, self.y.reading(band.low), self.y.reading(band.high)));
        let limits = self.limits.iter().map(|limit| format!("{}: {}", limit.label, self.y.reading(limit.y)));
        rows.extend(band.chain(limits).map(blank_row));
        let headings = self.series.iter().map(|series| format!("#{}", series.name));
        ([self.x.label.clone()].into_iter().chain(headings).collect(), rows)
    }
}
