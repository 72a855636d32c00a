//! A table of text.

use leptos::prelude::*;

/// A table whose first column names its rows. A heading that starts with `#` marks a column of figures.
pub(crate) fn table<C: IntoView + 'static>(caption: &str, headings: &[&str], rows: Vec<Vec<C>>) -> AnyView {
    let rows = rows.into_iter().map(|row| row.into_iter().map(IntoAny::into_any).collect()).collect();
    table_of_views(caption, headings, rows)
}

fn table_of_views(caption: &str, headings: &[&str], rows: Vec<Vec<AnyView>>) -> AnyView {
    let class = |column: usize| headings.get(column).is_some_and(|text| text.starts_with('#')).then_some("num");
    let heading = |(column, text): (usize, &&str)| {
        view! { <th scope="col" class=class(column)>{text.trim_start_matches('#').to_owned()}</th> }
    };
    let cell = |(column, content): (usize, AnyView)| match column {
        0 => view! { <th scope="row">{content}</th> }.into_any(),
        _ => view! { <td class=class(column)>{content}</td> }.into_any(),
    };
    let row = |cells: Vec<AnyView>| {
        let cells = cells.into_iter().enumerate().map(cell).collect_view();
        view! { <tr>{cells}</tr> }
    };
    let (head, body) =
        (headings.iter().enumerate().map(heading).collect_view(), rows.into_iter().map(row).collect_view());
    // The wrapper scrolls, so the keyboard must be able to reach it.
    view! {
        <div class="table-scroll" tabindex="0" role="group" aria-label=caption.to_owned()>
            <table class="table">
                <caption class="visually-hidden">{caption.to_owned()}</caption>
                <thead><tr>{head}</tr></thead>
                <tbody>{body}</tbody>
            </table>
        </div>
    }
    .into_any()
}
