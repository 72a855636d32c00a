//! The worker's end of a protocol.

use js_sys::Array;
use serde::Serialize;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::spawn_local;
use web_sys::MessageEvent;

use super::{Message, Protocol};
use crate::post::workers::scope;

/// Answers every request that this worker receives. `answer` takes one, and a function through which to send updates.
/// `on_letter` takes what the members of a crew send each other.
pub(crate) fn serve<P: Protocol>(
    answer: impl AsyncFn(P::Request, &mut dyn FnMut(P::Update)) -> P::Reply + Copy + 'static,
    on_letter: impl Fn(&Array) + 'static,
) {
    std::panic::set_hook(Box::new(|panic| {
        console_error_panic_hook::hook(panic);
        post(&Message::<(), ()>::Fault(panic.to_string()));
    }));
    let on_message = Closure::<dyn Fn(MessageEvent)>::new(move |event: MessageEvent| {
        let Some(text) = event.data().as_string() else { return on_letter(event.data().unchecked_ref()) };
        match serde_json::from_str(&text) {
            Ok(request) => spawn_local(async move {
                let reply = answer(request, &mut |update| post(&Message::<_, ()>::Update(update))).await;
                post(&Message::<(), _>::Reply(reply));
            }),
            Err(error) => post(&Message::<(), ()>::Fault(format!("unreadable request: {error}"))),
        }
    });
    scope().set_onmessage(Some(on_message.into_js_value().unchecked_ref()));
    post(&Message::<(), ()>::Ready);
}

fn post(message: &impl Serialize) {
    let text = serde_json::to_string(message).expect("messages have only strings as keys");
    scope().post_message(&text.into()).expect("a string can always be posted");
}
