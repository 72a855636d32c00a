//! The page's side of the service worker in `public/sw.js`.

use std::time::Duration;

use leptos::prelude::*;
use leptos::task::spawn_local;
use wasm_bindgen::JsCast;
use wasm_bindgen_futures::JsFuture;
use web_sys::{ServiceWorkerContainer, ServiceWorkerRegistration, ServiceWorkerState};

use crate::web::browser::{is_one_file, listen};

/// How long after loading the importer is fetched for use offline.
const IDLE: Duration = Duration::from_secs(20);

#[derive(Clone, Copy)]
pub(crate) struct Offline {
    /// Whether a newer build than this page's is in the cache.
    pub update_ready: RwSignal<bool>,
    registration: StoredValue<Option<ServiceWorkerRegistration>, LocalStorage>,
}

impl Offline {
    pub(crate) fn start() -> Self {
        let offline = Self { update_ready: RwSignal::new(false), registration: StoredValue::new_local(None) };
        // Browsers offer no service worker on plain HTTP, nor with storage blocked. The page then works online only.
        let container = js_sys::Reflect::get(&window().navigator(), &"serviceWorker".into());
        let container = container.ok().and_then(|value| value.dyn_into::<ServiceWorkerContainer>().ok());
        if let Some(container) = container.filter(|_| !is_one_file()) {
            spawn_local(async move {
                if let Ok(registration) = JsFuture::from(container.register("sw.js")).await {
                    registration.dyn_into().map(|registration| offline.watch(registration)).ok();
                }
            });
        }
        offline
    }

    /// Hands over to the new build and reloads.
    pub(crate) fn update(self) {
        let reload = || drop(window().location().reload());
        // Nothing waits if another tab has accepted the update.
        let Some(waiting) = self.registration.get_value().and_then(|known| known.waiting()) else { return reload() };
        let worker = waiting.clone();
        listen(&waiting, "statechange", move || {
            if worker.state() == ServiceWorkerState::Activated {
                reload();
            }
        });
        drop(waiting.post_message(&"take over".into()));
    }

    fn watch(self, registration: ServiceWorkerRegistration) {
        self.registration.set_value(Some(registration.clone()));
        self.follow();
        listen(&registration, "updatefound", move || self.follow());
        listen(&document(), "visibilitychange", move || self.look_for_update());
        listen(&window(), "online", move || self.look_for_update());
        listen(&window(), "appinstalled", move || self.tell("idle"));
        self.look_for_update();
        self.tell("loaded");
        set_timeout(move || self.tell("idle"), IDLE);
    }

    /// Offers any build that is waiting behind the active one, now or once it has been fetched.
    fn follow(self) {
        let Some(registration) = self.registration.get_value().filter(|known| known.active().is_some()) else { return };
        if let Some(installing) = registration.installing() {
            listen(&installing, "statechange", move || self.follow_waiting());
        }
        self.follow_waiting();
    }

    fn follow_waiting(self) {
        if self.registration.get_value().is_some_and(|known| known.waiting().is_some()) {
            self.update_ready.set(true);
        }
    }

    fn look_for_update(self) {
        if let Some(check) = self.registration.get_value().and_then(|known| known.update().ok()) {
            // The check fails when offline, which is no fault.
            spawn_local(async move { drop(JsFuture::from(check).await) });
        }
    }

    fn tell(self, message: &str) {
        if let Some(active) = self.registration.get_value().and_then(|known| known.active()) {
            drop(active.post_message(&message.into()));
        }
    }
}
