//! The keyboard's way to a move: a choice among ids, and a button that acts on it.

use leptos::prelude::*;

use crate::web::state::use_app;
use crate::web::ui::format::number;
use crate::web::ui::{Button, Select};

/// From more ids than this, one is typed instead of chosen from a list.
const MOST_LISTED: usize = 200;
const MOST_SUGGESTED: usize = 30;

pub(super) fn picker(
    label: &'static str,
    verb: &'static str,
    ids: Memo<Vec<String>>,
    act: impl Fn(String) + 'static,
) -> AnyView {
    let act = UnsyncCallback::new(act);
    let many = Memo::new(move |_| ids.read().len() > MOST_LISTED);
    let field = move || if many.get() { typed(label, verb, ids, act) } else { listed(label, verb, ids, act) };
    view! { <div class="picker" hidden=move || ids.read().is_empty()>{field}</div> }.into_any()
}

fn listed(label: &'static str, verb: &'static str, ids: Memo<Vec<String>>, act: UnsyncCallback<String>) -> AnyView {
    let picked = RwSignal::new(None::<String>);
    let index = Memo::new(move |_| ids.read().iter().position(|id| Some(id) == picked.read().as_ref()).unwrap_or(0));
    let press = move || untrack(|| ids.read().get(index.get()).cloned()).into_iter().for_each(|id| act.run(id));
    view! {
        <Select
            label
            options=ids
            chosen=Signal::derive(move || Some(index.get()))
            on_change=move |index: usize| picked.set(ids.read_untracked().get(index).cloned())
        />
        <Button on_press=press>{verb}</Button>
    }
    .into_any()
}

fn typed(label: &'static str, verb: &'static str, ids: Memo<Vec<String>>, act: UnsyncCallback<String>) -> AnyView {
    let (notices, text) = (use_app().notices, RwSignal::new(String::new()));
    let found = Memo::new(move |_| matches(&ids.read(), text.read().trim()));
    let press = move || {
        let (found, typed) = (found.get_untracked(), text.get_untracked().trim().to_owned());
        // A part of a name is not enough: the whole of it may be that of a line which is not on offer.
        match found.into_iter().next() {
            _ if typed.is_empty() => notices.hint(format!("{label}: type its name, or click it in the diagram.")),
            Some(id) if id.to_lowercase() == typed.to_lowercase() => {
                text.set(String::new());
                act.run(id);
            }
            Some(id) => notices.hint(format!("{label}: none on offer is named “{typed}”. Did you mean “{id}”?")),
            None => notices.hint(format!("{label}: none on offer is named “{typed}”.")),
        }
    };
    let list = label.to_lowercase().replace(' ', "-");
    view! {
        <label class="field">
            <span class="label">{label}</span>
            <input
                list=list.clone()
                autocomplete="off"
                spellcheck="false"
                placeholder=move || format!("Name one of {}", number(ids.read().len() as f64, 0))
                prop:value=text
                on:input=move |event| text.set(event_target_value(&event))
                on:keydown=move |event| if event.key() == "Enter" { press() }
            />
        </label>
        <Button on_press=press>{verb}</Button>
        <datalist id=list>{move || found.get().into_iter().map(|id| view! { <option value=id></option> }).collect_view()}</datalist>
    }
    .into_any()
}

/// The first few ids that hold `typed`, the closest first.
fn matches(ids: &[String], typed: &str) -> Vec<String> {
    let (part, mut by_closeness) = (typed.to_lowercase(), [const { Vec::new() }; 4]);
    for id in ids {
        let name = id.to_lowercase();
        let closeness =
            [id == typed, name == part, name.starts_with(&part), name.contains(&part)].iter().position(|&is| is);
        closeness.into_iter().for_each(|rank| by_closeness[rank].push(id));
    }
    by_closeness.into_iter().flatten().take(MOST_SUGGESTED).cloned().collect()
}
