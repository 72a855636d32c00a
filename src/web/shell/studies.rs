//! The dialog of saved studies.

use leptos::prelude::*;
use leptos::task::spawn_local;
use wasm_bindgen::JsValue;

use crate::web::keep::{Autosave, Key, Summary};
use crate::web::state::{Tone, use_app};
use crate::web::ui::format::count;
use crate::web::ui::{Button, DeleteButton, Dialog, badge};

#[component]
pub(super) fn Studies(open: RwSignal<bool>) -> impl IntoView {
    view! { <Dialog title="Studies" open><Library open /></Dialog> }
}

#[component]
fn Library(open: RwSignal<bool>) -> impl IntoView {
    let (app, autosave) = (use_app(), expect_context::<Autosave>());
    autosave.flush();
    let listed = RwSignal::new(None);
    Effect::new(move || {
        autosave.key.track();
        spawn_local(async move { drop(listed.try_set(Some(autosave.list().await))) });
    });
    let studies = Memo::new(move |_| listed.get());
    let caveat = move || match autosave.persistent.get() {
        Some(true) => "Save it as a file to keep it elsewhere.",
        _ => "The browser may clear them when its disk runs short, so save what matters as a file.",
    };
    let rename = move |event| {
        let name = event_target_value(&event).trim().to_owned();
        if !name.is_empty() {
            app.edit_merging("rename", |scenario| scenario.name = name);
        }
    };
    let duplicate = move || app.open_copy(format!("{} (copy)", app.scenario.get_untracked().name));
    let name = move || app.study.with(|_| app.scenario.get_untracked().name.clone());
    view! {
        <div class="study-naming">
            <label class="field"><span class="label">"Name of this study"</span><input prop:value=name on:input=rename /></label>
            <Button on_press=duplicate>"Make a copy"</Button>
        </div>
        <p class="help">"A study and its results are saved in this browser each time they change. " {caveat}</p>
        <ul class="studies">{move || studies.get().into_iter().flatten().map(|(key, summary)| entry(key, summary, open)).collect_view()}</ul>
        {move || studies.read().as_ref().is_some_and(Vec::is_empty).then(|| view! { <p class="muted">"No study has been saved yet."</p> })}
    }
}

fn entry(key: Key, summary: Summary, dialog: RwSignal<bool>) -> impl IntoView {
    let autosave = expect_context::<Autosave>();
    let Summary { name, saved_ms, buses, max_outages, ac } = summary;
    let facts = format!(
        "{} · {}{} · {}",
        count(buses, "bus"),
        count(max_outages, "outage"),
        if ac { " · under AC" } else { "" },
        String::from(js_sys::Date::new(&saved_ms.into()).to_locale_string("default", &JsValue::UNDEFINED)),
    );
    let key = StoredValue::new(key);
    let current = Memo::new(move |_| autosave.key.get() == Some(key.get_value()));
    let resume = move || {
        let key = key.get_value();
        spawn_local(async move {
            autosave.resume(key).await;
            dialog.set(false);
        });
    };
    let delete = move || spawn_local(autosave.delete(key.get_value()));
    let label = name.clone();
    let actions = move || match current.get() {
        true => badge(Tone::Info, "In use"),
        false => view! {
            <Button kind="small" on_press=resume>"Open"</Button>
            <DeleteButton name=label.clone() on_delete=delete />
        }
        .into_any(),
    };
    view! { <li><div><strong>{name}</strong><p class="help">{facts}</p></div>{actions}</li> }
}
