//! Undo and redo.

const MAX_STEPS: usize = 200;
/// A pause this long ends a gesture.
const GESTURE_MS: f64 = 1000.0;

/// A value with its earlier and undone states.
pub(super) struct History<T> {
    past: Vec<T>,
    present: T,
    future: Vec<T>,
    /// The name and time of the last change, if it was part of a gesture.
    gesture: Option<(String, f64)>,
}

impl<T: PartialEq> History<T> {
    pub(super) fn new(present: T) -> Self {
        Self { past: Vec::new(), present, future: Vec::new(), gesture: None }
    }

    pub(super) fn present(&self) -> &T {
        &self.present
    }

    /// Moves on to `next`, if that is a change.
    pub(super) fn record(&mut self, next: T, gesture: Option<&str>, now_ms: f64) {
        if next == self.present {
            return;
        }
        let continues =
            self.gesture.take().is_some_and(|(last, ms)| Some(&*last) == gesture && now_ms - ms < GESTURE_MS);
        let previous = std::mem::replace(&mut self.present, next);
        if !continues {
            self.past.push(previous);
            self.past.drain(..self.past.len().saturating_sub(MAX_STEPS));
        }
        self.future.clear();
        self.gesture = gesture.map(|name| (name.to_owned(), now_ms));
    }

    pub(super) fn can_undo(&self) -> bool {
        !self.past.is_empty()
    }

    pub(super) fn can_redo(&self) -> bool {
        !self.future.is_empty()
    }

    pub(super) fn undo(&mut self) {
        if let Some(previous) = self.past.pop() {
            self.future.push(std::mem::replace(&mut self.present, previous));
            self.gesture = None;
        }
    }

    pub(super) fn redo(&mut self) {
        if let Some(next) = self.future.pop() {
            self.past.push(std::mem::replace(&mut self.present, next));
        }
    }
}
