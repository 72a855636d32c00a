//! Ticking rows of a table, and changing them all in one step of undo.

use leptos::prelude::*;

use super::input::{is_flag, title};
use super::inspector::{id_at, remove};
use crate::edit::{Field, List, fields};
use crate::report::format::count;
use crate::web::state::App;
use crate::web::ui::{Button, Icon};

/// Which rows of a list are ticked.
#[derive(Clone, Copy)]
pub(super) struct Ticked {
    app: App,
    list: List,
    flags: RwSignal<Vec<bool>>,
}

impl Ticked {
    pub(super) fn new(app: App, list: List) -> Self {
        let flags = RwSignal::new(Vec::new());
        // Once rows come or go, the old ticks would be on other rows.
        Effect::new(move |before| {
            let now = (app.study.get(), list.ids(&app.scenario.read().feeder).len());
            if before != Some(now) {
                flags.set(vec![false; now.1]);
            }
            now
        });
        Self { app, list, flags }
    }

    fn rows(self) -> Vec<usize> {
        self.flags.read().iter().enumerate().filter_map(|(row, &ticked)| ticked.then_some(row)).collect()
    }

    /// A checkbox for all of `rows`, which `owner` names.
    pub(super) fn checkbox(self, owner: Signal<String>, rows: Signal<Vec<usize>>) -> AnyView {
        let checked = move || {
            let (rows, flags) = (rows.get(), self.flags.read());
            !rows.is_empty() && rows.iter().all(|&row| flags.get(row) == Some(&true))
        };
        let tick = move |event| {
            let (rows, on) = (rows.get_untracked(), event_target_checked(&event));
            self.flags.update(|flags| {
                rows.iter().for_each(|&row| flags.get_mut(row).into_iter().for_each(|flag| *flag = on))
            });
        };
        view! { <input type="checkbox" aria-label=move || format!("Select {}", owner.get()) prop:checked=checked on:change=tick /> }.into_any()
    }

    /// Types the same text into one field of every ticked row.
    fn fill(self, field: &Field, typed: &str) -> Result<(), String> {
        let (rows, mut outcome) = (untrack(|| self.rows()), Ok(()));
        self.app.edit(|scenario| outcome = rows.iter().try_for_each(|&row| field.enter(scenario, row, typed)));
        outcome.map(|()| self.app.notices.info(format!("Changed {}.", count(rows.len(), self.list.noun()))))
    }
}

pub(super) fn bar(ticked: Ticked) -> AnyView {
    let Ticked { app, list, .. } = ticked;
    let settable: Vec<&'static Field> =
        list.fields().iter().filter(|field| !matches!(field.key(), "id" | "from" | "to" | "x" | "y")).collect();
    let (key, typed, error) =
        (RwSignal::new(settable[0].key().to_owned()), RwSignal::new(String::new()), RwSignal::new(String::new()));
    let field = move || list.fields().iter().find(|field| field.key() == key.get()).unwrap_or(&list.fields()[0]);
    let none = Signal::derive(move || !ticked.flags.read().contains(&true));
    let fill = move |field: &Field, typed: &str| error.set(ticked.fill(field, typed).err().unwrap_or_default());
    let action = move |text: &'static str, run: Box<dyn Fn()>| {
        view! { <Button kind="small" disabled=none on_press=run>{text}</Button> }.into_any()
    };
    let mark = move |text: &'static str, percent: &'static str| {
        action(text, Box::new(move || fill(fields::at("feeder.buses[#].critical_share"), percent)))
    };
    let value = move || {
        let field = field();
        if is_flag(app, field, 0) {
            let set = |text, flag: &'static str| action(text, Box::new(move || fill(field, flag)));
            return vec![set("Set to yes", "true"), set("Set to no", "false")];
        }
        let apply = move || fill(field, &typed.get_untracked());
        let input = view! {
            <input
                type="text"
                class="figure"
                aria-label="Value for the selected rows"
                placeholder=if field.blank.is_empty() { "value" } else { field.blank }
                prop:value=move || typed.get()
                on:input=move |event| typed.set(event_target_value(&event))
                on:keydown=move |event| if event.key() == "Enter" && !none.get_untracked() { apply() }
            />
        };
        vec![input.into_any(), action("Set", Box::new(apply))]
    };
    let discard = move || {
        let ids: Vec<String> = untrack(|| ticked.rows().into_iter().map(|row| id_at(app, list, row)).collect());
        remove(app, list, &ids);
    };
    let options =
        settable.iter().map(|&field| view! { <option value=field.key()>{title(field)}</option> }).collect_view();
    let tally = move || match ticked.rows().len() {
        0 => "Tick rows to change them together".into(),
        rows => format!("{} selected", count(rows, list.noun())),
    };
    view! {
        <div class="bulk row" role="group" aria-label="Change the selected rows">
            <p class="tally">
                <strong aria-live="polite">{tally}</strong>
                {move || (!none.get()).then(|| action("Clear", Box::new(move || ticked.flags.update(|flags| flags.fill(false)))))}
            </p>
            {(list == List::Buses).then(|| vec![mark("Mark critical", "100"), mark("Mark interruptible", "0")])}
            <div class="row">
                <select aria-label="Field to set" on:change=move |event| key.set(event_target_value(&event))>{options}</select>
                {value}
            </div>
            <Button kind="small danger" icon=Icon::TRASH disabled=none on_press=discard>"Remove"</Button>
            <p class="field-error" aria-live="polite">{move || error.get()}</p>
        </div>
    }
    .into_any()
}
