//! A restoration of a large feeder is megabytes of JSON, nearly all of it in its periods, so those travel one by one.

use super::{Answer, News};
use crate::report::Restoration;

/// Sends a restoration's periods ahead, leaving it without them.
pub(super) fn send_ahead(restoration: Option<&mut Restoration>, send: &mut dyn FnMut(News)) {
    let Some(Restoration { periods, ac, .. }) = restoration else { return };
    periods.drain(..).map(News::Period).chain(ac.periods.drain(..).map(News::AcPeriod)).for_each(send);
}

pub(super) fn put_back(restoration: Option<&mut Restoration>, pieces: Vec<News>) {
    let Some(Restoration { periods, ac, .. }) = restoration else { return };
    for piece in pieces {
        match piece {
            News::Period(period) => periods.push(period),
            News::AcPeriod(period) => ac.periods.push(period),
            _ => {}
        }
    }
}

pub(super) fn of_answer(answer: &mut Answer) -> Option<&mut Restoration> {
    match answer {
        Answer::Plan(report) => report.restoration.as_mut(),
        Answer::Attack(report) => Some(&mut report.restoration),
        Answer::Restore(restoration) => Some(restoration),
        Answer::Sweep(_) | Answer::Explanation(_) => None,
    }
}

pub(super) fn of_news(news: &mut News) -> Option<&mut Restoration> {
    let News::Progress(progress) = news else { return None };
    progress.best.as_mut()?.restoration.as_mut()
}
