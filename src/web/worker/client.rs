//! The page's end of a protocol.

use std::rc::Rc;

use leptos::prelude::*;
use wasm_bindgen::prelude::*;

use super::{Message, Protocol};

const NOT_LOADED: &str = "A part of Holdfast could not be loaded. Check the connection, or reload the page.";

#[wasm_bindgen]
extern "C" {
    /// A worker that is starting or has started: see `public/launch.js`.
    type Launched;

    #[wasm_bindgen(js_namespace = holdfast, catch)]
    fn launch(binary: &str, on_message: &Listener, on_error: &Listener) -> Result<Launched, JsValue>;

    #[wasm_bindgen(method)]
    fn post(this: &Launched, text: &str);

    #[wasm_bindgen(method)]
    fn terminate(this: &Launched);
}

type Listener = Closure<dyn Fn(String)>;

/// A worker that starts on first use, restarts after a stop or a fault, and ends with the component that made it.
pub(crate) struct Client<P: Protocol> {
    connection: StoredValue<Option<Connection>, LocalStorage>,
    job: StoredValue<Option<Job<P>>, LocalStorage>,
    busy: RwSignal<bool>,
}

struct Connection {
    worker: Launched,
    ready: bool,
    /// The request that waits for the worker to load.
    queued: Option<String>,
    _listeners: [Listener; 2],
}

/// The reply, or a sentence that says why the worker gave none.
type Outcome<P> = Result<<P as Protocol>::Reply, String>;

struct Job<P: Protocol> {
    on_update: Rc<dyn Fn(P::Update)>,
    on_done: Box<dyn FnOnce(Outcome<P>)>,
    pieces: Vec<P::Update>,
}

impl<P: Protocol> Client<P> {
    pub(crate) fn new() -> Self {
        Self::reporting_to(RwSignal::new(false))
    }

    /// A client that sets `busy` while a request is running.
    pub(crate) fn reporting_to(busy: RwSignal<bool>) -> Self {
        Self { connection: StoredValue::new_local(None), job: StoredValue::new_local(None), busy }
    }

    /// Whether a request is running. Reactive.
    pub(crate) fn busy(self) -> bool {
        self.busy.get()
    }

    /// Loads the worker ahead of its first request.
    pub(crate) fn warm_up(self) {
        if self.connection.with_value(Option::is_none) {
            self.connection.set_value(self.connect());
        }
    }

    /// Sends a request, abandoning any that is still running.
    pub(crate) fn run(
        self,
        request: &P::Request,
        on_update: impl Fn(P::Update) + 'static,
        on_done: impl FnOnce(Outcome<P>) + 'static,
    ) {
        self.stop();
        self.warm_up();
        self.job.set_value(Some(Job { on_update: Rc::new(on_update), on_done: Box::new(on_done), pieces: Vec::new() }));
        self.busy.set(true);
        let request = serde_json::to_string(request).expect("messages have only strings as keys");
        if self.connection.with_value(Option::is_none) {
            return self.finish(Err(NOT_LOADED.into()));
        }
        self.with_connection(|connection| connection.queued = Some(request));
    }

    /// Abandons the running request, if any. Its callbacks are not called again.
    pub(crate) fn stop(self) {
        if self.job.try_update_value(Option::take).flatten().is_some() {
            self.connection.set_value(None);
            self.busy.set(false);
        }
    }

    fn connect(self) -> Option<Connection> {
        let on_message = Listener::new(move |text: String| self.receive(&text));
        let on_error = Listener::new(move |cause: String| {
            let loaded = self.connection.with_value(|connection| connection.as_ref().is_some_and(|c| c.ready));
            self.fail(if loaded { died(&cause) } else { NOT_LOADED.into() });
        });
        let worker = launch(P::BINARY, &on_message, &on_error).ok()?;
        Some(Connection { worker, ready: false, queued: None, _listeners: [on_message, on_error] })
    }

    /// Changes the connection, then sends the queued request if the worker can take it.
    fn with_connection(self, change: impl FnOnce(&mut Connection)) {
        self.connection.update_value(|connection| {
            let Some(connection) = connection else { return };
            change(connection);
            if let Some(request) = connection.queued.take_if(|_| connection.ready) {
                connection.worker.post(&request);
            }
        });
    }

    fn receive(self, text: &str) {
        let mut message = serde_json::from_str::<Message<P::Update, P::Reply>>(text);
        if let Some(job) = self.job.write_value().as_mut() {
            match message {
                Ok(Message::Update(update)) if P::is_piece(&update) => return job.pieces.push(update),
                Ok(ref mut whole) => P::rejoin(whole, std::mem::take(&mut job.pieces)),
                Err(_) => {}
            }
        }
        match message {
            Ok(Message::Ready) => self.with_connection(|connection| connection.ready = true),
            Ok(Message::Update(update)) => {
                if let Some(on_update) = self.job.with_value(|job| job.as_ref().map(|job| job.on_update.clone())) {
                    on_update(update);
                }
            }
            Ok(Message::Reply(reply)) => self.finish(Ok(reply)),
            Ok(Message::Fault(cause)) => self.fail(died(&cause)),
            Err(error) => self.fail(died(&format!("unreadable reply: {error}"))),
        }
    }

    fn fail(self, message: String) {
        self.connection.set_value(None);
        self.finish(Err(message));
    }

    fn finish(self, outcome: Outcome<P>) {
        if let Some(job) = self.job.try_update_value(Option::take).flatten() {
            self.busy.set(false);
            (job.on_done)(outcome);
        }
    }
}

impl<P: Protocol> Clone for Client<P> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<P: Protocol> Copy for Client<P> {}

impl Drop for Connection {
    fn drop(&mut self) {
        self.worker.terminate();
    }
}

fn died(cause: &str) -> String {
    format!("The calculation stopped unexpectedly ({cause}). Your study is unchanged; try again.")
}
