//! The frame around the views.

mod appearance;
mod exports;
mod files;
mod header;
mod messages;
mod share;
mod studies;

use leptos::prelude::*;

use super::browser::is_one_file;
use super::edit::EditView;
use super::keep::{Autosave, Key, Links, Offline, Pins, Place, Store};
use super::solving::Solves;
use super::state::{App, View};
use super::ui::{guard_pastes, keep_focus};
use super::views::{Attacker, Compare, Lesson, Overview, TradeOffs};

/// Runs the page.
pub fn run_app() {
    console_error_panic_hook::set_once();
    wasm_bindgen_futures::spawn_local(async {
        let store = Store::open().await;
        let (place, known) = Autosave::last_open(&store).await;
        document().get_element_by_id("splash").inspect(|splash| splash.remove());
        leptos::mount::mount_to_body(move || shell(store, place, known));
    });
}

fn shell(store: Store, place: Place, known: Vec<Key>) -> impl IntoView {
    let app = App::new(place.contents.clone());
    let solves = Solves::new(app);
    provide_context(app);
    provide_context(solves);
    provide_context(Pins::new(store.clone()));
    provide_context(Autosave::start(app, store, place, known));
    provide_context(Links::start(app, solves));
    appearance::follow(app);
    header::listen_for_shortcuts(app);
    keep_focus();
    guard_pastes(app.notices);

    let tab = Memo::new(move |_| app.view.get().tab());
    view! {
        <header::Header />
        <main>
            <messages::Banners offline=Offline::start() />
            {move || match tab.get() {
                View::Plan => view! { <Overview /> }.into_any(),
                View::Edit => view! { <EditView /> }.into_any(),
                View::Attack => view! { <Attacker /> }.into_any(),
                View::Compare | View::Pinned => view! { <Compare /> }.into_any(),
                View::TradeOffs(_) => view! { <TradeOffs /> }.into_any(),
                View::Lesson(_) => view! { <Lesson /> }.into_any(),
            }}
        </main>
        <messages::Toasts />
        <footer>
            "Everything is computed in this browser; nothing you load leaves it. Model after Ji, Tu and Ma (2024). "
            "Version " {env!("CARGO_PKG_VERSION")} ". "
            {(!is_one_file()).then(|| view! { <a href="holdfast.html" download>"Download the app as one file"</a> "." })}
        </footer>
    }
}
