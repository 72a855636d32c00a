//! The table of buses or of lines: filtered, sorted, edited in place, and a page at a time.

use leptos::prelude::*;

use super::bulk::{self, Ticked};
use super::feeder::add;
use super::input::{cells, title};
use super::inspector::{id_at, selection_of};
use super::paste::Sheet;
use super::{Tab, show};
use crate::edit::{Connection, Field, List, Lumped, Query, Table};
use crate::report::format::{count, number, plural};
use crate::scenario::Bus;
use crate::web::state::{App, Selection, use_app};
use crate::web::ui::{Button, Icon, IconButton, Switch, focus_soon};

const PAGE_ROWS: usize = 40;
/// A page is drawn this many rows to a frame, since its hundreds of inputs would hold up the browser.
const ROWS_A_FRAME: usize = 14;
const LOCATE: Icon = Icon("M10 5a5 5 0 1 0 0 10 5 5 0 0 0 0-10M10 2v4M10 14v4M2 10h4M14 10h4");

pub(super) fn grid(list: List) -> AnyView {
    let app = use_app();
    let (query, page, ticked) = (RwSignal::new(Query::default()), RwSignal::new(0_usize), Ticked::new(app, list));
    let size = Memo::new(move |_| list.ids(&app.scenario.read().feeder).len());
    // Editing a cell neither hides nor moves its row: the rows are chosen anew only when the question changes.
    let listing = Memo::new(move |_| {
        size.track();
        app.study.track();
        query.read().listing(list, &app.scenario.get_untracked())
    });
    let rows = Memo::new(move |_| listing.read().rows.clone());
    let has_storage = Memo::new(move |_| {
        let amounts = |bus: &Bus| [bus.battery_kw, bus.battery_kwh, bus.solar_kw, bus.max_new_solar_kw];
        app.scenario.read().feeder.buses.iter().any(|bus| amounts(bus) != [0.0; 4])
    });
    // The columns come with the first battery or solar, and do not go from under the hand that clears the last.
    let wanted = RwSignal::new(has_storage.get_untracked());
    Effect::new(move || wanted.set(has_storage.get() || wanted.get_untracked()));
    let with_storage = Memo::new(move |_| wanted.get());
    let sheet = Sheet::new(Table::Feeder(list), rows.into(), with_storage.into());
    let last_page = move || rows.read().len().saturating_sub(1) / PAGE_ROWS;
    let current = move || page.get().min(last_page());
    let drawn = RwSignal::new(ROWS_A_FRAME);
    Effect::new(move || {
        let so_far = drawn.get();
        if so_far < PAGE_ROWS {
            let more = move |now: &mut usize| *now = if *now == so_far { so_far + ROWS_A_FRAME } else { *now };
            request_animation_frame(move || _ = drawn.try_update(more));
        }
    });
    let turn_to = move |number: usize| {
        page.set(number);
        drawn.set(ROWS_A_FRAME);
    };
    let shown = Memo::new(move |_| {
        rows.read().iter().copied().skip(current() * PAGE_ROWS).take(drawn.get().min(PAGE_ROWS)).collect::<Vec<usize>>()
    });
    let ask = move |change: &dyn Fn(&mut Query)| {
        query.update(change);
        turn_to(0);
    };

    let heading = move |(column, field): (usize, &'static Field)| {
        let descending = move || query.read().order.filter(|order| order.0 == column).map(|order| order.1);
        let next = move || match untrack(descending) {
            None => Some((column, true)),
            Some(true) => Some((column, false)),
            Some(false) => None,
        };
        let sort = move |_| {
            let order = next();
            ask(&|query| query.order = order);
        };
        view! {
            <th scope="col" class=field.key() aria-sort=move || descending().map(|down| if down { "descending" } else { "ascending" })>
                <button type="button" title=field.help on:click=sort>{title(field)}</button>
            </th>
        }
    };
    let append = move || {
        add(app, &|feeder| match (list, &feeder.buses[..]) {
            (List::Buses, _) => {
                feeder.add_bus(feeder.buses.last().map(|bus| bus.id.clone()).as_deref()).map(Selection::Bus)
            }
            (List::Lines, [first, .., last]) => {
                feeder.connect(&first.id.clone(), &last.id.clone(), Connection::Tie).map(Selection::Line)
            }
            (List::Lines, _) => Err("A line needs two buses. Add those first."),
        });
        query.set(Query::default());
        page.set(usize::MAX);
        drawn.set(PAGE_ROWS);
        focus_soon(".grid tbody tr:last-child .words");
    };
    let kinds = list
        .kinds()
        .iter()
        .enumerate()
        .map(|(kind, (name, _))| view! { <option value=kind.to_string()>{*name}</option> });
    let many = plural(2, list.noun());
    let position = move || match (rows.read().len(), current() * PAGE_ROWS) {
        (0, _) => format!("No {} match.", plural(2, list.noun())),
        (all, before) => format!(
            "{}–{} of {}",
            number(before as f64 + 1.0, 0),
            number(all.min(before + PAGE_ROWS) as f64, 0),
            count(all, list.noun())
        ),
    };
    view! {
        <section class="card stack" aria-label=format!("Table of {many}")>
            <div class="row">
                <input
                    type="search"
                    class="filter"
                    data-separator=", "
                    aria-label=format!("Filter {many} by name")
                    placeholder=if list == List::Buses { "Names or ranges: 8, 14, 20-25" } else { "Names of lines or their buses" }
                    prop:value=move || query.read().text.clone()
                    on:input=move |event| ask(&|query| query.text = event_target_value(&event))
                />
                <select
                    aria-label=format!("Kind of {many}")
                    prop:value=move || query.read().kind.to_string()
                    on:change=move |event| ask(&|query| query.kind = event_target_value(&event).parse().unwrap_or(0))
                >
                    {kinds.collect_view()}
                </select>
                <Button icon=Icon::PLUS on_press=append>{format!("Add {}", list.noun())}</Button>
                {(list == List::Buses).then(|| view! { <Switch label="Battery and solar columns" checked=with_storage on_change=move |on| wanted.set(on) /> })}
                <p class="muted" aria-live="polite">{move || Lumped::sentence(&listing.read().lumped, &app.scenario.read().feeder)}</p>
            </div>
            {bulk::bar(ticked)}
            <div class="table-scroll">
                <table class="table grid">
                    <thead>
                        <tr>
                            <td>{ticked.checkbox(Signal::stored(format!("all matching {many}")), Signal::derive(move || rows.get()))}</td>
                            {move || sheet.columns().map(heading).collect_view()}
                            <td></td>
                        </tr>
                    </thead>
                    <tbody><For each=move || { with_storage.track(); shown.get() } key=move |&row| (row, with_storage.get_untracked()) children=move |row| untrack(|| table_row(app, list, sheet, row, ticked)) /></tbody>
                </table>
            </div>
            <div class="row end">
                <p class="help paste-hint">"Cells pasted from a spreadsheet fill the table from the cell you are in."</p>
                <p class="muted" role="status">{position}</p>
                <IconButton icon=Icon::CHEVRON_LEFT label="Previous page" disabled=Signal::derive(move || current() == 0) on_press=move || turn_to(untrack(current).saturating_sub(1)) />
                <IconButton icon=Icon::CHEVRON_RIGHT label="Next page" disabled=Signal::derive(move || current() == last_page()) on_press=move || turn_to(untrack(current) + 1) />
            </div>
        </section>
    }
    .into_any()
}

fn table_row(app: App, list: List, sheet: Sheet, row: usize, ticked: Ticked) -> AnyView {
    let (cells, owner) = cells(sheet, row);
    let locate = move || {
        app.selection.set(Some(selection_of(list, untrack(|| id_at(app, list, row)))));
        show(app, Tab::Diagram);
    };
    view! {
        <tr>
            <td>{ticked.checkbox(owner.into(), Signal::stored(vec![row]))}</td>
            {cells}
            <td><IconButton icon=LOCATE label="Show on the diagram" on_press=locate /></td>
        </tr>
    }
    .into_any()
}
