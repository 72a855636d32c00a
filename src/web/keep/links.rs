//! The address: each view is an entry of the browser's history, and a link holds a whole study.

use leptos::prelude::*;
use wasm_bindgen::{JsCast, JsValue};
use web_sys::HtmlElement;

use crate::scenario::Scenario;
use crate::scenario::link::{self, Study};
use crate::web::browser::listen;
use crate::web::solving::Solves;
use crate::web::state::{App, Choice, Contents, View};

#[derive(Clone, Copy)]
pub(crate) struct Links {
    app: App,
    solves: Solves,
    /// What the link in the address shows. The link leaves once the page shows something else, so that neither a reload
    /// nor Back undoes an edit.
    linked: StoredValue<Option<(Contents, View)>>,
}

/// A link to the open study.
pub(crate) struct Link {
    pub address: String,
    pub has_plan: bool,
}

impl Links {
    /// Follows the address, now and whenever it changes, and keeps it in step with the view.
    pub(crate) fn start(app: App, solves: Solves) -> Self {
        let links = Self { app, solves, linked: StoredValue::new(None) };
        links.follow();
        listen(&window(), "hashchange", move || links.follow());
        Effect::new(move |last: Option<View>| {
            let now = (app.contents(), app.view.get());
            let view = now.1;
            match links.linked.get_value() {
                Some(linked) if linked == now => return view,
                Some((_, shown)) => set_fragment(&fragment_of(shown), Entry::Same),
                None => {}
            }
            links.linked.set_value(None);
            let moved = last.is_some_and(|last| last != view) && view_in_address() != Some(view);
            set_fragment(&fragment_of(view), if moved { Entry::New } else { Entry::Same });
            view
        });
        links
    }

    /// Puts the study in the address, with its plan if there is one and it fits, or says why the study does not fit.
    pub(crate) fn make(self) -> Result<Link, String> {
        let view = self.app.view.get_untracked();
        // Pinned plans stay in this browser.
        let name = if view == View::Pinned { View::Plan } else { view }.name();
        let study = self.study(name);
        let planned = untrack(|| self.app.with_plan()).map(|scenario| Study { scenario, ..study.clone() });
        let planned = planned.and_then(|study| link::encode(&study).ok());
        let has_plan = planned.is_some();
        set_fragment(
            &planned.map_or_else(|| link::encode(&study), Ok).map_err(|error| error.to_string())?,
            Entry::Same,
        );
        self.linked.set_value(Some((untrack(|| self.app.contents()), view)));
        Ok(Link { address: window().location().href().unwrap_or_default(), has_plan })
    }

    fn study(self, view: String) -> Study {
        let scenario = Scenario::clone(&self.app.scenario.get_untracked());
        let Choice { plan, outages } = self.app.choice.get_untracked().within(&scenario);
        Study { scenario, view, plan, outages, ac: self.app.ac.get_untracked() }
    }

    fn follow(self) {
        // A field must take in what was typed while it still exists.
        let field = document().query_selector("main :is(input, textarea, select, canvas):focus").ok().flatten();
        field.map(|field| field.unchecked_into::<HtmlElement>().blur());
        self.linked.set_value(None);
        match view_in_address() {
            Some(view) => self.app.view.set(view),
            None => match link::decode(&fragment()) {
                Ok(shared) => self.open(shared),
                Err(error) => self.app.notices.error(format!("This link could not be opened. {error}")),
            },
        }
    }

    /// The link's view is solved, unless this browser has the answer.
    fn open(self, mut shared: Study) {
        let (app, solves, carried) = (self.app, self.solves, shared.scenario.plan.take());
        let view = View::from_name(&shared.view).unwrap_or(View::Plan);
        // A reload finds its own link in the address; that study is open already.
        let own = link::encode(&self.study(shared.view.clone())).ok().and_then(|own| link::decode(&own).ok());
        let is_open = own.as_ref() == Some(&shared);
        if !is_open {
            let Study { scenario, plan, outages, ac, .. } = shared;
            app.open_with(Contents { scenario: scenario.into(), choice: Choice { plan, outages }, ac });
        }
        let own_plan = untrack(|| app.fresh_result()).and_then(|solved| solved.report.carried());
        if let Some(plan) = carried.filter(|plan| !is_open || Some(plan) != own_plan.as_ref()) {
            app.receive(*plan);
        }
        app.view.set(view);
        self.linked.set_value(Some((untrack(|| app.contents()), view)));
        untrack(|| match view {
            _ if !app.valid() => {}
            View::Plan => solves.ensure_plan(),
            View::Compare if solves.cases.iter().any(|case| case.result.read().is_none() || case.stale()) => {
                solves.compare();
            }
            View::TradeOffs(axis) => solves.sweeper.ensure(axis),
            _ => {}
        });
    }
}

enum Entry {
    Same,
    New,
}

fn fragment() -> String {
    window().location().hash().unwrap_or_default().trim_start_matches('#').into()
}

/// The first view has the bare address.
fn fragment_of(view: View) -> String {
    if view == View::Plan { String::new() } else { view.name() }
}

fn view_in_address() -> Option<View> {
    let fragment = fragment();
    if fragment.is_empty() { Some(View::Plan) } else { View::from_name(&fragment) }
}

fn set_fragment(fragment: &str, entry: Entry) {
    let address = window().location().href().unwrap_or_default();
    let page = address.split('#').next().unwrap_or_default();
    let wanted = if fragment.is_empty() { page.to_owned() } else { format!("{page}#{fragment}") };
    if let Some(history) = window().history().ok().filter(|_| wanted != address) {
        drop(match entry {
            Entry::Same => history.replace_state_with_url(&JsValue::NULL, "", Some(&wanted)),
            Entry::New => history.push_state_with_url(&JsValue::NULL, "", Some(&wanted)),
        });
    }
}
