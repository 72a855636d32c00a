//! Buttons and simple inputs.

use leptos::prelude::*;

use super::{Icon, icon};

#[component]
pub(crate) fn Button(
    /// Any of `primary`, `quiet`, `danger` and `small`.
    #[prop(optional)]
    kind: &'static str,
    #[prop(optional)] icon: Option<Icon>,
    #[prop(optional, into)] disabled: Signal<bool>,
    #[prop(into)] on_press: UnsyncCallback<()>,
    children: Children,
) -> impl IntoView {
    view! {
        <button
            type="button"
            class=format!("button {kind}")
            aria-disabled=when(disabled, "true")
            tabindex=when(disabled, "-1")
            on:click=press(disabled, on_press)
        >
            {icon.map(super::icon)}
            <span>{children()}</span>
        </button>
    }
}

/// A button that shows only an icon. With `pressed` it is a toggle.
#[component]
pub(crate) fn IconButton(
    icon: Icon,
    #[prop(into)] label: String,
    #[prop(optional, into)] disabled: Signal<bool>,
    #[prop(optional, into)] pressed: Option<Signal<bool>>,
    #[prop(into)] on_press: UnsyncCallback<()>,
) -> impl IntoView {
    view! {
        <button
            type="button"
            class="button quiet square"
            title=label.clone()
            aria-label=label
            aria-pressed=move || pressed.map(|pressed| pressed.get().to_string())
            aria-disabled=when(disabled, "true")
            tabindex=when(disabled, "-1")
            on:click=press(disabled, on_press)
        >
            {super::icon(icon)}
        </button>
    }
}

fn when(disabled: Signal<bool>, value: &'static str) -> impl Fn() -> Option<&'static str> + Clone {
    move || disabled.get().then_some(value)
}

/// A button is disabled here and not by the browser, which would take the focus from one that disables itself.
fn press(disabled: Signal<bool>, on_press: UnsyncCallback<()>) -> impl Fn(web_sys::MouseEvent) {
    move |event| if disabled.get_untracked() { event.stop_propagation() } else { on_press.run(()) }
}

/// A bin that asks once more before it deletes.
#[component]
pub(crate) fn DeleteButton(name: String, #[prop(into)] on_delete: UnsyncCallback<()>) -> impl IntoView {
    let confirming = RwSignal::new(false);
    view! {
        <IconButton icon=Icon::TRASH label=format!("Delete {name}") pressed=confirming on_press=move || confirming.set(!confirming.get_untracked()) />
        {move || confirming.get().then(|| view! { <Button kind="small danger" on_press=on_delete>"Delete for good"</Button> })}
    }
}

/// A checkbox that looks like a switch.
#[component]
pub(crate) fn Switch(
    label: &'static str,
    #[prop(into)] checked: Signal<bool>,
    #[prop(into)] on_change: UnsyncCallback<(bool,)>,
) -> impl IntoView {
    let on_change = move |event| on_change.run((event_target_checked(&event),));
    view! { <label class="switch"><input type="checkbox" prop:checked=checked on:change=on_change />{label}</label> }
}

/// A small whole number, to type or to step.
#[component]
pub(crate) fn Stepper(
    label: &'static str,
    #[prop(into)] value: Signal<usize>,
    #[prop(into)] on_change: UnsyncCallback<(usize,)>,
) -> impl IntoView {
    let step = move |by: isize| on_change.run((value.get_untracked().saturating_add_signed(by),));
    let on_input = move |event| {
        if let Ok(typed) = event_target_value(&event).parse() {
            on_change.run((typed,));
        }
    };
    // Text that is no whole number gives way to the value in force.
    let on_blur = move |event: web_sys::FocusEvent| {
        event_target::<web_sys::HtmlInputElement>(&event).set_value(&value.get_untracked().to_string());
    };
    // The arrow keys step the field itself, so the buttons are for pointers only.
    let button = move |by: isize, look: Icon| {
        view! { <button type="button" tabindex="-1" aria-hidden="true" on:click=move |_| step(by)>{icon(look)}</button> }
    };
    view! {
        <div class="field">
            <span class="label" aria-hidden="true">{label}</span>
            <div class="stepper">
                {button(-1, Icon::MINUS)}
                <input type="number" min="0" aria-label=label prop:value=move || value.get().to_string() on:input=on_input on:blur=on_blur />
                {button(1, Icon::PLUS)}
            </div>
        </div>
    }
}

/// A row of buttons of which one is on.
#[component]
pub(crate) fn Segmented(
    label: &'static str,
    options: Vec<&'static str>,
    /// The index of the option that is on.
    chosen: RwSignal<usize>,
) -> impl IntoView {
    let button = move |(index, text): (usize, &'static str)| {
        let pressed = move || (chosen.get() == index).to_string();
        view! { <button type="button" aria-pressed=pressed on:click=move |_| chosen.set(index)>{text}</button> }
    };
    view! {
        <div class="segmented" role="group" aria-label=label>{options.into_iter().enumerate().map(button).collect_view()}</div>
    }
}

/// A drop-down list. While `chosen` is `None` it shows `prompt`.
#[component]
pub(crate) fn Select(
    label: &'static str,
    #[prop(into)] options: Signal<Vec<String>>,
    #[prop(optional, into)] chosen: Signal<Option<usize>>,
    #[prop(optional)] prompt: &'static str,
    #[prop(into)] on_change: UnsyncCallback<(usize,)>,
) -> impl IntoView {
    let list = move || {
        let option = |(index, text): (usize, String)| {
            view! { <option value=index.to_string() prop:selected=move || chosen.get() == Some(index)>{text}</option> }
        };
        options.get().into_iter().enumerate().map(option).collect_view()
    };
    let on_change = move |event| {
        if let Ok(index) = event_target_value(&event).parse() {
            on_change.run((index,));
        }
    };
    view! {
        <label class="field">
            <span class="label">{label}</span>
            <select aria-label=label on:change=on_change>
                <option value="" hidden disabled prop:selected=move || chosen.get().is_none()>{prompt}</option>
                {list}
            </select>
        </label>
    }
}
