//! The components that show `draw`'s pictures on a canvas, each with a text equivalent.

mod chart;
mod diagram;
mod gestures;
mod surface;
mod viewer;

use leptos::prelude::*;

use crate::draw::Picture;
pub(crate) use chart::Chart;
pub(crate) use diagram::Diagram;
pub(crate) use surface::paint;

/// One entry of a legend. Swatches hold none of the user's text.
fn legend_entry(swatch: &Picture, name: String) -> AnyView {
    view! { <li><span aria-hidden="true" inner_html=swatch.to_svg()></span>{name}</li> }.into_any()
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
