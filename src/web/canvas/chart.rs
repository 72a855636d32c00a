//! A chart with its legend, a readout of the point at the cursor, and a table of its figures.

use leptos::prelude::*;
use web_sys::{KeyboardEvent, MouseEvent, PointerEvent};

use super::gestures::arrow;
use super::surface::{Surface, tip};
use super::{legend_entry, paged_table, table_equivalent};
use crate::draw::{ChartSpec, Plot, Theme, point};

const HEIGHT: f64 = 230.0;
/// Half the width of a page.
const PRINTED_WIDTH: f64 = 400.0;

#[component]
pub(crate) fn Chart(
    #[prop(into)] spec: Signal<ChartSpec>,
    /// Gets the series and the point that was clicked.
    #[prop(optional, into)]
    on_pick: Option<Callback<(usize, usize)>>,
) -> impl IntoView {
    let (surface, cursor) = (Surface::new(), RwSignal::new(None::<(usize, usize)>));
    let spec = Memo::new(move |_| spec.get());
    let size = move || point(surface.width(), (HEIGHT * surface.theme.get().scale).round());
    surface.show(Box::new(move || Plot::new(&spec.read(), size(), &surface.theme.get()).picture(cursor.get())));

    let point_at = move |event: &MouseEvent| {
        let nearest = untrack(|| Plot::new(&spec.read(), size(), &surface.theme.get()).nearest(surface.pixel(event)));
        if nearest != cursor.get_untracked() {
            cursor.set(nearest);
        }
    };
    let pick = move || on_pick.zip(cursor.get_untracked()).into_iter().for_each(|(on_pick, index)| on_pick.run(index));
    let on_key = move |event: KeyboardEvent| {
        match (event.key().as_str(), arrow(&event.key())) {
            (_, Some(to)) => {
                cursor.set(spec.read_untracked().step(cursor.get_untracked(), to.y as isize, to.x as isize))
            }
            ("Enter" | " ", _) => pick(),
            _ => return,
        }
        event.prevent_default();
    };
    let note = move || {
        let (index, spec) = (cursor.get()?, spec.read());
        let at = Plot::new(&spec, size(), &surface.theme.get()).position(index)?;
        let (series, (x, y)) = (&spec.series[index.0], spec.series[index.0].points[index.1]);
        let facts = vec![format!("{}: {}", spec.x.label, spec.x.reading(x))];
        Some(tip(at, size(), format!("{}: {}", series.name, spec.y.reading(y)), facts))
    };
    let legend = move || legend(&spec.read(), &surface.theme.get());
    let figures = move || {
        let spec = spec.read();
        let (headings, rows) = spec.table();
        paged_table(spec.title.clone(), headings, rows.len(), Box::new(move |row| rows[row].clone()))
    };
    let title = move || spec.read().title.clone();
    view! {
        <figure class="chart">
            <figcaption>{title}</figcaption>
            <div class=if on_pick.is_some() { "frame pointing" } else { "frame" } style=move || format!("height:{}px", size().y)>
                <div node_ref=surface.ruler></div>
                <canvas
                    node_ref=surface.canvas
                    data-testid="chart"
                    tabindex="0"
                    role="application"
                    aria-label=title
                    aria-description="Arrow keys move between points and series."
                    on:pointermove=move |event: PointerEvent| point_at(&event)
                    on:pointerleave=move |_| cursor.set(None)
                    on:click=move |event| {
                        point_at(&event);
                        pick();
                    }
                    on:keydown=on_key
                    on:blur=move |_| cursor.set(None)
                ></canvas>
                <div aria-live="polite">{note}</div>
            </div>
            {legend}
            {table_equivalent(Box::new(figures))}
        </figure>
    }
    .into_any()
}

/// A chart for paper, as SVG.
pub(crate) fn printed_chart(spec: &ChartSpec) -> AnyView {
    let (theme, title) = (&Theme::LIGHT, spec.title.clone());
    // Plotters escapes the text that it writes.
    let svg = Plot::new(spec, point(PRINTED_WIDTH, HEIGHT), theme).picture(None).to_svg();
    view! {
        <figure class="chart">
            <figcaption>{title.clone()}</figcaption>
            <div role="img" aria-label=title inner_html=svg></div>
            {legend(spec, theme)}
        </figure>
    }
    .into_any()
}

fn legend(spec: &ChartSpec, theme: &Theme) -> Option<AnyView> {
    let entry = |series: usize| legend_entry(&spec.swatch(series, theme), spec.series[series].name.clone());
    let entries =
        (0..spec.series.len()).filter(|&series| !spec.series[series].points.is_empty()).map(entry).collect_view();
    (spec.series.len() > 1).then(|| view! { <ul class="legend" aria-label="Legend">{entries}</ul> }.into_any())
}
