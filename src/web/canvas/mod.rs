//! The components that show `draw`'s pictures on a canvas, each with a text equivalent.

mod chart;
mod diagram;
mod gestures;
mod painter;
mod repaint;
mod surface;
mod viewer;

use leptos::prelude::*;

use crate::draw::Picture;
use crate::web::ui::format::number;
use crate::web::ui::{Button, table};
pub(crate) use chart::{Chart, printed_chart};
pub(crate) use diagram::Diagram;
pub(crate) use painter::paint;

const PAGE_ROWS: usize = 200;

/// One entry of a legend. Swatches hold none of the user's text.
fn legend_entry(swatch: &Picture, name: String) -> AnyView {
    view! { <li><span aria-hidden="true" inner_html=swatch.to_svg()></span>{name}</li> }.into_any()
}

/// A table that makes only one page of its `count` rows at a time.
fn paged_table(
    caption: String,
    headings: Vec<String>,
    count: usize,
    row: Box<dyn Fn(usize) -> Vec<String> + Send>,
) -> AnyView {
    let first = RwSignal::new(0);
    let end = move || count.min(first.get() + PAGE_ROWS);
    let page = move || {
        table(
            &caption,
            &headings.iter().map(String::as_str).collect::<Vec<_>>(),
            (first.get()..end()).map(&row).collect(),
        )
    };
    let range = move || {
        let [first, last, count] = [first.get() + 1, end(), count].map(|rank| number(rank as f64, 0));
        format!("{first} to {last} of {count}")
    };
    let pager = (count > PAGE_ROWS).then(|| view! {
        <div class="row">
            <Button kind="small" disabled=Signal::derive(move || first.get() == 0) on_press=move || *first.write() -= PAGE_ROWS>"Previous"</Button>
            <Button kind="small" disabled=Signal::derive(move || end() == count) on_press=move || *first.write() += PAGE_ROWS>"Next"</Button>
            <span class="help" aria-live="polite">{range}</span>
        </div>
    });
    view! { <div class="part">{page}{pager}</div> }.into_any()
}

/// A canvas's contents as tables, which are built only while they are open.
fn table_equivalent(tables: Box<dyn Fn() -> AnyView + Send>) -> AnyView {
    let open = RwSignal::new(false);
    let on_toggle = move |event| open.set(event_target::<web_sys::Element>(&event).has_attribute("open"));
    view! {
        <details class="as-table" on:toggle=on_toggle>
            <summary>"Show as a table"</summary>
            {move || open.get().then(&tables)}
        </details>
    }
    .into_any()
}
