//! The worker's end of a protocol.

use serde::Serialize;
use wasm_bindgen::prelude::*;
use web_sys::{DedicatedWorkerGlobalScope, MessageEvent};

use super::{Message, Protocol};

/// Takes a request, and a function through which to send updates.
type Responder<P> = fn(<P as Protocol>::Request, &mut dyn FnMut(<P as Protocol>::Update)) -> <P as Protocol>::Reply;

/// Answers every request that this worker receives.
pub(crate) fn serve<P: Protocol>(answer: Responder<P>) {
    std::panic::set_hook(Box::new(|panic| {
        console_error_panic_hook::hook(panic);
        post(&Message::<(), ()>::Fault(panic.to_string()));
    }));
    let on_message = Closure::<dyn Fn(MessageEvent)>::new(move |event: MessageEvent| {
        match serde_json::from_str(&event.data().as_string().unwrap_or_default()) {
            Ok(request) => {
                let reply = answer(request, &mut |update| post(&Message::<_, ()>::Update(update)));
                post(&Message::<(), _>::Reply(reply));
            }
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

fn scope() -> DedicatedWorkerGlobalScope {
    js_sys::global().unchecked_into()
}
